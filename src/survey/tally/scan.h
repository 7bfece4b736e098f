/* Walking the grid. A tile is what a thread reads at once, shaped so that each block of each file is decoded once.
 * It is handed on in patches, each inside one block of the grid. */
#pragma once

#include "survey/layers/plane.h"
#include "survey/polygon/overlay.h"
#include "survey/raster/changes.h"

typedef struct {
    int width, height, across;
    size_t count;
} Tiling;

Tiling tiling_of(const Grid *grid, int width, int height);
Tiling tiling_choose(const Job *job, const Stack *stack);

enum { ROW_WORDS = BLOCK_SIDE / 64 };

typedef struct Scanner Scanner;

typedef struct {
    Window window;
    const Plane *planes;
    AreaGauge *gauge;
    /* After `patch_enter_row`: each layer's cells, the running sum of their areas, and the cells that are split. */
    const void **rows;
    const int64_t *area_sums;
    const OverlayRow *split;
    const size_t *split_layers; /* the layers whose slots a split cell's parts list */
    size_t split_layer_count;
    int64_t *overlap_quanta; /* for each layer; the visitor may clear it */
    Scanner *scanner;
} Patch;

typedef bool (*PatchVisitor)(void *state, Patch *patch);

/* Other blocks are not read. */
bool block_may_hold_land(const Stack *stack, size_t block);
/* For one thread. */
Scanner *scanner_open(Job *job, Arena *arena, const Stack *stack, Tiling tiling);
/* Patches that cannot hold land are passed over. */
bool scanner_visit(Scanner *scanner, size_t tile, PatchVisitor visitor, void *state);

/* Rows are entered in order. */
void patch_enter_row(Patch *patch, int y);
/* Sets the bits of the cells where a layer's row differs from `others`, which has cells of the same size. */
void patch_mark_differences(const Patch *patch, size_t layer, const void *others, uint64_t *bits);
/* Sets the bits of the cells where a layer changes along this row. */
void patch_mark_changes(const Patch *patch, size_t layer, uint64_t *bits);
