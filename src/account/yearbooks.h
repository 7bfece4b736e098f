/* Fills the yearbook of each source without land, and lets the source reckon with it. */
#pragma once

#include "account/model.h"

/* `given` is as a yearbook has it. */
bool reckon_yearbooks(const Model *model, RegionLand *lands, const ItemSet *given);
