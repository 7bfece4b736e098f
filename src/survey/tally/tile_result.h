/* All that the survey learns from one tile, as bytes that mean the same to another rank or to a later run. */
#pragma once

#include "ledger/ledger.h"
#include "survey/layers/rules.h"
#include "survey/tally/tally.h"

/* A combination of layers after the rules. Its history follows it, padded to a whole word. Where layers give traits,
 * those come next, and then its sums of the factors' values. */
typedef struct {
    Amount amount;
    uint16_t strata[STRATUM_COUNT]; /* numbers among the tile's own names, as the species is too */
    uint16_t is_land;
    uint8_t history[4];
} TileEntry;

/* In bytes from an entry's start. */
typedef struct {
    size_t traits, sums, size;
} EntryLayout;

static inline EntryLayout entry_layout(size_t epoch_count, const TraitLayers *layers) {
    EntryLayout layout = {.traits = 8 * WORDS_FOR(offsetof(TileEntry, history) + epoch_count)};
    layout.sums = layout.traits + (layers->traits ? 8 * WORDS_FOR(TRAIT_COUNT * sizeof(uint16_t)) : 0);
    layout.size = layout.sums + factor_map_count(layers) * sizeof(int64_t);
    return layout;
}

static inline void *tile_entry_part(const TileEntry *entry, size_t offset) {
    return (uint8_t *)entry + offset;
}

static inline uint8_t *tile_entry_history(const TileEntry *entry) {
    return tile_entry_part(entry, offsetof(TileEntry, history));
}

typedef struct {
    Window window;
    uint32_t entry_count, run_count, part_count;
    /* Three sections follow: the entries with the preview's entry numbers; the parts with the runs, packed; and the
     * window of each factor's raster, packed. */
    uint32_t entries_size, cells_size, values_size;
} PatchHead;

typedef struct TileSurveyor TileSurveyor;

/* For one thread. */
TileSurveyor *tile_surveyor_open(Job *job, Arena *arena, const Stack *stack, const Rules *rules, Tiling tiling,
                                 bool keep_cells);
bool tile_survey(TileSurveyor *surveyor, size_t tile, Arena *arena, Bytes *result);

/* A result, opened. Its texts point into the bytes. */
typedef struct {
    Texts strata[NAME_LIST_COUNT];
    VECTOR(Note) notes;
    size_t patches_size; /* the patches come first, one after another */
} TileIndex;

TileIndex tile_index_read(Arena *arena, const uint8_t *result, size_t size);
