/* A run of features in one polygon file, which one thread reads into the layer's store. */
#pragma once

#include "survey/polygon/polygon_store.h"

typedef struct {
    size_t read, repaired, without_area, off_grid, off_maps, below_a_cell, classified, leaping;
} PolygonCounts;

typedef struct {
    Layer *layer;
    size_t file_index;
    int64_t first_id, end_id; /* 0 for no bound */
    PolygonCounts counts;
    bool failed;
} Stretch;

typedef VECTOR(Stretch) Stretches;

bool stretch_read(Job *job, const Stack *stack, Stretch *stretch, PolygonFiler *filer);
