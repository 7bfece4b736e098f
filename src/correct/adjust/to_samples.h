/* `adjust: samples`.
 *
 * One sample gives each of its classes or transitions the adjusted area. Samples of several periods each give the
 * changes of their own period. They cannot all give the classes' areas too, since they differ by chance on the maps
 * that they share, so the latest does that. */
#pragma once

#include "correct/land_set.h"
#include "correct/samples/labelled.h"

/* With `random`, the areas are one draw from the samples' errors. `place` names the samples' file. */
bool adjust_to_samples(LandSet *set, const MapSamples *samples, Random *random, const char *place);
