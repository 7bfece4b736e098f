/* What the targets for the formats of tables share. */
#pragma once

#include "fuzz.h"

/* The input, cut at each form feed. */
typedef VECTOR(Bytes) Pieces;

Pieces pieces_of(Arena *arena, const uint8_t *data, size_t size);
/* A sound zip with a file for each name. */
Bytes zip_of(Arena *arena, const Texts *names, const Bytes *contents);
/* Reads every worksheet, and holds it to what grid.h promises. */
bool read_all_cells(Job *job, const uint8_t *data, size_t size, const char *keys);
