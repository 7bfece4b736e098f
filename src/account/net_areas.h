/* Approach 1: land known, or taken as known, only by its totals. */
#pragma once

#include "account/model.h"
#include "land/series.h"

/* Makes a category's remaining area the smaller of its areas now and a transition period ago. */
void net_area_settle(const Model *model, SeriesSet *region);
