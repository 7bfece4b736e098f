#include "survey/raster/raster_cells.h"

#include "base/keyset.h"
#include "base/limits.h"
#include "base/text.h"
#include "base/vectors.h"
#include "survey/raster/changes.h"

#include <float.h>
#include <string.h>

enum { MOST_REMEMBERED_VALUES = 1 << 18, UNSEEN = UINT16_MAX, NARROWED_NODATA = UINT16_MAX };

struct RasterCells {
    Arena *arena;
    OpenRasters *rasters;
    Codebook *codebook;
    const LayerFile *file; /* whose values are remembered */
    uint16_t *slot_of_small;
    KeySet large_values;
    VECTOR(uint16_t) slot_of_large, narrowed;
    ChangeKernel kernel;
    VECTOR(uint64_t) edges;
    VECTOR(double) row, listed_nodata;
};

RasterCells *raster_cells_open(Arena *arena, OpenRasters *rasters, Codebook *codebook) {
    RasterCells *reader = NEW(arena, RasterCells, 1);
    *reader =
        (RasterCells){.arena = arena, .rasters = rasters, .codebook = codebook, .kernel = fastest_change_kernel()};
    keyset_init(&reader->large_values, arena, 1);
    double listed = 0;
    EACH (code, codebook->nodata)
        if (text_to_number(*code, &listed)) PUSH(arena, reader->listed_nodata, listed);
    return reader;
}

/* Software marks no data with the lowest float and forgets to say so. */
static const double LARGEST_VALUE = 3e38;

static double stored_as(const LayerFile *file, double value) {
    return file->type == GDT_Float32 && fabs(value) <= FLT_MAX ? (float)value : value;
}

static bool is_listed_as_nodata(const RasterCells *reader, const LayerFile *file, double value) {
    bool is_rounded = file->type == GDT_Float32 && value != floor(value);
    EACH (listed, reader->listed_nodata)
        if (fabs(*listed - value) <= (is_rounded ? 1e-6 * fabs(value) : 0)) return true;
    return false;
}

static bool is_nodata(const RasterCells *reader, const LayerFile *file, double value) {
    if (!(fabs(value) <= LARGEST_VALUE)) return true;
    return (file->has_nodata && value == stored_as(file, file->nodata)) || is_listed_as_nodata(reader, file, value);
}

/* `digits` are those of a whole number that a double cannot hold; else NULL. */
static bool slot_of_value(RasterCells *reader, double value, const char *digits, int x, int y, uint16_t *slot) {
    const LayerFile *file = reader->file;
    *slot = NO_SLOT;
    if (is_nodata(reader, file, value)) return true;
    int role = reader->codebook->spec->role;
    if (role == ROLE_STAND_AGE) value = round(value);
    if (value != floor(value) && role != ROLE_SITE_INDEX)
        return REFUSE(reader->codebook->job, "code_not_whole",
                      "%s, row %d, column %d: %.7g is not a whole class code. Resample class maps by nearest "
                      "neighbour, or name the value with `nodata:`",
                      file->path, y, x, value);
    int loss_year = loss_year_in_file(file, value);
    if (loss_year) {
        value = loss_year;
        digits = NULL;
    }
    if (file->counting_is_assumed && !loss_year && value >= MIN_YEAR && value <= MAX_YEAR)
        return REFUSE(reader->codebook->job, "loss_years_mixed",
                      "%s, row %d, column %d: %.0f stands among small numbers that may or may not count years. Name "
                      "those with `nodata:`, or give `years_from: 2000`",
                      file->path, y, x, value);
    char buffer[G_ASCII_DTOSTR_BUF_SIZE + 8];
    const char *code = digits ? digits
                              : g_ascii_formatd(buffer, sizeof buffer, value == floor(value) ? "%.0f" : "%.1f",
                                                value == 0 ? 0 : value);
    const char *name = file->is_read_by_names ? palette_label(&file->attributes, code) : NULL;
    return codebook_slot(reader->codebook, file->path, name ? name : code, slot);
}

OpenRasters *raster_cells_rasters(const RasterCells *reader) {
    return reader->rasters;
}

static bool count_years_alike(const LayerFile *a, const LayerFile *b) {
    return a->band_year == b->band_year && a->counted_years.least == b->counted_years.least &&
           a->counted_years.most == b->counted_years.most && a->counting_is_assumed == b->counting_is_assumed;
}

static void remember_for(RasterCells *reader, const LayerFile *file) {
    const LayerFile *before = reader->file;
    reader->file = file;
    bool has_own_names = before && before != file && (before->is_read_by_names || file->is_read_by_names);
    /* Ages and site indices may come as floats that never repeat. */
    bool is_full = reader->large_values.count > MOST_REMEMBERED_VALUES;
    if (before && !has_own_names && !is_full && count_years_alike(before, file) && before->type == file->type &&
        before->signed_bytes == file->signed_bytes && before->has_nodata == file->has_nodata &&
        (before == file || before->nodata == file->nodata))
        return;
    size_t count = GDALGetDataTypeSizeBytes(file->type) == 1 ? 256 : 65536;
    reader->slot_of_small = arena_resize(reader->arena, reader->slot_of_small, count, sizeof(uint16_t));
    fill_slots(reader->slot_of_small, count, UNSEEN);
    if (file->type == GDT_Float32) reader->slot_of_small[NARROWED_NODATA] = NO_SLOT;
    keyset_clear(&reader->large_values);
    reader->slot_of_large.count = 0;
}

/* Where a value's slot is remembered. */
static inline uint16_t *memory_of(RasterCells *reader, const uint8_t *cell, size_t cell_size) {
    uint64_t bits = 0;
    memcpy(&bits, cell, cell_size);
    if (cell_size <= 2) return &reader->slot_of_small[cell_size == 1 ? *cell : *(const uint16_t *)cell];
    uint32_t number = keyset_add(&reader->large_values, &bits);
    if (number == reader->slot_of_large.count) PUSH(reader->arena, reader->slot_of_large, UNSEEN);
    return &reader->slot_of_large.items[number];
}

static bool learn(RasterCells *reader, const uint8_t *cell, GDALDataType type, int x, int y, uint16_t *slot) {
    double value = 0;
    GDALCopyWords(cell, type, 0, &value, GDT_Float64, 0, 1);
    bool is_wide = GDALDataTypeIsInteger(type) && GDALGetDataTypeSizeBytes(type) == sizeof(uint64_t);
    char digits[24];
    uint64_t bits = 0;
    if (is_wide) memcpy(&bits, cell, sizeof bits);
    if (is_wide)
        g_snprintf(digits, sizeof digits, "%s%" G_GUINT64_FORMAT, value < 0 ? "-" : "", value < 0 ? -bits : bits);
    return slot_of_value(reader, reader->file->signed_bytes ? (int8_t)*cell : value, is_wide ? digits : NULL, x, y,
                         slot);
}

bool raster_cells_byte_slots(RasterCells *reader, const LayerFile *file, int count, uint16_t *slots) {
    remember_for(reader, file);
    for (int value = 0; value < count; value++)
        TRY(learn(reader, &(uint8_t){(uint8_t)value}, GDT_Byte, 0, 0, &slots[value]));
    return true;
}

/* One look-up for each run of equal cells. `edges` has a bit for each byte or short that differs from the cell
 * before's. */
__attribute__((always_inline)) static inline bool
convert_row(RasterCells *reader, const uint8_t *raw, GDALDataType type, size_t cell_size, Window row, uint16_t *slots) {
    enum { STRIDE = 16 };
    size_t width = (size_t)row.width;
    size_t bits_per_cell = MAX(cell_size / 2, 1);
    size_t end_bit = width * bits_per_cell;
    size_t words = end_bit / 64 + 1;
    size_t x = 0;
    RESERVE(reader->arena, reader->edges, words);
    uint64_t *edges = memset(reader->edges.items, 0, words * sizeof *edges);
    (cell_size == 1 ? reader->kernel.bytes : reader->kernel.shorts)(raw, raw - cell_size, words, edges);
    bits_end_runs(edges, end_bit);
    for (size_t word = 0; word < words; word++)
        for (uint64_t rest = edges[word]; rest; rest &= rest - 1) {
            size_t end = (word * 64 + (size_t)__builtin_ctzll(rest)) / bits_per_cell;
            if (end == x) continue;
            uint16_t *memory = memory_of(reader, raw + x * cell_size, cell_size);
            if (*memory == UNSEEN) TRY(learn(reader, raw + x * cell_size, type, row.x + (int)x, row.y, memory));
            uint16_t slot = *memory;
            /* What a whole stride writes beyond the run, the next run writes over. */
            for (; x < end && x + STRIDE <= width; x += STRIDE) fill_slots(slots + x, STRIDE, slot);
            for (; x < end; x++) slots[x] = slot;
            x = end;
        }
    return true;
}

/* Class codes saved as floats are quicker to look up as shorts. False if one of the cells is no such code. */
WIDE_VECTORS static bool narrow_floats(const float *restrict cells, size_t count, float nodata,
                                       uint16_t *restrict codes) {
    int misfits = 0;
    for (size_t x = 0; x < count; x++) {
        int fits = (cells[x] >= 0) & (cells[x] < NARROWED_NODATA) & (cells[x] != nodata);
        int code = (int)(fits ? cells[x] : NARROWED_NODATA);
        int has_data = (fabsf(cells[x]) <= (float)LARGEST_VALUE) & (cells[x] != nodata);
        misfits |= has_data & ((fits ^ 1) | ((float)code != cells[x]));
        codes[x] = (uint16_t)code;
    }
    return !misfits;
}

/* The row as shorts, or NULL. */
static const uint8_t *narrowed_row(RasterCells *reader, const LayerFile *file, const uint8_t *cells, size_t width) {
    TRY(file->type == GDT_Float32);
    RESERVE(reader->arena, reader->narrowed, width + 2 * (size_t)PLANE_SLACK);
    uint16_t *codes = reader->narrowed.items + PLANE_SLACK;
    float nodata = file->has_nodata && fabs(file->nodata) <= FLT_MAX ? (float)file->nodata : NAN;
    TRY(narrow_floats((const float *)cells, width, nodata, codes));
    return (const uint8_t *)codes;
}

bool raster_cells_read_slots(RasterCells *reader, const LayerFile *file, Window window, uint16_t *slots,
                             size_t stride) {
    GDALDataType type = GDALDataTypeIsComplex(file->type) ? GDT_Float64 : file->type;
    size_t cell_size = (size_t)GDALGetDataTypeSizeBytes(type);
    size_t width = (size_t)window.width;
    size_t size = window_cells(window) * cell_size;
    remember_for(reader, file);
    uint8_t *raw =
        open_rasters_spare_cells(reader->rasters, size + window_cells(window) + 2 * (size_t)PLANE_SLACK) + PLANE_SLACK;
    uint8_t *mask = raw + size + PLANE_SLACK;
    TRY(open_rasters_read(reader->rasters, file, type, window, raw, width));
    if (file->has_mask) {
        TRY(open_rasters_read_mask(reader->rasters, file, window, mask));
        /* What lies under the mask may be any value. */
        for (size_t i = 0; cell_size > 2 && i < window_cells(window); i++)
            if (!mask[i]) memset(raw + i * cell_size, 0, cell_size);
    }
    for (size_t y = 0; y < (size_t)window.height; y++, slots += stride) {
        const uint8_t *cells = raw + y * width * cell_size;
        Window row = {window.x, window.y + (int)y, window.width, 1};
        const uint8_t *narrowed = narrowed_row(reader, file, cells, width);
        /* Constant sizes let the compiler make a tight loop of each. */
        if (cell_size == 1) TRY(convert_row(reader, cells, type, 1, row, slots));
        if (cell_size == 2 || narrowed)
            TRY(convert_row(reader, narrowed ? narrowed : cells, narrowed ? GDT_UInt16 : type, 2, row, slots));
        if (cell_size == 4 && !narrowed) TRY(convert_row(reader, cells, type, 4, row, slots));
        if (cell_size == 8) TRY(convert_row(reader, cells, type, 8, row, slots));
        for (size_t x = 0; file->has_mask && x < width; x++)
            if (!mask[y * width + x]) slots[x] = NO_SLOT;
    }
    return true;
}

static void scale_row(const RasterCells *reader, const LayerFile *file, const double *stored, size_t count,
                      float *values) {
    double nodata = file->has_nodata ? stored_as(file, file->nodata) : NAN;
    for (size_t x = 0; x < count; x++) {
        bool has_data = (fabs(stored[x]) <= LARGEST_VALUE) & (stored[x] != nodata);
        values[x] = has_data ? (float)CLAMP(stored[x] * file->scale + file->offset, -FLT_MAX, FLT_MAX) : NAN;
    }
    for (size_t x = 0; reader->listed_nodata.count && x < count; x++)
        if (is_listed_as_nodata(reader, file, stored[x])) values[x] = NAN;
}

bool raster_cells_read_values(RasterCells *reader, const LayerFile *file, Window window, float *values) {
    int cell_size = GDALGetDataTypeSizeBytes(file->type);
    size_t width = (size_t)window.width;
    RESERVE(reader->arena, reader->row, width);
    uint8_t *raw = open_rasters_spare_cells(reader->rasters, window_cells(window) * (size_t)cell_size);
    double *stored = reader->row.items;
    TRY(open_rasters_read(reader->rasters, file, file->type, window, raw, width));
    for (size_t first = 0; first < window_cells(window); first += width) {
        GDALCopyWords(raw + first * (size_t)cell_size, file->type, cell_size, stored, GDT_Float64, sizeof *stored,
                      window.width);
        for (size_t x = 0; file->signed_bytes && x < width; x++) stored[x] = (int8_t)raw[first + x];
        scale_row(reader, file, stored, width, values + first);
    }
    if (!file->has_mask) return true;
    TRY(open_rasters_read_mask(reader->rasters, file, window, raw));
    for (size_t i = 0; i < window_cells(window); i++)
        if (!raw[i]) values[i] = NAN;
    return true;
}
