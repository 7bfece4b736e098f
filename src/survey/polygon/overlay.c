#include "survey/polygon/overlay.h"

#include "survey/layers/plane.h"

#include <stdlib.h>
#include <string.h>

/* Edges closer than this, in cells, are taken not to cross. */
static const double TOUCHING = 1e-11;

typedef struct {
    uint32_t layer;
    uint16_t slot;
} Polygon;

typedef struct {
    Point top, bottom;
    uint32_t polygon;
} Edge;

/* The part of an edge inside a strip. `y` is its height where the slab was last sorted. */
typedef struct {
    double left, right, left_y, slope, y;
    uint32_t polygon;
} Segment;

/* Where an edge crosses the top of the strip, or a segment starts. */
typedef struct {
    double x;
    uint32_t index;
    bool starts_segment;
} Event;

struct Overlay {
    Arena *arena;
    size_t layer_count;
    double least_share;
    Window window;
    VECTOR(Polygon) polygons; /* in order, so a later one has a higher number */
    VECTOR(Edge) edges;
    VECTOR(uint32_t) by_row;
    uint32_t row_ends[BLOCK_SIDE + 1];
    VECTOR(uint32_t) live_edges;
    VECTOR(Segment) segments;
    VECTOR(Event) events;
    VECTOR(Event) unsorted;
    VECTOR(Segment) active;
    VECTOR(uint32_t) covering; /* the polygons over the point in hand */
    VECTOR(double) cuts;
    /* A row's parts, linked by cell while its strips are swept. */
    VECTOR(CellPart) parts;
    VECTOR(uint32_t) next_part;
    uint32_t first_part[BLOCK_SIDE];
    OverlayRow row;
    const Codebook **adding_up; /* by layer */
    uint32_t *top_polygon;
    uint16_t *slots;
};

Overlay *overlay_open(Arena *arena, size_t layer_count, double least_share) {
    Overlay *overlay = NEW(arena, Overlay, 1);
    *overlay = (Overlay){.arena = arena,
                         .layer_count = layer_count,
                         .least_share = least_share,
                         .adding_up = NEW(arena, const Codebook *, layer_count),
                         .top_polygon = NEW(arena, uint32_t, layer_count),
                         .slots = NEW(arena, uint16_t, layer_count)};
    return overlay;
}

void overlay_add_up(Overlay *overlay, size_t layer, const Codebook *codebook) {
    overlay->adding_up[layer] = codebook;
}

static void add_edges(Overlay *overlay, const StoredShape *shape) {
    const Point *points = stored_points(shape);
    Window window = overlay->window;
    for (uint32_t ring = 0, i = 0; ring < shape->ring_count; ring++)
        for (uint32_t end = stored_ring_ends(shape)[ring], before = end - 1; i < end; before = i++) {
            Point a = {points[before].x - window.x, points[before].y - window.y};
            Point b = {points[i].x - window.x, points[i].y - window.y};
            /* Neighbours run a shared edge in opposite ways; one order gives both the same numbers. */
            bool a_first = a.y < b.y || (a.y == b.y && a.x < b.x);
            Edge edge = {a_first ? a : b, a_first ? b : a, (uint32_t)overlay->polygons.count - 1};
            if (edge.bottom.y > 0 && edge.top.y < window.height && fmin(a.x, b.x) < window.width)
                PUSH(overlay->arena, overlay->edges, edge);
        }
}

static size_t first_row(const Edge *edge) {
    return edge->top.y > 0 ? (size_t)edge->top.y : 0;
}

void overlay_start(Overlay *overlay, const Bytes *const *records, Window window) {
    overlay->window = window;
    overlay->polygons.count = overlay->edges.count = overlay->live_edges.count = 0;
    for (size_t layer = 0; layer < overlay->layer_count; layer++)
        for (const StoredShape *shape = stored_next(records[layer], NULL); shape;
             shape = stored_next(records[layer], shape)) {
            if (shape->bottom <= (float)window.y || shape->top >= (float)(window.y + window.height)) continue;
            PUSH(overlay->arena, overlay->polygons, (Polygon){(uint32_t)layer, (uint16_t)shape->slot});
            add_edges(overlay, shape);
        }
    memset(overlay->row_ends, 0, sizeof overlay->row_ends);
    EACH (edge, overlay->edges) overlay->row_ends[first_row(edge) + 1]++;
    for (int row = 0; row < BLOCK_SIDE; row++) overlay->row_ends[row + 1] += overlay->row_ends[row];
    RESERVE(overlay->arena, overlay->by_row, overlay->edges.count);
    for (size_t i = 0; i < overlay->edges.count; i++)
        overlay->by_row.items[overlay->row_ends[first_row(&overlay->edges.items[i])]++] = (uint32_t)i;
}

static void toggle(Overlay *overlay, uint32_t polygon) {
    EACH (other, overlay->covering)
        if (*other == polygon) {
            *other = overlay->covering.items[--overlay->covering.count];
            return;
        }
    PUSH(overlay->arena, overlay->covering, polygon);
}

static double edge_x_at(const Edge *edge, double y) {
    return edge->top.x + (edge->bottom.x - edge->top.x) * (y - edge->top.y) / (edge->bottom.y - edge->top.y);
}

static void clip_to_strip(Overlay *overlay, const Edge *edge, double top, double bottom) {
    if (edge->bottom.y <= top || edge->top.y >= bottom) return;
    Point a = edge->top;
    Point b = edge->bottom;
    if (a.y <= top) {
        a = (Point){edge_x_at(edge, top), top};
        if (a.x < overlay->window.width)
            PUSH(overlay->arena, overlay->unsorted, (Event){fmax(a.x, 0), edge->polygon, false});
    }
    if (b.y > bottom) b = (Point){edge_x_at(edge, bottom), bottom};
    Point left = a.x < b.x ? a : b;
    Point right = a.x < b.x ? b : a;
    if (left.x == right.x || right.x <= 0 || left.x >= overlay->window.width) return;
    PUSH(overlay->arena, overlay->unsorted, (Event){fmax(left.x, 0), (uint32_t)overlay->segments.count, true});
    PUSH(overlay->arena, overlay->segments,
         (Segment){.left = left.x,
                   .right = right.x,
                   .left_y = left.y,
                   .slope = (right.y - left.y) / (right.x - left.x),
                   .polygon = edge->polygon});
}

static int compare_events(const void *a, const void *b) {
    return COMPARE(((const Event *)a)->x, ((const Event *)b)->x);
}

/* Events are counted into their cells, and then sorted within each. */
static void sort_events(Overlay *overlay) {
    uint32_t starts[BLOCK_SIDE + 1] = {0};
    uint32_t ends[BLOCK_SIDE];
    EACH (event, overlay->unsorted) starts[(int)event->x + 1]++;
    for (int x = 0; x < BLOCK_SIDE; x++) starts[x + 1] += ends[x] = starts[x];
    RESERVE(overlay->arena, overlay->events, overlay->unsorted.count);
    overlay->events.count = overlay->unsorted.count;
    Event *events = overlay->events.items;
    EACH (event, overlay->unsorted) {
        int cell = (int)event->x;
        uint32_t at = ends[cell]++;
        for (; starts[cell + 1] - starts[cell] <= 64 && at > starts[cell] && events[at - 1].x > event->x; at--)
            events[at] = events[at - 1];
        events[at] = *event;
    }
    for (int x = 0; x < BLOCK_SIDE; x++)
        if (starts[x + 1] - starts[x] > 64)
            qsort(events + starts[x], starts[x + 1] - starts[x], sizeof *events, compare_events);
}

/* Adds a trapezoid, under the polygons that now cover it, to its cell. */
static void add_part(Overlay *overlay, CellPart part) {
    size_t layers = overlay->layer_count;
    for (size_t layer = 0; layer < layers; layer++) overlay->slots[layer] = NO_SLOT;
    EACH (number, overlay->covering) {
        const Polygon *polygon = &overlay->polygons.items[*number];
        bool hides = overlay->slots[polygon->layer];
        const Codebook *adding_up = overlay->adding_up[polygon->layer];
        if (hides && adding_up) {
            overlay->slots[polygon->layer] = codebook_join(adding_up, polygon->slot, overlay->slots[polygon->layer]);
            continue;
        }
        if (hides && part.share > overlay->least_share)
            PUSH(overlay->arena, overlay->row.overlaps, (CellOverlap){part.x, polygon->layer, part.share});
        if (hides && *number < overlay->top_polygon[polygon->layer]) continue;
        overlay->top_polygon[polygon->layer] = *number;
        overlay->slots[polygon->layer] = polygon->slot;
    }
    for (uint32_t link = overlay->first_part[part.x]; link; link = overlay->next_part.items[link - 1]) {
        CellPart *other = &overlay->parts.items[link - 1];
        size_t same = 0;
        while (same < layers && overlay->row.slots.items[other->slots + same] == overlay->slots[same]) same++;
        if (same < layers) continue;
        other->share += part.share;
        other->moment_east += part.moment_east;
        other->moment_south += part.moment_south;
        return;
    }
    part.slots = (uint32_t)overlay->row.slots.count;
    for (size_t layer = 0; layer < layers; layer++) PUSH(overlay->arena, overlay->row.slots, overlay->slots[layer]);
    PUSH(overlay->arena, overlay->parts, part);
    PUSH(overlay->arena, overlay->next_part, overlay->first_part[part.x]);
    overlay->first_part[part.x] = (uint32_t)overlay->parts.count;
}

static void sort_active_at(Overlay *overlay, double x) {
    Segment *active = overlay->active.items;
    for (size_t i = 0; i < overlay->active.count; i++) {
        active[i].y = active[i].left_y + active[i].slope * (x - active[i].left);
        if (!i || active[i - 1].y <= active[i].y) continue;
        Segment moved = active[i];
        size_t at = i;
        for (; at && active[at - 1].y > moved.y; at--) active[at] = active[at - 1];
        active[at] = moved;
    }
}

/* With the active segments sorted at the slab's middle. Heights there give the trapezoids' areas exactly, and their
 * moments but for a term in the slopes. */
static void add_trapezoids(Overlay *overlay, double left, double right, double top, double bottom) {
    int cell = (int)left;
    double above = top;
    double width = right - left;
    double east = (left + right) / 2 - cell - 0.5;
    double centre_y = floor(top) + 0.5;
    double slope_above = 0;
    double spread = width * width * width / 12;
    for (size_t i = 0; i <= overlay->active.count; i++) {
        const Segment *segment = i < overlay->active.count ? &overlay->active.items[i] : NULL;
        double below = segment ? CLAMP(segment->y, top, bottom) : bottom;
        double slope = segment ? segment->slope : 0;
        double share = (below - above) * width;
        if (share > 0)
            add_part(overlay, (CellPart){cell, 0, share, share * east + (slope - slope_above) * spread,
                                         share * ((above + below) / 2 - centre_y) +
                                             (slope * slope - slope_above * slope_above) * spread / 2});
        if (segment) toggle(overlay, segment->polygon);
        above = below;
        slope_above = slope;
    }
    EACH (segment, overlay->active) toggle(overlay, segment->polygon);
}

static void sweep_slab(Overlay *overlay, double left, double right, double top, double bottom) {
    double middle = (left + right) / 2;
    double half = (right - left) / 2;
    sort_active_at(overlay, middle);
    const Segment *active = overlay->active.items;
    bool tangled = false;
    for (size_t i = 1; i < overlay->active.count; i++)
        tangled |= fabs(active[i].slope - active[i - 1].slope) * half > active[i].y - active[i - 1].y + TOUCHING;
    if (!tangled) {
        add_trapezoids(overlay, left, right, top, bottom);
        return;
    }
    overlay->cuts.count = 0;
    for (size_t i = 0; i < overlay->active.count; i++)
        for (size_t j = i + 1; j < overlay->active.count; j++) {
            double closing = active[i].slope - active[j].slope;
            double gap = active[j].y - active[i].y;
            if (fabs(closing) * half > gap + TOUCHING) PUSH(overlay->arena, overlay->cuts, middle + gap / closing);
        }
    PUSH(overlay->arena, overlay->cuts, right);
    SORT(overlay->cuts, compare_doubles);
    EACH (cut, overlay->cuts) {
        if (*cut <= left || *cut > right) continue;
        sort_active_at(overlay, (left + *cut) / 2);
        add_trapezoids(overlay, left, *cut, top, bottom);
        left = *cut;
    }
}

static void sweep_strip(Overlay *overlay, double top, double bottom) {
    overlay->segments.count = overlay->unsorted.count = overlay->active.count = overlay->covering.count = 0;
    EACH (edge, overlay->live_edges) clip_to_strip(overlay, &overlay->edges.items[*edge], top, bottom);
    sort_events(overlay);
    size_t next = 0;
    for (double left = 0; left < overlay->window.width;) {
        for (; next < overlay->events.count && overlay->events.items[next].x <= left; next++) {
            const Event *event = &overlay->events.items[next];
            if (event->starts_segment)
                PUSH(overlay->arena, overlay->active, overlay->segments.items[event->index]);
            else
                toggle(overlay, event->index);
        }
        double right = (int)left + 1;
        if (next < overlay->events.count) right = MIN(right, overlay->events.items[next].x);
        size_t kept = 0;
        EACH (segment, overlay->active) {
            if (segment->right <= left) continue;
            right = MIN(right, segment->right);
            overlay->active.items[kept++] = *segment;
        }
        overlay->active.count = kept;
        sweep_slab(overlay, left, right, top, bottom);
        left = right;
    }
}

static void finish_cell(Overlay *overlay, int x, uint16_t *const *cells) {
    size_t first = overlay->row.parts.count;
    size_t largest = first;
    double slivers = 0;
    for (uint32_t link = overlay->first_part[x]; link; link = overlay->next_part.items[link - 1]) {
        const CellPart *part = &overlay->parts.items[link - 1];
        if (part->share < overlay->least_share) {
            slivers += part->share;
            continue;
        }
        PUSH(overlay->arena, overlay->row.parts, *part);
        if (part->share > overlay->row.parts.items[largest].share) largest = overlay->row.parts.count - 1;
    }
    CellPart *parts = overlay->row.parts.items;
    CellPart chief = parts[largest];
    chief.share += slivers;
    parts[largest] = parts[first];
    parts[first] = chief;
    for (size_t layer = 0; layer < overlay->layer_count; layer++)
        cells[layer][x] = overlay->row.slots.items[chief.slots + layer];
    if (overlay->row.parts.count == first + 1) overlay->row.parts.count = first;
}

const OverlayRow *overlay_row(Overlay *overlay, int y, uint16_t *const *cells) {
    size_t kept = 0;
    EACH (edge, overlay->live_edges)
        if (overlay->edges.items[*edge].bottom.y > y) overlay->live_edges.items[kept++] = *edge;
    overlay->live_edges.count = kept;
    for (uint32_t i = y ? overlay->row_ends[y - 1] : 0; i < overlay->row_ends[y]; i++)
        PUSH(overlay->arena, overlay->live_edges, overlay->by_row.items[i]);
    overlay->parts.count = overlay->next_part.count = overlay->row.parts.count = overlay->row.slots.count =
        overlay->row.overlaps.count = 0;
    memset(overlay->first_part, 0, sizeof overlay->first_part);
    /* Where cells are much larger than polygons, thinner strips keep few segments in each slab. */
    int strips = 1 + (int)(sqrt((double)overlay->live_edges.count / overlay->window.width) / 4);
    for (int strip = 0; strip < strips; strip++)
        sweep_strip(overlay, y + (double)strip / strips, y + (double)(strip + 1) / strips);
    for (int x = 0; x < overlay->window.width; x++) finish_cell(overlay, x, cells);
    return &overlay->row;
}
