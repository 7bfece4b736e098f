/* Adding up each unit's area times what a hectare of it does, by series and region. */
#pragma once

#include "account/simulate/walk.h"

typedef struct Sums Sums;

Sums *sums_open(const Model *model, Arena *arena);
/* A series belongs to one lane and its units come in one order, so sums do not depend on the number of threads. */
void sums_visit(Sums *sums, const Trajectories *batch, size_t lane, size_t lane_count);
/* Gives each region's set its series, in the order of their keys. */
void sums_hand_over(Sums *sums, SeriesSet *regions);
