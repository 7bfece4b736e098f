/* What the model is fitted to: mapped histories, and labelled samples. */
#pragma once

#include "correct/error/evidence.h"
#include "correct/error/history_sample.h"
#include "correct/samples/labelled.h"

/* The states of a ledger's maps. Refuses more than MAX_ERROR_CLASSES. */
const States *states_make(const Ledger *ledger, Arena *arena, const LedgerHistories *histories);

/* A series of maps, as two samples of its histories. A fit is found on the few, where a pass is cheap, and finished on
 * the many. Land that no map classes is in neither. */
typedef struct {
    Job *job;
    const States *states;
    const int *years;
    int epoch_count;
    Observations few, many;
    double cell_ha;
    double sampled_cells; /* how many cells each of the small histories among the many stands for */
    /* The cells of the smallest history, and at least 1. Where the grid is finer than the maps, or small histories were
     * left out, that many count as one. */
    double smallest_cells;
    double all_cells, changed_cells;
} MapSeries;

/* A bit for each state that is of a class or category, as the sample's labels go. */
uint64_t states_of_label(const States *states, const MapSample *sample, size_t kind);
/* The most histories that a series of so many maps is fitted to. */
size_t most_fitted_histories(const States *states, int epoch_count);
MapSeries map_series_make(Job *job, Arena *arena, const States *states, const int *years, int epoch_count,
                          const HistorySample *histories, double cell_ha);

static inline int map_series_span_years(const MapSeries *series) {
    return series->years[series->epoch_count - 1] - series->years[0];
}

/* Neighbouring cells are taken to err, and to change, in clumps of this many. */
#define CLUMP_CELLS 9.0

/* How many cells go together, by chance or by sampling. */
static inline double map_series_grain_cells(const MapSeries *series) {
    return CLUMP_CELLS + series->sampled_cells;
}

/* A sample is a history of which one or two maps are known, with the truth at those dates. Appends the samples to the
 * observations, and returns how many cells one of them weighs. */
double observations_add_samples(Arena *arena, const MapSeries *series, const MapSamples *samples,
                                Observations *observations);

typedef struct {
    double error, deviation;
} SampledError;

/* The share of the land whose label is wrong at one of the sample's dates, and its standard error. */
SampledError sampled_error(const MapSample *sample, bool at_later_date);
