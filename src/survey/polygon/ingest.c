#include "survey/polygon/ingest.h"

#include "base/parallel.h"
#include "base/text.h"
#include "geo/field.h"
#include "geo/placer.h"
#include "io/gdal_use.h"
#include "survey/polygon/polygon_store.h"

typedef struct {
    size_t read, repaired, without_area, off_grid, off_maps, below_a_cell, classified, leaping;
} PolygonCounts;

/* Threads share a large file in stretches of this many features. */
enum { STRETCH_FEATURES = 25000 };

typedef struct {
    Layer *layer;
    size_t file_index;
    int64_t first_id, end_id; /* 0 for no bound */
    PolygonCounts counts;
    bool failed;
} FileTask;

typedef struct {
    Job *job;
    const Stack *stack;
    VECTOR(FileTask) tasks;
    PolygonFiler **filers; /* by worker */
} Ingest;

typedef struct {
    Job *job;
    const Stack *stack;
    FileTask *task;
    const LayerFile *file;
    Field field;
    Placer *placer;
    ShapeReader *shapes;
    PolygonFiler *filer;
    Shape shape;
    GString *scratch;
} FileReader;

/* The grid was made to cover the extent that each epoch's file states, which an editor may have left out of date. */
static bool passes_stated_extent(const FileReader *reader) {
    double rounding = 0.001 / crs_unit_m(reader->file->crs);
    Box stated = box_shift(reader->file->box, -reader->file->shift_x, -reader->file->shift_y);
    return reader->task->layer->spec->role == ROLE_EPOCH &&
           !box_holds(box_grow(stated, rounding, rounding), shape_box(&reader->shape));
}

static bool take_feature(FileReader *reader, OGRFeatureH feature) {
    const Grid *grid = &reader->stack->grid;
    PolygonCounts *counts = &reader->task->counts;
    Codebook *codebook = reader->task->layer->codebook;
    ShapeQuality quality = shape_read(reader->shapes, OGR_F_GetGeometryRef(feature), &reader->shape);
    if (quality == SHAPE_BROKEN)
        return REFUSE(reader->job, "polygon_beyond_repair",
                      "%s, feature %lld: its outline is beyond repair. Redraw or remove it", reader->file->path,
                      OGR_F_GetFID(feature));
    counts->read++;
    counts->repaired += quality == SHAPE_REPAIRED;
    counts->without_area += quality == SHAPE_NO_AREA;
    if (quality == SHAPE_NO_AREA) return true;

    const Crs *crs = reader->file->crs;
    counts->leaping += crs && crs->geographic && shape_leaps_antimeridian(&reader->shape, crs_turn(crs));
    bool unforeseen = passes_stated_extent(reader);
    if (placer_move(reader->placer, &reader->shape) == NOT_PLACED)
        TRY(placer_refuse(reader->placer, reader->job, feature));
    Box box = shape_to_cells(&reader->shape, grid);
    Box cells = window_box(grid_window(grid));
    if (unforeseen && (box_is_empty(box) || !box_holds(cells, box)))
        return REFUSE(reader->job, "polygon_beyond_extent",
                      "%s, feature %lld: it lies beyond the extent that the file states, and would be cut off. Use a "
                      "copy made with ogr2ogr, which states it afresh",
                      reader->file->path, OGR_F_GetFID(feature));
    if (!boxes_meet(box, cells)) {
        counts->off_grid++;
        return true;
    }
    counts->off_maps += !boxes_meet(box, reader->stack->mapped);
    counts->below_a_cell += shape_ring_area(&reader->shape) < 1 - 1e-9;

    const char *text = field_text(reader->job, &reader->field, feature);
    uint16_t slot = NO_SLOT;
    TRY(text);
    TRY(codebook_slot(codebook, reader->file->path,
                      codebook_code_of(codebook, text, reader->field.lot_numbers, reader->scratch), &slot));
    counts->classified += codebook->slots[slot].class_index != CLASS_UNCLASSIFIED;
    return polygon_filer_add(reader->filer, &reader->shape, box, slot);
}

static bool refuse_damaged(const FileReader *reader, Arena *arena) {
    return REFUSE(reader->job, "polygons_damaged", "%s is damaged or cut short after feature %zu (%s). Copy it again",
                  reader->file->path, (size_t)reader->task->first_id + reader->task->counts.read, gdal_reason(arena));
}

static bool read_file(Job *job, const Stack *stack, FileTask *task, PolygonFiler *filer) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) scratch = g_string_new("");
    const LayerFile *file = &task->layer->files.items[task->file_index];
    FileReader reader = {.job = job,
                         .stack = stack,
                         .task = task,
                         .file = file,
                         .scratch = scratch,
                         .placer = placer_open(arena, file, &stack->grid),
                         .shapes = shape_reader_open(arena),
                         .filer = filer};
    OGRLayerH layer = layer_file_open_polygons(job, arena, file);
    TRY(layer);
    TRY(field_open(job, arena, task->layer->spec, file, layer, task->layer->spec->field, &reader.field));
    if (task->first_id && !layer_seek_feature(layer, task->first_id)) return refuse_damaged(&reader, arena);
    for (;;) {
        CPLErrorReset();
        OGRFeatureH feature = OGR_L_GetNextFeature(layer);
        if (feature && task->end_id && OGR_F_GetFID(feature) >= task->end_id) g_clear_pointer(&feature, OGR_F_Destroy);
        bool ok = gdal_failed() ? refuse_damaged(&reader, arena) : !feature || take_feature(&reader, feature);
        if (!feature) {
            TRY(ok);
            return polygon_filer_flush(reader.filer);
        }
        OGR_F_Destroy(feature);
        TRY(ok);
        TRY(task->counts.read % 65536 || job_progress(job, "polygons", 0));
    }
}

static bool read_task(void *state, int worker, size_t index) {
    Ingest *ingest = state;
    FileTask *task = &ingest->tasks.items[index];
    polygon_filer_start(ingest->filers[worker], task->layer->store, index);
    task->failed = !read_file(ingest->job, ingest->stack, task, ingest->filers[worker]);
    return !task->failed || ingest->job->status == TOJI_BAD_INPUT;
}

static bool report(Job *job, const Ingest *ingest, Layer *layer) {
    PolygonCounts sum = {0};
    EACH (task, ingest->tasks) {
        if (task->layer != layer) continue;
        TRY(!task->failed);
        const PolygonCounts *add = &task->counts;
        sum = (PolygonCounts){sum.read + add->read,
                              sum.repaired + add->repaired,
                              sum.without_area + add->without_area,
                              sum.off_grid + add->off_grid,
                              sum.off_maps + add->off_maps,
                              sum.below_a_cell + add->below_a_cell,
                              sum.classified + add->classified,
                              sum.leaping + add->leaping};
    }
    layer->polygon_count = sum.read;
    const char *path = layer_path(job->arena, layer);
    const Crs *crs = layer->files.items[0].crs;
    if (sum.read == sum.without_area)
        return REFUSE(job, "no_polygons", "%s holds no polygons. Give a polygon layer for %s", path,
                      layer->spec->title);
    if (sum.leaping)
        job_warn(job, "edges_long_way",
                 "%s: %zu of %zu polygons have an edge from the far east to the far west, which was taken the long way "
                 "round the earth. If they cross the antimeridian, split them there with ogr2ogr -wrapdateline",
                 path, sum.leaping, sum.read);
    if (sum.read == sum.without_area + sum.off_grid)
        return REFUSE(job, "polygons_apart",
                      "%s (%s) does not meet the maps. If its coordinate system is mislabelled, set `crs:`", path,
                      crs ? crs->name : "no CRS");
    if (!sum.classified)
        return REFUSE(job, "no_jimok", "%s: no parcel of %s has a 지목. Check `field:` and `encoding:`",
                      layer->spec->place, path);
    if (sum.repaired)
        job_warn(job, "polygons_repaired", "%s: %zu invalid polygon%s repaired", path, sum.repaired,
                 sum.repaired == 1 ? " was" : "s were");
    if (sum.without_area)
        job_warn(job, "features_without_area", "%s: %zu of %zu features have no area and were left out", path,
                 sum.without_area, sum.read);
    if (layer->spec->role == ROLE_ALIGNMENT) return true; /* none of its area is counted */
    if (sum.off_grid)
        job_warn(job, "polygons_left_out", "%s: %zu of %zu polygons lie outside the maps and were left out", path,
                 sum.off_grid, sum.read);
    if (sum.off_maps)
        job_warn(job, "polygons_outside_rasters", "%s: %zu of %zu polygons lie outside the raster maps", path,
                 sum.off_maps, sum.read);
    if (sum.below_a_cell && !ingest->stack->project->exact_overlay)
        job_warn(job, "polygons_below_cell",
                 "%s: %zu of %zu polygons are smaller than a cell, so each is missed or counted as a whole cell. "
                 "`overlay: exact` gives their true areas",
                 path, sum.below_a_cell, sum.read);
    return true;
}

static void add_tasks(Ingest *ingest, Layer *layer, size_t file_index) {
    int64_t stretches = MAX(layer->files.items[file_index].seekable_features / STRETCH_FEATURES, 1);
    for (int64_t i = 0; i < stretches; i++)
        PUSH(ingest->job->arena, ingest->tasks,
             (FileTask){.layer = layer,
                        .file_index = file_index,
                        .first_id = i * STRETCH_FEATURES,
                        .end_id = i + 1 < stretches ? (i + 1) * STRETCH_FEATURES : 0});
}

bool stack_ingest_polygons(Job *job, Stack *stack) {
    g_autoptr(Arena) arena = arena_open();
    Ingest ingest = {.job = job, .stack = stack, .filers = NEW(arena, PolygonFiler *, job->thread_count)};
    for (int worker = 0; worker < job->thread_count; worker++) ingest.filers[worker] = polygon_filer_open(arena);
    size_t polygon_layers = 0;
    EACH (layer, stack->layers) polygon_layers += layer->polygons;
    EACH (layer, stack->layers) {
        if (!layer->polygons) continue;
        layer->store = polygon_store_open(job, &stack->grid, job_memory_share(job, 5 * MAX(polygon_layers, 1)));
        TRY(layer->store);
        for (size_t i = 0; i < layer->files.count; i++) add_tasks(&ingest, layer, i);
    }
    TRY(parallel_for(job, "polygons", ingest.tasks.count, read_task, &ingest));
    size_t kept = 0;
    size_t before = stack->layers.count;
    EACH (layer, stack->layers)
        if (!layer->polygons || report(job, &ingest, layer)) stack->layers.items[kept++] = *layer;
    stack->layers.count = kept;
    return kept == before;
}
