#include "survey/layers/stack_open.h"

#include "base/limits.h"
#include "base/text.h"
#include "geo/files/layer_files.h"
#include "survey/layers/idle_keys.h"
#include "survey/layers/loss_files.h"
#include "survey/layers/placement_checks.h"
#include "survey/layers/raster_codes.h"
#include "survey/layers/trait_layers.h"

/* For polygons alone; about Landsat's. */
static const double DEFAULT_CELL_M = 30;

/* For a layer that has its files. */
static bool add_layer(Job *job, Stack *stack, Layer layer) {
    const Project *project = stack->project;
    if (role_is_of_stands(layer.spec->role))
        stand_layer_prepare(job, project, &layer);
    else
        layer.codebook = codebook_open(job, layer.spec, &project->classes);
    const LayerSpec *spec = layer.spec;
    layer.polygons = layer.codebook->polygons = layer.files.items[0].polygons;
    if (role_is_of_losses(spec->role)) TRY(loss_layer_split_bands(job, &layer));
    EACH (file, layer.files) {
        if (file->polygons != layer.polygons)
            return REFUSE(job, "layer_mixed", "%s: %s mixes rasters and polygons (%s). List them as separate sources",
                          spec->place, spec->title, file->path);
        if (!file->polygons) TRY(layer_settle_raster(job, project, &layer, file));
    }
    layer_files_shift(spec, &layer.files);
    if (spec->role == ROLE_FACTOR) TRY(factor_layer_settle(job, &layer));
    if (role_is_of_losses(spec->role)) TRY(loss_layer_settle(job, stack_span(stack), &layer));
    TRY(layer_check_keys(job, &layer));
    PUSH(job->arena, stack->layers, layer);
    return true;
}

/* Losses add up, so their rasters and their polygons can be two layers. */
static bool open_layer(Job *job, Stack *stack, const LayerSpec *spec) {
    LayerFiles files;
    TRY(layer_files_open(job, spec, &files, NULL));
    LayerFiles rasters = {0};
    LayerFiles polygons = {0};
    EACH (file, files) {
        if (!role_is_of_losses(spec->role)) break;
        LayerFiles *of_its_kind = file->polygons ? &polygons : &rasters;
        PUSH(job->arena, *of_its_kind, *file);
    }
    if (!rasters.count || !polygons.count)
        return add_layer(job, stack, (Layer){.spec = spec, .files = files, .sieved_from = -1});
    LayerSpec *shared = arena_take(job->arena, g_memdup2(spec, sizeof *spec));
    shared->is_one_of_several = true;
    TRY(add_layer(job, stack, (Layer){.spec = shared, .files = rasters, .sieved_from = -1}));
    return add_layer(job, stack, (Layer){.spec = shared, .files = polygons, .sieved_from = -1});
}

static bool check_systems(Job *job, const Stack *stack) {
    const LayerFile *without = NULL;
    bool any = stack->grid.crs;
    EACH (layer, stack->layers)
        EACH (file, layer->files) {
            any |= file->crs != NULL;
            if (!file->crs && !without) without = file;
        }
    if (without && layer_file_looks_like_degrees(without))
        return REFUSE(job, "crs_missing_in_degrees",
                      "%s has no coordinate system, and seems to be in degrees. Give it one with `crs:`, as in crs: "
                      "\"EPSG:4326\"",
                      without->path);
    if (without && (any || !stack->project->plane_area))
        return REFUSE(job, "crs_missing",
                      "%s has no coordinate system. Give it one with `crs:`, as in crs: \"EPSG:5186\"%s", without->path,
                      any ? "" : _(", or measure in metres with `area: plane`"));
    if (without)
        job_warn(job, ALL_THE_LAND, "metres_assumed",
                 "%s has no coordinate system; its coordinates were taken as metres. If they are not, set `crs:`",
                 without->path);
    if (stack->project->plane_area && stack->grid.crs && stack->grid.crs->geographic)
        return REFUSE(job, "plane_in_degrees", "%s: a grid in degrees (%s) has no plane area. Use `area: ellipsoid`",
                      stack->layers.items[0].files.items[0].path, stack->grid.crs->name);
    return true;
}

/* `land` is the epochs' box in the grid's coordinates, once that is known. */
static bool place_files(Job *job, const Grid *grid, Box land, Layer *layer) {
    /* Files in one system share an operation, chosen for all of them together. */
    for (size_t first = 0, end = 0; first < layer->files.count; first = end) {
        LayerFile *files = layer->files.items;
        Box box = EMPTY_BOX;
        for (end = first; end < layer->files.count && crs_same(files[end].crs, files[first].crs); end++)
            box = box_union(box, files[end].box);
        Box degrees = crs_same(files[first].crs, grid->crs) ? EMPTY_BOX : box_in_degrees(job, files[first].crs, box);
        /* A map of the world needs the datum shift that suits the land. */
        if (!box_is_empty(degrees) && !box_is_empty(land)) {
            Box wanted = box_in_degrees(job, grid->crs, land);
            Box shared = box_meet(box_near(degrees, wanted, 360), wanted);
            if (!box_is_empty(shared)) degrees = shared;
        }
        Operation operation;
        TRY(operation_choose_at(job, files[first].path, files[first].crs, grid->crs, degrees, &operation));
        g_autoptr(Arena) arena = arena_open();
        Projector *projector = projector_open(arena, &operation);
        for (size_t i = first; i < end; i++) {
            files[i].to_grid = operation;
            files[i].grid_box = projector_move_box_on_globe(projector, files[i].box, crs_turn(grid->crs));
        }
    }
    return true;
}

/* Most maps of a series lie like the one before, and PROJ is slow to choose. A doubtful choice is made again, since it
 * warns of its file. */
static bool place_like(const Layer *before, const Layer *layer) {
    const LayerFile *placed = before->files.items;
    LayerFile *file = layer->files.items;
    TRY(before->spec->role == ROLE_EPOCH && before->files.count == 1 && layer->files.count == 1);
    TRY(placed->crs == file->crs && placed->to_grid.accuracy_m >= 0);
    TRY(box_holds(placed->box, file->box) && box_holds(file->box, placed->box));
    file->to_grid = placed->to_grid;
    file->grid_box = placed->grid_box;
    return true;
}

static Box layer_box(const Layer *layer) {
    Box box = EMPTY_BOX;
    EACH (file, layer->files) box = box_union(box, file->grid_box);
    return box;
}

/* Writes the epochs' longitudes near those of `first`, where the antimeridian would otherwise part or repeat them. */
static void join_across_antimeridian(Stack *stack, Box first) {
    double turn = crs_turn(stack->grid.crs);
    Box written = EMPTY_BOX;
    Box joined = EMPTY_BOX;
    EACH (layer, stack->layers)
        EACH (file, layer->files)
            if (layer->spec->role == ROLE_EPOCH) {
                written = box_union(written, file->grid_box);
                joined = box_union(joined, box_near(file->grid_box, first, turn));
            }
    if (joined.max_x - joined.min_x > written.max_x - written.min_x - turn / 8) return;
    EACH (layer, stack->layers)
        EACH (file, layer->files)
            if (layer->spec->role == ROLE_EPOCH) file->grid_box = box_near(file->grid_box, first, turn);
}

/* Land beyond one turn would be counted twice. The turn that is kept holds `first`. */
static void keep_one_turn(Job *job, const LayerFile *first, Grid *grid) {
    double turn_cells = crs_turn(grid->crs) / grid->cell_width;
    double columns = fmax(round(turn_cells), 1);
    if (turn_cells <= 0 || grid->columns < turn_cells + 1e-3) return;
    double spare = CLAMP(round(grid_to_cells(grid, first->grid_box).min_x), 0, grid->columns - columns);
    grid->west += spare * grid->cell_width;
    grid->columns = (int)columns;
    if (fabs(columns - turn_cells) > 0.01)
        job_warn(job, NO_STAKE, "grid_strip_lost",
                 "%s: cells of %.9g do not go evenly round the earth, so a strip of %.2g cells at longitude %.9g is "
                 "%s. Set a `cell:` that divides a full turn",
                 first->path, grid->cell_width, fabs(columns - turn_cells), grid->west,
                 columns < turn_cells ? _("left out") : _("counted twice"));
}

/* Sets the cell size and one corner of a cell: the first raster's, where that suits the grid's system. */
static void choose_cells(const Project *project, const LayerFile *raster, Grid *grid) {
    double default_cell = grid->crs && grid->crs->geographic ? 0.00025 : DEFAULT_CELL_M / crs_unit_m(grid->crs);
    bool native = raster && !raster->to_grid.pipeline && raster->geotransform[2] == 0 && raster->geotransform[4] == 0;
    if (native) {
        /* As the file gives it, so that a shift by part of a cell does not take the other maps off the grid. */
        grid->west = raster->box.min_x - raster->shift_x;
        grid->north = raster->box.max_y - raster->shift_y;
        grid->cell_width = fabs(raster->geotransform[1]);
        grid->cell_height = fabs(raster->geotransform[5]);
    } else {
        grid->cell_width = grid->cell_height =
            raster ? layer_file_cell(raster) * crs_unit_m(raster->crs) / crs_unit_m(grid->crs) : default_cell;
    }
    if (project->grid_cell > 0) grid->cell_width = grid->cell_height = project->grid_cell;
}

static double file_cell_m(const LayerFile *file) {
    return layer_file_cell(file) * crs_unit_m(file->crs);
}

/* Losses come in small patches, so the maps' cells are divided until the finest of those have their own. */
static void refine_for_losses(Job *job, const Stack *stack, Grid *grid) {
    const LayerFile *finest = NULL;
    EACH (layer, stack->layers)
        EACH (file, layer->files) {
            if (!role_is_of_losses(layer->spec->role) || layer->polygons) continue;
            if (!finest || file_cell_m(file) < file_cell_m(finest)) finest = file;
        }
    if (!finest || stack->project->grid_cell > 0) return;
    double cell_m = sqrt(grid->cell_width * grid->cell_height) * crs_unit_m(grid->crs);
    double parts = round(cell_m / file_cell_m(finest));
    if (parts < 2) return;
    grid->cell_width /= parts;
    grid->cell_height /= parts;
    job_tell(job, "grid_refined",
             "%s is finer than the maps, so each of their cells is cut %.0f by %.0f. `cell:` under `grid:` sets "
             "another size",
             finest->path, parts, parts);
}

static bool cover(Job *job, const char *source, Box box, double slack_cells, Grid *grid) {
    Box cells = grid_to_cells(grid, box);
    double left = floor(cells.min_x + slack_cells);
    double top = floor(cells.min_y + slack_cells);
    double columns = fmax(ceil(cells.max_x - slack_cells) - left, 1);
    double rows = fmax(ceil(cells.max_y - slack_cells) - top, 1);
    if (!(columns <= MAX_GRID_SIDE && rows <= MAX_GRID_SIDE && columns * rows <= MAX_GRID_CELLS))
        return REFUSE(job, "grid_too_large",
                      "%s: a grid of %.0f by %.0f cells passes the limit of %d a side or %.0e in all. Check each "
                      "`crs:`, or set a larger `cell:` under `grid:`",
                      source, columns, rows, MAX_GRID_SIDE, MAX_GRID_CELLS);
    grid->west += left * grid->cell_width;
    grid->north -= top * grid->cell_height;
    grid->columns = (int)columns;
    grid->rows = (int)rows;
    return true;
}

static bool refuse_apart(Job *job, const Layer *layer, const Layer *other) {
    const LayerFile *file = layer->files.items;
    if (box_is_empty(file->box)) return REFUSE(job, "layer_empty", "%s holds no polygons. Check the file", file->path);
    return REFUSE(job, "layers_apart",
                  "%s (%s, around %.9g, %.9g) does not meet %s. If its coordinate system is mislabelled, set `crs:`",
                  layer_path(job->arena, layer), file->crs ? file->crs->name : _("no CRS"),
                  (file->box.min_x + file->box.max_x) / 2, (file->box.min_y + file->box.max_y) / 2,
                  layer_path(job->arena, other));
}

static bool meets_another_epoch(const Stack *stack, const Layer *layer) {
    bool alone = true;
    EACH (other, stack->layers) {
        if (other->spec->role != ROLE_EPOCH || other->spec->epoch == layer->spec->epoch) continue;
        if (boxes_meet(box_near(layer_box(layer), layer_box(other), crs_turn(stack->grid.crs)), layer_box(other)))
            return true;
        alone = false;
    }
    return alone && !box_is_empty(layer_box(layer));
}

/* The earliest raster epoch's first file; with polygons alone, the first of all. */
static const LayerFile *leading_file(const Stack *stack) {
    EACH (layer, stack->layers)
        if (!layer->polygons && layer->spec->role == ROLE_EPOCH) return layer->files.items;
    return stack->layers.items[0].files.items;
}

static bool is_rotated(const LayerFile *file) {
    return !file->polygons && (file->geotransform[2] != 0 || file->geotransform[4] != 0);
}

/* Turning the land about its middle leaves its areas as they are on the plane, and on the ellipsoid while it is small.
 */
static bool can_turn_upright(const Stack *stack, const LayerFile *first) {
    const double widest_m = 200e3;
    const Project *project = stack->project;
    double width_m =
        fmax(first->box.max_x - first->box.min_x, first->box.max_y - first->box.min_y) * crs_unit_m(first->crs);
    if (!project->only_counts || project->grid_cell > 0 || crs_turn(first->crs) > 0 ||
        (!project->plane_area && width_m > widest_m))
        return false;
    EACH (layer, stack->layers)
        EACH (file, layer->files) {
            if (file->polygons || !crs_same(file->crs, first->crs)) return false;
            for (int i = 0; i < 6; i++)
                if (fabs(file->geotransform[i] - first->geotransform[i]) > 1e-9 * layer_file_cell(first)) return false;
        }
    return true;
}

static void settle_rotation(Job *job, const Stack *stack) {
    const LayerFile first = *leading_file(stack);
    bool turns = is_rotated(&first) && can_turn_upright(stack, &first);
    double cell = layer_file_cell(&first);
    double west = box_middle_x(first.box) - cell * first.width / 2;
    double north = box_middle_y(first.box) + cell * first.height / 2;
    EACH (layer, stack->layers)
        EACH (file, layer->files) {
            if (!turns && is_rotated(file) && layer->spec->role == ROLE_EPOCH)
                job_warn(job, UNKNOWN_STAKE, "grid_rotated",
                         "%s lies on a rotated grid and is resampled to one that is north up, so the areas of small "
                         "patches are "
                         "approximate. A `cell:` of a quarter of its own under `grid:` brings them closer",
                         layer_path(job->arena, layer));
            if (!turns) continue;
            grid_geotransform(&(Grid){.west = west, .north = north, .cell_width = cell, .cell_height = cell},
                              file->geotransform);
            file->box = (Box){west, north - cell * file->height, west + cell * file->width, north};
        }
}

static bool make_grid(Job *job, Stack *stack) {
    const Project *project = stack->project;
    const LayerFile *first = leading_file(stack);
    const LayerFile *raster = first->polygons ? NULL : first;
    Grid *grid = &stack->grid;
    grid->crs = project->grid_crs ? crs_parse(job, project->file.name, project->grid_crs) : first->crs;
    TRY(grid->crs || !project->grid_crs);
    TRY(check_systems(job, stack));
    settle_rotation(job, stack);
    EACH (layer, stack->layers) {
        if (layer->spec->role != ROLE_EPOCH || (layer > stack->layers.items && place_like(layer - 1, layer))) continue;
        TRY(place_files(job, grid, EMPTY_BOX, layer));
    }
    join_across_antimeridian(stack, first->grid_box);
    Box all = EMPTY_BOX;
    Box mapped = EMPTY_BOX;
    bool any_polygons = false;
    EACH (layer, stack->layers) {
        if (layer->spec->role != ROLE_EPOCH) continue;
        all = box_union(all, layer_box(layer));
        any_polygons |= layer->polygons;
        if (!layer->polygons) mapped = box_union(mapped, layer_box(layer));
    }
    for (size_t i = stack->layers.count; i-- > 0;) {
        const Layer *layer = &stack->layers.items[i];
        if (layer->spec->role == ROLE_EPOCH && !meets_another_epoch(stack, layer))
            return refuse_apart(job, layer, &stack->layers.items[!i && stack->layers.count > 1]);
    }
    EACH (layer, stack->layers) {
        if (layer->spec->role != ROLE_EPOCH) TRY(place_files(job, grid, all, layer));
    }
    choose_cells(project, raster, grid);
    refine_for_losses(job, stack, grid);
    /* Rasters that differ only by the rounding of their corners do not add a row. */
    TRY(cover(job, stack->layers.items[0].files.items[0].path, all, any_polygons ? 1e-9 : 1e-3, grid));
    keep_one_turn(job, first, grid);
    stack->mapped = grid_to_cells(grid, raster ? mapped : all);
    if (grid_meets_a_turn_away(grid, stack->mapped)) {
        stack->mapped.min_x = 0;
        stack->mapped.max_x = grid->columns;
    }
    TRY(stack_check_placement(job, stack));
    return area_model_init(job, grid, project->plane_area, &stack->area);
}

bool stack_open(Job *job, const Project *project, Stack *stack) {
    *stack = (Stack){.project = project};
    bool ok = true;
    EACH (spec, project->layers) ok &= open_layer(job, stack, spec);
    ok &= stack_compare_attributes(job, stack);
    ok &= stack_describe_traits(job, stack);
    if (stack->layers.count && stack->layers.items[0].spec->role == ROLE_EPOCH && make_grid(job, stack)) return ok;
    stack->layers.count = 0;
    return false;
}
