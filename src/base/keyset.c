#include "base/keyset.h"

#include <string.h>

void keyset_init(KeySet *set, Arena *arena, size_t words) {
    *set = (KeySet){.arena = arena, .words = words, .slot_bits = 8};
    set->slots = NEW(arena, uint32_t, 1 << set->slot_bits);
}

void keyset_clear(KeySet *set) {
    if (set->count) memset(set->slots, 0, sizeof(uint32_t) << set->slot_bits);
    set->count = 0;
}

static void grow(KeySet *set) {
    arena_release(set->arena, set->slots);
    size_t size = (size_t)1 << ++set->slot_bits;
    set->slots = NEW(set->arena, uint32_t, size);
    for (size_t number = 0; number < set->count; number++) {
        size_t slot = keyset_home(set, keyset_key(set, number));
        while (set->slots[slot]) slot = (slot + 1) & (size - 1);
        set->slots[slot] = (uint32_t)number + 1;
    }
}

uint32_t keyset_insert_at(KeySet *set, size_t slot, const uint64_t *key) {
    RESERVE(set->arena, set->keys, (set->count + 1) * set->words);
    memcpy(set->keys.items + set->count * set->words, key, set->words * sizeof *key);
    set->slots[slot] = (uint32_t)++set->count;
    if (set->count * 2 > (size_t)1 << set->slot_bits) grow(set);
    return (uint32_t)set->count - 1;
}
