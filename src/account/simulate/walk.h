/* Going through a model's land units in batches, with each distinct history simulated once. */
#pragma once

#include "account/simulate/trajectory.h"

/* Neighbouring units that share a history and their factors. */
typedef struct {
    const Unit *units;
    size_t unit_count, first_id;
    const Column *columns;
    size_t column_count;
    const double *values;
} Trajectory;

typedef VECTOR(Trajectory) Trajectories;

/* Each batch is visited once for every lane, the lanes in parallel, and the batches in order. */
typedef void (*BatchVisitor)(void *state, const Trajectories *batch, size_t lane, size_t lane_count);

bool walk_units(const Model *model, const char *stage, BatchVisitor visitor, void *state);
