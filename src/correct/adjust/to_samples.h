/* `adjust: samples`.
 *
 * One sample gives each of its classes or transitions the adjusted area. Samples of several periods each give the
 * changes of their own period. They cannot all give the classes' areas too, since they differ by chance on the maps
 * that they share, so the latest does that. */
#pragma once

#include "correct/land_set.h"
#include "correct/samples/labelled.h"

typedef struct {
    const char *place; /* the samples' file */
    Random *random;    /* makes the areas one draw from the samples' errors; or NULL */
    /* Land that the labels give a category which the legends lack stays unchanged, with a warning. Else it is refused.
     */
    bool spares_unmapped;
} SampleAdjustment;

bool adjust_to_samples(LandSet *set, const MapSamples *samples, SampleAdjustment adjustment);
