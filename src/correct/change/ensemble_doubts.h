/* How far the truth may lie from the mean of the fits. */
#pragma once

#include "correct/change/doubts.h"
#include "correct/change/ensemble.h"

/* Changes that cancel one another may be errors that outlast the series. In a series of up to this many years all of
 * them may be, and in a longer one a smaller share. */
enum { UNSEEN_RETURN_YEARS = 15 };

void ensemble_doubts_add(Arena *arena, const PlainFit *plain, const Ensemble *ensemble, const LandClasses *classes,
                         ChangeDoubts *doubts);
