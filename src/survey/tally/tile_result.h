/* All that the survey learns from one tile, as bytes that mean the same to another rank or to a later run. */
#pragma once

#include "ledger/ledger.h"
#include "survey/layers/rules.h"
#include "survey/tally/tally.h"

/* A combination of layers after the rules. Its history follows it, padded to a whole word. */
typedef struct {
    Amount amount;
    uint16_t strata[STRATUM_COUNT]; /* numbers among the tile's own names */
    uint16_t is_land;
    uint8_t history[4];
} TileEntry;

static inline size_t tile_entry_size(size_t epoch_count) {
    return 8 * WORDS_FOR(offsetof(TileEntry, history) + epoch_count);
}

static inline uint8_t *tile_entry_history(const TileEntry *entry) {
    return (uint8_t *)entry + offsetof(TileEntry, history);
}

typedef struct {
    Window window;
    uint32_t entry_count, run_count, part_count;
    /* Two sections follow: the entries with the preview's entry numbers, then the parts with the runs, packed. */
    uint32_t entries_size, cells_size;
} PatchHead;

typedef struct TileSurveyor TileSurveyor;

/* For one thread. */
TileSurveyor *tile_surveyor_open(Job *job, Arena *arena, const Stack *stack, const Rules *rules, Tiling tiling,
                                 bool keep_cells);
bool tile_survey(TileSurveyor *surveyor, size_t tile, Arena *arena, Bytes *result);

/* A result, opened. Its texts point into the bytes. */
typedef struct {
    Texts strata[STRATUM_COUNT];
    VECTOR(Note) notes;
    size_t patches_size; /* the patches come first, one after another */
} TileIndex;

TileIndex tile_index_read(Arena *arena, const uint8_t *result, size_t size);
