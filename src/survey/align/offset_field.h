/* How far each part of one file is to be moved: measured offsets, cleared of chance matches and spread smoothly over
 * the places that have none. */
#pragma once

#include "survey/align/match.h"
#include "survey/layers/stack.h"

/* The side of the squares of the grid that move as one. */
enum { MOVED_PIECE_SIDE = 16 };

typedef struct {
    int east, south;
} CellMove;

/* Clears `displaced` and `found` where no other match of the file bears a displacement out. `reach` is the part of the
 * grid that the file covers. Returns whether the file is displaced anywhere. */
bool matches_vet(Match *matches, size_t count, Window reach);
/* From vetted matches, of which one at least is found. */
const OffsetField *offset_field_make(Arena *arena, const Match *matches, size_t count, Window reach);
/* The move of the piece that holds a cell. It is never above MOST_OFFSET_CELLS either way. */
CellMove offset_field_at(const OffsetField *field, int x, int y);
