/* `adjust: official`. */
#pragma once

#include "correct/land_set.h"

/* Meets each region's own totals, and then the whole area's with the regions that have none. */
bool adjust_to_official(LandSet *set, const Method *method);
