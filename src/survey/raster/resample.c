#include "survey/raster/resample.h"

#include "base/limits.h"

struct Resampler {
    Arena *arena;
    RasterCells *cells;
    const Codebook *codebook;
    const Grid *grid;
    VECTOR(uint16_t) source; /* after one cell with no data, for the samples that miss */
    VECTOR(uint16_t) sampled;
    uint32_t *votes;
    /* What is being painted. */
    Window window;
    uint16_t *slots;
};

Resampler *resampler_open(Arena *arena, const Grid *grid, RasterCells *cells, const Codebook *codebook) {
    Resampler *resampler = NEW(arena, Resampler, 1);
    *resampler = (Resampler){.arena = arena, .cells = cells, .codebook = codebook, .grid = grid};
    return resampler;
}

/* Codes vote as their class. No data wins only if it is more than half. A tie, with no data too, goes to what is met
 * first from the cell's middle on, so coasts neither grow nor shrink. An unlisted code wins, so that it is not
 * overlooked. */
static uint16_t majority(Resampler *resampler, const uint16_t *samples, size_t side, size_t stride) {
    const CodeSlot *slots = resampler->codebook->slots;
    size_t best_votes = 0;
    size_t empty = 0;
    uint16_t best = NO_SLOT;
    uint16_t stray = NO_SLOT;
    for (size_t row = 0; row < side; row++)
        for (const uint16_t *at = samples + row * stride, *end = at + side; at < end; at++)
            resampler->votes[slots[*at].first_alike]++;
    for (size_t row = side / 2, column = side / 2, counted = 0; counted < side * side;) {
        uint16_t slot = samples[row * stride + column];
        uint16_t alike = slots[slot].first_alike;
        size_t votes = resampler->votes[alike];
        resampler->votes[alike] = 0;
        counted += votes;
        if (slots[slot].unlisted && !resampler->codebook->spec->unlisted_is_nodata) stray = slot;
        if (!slots[slot].value)
            empty += votes;
        else if (votes > best_votes) {
            best = slot;
            best_votes = votes;
        }
        if (++column == side) {
            column = 0;
            row = (row + 1) % side;
        }
    }
    bool empty_first = !slots[samples[side / 2 * stride + side / 2]].value;
    if (stray) return stray;
    return 2 * empty + empty_first > side * side ? NO_SLOT : best;
}

static bool read_source(void *state, const LayerFile *file, Window source) {
    Resampler *resampler = state;
    RESERVE(resampler->arena, resampler->source, 1 + window_cells(source));
    resampler->source.items[0] = NO_SLOT;
    return raster_cells_read_slots(resampler->cells, file, source, resampler->source.items + 1, (size_t)source.width);
}

static void gather(const uint16_t *restrict source, const int *restrict places, size_t count,
                   uint16_t *restrict sampled) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++) sampled[i] = source[places[i]];
}

static void paint_row(void *state, const SampledRow *row) {
    Resampler *resampler = state;
    Window window = resampler->window;
    size_t side = (size_t)row->side;
    size_t width = (size_t)row->width;
    uint16_t *slots =
        resampler->slots + (size_t)(row->y - window.y) * (size_t)window.width + (size_t)(row->x - window.x);
    uint16_t painted = 0;
    for (size_t x = 0; x < width; x++) painted |= slots[x];
    RESERVE(resampler->arena, resampler->sampled, width * side * side);
    uint16_t *sampled = side == 1 && !painted ? slots : resampler->sampled.items;
    gather(resampler->source.items + 1, row->places, width * side * side, sampled);
    for (size_t x = 0; sampled != slots && x < width; x++) {
        uint16_t slot = side == 1 ? sampled[x] : majority(resampler, sampled + x * side, side, width * side);
        slots[x] = codebook_lay_over(resampler->codebook, slot, slots[x]);
    }
}

bool resampler_paint(Resampler *resampler, const LayerFile *file, Window window, uint16_t *slots) {
    if (!resampler->votes) resampler->votes = NEW(resampler->arena, uint32_t, MAX_CODES + 1);
    resampler->window = window;
    resampler->slots = slots;
    /* A majority would lose scattered fellings, and favour the commonest age. */
    bool only_centres = role_is_of_stands(resampler->codebook->spec->role);
    return sampler_paint(open_rasters_sampler(raster_cells_rasters(resampler->cells)), resampler->grid, file, window,
                         &(SamplePainter){read_source, paint_row, resampler, only_centres});
}
