/* `map_error: estimate`: the model of a ledger's errors, fitted. */
#pragma once

#include "correct/error/identify.h"
#include "correct/error/true_histories.h"

typedef struct {
    const Ledger *ledger;
    Setting setting;
    ErrorModel model;
    Counts counts; /* that it expects of the mapped land */
    double cell_ha;
    Posterior posterior;
    /* A smaller sample of the histories, and the model as fitted to it. Other fits are tried on these. */
    Observations few;
    ErrorModel model_of_few;
    /* How many cells go together: in a sample of the histories, and for one labelled sample. */
    double sampled_cells, cells_a_label;
    double misfit;            /* the share of the changing land whose histories the model gets wrong, beyond chance */
    double last_map_doubt;    /* the share by which its errors may be more or fewer */
    bool taken_as_right;      /* the errors were negligible, so `model` has none */
    bool assumes_persistence; /* neither the series nor the user tells it */
} MapError;

/* Neighbouring cells are taken to err, and to change, in clumps of this many. */
#define CLUMP_CELLS 9.0

/* `sample` may be NULL. The result lives in the job's arena. */
const MapError *map_error_estimate(const Ledger *ledger, const Knowledge *knowledge, const MapSample *sample);
/* The share of a map that is right. */
double map_error_accuracy(const MapError *map_error, int epoch);
/* map_error.csv: each map's confusion. */
Table *map_error_table(const MapError *map_error, Arena *arena);
