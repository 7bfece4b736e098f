/* A key's bytes sort as the ledger's units do: the zone's strata, the history, then the region, all high byte first. */
#pragma once

#include "base/keyset.h"
#include "land/land.h"

#include <string.h>

enum { ZONE_BYTES = 2 * (STRATUM_COUNT - 1) };

static inline size_t unit_key_words(size_t epochs) {
    return WORDS_FOR(ZONE_BYTES + epochs + 2);
}

static inline size_t unit_key_offset(int stratum, size_t epochs) {
    return stratum == REGION ? ZONE_BYTES + epochs : 2 * (size_t)(stratum - 1);
}

static inline void unit_key_write(uint8_t *key, const uint16_t *strata, const uint8_t *history, size_t epochs) {
    memset(key, 0, 8 * unit_key_words(epochs));
    memcpy(key + ZONE_BYTES, history, epochs);
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++)
        memcpy(key + unit_key_offset(stratum, epochs), &(uint16_t){GUINT16_TO_BE(strata[stratum])}, sizeof *strata);
}

/* Returns the history, which lies in the key. */
static inline const uint8_t *unit_key_read(const uint8_t *key, size_t epochs, uint16_t *strata) {
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++) {
        const uint8_t *bytes = key + unit_key_offset(stratum, epochs);
        strata[stratum] = (uint16_t)(bytes[0] << 8 | bytes[1]);
    }
    return key + ZONE_BYTES;
}
