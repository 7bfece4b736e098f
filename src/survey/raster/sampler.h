/* Finding the cells of a raster that lie under those of the grid. */
#pragma once

#include "survey/layers/stack.h"

/* One row of the grid's cells, each with a square of samples: one, at its centre, unless the file is finer. */
typedef struct {
    int x, y, width;
    int side;          /* of the square */
    const int *places; /* `side` rows of `width * side`: among the cells last read, or -1 outside the file */
} SampledRow;

typedef struct {
    /* Reads a window of the file, row by row. */
    bool (*read)(void *state, const LayerFile *file, Window source);
    /* A row may be painted more than once. */
    void (*paint)(void *state, const SampledRow *row);
    void *state;
    bool only_centres; /* one sample to a cell, however fine the file is */
} SamplePainter;

typedef struct Sampler Sampler;

/* For one thread. */
Sampler *sampler_open(Job *job, Arena *arena);
/* Goes through the part of `window` that the file may reach. */
bool sampler_paint(Sampler *sampler, const Grid *grid, const LayerFile *file, Window window,
                   const SamplePainter *painter);
/* The file's cells along one side of the grid's, where it is clearly finer; else 1. */
double sampler_fineness(const Grid *grid, const LayerFile *file);
/* The cells of the grid that a file may touch. */
Window sampler_reach(const Grid *grid, const LayerFile *file);
/* Whether the file's cells are the grid's; if so, `place` is where it lies. */
bool raster_is_aligned(const Grid *grid, const LayerFile *file, Window *place);
