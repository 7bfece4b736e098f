/* A polygon layer, read once and filed on disk by the grid's blocks, so that no layer is ever held whole. */
#pragma once

#include "base/spool.h"
#include "geo/shape.h"
#include "survey/layers/stack.h"

/* A feature, or the part of one that lies in a block. Coordinates are in cells. */
typedef struct {
    uint32_t slot, ring_count, point_count;
    float top, bottom;
    uint32_t size; /* of this record with its ring ends and points */
} StoredShape;

static inline const uint32_t *stored_ring_ends(const StoredShape *shape) {
    return (const uint32_t *)(shape + 1);
}

static inline const Point *stored_points(const StoredShape *shape) {
    return (const Point *)((const char *)shape + shape->size) - shape->point_count;
}

/* Steps through the records that `polygon_store_read` gave: start with NULL; NULL ends. */
static inline const StoredShape *stored_next(const Bytes *records, const StoredShape *shape) {
    size_t offset = shape ? (size_t)((const uint8_t *)shape - records->items) + shape->size : 0;
    return offset < records->count ? (const StoredShape *)(records->items + offset) : NULL;
}

/* Adds a record to those that `stored_next` steps through, and returns its size. */
size_t stored_append(Arena *arena, Bytes *records, const Shape *shape, Box box, uint16_t slot);

PolygonStore *polygon_store_open(Arena *arena, const Grid *grid, Spool *spool);

/* Shapes of one block, which lie together in a spool. */
typedef struct {
    size_t block;
    Extent extent;
} Bundle;

typedef VECTOR(Bundle) Bundles;

/* Where the bundles of one stretch of the input lie. */
typedef struct {
    size_t order;
    Spool *spool;
    const uint16_t *slots; /* ours for each of another rank's; NULL if the bundles hold ours */
} BundleSource;

/* Any thread may add. */
void polygon_store_add(PolygonStore *store, BundleSource source, Bundle bundle);

/* Files the shapes of one stretch of the input, on one thread. They come back by `order`, and then as added. */
typedef struct PolygonFiler PolygonFiler;

PolygonFiler *polygon_filer_open(Arena *arena);
void polygon_filer_start(PolygonFiler *filer, PolygonStore *store, size_t order);
bool polygon_filer_add(PolygonFiler *filer, const Shape *shape, Box box, uint16_t slot);
bool polygon_filer_flush(PolygonFiler *filer);
/* What it has stored since its start. */
const Bundles *polygon_filer_stored(const PolygonFiler *filer);

bool polygon_store_has(const PolygonStore *store, size_t block);
/* Replaces `records` with a block's shapes, in the order of their files and features. */
bool polygon_store_read(const PolygonStore *store, size_t block, Arena *arena, Bytes *records);
