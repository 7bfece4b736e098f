#include "survey/raster/value_reader.h"

struct ValueReader {
    Arena *arena;
    const Grid *grid;
    const Layer *layer;
    RasterCells *cells;
    Window window;
    VECTOR(float) source; /* after one cell with no data, for the samples that miss */
    VECTOR(float) values;
    VECTOR(uint16_t) levels;
};

ValueReader *value_reader_open(Arena *arena, OpenRasters *rasters, const Grid *grid, const Layer *layer) {
    ValueReader *reader = NEW(arena, ValueReader, 1);
    *reader = (ValueReader){
        .arena = arena, .grid = grid, .layer = layer, .cells = raster_cells_open(arena, rasters, layer->codebook)};
    return reader;
}

static bool read_source(void *state, const LayerFile *file, Window source) {
    ValueReader *reader = state;
    RESERVE(reader->arena, reader->source, 1 + window_cells(source));
    reader->source.items[0] = NAN;
    return raster_cells_read_values(reader->cells, file, source, reader->source.items + 1);
}

static float *values_at(const ValueReader *reader, int x, int y) {
    Window window = reader->window;
    return reader->values.items + (size_t)(y - window.y) * (size_t)window.width + (size_t)(x - window.x);
}

/* A value out of range wins, so that a stray mark for no data does not hide in the mean. */
static float mean_of_square(const ValueReader *reader, const SampledRow *row, size_t x) {
    const float *source = reader->source.items + 1;
    size_t side = (size_t)row->side;
    double sum = 0;
    int count = 0;
    for (size_t down = 0; down < side; down++)
        for (size_t across = 0; across < side; across++) {
            float value = source[row->places[(down * (size_t)row->width + x) * side + across]];
            if (isnan(value)) continue;
            if (!parameter_allows(reader->layer->parameter, value)) return value;
            sum += value;
            count++;
        }
    return count ? (float)(sum / count) : NAN;
}

static void paint_row(void *state, const SampledRow *row) {
    const ValueReader *reader = state;
    const float *source = reader->source.items + 1;
    float *values = values_at(reader, row->x, row->y);
    for (size_t x = 0; x < (size_t)row->width; x++) {
        float value = row->side == 1 ? source[row->places[x]] : mean_of_square(reader, row, x);
        values[x] = isnan(value) ? values[x] : value;
    }
}

static bool lay_file(ValueReader *reader, const LayerFile *file) {
    Window place = {0};
    if (!raster_is_aligned(reader->grid, file, &place))
        return sampler_paint(open_rasters_sampler(raster_cells_rasters(reader->cells)), reader->grid, file,
                             reader->window, &(SamplePainter){read_source, paint_row, reader, false});
    Window part = window_meet(place, reader->window);
    if (!window_cells(part)) return true;
    TRY(read_source(reader, file, (Window){part.x - place.x, part.y - place.y, part.width, part.height}));
    const float *source = reader->source.items + 1;
    for (int y = part.y; y < part.y + part.height; y++, source += part.width) {
        float *values = values_at(reader, part.x, y);
        for (int x = 0; x < part.width; x++) values[x] = isnan(source[x]) ? values[x] : source[x];
    }
    return true;
}

static void find_levels(const Parameter *parameter, float *values, size_t count, uint16_t *levels) {
    CellFactor factor = parameter->cell_factor;
    float most = (float)parameter->most;
    for (size_t i = 0; i < count; i++) {
        float value = values[i];
        bool is_allowed = value >= 0 && value <= most;
        levels[i] = is_allowed;
        if (value < 0) levels[i] = SLOT_TOO_LOW;
        if (value > most) levels[i] = SLOT_TOO_HIGH;
        values[i] = is_allowed ? value : NAN;
    }
    for (size_t i = 0; factor_has_levels(factor) && i < count; i++)
        if (!isnan(values[i])) levels[i] = level_holding(values[i]);
}

bool value_reader_read(ValueReader *reader, Window window, Plane *plane) {
    size_t count = window_cells(window);
    reader->window = window;
    RESERVE(reader->arena, reader->values, count);
    if (reader->levels.capacity < count + 2 * (size_t)PLANE_SLACK) {
        arena_release(reader->arena, reader->levels.items);
        reader->levels.capacity = count + 2 * (size_t)PLANE_SLACK;
        reader->levels.items = NEW(reader->arena, uint16_t, reader->levels.capacity);
    }
    for (size_t i = 0; i < count; i++) reader->values.items[i] = NAN;
    EACH (file, reader->layer->files) TRY(lay_file(reader, file));
    uint16_t *levels = reader->levels.items + PLANE_SLACK;
    find_levels(reader->layer->parameter, reader->values.items, count, levels);
    *plane = (Plane){.cells = levels, .stride = (size_t)window.width, .values = reader->values.items};
    return true;
}
