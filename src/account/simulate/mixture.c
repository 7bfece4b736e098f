#include "account/simulate/mixture.h"

#include "base/vectors.h"

#include <string.h>

typedef struct {
    size_t first_column, column_count;
} Kept;

/* The sum so far of one series. */
typedef struct {
    SeriesKey key;
    int first_year, end_year; /* equal while it is empty */
} Row;

struct Mixer {
    Arena *arena;
    const Model *model;
    Simulator *simulator;
    HistoryLister *lister;
    /* The true histories that are kept, all of one zone, by their classes and what else sets their factors. */
    uint16_t zone[STRATUM_COUNT];
    KeySet histories;
    VECTOR(Kept) kept;
    Columns columns;
    VECTOR(uint32_t) row_of_column;
    size_t most_values;
    /* The series, in rows of whole strides. */
    KeySet keys;
    VECTOR(Row) rows;
    VECTOR(double) sums;
    VECTOR(uint32_t) rows_in_use;
    size_t row_length;
};

enum { TRAIT_WORDS = WORDS_FOR(SPECIES * sizeof(uint16_t) + CELL_STOCK * sizeof(float)) };

static size_t setting_words(const Model *model) {
    return model->ledger->trait_layers.traits ? 1 + TRAIT_WORDS : 1;
}

Mixer *mixer_open(Arena *arena, const Model *model, SpellTable *spells) {
    Mixer *mixer = NEW(arena, Mixer, 1);
    *mixer = (Mixer){.arena = arena, .model = model, .simulator = simulator_open(arena, model, spells)};
    if (!model->posterior) return mixer;
    mixer->lister = history_lister_open(arena, model->posterior, model->ledger->years.count);
    mixer->row_length = strides_for((size_t)model->year_count) * STRIDE_YEARS;
    mixer->most_values =
        MIN(job_memory_share(model->job, 8 * (size_t)model->job->thread_count) / sizeof(double), 1U << 28);
    keyset_init(&mixer->histories, arena, setting_words(model) + WORDS_FOR(model->ledger->years.count));
    keyset_init(&mixer->keys, arena, 1);
    return mixer;
}

static void forget_kept(Mixer *mixer) {
    keyset_clear(&mixer->histories);
    mixer->kept.count = mixer->row_of_column.count = 0;
    mixer->columns.columns.count = mixer->columns.values.count = 0;
}

static uint32_t row_for(Mixer *mixer, SeriesKey key) {
    uint32_t number = keyset_add(&mixer->keys, &key.bits);
    if (number < mixer->rows.count) return number;
    PUSH(mixer->arena, mixer->rows, (Row){.key = key});
    RESERVE(mixer->arena, mixer->sums, mixer->rows.count * mixer->row_length);
    memset(mixer->sums.items + number * mixer->row_length, 0, mixer->row_length * sizeof(double));
    return number;
}

static Kept simulated(Mixer *mixer, const Unit *mapped, const uint8_t *classes) {
    uint64_t key[1 + TRAIT_WORDS + WORDS_FOR(MAX_EPOCHS)];
    size_t words = setting_words(mixer->model);
    if (mixer->columns.values.count > mixer->most_values) forget_kept(mixer);
    key[0] = mixer->model->basis.factor_region[mapped->strata[REGION]];
    key[mixer->histories.words - 1] = 0;
    if (words > 1) {
        key[words - 1] = 0;
        memcpy(mempcpy(key + 1, mapped->traits.of, SPECIES * sizeof(uint16_t)), mapped->traits.means,
               CELL_STOCK * sizeof(float));
    }
    memcpy(key + words, classes, mixer->model->ledger->years.count);
    uint32_t number = keyset_add(&mixer->histories, key);
    if (number < mixer->kept.count) return mixer->kept.items[number];

    Unit unit = *mapped;
    unit.history = classes;
    Kept kept = {.first_column = mixer->columns.columns.count};
    simulator_run(mixer->simulator, &unit, &mixer->columns);
    kept.column_count = mixer->columns.columns.count - kept.first_column;
    for (size_t i = kept.first_column; i < mixer->columns.columns.count; i++)
        PUSH(mixer->arena, mixer->row_of_column, row_for(mixer, mixer->columns.columns.items[i].key));
    PUSH(mixer->arena, mixer->kept, kept);
    return kept;
}

WIDE_VECTORS static void add_share(Mixer *mixer, Kept kept, double share) {
    for (size_t i = kept.first_column; i < kept.first_column + kept.column_count; i++) {
        const Column *column = &mixer->columns.columns.items[i];
        uint32_t number = mixer->row_of_column.items[i];
        Row *row = &mixer->rows.items[number];
        if (row->first_year == row->end_year) {
            PUSH(mixer->arena, mixer->rows_in_use, number);
            row->first_year = row->end_year = column->first_year;
        }
        row->first_year = MIN(row->first_year, column->first_year);
        row->end_year = MAX(row->end_year, column->first_year + column->year_count);
        size_t lead = column->first_year % STRIDE_YEARS;
        const double *restrict values = mixer->columns.values.items + column->first_value - lead;
        double *restrict sums = mixer->sums.items + number * mixer->row_length + column->first_year - lead;
        for (size_t first = 0; first < lead + column->year_count; first += STRIDE_YEARS)
            for (size_t year = 0; year < STRIDE_YEARS; year++) sums[first + year] += share * values[first + year];
    }
}

static void hand_over(Mixer *mixer, Columns *columns) {
    EACH (number, mixer->rows_in_use) {
        Row *row = &mixer->rows.items[*number];
        double *sums = mixer->sums.items + *number * mixer->row_length + row->first_year;
        size_t size = (size_t)(row->end_year - row->first_year) * sizeof *sums;
        memcpy(columns_add(mixer->arena, columns, row->key, row->first_year, row->end_year - 1), sums, size);
        memset(sums, 0, size);
        row->end_year = row->first_year;
    }
    mixer->rows_in_use.count = 0;
}

void mixer_run(Mixer *mixer, const Unit *unit, Columns *columns) {
    if (!mixer->lister) {
        simulator_run(mixer->simulator, unit, columns);
        return;
    }
    /* Each spell has series of its own. */
    bool has_many_rows = mixer->rows.count * mixer->row_length > mixer->most_values;
    if (has_many_rows) {
        keyset_clear(&mixer->keys);
        mixer->rows.count = 0;
    }
    if (has_many_rows || !same_zone(mixer->zone, unit->strata)) forget_kept(mixer);
    memcpy(mixer->zone, unit->strata, sizeof mixer->zone);
    const TrueHistories *list = true_histories(mixer->lister, unit->history);
    EACH (history, *list) add_share(mixer, simulated(mixer, unit, history->classes), history->share);
    hand_over(mixer, columns);
}
