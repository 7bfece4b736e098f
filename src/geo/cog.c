#include "geo/cog.h"

#include "base/pack.h"
#include "base/parallel.h"
#include "base/vectors.h"

#include <string.h>

typedef double BandSums[COG_MOST_BANDS];

typedef struct {
    uint8_t *cells, *finer;
    Deflater *deflater;
    Bytes packed;
} Worker;

/* A task makes four blocks and, while they are at hand, the tile of the first overview that covers them. This ends its
 * result, after their bytes. */
enum { QUARTERS = 4 };
typedef struct {
    size_t sizes[QUARTERS + 1]; /* 0 for an empty one */
    BandSums sums[QUARTERS];
} Quartet;

typedef struct {
    Job *job;
    Arena *arena;
    const Cog *cog;
    size_t cell_size, tile_size;
    Worker *workers;
    Spool *spool;
    Extent empty;
    CogLevels levels;
    const CogLevel *level_in_hand;
    BandSums *block_sums;
} Writer;

static Worker *worker_of(Writer *writer, int index) {
    Worker *worker = &writer->workers[index];
    if (worker->cells) return worker;
    worker->cells = NEW(writer->arena, uint8_t, writer->tile_size);
    worker->finer = NEW(writer->arena, uint8_t, writer->tile_size);
    worker->deflater = deflater_open(writer->arena);
    return worker;
}

/* Appends, and returns the size. */
static size_t deflate_tile(const Writer *writer, const Worker *worker, const uint8_t *cells, Arena *arena,
                           Bytes *packed) {
    size_t before = packed->count;
    deflate_bytes(worker->deflater, cells, writer->tile_size, arena, packed);
    return packed->count - before;
}

/* Fills with no data those quarters of the worker's cells that have no bit in `filled`. */
static void clear_other_quarters(const Writer *writer, const Worker *worker, unsigned filled) {
    int size = GDALGetDataTypeSizeBytes(writer->cog->type);
    size_t half_row = BLOCK_SIDE / 2 * writer->cell_size;
    for (size_t half = 0; half < 2 * (size_t)BLOCK_SIDE; half++) {
        size_t quarter = half / BLOCK_SIDE * 2 + half % 2;
        if (filled >> quarter & 1) continue;
        GDALCopyWords(&writer->cog->nodata, GDT_Float64, 0, worker->cells + half * half_row, writer->cog->type, size,
                      (int)half_row / size);
    }
}

static inline float known_or_zero(float value) {
    return isnan(value) ? 0 : value;
}

/* Averages each four cells, band by band, without those that have no data. */
__attribute__((always_inline)) static inline void halve_bands(const float *restrict finer, size_t bands,
                                                              float *restrict cells) {
    size_t row_length = BLOCK_SIDE * bands;
    for (size_t y = 0; y < BLOCK_SIDE / 2; y++, finer += 2 * row_length, cells += row_length) {
        float means[BLOCK_SIDE * COG_MOST_BANDS];
        for (size_t i = 0; i + bands < row_length; i++) {
            float upper_left = finer[i];
            float lower_left = finer[i + row_length];
            float upper_right = finer[i + bands];
            float lower_right = finer[i + row_length + bands];
            float left = known_or_zero(upper_left) + known_or_zero(lower_left);
            float right = known_or_zero(upper_right) + known_or_zero(lower_right);
            int count = !isnan(upper_left) + !isnan(lower_left) + !isnan(upper_right) + !isnan(lower_right);
            means[i] = count ? (left + right) / (float)count : NAN;
        }
        for (size_t x = 0; x < BLOCK_SIDE / 2; x++)
            memcpy(cells + x * bands, means + 2 * x * bands, bands * sizeof(float));
    }
}

/* Constant widths turn the copy into a move or two. */
WIDE_VECTORS static void halve_by_mean(const float *finer, int bands, float *cells) {
    if (bands == 1)
        halve_bands(finer, 1, cells);
    else if (bands == 6)
        halve_bands(finer, 6, cells);
    else
        halve_bands(finer, (size_t)bands, cells);
}

/* From the worker's finer tile into a quarter of its cells. */
static void halve(const Writer *writer, const Worker *worker, size_t quarter) {
    size_t size = writer->cell_size;
    uint8_t *cells = worker->cells + (quarter / 2 * BLOCK_SIDE + quarter % 2) * (BLOCK_SIDE / 2) * size;
    if (writer->cog->overviews == OVERVIEWS_MEAN)
        halve_by_mean((const float *)worker->finer, writer->cog->band_count, (float *)cells);
    for (size_t y = 0; writer->cog->overviews == OVERVIEWS_NEAREST && y < BLOCK_SIDE / 2; y++)
        GDALCopyWords(worker->finer + 2 * y * BLOCK_SIDE * size, writer->cog->type, 2 * (int)size,
                      cells + y * BLOCK_SIDE * size, writer->cog->type, (int)size, BLOCK_SIDE / 2);
}

/* The tile of a level that lies under a quarter of a tile of the next. False beyond its edge. */
static bool tile_under(const CogLevel *finer, size_t tile, size_t quarter, size_t *under) {
    size_t across = (size_t)blocks_in(finer->across, 2);
    size_t column = tile % across * 2 + quarter % 2;
    size_t row = tile / across * 2 + quarter / 2;
    *under = row * (size_t)finer->across + column;
    return column < (size_t)finer->across && row < (size_t)finer->down;
}

static bool produce_quartet(void *state, int index, size_t tile, Arena *arena, Bytes *result) {
    Writer *writer = state;
    Worker *worker = worker_of(writer, index);
    bool has_overview = writer->levels.count > 1;
    Quartet quartet = {0};
    unsigned filled = 0;
    for (size_t quarter = 0, block = 0; quarter < QUARTERS; quarter++) {
        bool empty = false;
        if (!tile_under(writer->levels.items, tile, quarter, &block)) continue;
        TRY(writer->cog->render(writer->cog->state, index, block, worker->finer, &empty, quartet.sums[quarter]));
        if (empty) continue;
        quartet.sizes[quarter] = deflate_tile(writer, worker, worker->finer, arena, result);
        if (has_overview) halve(writer, worker, quarter);
        filled |= 1U << quarter;
    }
    if (has_overview && filled) {
        clear_other_quarters(writer, worker, filled);
        quartet.sizes[QUARTERS] = deflate_tile(writer, worker, worker->cells, arena, result);
    }
    bytes_append(arena, result, &quartet, sizeof quartet);
    return true;
}

static bool keep_tile(const Writer *writer, const uint8_t *packed, size_t size, Extent *extent) {
    *extent = writer->empty;
    return !size || spool_append(writer->spool, packed, size, extent);
}

static bool consume_quartet(void *state, size_t tile, const uint8_t *result, size_t size) {
    Writer *writer = state;
    CogLevel *levels = writer->levels.items;
    Quartet quartet;
    memcpy(&quartet, result + size - sizeof quartet, sizeof quartet);
    for (size_t quarter = 0, block = 0; quarter < QUARTERS; quarter++) {
        if (!tile_under(levels, tile, quarter, &block)) continue;
        memcpy(writer->block_sums[block], quartet.sums[quarter], sizeof(BandSums));
        TRY(keep_tile(writer, result, quartet.sizes[quarter], &levels->tiles[block]));
        result += quartet.sizes[quarter];
    }
    return writer->levels.count == 1 || keep_tile(writer, result, quartet.sizes[QUARTERS], &levels[1].tiles[tile]);
}

static bool make_overview_tile(void *state, int index, size_t tile) {
    Writer *writer = state;
    Worker *worker = worker_of(writer, index);
    const CogLevel *level = writer->level_in_hand;
    const CogLevel *finer = level - 1;
    unsigned filled = 0;
    for (size_t quarter = 0, under = 0; quarter < QUARTERS; quarter++) {
        if (!tile_under(finer, tile, quarter, &under) || finer->tiles[under].offset == writer->empty.offset) continue;
        worker->packed.count = 0;
        TRY(spool_read(writer->spool, finer->tiles[under], writer->arena, &worker->packed));
        if (!inflate_bytes(worker->deflater, &worker->packed, worker->finer, writer->tile_size))
            return FAIL(writer->job, "scratch_damaged", "%s: a scratch file was damaged. Check the disk",
                        writer->job->scratch_folder);
        halve(writer, worker, quarter);
        filled |= 1U << quarter;
    }
    worker->packed.count = 0;
    if (filled) {
        clear_other_quarters(writer, worker, filled);
        deflate_tile(writer, worker, worker->cells, writer->arena, &worker->packed);
    }
    return keep_tile(writer, worker->packed.items, worker->packed.count, &level->tiles[tile]);
}

static size_t tile_count(const CogLevel *level) {
    return (size_t)level->across * (size_t)level->down;
}

static void add_levels(Writer *writer) {
    int width = writer->cog->grid->columns;
    int height = writer->cog->grid->rows;
    for (;; width = blocks_in(width, 2), height = blocks_in(height, 2)) {
        CogLevel level = {width, height, blocks_in(width, BLOCK_SIDE), blocks_in(height, BLOCK_SIDE), NULL};
        level.tiles = NEW(writer->arena, Extent, tile_count(&level));
        PUSH(writer->arena, writer->levels, level);
        if (writer->cog->overviews == OVERVIEWS_NONE || tile_count(&level) == 1) return;
    }
}

static Work block_work(Job *job, Arena *arena, const Cog *cog, Writer *writer) {
    size_t cell_size = (size_t)cog->band_count * (size_t)GDALGetDataTypeSizeBytes(cog->type);
    *writer = (Writer){.job = job,
                       .arena = arena,
                       .cog = cog,
                       .cell_size = cell_size,
                       .tile_size = cell_size * BLOCK_CELLS,
                       .workers = NEW(arena, Worker, job->thread_count)};
    add_levels(writer);
    const CogLevel *blocks = writer->levels.items;
    return (Work){.stage = cog->stage,
                  .order = cog->order,
                  .count = (size_t)blocks_in(blocks->across, 2) * (size_t)blocks_in(blocks->down, 2),
                  .state = writer,
                  .produce = produce_quartet,
                  .consume = consume_quartet};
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
    clear_other_quarters(&writer, worker, 0);
    deflate_tile(&writer, worker, worker->cells, arena, &worker->packed);
    TRY(spool_append(writer.spool, worker->packed.items, worker->packed.count, &writer.empty));
    size_t block_count = tile_count(writer.levels.items);
    writer.block_sums = NEW(arena, BandSums, block_count);
    TRY(work_run(job, &work));
    for (size_t block = 0; band_sums && block < block_count; block++)
        for (int band = 0; band < cog->band_count; band++) band_sums[band] += writer.block_sums[block][band];
    for (size_t level = 2; level < writer.levels.count; level++) {
        writer.level_in_hand = &writer.levels.items[level];
        TRY(parallel_for(job, N_("overviews"), tile_count(writer.level_in_hand), make_overview_tile, &writer));
    }
    return cog_lay_out(job, path, cog, &writer.levels, writer.spool);
}
