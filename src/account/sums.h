/* Adding up each unit's area times what a hectare of it does, by series and region. */
#pragma once

#include "account/simulate/walk.h"

/* A set for each region, with its series in the order of their keys; NULL after a fault. `also` sees the same batches,
 * and may be NULL. */
SeriesSet *sum_by_region(const Model *model, Arena *arena, const char *stage, BatchVisitor also, void *also_state);
