#include "account/sums.h"

#include "base/vectors.h"

#include <stdlib.h>

enum { MOST_SERIES_AT_ONCE = 1 << 15, WAITING_ADDITIONS = 256 };

typedef struct {
    SeriesKey key;
    double **of_region;
} Rows;

typedef struct {
    size_t region;
    double area_ha;
} Share;

/* The sums are far larger than the cache, so an addition waits while its stride is fetched. */
typedef struct {
    double *years;
    const double *values;
    double area_ha;
} Addition;

typedef struct {
    KeySet keys;
    VECTOR(Addition) additions;
    VECTOR(Rows) rows;
    VECTOR(Share) shares;
    /* Series are laid out as they are first met, so those that are used together lie together. */
    double *spare;
    size_t spare_count, series_count;
} Lane;

typedef struct {
    const Model *model;
    Arena *arena;
    Lane **lanes;
} Sums;

static Sums *sums_open(const Model *model, Arena *arena) {
    Sums *sums = NEW(arena, Sums, 1);
    *sums = (Sums){model, arena, NEW(arena, Lane *, model->job->thread_count)};
    for (int i = 0; i < model->job->thread_count; i++) {
        sums->lanes[i] = NEW(arena, Lane, 1);
        keyset_init(&sums->lanes[i]->keys, arena, 1);
    }
    return sums;
}

static double *new_series(const Sums *sums, Lane *lane) {
    size_t years = strides_for((size_t)sums->model->year_count) * STRIDE_YEARS;
    if (!lane->spare_count) {
        lane->spare_count = CLAMP(lane->series_count / 2, 64, MOST_SERIES_AT_ONCE);
        lane->spare = NEW(sums->arena, double, STRIDE_YEARS + lane->spare_count * years);
        lane->spare += -(uintptr_t)lane->spare / sizeof(double) % STRIDE_YEARS;
    }
    lane->spare_count--;
    lane->series_count++;
    return (lane->spare += years) - years;
}

/* So many hectares of the unit. */
static Share share_of(const Model *model, const Unit *unit, double area_ha) {
    const AreaWeights *weights = &model->area_weights;
    size_t region = unit->strata[REGION];
    if (weights->weights) area_ha *= weights->weights[weights->group_of(weights->state, unit)];
    return (Share){model->region_map ? model->region_map[region] : region, area_ha};
}

static void list_shares(const Sums *sums, Lane *lane, const Trajectory *trajectory) {
    lane->shares.count = 0;
    for (const Unit *unit = trajectory->units; unit < trajectory->units + trajectory->unit_count; unit++) {
        Share share = share_of(sums->model, unit, unit->area_ha);
        bool is_beside_last = unit > trajectory->units && unit[-1].strata[REGION] == unit->strata[REGION];
        if (is_beside_last)
            lane->shares.items[lane->shares.count - 1].area_ha += share.area_ha;
        else
            PUSH(sums->arena, lane->shares, share);
    }
}

__attribute__((always_inline)) static inline void add_stride(double *restrict years, const double *restrict values,
                                                             double area_ha) {
    for (size_t year = 0; year < STRIDE_YEARS; year++) years[year] += area_ha * values[year];
}

__attribute__((always_inline)) static inline void make_additions(Lane *lane) {
    EACH (addition, lane->additions) add_stride(addition->years, addition->values, addition->area_ha);
    lane->additions.count = 0;
}

__attribute__((always_inline)) static inline void add_column(const Sums *sums, Lane *lane, const Column *column,
                                                             const double *values) {
    uint32_t number = keyset_add(&lane->keys, &column->key.bits);
    if (number == lane->rows.count)
        PUSH(sums->arena, lane->rows, (Rows){column->key, NEW(sums->arena, double *, model_region_count(sums->model))});
    double **of_region = lane->rows.items[number].of_region;
    size_t lead = column->first_year % STRIDE_YEARS;
    size_t count = lead + column->year_count;
    values += column->first_value - lead;
    if (lane->additions.count >= WAITING_ADDITIONS) make_additions(lane);
    RESERVE(sums->arena, lane->additions, lane->additions.count + lane->shares.count * strides_for(count));
    Addition *next = lane->additions.items + lane->additions.count;
    lane->additions.count += lane->shares.count * strides_for(count);
    for (size_t i = 0; i < lane->shares.count; i++) {
        Share share = lane->shares.items[i];
        if (!of_region[share.region]) of_region[share.region] = new_series(sums, lane);
        double *years = of_region[share.region] + column->first_year - lead;
        for (size_t year = 0; year < count; year += STRIDE_YEARS) {
            __builtin_prefetch(years + year, 1);
            *next++ = (Addition){years + year, values + year, share.area_ha};
        }
    }
}

/* A series belongs to one lane and its units come in one order, so sums do not depend on the number of threads. */
__attribute__((always_inline)) static inline void add_columns(const Sums *sums, size_t lane, size_t lane_count,
                                                              const Column *columns, size_t count,
                                                              const double *values) {
    for (size_t i = 0; i < count; i++) {
        SeriesKey key = columns[i].key;
        if (key.kind != SERIES_SPELL && (key.bits * 0xff51afd7ed558ccdU >> 32) * lane_count >> 32 == lane)
            add_column(sums, sums->lanes[lane], &columns[i], values);
    }
}

WIDE_VECTORS static void sums_visit(Sums *sums, const Trajectories *batch, size_t lane, size_t lane_count) {
    Lane *own = sums->lanes[lane];
    EACH (trajectory, *batch) {
        list_shares(sums, own, trajectory);
        add_columns(sums, lane, lane_count, trajectory->columns, trajectory->column_count, trajectory->values);
        for (size_t i = 0; i < trajectory->portion_count; i++) {
            const Portion *portion = &trajectory->portions[i];
            own->shares.count = 1;
            own->shares.items[0] = share_of(sums->model, portion->units, 1);
            add_columns(sums, lane, lane_count, portion->columns, portion->column_count, portion->values);
        }
    }
    make_additions(own);
}

static int compare_rows(const void *a, const void *b) {
    return COMPARE(((const Rows *)a)->key.bits, ((const Rows *)b)->key.bits);
}

static void sums_hand_over(Sums *sums, SeriesSet *regions) {
    g_autoptr(Arena) arena = arena_open();
    VECTOR(Rows) all = {0};
    for (int i = 0; i < sums->model->job->thread_count; i++)
        EACH (rows, sums->lanes[i]->rows) PUSH(arena, all, *rows);
    SORT(all, compare_rows);
    for (size_t region = 0; region < model_region_count(sums->model); region++)
        EACH (rows, all)
            if (rows->of_region[region])
                series_set_adopt(&regions[region], (Series){rows->key, rows->of_region[region]});
    EACH (rows, all) arena_release(sums->arena, rows->of_region);
}

typedef struct {
    Sums *sums;
    BatchVisitor also;
    void *also_state;
} Adder;

static void add_batch(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    const Adder *adder = state;
    sums_visit(adder->sums, batch, lane, lane_count);
    if (adder->also) adder->also(adder->also_state, batch, lane, lane_count);
}

SeriesSet *sum_by_region(const Model *model, Arena *arena, const char *stage, BatchVisitor also, void *also_state) {
    SeriesSet *regions = NEW(arena, SeriesSet, model_region_count(model));
    for (size_t region = 0; region < model_region_count(model); region++)
        series_set_init(&regions[region], arena, model->year_count);
    Adder adder = {sums_open(model, arena), also, also_state};
    TRY(walk_units(model, stage, add_batch, &adder));
    sums_hand_over(adder.sums, regions);
    return regions;
}
