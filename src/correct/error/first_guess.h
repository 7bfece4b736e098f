/* Where the fit starts: from a rough reading of the maps, in which a change that is soon undone is an error.
 *
 * Errors that last a few maps can also be read as land that truly goes to and fro, and the fit keeps to the reading
 * that it starts near. Land seldom does that, unless the user says so. */
#pragma once

#include "correct/error/evidence.h"
#include "correct/error/fit_rules.h"

/* Also parts the rules' groups, if the maps' errors plainly come and go from one map to the next. */
ErrorModel first_guess(Arena *arena, const States *states, const int *years, int epoch_count,
                       const Observations *observations, FitRules *rules);
/* A start that knows nothing of the maps: a little change, and errors that are spread evenly over the classes. */
ErrorModel even_guess(Arena *arena, const States *states, int epoch_count, int kind_count);
