/* Finding the offset at which two pictures of the same land agree best.
 *
 * The pictures are compared in square probes. A probe's cost at an offset is the share of its cells that differ. Where
 * the two show the same edges, the cost has one sharp pit, at the true offset. Real change raises the cost at every
 * offset alike, and a lone straight edge gives a trough, so neither passes for a pit. */
#pragma once

#include "base/arena.h"
#include "geo/box.h"

enum { PROBE_SIDE = 64, MOST_OFFSET_CELLS = 12 };
/* Probes that have too few edges each are judged together, in squares of this many cells a side. */
enum { GROUP_SIDE = 4 * PROBE_SIDE };
/* A pit is judged by what lies two cells round it. */
enum { PICTURE_MARGIN = MOST_OFFSET_CELLS + 2 };

/* A tone is a class in one byte, with its category in the top bits. Maps with unlike legends still share those. */
enum { NO_TONE = 0, TONES_IN_A_CATEGORY = 32 };

/* A window of the grid in tones, with NO_TONE for a margin all round and up to whole probes. */
typedef struct {
    Window window;
    size_t stride;
    Bytes memory;
} Picture;

void picture_clear(Arena *arena, Picture *picture, Window window);

static inline void pictures_swap(Picture *a, Picture *b) {
    Picture spare = *a;
    *a = *b;
    *b = spare;
}

/* `x` and `y` count from the window's corner. */
static inline uint8_t *picture_at(const Picture *picture, int x, int y) {
    return picture->memory.items + (size_t)(y + PICTURE_MARGIN) * picture->stride + (size_t)(x + PICTURE_MARGIN);
}

typedef struct {
    int x, y;                 /* the probe's corner on the grid */
    uint32_t file;            /* of the moving layer */
    uint16_t compared_cells;  /* that both pictures class, as they lie */
    uint16_t differing_cells; /* among those */
    int16_t mended_cells;     /* how many fewer differ after the move */
    bool found;               /* there is a pit */
    bool displaced;           /* and it is clearly nearer another cell than to where the picture lies */
    float east, south;        /* the move to the pit, in cells and their fractions */
} Match;

typedef VECTOR(Match) Matches;

typedef enum {
    MATCH_COUNT,  /* only count the cells that differ */
    MATCH_SCREEN, /* pass over a group of probes that is plainly in place as a whole */
    MATCH_SEARCH, /* find each probe's offset */
} MatchDepth;

/* Appends a match for each probe in which both pictures have classes. They must show the same window. */
void match_pictures(const Picture *moving, const Picture *fixed, uint32_t file, MatchDepth depth, Arena *arena,
                    Matches *matches);
