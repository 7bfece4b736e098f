#include "correct/error/history_sample.h"

#include "base/limits.h"
#include "base/random.h"
#include "ledger/units.h"

#include <stdlib.h>
#include <string.h>

/* Fixed, and no share of the memory budget, so that the results do not depend on that. */
enum { MOST_KEY_BYTES = 32 << 20, MOST_HISTORIES = 1 << 20 };
/* Rounds below this are the caller's. */
enum { FIRST_OWN_ROUND = 100 };

typedef uint64_t HistoryKey[WORDS_FOR(MAX_EPOCHS)];

static void key_of(const uint8_t *history, size_t epoch_count, uint64_t *key) {
    key[WORDS_FOR(epoch_count) - 1] = 0;
    memcpy(key, history, epoch_count);
}

static void add_history(Arena *arena, HistorySample *sample, const uint64_t *key, double area_ha) {
    uint32_t number = keyset_add(&sample->histories, key);
    if (number == sample->area_ha.count) PUSH(arena, sample->area_ha, 0);
    sample->area_ha.items[number] += area_ha;
}

static double priority_of(const HistorySample *sample, size_t index, uint64_t round) {
    Random random = random_stream(round, index);
    return sample->area_ha.items[index] / random_uniform(&random);
}

static int compare_descending(const void *a, const void *b) {
    return COMPARE(*(const double *)b, *(const double *)a);
}

static double threshold_for(const HistorySample *sample, size_t count, uint64_t round) {
    if (sample->area_ha.count <= count) return 0;
    g_autofree double *priorities = g_new(double, sample->area_ha.count);
    for (size_t i = 0; i < sample->area_ha.count; i++) priorities[i] = priority_of(sample, i, round);
    qsort(priorities, sample->area_ha.count, sizeof *priorities, compare_descending);
    return priorities[count];
}

HistorySample history_sample_thin(Arena *arena, const HistorySample *sample, size_t count, uint64_t round) {
    double threshold = threshold_for(sample, count, round);
    HistorySample thinned = {.least_ha = fmax(sample->least_ha, threshold)};
    keyset_init(&thinned.histories, arena, sample->histories.words);
    for (size_t i = 0; i < sample->area_ha.count; i++)
        if (priority_of(sample, i, round) > threshold)
            add_history(arena, &thinned, keyset_key(&sample->histories, i), fmax(sample->area_ha.items[i], threshold));
    return thinned;
}

HistorySample history_sample_of_epochs(Arena *arena, const HistorySample *sample, const int *epochs, int epoch_count) {
    HistorySample shortened = {.least_ha = sample->least_ha};
    keyset_init(&shortened.histories, arena, WORDS_FOR(epoch_count));
    for (size_t i = 0; i < sample->area_ha.count; i++) {
        uint8_t history[MAX_EPOCHS];
        HistoryKey key;
        for (int kept = 0; kept < epoch_count; kept++) history[kept] = history_sample_at(sample, i)[epochs[kept]];
        key_of(history, (size_t)epoch_count, key);
        add_history(arena, &shortened, key, sample->area_ha.items[i]);
    }
    return shortened;
}

double history_sample_area_ha(const HistorySample *sample, const uint8_t *history, size_t epoch_count) {
    HistoryKey key;
    key_of(history, epoch_count, key);
    uint32_t held = sample->histories.slots[keyset_slot(&sample->histories, key)];
    return held ? sample->area_ha.items[held - 1] : 0;
}

typedef struct {
    const Ledger *ledger;
    Arena *arena;
    LedgerHistories *histories;
    HistoryKey last_key;
    int64_t cells;
    uint64_t round;
} Gatherer;

static void make_room(Gatherer *gatherer) {
    HistorySample *sample = &gatherer->histories->sample;
    size_t most = MIN(MOST_HISTORIES, MOST_KEY_BYTES / (sample->histories.words * sizeof(uint64_t)));
    if (sample->area_ha.count + 1 < most) return;
    HistorySample full = *sample;
    *sample = history_sample_thin(gatherer->arena, &full, most / 4, gatherer->round++);
    arena_release(gatherer->arena, full.histories.keys.items);
    arena_release(gatherer->arena, full.histories.slots);
    arena_release(gatherer->arena, full.area_ha.items);
}

static void gather_unit(void *state, uint32_t id, const Unit *unit) {
    Gatherer *gatherer = state;
    LedgerHistories *histories = gatherer->histories;
    size_t epoch_count = gatherer->ledger->years.count;
    gatherer->cells += unit->cells;
    if (id == 1 || memcmp(gatherer->last_key, unit->history, epoch_count) != 0) {
        histories->run_count++;
        key_of(unit->history, epoch_count, gatherer->last_key);
        for (size_t epoch = 0; epoch < epoch_count; epoch++) histories->has_class[unit->history[epoch]] = true;
        make_room(gatherer);
    }
    add_history(gatherer->arena, &histories->sample, gatherer->last_key, unit->area_ha);
}

bool ledger_histories(const Ledger *ledger, Arena *arena, LedgerHistories *histories) {
    *histories = (LedgerHistories){0};
    keyset_init(&histories->sample.histories, arena, WORDS_FOR(ledger->years.count));
    Gatherer gatherer = {.ledger = ledger, .arena = arena, .histories = histories, .round = FIRST_OWN_ROUND};
    TRY(ledger_each_unit(ledger, gather_unit, &gatherer));
    histories->cell_ha = ledger->area_ha / (double)MAX(gatherer.cells, 1);
    return true;
}
