/* One layer's cells over a window of the grid. */
#pragma once

#include "geo/box.h"

#include <stdint.h>

/* Cells are slots of the layer's codebook; or, where they fit a byte, raw codes that `slot_of_byte` turns
 * into slots, which saves a pass over them. PLANE_SLACK bytes may be read before and after the cells. */
typedef struct {
    void *cells;
    size_t stride; /* cells from one row to the next */
    const uint16_t *slot_of_byte;
    const float *values; /* of a factor's raster, laid out like its cells; else NULL */
} Plane;

enum { PLANE_SLACK = 128 };

/* Large arrays all start alike within a page, so each layer's is set off by this much, or they would crowd the same
 * sets of the cache. */
static inline size_t stagger_bytes(size_t layer) {
    return layer * 9 * 64 % 4096;
}

static inline void *plane_at(const Plane *plane, int x, int y) {
    size_t index = (size_t)y * plane->stride + (size_t)x;
    return (uint8_t *)plane->cells + (plane->slot_of_byte ? index : 2 * index);
}

/* The part that starts at a cell. */
static inline Plane plane_from(const Plane *plane, int x, int y) {
    Plane part = *plane;
    part.cells = plane_at(plane, x, y);
    if (part.values) part.values += (size_t)y * plane->stride + (size_t)x;
    return part;
}

/* A cell of a row that `plane_at` gave. */
static inline unsigned plane_cell(const Plane *plane, const void *row, size_t x) {
    return plane->slot_of_byte ? ((const uint8_t *)row)[x] : ((const uint16_t *)row)[x];
}

static inline uint16_t plane_slot(const Plane *plane, unsigned cell) {
    return plane->slot_of_byte ? plane->slot_of_byte[cell] : (uint16_t)cell;
}

static inline void fill_slots(uint16_t *cells, size_t count, uint16_t slot) {
    for (size_t i = 0; i < count; i++) cells[i] = slot;
}

static inline size_t count_byte_planes(const Plane *planes, size_t count) {
    size_t of_bytes = 0;
    for (size_t i = 0; i < count; i++) of_bytes += planes[i].slot_of_byte != NULL;
    return of_bytes;
}
