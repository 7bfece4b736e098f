/* The uncertain inputs of an account, and the account tried with other values for them. */
#pragma once

#include "correct/samples/labelled.h"
#include "quality/figures.h"

typedef enum { INPUT_FACTOR, INPUT_ACTIVITY, INPUT_AREA } InputKind;

/* All rows of a factor that differ only in year or region are one input, and so are those of a statistic. */
typedef struct {
    InputKind kind;
    size_t index; /* the draw, or the label of the map sample */
    const char *name;
    double uncertainty_pct; /* NaN if none is stated */
    unsigned phases;        /* that it bears on */
} Input;

typedef struct {
    const Model *sampled;
    const MapSample *map_sample;
    bool is_adjusted; /* the land already has the sample's areas, and not the mapped ones */
    VECTOR(Input) inputs;
    const SeriesSet *histories; /* of the sample, with every input at its estimate */
    size_t value_count;         /* years times figures */
} Trials;

/* A multiplier for each draw, and an area for each label of the map sample. */
typedef struct {
    double *factors, *activities, *area_ha;
} Scales;

Trials trials_make(const Model *sampled, const MapSample *map_sample, bool is_adjusted, Arena *arena);
/* Multipliers of 1, and the adjusted areas. */
Scales scales_central(const Trials *trials, Arena *arena);
/* Writes `value_count` values, laid out as `Uncertainty.figures`. `base` is the sampled model or the full one.
 * Phases that are not asked for keep their estimate or are left out, so such values serve only for differences. */
bool trial_run(const Trials *trials, const Model *base, const Scales *scales, unsigned phases, double *values);
/* Needed before a trial without all phases. */
bool trials_keep_histories(Trials *trials, Arena *arena);
