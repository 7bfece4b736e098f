#include "geo/shape.h"

#include "io/gdal_use.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

struct ShapeReader {
    Arena *arena;
    GEOSContextHandle_t geos;
    GEOSMakeValidParams *repair;
    Bytes wkb;
};

static void shape_reader_close(void *state) {
    ShapeReader *reader = state;
    GEOSMakeValidParams_destroy_r(reader->geos, reader->repair);
    GEOS_finish_r(reader->geos);
}

ShapeReader *shape_reader_open(Arena *arena) {
    ShapeReader *reader = NEW(arena, ShapeReader, 1);
    *reader = (ShapeReader){.arena = arena, .geos = GEOS_init_r()};
    reader->repair = GEOSMakeValidParams_create_r(reader->geos);
    /* The other method would turn the overlap of two parts into a hole. */
    GEOSMakeValidParams_setMethod_r(reader->geos, reader->repair, GEOS_MAKE_VALID_STRUCTURE);
    return arena_adopt(arena, reader, shape_reader_close);
}

void shape_end_ring(Arena *arena, Shape *shape) {
    size_t start = shape->ring_ends.count ? shape->ring_ends.items[shape->ring_ends.count - 1] : 0;
    if (shape->points.count < start + 3)
        shape->points.count = start;
    else
        PUSH(arena, shape->ring_ends, (uint32_t)shape->points.count);
}

void shape_copy_rings(Arena *arena, const Shape *shape, size_t first, size_t end, Shape *part) {
    shape_clear(part);
    for (size_t ring = first; ring < end; ring++) {
        for (uint32_t i = ring ? shape->ring_ends.items[ring - 1] : 0; i < shape->ring_ends.items[ring]; i++)
            PUSH(arena, part->points, shape->points.items[i]);
        shape_end_ring(arena, part);
    }
}

static void add_rings(Arena *arena, OGRGeometryH geometry, Shape *shape) {
    bool is_polygon = wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPolygon;
    for (int i = 0, parts = OGR_G_GetDimension(geometry) == 2 ? OGR_G_GetGeometryCount(geometry) : 0; i < parts; i++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(geometry, i);
        size_t count = is_polygon ? (size_t)OGR_G_GetPointCount(part) : 0;
        if (!is_polygon) add_rings(arena, part, shape);
        if (!count) continue;
        RESERVE(arena, shape->points, shape->points.count + count);
        Point *ring = shape->points.items + shape->points.count;
        OGR_G_GetPoints(part, &ring->x, sizeof *ring, &ring->y, sizeof *ring, NULL, 0);
        shape->points.count += count - (ring->x == ring[count - 1].x && ring->y == ring[count - 1].y);
        shape_end_ring(arena, shape);
    }
    if (is_polygon) PUSH(arena, shape->polygon_ends, (uint32_t)shape->ring_ends.count);
}

/* Most parcels are one ring that a ray from its middle sweeps once. Such a ring is valid, without asking GEOS. */
static bool is_star_shaped(const Shape *shape) {
    if (shape->ring_ends.count != 1) return false;
    Point middle = {0, 0};
    Point last = shape->points.items[shape->points.count - 1];
    EACH (point, shape->points) {
        middle.x += point->x;
        middle.y += point->y;
    }
    middle.x /= (double)shape->points.count;
    middle.y /= (double)shape->points.count;
    size_t left = 0;
    size_t right = 0;
    size_t crossings = 0;
    EACH (point, shape->points) {
        double turn = (last.x - middle.x) * (point->y - middle.y) - (last.y - middle.y) * (point->x - middle.x);
        left += turn > 0;
        right += turn < 0;
        crossings += (last.y > middle.y) != (point->y > middle.y);
        last = *point;
    }
    return MAX(left, right) == shape->points.count && crossings == 2;
}

static ShapeQuality repair(ShapeReader *reader, OGRGeometryH geometry, Shape *shape) {
    OGR_G_CloseRings(geometry);
    OGR_G_FlattenTo2D(geometry);
    size_t size = (size_t)OGR_G_WkbSize(geometry);
    RESERVE(reader->arena, reader->wkb, size);
    OGR_G_ExportToWkb(geometry, wkbNDR, reader->wkb.items);
    GEOSGeometry *read = GEOSGeomFromWKB_buf_r(reader->geos, reader->wkb.items, size);
    if (!read) return SHAPE_BROKEN;
    bool valid = GEOSisValid_r(reader->geos, read) == 1;
    GEOSGeometry *fixed = valid ? NULL : GEOSMakeValidWithParams_r(reader->geos, read, reader->repair);
    GEOSGeom_destroy_r(reader->geos, read);
    if (!fixed) return valid ? SHAPE_VALID : SHAPE_BROKEN;
    unsigned char *wkb = GEOSGeomToWKB_buf_r(reader->geos, fixed, &size);
    OGRGeometryH repaired = NULL;
    if (wkb) OGR_G_CreateFromWkb(wkb, NULL, &repaired, (int)size);
    GEOSFree_r(reader->geos, wkb);
    GEOSGeom_destroy_r(reader->geos, fixed);
    if (!repaired) return SHAPE_BROKEN;
    shape_clear(shape);
    add_rings(reader->arena, repaired, shape);
    OGR_G_DestroyGeometry(repaired);
    return shape->points.count ? SHAPE_REPAIRED : SHAPE_NO_AREA;
}

ShapeQuality shape_read(ShapeReader *reader, OGRGeometryH geometry, Shape *shape) {
    shape_clear(shape);
    if (!geometry) return SHAPE_NO_AREA;
    OGRGeometryH straight =
        OGR_G_HasCurveGeometry(geometry, false) ? OGR_G_GetLinearGeometry(geometry, 0.1, NULL) : NULL;
    OGRGeometryH linear = straight ? straight : geometry;
    add_rings(reader->arena, linear, shape);
    ShapeQuality quality = shape->points.count ? SHAPE_VALID : SHAPE_NO_AREA;
    EACH (point, shape->points)
        if (!isfinite(point->x + point->y)) quality = SHAPE_BROKEN;
    if (quality == SHAPE_VALID && !is_star_shaped(shape)) {
        /* GEOS lets the members of a collection overlap, but not those of a multipolygon. */
        OGRGeometryH gathered = wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbGeometryCollection
                                    ? OGR_G_CreateGeometry(wkbMultiPolygon)
                                    : NULL;
        if (gathered) multipolygon_add(gathered, linear);
        quality = repair(reader, gathered ? gathered : linear, shape);
        OGR_G_DestroyGeometry(gathered);
    }
    if (straight) OGR_G_DestroyGeometry(straight);
    return quality;
}

Box shape_to_cells(Shape *shape, const Grid *grid) {
    EACH (point, shape->points)
        *point = (Point){(point->x - grid->west) / grid->cell_width, (grid->north - point->y) / grid->cell_height};
    return shape_box(shape);
}

Box shape_box(const Shape *shape) {
    Box box = EMPTY_BOX;
    EACH (point, shape->points) box_add(&box, point->x, point->y);
    return box;
}

bool shape_leaps_antimeridian(const Shape *shape, double turn) {
    for (uint32_t ring = 0, i = 0; ring < shape->ring_ends.count; ring++)
        for (uint32_t before = shape->ring_ends.items[ring] - 1; i < shape->ring_ends.items[ring]; before = i++) {
            double from = shape->points.items[before].x / turn;
            double to = shape->points.items[i].x / turn;
            if (fmin(from, to) < -0.25 && fmax(from, to) > 0.25 && fabs(to - from) < 1 - 1e-9) return true;
        }
    return false;
}

double shape_ring_area(const Shape *shape) {
    const Point *points = shape->points.items;
    double total = 0;
    uint32_t start = 0;
    EACH (end, shape->ring_ends) {
        double twice = 0;
        for (uint32_t i = start, before = *end - 1; i < *end; before = i++)
            twice += (points[before].x - points[i].x) * (points[before].y + points[i].y - 2 * points[start].y);
        total += fabs(twice) / 2;
        start = *end;
    }
    return total;
}

void shape_cut(Arena *arena, const Shape *shape, bool vertical, double at, bool keep_below, Shape *part) {
    shape_clear(part);
    uint32_t start = 0;
    EACH (end, shape->ring_ends) {
        for (uint32_t i = start, before = *end - 1; i < *end; before = i++) {
            Point a = shape->points.items[before];
            Point b = shape->points.items[i];
            bool a_below = (vertical ? a.x : a.y) < at;
            bool b_below = (vertical ? b.x : b.y) < at;
            /* Measured from the same end whichever way the edge runs, so that neighbours share the cut point. */
            Point low = a_below ? a : b;
            Point high = a_below ? b : a;
            if (a_below != b_below)
                PUSH(arena, part->points,
                     vertical ? (Point){at, low.y + (high.y - low.y) * (at - low.x) / (high.x - low.x)}
                              : (Point){low.x + (high.x - low.x) * (at - low.y) / (high.y - low.y), at});
            if (b_below == keep_below) PUSH(arena, part->points, b);
        }
        shape_end_ring(arena, part);
        start = *end;
    }
}
