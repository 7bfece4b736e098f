/* How the numbers in each file of fellings or fires give years. A 5 is 2005 in Hansen's `lossyear`, but elsewhere it
 * may be a day, a month or a severity, and a 1 may only mark a loss. So small numbers count from 2000 only where
 * nothing suggests otherwise; the rest are refused once they are met on the land. */
#pragma once

#include "survey/layers/stack.h"

/* Gives each band of a stack of losses a file of its own: of a stack of years, or of any with `band: all`. */
bool loss_layer_split_bands(Job *job, Layer *layer);
/* For a layer whose files are open, with their bands and no data settled. `span` is that of the project's maps. */
bool loss_layer_settle(Job *job, MapSpan span, Layer *layer);
