#include "geo/outline.h"

#include "io/gdal_use.h"

static OGRGeometryH polygon_of(const Shape *shape, size_t first_ring, size_t end_ring) {
    OGRGeometryH polygon = OGR_G_CreateGeometry(wkbPolygon);
    for (size_t i = first_ring; i < end_ring; i++) {
        uint32_t start = i ? shape->ring_ends.items[i - 1] : 0;
        const Point *points = shape->points.items + start;
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        OGR_G_SetPoints(ring, (int)(shape->ring_ends.items[i] - start), &points->x, sizeof *points, &points->y,
                        sizeof *points, NULL, 0);
        OGR_G_AddGeometryDirectly(polygon, ring);
    }
    OGR_G_CloseRings(polygon);
    return polygon;
}

/* Cutting leaves rings that double back, and no telling shells from holes. Each ring turns inside to outside. */
static void add_pieces(const Shape *shape, OGRGeometryH multipolygon) {
    g_autoptr(Arena) arena = arena_open();
    OGRGeometryH inside = NULL;
    for (size_t i = 0; i < shape->ring_ends.count; i++) {
        OGRGeometryH valid = own_geometry(arena, OGR_G_MakeValid(own_geometry(arena, polygon_of(shape, i, i + 1))));
        OGRGeometryH areas = own_geometry(arena, OGR_G_CreateGeometry(wkbMultiPolygon));
        if (valid) multipolygon_add(areas, valid);
        OGRGeometryH joined = inside ? own_geometry(arena, OGR_G_SymDifference(inside, areas)) : areas;
        if (joined) inside = joined;
    }
    if (inside && !OGR_G_IsEmpty(inside)) multipolygon_add(multipolygon, inside);
}

void outline_add(Arena *arena, Placer *placer, const Shape *shape, Shape *scratch, OGRGeometryH multipolygon) {
    uint32_t first = 0;
    EACH (end, shape->polygon_ends) {
        shape_copy_rings(arena, shape, first, *end, scratch);
        first = *end;
        Placement placement = scratch->points.count ? placer_move(placer, scratch) : NOT_PLACED;
        if (placement == PLACED_WHOLE)
            OGR_G_AddGeometryDirectly(multipolygon, polygon_of(scratch, 0, scratch->ring_ends.count));
        if (placement == PLACED_IN_PIECES) add_pieces(scratch, multipolygon);
    }
}
