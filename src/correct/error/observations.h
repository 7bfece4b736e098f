/* What the model is fitted to: mapped histories, and labelled samples. */
#pragma once

#include "correct/error/evidence.h"
#include "correct/error/history_sample.h"
#include "correct/samples/labelled.h"

/* The states of a ledger's maps. Refuses more than MAX_ERROR_CLASSES. */
const States *states_make(const Ledger *ledger, Arena *arena, const LedgerHistories *histories);
/* Without the land that no map classes. */
Observations observations_of_histories(Arena *arena, const States *states, size_t epoch_count,
                                       const HistorySample *sample, double cell_ha);
/* A sample is a history of which one or two maps are known, with the truth at those dates. Appends the samples to the
 * mapped histories, and returns how many cells one of them weighs. */
double observations_add_samples(Arena *arena, const States *states, const MapSample *sample,
                                Observations *observations);

typedef struct {
    double error, deviation;
} SampledError;

/* The share of the land whose label is wrong at one of the sample's dates, and its standard error. */
SampledError sampled_error(const MapSample *sample, bool at_later_date);
