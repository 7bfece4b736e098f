/* The keys of a layer that turn out to have no effect once its files are open. */
#pragma once

#include "survey/layers/stack.h"

/* Refuses those that do not suit its kind of file. */
bool layer_check_keys(Job *job, const Layer *layer);
/* For polygons that have been read: a `nodata` that none of them has is refused in a boundary, and warned of elsewhere.
 * `some_are_off_grid` says that it may be among those that were passed over. */
bool layer_check_nodata_met(Job *job, const Layer *layer, bool some_are_off_grid);
