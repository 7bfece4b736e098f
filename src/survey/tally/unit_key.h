/* A key's bytes sort as the ledger's units do, and its numbers come high byte first. It has room only for the traits
 * that some layer gives. */
#pragma once

#include "base/keyset.h"
#include "ledger/ledger.h"

#include <string.h>

/* Where each part lies, in bytes. */
typedef struct {
    size_t epochs, words;
    size_t history, strata[STRATUM_COUNT];
    size_t trait_count;
    struct {
        Trait trait;
        size_t offset;
    } traits[TRAIT_COUNT];
} KeyLayout;

/* Returns the offset after them. */
static inline size_t key_place_traits(KeyLayout *layout, const Ledger *ledger, Trait first, Trait end, size_t offset) {
    for (Trait trait = first; trait < end; trait++) {
        if (!layers_give(&ledger->trait_layers, trait)) continue;
        layout->traits[layout->trait_count].trait = trait;
        layout->traits[layout->trait_count++].offset = offset;
        offset += sizeof(uint16_t);
    }
    return offset;
}

static inline KeyLayout key_layout(const Ledger *ledger) {
    KeyLayout layout = {.epochs = ledger->years.count};
    size_t offset = 0;
    for (int stratum = REGION + 1; stratum < STRATUM_COUNT; stratum++, offset += sizeof(uint16_t))
        layout.strata[stratum] = offset;
    layout.history = key_place_traits(&layout, ledger, 0, SPECIES, offset);
    layout.strata[REGION] = layout.history + layout.epochs;
    offset = key_place_traits(&layout, ledger, SPECIES, TRAIT_COUNT, layout.strata[REGION] + sizeof(uint16_t));
    layout.words = WORDS_FOR(offset);
    return layout;
}

static inline void key_put_number(uint8_t *bytes, uint16_t number) {
    memcpy(bytes, &(uint16_t){GUINT16_TO_BE(number)}, sizeof number);
}

static inline uint16_t key_get_number(const uint8_t *bytes) {
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline void unit_key_write(const KeyLayout *layout, const uint16_t *strata, const uint16_t *traits,
                                  const uint8_t *history, uint8_t *key) {
    memset(key, 0, 8 * layout->words);
    memcpy(key + layout->history, history, layout->epochs);
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++)
        key_put_number(key + layout->strata[stratum], strata[stratum]);
    for (size_t i = 0; i < layout->trait_count; i++)
        key_put_number(key + layout->traits[i].offset, traits[layout->traits[i].trait]);
}

/* The unit's history then lies in the key. */
static inline void unit_key_read(const KeyLayout *layout, const uint8_t *key, Unit *unit) {
    unit->history = key + layout->history;
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++)
        unit->strata[stratum] = key_get_number(key + layout->strata[stratum]);
    for (size_t i = 0; i < layout->trait_count; i++)
        unit->traits.of[layout->traits[i].trait] = key_get_number(key + layout->traits[i].offset);
}
