#include "survey/align/picture_reader.h"

#include "survey/polygon/burn.h"
#include "survey/raster/raster_reader.h"

#include <string.h>

struct PictureReader {
    Arena *arena;
    const Stack *stack;
    OpenRasters *rasters;
    RasterReader **of_layer;
    VECTOR(uint16_t) slots;
    Bytes tones;
    Burner burner;
    Bytes records;
};

PictureReader *picture_reader_open(Job *job, Arena *arena, const Stack *stack) {
    PictureReader *reader = NEW(arena, PictureReader, 1);
    *reader = (PictureReader){.arena = arena,
                              .stack = stack,
                              .rasters = open_rasters_open(job, arena),
                              .of_layer = NEW(arena, RasterReader *, stack->layers.count)};
    return reader;
}

uint8_t tone_of(const Layer *layer, const CodeSlot *slot) {
    if (!slot->value) return NO_TONE;
    /* Raw codes have no category. Two that share a tone only hide the edges between them. */
    if (!layer->spec->legend) return (uint8_t)(1 + g_str_hash(slot->value) % UINT8_MAX);
    if (slot->class_index == CLASS_UNCLASSIFIED) return NO_TONE;
    int category = (int)layer->codebook->classes->items[slot->class_index].category;
    return (uint8_t)(category * TONES_IN_A_CATEGORY + 1 + slot->class_index % (TONES_IN_A_CATEGORY - 1));
}

/* Paints `part` of the picture from the reader's slots. Unless it is blank, only where they have a class. */
static void paint_slots(PictureReader *reader, const Layer *layer, Window part, size_t stride, bool blank,
                        Picture *picture) {
    size_t slot_count = codebook_slot_count(layer->codebook);
    RESERVE(reader->arena, reader->tones, slot_count);
    uint8_t *tones = reader->tones.items;
    for (size_t slot = 0; slot < slot_count; slot++) tones[slot] = tone_of(layer, &layer->codebook->slots[slot]);
    for (int y = 0; y < part.height; y++) {
        const uint16_t *restrict slots = reader->slots.items + (size_t)y * stride;
        uint8_t *restrict row = picture_at(picture, part.x - picture->window.x, part.y - picture->window.y + y);
        if (blank) {
#pragma GCC unroll 8
            for (int x = 0; x < part.width; x++) row[x] = tones[slots[x]];
            continue;
        }
        for (int x = 0; x < part.width; x++)
            if (tones[slots[x]] != NO_TONE) row[x] = tones[slots[x]];
    }
}

static bool paint_polygons(PictureReader *reader, const Layer *layer, Picture *picture) {
    const Grid *grid = &reader->stack->grid;
    Window window = picture->window;
    RESERVE(reader->arena, reader->slots, BLOCK_CELLS);
    for (int y = window.y / BLOCK_SIDE * BLOCK_SIDE; y < window.y + window.height; y += BLOCK_SIDE)
        for (int x = window.x / BLOCK_SIDE * BLOCK_SIDE; x < window.x + window.width; x += BLOCK_SIDE) {
            size_t block = grid_block_at(grid, x, y);
            if (!polygon_store_has(layer->store, block)) continue;
            Window part = window_meet(window, grid_block_window(grid, block));
            TRY(polygon_store_read(layer->store, block, reader->arena, &reader->records));
            burn_shapes(reader->arena, &reader->burner, &reader->records, part, reader->slots.items);
            paint_slots(reader, layer, part, BLOCK_SIDE, true, picture);
        }
    return true;
}

static bool paint_file(PictureReader *reader, const Layer *layer, size_t file, bool blank, Picture *picture) {
    const Stack *stack = reader->stack;
    Window part = window_meet(picture->window, raster_file_reach(&stack->grid, layer, file));
    if (!window_cells(part)) return true;
    RasterReader **raster = &reader->of_layer[layer - stack->layers.items];
    if (!*raster) *raster = raster_reader_open_by_file(reader->arena, reader->rasters, &stack->grid, layer);
    RESERVE(reader->arena, reader->slots, window_cells(part));
    TRY(raster_reader_read_file(*raster, file, part, reader->slots.items));
    paint_slots(reader, layer, part, (size_t)part.width, blank, picture);
    return true;
}

bool picture_of_file(PictureReader *reader, const Layer *layer, size_t file, Window window, Picture *picture) {
    picture_clear(reader->arena, picture, window);
    return paint_file(reader, layer, file, true, picture);
}

bool picture_of_layer(PictureReader *reader, const Layer *layer, Window window, Picture *picture) {
    picture_clear(reader->arena, picture, window);
    if (layer->polygons) return paint_polygons(reader, layer, picture);
    for (size_t file = 0; file < layer->files.count; file++) TRY(paint_file(reader, layer, file, file == 0, picture));
    return true;
}

void picture_reader_forget_blocks(PictureReader *reader) {
    open_rasters_forget_blocks(reader->rasters);
}
