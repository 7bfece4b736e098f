#include "survey/tally/scan.h"

#include "survey/align/keep_land.h"
#include "survey/layers/fates.h"
#include "survey/polygon/burn.h"
#include "survey/raster/raster_reader.h"
#include "survey/raster/value_reader.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    RasterReader *raster;
    ValueReader *values;
    Bytes records;
    uint16_t *burnt;
} LayerState;

struct Scanner {
    Arena *arena;
    const Stack *stack;
    Tiling tiling;
    ChangeKernel kernel;
    OpenRasters *rasters;
    LayerState *layers;
    Plane *tile_planes, *unmoved_planes; /* of the raster layers */
    Plane *planes;
    Burner burner;
    Overlay *overlay;
    const Bytes **overlay_records;
    uint16_t **overlay_cells;
    Patch patch;
};

Tiling tiling_of(const Grid *grid, int width, int height) {
    int across = blocks_in(grid->columns, width);
    return (Tiling){width, height, across, (size_t)across * (size_t)blocks_in(grid->rows, height)};
}

Tiling tiling_choose(const Job *job, const Stack *stack) {
    const Grid *grid = &stack->grid;
    int width = BLOCK_SIDE;
    int height = 1;
    size_t rasters = 0;
    bool moved = false;
    bool polygons = false;
    EACH (layer, stack->layers) {
        const LayerFile *file = layer->files.items;
        polygons |= layer->polygons;
        if (layer->polygons) continue;
        rasters += layer->moves ? 2 : 1;
        if (layer->parameter) rasters += 6; /* its values, before and after they are laid on the grid */
        moved |= layer->moves != NULL;
        double scale = layer_file_cell(file) * crs_unit_m(file->crs) / (grid->cell_width * crs_unit_m(grid->crs));
        /* Decoding a far coarser layer again costs next to nothing. */
        if (scale > 4) continue;
        width = (int)fmax(width, fmin(file->block_width * scale, grid->columns));
        if (!file->decoded) height = (int)fmax(height, fmin(file->block_height * scale, grid->rows));
    }
    width = blocks_in(width - 1, BLOCK_SIDE) * BLOCK_SIDE;
    if (width + 1 == grid->columns) width += BLOCK_SIDE;
    /* Polygons are filed by whole blocks, so their tiles are as tall as memory allows. */
    int rows = 1;
    while (rows < height || (rows < BLOCK_SIDE && (polygons || (size_t)rows * (size_t)width < BLOCK_CELLS))) rows *= 2;
    size_t budget = MAX(job_memory_share(job, 8) / (size_t)job->thread_count, (size_t)16 << 20);
    /* A moved map's tile reaches into the blocks beside it, which a larger tile decodes less often. */
    if (moved && width == BLOCK_SIDE && 4 * (size_t)BLOCK_CELLS * 2 * (rasters + 2) <= budget) {
        width *= 2;
        rows = MAX(rows, 2 * BLOCK_SIDE);
    }
    while (rows > 1 && (size_t)rows * (size_t)width * 2 * (rasters + 2) > budget &&
           (width > BLOCK_SIDE || rows > BLOCK_SIDE))
        rows /= 2;
    return tiling_of(grid, width, rows);
}

static void open_overlay(Scanner *scanner) {
    const Stack *stack = scanner->stack;
    Patch *patch = &scanner->patch;
    size_t *split_layers = NEW(scanner->arena, size_t, stack->layers.count);
    scanner->overlay_records = NEW(scanner->arena, const Bytes *, stack->layers.count);
    scanner->overlay_cells = NEW(scanner->arena, uint16_t *, stack->layers.count);
    for (size_t i = 0; i < stack->layers.count; i++) {
        if (!stack->layers.items[i].polygons) continue;
        scanner->overlay_records[patch->split_layer_count] = &scanner->layers[i].records;
        split_layers[patch->split_layer_count++] = i;
    }
    patch->split_layers = split_layers;
    double cell_m2 = grid_plane_cell_m2(&stack->grid);
    if (!patch->split_layer_count) return;
    scanner->overlay = overlay_open(scanner->arena, patch->split_layer_count, fmin(1e-6 / cell_m2, 1e-6));
    for (size_t i = 0; i < patch->split_layer_count; i++) {
        const Codebook *codebook = stack->layers.items[split_layers[i]].codebook;
        if (codebook->adds_up) overlay_add_up(scanner->overlay, i, codebook);
    }
}

Scanner *scanner_open(Job *job, Arena *arena, const Stack *stack, Tiling tiling) {
    size_t count = stack->layers.count;
    Scanner *scanner = NEW(arena, Scanner, 1);
    *scanner = (Scanner){.arena = arena,
                         .stack = stack,
                         .tiling = tiling,
                         .kernel = fastest_change_kernel(),
                         .rasters = open_rasters_open(job, arena),
                         .layers = NEW(arena, LayerState, count),
                         .tile_planes = NEW(arena, Plane, count),
                         .unmoved_planes = NEW(arena, Plane, count),
                         .planes = NEW(arena, Plane, count)};
    scanner->patch = (Patch){.planes = scanner->planes,
                             .gauge = area_gauge_open(arena, &stack->area),
                             .rows = NEW(arena, const void *, count),
                             .overlap_quanta = NEW(arena, int64_t, count),
                             .scanner = scanner};
    for (size_t i = 0; i < count; i++) {
        const Layer *layer = &stack->layers.items[i];
        LayerState *state = &scanner->layers[i];
        if (layer->polygons) {
            state->burnt = NEW(arena, uint16_t, BLOCK_CELLS + 2 * PLANE_SLACK) + PLANE_SLACK;
        } else if (layer->parameter) {
            state->values = value_reader_open(arena, scanner->rasters, &stack->grid, layer);
        } else {
            state->raster = raster_reader_open(arena, scanner->rasters, &stack->grid, layer);
            TRY(state->raster);
        }
    }
    if (stack->project->exact_overlay) open_overlay(scanner);
    return scanner;
}

bool block_may_hold_land(const Stack *stack, size_t block) {
    bool mapped = false;
    EACH (layer, stack->layers) {
        bool present = !layer->polygons || polygon_store_has(layer->store, block);
        if (layer->spec->role == ROLE_BOUNDARY && !present) return false;
        mapped |= layer->spec->role == ROLE_EPOCH && present;
    }
    return mapped;
}

static bool read_rasters(Scanner *scanner, Window tile) {
    for (size_t i = 0; i < scanner->stack->layers.count; i++) {
        RasterReader *raster = scanner->layers[i].raster;
        ValueReader *values = scanner->layers[i].values;
        if (values) TRY(value_reader_read(values, tile, &scanner->tile_planes[i]));
        if (!raster) continue;
        TRY(raster_reader_read(raster, tile, &scanner->tile_planes[i]));
        scanner->unmoved_planes[i] = raster_reader_unmoved(raster);
    }
    moved_planes_keep_land(scanner->stack, tile, scanner->tile_planes, scanner->unmoved_planes);
    open_rasters_forget_blocks(scanner->rasters);
    return true;
}

static int compare_spans(const void *a, const void *b) {
    return COMPARE(((const Span *)a)->y, ((const Span *)b)->y);
}

static void burn_layer(Scanner *scanner, size_t layer) {
    Patch *patch = &scanner->patch;
    const Codebook *codebook = scanner->stack->layers.items[layer].codebook;
    scanner->burner.adding_up = codebook->adds_up ? codebook : NULL;
    burn_shapes(scanner->arena, &scanner->burner, &scanner->layers[layer].records, patch->window,
                scanner->layers[layer].burnt);
    SORT(scanner->burner.overlaps, compare_spans);
    EACH (span, scanner->burner.overlaps) {
        const int64_t *sums = area_gauge_row(patch->gauge, patch->window.x, patch->window.y + span->y);
        patch->overlap_quanta[layer] += sums[span->x + span->length] - sums[span->x];
    }
}

/* No layer has a value there. One that has is counted as outside the land, whatever the shape of the tiles. */
static bool is_open_sea(const Scanner *scanner, Window tile, Window window, size_t block) {
    for (size_t i = 0; i < scanner->stack->layers.count; i++) {
        const Layer *layer = &scanner->stack->layers.items[i];
        if (layer->spec->role == ROLE_BOUNDARY) continue;
        if (layer->polygons && polygon_store_has(layer->store, block)) return false;
        if (layer->polygons) continue;
        const Plane *plane = &scanner->tile_planes[i];
        const uint8_t *first = plane_at(plane, window.x - tile.x, window.y - tile.y);
        size_t cell_size = plane->slot_of_byte ? 1 : 2;
        size_t row_size = (size_t)window.width * cell_size;
        const CodeSlot *slot = &layer->codebook->slots[plane_slot(plane, plane_cell(plane, first, 0))];
        if (slot_says_something(layer, slot) || memcmp(first, first + cell_size, row_size - cell_size) != 0)
            return false;
        for (size_t y = 1; y < (size_t)window.height; y++)
            if (memcmp(first, first + y * plane->stride * cell_size, row_size) != 0) return false;
    }
    return true;
}

static bool load_patch(Scanner *scanner, Window tile, Window window, size_t block) {
    scanner->patch.window = window;
    for (size_t i = 0; i < scanner->stack->layers.count; i++) {
        LayerState *state = &scanner->layers[i];
        if (!state->burnt) {
            scanner->planes[i] = plane_from(&scanner->tile_planes[i], window.x - tile.x, window.y - tile.y);
            continue;
        }
        scanner->planes[i] = (Plane){state->burnt, BLOCK_SIDE, NULL, NULL};
        TRY(polygon_store_read(scanner->stack->layers.items[i].store, block, scanner->arena, &state->records));
        if (!scanner->overlay) burn_layer(scanner, i);
    }
    if (scanner->overlay) overlay_start(scanner->overlay, scanner->overlay_records, window);
    return true;
}

bool scanner_visit(Scanner *scanner, size_t tile_index, PatchVisitor visitor, void *state) {
    const Grid *grid = &scanner->stack->grid;
    Tiling tiling = scanner->tiling;
    Window tile = window_meet(grid_window(grid), (Window){(int)(tile_index % (size_t)tiling.across) * tiling.width,
                                                          (int)(tile_index / (size_t)tiling.across) * tiling.height,
                                                          tiling.width, tiling.height});
    bool read = false;
    for (int y = tile.y; y < tile.y + tile.height; y += BLOCK_SIDE)
        for (int x = tile.x; x < tile.x + tile.width; x += BLOCK_SIDE) {
            size_t block = grid_block_at(grid, x, y);
            if (!block_may_hold_land(scanner->stack, block)) continue;
            if (!read) TRY(read_rasters(scanner, tile));
            read = true;
            Window window = window_meet(tile, grid_block_window(grid, block));
            if (is_open_sea(scanner, tile, window, block)) continue;
            TRY(load_patch(scanner, tile, window, block));
            TRY(visitor(state, &scanner->patch));
        }
    return true;
}

void patch_enter_row(Patch *patch, int y) {
    enum { FOLLOWED_LAYERS = 12 };
    Scanner *scanner = patch->scanner;
    /* A long series has more layers than the processor can follow by itself. */
    bool fetch_next = scanner->stack->layers.count > FOLLOWED_LAYERS && y + 1 < patch->window.height;
    for (size_t i = 0; i < scanner->stack->layers.count; i++) {
        const Plane *plane = &patch->planes[i];
        patch->rows[i] = plane_at(plane, 0, y);
        for (int x = 0; fetch_next && x < patch->window.width; x += plane->slot_of_byte ? 64 : 32)
            __builtin_prefetch(plane_at(plane, x, y + 1), 0, 2);
    }
    patch->area_sums = area_gauge_row(patch->gauge, patch->window.x, patch->window.y + y);
    if (!scanner->overlay) return;
    for (size_t i = 0; i < patch->split_layer_count; i++)
        scanner->overlay_cells[i] = plane_at(&patch->planes[patch->split_layers[i]], 0, y);
    patch->split = overlay_row(scanner->overlay, y, scanner->overlay_cells);
    EACH (overlap, patch->split->overlaps)
        patch->overlap_quanta[patch->split_layers[overlap->layer]] +=
            llrint(overlap->share * (double)(patch->area_sums[overlap->x + 1] - patch->area_sums[overlap->x]));
}

void patch_mark_differences(const Patch *patch, size_t layer, const void *others, uint64_t *bits) {
    const ChangeKernel *kernel = &patch->scanner->kernel;
    (patch->planes[layer].slot_of_byte ? kernel->bytes : kernel->shorts)(
        patch->rows[layer], others, (size_t)blocks_in(patch->window.width, 64), bits);
}

void patch_mark_changes(const Patch *patch, size_t layer, uint64_t *bits) {
    patch_mark_differences(patch, layer,
                           (const uint8_t *)patch->rows[layer] - (patch->planes[layer].slot_of_byte ? 1 : 2), bits);
}
