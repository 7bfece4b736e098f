#include "survey/polygon/burn.h"

#include "survey/layers/plane.h"

#include <string.h>

static void add_crossings(Arena *arena, Burner *burner, Point a, Point b, Window window) {
    Point top = a.y < b.y ? a : b;
    Point bottom = a.y < b.y ? b : a;
    if (bottom.y <= window.y + 0.5 || top.y > window.y + window.height - 0.5) return;
    int first = top.y <= window.y ? window.y : (int)top.y + (top.y > (int)top.y + 0.5);
    for (int y = first; y < window.y + window.height && y + 0.5 < bottom.y; y++) {
        double x = (y + 0.5 - top.y) * (bottom.x - top.x) / (bottom.y - top.y) + top.x + 0.5;
        PUSH(arena, burner->crossings,
             (Crossing){y - window.y, (int)CLAMP(x, window.x, window.x + window.width) - window.x});
    }
}

static void fill_span(Arena *arena, Burner *burner, Span span, uint16_t slot, uint16_t *slots) {
    uint16_t *cells = slots + (ptrdiff_t)span.y * BLOCK_SIDE + span.x;
    uint16_t taken = 0;
    for (int i = 0; i < span.length; i++) taken |= cells[i];
    for (int i = 0, start = 0; taken && i <= span.length; i++) {
        if (i < span.length && cells[i]) continue;
        if (i > start) PUSH(arena, burner->overlaps, (Span){span.y, span.x + start, i - start});
        start = i + 1;
    }
    if (!taken || !burner->adding_up) {
        fill_slots(cells, (size_t)span.length, slot);
        return;
    }
    for (int i = 0; i < span.length; i++) cells[i] = codebook_lay_over(burner->adding_up, slot, cells[i]);
}

/* Crossings are counted into their rows, where there are few enough to sort by insertion. */
static void fill_crossings(Arena *arena, Burner *burner, int top, int bottom, uint16_t slot, uint16_t *slots) {
    int starts[BLOCK_SIDE + 1];
    int ends[BLOCK_SIDE + 1];
    for (int row = top; row <= bottom; row++) starts[row] = 0;
    EACH (crossing, burner->crossings) starts[crossing->row + 1]++;
    for (int row = top; row < bottom; row++) starts[row + 1] += ends[row] = starts[row];
    RESERVE(arena, burner->sorted, burner->crossings.count);
    int *sorted = burner->sorted.items;
    EACH (crossing, burner->crossings) {
        int at = ends[crossing->row]++;
        for (; at > starts[crossing->row] && sorted[at - 1] > crossing->x; at--) sorted[at] = sorted[at - 1];
        sorted[at] = crossing->x;
    }
    for (int row = top; row < bottom; row++)
        for (int i = starts[row]; i + 1 < ends[row]; i += 2)
            fill_span(arena, burner, (Span){row, sorted[i], sorted[i + 1] - sorted[i]}, slot, slots);
}

void burn_shapes(Arena *arena, Burner *burner, const Bytes *records, Window window, uint16_t *slots) {
    memset(slots, 0, (size_t)window.height * BLOCK_SIDE * sizeof *slots);
    burner->overlaps.count = 0;
    for (const StoredShape *shape = stored_next(records, NULL); shape; shape = stored_next(records, shape)) {
        int top = (int)CLAMP(shape->top - (float)window.y, 0, (float)window.height);
        int bottom = (int)CLAMP(shape->bottom - (float)window.y, 0, (float)window.height);
        if (top >= bottom) continue;
        const Point *points = stored_points(shape);
        const uint32_t *ring_ends = stored_ring_ends(shape);
        burner->crossings.count = 0;
        for (uint32_t ring = 0, i = 0; ring < shape->ring_count; ring++)
            for (uint32_t before = ring_ends[ring] - 1; i < ring_ends[ring]; before = i++)
                add_crossings(arena, burner, points[before], points[i], window);
        if (burner->crossings.count) fill_crossings(arena, burner, top, bottom, (uint16_t)shape->slot, slots);
    }
}
