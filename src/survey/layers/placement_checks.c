#include "survey/layers/placement_checks.h"

#include "base/text.h"
#include "survey/raster/sampler.h"

/* A system is often used a zone beyond its own. */
static const double SPARE_LONGITUDE_DEGREES = 6, SPARE_LATITUDE_DEGREES = 3;

/* `box` is around the files that share the system of `file`. */
static bool check_label(Job *job, const LayerFile *file, Box box) {
    const Crs *crs = file->crs;
    if (!crs || crs->geographic || box_is_empty(box)) return true;
    if (box_holds((Box){-360, -90, 360, 90}, box)) {
        if (!file->polygons && layer_file_cell(file) < 0.1)
            return REFUSE(job, "coordinates_are_degrees",
                          "%s is labelled %s, but its coordinates (%.9g, %.9g) look like degrees. Give its real system "
                          "with `crs:`",
                          file->path, crs->name, box.min_x, box.max_y);
        job_warn(job, ALL_THE_LAND, "coordinates_may_be_degrees",
                 "%s is labelled %s, but its coordinates (%.9g, %.9g) may be degrees. If so, give its real system with "
                 "`crs:`",
                 file->path, crs->name, box.min_x, box.max_y);
        return true;
    }
    Box degrees = box_in_degrees(job, crs, box);
    Box usual = box_grow(crs->used_in_degrees, SPARE_LONGITUDE_DEGREES, SPARE_LATITUDE_DEGREES);
    if (box_is_empty(degrees))
        return REFUSE(job, "coordinates_nowhere",
                      "%s is labelled %s, in which (%.9g, %.9g) is nowhere on earth. Give its real system with `crs:`",
                      file->path, crs->name, box.min_x, box.max_y);
    if (!box_is_empty(usual) && !boxes_meet(box_near(degrees, usual, 360), usual))
        job_warn(job, ALL_THE_LAND, "coordinates_far",
                 "%s lies at longitude %.1f, latitude %.1f, far from where %s is used. If it is mislabelled, its areas "
                 "are wrong: give its real system with `crs:`",
                 file->path, longitude_near(box_middle_x(degrees), 0, 360), (degrees.min_y + degrees.max_y) / 2,
                 crs->name);
    return true;
}

static bool same_system(const LayerFile *a, const LayerFile *b) {
    return a->crs && b->crs && text_equal(a->crs->wkt, b->crs->wkt);
}

static bool check_labels(Job *job, const Stack *stack) {
    const LayerFile *checked = NULL;
    Box checked_box = EMPTY_BOX;
    EACH (layer, stack->layers)
        for (size_t first = 0, end = 0; first < layer->files.count; first = end) {
            const LayerFile *files = layer->files.items;
            Box box = files[first].box;
            for (end = first + 1; end < layer->files.count && same_system(&files[end], &files[first]); end++)
                box = box_union(box, files[end].box);
            /* Asking PROJ again for each map of a series would take longer than reading it. */
            if (checked && same_system(checked, &files[first]) && boxes_meet(box, checked_box)) continue;
            checked = &files[first];
            checked_box = box;
            TRY(check_label(job, checked, box));
        }
    return true;
}

static void warn_of_plane(Job *job, const Stack *stack) {
    g_autoptr(Arena) arena = arena_open();
    const Grid *grid = &stack->grid;
    AreaModel ellipsoid;
    if (!stack->project->plane_area || !grid->crs || !area_model_init(job_aside(job, arena), grid, false, &ellipsoid))
        return;
    const AreaGauge *gauge = area_gauge_open(arena, &ellipsoid);
    double plane_m2 = grid_plane_cell_m2(grid);
    double worst = 0;
    for (int down = 0; down <= 2; down++)
        for (int across = 0; across <= 2; across++) {
            double excess = plane_m2 / area_gauge_cell_m2(gauge, (grid->columns - 1) * across / 2.0,
                                                          (grid->rows - 1) * down / 2.0) -
                            1;
            if (fabs(excess) > fabs(worst)) worst = excess;
        }
    if (fabs(worst) > NOTABLE_DISTORTION)
        job_warn(job, UNKNOWN_STAKE, "plane_distorts",
                 "%s: areas on the plane of %s are up to %.1f %% %s. `area: ellipsoid` gives true ones",
                 stack->layers.items[0].files.items[0].path, grid->crs->name, 100 * fabs(worst),
                 worst > 0 ? _("too large") : _("too small"));
}

static void warn_of_majority(Job *job, const Stack *stack) {
    const Grid *grid = &stack->grid;
    Texts paths = {0};
    double finest = 1;
    EACH (layer, stack->layers) {
        if (layer->polygons || layer->spec->role != ROLE_EPOCH) continue;
        const LayerFile *file = layer->files.items;
        EACH (other, layer->files)
            if (layer_file_cell(other) * crs_unit_m(other->crs) < layer_file_cell(file) * crs_unit_m(file->crs))
                file = other;
        double fineness = sampler_fineness(grid, file);
        if (fineness == 1) continue;
        if (!texts_have(&paths, file->path)) PUSH(job->arena, paths, file->path);
        finest = fmax(finest, fineness);
    }
    if (paths.count)
        job_warn(job, UNKNOWN_STAKE, "majority_resampling",
                 "%s: finer than the grid, so each cell takes its majority class and scattered classes shrink. To keep "
                 "them, set `cell: %.6g` under `grid:` (--cell for toji matrix)",
                 text_some(job->arena, &paths, 3), sqrt(grid->cell_width * grid->cell_height) / finest);
}

bool stack_check_placement(Job *job, const Stack *stack) {
    TRY(check_labels(job, stack));
    warn_of_plane(job, stack);
    warn_of_majority(job, stack);
    return true;
}
