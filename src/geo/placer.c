#include "geo/placer.h"

/* A short edge bends by less than a millimetre. A long one may wind, and still have its middle on the chord. */
static const double SHORT_EDGE_M = 100, LONG_EDGE_M = 1e4, TOLERANCE_M = 0.01;
/* A smaller shape that comes near the grid is near it all over. */
static const double LARGE_SHAPE_M = 1e6;

struct Placer {
    Arena *arena;
    const LayerFile *file;
    const Grid *grid;
    Projector *projector;
    double file_unit_m, grid_unit_m, file_turn, grid_turn;
    Box surroundings; /* of the grid, in the file's coordinates; empty if no box can be trusted */
    Shape next, halves[2];
};

static bool closer_than(Point a, Point b, double unit_m, double distance_m) {
    return ((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)) * unit_m * unit_m < distance_m * distance_m;
}

static Point halfway(Point a, Point b) {
    return (Point){(a.x + b.x) / 2, (a.y + b.y) / 2};
}

static Point moved(const Placer *placer, bool forward, Point point) {
    projector_move(placer->projector, forward, &point.x, &point.y, 1, 1);
    return point;
}

static Point beside(Point point, Point near, double turn) {
    return (Point){longitude_near(point.x, near.x, turn), point.y};
}

static void add_a_step_beyond(Box *box, Point a, Point b) {
    box_add(box, 2 * a.x - b.x, 2 * a.y - b.y);
    box_add(box, 2 * b.x - a.x, 2 * b.y - a.y);
}

/* Moves a lattice over the grid back, and adds a step all round. That also takes in a pole or seam within it. */
static Box find_surroundings(const Placer *placer) {
    enum { STEPS = 24 };
    Box box = grid_box(placer->grid);
    Box found = EMPTY_BOX;
    double least_side = fmax(box_longer_side(box) / 20, LONG_EDGE_M / placer->grid_unit_m);
    box = box_grow(box, fmax(least_side - (box.max_x - box.min_x), 0) / 2,
                   fmax(least_side - (box.max_y - box.min_y), 0) / 2);
    Point middle = moved(placer, false, (Point){box_middle_x(box), (box.min_y + box.max_y) / 2});
    Point back[STEPS + 1];
    for (int row = 0; row <= STEPS; row++)
        for (int column = 0; column <= STEPS; column++) {
            Point point = {box.min_x + (box.max_x - box.min_x) * column / STEPS,
                           box.min_y + (box.max_y - box.min_y) * row / STEPS};
            Point own = moved(placer, false, point);
            Point again = beside(moved(placer, true, own), point, placer->grid_turn);
            if (!isfinite(middle.x) || !closer_than(point, again, placer->grid_unit_m, SHORT_EDGE_M)) return EMPTY_BOX;
            own = beside(own, middle, placer->file_turn);
            if (row) add_a_step_beyond(&found, own, back[column]);
            if (column) add_a_step_beyond(&found, own, back[column - 1]);
            back[column] = own;
        }
    if (placer->file_turn > 0 && found.max_x - found.min_x > placer->file_turn) {
        found.min_x = -INFINITY;
        found.max_x = INFINITY;
    }
    return found;
}

Placer *placer_open(Arena *arena, const LayerFile *file, const Grid *grid) {
    Placer *placer = NEW(arena, Placer, 1);
    *placer = (Placer){.arena = arena,
                       .file = file,
                       .grid = grid,
                       .projector = projector_open(arena, &file->to_grid),
                       .file_unit_m = crs_unit_m(file->crs),
                       .grid_unit_m = crs_unit_m(grid->crs),
                       .file_turn = crs_turn(file->crs),
                       .grid_turn = crs_turn(grid->crs)};
    placer->surroundings = placer->projector ? find_surroundings(placer) : EMPTY_BOX;
    return placer;
}

static void take_next(Placer *placer, Shape *shape) {
    Shape old = *shape;
    *shape = placer->next;
    placer->next = old;
}

/* Keeps what is in the window, or a whole number of turns from it; that is moved into it. */
static void keep_within(Placer *placer, Shape *shape, Box window, double turn) {
    Box box = shape_box(shape);
    Shape *halves = placer->halves;
    bool repeats = turn > 0 && isfinite(window.min_x) && !box_is_empty(box);
    int first = repeats ? (int)ceil((box.min_x - window.max_x) / turn) : 0;
    int last = repeats ? (int)floor((box.max_x - window.min_x) / turn) : 0;
    shape_clear(&placer->next);
    for (int turns = first; turns <= last; turns++) {
        shape_cut(placer->arena, shape, false, window.min_y, false, &halves[0]);
        shape_cut(placer->arena, &halves[0], false, window.max_y, true, &halves[1]);
        shape_cut(placer->arena, &halves[1], true, window.min_x + turns * turn, false, &halves[0]);
        shape_cut(placer->arena, &halves[0], true, window.max_x + turns * turn, true, &halves[1]);
        EACH (end, halves[1].ring_ends)
            PUSH(placer->arena, placer->next.ring_ends, (uint32_t)placer->next.points.count + *end);
        EACH (point, halves[1].points)
            PUSH(placer->arena, placer->next.points, (Point){point->x - turns * turn, point->y});
    }
    take_next(placer, shape);
}

/* Adds the points after `from`, which was the last added, up to `to`. Halving gives the same points whichever way an
 * edge runs, so neighbours still fit. False where the projection fails or tears. */
static bool add_edge(Placer *placer, Point from, Point to, Point moved_to) {
    Point start = placer->next.points.items[placer->next.points.count - 1];
    Point end = beside(moved_to, start, placer->grid_turn);
    TRY(isfinite(end.x));
    if (!closer_than(from, to, placer->file_unit_m, SHORT_EDGE_M) ||
        !closer_than(start, end, placer->grid_unit_m, 2 * SHORT_EDGE_M)) {
        Point middle = halfway(from, to);
        Point moved_middle = moved(placer, true, middle);
        if (!closer_than(from, to, placer->file_unit_m, LONG_EDGE_M) ||
            !closer_than(beside(moved_middle, start, placer->grid_turn), halfway(start, end), placer->grid_unit_m,
                         TOLERANCE_M))
            return !closer_than(from, to, placer->file_unit_m, TOLERANCE_M) &&
                   add_edge(placer, from, middle, moved_middle) && add_edge(placer, middle, to, moved_to);
    }
    PUSH(placer->arena, placer->next.points, end);
    return true;
}

static bool add_ring(Placer *placer, const Point *ring, size_t count) {
    Shape *next = &placer->next;
    size_t start = next->points.count;
    Point first = moved(placer, true, ring[0]);
    TRY(isfinite(first.x));
    PUSH(placer->arena, next->points, first);
    for (size_t i = 1; i < count; i++) TRY(add_edge(placer, ring[i - 1], ring[i], moved(placer, true, ring[i])));
    TRY(add_edge(placer, ring[count - 1], ring[0], first));
    double last_x = next->points.items[next->points.count - 1].x;
    double latitudes = 0;
    if (last_x == first.x) {
        next->points.count--;
    } else { /* It has gone round a pole. */
        for (size_t i = start; i < next->points.count; i++) latitudes += next->points.items[i].y;
        PUSH(placer->arena, next->points, (Point){last_x, copysign(placer->grid_turn / 4, latitudes)});
        PUSH(placer->arena, next->points, (Point){first.x, copysign(placer->grid_turn / 4, latitudes)});
    }
    shape_end_ring(placer->arena, next);
    return true;
}

static bool project_rings(Placer *placer, Shape *shape) {
    shape_clear(&placer->next);
    uint32_t start = 0;
    EACH (end, shape->ring_ends) {
        TRY(add_ring(placer, shape->points.items + start, *end - start));
        start = *end;
    }
    take_next(placer, shape);
    return true;
}

static Placement project(Placer *placer, Shape *shape, Box box) {
    /* No system reaches so far, and halving such an edge would not end. */
    if (!(box_longer_side(box) * placer->file_unit_m < 1e9)) return NOT_PLACED;
    Box around = placer->surroundings;
    if (box_is_empty(around)) return project_rings(placer, shape) ? PLACED_WHOLE : NOT_PLACED;
    if (box_longer_side(box) * placer->file_unit_m > LARGE_SHAPE_M && !box_holds(around, box)) {
        keep_within(placer, shape, around, placer->file_turn);
        return project_rings(placer, shape) ? PLACED_IN_PIECES : NOT_PLACED;
    }
    if (boxes_meet(isfinite(around.min_x) ? box_near(box, around, placer->file_turn) : box, around))
        return project_rings(placer, shape) ? PLACED_WHOLE : NOT_PLACED;
    /* An export still shows a shape that is off the grid, if it can be trusted. */
    if (project_rings(placer, shape) && !boxes_meet(shape_box(shape), grid_box(placer->grid))) return PLACED_WHOLE;
    shape_clear(shape);
    return PLACED_IN_PIECES;
}

static Box one_turn_around(Box box, double turn) {
    return (Box){box_middle_x(box) - turn / 2, -INFINITY, box_middle_x(box) + turn / 2, INFINITY};
}

static void shift_shape(const LayerFile *file, Shape *shape) {
    if (file->shift_x == 0 && file->shift_y == 0) return;
    EACH (point, shape->points) *point = (Point){point->x + file->shift_x, point->y + file->shift_y};
}

Placement placer_move(Placer *placer, Shape *shape) {
    shift_shape(placer->file, shape);
    if (!placer->projector && placer->grid_turn <= 0) return PLACED_WHOLE;
    Box box = shape_box(shape);
    if (placer->file_turn > 0 && !box_holds(box_grow((Box){0}, 2 * placer->file_turn, placer->file_turn), box))
        return NOT_PLACED;
    /* What goes round more than once would cancel itself. */
    bool cut = placer->file_turn > 0 && box.max_x - box.min_x > placer->file_turn;
    if (cut) keep_within(placer, shape, one_turn_around(box, placer->file_turn), 0);
    Placement placement = placer->projector ? project(placer, shape, box) : PLACED_WHOLE;
    if (placement == NOT_PLACED) return placement;
    if (placer->grid_turn > 0) {
        Box window = one_turn_around(grid_box(placer->grid), placer->grid_turn);
        if (!box_holds(window, shape_box(shape))) {
            keep_within(placer, shape, window, placer->grid_turn);
            cut = true;
        }
    }
    return cut ? PLACED_IN_PIECES : placement;
}

bool placer_refuse(const Placer *placer, Job *job, OGRFeatureH feature) {
    return REFUSE(job, "polygon_torn",
                  "%s, feature %lld: it reaches where %s cannot be projected to %s in one piece. Check `crs:`, or "
                  "clip the layer to the maps first",
                  placer->file->path, OGR_F_GetFID(feature), placer->file->crs->name, placer->grid->crs->name);
}
