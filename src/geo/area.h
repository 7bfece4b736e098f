/* True cell areas.
 *
 * Areas are added up as whole numbers of a tiny quantum, so a sum is the same in any order, on any number of threads.
 * The exact area is worked out on a lattice of cells and interpolated between them; the lattice is as coarse as an
 * error of 1 part in 10^7 allows. */
#pragma once

#include "geo/grid.h"

typedef struct {
    Grid grid;
    bool plane;
    Operation to_geographic;
    double radians_per_unit;
    int step_x, step_y;
    double quantum_m2;
} AreaModel;

/* The share by which a cell on the map may differ from its true area, and still pass for it. */
#define NOTABLE_DISTORTION 0.01

bool area_model_init(Job *job, const Grid *grid, bool plane, AreaModel *model);

static inline double area_hectares(const AreaModel *model, int64_t quanta) {
    return (double)quanta * model->quantum_m2 / 1e4;
}

/* Measures for one thread. */
typedef struct AreaGauge AreaGauge;

AreaGauge *area_gauge_open(Arena *arena, const AreaModel *model);
/* For the row `y` of the block column that starts at `x`: element i is the area of the first i cells, in quanta.
 * It lasts until the next call, and is quickest when rows come in order. */
const int64_t *area_gauge_row(AreaGauge *gauge, int x, int y);
/* One cell, worked out afresh. It may lie between whole columns and rows. */
double area_gauge_cell_m2(const AreaGauge *gauge, double column, double row);
/* How a cell's area changes from one cell to the next, east and south, as shares of it. After `area_gauge_row`. */
void area_gauge_slope(const AreaGauge *gauge, int column, double *east, double *south);
