#include "survey/align/offset_field.h"

#include <stdlib.h>

enum { MOST_NODES = 1 << 18, LEAST_SUPPORTERS = 2 };

/* Two measurements of one offset differ by less than this. */
static const double ALIKE_CELLS = 1.25;
/* A file is moved only if that mends this many cells, and this share of all that differ. A river that shifts its bed
 * looks displaced too, but is a small part of a map. */
static const double LEAST_MENDED_CELLS = 100, LEAST_MENDED_SHARE = 0.03;

typedef struct {
    float east, south;
    int count; /* of the matches that it is the mean of; 0 while it is unknown */
} Node;

/* A lattice with a node in the middle of each probe or, in a very large file, of each square of probes. */
struct OffsetField {
    int left, top, spacing, columns, rows;
    Node *nodes;
};

static OffsetField lattice_over(Arena *arena, Window reach) {
    OffsetField field = {.left = reach.x / PROBE_SIDE * PROBE_SIDE, .top = reach.y / PROBE_SIDE * PROBE_SIDE};
    do {
        field.spacing += PROBE_SIDE;
        field.columns = blocks_in(reach.x + reach.width - field.left, field.spacing);
        field.rows = blocks_in(reach.y + reach.height - field.top, field.spacing);
    } while ((double)field.columns * field.rows > MOST_NODES);
    field.nodes = NEW(arena, Node, field.columns * field.rows);
    return field;
}

/* NULL beyond the lattice. */
static Node *node_at(const OffsetField *field, int column, int row) {
    if (column < 0 || column >= field->columns || row < 0 || row >= field->rows) return NULL;
    return &field->nodes[row * field->columns + column];
}

static int column_of(const OffsetField *field, const Match *match) {
    return CLAMP((match->x - field->left) / field->spacing, 0, field->columns - 1);
}

static int row_of(const OffsetField *field, const Match *match) {
    return CLAMP((match->y - field->top) / field->spacing, 0, field->rows - 1);
}

static void node_add(Node *node, float east, float south) {
    node->count++;
    node->east += (east - node->east) / (float)node->count;
    node->south += (south - node->south) / (float)node->count;
}

static OffsetField lattice_of_matches(Arena *arena, const Match *matches, size_t count, Window reach) {
    OffsetField field = lattice_over(arena, reach);
    for (const Match *match = matches; match < matches + count; match++)
        if (match->found)
            node_add(node_at(&field, column_of(&field, match), row_of(&field, match)), match->east, match->south);
    return field;
}

static bool bears_out(const Node *node, const Match *match) {
    if (!node || !node->count) return false;
    bool is_moved = fmaxf(fabsf(node->east), fabsf(node->south)) > 0.5F;
    return is_moved && fabsf(node->east - match->east) < ALIKE_CELLS && fabsf(node->south - match->south) < ALIKE_CELLS;
}

static int supporters_of(const OffsetField *field, const Match *match) {
    int supporters = 0;
    for (int down = -1; down <= 1; down++)
        for (int across = -1; across <= 1; across++)
            if (across || down)
                supporters +=
                    bears_out(node_at(field, column_of(field, match) + across, row_of(field, match) + down), match);
    return supporters;
}

static Node median_of(Arena *arena, const Match *matches, size_t count) {
    float *east = NEW(arena, float, count);
    float *south = NEW(arena, float, count);
    size_t found = 0;
    for (const Match *match = matches; match < matches + count; match++) {
        if (!match->found) continue;
        east[found] = match->east;
        south[found++] = match->south;
    }
    if (!found) return (Node){0};
    qsort(east, found, sizeof *east, compare_floats);
    qsort(south, found, sizeof *south, compare_floats);
    return (Node){east[found / 2], south[found / 2], (int)found};
}

bool matches_vet(Match *matches, size_t count, Window reach) {
    bool any = false;
    for (size_t i = 0; i < count; i++) any |= matches[i].displaced;
    if (!any) return false;
    g_autoptr(Arena) arena = arena_open();
    OffsetField field = lattice_of_matches(arena, matches, count, reach);
    Node median = median_of(arena, matches, count);
    double mended_cells = 0;
    double differing_cells = 0;
    for (Match *match = matches; match < matches + count; match++) {
        differing_cells += match->differing_cells;
        if (!match->displaced) continue;
        if (supporters_of(&field, match) < LEAST_SUPPORTERS && !bears_out(&median, match)) {
            match->found = match->displaced = false;
            continue;
        }
        mended_cells += match->mended_cells;
    }
    return mended_cells >= fmax(LEAST_MENDED_CELLS, LEAST_MENDED_SHARE * differing_cells);
}

typedef struct {
    int column, row;
    Node value;
} Pending;

typedef VECTOR(Pending) Ring;

static void queue_unknown_neighbours(Arena *arena, const OffsetField *field, int column, int row, bool *queued,
                                     Ring *ring) {
    for (int down = -1; down <= 1; down++)
        for (int across = -1; across <= 1; across++) {
            const Node *node = node_at(field, column + across, row + down);
            if (!node || node->count || queued[node - field->nodes]) continue;
            queued[node - field->nodes] = true;
            PUSH(arena, *ring, (Pending){.column = column + across, .row = row + down});
        }
}

static Node mean_of_neighbours(const OffsetField *field, int column, int row) {
    Node mean = {0};
    for (int down = -1; down <= 1; down++)
        for (int across = -1; across <= 1; across++) {
            const Node *node = node_at(field, column + across, row + down);
            if (node && node->count) node_add(&mean, node->east, node->south);
        }
    return mean;
}

/* Unknown nodes take the mean of their known neighbours, ring by ring outwards from what was measured. */
static void fill_unknown(const OffsetField *field) {
    g_autoptr(Arena) arena = arena_open();
    bool *queued = NEW(arena, bool, field->columns * field->rows);
    Ring ring = {0};
    for (int row = 0; row < field->rows; row++)
        for (int column = 0; column < field->columns; column++)
            if (node_at(field, column, row)->count) queue_unknown_neighbours(arena, field, column, row, queued, &ring);
    while (ring.count) {
        Ring next = {0};
        EACH (pending, ring) pending->value = mean_of_neighbours(field, pending->column, pending->row);
        EACH (pending, ring) *node_at(field, pending->column, pending->row) = pending->value;
        EACH (pending, ring) queue_unknown_neighbours(arena, field, pending->column, pending->row, queued, &next);
        ring = next;
    }
}

const OffsetField *offset_field_make(Arena *arena, const Match *matches, size_t count, Window reach) {
    OffsetField *field = NEW(arena, OffsetField, 1);
    *field = lattice_of_matches(arena, matches, count, reach);
    fill_unknown(field);
    return field;
}

static int whole_cells(double cells) {
    return (int)lrint(CLAMP(cells, -MOST_OFFSET_CELLS, MOST_OFFSET_CELLS));
}

/* Where a piece's middle lies among the nodes of one axis. */
static double place_among_nodes(int cell, int start, int spacing, int node_count) {
    int middle = cell / MOVED_PIECE_SIDE * MOVED_PIECE_SIDE + MOVED_PIECE_SIDE / 2;
    return CLAMP((double)(middle - start) / spacing - 0.5, 0, node_count - 1);
}

CellMove offset_field_at(const OffsetField *field, int x, int y) {
    double across = place_among_nodes(x, field->left, field->spacing, field->columns);
    double down = place_among_nodes(y, field->top, field->spacing, field->rows);
    double east = 0;
    double south = 0;
    for (int row = (int)down; row <= (int)ceil(down); row++)
        for (int column = (int)across; column <= (int)ceil(across); column++) {
            double weight = (1 - fabs(across - column)) * (1 - fabs(down - row));
            east += weight * node_at(field, column, row)->east;
            south += weight * node_at(field, column, row)->south;
        }
    return (CellMove){whole_cells(east), whole_cells(south)};
}
