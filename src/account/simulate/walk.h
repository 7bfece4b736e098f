/* Going through a model's land units in batches, with each distinct history simulated once. */
#pragma once

#include "account/simulate/trajectory.h"
#include "account/stands/details.h"

typedef struct {
    Trajectory *items;
    size_t count, capacity;
    Detailer **detailers; /* one for each lane; NULL in a model with no details */
} Trajectories;

/* Each batch is visited once for every lane, the lanes in parallel, and the batches in order. */
typedef void (*BatchVisitor)(void *state, const Trajectories *batch, size_t lane, size_t lane_count);

bool walk_units(const Model *model, const char *stage, BatchVisitor visitor, void *state);
