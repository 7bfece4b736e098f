/* `adjust: samples`. */
#pragma once

#include "correct/land_set.h"
#include "correct/samples/labelled.h"

/* Gives each of the sample's strata its adjusted area. `place` names the sample's file. */
bool adjust_to_samples(LandSet *set, const MapSample *sample, const char *place);
