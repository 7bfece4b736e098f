/* Correcting the amounts of change by labelled points.
 *
 * Only the periods that the labels cover are touched, so no other can get worse. There, each transition becomes a mean
 * of the labels' estimate and the maps', each weighed by how sure it is. The further the maps are from the labels, the
 * less sure they are taken to be. So the result is always within a standard error of what the labels alone give. */
#pragma once

#include "correct/change/doubts.h"

/* Changes the amounts and their doubts. Returns whether any sample is of change. */
bool labels_correct_change(Arena *arena, const MapSeries *series, const MapSamples *samples, ChangeTable *amounts,
                           ChangeDoubts *doubts);
