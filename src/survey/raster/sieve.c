#include "survey/raster/sieve.h"

#include "base/parallel.h"
#include "io/gdal_use.h"
#include "survey/raster/raster_reader.h"
#include "survey/tally/scan.h"

#include <errno.h>
#include <gdal_alg.h>
#include <unistd.h>

typedef struct {
    Job *job;
    Stack *stack;
    size_t first_copy;
    int least_cells;
} Sieve;

static void remove_file(void *path) {
    unlink(path);
}

static bool write_classes(const Sieve *sieve, Arena *arena, const Layer *source, GDALRasterBandH band) {
    const Grid *grid = &sieve->stack->grid;
    Tiling tiling = tiling_choose(sieve->job, sieve->stack);
    OpenRasters *rasters = open_rasters_open(sieve->job, arena);
    RasterReader *reader = raster_reader_open(arena, rasters, grid, source);
    uint8_t *classes = NEW(arena, uint8_t, (size_t)tiling.width * (size_t)tiling.height);
    TRY(reader);
    for (int top = 0; top < grid->rows; top += tiling.height)
        for (int left = 0; left < grid->columns; left += tiling.width) {
            Window tile = window_meet(grid_window(grid), (Window){left, top, tiling.width, tiling.height});
            Plane plane;
            TRY(raster_reader_read(reader, tile, &plane));
            open_rasters_forget_blocks(rasters);
            for (size_t i = 0; i < window_cells(tile); i++)
                classes[i] = (uint8_t)source->codebook->slots[plane_slot(&plane, plane_cell(&plane, plane.cells, i))]
                                 .class_index;
            if (GDALRasterIO(band, GF_Write, tile.x, tile.y, tile.width, tile.height, classes, tile.width, tile.height,
                             GDT_Byte, 0, 0) != CE_None)
                return job_write_failed(sieve->job, sieve->job->scratch_folder);
        }
    return true;
}

static bool write_copy(const Sieve *sieve, const Layer *copy) {
    static const char *const OPTIONS[] = {"TILED=YES", "BLOCKXSIZE=512", "BLOCKYSIZE=64", "BIGTIFF=IF_SAFER", NULL};
    const Grid *grid = &sieve->stack->grid;
    g_autoptr(Arena) arena = arena_open();
    GDALDatasetH dataset = own_dataset(arena, GDALCreate(GDALGetDriverByName("GTiff"), copy->files.items[0].path,
                                                         grid->columns, grid->rows, 1, GDT_Byte, (char **)OPTIONS));
    if (!dataset) return job_write_failed(sieve->job, sieve->job->scratch_folder);
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    GDALSetGeoTransform(dataset, copy->files.items[0].geotransform);
    GDALSetRasterNoDataValue(band, CLASS_NODATA);
    TRY(write_classes(sieve, arena, &sieve->stack->layers.items[copy->sieved_from], band));
    CPLErrorReset();
    GDALSieveFilter(band, GDALGetMaskBand(band), band, sieve->least_cells, 4, NULL, NULL, NULL);
    GDALFlushCache(dataset);
    if (!gdal_failed()) return true;
    return FAIL(sieve->job, "sieve_failed", "%s: cannot sieve %s (%s). Free some disk space or memory",
                sieve->job->scratch_folder, copy->spec->title, gdal_reason(arena));
}

static bool sieve_layer(void *state, int worker, size_t index) {
    (void)worker;
    const Sieve *sieve = state;
    Layer *copy = &sieve->stack->layers.items[sieve->first_copy + index];
    TRY(write_copy(sieve, copy));
    return layer_file_describe(sieve->job, copy->spec, copy->files.items);
}

static bool add_copy(Job *job, Stack *stack, int source) {
    LayerSpec *spec = NEW(job->arena, LayerSpec, 1);
    const LayerSpec *original = stack->layers.items[source].spec;
    *spec =
        (LayerSpec){.place = original->place, .title = original->title, .role = ROLE_EPOCH, .epoch = original->epoch};
    Layer copy = {.spec = spec, .codebook = codebook_open(job, spec, &stack->project->classes), .sieved_from = source};
    for (size_t i = CLASS_UNCLASSIFIED; i < stack->project->classes.count; i++) {
        uint16_t slot = NO_SLOT;
        TRY(codebook_slot(copy.codebook, spec->title, arena_format(job->arena, "%zu", i), &slot));
        copy.codebook->slots[slot].class_index = (int)i;
    }
    char *path = arena_format(job->arena, "%s/toji-scratch-%s.tif", job->scratch_folder,
                              (char *)arena_take(job->arena, g_uuid_string_random()));
    PUSH(job->arena, copy.files,
         (LayerFile){.path = arena_adopt(job->arena, path, remove_file), .gdal_path = path, .block_width = BLOCK_SIDE});
    grid_geotransform(&stack->grid, copy.files.items[0].geotransform);
    PUSH(job->arena, stack->layers, copy);
    return true;
}

/* GDAL would keep the copies in memory, up to a twentieth of the machine's. Its limit is the whole process's, so
 * the last of the calls that overlap puts it back. */
static struct {
    GMutex lock;
    int users;
    GIntBig original_bytes;
} cache;

static void limit_cache(GIntBig bytes) {
    g_mutex_lock(&cache.lock);
    if (!cache.users++) cache.original_bytes = GDALGetCacheMax64();
    GDALSetCacheMax64(MIN(GDALGetCacheMax64(), bytes));
    g_mutex_unlock(&cache.lock);
}

static void restore_cache(void) {
    g_mutex_lock(&cache.lock);
    if (!--cache.users) GDALSetCacheMax64(cache.original_bytes);
    g_mutex_unlock(&cache.lock);
}

bool stack_add_sieved_layers(Job *job, Stack *stack) {
    const Grid *grid = &stack->grid;
    double min_area_m2 = stack->project->cleaning.min_area_m2;
    if (min_area_m2 <= 0) return true;
    g_autoptr(Arena) arena = arena_open();
    /* By the cells' nominal size, so that 62,500 m2 is 625 cells of 10 m wherever they lie; unless that is far out. */
    double cell_m2 = grid_plane_cell_m2(grid);
    double middle_m2 =
        area_gauge_cell_m2(area_gauge_open(arena, &stack->area), (grid->columns - 1) / 2.0, (grid->rows - 1) / 2.0);
    if (crs_turn(grid->crs) > 0 || fabs(cell_m2 / middle_m2 - 1) > NOTABLE_DISTORTION) cell_m2 = middle_m2;
    Sieve sieve = {job, stack, stack->layers.count, (int)fmin(ceil(min_area_m2 / cell_m2 - 1e-9), 1e9)};
    for (int i = 0; i < (int)sieve.first_copy; i++) {
        if (!stack->layers.items[i].polygons && stack->layers.items[i].spec->role == ROLE_EPOCH)
            TRY(add_copy(job, stack, i));
    }
    if (stack->layers.count == sieve.first_copy)
        job_warn(job, NO_STAKE, "min_area_unused", "min_area_m2 cleans raster epochs only, and this project has none");
    limit_cache((GIntBig)job_memory_share(job, 8) + (32 << 20));
    bool ok = parallel_for(job, N_("sieve"), stack->layers.count - sieve.first_copy, sieve_layer, &sieve);
    restore_cache();
    return ok;
}
