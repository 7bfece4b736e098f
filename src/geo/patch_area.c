#include "geo/patch_area.h"

#include "geo/shape.h"

/* Across this, cell areas change evenly enough for the one at the centroid to be their mean. */
static const double EVEN_SIDE_M = 5000;

/* Of one ring, in cells. The sign is that of its direction, which cutting keeps. */
static double signed_area_m2(const AreaGauge *gauge, const Shape *ring, double even_side_cells) {
    if (!ring->points.count) return 0;
    Box box = shape_box(ring);
    if (box_longer_side(box) > even_side_cells) {
        g_autoptr(Arena) arena = arena_open();
        bool vertical = box.max_x - box.min_x > box.max_y - box.min_y;
        double at = floor(vertical ? box_middle_x(box) : (box.min_y + box.max_y) / 2);
        double area_m2 = 0;
        Shape half = {0};
        for (int side = 0; side < 2; side++) {
            shape_cut(arena, ring, vertical, at, side, &half);
            area_m2 += signed_area_m2(gauge, &half, even_side_cells);
        }
        return area_m2;
    }
    double cells = 0;
    double moment_x = 0;
    double moment_y = 0;
    Point last = ring->points.items[ring->points.count - 1];
    EACH (point, ring->points) {
        Point a = {last.x - box.min_x, last.y - box.min_y};
        Point b = {point->x - box.min_x, point->y - box.min_y};
        double triangle = (a.x * b.y - b.x * a.y) / 2;
        cells += triangle;
        moment_x += triangle * (a.x + b.x) / 3;
        moment_y += triangle * (a.y + b.y) / 3;
        last = *point;
    }
    return cells == 0 ? 0
                      : cells * area_gauge_cell_m2(gauge, box.min_x + moment_x / cells - 0.5,
                                                   box.min_y + moment_y / cells - 0.5);
}

double patch_area_m2(const Grid *grid, const AreaGauge *gauge, OGRGeometryH polygon) {
    g_autoptr(Arena) arena = arena_open();
    double even_side_cells = fmax(EVEN_SIDE_M / crs_unit_m(grid->crs) / fmax(grid->cell_width, grid->cell_height), 1);
    double area_m2 = 0;
    Shape ring = {0};
    for (int i = 0; i < OGR_G_GetGeometryCount(polygon); i++) {
        OGRGeometryH points = OGR_G_GetGeometryRef(polygon, i);
        shape_clear(&ring);
        for (int point = 1; point < OGR_G_GetPointCount(points); point++)
            PUSH(arena, ring.points, (Point){OGR_G_GetX(points, point), OGR_G_GetY(points, point)});
        shape_end_ring(arena, &ring);
        shape_to_cells(&ring, grid);
        EACH (point, ring.points) *point = (Point){round(point->x), round(point->y)};
        area_m2 += (i ? -1 : 1) * fabs(signed_area_m2(gauge, &ring, even_side_cells));
    }
    return area_m2;
}
