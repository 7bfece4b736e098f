/* `before_first_map`: the conversions of the years before the maps, which are still under way when they begin.
 *
 * Nothing says where that land lies. As for any table, the land that has been longest in a class is taken to leave it
 * first, so newly converted land is that which the maps show staying longest. */
#pragma once

#include "correct/land_set.h"

/* Gives some of the land a past. */
bool add_earlier_years(LandSet *set, const Method *method);
