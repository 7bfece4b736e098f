#include "survey/polygon/polygon_store.h"

#include <stdlib.h>

enum { BUFFERED_BYTES = 8 << 20, COPIED_POINTS = 64 };

typedef struct {
    BundleSource source;
    Extent extent;
} Filed;

typedef VECTOR(Filed) Shelf;

struct PolygonStore {
    Arena *arena;
    Grid grid;
    Spool *spool;
    GMutex lock;
    Shelf *by_block;
};

typedef struct {
    size_t block, offset, size;
} Waiting;

struct PolygonFiler {
    Arena *arena;
    PolygonStore *store;
    size_t order;
    Bytes records, bundled;
    VECTOR(Waiting) waiting;
    Bundles stored;
};

PolygonStore *polygon_store_open(Arena *arena, const Grid *grid, Spool *spool) {
    PolygonStore *store = NEW(arena, PolygonStore, 1);
    *store = (PolygonStore){
        .arena = arena, .grid = *grid, .spool = spool, .by_block = NEW(arena, Shelf, grid_block_count(grid))};
    return store;
}

void polygon_store_add(PolygonStore *store, BundleSource source, Bundle bundle) {
    Filed filed = {source, bundle.extent};
    g_mutex_lock(&store->lock);
    Shelf *shelf = &store->by_block[bundle.block];
    PUSH(store->arena, *shelf, filed);
    size_t at = shelf->count - 1;
    for (; at && shelf->items[at - 1].source.order > source.order; at--) shelf->items[at] = shelf->items[at - 1];
    shelf->items[at] = filed;
    g_mutex_unlock(&store->lock);
}

PolygonFiler *polygon_filer_open(Arena *arena) {
    PolygonFiler *filer = NEW(arena, PolygonFiler, 1);
    filer->arena = arena;
    return filer;
}

void polygon_filer_start(PolygonFiler *filer, PolygonStore *store, size_t order) {
    filer->store = store;
    filer->order = order;
    filer->waiting.count = filer->records.count = filer->bundled.count = filer->stored.count = 0;
}

const Bundles *polygon_filer_stored(const PolygonFiler *filer) {
    return &filer->stored;
}

static bool store_bundle(PolygonFiler *filer, size_t block) {
    PolygonStore *store = filer->store;
    Bundle bundle = {.block = block};
    TRY(spool_append(store->spool, filer->bundled.items, filer->bundled.count, &bundle.extent));
    filer->bundled.count = 0;
    PUSH(filer->arena, filer->stored, bundle);
    polygon_store_add(store, (BundleSource){.order = filer->order, .spool = store->spool}, bundle);
    return true;
}

static int compare_waiting(const void *left, const void *right) {
    const Waiting *a = left;
    const Waiting *b = right;
    return a->block != b->block ? COMPARE(a->block, b->block) : COMPARE(a->offset, b->offset);
}

bool polygon_filer_flush(PolygonFiler *filer) {
    SORT(filer->waiting, compare_waiting);
    EACH (record, filer->waiting) {
        bytes_append(filer->arena, &filer->bundled, filer->records.items + record->offset, record->size);
        bool last = record + 1 == filer->waiting.items + filer->waiting.count || record[1].block != record->block;
        if (last) TRY(store_bundle(filer, record->block));
    }
    filer->waiting.count = filer->records.count = 0;
    return true;
}

size_t stored_append(Arena *arena, Bytes *records, const Shape *shape, Box box, uint16_t slot) {
    size_t ends_size = shape->ring_ends.count * sizeof(uint32_t);
    size_t points_size = shape->points.count * sizeof(Point);
    const uint32_t padding = 0;
    StoredShape head = {slot,
                        (uint32_t)shape->ring_ends.count,
                        (uint32_t)shape->points.count,
                        (float)floor(box.min_y),
                        (float)ceil(box.max_y),
                        (uint32_t)(sizeof head + ends_size + ends_size % 8 + points_size)};
    bytes_append(arena, records, &head, sizeof head);
    bytes_append(arena, records, shape->ring_ends.items, ends_size);
    bytes_append(arena, records, &padding, ends_size % 8);
    bytes_append(arena, records, shape->points.items, points_size);
    return head.size;
}

static bool file_in_block(PolygonFiler *filer, size_t block, const Shape *shape, Box box, uint16_t slot) {
    size_t offset = filer->records.count;
    size_t size = stored_append(filer->arena, &filer->records, shape, box, slot);
    PUSH(filer->arena, filer->waiting, (Waiting){block, offset, size});
    if (filer->records.count < BUFFERED_BYTES) return true;
    return polygon_filer_flush(filer);
}

static int block_at(double cells, int length) {
    return (int)CLAMP(cells, 0, length - 1) / BLOCK_SIDE;
}

/* A small shape is copied to each block that it may touch. A large one is halved until it fits one. */
static bool file_within(PolygonFiler *filer, const Shape *shape, Box box, uint16_t slot, Window allowed) {
    const Grid *grid = &filer->store->grid;
    int left = block_at(box.min_x, grid->columns);
    int top = block_at(box.min_y, grid->rows);
    Window blocks = window_meet(allowed, (Window){left, top, block_at(box.max_x, grid->columns) - left + 1,
                                                  block_at(box.max_y, grid->rows) - top + 1});
    if (window_cells(blocks) <= 1 || shape->points.count <= COPIED_POINTS) {
        for (int y = blocks.y; y < blocks.y + blocks.height; y++)
            for (int x = blocks.x; x < blocks.x + blocks.width; x++)
                TRY(file_in_block(filer, grid_block_at(grid, x * BLOCK_SIDE, y * BLOCK_SIDE), shape, box, slot));
        return true;
    }
    bool vertical = blocks.width >= blocks.height;
    Window low = blocks;
    Window high = blocks;
    if (vertical) {
        low.width /= 2;
        high.x += low.width;
        high.width -= low.width;
    } else {
        low.height /= 2;
        high.y += low.height;
        high.height -= low.height;
    }
    g_autoptr(Arena) arena = arena_open();
    Shape part = {0};
    for (int side = 0; side < 2; side++) {
        shape_cut(arena, shape, vertical, (vertical ? high.x : high.y) * BLOCK_SIDE, !side, &part);
        if (part.points.count) TRY(file_within(filer, &part, shape_box(&part), slot, side ? high : low));
    }
    return true;
}

bool polygon_filer_add(PolygonFiler *filer, const Shape *shape, Box box, uint16_t slot) {
    const Grid *grid = &filer->store->grid;
    return file_within(filer, shape, box, slot,
                       (Window){0, 0, blocks_in(grid->columns, BLOCK_SIDE), blocks_in(grid->rows, BLOCK_SIDE)});
}

bool polygon_store_has(const PolygonStore *store, size_t block) {
    return store->by_block[block].count;
}

static void renumber(Bytes *records, size_t offset, const uint16_t *slots) {
    while (offset < records->count) {
        StoredShape *shape = (StoredShape *)(records->items + offset);
        shape->slot = slots[shape->slot];
        offset += shape->size;
    }
}

bool polygon_store_read(const PolygonStore *store, size_t block, Arena *arena, Bytes *records) {
    records->count = 0;
    EACH (filed, store->by_block[block]) {
        size_t start = records->count;
        TRY(spool_read(filed->source.spool, filed->extent, arena, records));
        if (filed->source.slots) renumber(records, start, filed->source.slots);
    }
    return true;
}
