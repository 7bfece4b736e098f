/* Finished tiles, kept on disk for the merge, and for a later run if this one is killed. */
#pragma once

#include "base/spool.h"
#include "survey/tally/tile_result.h"

typedef struct {
    Job *job;
    Spool *spool;
    Tiling tiling;
    bool *done;
    Extent *tiles;
    Names strata[NAME_LIST_COUNT];
    Notes notes;
} Journal;

/* Takes over the tiles at `path` if they were surveyed with the same fingerprint, and their tiling with them.
 * With no path, the journal keeps names and notes only. */
bool journal_open(Job *job, Arena *arena, const char *path, const char *fingerprint, const Grid *grid, Tiling tiling,
                  Journal *journal);
bool journal_add(Journal *journal, size_t tile, const uint8_t *result, size_t size);
/* Replaces `result` with a finished tile's, and fails unless it is as it was written. Any thread may call it. */
bool journal_read(const Journal *journal, size_t tile, Arena *arena, Bytes *result);
