#include "survey/raster/large_blocks.h"

#include "base/parallel.h"
#include "base/spool.h"
#include "geo/files/checked_raster.h"
#include "io/gdal_use.h"
#include "survey/raster/block_cache.h"

#include <string.h>

/* The survey's tiles grow to fit blocks of up to this size. */
enum { MOST_PLAIN_BLOCK_CELLS = 2048 * 2048 };

typedef struct DecodedBlock {
    const LayerFile *file;
    int column, row;
    uint8_t *cells; /* NULL if it is in the spool */
    Spool *spool;
    Extent extent;
} DecodedBlock;

typedef struct {
    Job *job;
    VECTOR(DecodedBlock *) blocks;
    size_t at_once; /* as many as the memory holds */
} Decoder;

static size_t row_bytes(const LayerFile *file) {
    return (size_t)file->block_width * (size_t)GDALGetDataTypeSizeBytes(file->type);
}

static bool decode(Job *job, DecodedBlock *block) {
    g_autoptr(Arena) arena = arena_open();
    const LayerFile *file = block->file;
    uint8_t *cells = block->cells ? block->cells : NEW(arena, uint8_t, layer_file_block_bytes(file));
    GDALDatasetH dataset =
        own_dataset(arena, GDALOpenEx(file->gdal_path, GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL));
    Window corner = {block->column * file->block_width, block->row * file->block_height, 0, 0};
    if (!dataset ||
        !checked_raster_read_block(checked_raster_open(arena, dataset), file->band, block->column, block->row, cells))
        return refuse_damaged_raster(job, file, corner);
    return block->cells || spool_append(block->spool, cells, layer_file_block_bytes(file), &block->extent);
}

static bool decode_some(void *state, int worker, size_t first) {
    (void)worker;
    const Decoder *decoder = state;
    for (size_t i = first; i < decoder->blocks.count; i += decoder->at_once)
        TRY(decode(decoder->job, decoder->blocks.items[i]));
    return true;
}

static void list_blocks(Decoder *decoder, LayerFile *file) {
    Job *job = decoder->job;
    int across = blocks_in(file->width, file->block_width);
    int count = across * blocks_in(file->height, file->block_height);
    file->decoded = NEW(job->arena, DecodedBlock, count);
    for (int i = 0; i < count; i++) {
        file->decoded[i] = (DecodedBlock){.file = file, .column = i % across, .row = i / across};
        PUSH(job->arena, decoder->blocks, &file->decoded[i]);
    }
    if (layer_file_block_bytes(file) > job_memory_share(job, 1))
        job_warn(job, NO_STAKE, "block_exceeds_memory",
                 "%s is saved in blocks of %zu MB, and one must be held whole, which is more than the memory budget. "
                 "gdal_translate -co TILED=YES -co COMPRESS=DEFLATE makes a copy that needs none of that",
                 file->path, layer_file_block_bytes(file) >> 20);
}

/* In memory if all fit in half the budget. Otherwise that half holds those that are being decoded. */
static bool find_room(Decoder *decoder) {
    Job *job = decoder->job;
    size_t room = job_memory_share(job, 2);
    size_t total = 0;
    size_t largest = 1;
    EACH (block, decoder->blocks) {
        total += layer_file_block_bytes((*block)->file);
        largest = MAX(largest, layer_file_block_bytes((*block)->file));
    }
    decoder->at_once = CLAMP(room / largest, 1, decoder->blocks.count);
    Spool *spool = total > room ? spool_open(job, job->arena, 0) : NULL;
    TRY(spool || total <= room);
    EACH (block, decoder->blocks) {
        (*block)->spool = spool;
        if (!spool) (*block)->cells = NEW(job->arena, uint8_t, layer_file_block_bytes((*block)->file));
    }
    return true;
}

static bool decode_large_blocks(Job *job, const Stack *stack) {
    Decoder decoder = {.job = job};
    EACH (layer, stack->layers)
        EACH (file, layer->files) {
            bool is_large = (size_t)file->block_width * (size_t)file->block_height > MOST_PLAIN_BLOCK_CELLS;
            if (!layer->polygons && is_large && !file->decoded) list_blocks(&decoder, file);
        }
    if (!decoder.blocks.count) return true;
    TRY(find_room(&decoder));
    return parallel_for(job, N_("large blocks"), decoder.at_once, decode_some, &decoder);
}

bool stack_prepare_blocks(Job *job, Arena *arena, const Stack *stack) {
    TRY(decode_large_blocks(job, stack));
    stack_open_block_caches(job, arena, stack);
    return true;
}

bool large_block_read(const LayerFile *file, Window part, Arena *arena, Bytes *spare, uint8_t *cells,
                      size_t stride_bytes) {
    size_t cell_bytes = (size_t)GDALGetDataTypeSizeBytes(file->type);
    size_t size = (size_t)part.width * cell_bytes;
    int across = blocks_in(file->width, file->block_width);
    const DecodedBlock *block = &file->decoded[part.y / file->block_height * across + part.x / file->block_width];
    size_t offset =
        (size_t)(part.y % file->block_height) * row_bytes(file) + (size_t)(part.x % file->block_width) * cell_bytes;
    for (int y = 0; y < part.height; y++, offset += row_bytes(file), cells += stride_bytes) {
        spare->count = 0;
        if (!block->cells) TRY(spool_read(block->spool, (Extent){block->extent.offset + offset, size}, arena, spare));
        memcpy(cells, block->cells ? block->cells + offset : spare->items, size);
    }
    return true;
}
