/* The north-up grid that every layer is brought to. */
#pragma once

#include "geo/operation.h"

/* The side of the square blocks in which the grid is tallied and its maps are stored. */
enum { BLOCK_SIDE = 512, BLOCK_CELLS = BLOCK_SIDE * BLOCK_SIDE };

typedef struct {
    const Crs *crs; /* NULL where no layer has one */
    double west, north, cell_width, cell_height;
    int columns, rows;
} Grid;

static inline Window grid_window(const Grid *grid) {
    return (Window){0, 0, grid->columns, grid->rows};
}

static inline size_t grid_block_count(const Grid *grid) {
    return (size_t)blocks_in(grid->columns, BLOCK_SIDE) * (size_t)blocks_in(grid->rows, BLOCK_SIDE);
}

/* The block that holds a cell; blocks are numbered row by row. */
static inline size_t grid_block_at(const Grid *grid, int x, int y) {
    return (size_t)(y / BLOCK_SIDE) * (size_t)blocks_in(grid->columns, BLOCK_SIDE) + (size_t)(x / BLOCK_SIDE);
}

static inline Window grid_block_window(const Grid *grid, size_t block) {
    size_t across = (size_t)blocks_in(grid->columns, BLOCK_SIDE);
    return window_meet(grid_window(grid), (Window){(int)(block % across) * BLOCK_SIDE,
                                                   (int)(block / across) * BLOCK_SIDE, BLOCK_SIDE, BLOCK_SIDE});
}

/* A box of coordinates, measured in cells from the north-west corner; and back. */
static inline Box grid_to_cells(const Grid *grid, Box box) {
    return (Box){(box.min_x - grid->west) / grid->cell_width, (grid->north - box.max_y) / grid->cell_height,
                 (box.max_x - grid->west) / grid->cell_width, (grid->north - box.min_y) / grid->cell_height};
}

static inline Box grid_from_cells(const Grid *grid, Box cells) {
    return (Box){grid->west + cells.min_x * grid->cell_width, grid->north - cells.max_y * grid->cell_height,
                 grid->west + cells.max_x * grid->cell_width, grid->north - cells.min_y * grid->cell_height};
}

static inline double grid_plane_cell_m2(const Grid *grid) {
    return grid->cell_width * grid->cell_height * crs_unit_m(grid->crs) * crs_unit_m(grid->crs);
}

static inline Box grid_box(const Grid *grid) {
    return grid_from_cells(grid, window_box(grid_window(grid)));
}

/* Whether part of a box, in cells, belongs on the grid a turn further east or west. */
static inline bool grid_meets_a_turn_away(const Grid *grid, Box cells) {
    double turn_cells = crs_turn(grid->crs) / grid->cell_width;
    return turn_cells > 0 && (cells.min_x + turn_cells < grid->columns - 0.5 || cells.max_x - turn_cells > 0.5);
}

static inline void grid_geotransform(const Grid *grid, double *transform) {
    transform[0] = grid->west;
    transform[1] = grid->cell_width;
    transform[2] = 0;
    transform[3] = grid->north;
    transform[4] = 0;
    transform[5] = -grid->cell_height;
}
