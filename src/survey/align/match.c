#include "survey/align/match.h"

#include "base/vectors.h"

#include <stdlib.h>
#include <string.h>

enum { SEARCH_SIDE = 2 * MOST_OFFSET_CELLS + 1, SEARCH_ROW_STEP = 2 };
enum { GROUP_PROBES = GROUP_SIDE * GROUP_SIDE / (PROBE_SIDE * PROBE_SIDE), SCREEN_ROW_STEP = 4 };
/* In less land than this, one field that is cleared beside one that regrows looks like a move. */
enum { LEAST_COMPARED_CELLS = 900 };

/* A pit must be this many standard deviations of counting noise deep, and this many differences. */
static const double PIT_DEVIATIONS = 3, LEAST_PIT_DEPTH = 40;
/* Two maps that are half a cell apart agree no better for a move. */
static const double LEAST_DISPLACEMENT_CELLS = 0.7;

typedef struct {
    int east, south;
} Offset;

enum { WEST, EAST, NORTH, SOUTH, SIDE_COUNT };
static const Offset SIDES[SIDE_COUNT] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};

typedef struct {
    uint32_t compared, other_class, other_category;
} Counts;

/* The probes that are judged as one, by their corners within the pictures. */
typedef struct {
    const Picture *moving, *fixed;
    int x[GROUP_PROBES], y[GROUP_PROBES];
    int count;
} Probes;

typedef struct {
    Offset cell;
    double east, south;
} Pit;

typedef Counts Surface[SEARCH_SIDE][SEARCH_SIDE];

void picture_clear(Arena *arena, Picture *picture, Window window) {
    size_t rows = (size_t)blocks_in(window.height, PROBE_SIDE) * PROBE_SIDE + 2 * PICTURE_MARGIN;
    picture->window = window;
    picture->stride = (size_t)blocks_in(window.width, PROBE_SIDE) * PROBE_SIDE + 2 * PICTURE_MARGIN;
    RESERVE(arena, picture->memory, rows * picture->stride);
    memset(picture->memory.items, NO_TONE, rows * picture->stride);
}

/* A column of a probe has fewer than 256 cells, so it is counted in bytes, which vectors take many of at once. */
WIDE_VECTORS static Counts count_probe(const uint8_t *moving, const uint8_t *fixed, size_t stride, size_t row_step) {
    uint8_t compared[PROBE_SIDE] = {0};
    uint8_t other_class[PROBE_SIDE] = {0};
    uint8_t other_category[PROBE_SIDE] = {0};
    for (size_t row = 0; row < PROBE_SIDE; row += row_step)
        for (size_t x = 0; x < PROBE_SIDE; x++) {
            uint8_t a = moving[row * stride + x];
            uint8_t b = fixed[row * stride + x];
            uint8_t both = (uint8_t) - ((a != NO_TONE) & (b != NO_TONE)); /* all bits, or none */
            uint8_t difference = (a ^ b) & both;
            compared[x] = (uint8_t)(compared[x] - both);
            other_class[x] = (uint8_t)(other_class[x] + (difference != 0));
            other_category[x] = (uint8_t)(other_category[x] + (difference >= TONES_IN_A_CATEGORY));
        }
    uint16_t sums[3] = {0};
    for (size_t x = 0; x < PROBE_SIDE; x++) {
        sums[0] += compared[x];
        sums[1] += other_class[x];
        sums[2] += other_category[x];
    }
    return (Counts){sums[0], sums[1], sums[2]};
}

static void counts_add(Counts *sum, Counts counts) {
    sum->compared += counts.compared;
    sum->other_class += counts.other_class;
    sum->other_category += counts.other_category;
}

static Counts count_at(const Probes *probes, Offset move, size_t row_step) {
    Counts sum = {0};
    for (int i = 0; i < probes->count; i++) {
        const uint8_t *moving = picture_at(probes->moving, probes->x[i] - move.east, probes->y[i] - move.south);
        const uint8_t *fixed = picture_at(probes->fixed, probes->x[i], probes->y[i]);
        counts_add(&sum, count_probe(moving, fixed, probes->fixed->stride, row_step));
    }
    return sum;
}

/* A share, since the edge of a map leaves fewer cells to compare at one offset than at the next. */
static double cost_of(Counts counts) {
    return counts.compared ? (double)(counts.other_class + counts.other_category) / counts.compared : INFINITY;
}

static double cost_beside(const Probes *probes, Offset cell, int east, int south) {
    return cost_of(count_at(probes, (Offset){cell.east + east, cell.south + south}, 1));
}

static bool is_pit_wall(Counts floor, double wall_cost) {
    double depth = (wall_cost - cost_of(floor)) * floor.compared;
    double noise = sqrt(2 * (wall_cost + cost_of(floor)) * floor.compared);
    return depth >= fmax(PIT_DEVIATIONS * noise, LEAST_PIT_DEPTH);
}

/* Leaves out the four cells that touch the pit's own. */
static bool has_wall_all_round(const Probes *probes, Offset cell, Counts floor, int radius) {
    for (int south = -radius; south <= radius; south++)
        for (int east = -radius; east <= radius; east++) {
            if (MAX(abs(east), abs(south)) < radius || abs(east) + abs(south) == 1) continue;
            if (!is_pit_wall(floor, cost_beside(probes, cell, east, south))) return false;
        }
    return true;
}

/* The cost rises in a straight line on either side of the true offset, so three costs place the tip of that V. */
static double fraction_of_a_cell(double before, double middle, double after) {
    double slope = fmax(before, after) - middle;
    return slope > 0 && isfinite(slope) ? CLAMP((before - after) / (2 * slope), -0.5, 0.5) : 0;
}

/* With a radius of 1, only a pit that lies well within its cell passes. */
static bool pit_at(const Probes *probes, Offset cell, int radius, Pit *pit) {
    Counts floor = count_at(probes, cell, 1);
    if (floor.compared < LEAST_COMPARED_CELLS) return false;
    double beside[SIDE_COUNT];
    for (int side = 0; side < SIDE_COUNT; side++) {
        beside[side] = cost_beside(probes, cell, SIDES[side].east, SIDES[side].south);
        if (radius == 1 && !is_pit_wall(floor, beside[side])) return false;
    }
    if (!has_wall_all_round(probes, cell, floor, radius)) return false;
    *pit = (Pit){.cell = cell,
                 .east = cell.east + fraction_of_a_cell(beside[WEST], cost_of(floor), beside[EAST]),
                 .south = cell.south + fraction_of_a_cell(beside[NORTH], cost_of(floor), beside[SOUTH])};
    return true;
}

static void survey_surface(const Probes *probe, Surface surface) {
    for (int row = 0; row < SEARCH_SIDE; row++)
        for (int column = 0; column < SEARCH_SIDE; column++) {
            Offset move = {column - MOST_OFFSET_CELLS, row - MOST_OFFSET_CELLS};
            surface[row][column] = count_at(probe, move, SEARCH_ROW_STEP);
        }
}

static Offset lowest_of(Surface surface) {
    Counts unmoved = surface[MOST_OFFSET_CELLS][MOST_OFFSET_CELLS];
    Offset best = {0, 0};
    double lowest = cost_of(unmoved);
    for (int row = 0; row < SEARCH_SIDE; row++)
        for (int column = 0; column < SEARCH_SIDE; column++) {
            Counts counts = surface[row][column];
            if (2 * counts.compared < unmoved.compared || cost_of(counts) >= lowest) continue;
            lowest = cost_of(counts);
            best = (Offset){column - MOST_OFFSET_CELLS, row - MOST_OFFSET_CELLS};
        }
    return best;
}

/* The surface leaves out rows, so the lowest cost of all rows may lie next to its lowest. */
static bool pit_in_surface(const Probes *probes, Surface surface, Pit *pit) {
    Offset rough = lowest_of(surface);
    Offset best = rough;
    double lowest = cost_beside(probes, rough, 0, 0);
    for (int south = rough.south - 1; south <= rough.south + 1; south++)
        for (int east = rough.east - 1; east <= rough.east + 1; east++) {
            if (MAX(abs(east), abs(south)) > MOST_OFFSET_CELLS) continue;
            double cost = cost_of(count_at(probes, (Offset){east, south}, 1));
            if (cost >= lowest) continue;
            lowest = cost;
            best = (Offset){east, south};
        }
    return pit_at(probes, best, 2, pit);
}

static void record_pit(const Probes *probe, Pit pit, Match *match) {
    match->found = true;
    match->east = (float)pit.east;
    match->south = (float)pit.south;
    match->displaced = fmax(fabs(pit.east), fabs(pit.south)) >= LEAST_DISPLACEMENT_CELLS;
    if (!pit.cell.east && !pit.cell.south) return;
    Counts moved = count_at(probe, pit.cell, 1);
    double still_differing = moved.compared ? (double)moved.other_class / moved.compared * match->compared_cells : 0;
    match->mended_cells = (int16_t)lrint(match->differing_cells - still_differing);
}

typedef struct {
    const Picture *moving, *fixed;
    uint32_t file;
    MatchDepth depth;
    Arena *arena;
    Matches *matches;
    Offset last_found;
    /* The probes of the present group that have no pit of their own. */
    Probes unsure;
    size_t unsure_matches[GROUP_PROBES];
    Surface unsure_surface;
} Matcher;

static Probes one_probe(const Matcher *matcher, int x, int y) {
    return (Probes){matcher->moving, matcher->fixed, {x}, {y}, 1};
}

/* Nearly every probe lies where the one before it did, and is spared the search. */
static bool pit_where_expected(const Matcher *matcher, const Probes *probe, Pit *pit) {
    if (pit_at(probe, matcher->last_found, 1, pit)) return true;
    bool last_was_moved = matcher->last_found.east || matcher->last_found.south;
    return last_was_moved && pit_at(probe, (Offset){0, 0}, 1, pit);
}

static void leave_to_group(Matcher *matcher, int x, int y) {
    int index = matcher->unsure.count++;
    matcher->unsure.x[index] = x;
    matcher->unsure.y[index] = y;
    matcher->unsure_matches[index] = matcher->matches->count - 1;
}

/* Returns the match, or NULL where the pictures have no cell in common. */
static Match *add_match(Matcher *matcher, int x, int y) {
    Probes probe = one_probe(matcher, x, y);
    Counts unmoved = count_at(&probe, (Offset){0, 0}, 1);
    if (!unmoved.compared) return NULL;
    PUSH(matcher->arena, *matcher->matches,
         (Match){.x = matcher->fixed->window.x + x,
                 .y = matcher->fixed->window.y + y,
                 .file = matcher->file,
                 .compared_cells = (uint16_t)unmoved.compared,
                 .differing_cells = (uint16_t)unmoved.other_class});
    return &matcher->matches->items[matcher->matches->count - 1];
}

static void seek_pit(Matcher *matcher, int x, int y, Match *match) {
    Probes probe = one_probe(matcher, x, y);
    Pit pit;
    if (!pit_where_expected(matcher, &probe, &pit)) {
        leave_to_group(matcher, x, y);
        return;
    }
    record_pit(&probe, pit, match);
    matcher->last_found = pit.cell;
}

static void settle_together(Matcher *matcher, Pit pit) {
    for (int i = 0; i < matcher->unsure.count; i++) {
        Probes probe = one_probe(matcher, matcher->unsure.x[i], matcher->unsure.y[i]);
        record_pit(&probe, pit, &matcher->matches->items[matcher->unsure_matches[i]]);
    }
}

/* Searches each unsure probe in full. Those that still have no pit stay, with their surfaces added up. */
static void search_unsure(Matcher *matcher) {
    Probes *unsure = &matcher->unsure;
    int kept = 0;
    memset(matcher->unsure_surface, 0, sizeof matcher->unsure_surface);
    for (int i = 0; i < unsure->count; i++) {
        Probes probe = one_probe(matcher, unsure->x[i], unsure->y[i]);
        Match *match = &matcher->matches->items[matcher->unsure_matches[i]];
        /* No move can mend what does not differ, and a sliver of coast is not worth a search. */
        if (!match->differing_cells || match->compared_cells < LEAST_COMPARED_CELLS) continue;
        Surface surface;
        Pit pit;
        survey_surface(&probe, surface);
        if (pit_in_surface(&probe, surface, &pit)) {
            record_pit(&probe, pit, match);
            matcher->last_found = pit.cell;
            continue;
        }
        for (int row = 0; row < SEARCH_SIDE; row++)
            for (int column = 0; column < SEARCH_SIDE; column++)
                counts_add(&matcher->unsure_surface[row][column], surface[row][column]);
        unsure->x[kept] = unsure->x[i];
        unsure->y[kept] = unsure->y[i];
        matcher->unsure_matches[kept++] = matcher->unsure_matches[i];
    }
    unsure->count = kept;
}

static Probes group_at(const Matcher *matcher, int left, int top) {
    Window window = matcher->fixed->window;
    Probes group = {.moving = matcher->moving, .fixed = matcher->fixed};
    for (int y = top; y < MIN(top + GROUP_SIDE, window.height); y += PROBE_SIDE)
        for (int x = left; x < MIN(left + GROUP_SIDE, window.width); x += PROBE_SIDE) {
            group.x[group.count] = x;
            group.y[group.count++] = y;
        }
    return group;
}

static bool is_plainly_in_place(const Probes *group) {
    Counts floor = count_at(group, (Offset){0, 0}, SCREEN_ROW_STEP);
    for (int side = 0; side < SIDE_COUNT; side++)
        if (!floor.compared || !is_pit_wall(floor, cost_of(count_at(group, SIDES[side], SCREEN_ROW_STEP))))
            return false;
    return true;
}

static void match_group(Matcher *matcher, int left, int top) {
    Probes group = group_at(matcher, left, top);
    bool in_place = matcher->depth == MATCH_SCREEN && is_plainly_in_place(&group);
    matcher->unsure = (Probes){.moving = matcher->moving, .fixed = matcher->fixed};
    for (int i = 0; i < group.count; i++) {
        Match *match = add_match(matcher, group.x[i], group.y[i]);
        if (!match || matcher->depth == MATCH_COUNT) continue;
        match->found = in_place;
        if (!in_place) seek_pit(matcher, group.x[i], group.y[i], match);
    }
    if (!matcher->unsure.count) return;
    Pit pit;
    if (pit_at(&matcher->unsure, (Offset){0, 0}, 1, &pit)) {
        settle_together(matcher, pit);
        return;
    }
    search_unsure(matcher);
    if (matcher->unsure.count > 1 && pit_in_surface(&matcher->unsure, matcher->unsure_surface, &pit))
        settle_together(matcher, pit);
}

void match_pictures(const Picture *moving, const Picture *fixed, uint32_t file, MatchDepth depth, Arena *arena,
                    Matches *matches) {
    Matcher matcher = {
        .moving = moving, .fixed = fixed, .file = file, .depth = depth, .arena = arena, .matches = matches};
    for (int top = 0; top < fixed->window.height; top += GROUP_SIDE)
        for (int left = 0; left < fixed->window.width; left += GROUP_SIDE) match_group(&matcher, left, top);
}
