#include "survey/raster/raster_reader.h"

#include "survey/align/offset_field.h"
#include "survey/raster/byte_reader.h"
#include "survey/raster/resample.h"
#include "survey/raster/sampler.h"

#include <string.h>

struct RasterReader {
    Arena *arena;
    OpenRasters *rasters;
    const Grid *grid;
    const Layer *layer;
    RasterCells *cells;
    Resampler *resampler;
    ByteReader *bytes; /* for as long as the layer's codes fit those; or NULL */
    Bytes plane;
    VECTOR(uint16_t) unmoved;
    Plane unmoved_plane;
};

RasterReader *raster_reader_open_by_file(Arena *arena, OpenRasters *rasters, const Grid *grid, const Layer *layer) {
    RasterReader *reader = NEW(arena, RasterReader, 1);
    *reader = (RasterReader){.arena = arena,
                             .rasters = rasters,
                             .grid = grid,
                             .layer = layer,
                             .cells = raster_cells_open(arena, rasters, layer->codebook)};
    reader->resampler = resampler_open(arena, grid, reader->cells, layer->codebook);
    return reader;
}

RasterReader *raster_reader_open(Arena *arena, OpenRasters *rasters, const Grid *grid, const Layer *layer) {
    RasterReader *reader = raster_reader_open_by_file(arena, rasters, grid, layer);
    if (!layer_may_be_bytes(grid, layer)) return reader;
    reader->bytes = byte_reader_open(arena, reader->cells, grid, layer);
    return reader->bytes ? reader : NULL;
}

static const OffsetField *moves_of(const Layer *layer, size_t file) {
    return layer->moves ? layer->moves[file] : NULL;
}

Window raster_file_reach(const Grid *grid, const Layer *layer, size_t file) {
    Window reach = sampler_reach(grid, &layer->files.items[file]);
    if (!moves_of(layer, file) || !window_cells(reach)) return reach;
    return window_meet(window_grow(reach, MOST_OFFSET_CELLS), grid_window(grid));
}

/* Slots over a window of the grid. */
typedef struct {
    uint16_t *slots;
    Window window;
} Scene;

static uint16_t *scene_at(Scene scene, int x, int y) {
    return scene.slots + (size_t)(y - scene.window.y) * (size_t)scene.window.width + (size_t)(x - scene.window.x);
}

/* One file alone, where its georeferencing puts it. */
static bool read_scene(RasterReader *reader, const LayerFile *file, Scene scene) {
    Window place = {0};
    bool aligned = raster_is_aligned(reader->grid, file, &place);
    Window part = window_meet(place, scene.window);
    size_t stride = (size_t)scene.window.width;
    if (!aligned || window_cells(part) < window_cells(scene.window))
        memset(scene.slots, NO_SLOT, window_cells(scene.window) * sizeof *scene.slots);
    if (!aligned) return resampler_paint(reader->resampler, file, scene.window, scene.slots);
    if (!window_cells(part)) return true;
    Window source = {part.x - place.x, part.y - place.y, part.width, part.height};
    return raster_cells_read_slots(reader->cells, file, source, scene_at(scene, part.x, part.y), stride);
}

static bool read_spare_scene(RasterReader *reader, const LayerFile *file, Window window, Scene *scene) {
    *scene = (Scene){open_rasters_spare_slots(reader->rasters, window_cells(window)), window};
    return read_scene(reader, file, *scene);
}

/* Lays `part` of the target from the source's cells that a move brings there. `cleared` says that it holds nothing. */
static void lay_over(const Codebook *codebook, Scene source, CellMove move, Window part, Scene target, bool cleared) {
    Window arrived = source.window;
    arrived.x += move.east;
    arrived.y += move.south;
    part = window_meet(part, arrived);
    for (int y = part.y; part.width && y < part.y + part.height; y++) {
        const uint16_t *from = scene_at(source, part.x - move.east, y - move.south);
        uint16_t *to = scene_at(target, part.x, y);
        if (cleared) {
            memcpy(to, from, (size_t)part.width * sizeof *to);
            continue;
        }
        for (int x = 0; x < part.width; x++) to[x] = codebook_lay_over(codebook, from[x], to[x]);
    }
}

/* The pieces of `part` that lie in one row of pieces and move alike, from the cell (x, y) on. */
static Window run_of_pieces(const OffsetField *field, Window part, int x, int y, CellMove *move) {
    int end = x;
    *move = offset_field_at(field, x, y);
    for (CellMove next = *move; end < part.x + part.width; next = offset_field_at(field, end, y)) {
        if (next.east != move->east || next.south != move->south) break;
        end = (end / MOVED_PIECE_SIDE + 1) * MOVED_PIECE_SIDE;
    }
    return window_meet(part, (Window){x, y, end - x, MOVED_PIECE_SIDE - y % MOVED_PIECE_SIDE});
}

typedef struct {
    Window window;
    CellMove move;
} MovedRun;

/* Lays a file that has moves over `moved`, and over `unmoved` as it lay if that has slots. */
static bool lay_moved_file(RasterReader *reader, size_t file, Scene moved, Scene unmoved, bool cleared) {
    const Layer *layer = reader->layer;
    Window part = window_meet(moved.window, raster_file_reach(reader->grid, layer, file));
    if (!window_cells(part)) return true;
    g_autoptr(Arena) arena = arena_open();
    VECTOR(MovedRun) runs = {0};
    Box needed = window_box(part);
    for (int y = part.y; y < part.y + part.height; y = (y / MOVED_PIECE_SIDE + 1) * MOVED_PIECE_SIDE)
        for (int x = part.x; x < part.x + part.width;) {
            MovedRun run;
            run.window = run_of_pieces(layer->moves[file], part, x, y, &run.move);
            PUSH(arena, runs, run);
            needed = box_union(needed, box_shift(window_box(run.window), -run.move.east, -run.move.south));
            x += run.window.width;
        }
    Window wanted = {(int)needed.min_x, (int)needed.min_y, (int)(needed.max_x - needed.min_x),
                     (int)(needed.max_y - needed.min_y)};
    Scene source;
    TRY(read_spare_scene(reader, &layer->files.items[file], window_meet(wanted, grid_window(reader->grid)), &source));
    EACH (run, runs) lay_over(layer->codebook, source, run->move, run->window, moved, cleared);
    if (unmoved.slots) lay_over(layer->codebook, source, (CellMove){0}, part, unmoved, cleared);
    return true;
}

bool raster_reader_read_file(RasterReader *reader, size_t file, Window window, uint16_t *slots) {
    Scene target = {slots, window};
    if (!moves_of(reader->layer, file)) return read_scene(reader, &reader->layer->files.items[file], target);
    memset(slots, NO_SLOT, window_cells(window) * sizeof *slots);
    return lay_moved_file(reader, file, target, (Scene){0}, true);
}

/* Lays a file that has no moves over the files before it. `unmoved` may have no slots. */
static bool lay_file(RasterReader *reader, size_t file, Scene target, Scene unmoved) {
    const Layer *layer = reader->layer;
    Window part = window_meet(target.window, raster_file_reach(reader->grid, layer, file));
    if (!window_cells(part)) return true;
    Scene source;
    TRY(read_spare_scene(reader, &layer->files.items[file], part, &source));
    lay_over(layer->codebook, source, (CellMove){0}, part, target, false);
    if (unmoved.slots) lay_over(layer->codebook, source, (CellMove){0}, part, unmoved, false);
    return true;
}

static bool read_moved_mosaic(RasterReader *reader, Scene moved) {
    size_t cells = window_cells(moved.window);
    RESERVE(reader->arena, reader->unmoved, cells);
    Scene unmoved = {reader->unmoved.items, moved.window};
    reader->unmoved_plane = (Plane){unmoved.slots, (size_t)moved.window.width, NULL, NULL};
    memset(moved.slots, NO_SLOT, cells * sizeof *moved.slots);
    memset(unmoved.slots, NO_SLOT, cells * sizeof *unmoved.slots);
    for (size_t file = 0; file < reader->layer->files.count; file++) {
        if (moves_of(reader->layer, file))
            TRY(lay_moved_file(reader, file, moved, unmoved, file == 0));
        else
            TRY(lay_file(reader, file, moved, unmoved));
    }
    return true;
}

static bool read_mosaic(RasterReader *reader, Scene target) {
    TRY(read_scene(reader, reader->layer->files.items, target));
    for (size_t file = 1; file < reader->layer->files.count; file++) TRY(lay_file(reader, file, target, (Scene){0}));
    return true;
}

static Plane blank_plane(RasterReader *reader, Window window, size_t cell_bytes) {
    size_t stagger = stagger_bytes((size_t)reader->layer->spec->epoch);
    size_t wanted = window_cells(window) * cell_bytes + 3 * (size_t)PLANE_SLACK + stagger;
    if (reader->plane.capacity < wanted) {
        arena_release(reader->arena, reader->plane.items);
        reader->plane = (Bytes){NEW(reader->arena, uint8_t, wanted), 0, wanted};
    }
    uint8_t *start = reader->plane.items + PLANE_SLACK + stagger;
    return (Plane){start + (-(uintptr_t)start) % 64, (size_t)window.width, NULL, NULL};
}

bool raster_reader_read(RasterReader *reader, Window window, Plane *plane) {
    if (reader->bytes) {
        bool fits = false;
        *plane = blank_plane(reader, window, 1);
        TRY(byte_reader_read(reader->bytes, window, plane, &fits));
        reader->unmoved_plane = *plane;
        if (fits) return true;
        reader->bytes = NULL;
    }
    *plane = reader->unmoved_plane = blank_plane(reader, window, sizeof(uint16_t));
    Scene target = {plane->cells, window};
    return reader->layer->moves ? read_moved_mosaic(reader, target) : read_mosaic(reader, target);
}

Plane raster_reader_unmoved(const RasterReader *reader) {
    return reader->unmoved_plane;
}
