#include "survey/raster/open_rasters.h"

#include "base/text.h"
#include "geo/files/checked_raster.h"
#include "io/gdal_use.h"
#include "survey/raster/block_cache.h"
#include "survey/raster/large_blocks.h"

#include <string.h>
#include <sys/resource.h>

enum { MOST_OPEN_FILES = 400, HANDLES_PER_FILE = 3 };

typedef struct {
    const char *path;
    Arena *arena; /* owns the rest */
    GDALDatasetH dataset;
    CheckedRaster *checked;
    bool has_blocks;
} OpenRaster;

struct OpenRasters {
    Job *job;
    Arena *arena;
    VECTOR(OpenRaster) files; /* oldest first */
    size_t most_files;
    Bytes block, spare_cells;
    VECTOR(uint16_t) spare_slots;
    Sampler *sampler;
};

static void close_all(void *state) {
    OpenRasters *rasters = state;
    EACH (file, rasters->files) arena_close(file->arena);
}

OpenRasters *open_rasters_open(Job *job, Arena *arena) {
    OpenRasters *rasters = NEW(arena, OpenRasters, 1);
    /* The threads share most of what the process may open. */
    struct rlimit limit;
    size_t share = MOST_OPEN_FILES;
    if (!getrlimit(RLIMIT_NOFILE, &limit))
        share = limit.rlim_cur / 4 * 3 / HANDLES_PER_FILE / (size_t)job->thread_count;
    *rasters = (OpenRasters){.job = job,
                             .arena = arena,
                             .most_files = CLAMP(share, 1, MOST_OPEN_FILES),
                             .sampler = sampler_open(job, arena)};
    return arena_adopt(arena, rasters, close_all);
}

/* glibc would hand a tile's freed blocks back to the system, and the next tile would fault them in again. It keeps
 * twice as much as the largest block that it has freed: see M_MMAP_THRESHOLD in mallopt(3). */
static void *keep_freed_blocks(void *unused) {
    g_free(g_malloc(8 << 20));
    return unused;
}

void open_rasters_forget_blocks(OpenRasters *rasters) {
    static GOnce kept = G_ONCE_INIT;
    EACH (file, rasters->files) {
        if (!file->has_blocks) continue;
        g_once(&kept, keep_freed_blocks, NULL);
        GDALFlushCache(file->dataset);
        file->has_blocks = false;
    }
}

uint16_t *open_rasters_spare_slots(OpenRasters *rasters, size_t count) {
    RESERVE(rasters->arena, rasters->spare_slots, count);
    return rasters->spare_slots.items;
}

uint8_t *open_rasters_spare_cells(OpenRasters *rasters, size_t size_bytes) {
    RESERVE(rasters->arena, rasters->spare_cells, size_bytes);
    return rasters->spare_cells.items;
}

Sampler *open_rasters_sampler(const OpenRasters *rasters) {
    return rasters->sampler;
}

static OpenRaster *open_raster(OpenRasters *rasters, const LayerFile *file) {
    EACH (open, rasters->files)
        if (text_equal(open->path, file->gdal_path)) return open;
    if (rasters->files.count == rasters->most_files) {
        arena_close(rasters->files.items[0].arena);
        memmove(rasters->files.items, rasters->files.items + 1, --rasters->files.count * sizeof(OpenRaster));
    }
    GDALDatasetH dataset = GDALOpenEx(file->gdal_path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL);
    TRY(dataset || FAIL(rasters->job, "raster_gone",
                        "%s can no longer be opened (%s). If too many files are open, use fewer threads", file->path,
                        gdal_reason(rasters->arena)));
    OpenRaster open = {.path = file->gdal_path, .arena = arena_open()};
    open.dataset = own_dataset(open.arena, dataset);
    open.checked = checked_raster_open(open.arena, dataset);
    PUSH(rasters->arena, rasters->files, open);
    return &rasters->files.items[rasters->files.count - 1];
}

/* What is wanted of one block, and where it goes. */
typedef struct {
    const LayerFile *file;
    int column, row;
    Window part;
    uint8_t *target;
    size_t stride_bytes;
} BlockPart;

static Window block_window(const LayerFile *file, int column, int row) {
    return (Window){column * file->block_width, row * file->block_height, file->block_width, file->block_height};
}

static size_t cell_bytes(const LayerFile *file) {
    return (size_t)GDALGetDataTypeSizeBytes(file->type);
}

static void copy_part(const BlockPart *wanted, const uint8_t *cells) {
    Window block = block_window(wanted->file, wanted->column, wanted->row);
    Window part = wanted->part;
    size_t size = cell_bytes(wanted->file);
    cells += ((size_t)(part.y - block.y) * (size_t)block.width + (size_t)(part.x - block.x)) * size;
    for (size_t y = 0; y < (size_t)part.height; y++)
        memcpy(wanted->target + y * wanted->stride_bytes, cells + y * (size_t)block.width * size,
               (size_t)part.width * size);
}

static bool decode(OpenRasters *rasters, const BlockPart *wanted, uint8_t *cells) {
    OpenRaster *open = open_raster(rasters, wanted->file);
    TRY(open);
    return checked_raster_read_block(open->checked, wanted->file->band, wanted->column, wanted->row, cells) ||
           refuse_damaged_raster(rasters->job, wanted->file, wanted->part);
}

static bool read_shared_block(OpenRasters *rasters, const BlockPart *wanted) {
    CachedBlock *block = block_cache_take(wanted->file, wanted->column, wanted->row);
    if (!block->is_decoded) block->is_decoded = decode(rasters, wanted, block->cells.items);
    bool is_read = block->is_decoded;
    if (is_read) copy_part(wanted, block->cells.items);
    block_cache_give_back(block);
    return is_read;
}

static bool read_block(OpenRasters *rasters, const BlockPart *wanted) {
    const LayerFile *file = wanted->file;
    if (file->decoded)
        return large_block_read(file, wanted->part, rasters->arena, &rasters->block, wanted->target,
                                wanted->stride_bytes);
    Window block = block_window(file, wanted->column, wanted->row);
    Window in_file = window_meet(block, (Window){0, 0, file->width, file->height});
    if (file->cache && window_cells(wanted->part) < window_cells(in_file)) return read_shared_block(rasters, wanted);
    bool has_same_rows = wanted->stride_bytes == (size_t)block.width * cell_bytes(file) || block.height == 1;
    if (has_same_rows && window_cells(wanted->part) == window_cells(block))
        return decode(rasters, wanted, wanted->target);
    RESERVE(rasters->arena, rasters->block, window_cells(block) * cell_bytes(file));
    TRY(decode(rasters, wanted, rasters->block.items));
    copy_part(wanted, rasters->block.items);
    return true;
}

static bool read_blocks(OpenRasters *rasters, const LayerFile *file, Window window, uint8_t *cells, size_t stride) {
    for (int row = window.y / file->block_height; row * file->block_height < window.y + window.height; row++)
        for (int column = window.x / file->block_width; column * file->block_width < window.x + window.width;
             column++) {
            Window part = window_meet(block_window(file, column, row), window);
            size_t first = (size_t)(part.y - window.y) * stride + (size_t)(part.x - window.x);
            BlockPart wanted = {file, column, row, part, cells + first * cell_bytes(file), stride * cell_bytes(file)};
            TRY(read_block(rasters, &wanted));
        }
    return true;
}

static bool read_through_gdal(OpenRasters *rasters, const LayerFile *file, bool mask, GDALDataType type, Window window,
                              void *cells, size_t stride) {
    OpenRaster *open = open_raster(rasters, file);
    TRY(open);
    GDALRasterBandH band = GDALGetRasterBand(open->dataset, file->band);
    open->has_blocks = true;
    CPLErrorReset();
    CPLErr result = GDALRasterIOEx(mask ? GDALGetMaskBand(band) : band, GF_Read, window.x, window.y, window.width,
                                   window.height, cells, window.width, window.height, type, 0,
                                   (GSpacing)stride * GDALGetDataTypeSizeBytes(type), NULL);
    /* A virtual mosaic reports a missing scene and carries on. */
    bool is_read = result == CE_None && !gdal_failed();
    int stored_band = mask && file->has_alpha ? file->band_count : file->band;
    if (is_read && checked_raster_verify(open->checked, stored_band, window)) return true;
    return refuse_damaged_raster(rasters->job, file, window);
}

bool open_rasters_read(OpenRasters *rasters, const LayerFile *file, GDALDataType type, Window window, void *cells,
                       size_t stride) {
    /* Whole blocks bypass GDAL's cache, and the lock that all threads share with it. */
    bool is_by_blocks = type == file->type && (file->decoded || file->plain_blocks);
    if (is_by_blocks) return read_blocks(rasters, file, window, cells, stride);
    return read_through_gdal(rasters, file, false, type, window, cells, stride);
}

bool open_rasters_read_mask(OpenRasters *rasters, const LayerFile *file, Window window, uint8_t *mask) {
    return read_through_gdal(rasters, file, true, GDT_Byte, window, mask, (size_t)window.width);
}
