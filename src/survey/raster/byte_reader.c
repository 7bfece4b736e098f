#include "survey/raster/byte_reader.h"

#include "base/vectors.h"

#include <string.h>

/* What no data becomes in cells that are narrowed. */
enum { NARROWED_NODATA = UINT8_MAX };

struct ByteReader {
    Arena *arena;
    OpenRasters *rasters;
    const Grid *grid;
    const LayerFile *file;
    bool is_narrowed; /* else the file's own bytes serve */
    uint8_t filler;
    uint16_t slot_of_byte[UINT8_MAX + 1];
    Bytes source; /* after one filler, for the samples that miss */
    /* Of the window in hand. */
    Window window;
    uint8_t *cells;
    bool fits;
};

static bool has_nodata_byte(const LayerFile *file) {
    return file->has_nodata && !file->signed_bytes && file->nodata >= 0 && file->nodata <= UINT8_MAX &&
           file->nodata == floor(file->nodata);
}

static bool serves_as_it_is(const Grid *grid, const LayerFile *file) {
    Window place = {0};
    bool covers_grid = raster_is_aligned(grid, file, &place) &&
                       window_cells(window_meet(place, grid_window(grid))) == window_cells(grid_window(grid));
    return file->type == GDT_Byte && (has_nodata_byte(file) || covers_grid);
}

static bool can_be_narrowed(const LayerFile *file) {
    GDALDataType type = file->type;
    return !file->signed_bytes &&
           (type == GDT_Byte || type == GDT_UInt16 || type == GDT_Int16 || type == GDT_Int32 || type == GDT_Float32);
}

bool layer_may_be_bytes(const Grid *grid, const Layer *layer) {
    const LayerFile *file = layer->files.items;
    TRY(layer->files.count == 1 && !layer->moves && !file->has_mask);
    if (serves_as_it_is(grid, file) && raster_is_aligned(grid, file, &(Window){0})) return true;
    return layer->spec->role == ROLE_EPOCH && can_be_narrowed(file);
}

ByteReader *byte_reader_open(Arena *arena, RasterCells *cells, const Grid *grid, const Layer *layer) {
    const LayerFile *file = layer->files.items;
    ByteReader *reader = NEW(arena, ByteReader, 1);
    *reader = (ByteReader){.arena = arena,
                           .rasters = raster_cells_rasters(cells),
                           .grid = grid,
                           .file = file,
                           .is_narrowed = !serves_as_it_is(grid, file),
                           .filler = NARROWED_NODATA,
                           .slot_of_byte[NARROWED_NODATA] = NO_SLOT};
    if (!reader->is_narrowed && has_nodata_byte(file)) reader->filler = (uint8_t)file->nodata;
    int value_count = reader->is_narrowed ? NARROWED_NODATA : UINT8_MAX + 1;
    return raster_cells_byte_slots(cells, file, value_count, reader->slot_of_byte) ? reader : NULL;
}

/* Defines a function that is false if a cell is neither a small code nor no data. `Lane` is a whole number as wide as
 * `Cell`, which lets the compiler use vectors. */
#define NARROWING(name, Cell, Lane, is_nan)                                                                            \
    WIDE_VECTORS static bool name(const void *restrict raw, size_t count, Cell nodata, bool has_nodata,                \
                                  uint8_t *restrict codes) {                                                           \
        Lane misfits = 0;                                                                                              \
        Lane nodata_code = has_nodata ? NARROWED_NODATA : 0;                                                           \
        for (size_t x = 0; x < count; x++) {                                                                           \
            Cell cell = ((const Cell *)raw)[x];                                                                        \
            Cell above_zero = cell > 0 ? cell : 0;                                                                     \
            Lane code = (Lane)(above_zero < NARROWED_NODATA - 1 ? above_zero : NARROWED_NODATA - 1);                   \
            Lane empty = (Lane)((cell == nodata ? nodata_code : 0) | ((is_nan) ? NARROWED_NODATA : 0));                \
            misfits |= (Lane)((Cell)code != cell ? empty ^ NARROWED_NODATA : 0);                                       \
            codes[x] = (uint8_t)(code | empty);                                                                        \
        }                                                                                                              \
        return !misfits;                                                                                               \
    }

NARROWING(narrow_bytes, uint8_t, uint8_t, false)
NARROWING(narrow_unsigned_shorts, uint16_t, uint16_t, false)
NARROWING(narrow_shorts, int16_t, int16_t, false)
NARROWING(narrow_ints, int32_t, int32_t, false)
NARROWING(narrow_floats, float, int32_t, isnan(cell))

static bool narrow(const LayerFile *file, const void *raw, size_t count, uint8_t *codes) {
    int is_clamped = 0;
    int is_rounded = 0;
    double nodata = GDALAdjustValueToDataType(file->type, file->nodata, &is_clamped, &is_rounded);
    bool has_nodata = file->has_nodata && !isnan(file->nodata) && !is_clamped && !is_rounded;
    if (!has_nodata) nodata = 0;
    switch (file->type) {
    case GDT_Byte:
        return narrow_bytes(raw, count, (uint8_t)nodata, has_nodata, codes);
    case GDT_UInt16:
        return narrow_unsigned_shorts(raw, count, (uint16_t)nodata, has_nodata, codes);
    case GDT_Int16:
        return narrow_shorts(raw, count, (int16_t)nodata, has_nodata, codes);
    case GDT_Int32:
        return narrow_ints(raw, count, (int32_t)nodata, has_nodata, codes);
    default:
        return narrow_floats(raw, count, (float)nodata, has_nodata, codes);
    }
}

static bool read_codes(ByteReader *reader, Window source, uint8_t *codes, size_t stride) {
    const LayerFile *file = reader->file;
    if (!reader->is_narrowed) return open_rasters_read(reader->rasters, file, GDT_Byte, source, codes, stride);
    size_t width = (size_t)source.width;
    size_t row_bytes = width * (size_t)GDALGetDataTypeSizeBytes(file->type);
    uint8_t *raw = open_rasters_spare_cells(reader->rasters, row_bytes * (size_t)source.height);
    TRY(open_rasters_read(reader->rasters, file, file->type, source, raw, width));
    for (size_t y = 0; reader->fits && y < (size_t)source.height; y++)
        reader->fits = narrow(file, raw + y * row_bytes, width, codes + y * stride);
    return true;
}

static bool read_source(void *state, const LayerFile *file, Window source) {
    (void)file;
    ByteReader *reader = state;
    RESERVE(reader->arena, reader->source, 1 + window_cells(source));
    reader->source.items[0] = reader->filler;
    return read_codes(reader, source, reader->source.items + 1, (size_t)source.width);
}

static void paint_row(void *state, const SampledRow *row) {
    ByteReader *reader = state;
    Window window = reader->window;
    /* A finer file is read by a majority of its classes. */
    if (row->side > 1) reader->fits = false;
    if (!reader->fits) return;
    const uint8_t *restrict source = reader->source.items + 1;
    const int *restrict places = row->places;
    uint8_t *restrict cells =
        reader->cells + (size_t)(row->y - window.y) * (size_t)window.width + (size_t)(row->x - window.x);
    size_t width = (size_t)row->width;
#pragma GCC unroll 8
    for (size_t x = 0; x < width; x++) cells[x] = source[places[x]];
}

static bool read_window(ByteReader *reader) {
    Window window = reader->window;
    Window place = {0};
    bool is_aligned = raster_is_aligned(reader->grid, reader->file, &place);
    Window part = window_meet(place, window);
    if (!is_aligned || window_cells(part) < window_cells(window))
        memset(reader->cells, reader->filler, window_cells(window));
    if (!is_aligned)
        return sampler_paint(open_rasters_sampler(reader->rasters), reader->grid, reader->file, window,
                             &(SamplePainter){read_source, paint_row, reader, false});
    if (!window_cells(part)) return true;
    Window source = {part.x - place.x, part.y - place.y, part.width, part.height};
    size_t first = (size_t)(part.y - window.y) * (size_t)window.width + (size_t)(part.x - window.x);
    return read_codes(reader, source, reader->cells + first, (size_t)window.width);
}

bool byte_reader_read(ByteReader *reader, Window window, Plane *plane, bool *fits) {
    reader->window = window;
    reader->cells = plane->cells;
    reader->fits = true;
    plane->slot_of_byte = reader->slot_of_byte;
    TRY(read_window(reader));
    *fits = reader->fits;
    return true;
}
