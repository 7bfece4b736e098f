/* What the maps alone can tell of their errors, and what must come from the user.
 *
 * An error shows as a change that a later map undoes, and it takes four maps to tell how long errors last. Nothing
 * comes before the first map or after the last, so theirs are known only if they are like a neighbour's. */
#pragma once

#include "correct/error/fit_rules.h"
#include "correct/error/knowledge.h"
#include "correct/error/observations.h"

enum { LEAST_MAPS_TO_IDENTIFY = 4 };

/* What is known of one map's error from outside the series. */
typedef struct {
    double error, deviation; /* NaN if nothing is */
    bool by_category;
    bool relied_on; /* the series cannot tell, so the fit keeps close to this */
} OutsideError;

typedef struct {
    FitRules rules;
    OutsideError outside[MAX_EPOCHS];
    bool starts_source[MAX_EPOCHS];
} Setting;

/* The rules under which the model can be fitted; or a refusal that says what would make it so. `sample` may be NULL. */
bool identify(const Ledger *ledger, const States *states, const Observations *mapped, const Knowledge *knowledge,
              const MapSample *sample, Setting *setting);
/* The refusal of too short a series, which needs no survey. Returns false. */
bool refuse_short_series(Job *job, const char *place, size_t map_count, size_t copy_count);
