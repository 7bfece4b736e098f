#include "geo/operation.h"

#include "base/text.h"

#include <proj.h>

struct Projector {
    PJ *transformation;
};

static void close_context(void *context) {
    proj_context_destroy(context);
}

static void close_object(void *object) {
    proj_destroy(object);
}

static PJ_CONTEXT *open_context(Arena *arena) {
    PJ_CONTEXT *context = arena_adopt(arena, proj_context_create(), close_context);
    proj_log_level(context, PJ_LOG_NONE);
    proj_context_set_enable_network(context, false);
    return context;
}

static PJ *own_object(Arena *arena, PJ *object) {
    return arena_adopt(arena, object, close_object);
}

static PJ *best_operation(Arena *arena, PJ_CONTEXT *context, const PJ *from, const PJ *to, Box degrees) {
    PJ_OPERATION_FACTORY_CONTEXT *factory = proj_create_operation_factory_context(context, NULL);
    if (!factory) return NULL;
    proj_operation_factory_context_set_spatial_criterion(context, factory, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
    proj_operation_factory_context_set_grid_availability_use(context, factory,
                                                             PROJ_GRID_AVAILABILITY_DISCARD_OPERATION_IF_MISSING_GRID);
    bool all_round = degrees.max_x - degrees.min_x > 359;
    if (!box_is_empty(degrees))
        proj_operation_factory_context_set_area_of_interest(
            context, factory, all_round ? -180 : longitude_near(degrees.min_x, 0, 360), fmax(degrees.min_y, -90),
            all_round ? 180 : longitude_near(degrees.max_x, 0, 360), fmin(degrees.max_y, 90));
    PJ_OBJ_LIST *candidates = proj_create_operations(context, from, to, factory);
    PJ *best = NULL;
    for (int i = 0; candidates && !best && i < proj_list_get_count(candidates); i++) {
        PJ *candidate = own_object(arena, proj_list_get(context, candidates, i));
        if (proj_coordoperation_is_instantiable(context, candidate)) best = candidate;
    }
    proj_list_destroy(candidates);
    proj_operation_factory_context_destroy(factory);
    return best;
}

static const char *east_first_pipeline(Arena *arena, PJ_CONTEXT *context, const PJ *operation) {
    PJ *east_first = operation ? own_object(arena, proj_normalize_for_visualization(context, operation)) : NULL;
    return east_first ? proj_as_proj_string(context, east_first, PJ_PROJ_5, NULL) : NULL;
}

Box box_in_degrees(Job *job, const Crs *crs, Box box) {
    g_autoptr(Arena) arena = arena_open();
    Job *aside = job_aside(job, arena);
    const Crs *geographic = crs ? crs_geographic(aside, crs) : NULL;
    Operation inverse;
    if (!geographic || !operation_choose_at(aside, crs->name, crs, geographic, EMPTY_BOX, &inverse)) return EMPTY_BOX;
    box = projector_move_box_on_globe(projector_open(arena, &inverse), box, crs_turn(geographic));
    double scale = 360 / crs_turn(geographic);
    return box_shift((Box){box.min_x * scale, box.min_y * scale, box.max_x * scale, box.max_y * scale},
                     crs->prime_meridian_degrees, 0);
}

/* Datums on WGS 84 or GRS 80 agree to a metre or so, and maps on a sphere use their latitudes as they are. */
static bool is_earth_centred(const Crs *crs) {
    return crs->semi_major_m == crs->semi_minor_m ||
           (fabs(crs->semi_major_m - 6378137) < 0.5 && fabs(crs->semi_minor_m - 6356752.3) < 0.5);
}

bool operation_choose(Job *job, const char *source, const Crs *from, const Crs *to, Box box, Operation *operation) {
    return operation_choose_at(job, source, from, to,
                               crs_same(from, to) || box_is_empty(box) ? EMPTY_BOX : box_in_degrees(job, from, box),
                               operation);
}

bool operation_choose_at(Job *job, const char *source, const Crs *from, const Crs *to, Box degrees,
                         Operation *operation) {
    *operation = (Operation){.description = _("none needed")};
    if (crs_same(from, to)) return true;
    g_autoptr(Arena) arena = arena_open();
    PJ_CONTEXT *context = open_context(arena);
    PJ *from_object = own_object(arena, proj_create(context, from->wkt));
    PJ *to_object = own_object(arena, proj_create(context, to->wkt));
    PJ *best = from_object && to_object ? best_operation(arena, context, from_object, to_object, degrees) : NULL;
    const char *pipeline = east_first_pipeline(arena, context, best);
    if (!pipeline)
        return REFUSE(job, "no_transformation", "%s: PROJ knows no way from %s to %s. Set `crs:` to the right system",
                      source, from->name, to->name);
    *operation =
        (Operation){text_equal(pipeline, "+proj=noop") ? NULL : arena_text(job->arena, pipeline),
                    arena_text(job->arena, proj_get_name(best)), proj_coordoperation_get_accuracy(context, best)};
    if (proj_coordoperation_has_ballpark_transformation(context, best) &&
        !(is_earth_centred(from) && is_earth_centred(to)))
        job_warn(job, ALL_THE_CHANGE, "no_datum_shift",
                 "%s: no datum shift is known from %s to %s, so it may lie hundreds of metres off. Set `crs:` to its "
                 "EPSG code",
                 source, from->name, to->name);
    return true;
}

Projector *projector_open(Arena *arena, const Operation *operation) {
    if (!operation->pipeline) return NULL;
    Projector *projector = NEW(arena, Projector, 1);
    projector->transformation = own_object(arena, proj_create(open_context(arena), operation->pipeline));
    return projector;
}

void projector_move(Projector *projector, bool forward, double *x, double *y, size_t stride, size_t count) {
    if (!projector) return;
    for (size_t i = 0; i < count * stride; i += stride) {
        PJ_COORD point = proj_coord(x[i], y[i], 0, HUGE_VAL);
        if (projector->transformation) point = proj_trans(projector->transformation, forward ? PJ_FWD : PJ_INV, point);
        bool moved = projector->transformation && isfinite(point.xy.x) && isfinite(point.xy.y);
        x[i] = moved ? point.xy.x : HUGE_VAL;
        y[i] = moved ? point.xy.y : HUGE_VAL;
    }
}

static Box move_lattice(Projector *projector, bool forward, Box box, double near, double turn) {
    /* The border is followed closely, since it bulges between points. */
    enum { STEPS = 192, INNER_STRIDE = 8 };
    if (!projector || box_is_empty(box)) return box;
    Box moved = EMPTY_BOX;
    for (int row = 0; row <= STEPS; row++)
        for (int column = 0; column <= STEPS; column += row % STEPS == 0          ? 1
                                                        : row % INNER_STRIDE == 0 ? INNER_STRIDE
                                                                                  : STEPS) {
            double x = box.min_x + (box.max_x - box.min_x) * column / STEPS;
            double y = box.min_y + (box.max_y - box.min_y) * row / STEPS;
            projector_move(projector, forward, &x, &y, 1, 1);
            if (isfinite(x)) box_add(&moved, longitude_near(x, near, turn), y);
        }
    return moved;
}

Box projector_move_box(Projector *projector, bool forward, Box box) {
    return move_lattice(projector, forward, box, 0, 0);
}

Box projector_move_box_on_globe(Projector *projector, Box box, double turn) {
    if (!projector || turn <= 0) return projector_move_box(projector, true, box);
    double middle = box_middle_x(box);
    double latitude = (box.min_y + box.max_y) / 2;
    projector_move(projector, true, &middle, &latitude, 1, 1);
    if (!isfinite(middle)) middle = 0;
    Box moved = move_lattice(projector, true, box, middle, turn);
    for (int side = -1; side <= 1; side += 2) {
        double x = middle;
        double y = side * turn / 4;
        projector_move(projector, false, &x, &y, 1, 1);
        if (box_holds(box, (Box){x, y, x, y})) box_add(&moved, middle, side * turn / 4);
    }
    /* The lattice misses the last of what goes all the way round. */
    if (moved.max_x - moved.min_x > 0.9 * turn) {
        moved.min_x = -turn / 2;
        moved.max_x = turn / 2;
    }
    return moved;
}
