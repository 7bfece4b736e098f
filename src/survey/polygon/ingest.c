#include "survey/polygon/ingest.h"

#include "base/parallel.h"
#include "survey/layers/idle_keys.h"

/* Threads share a large file in stretches of this many features. */
enum { STRETCH_FEATURES = 25000 };

static void add_stretches(Ingest *ingest, Layer *layer, size_t file_index) {
    int64_t count = MAX(layer->files.items[file_index].seekable_features / STRETCH_FEATURES, 1);
    for (int64_t i = 0; i < count; i++)
        PUSH(ingest->arena, ingest->stretches,
             (Stretch){.layer = layer,
                       .file_index = file_index,
                       .first_id = i * STRETCH_FEATURES,
                       .end_id = i + 1 < count ? (i + 1) * STRETCH_FEATURES : 0});
}

bool ingest_open(Job *job, Arena *arena, Stack *stack, Spool *spool, Ingest *ingest) {
    *ingest =
        (Ingest){.job = job, .arena = arena, .stack = stack, .filers = NEW(arena, PolygonFiler *, job->thread_count)};
    for (int worker = 0; worker < job->thread_count; worker++) ingest->filers[worker] = polygon_filer_open(arena);
    EACH (layer, stack->layers) {
        if (!layer->polygons) continue;
        if (!spool) spool = spool_open(job, job->arena, job_memory_share(job, 5));
        TRY(spool);
        layer->store = polygon_store_open(job->arena, &stack->grid, spool);
        for (size_t i = 0; i < layer->files.count; i++) add_stretches(ingest, layer, i);
    }
    return true;
}

bool ingest_stretch(Ingest *ingest, int worker, size_t index) {
    Stretch *stretch = &ingest->stretches.items[index];
    polygon_filer_start(ingest->filers[worker], stretch->layer->store, index);
    stretch->failed = !stretch_read(ingest->job, ingest->stack, stretch, ingest->filers[worker]);
    return !stretch->failed;
}

static bool report(Job *job, const Ingest *ingest, Layer *layer) {
    PolygonCounts sum = {0};
    EACH (stretch, ingest->stretches) {
        if (stretch->layer != layer) continue;
        TRY(!stretch->failed);
        const PolygonCounts *add = &stretch->counts;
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
    /* A year with no losses is no fault; the survey warns of a layer that had no effect. */
    if (layer->spec->is_one_of_several && sum.read == sum.without_area + sum.off_grid) return true;
    if (sum.read == sum.without_area)
        return REFUSE(job, "no_polygons", "%s holds no polygons. Give a polygon layer for %s", path,
                      layer->spec->title);
    if (sum.leaping)
        job_warn(job, ALL_THE_LAND, "edges_long_way",
                 "%s: %zu of %zu polygons have an edge from the far east to the far west, which was taken the long way "
                 "round the earth. If they cross the antimeridian, split them there with ogr2ogr -wrapdateline",
                 path, sum.leaping, sum.read);
    if (sum.read == sum.without_area + sum.off_grid)
        return REFUSE(job, "polygons_apart",
                      "%s (%s) does not meet the maps. If its coordinate system is mislabelled, set `crs:`", path,
                      crs ? crs->name : _("no CRS"));
    if (!sum.classified)
        return REFUSE(job, "no_jimok", "%s: no parcel of %s has a 지목. Check `field:` and `encoding:`",
                      layer->spec->place, path);
    TRY(layer_check_nodata_met(job, layer, sum.off_grid > 0));
    if (sum.repaired)
        job_warn(job, NO_STAKE, "polygons_repaired", "%s: %zu invalid polygon%s repaired", path, sum.repaired,
                 sum.repaired == 1 ? _(" was") : _("s were"));
    if (sum.without_area)
        job_warn(job, NO_STAKE, "features_without_area", "%s: %zu of %zu features have no area and were left out", path,
                 sum.without_area, sum.read);
    if (layer->spec->role == ROLE_ALIGNMENT) return true; /* none of its area is counted */
    if (sum.off_grid)
        job_warn(job, NO_STAKE, "polygons_left_out", "%s: %zu of %zu polygons lie outside the maps and were left out",
                 path, sum.off_grid, sum.read);
    if (sum.off_maps)
        job_warn(job, NO_STAKE, "polygons_outside_rasters", "%s: %zu of %zu polygons lie outside the raster maps", path,
                 sum.off_maps, sum.read);
    if (sum.below_a_cell && !ingest->stack->project->exact_overlay)
        job_warn(job, UNKNOWN_STAKE, "polygons_below_cell",
                 "%s: %zu of %zu polygons are smaller than a cell, so each is missed or counted as a whole cell. "
                 "`overlay: exact` gives their true areas",
                 path, sum.below_a_cell, sum.read);
    return true;
}

bool ingest_finish(Ingest *ingest) {
    Stack *stack = ingest->stack;
    size_t kept = 0;
    size_t before = stack->layers.count;
    EACH (layer, stack->layers)
        if (!layer->polygons || report(ingest->job, ingest, layer)) stack->layers.items[kept++] = *layer;
    stack->layers.count = kept;
    return kept == before;
}

/* Goes on after bad input, so that the faults of all files are told at once. */
static bool read_or_go_on(void *state, int worker, size_t index) {
    Ingest *ingest = state;
    return ingest_stretch(ingest, worker, index) || ingest->job->status == TOJI_BAD_INPUT;
}

bool stack_ingest_polygons(Job *job, Stack *stack) {
    g_autoptr(Arena) arena = arena_open();
    Ingest ingest;
    TRY(ingest_open(job, arena, stack, NULL, &ingest));
    TRY(parallel_for(job, N_("polygons"), ingest.stretches.count, read_or_go_on, &ingest));
    return ingest_finish(&ingest);
}
