/* Matching layers against one another, over windows that are spread across the grid. */
#pragma once

#include "survey/align/match.h"
#include "survey/layers/stack.h"

typedef struct {
    const Layer *layer, *against;
    Matches matches; /* by file. All polygons of a layer count as its file 0 */
} Comparison;

typedef VECTOR(Comparison) Comparisons;

/* Windows that each hold whole blocks of the files. Any first few of them are spread over all the grid. */
typedef struct {
    int width, height, across;
    size_t count, step;
    bool corner_only; /* only a quarter of each is looked at */
} Windows;

Windows windows_choose(const Stack *stack);

/* Adds the matches of the windows from `first` up to `end`. Each layer is read once for a window if the comparisons
 * form a chain, with each one's layer the next one's `against`. */
bool comparisons_measure(Job *job, Arena *arena, const Stack *stack, Comparison *comparisons, size_t count,
                         const Windows *windows, size_t first, size_t end, MatchDepth depth);

/* By file and place, so that nothing depends on which thread found a match. */
void comparison_sort(Comparison *comparison);
/* The matches of one file. */
Matches comparison_of_file(const Comparison *comparison, size_t file);
/* The part of the grid that those may lie in. */
Window comparison_reach(const Stack *stack, const Comparison *comparison, size_t file);

static inline size_t comparison_file_count(const Comparison *comparison) {
    return comparison->layer->polygons ? 1 : comparison->layer->files.count;
}

/* The first source of an epoch; NULL if it could not be opened. */
const Layer *stack_first_source(const Stack *stack, int epoch);

typedef struct {
    double east_m, north_m;
} Metres;

/* A move on the grid, at one of its rows. */
Metres move_in_metres(const Grid *grid, int row, double east_cells, double south_cells);
