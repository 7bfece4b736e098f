/* Other models that the maps would bear as well. How far the results move under them is the fit's uncertainty. */
#pragma once

#include "correct/error/map_error.h"

typedef enum { DOUBT_CHANCE, DOUBT_MODEL, DOUBT_END_MAPS, DOUBT_OUTSIDE_ERROR, DOUBT_COUNT } Doubt;

/* For uncertainty_inputs.csv. */
extern const char *const DOUBT_NAMES[DOUBT_COUNT];

typedef struct {
    Doubt doubt;
    /* The doubt's squared half-width at 95 % is the sum, over its rivals, of this times the squared move. */
    double weight;
    ErrorModel model;
} Rival;

typedef VECTOR(Rival) Rivals;

/* Each is to be set against `model_of_few`. */
bool rivals_fit(const MapError *map_error, Arena *arena, Rivals *rivals);
