/* The plain fit: one kind of cell, and each interval's rates as the maps alone give them.
 *
 * Where errors truly fall as this model says, it is the most exact fit, and it is used alone. Real maps seldom oblige.
 * So it is challenged by a fit with easy and hard cells, and it holds only if that explains the maps no better. */
#pragma once

#include "correct/error/identify.h"

typedef struct {
    const MapSeries *series;
    Setting setting; /* as the fit has mended it */
    /* The series' samples, with the labelled points where an accuracy that they give is relied on. */
    Observations few, many;
    ErrorModel model, model_of_few;
    double cells_a_label;     /* how many cells one labelled point weighs; 0 if there are none */
    double misfit;            /* the share of the changing land whose histories the model gets wrong, beyond chance */
    double last_map_doubt;    /* the share by which its errors may be more or fewer */
    bool taken_as_right;      /* the errors were negligible, so `model` has none */
    bool assumes_persistence; /* neither the series nor the user tells it */
    bool holds;
} PlainFit;

/* False if the job is cancelled. */
bool plain_fit_make(Arena *arena, const MapSeries *series, const Setting *setting, const MapSamples *samples,
                    PlainFit *fit);
