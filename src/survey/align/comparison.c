#include "survey/align/comparison.h"

#include "base/parallel.h"
#include "survey/align/picture_reader.h"
#include "survey/raster/raster_reader.h"

#include <stdlib.h>

enum { STRIP_ROWS = 2 * PROBE_SIDE, MOST_WINDOW_WIDTH = 16 * BLOCK_SIDE };

static const double GOLDEN_SHARE = 0.6180339887;

static size_t greatest_common_divisor(size_t a, size_t b) {
    return b ? greatest_common_divisor(b, a % b) : a;
}

Windows windows_choose(const Stack *stack) {
    const Grid *grid = &stack->grid;
    Windows windows = {.width = BLOCK_SIDE, .height = BLOCK_SIDE};
    EACH (layer, stack->layers) {
        if (layer->polygons || layer->spec->role != ROLE_EPOCH) continue;
        /* A strip is decoded whole, so all of it may as well be looked at. */
        int block_width = blocks_in(MIN(layer->files.items->block_width, grid->columns), BLOCK_SIDE) * BLOCK_SIDE;
        windows.width = CLAMP(block_width, windows.width, MOST_WINDOW_WIDTH);
    }
    if (windows.width >= 4 * BLOCK_SIDE) windows.height = STRIP_ROWS;
    windows.across = blocks_in(grid->columns, windows.width);
    windows.count = (size_t)windows.across * (size_t)blocks_in(grid->rows, windows.height);
    /* Steps of the golden share of the count never bunch, and meet every window once. */
    windows.step = (size_t)(GOLDEN_SHARE * (double)windows.count) + 1;
    while (greatest_common_divisor(windows.step, windows.count) != 1) windows.step++;
    return windows;
}

/* The first lies in the middle of the grid, where there is most likely to be land. */
static Window window_in_turn(const Grid *grid, const Windows *windows, size_t turn) {
    size_t across = (size_t)windows->across;
    size_t middle = windows->count / across / 2 * across + across / 2;
    size_t index = (middle + turn * windows->step) % windows->count;
    Window window = {(int)(index % across) * windows->width, (int)(index / across) * windows->height, windows->width,
                     windows->height};
    if (windows->corner_only && windows->height == BLOCK_SIDE) {
        window.width /= 2;
        window.height = GROUP_SIDE;
    }
    return window_meet(window, grid_window(grid));
}

typedef struct {
    PictureReader *reader;
    Picture moving, fixed;
    const Layer *in_moving, *in_fixed; /* the layer that each shows whole, or NULL */
    Matches *found;                    /* in the present window, for each comparison */
} Desk;

typedef struct {
    Job *job;
    Arena *scratch;
    const Stack *stack;
    Comparison *comparisons;
    size_t count;
    const Windows *windows;
    size_t first_turn;
    MatchDepth depth;
    Desk *desks;
} Measurement;

static bool show_fixed(Desk *desk, const Layer *layer, Window window) {
    if (desk->in_fixed == layer) return true;
    desk->in_fixed = layer;
    if (desk->in_moving != layer) return picture_of_layer(desk->reader, layer, window, &desk->fixed);
    pictures_swap(&desk->moving, &desk->fixed);
    desk->in_moving = NULL;
    return true;
}

static bool compare_in_window(const Measurement *measurement, Desk *desk, size_t index, Window window) {
    const Comparison *comparison = &measurement->comparisons[index];
    const Layer *layer = comparison->layer;
    size_t file_count = comparison_file_count(comparison);
    for (size_t file = 0; file < file_count; file++) {
        if (!window_cells(window_meet(window, comparison_reach(measurement->stack, comparison, file)))) continue;
        TRY(show_fixed(desk, comparison->against, window));
        desk->in_moving = file_count == 1 ? layer : NULL;
        if (file_count == 1)
            TRY(picture_of_layer(desk->reader, layer, window, &desk->moving));
        else
            TRY(picture_of_file(desk->reader, layer, file, window, &desk->moving));
        match_pictures(&desk->moving, &desk->fixed, (uint32_t)file, measurement->depth, measurement->scratch,
                       &desk->found[index]);
    }
    return true;
}

static bool measure_window(void *state, int worker, size_t task) {
    const Measurement *measurement = state;
    Desk *desk = &measurement->desks[worker];
    if (!desk->reader) {
        desk->reader = picture_reader_open(measurement->job, measurement->scratch, measurement->stack);
        desk->found = NEW(measurement->scratch, Matches, measurement->count);
    }
    Window window = window_in_turn(&measurement->stack->grid, measurement->windows, measurement->first_turn + task);
    desk->in_moving = desk->in_fixed = NULL;
    for (size_t i = 0; i < measurement->count; i++) TRY(compare_in_window(measurement, desk, i, window));
    picture_reader_forget_blocks(desk->reader);
    return true;
}

static int compare_matches(const void *left, const void *right) {
    const Match *a = left;
    const Match *b = right;
    if (a->file != b->file) return COMPARE(a->file, b->file);
    return a->y != b->y ? COMPARE(a->y, b->y) : COMPARE(a->x, b->x);
}

void comparison_sort(Comparison *comparison) {
    SORT(comparison->matches, compare_matches);
}

bool comparisons_measure(Job *job, Arena *arena, const Stack *stack, Comparison *comparisons, size_t count,
                         const Windows *windows, size_t first, size_t end, MatchDepth depth) {
    g_autoptr(Arena) scratch = arena_open();
    Measurement measurement = {.job = job,
                               .scratch = scratch,
                               .stack = stack,
                               .comparisons = comparisons,
                               .count = count,
                               .windows = windows,
                               .first_turn = first,
                               .depth = depth,
                               .desks = NEW(scratch, Desk, job->thread_count)};
    TRY(parallel_for(job, N_("alignment"), end - first, measure_window, &measurement));
    for (size_t i = 0; i < count; i++) {
        for (const Desk *desk = measurement.desks; desk < measurement.desks + job->thread_count; desk++) {
            if (!desk->found) continue;
            EACH (match, desk->found[i]) PUSH(arena, comparisons[i].matches, *match);
        }
        comparison_sort(&comparisons[i]);
    }
    return true;
}

static size_t first_match_of(const Matches *matches, size_t file) {
    size_t low = 0;
    size_t high = matches->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (matches->items[middle].file < file)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Matches comparison_of_file(const Comparison *comparison, size_t file) {
    size_t first = first_match_of(&comparison->matches, file);
    size_t count = first_match_of(&comparison->matches, file + 1) - first;
    return (Matches){count ? comparison->matches.items + first : NULL, count, 0};
}

Window comparison_reach(const Stack *stack, const Comparison *comparison, size_t file) {
    if (comparison->layer->polygons) return grid_window(&stack->grid);
    return raster_file_reach(&stack->grid, comparison->layer, file);
}

const Layer *stack_first_source(const Stack *stack, int epoch) {
    EACH (layer, stack->layers)
        if (layer->spec->role == ROLE_EPOCH && layer->spec->epoch == epoch) return layer;
    return NULL;
}

Metres move_in_metres(const Grid *grid, int row, double east_cells, double south_cells) {
    double north = grid->north - row * grid->cell_height;
    return (Metres){east_cells * grid->cell_width * crs_east_unit_m(grid->crs, north),
                    -south_cells * grid->cell_height * crs_north_unit_m(grid->crs, north)};
}
