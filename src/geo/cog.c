#include "geo/cog.h"

#include "base/parallel.h"

#include <libdeflate.h>
#include <string.h>

typedef double BandSums[COG_MOST_BANDS];

typedef struct {
    uint8_t *cells, *finer;
    struct libdeflate_compressor *compressor;
    struct libdeflate_decompressor *decompressor;
    Bytes packed;
} Worker;

typedef struct {
    Job *job;
    Arena *arena;
    const Cog *cog;
    size_t cell_size, tile_size;
    Worker *workers;
    Spool *spool;
    Extent empty;
    CogLevels levels;
    BandSums *block_sums;
} Writer;

static void close_worker(void *state) {
    libdeflate_free_compressor(((Worker *)state)->compressor);
    libdeflate_free_decompressor(((Worker *)state)->decompressor);
}

static Worker *worker_of(Writer *writer, int index) {
    Worker *worker = &writer->workers[index];
    if (worker->cells) return worker;
    *worker = (Worker){NEW(writer->arena, uint8_t, writer->tile_size),
                       NEW(writer->arena, uint8_t, writer->tile_size),
                       libdeflate_alloc_compressor(1),
                       libdeflate_alloc_decompressor(),
                       {0}};
    return arena_adopt(writer->arena, worker, close_worker);
}

static void deflate_cells(const Writer *writer, const Worker *worker, Arena *arena, Bytes *packed) {
    size_t room = libdeflate_zlib_compress_bound(worker->compressor, writer->tile_size);
    RESERVE(arena, *packed, room);
    packed->count = libdeflate_zlib_compress(worker->compressor, worker->cells, writer->tile_size, packed->items, room);
}

static void fill_nodata(const Writer *writer, void *cells) {
    int size = GDALGetDataTypeSizeBytes(writer->cog->type);
    GDALCopyWords(&writer->cog->nodata, GDT_Float64, 0, cells, writer->cog->type, size, (int)writer->tile_size / size);
}

static bool produce_block(void *state, int index, size_t block, Arena *arena, Bytes *result) {
    Writer *writer = state;
    Worker *worker = worker_of(writer, index);
    BandSums sums = {0};
    bool empty = false;
    TRY(writer->cog->render(writer->cog->state, index, block, worker->cells, &empty, sums));
    if (!empty) deflate_cells(writer, worker, arena, result);
    bytes_append(arena, result, sums, sizeof sums);
    return true;
}

static bool consume_block(void *state, size_t block, const uint8_t *result, size_t size) {
    Writer *writer = state;
    size -= sizeof(BandSums);
    memcpy(writer->block_sums[block], result + size, sizeof(BandSums));
    writer->levels.items[0].tiles[block] = writer->empty;
    if (!size) return true;
    return spool_append(writer->spool, result, size, &writer->levels.items[0].tiles[block]);
}

/* Averages each four cells, band by band, without those that have no data. */
static void halve_by_mean(const float *restrict finer, size_t bands, float *restrict cells) {
    float sums[BLOCK_SIDE * COG_MOST_BANDS] = {0};
    float counts[BLOCK_SIDE * COG_MOST_BANDS] = {0};
    size_t row_length = BLOCK_SIDE * bands;
    for (size_t y = 0; y < BLOCK_SIDE / 2; y++, finer += 2 * row_length, cells += row_length) {
        for (size_t i = 0; i < row_length; i++) {
            float upper = finer[i];
            float lower = finer[i + row_length];
            sums[i] = (isnan(upper) ? 0 : upper) + (isnan(lower) ? 0 : lower);
            counts[i] = (isnan(upper) ? 0.F : 1.F) + (isnan(lower) ? 0.F : 1.F);
        }
        for (size_t i = 0; i + bands < row_length; i++) {
            float count = counts[i] + counts[i + bands];
            sums[i] = count > 0 ? (sums[i] + sums[i + bands]) / count : NAN;
        }
        for (size_t x = 0; x < BLOCK_SIDE / 2; x++)
            for (size_t band = 0; band < bands; band++) cells[x * bands + band] = sums[2 * x * bands + band];
    }
}

static void halve(const Writer *writer, const uint8_t *finer, uint8_t *cells) {
    size_t size = writer->cell_size;
    if (writer->cog->overviews == OVERVIEWS_MEAN)
        halve_by_mean((const float *)finer, (size_t)writer->cog->band_count, (float *)cells);
    for (size_t y = 0; writer->cog->overviews == OVERVIEWS_NEAREST && y < BLOCK_SIDE / 2; y++)
        GDALCopyWords(finer + 2 * y * BLOCK_SIDE * size, writer->cog->type, 2 * (int)size,
                      cells + y * BLOCK_SIDE * size, writer->cog->type, (int)size, BLOCK_SIDE / 2);
}

static bool make_overview_tile(void *state, int index, size_t tile) {
    Writer *writer = state;
    Worker *worker = worker_of(writer, index);
    const CogLevel *level = &writer->levels.items[writer->levels.count - 1];
    const CogLevel *finer = level - 1;
    bool empty = true;
    for (size_t quarter = 0; quarter < 4; quarter++) {
        size_t column = tile % (size_t)level->across * 2 + quarter % 2;
        size_t row = tile / (size_t)level->across * 2 + quarter / 2;
        Extent extent = column < (size_t)finer->across && row < (size_t)finer->down
                            ? finer->tiles[row * (size_t)finer->across + column]
                            : writer->empty;
        if (extent.offset == writer->empty.offset) continue;
        if (empty) fill_nodata(writer, worker->cells);
        empty = false;
        worker->packed.count = 0;
        TRY(spool_read(writer->spool, extent, writer->arena, &worker->packed));
        if (libdeflate_zlib_decompress(worker->decompressor, worker->packed.items, extent.size, worker->finer,
                                       writer->tile_size, NULL) != LIBDEFLATE_SUCCESS)
            return FAIL(writer->job, "scratch_damaged", "%s: a scratch file was damaged. Check the disk",
                        writer->job->scratch_folder);
        halve(writer, worker->finer,
              worker->cells + (quarter / 2 * BLOCK_SIDE + quarter % 2) * (BLOCK_SIDE / 2) * writer->cell_size);
    }
    level->tiles[tile] = writer->empty;
    if (empty) return true;
    deflate_cells(writer, worker, writer->arena, &worker->packed);
    return spool_append(writer->spool, worker->packed.items, worker->packed.count, &level->tiles[tile]);
}

static size_t add_level(Writer *writer, int width, int height) {
    CogLevel level = {width, height, blocks_in(width, BLOCK_SIDE), blocks_in(height, BLOCK_SIDE), NULL};
    size_t count = (size_t)level.across * (size_t)level.down;
    level.tiles = NEW(writer->arena, Extent, count);
    PUSH(writer->arena, writer->levels, level);
    return count;
}

static Work block_work(Job *job, Arena *arena, const Cog *cog, Writer *writer) {
    size_t cell_size = (size_t)cog->band_count * (size_t)GDALGetDataTypeSizeBytes(cog->type);
    *writer = (Writer){.job = job,
                       .arena = arena,
                       .cog = cog,
                       .cell_size = cell_size,
                       .tile_size = cell_size * BLOCK_CELLS,
                       .workers = NEW(arena, Worker, job->thread_count)};
    return (Work){.stage = cog->stage,
                  .order = cog->order,
                  .count = grid_block_count(cog->grid),
                  .state = writer,
                  .produce = produce_block,
                  .consume = consume_block};
}

void cog_serve(Job *job, const Cog *cog) {
    g_autoptr(Arena) arena = arena_open();
    Writer writer;
    Work work = block_work(job, arena, cog, &writer);
    work_serve(job, &work);
}

bool cog_write(Job *job, const char *path, const Cog *cog, double *band_sums) {
    g_autoptr(Arena) arena = arena_open();
    Writer writer;
    Work work = block_work(job, arena, cog, &writer);
    Worker *worker = worker_of(&writer, 0);
    writer.spool = spool_open(job, arena, job_memory_share(job, 16));
    TRY(writer.spool);
    fill_nodata(&writer, worker->cells);
    deflate_cells(&writer, worker, arena, &worker->packed);
    TRY(spool_append(writer.spool, worker->packed.items, worker->packed.count, &writer.empty));
    int width = cog->grid->columns;
    int height = cog->grid->rows;
    writer.block_sums = NEW(arena, BandSums, add_level(&writer, width, height));
    TRY(work_run(job, &work));
    for (size_t block = 0; band_sums && block < work.count; block++)
        for (int band = 0; band < cog->band_count; band++) band_sums[band] += writer.block_sums[block][band];
    while (cog->overviews != OVERVIEWS_NONE && MAX(width, height) > BLOCK_SIDE) {
        width = blocks_in(width, 2);
        height = blocks_in(height, 2);
        TRY(parallel_for(job, "overviews", add_level(&writer, width, height), make_overview_tile, &writer));
    }
    return cog_lay_out(job, path, cog, &writer.levels, writer.spool);
}
