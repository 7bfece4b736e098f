/* The amount of change as the mean of several fits, for maps on which the plain fit does not hold.
 *
 * No model of real errors is quite right, and models that explain the maps about equally well can differ twofold in the
 * change that they find. Their mean is nearer the truth than most of them, and their spread is part of its interval. In
 * all of them, rates are drawn towards those of the neighbouring intervals. */
#pragma once

#include "correct/change/key_maps.h"
#include "correct/error/plain_fit.h"

enum { ENSEMBLE_FITS = 5 };

/* The tables are of all the series' intervals. */
typedef struct {
    ChangeTable fits[ENSEMBLE_FITS], mean;
    ErrorModel dating_model; /* the plain fit with its rates drawn together, which says where and when land changed */
    int key_epochs[MAX_EPOCHS], key_count;
} Ensemble;

/* `setting` is the one that the plain fit started from. False if the job is cancelled. */
bool ensemble_fit(Arena *arena, const PlainFit *plain, const HistorySample *histories, const Setting *setting,
                  Ensemble *ensemble);
