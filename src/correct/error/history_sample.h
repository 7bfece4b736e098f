/* The distinct histories of a ledger with their areas or, where they are too many, a sample that stands for them.
 *
 * Samples are drawn by priority (Duffield, Lund and Thorup 2007): the large histories are all kept as they are, and
 * the small ones that are drawn are scaled up without bias. */
#pragma once

#include "base/keyset.h"
#include "ledger/ledger.h"

typedef struct {
    KeySet histories;
    VECTOR(double) area_ha;
    double least_ha; /* what each of the small ones was scaled up to; 0 if nothing was left out */
} HistorySample;

typedef struct {
    HistorySample sample;
    double cell_ha;
    size_t run_count; /* of neighbouring units with one history, which are worked out together */
    bool has_class[UINT8_MAX + 1];
} LedgerHistories;

bool ledger_histories(const Ledger *ledger, Arena *arena, LedgerHistories *histories);
/* At most `count` of them. `round` picks the random numbers, which must differ when a sample is thinned again. */
HistorySample history_sample_thin(Arena *arena, const HistorySample *sample, size_t count, uint64_t round);
/* The same land, with only these of its maps. */
HistorySample history_sample_of_epochs(Arena *arena, const HistorySample *sample, const int *epochs, int epoch_count);
/* 0 if it is not in the sample. */
double history_sample_area_ha(const HistorySample *sample, const uint8_t *history, size_t epoch_count);

static inline const uint8_t *history_sample_at(const HistorySample *sample, size_t index) {
    return (const uint8_t *)keyset_key(&sample->histories, index);
}
