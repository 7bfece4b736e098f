/* What the maps alone can tell of their errors, and what must come from the user.
 *
 * An error shows as a change that a later map undoes, and it takes four maps to tell how long errors last. Nothing
 * comes before the first map or after the last, so theirs are known only if they are like a neighbour's.
 *
 * An accuracy also counts the errors that every map repeats, and those cause no false change. So it is only a limit on
 * the errors that come and go, except where nothing else tells them. */
#pragma once

#include "correct/error/fit_rules.h"
#include "correct/error/knowledge.h"
#include "correct/error/observations.h"

enum { LEAST_MAPS_TO_IDENTIFY = 4 };

/* What is known of one map's error from outside the series. */
typedef struct {
    double error, deviation; /* NaN if nothing is */
    bool by_category, is_sampled;
    bool relied_on; /* the series cannot tell, so the fit keeps close to this */
} OutsideError;

typedef struct {
    FitRules rules;
    OutsideError outside[MAX_EPOCHS];
    bool starts_source[MAX_EPOCHS];
    int distinct_maps; /* those that are not copies of the one before */
} Setting;

/* The rules under which the model can be fitted; or a refusal that says what would make it so. */
bool identify(const Ledger *ledger, const MapSeries *series, const Knowledge *knowledge, const MapSamples *samples,
              Setting *setting);
/* Makes every accuracy that is relied on a mere limit, but for that of a first or last map alone of its source. */
void setting_keep_only_limits(Setting *setting, int epoch_count);
/* The refusal of too short a series, which needs no survey. Returns false. */
bool refuse_short_series(Job *job, const char *place, size_t map_count, size_t copy_count);
