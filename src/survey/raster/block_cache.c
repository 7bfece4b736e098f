#include "survey/raster/block_cache.h"

/* A file's part in its layer's cache. */
typedef struct BlockCache {
    Arena *arena;
    CachedBlock *places;
    size_t place_count, first_number;
} BlockCache;

static size_t block_count(const LayerFile *file) {
    return (size_t)blocks_in(file->width, file->block_width) * (size_t)blocks_in(file->height, file->block_height);
}

/* As many blocks of this file's as lie under two rows of tiles. */
static double blocks_in_use(const Grid *grid, const LayerFile *file) {
    double fineness = grid->cell_width * crs_unit_m(grid->crs) / (layer_file_cell(file) * crs_unit_m(file->crs));
    double across = ceil(grid->columns * fineness / MIN(file->block_width, file->width)) + 1;
    return 2 * across * ceil(BLOCK_SIDE * fineness / file->block_height);
}

static void open_cache(Arena *arena, const Grid *grid, const Layer *layer, size_t room_bytes) {
    size_t largest_bytes = 1;
    size_t blocks = 0;
    EACH (file, layer->files) {
        if (!file->decoded) largest_bytes = MAX(largest_bytes, layer_file_block_bytes(file));
        blocks += block_count(file);
    }
    size_t most = MAX(MIN(room_bytes / MAX(largest_bytes, sizeof(CachedBlock)), blocks), 1);
    BlockCache cache = {.arena = arena};
    cache.place_count = (size_t)fmax(fmin(blocks_in_use(grid, layer->files.items), (double)most), 1);
    cache.places = NEW(arena, CachedBlock, cache.place_count);
    EACH (file, layer->files) {
        file->cache = NEW(arena, BlockCache, 1);
        *file->cache = cache;
        cache.first_number += block_count(file);
    }
}

void stack_open_block_caches(const Job *job, Arena *arena, const Stack *stack) {
    size_t raster_count = 0;
    EACH (layer, stack->layers) raster_count += !layer->polygons;
    size_t room_bytes = job_memory_share(job, 12) / MAX(raster_count, 1);
    EACH (layer, stack->layers)
        if (!layer->polygons) open_cache(arena, &stack->grid, layer, room_bytes);
}

CachedBlock *block_cache_take(const LayerFile *file, int column, int row) {
    const BlockCache *cache = file->cache;
    size_t number =
        cache->first_number + (size_t)row * (size_t)blocks_in(file->width, file->block_width) + (size_t)column;
    CachedBlock *block = &cache->places[number % cache->place_count];
    g_mutex_lock(&block->lock);
    if (block->number != number) block->is_decoded = false;
    block->number = number;
    RESERVE(cache->arena, block->cells, layer_file_block_bytes(file));
    return block;
}

void block_cache_give_back(CachedBlock *block) {
    g_mutex_unlock(&block->lock);
}
