/* Keys of a fixed number of 64-bit words, numbered in the order they are first seen. */
#pragma once

#include "base/arena.h"

typedef struct {
    Arena *arena;
    size_t words, count;
    VECTOR(uint64_t) keys;
    uint32_t *slots; /* a key's number plus one, or 0 */
    int slot_bits;
} KeySet;

#define WORDS_FOR(bytes) (((size_t)(bytes) + 7) / 8)

void keyset_init(KeySet *set, Arena *arena, size_t words);
void keyset_clear(KeySet *set);
uint32_t keyset_insert_at(KeySet *set, size_t slot, const uint64_t *key);

static inline const uint64_t *keyset_key(const KeySet *set, size_t number) {
    return set->keys.items + number * set->words;
}

static inline size_t keyset_home(const KeySet *set, const uint64_t *key) {
    uint64_t hash = 0;
    for (size_t i = 0; i < set->words; i++) hash = (hash ^ (hash >> 29) ^ key[i]) * 0x9e3779b97f4a7c15U;
    return hash >> (64 - set->slot_bits);
}

/* The slot that holds the key, or the empty one where it would go. */
static inline size_t keyset_slot(const KeySet *set, const uint64_t *key) {
    size_t mask = ((size_t)1 << set->slot_bits) - 1;
    size_t slot = keyset_home(set, key);
    for (; set->slots[slot]; slot = (slot + 1) & mask) {
        const uint64_t *other = keyset_key(set, set->slots[slot] - 1);
        uint64_t differs = 0;
        for (size_t i = 0; i < set->words; i++) differs |= key[i] ^ other[i];
        if (!differs) break;
    }
    return slot;
}

/* The key's number; a new key gets `set->count`. */
static inline uint32_t keyset_add(KeySet *set, const uint64_t *key) {
    size_t slot = keyset_slot(set, key);
    return set->slots[slot] ? set->slots[slot] - 1 : keyset_insert_at(set, slot, key);
}
