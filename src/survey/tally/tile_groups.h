/* Adding up the journal's tiles by unit. Each thread's group is a stretch of neighbouring tiles, so few of its units
 * are in another group too. */
#pragma once

#include "survey/tally/journal.h"
#include "survey/tally/unit_raster.h"
#include "survey/tally/unit_sorter.h"

enum { MOST_TILE_GROUPS = 8 };

/* Until they are renumbered, the units of the preview and the patches are numbers in the generation of a group. */
typedef struct {
    const Journal *journal;
    const Ledger *ledger;
    size_t count;
    struct TileGroup *each[MOST_TILE_GROUPS];
    UnitSorter *sorters[MOST_TILE_GROUPS];
    uint16_t *preview_regions;
    uint32_t *preview_units, *preview_generations;
    Spool *patch_units; /* NULL if cells are not kept */
} TileGroups;

/* Leaves the sorters finished. Of the ledger, only the description is read. */
bool tile_groups_add_up(Arena *arena, const Journal *journal, const Ledger *ledger, bool keep_cells,
                        TileGroups *groups);
/* After the sorters have been merged. */
bool tile_groups_renumber(TileGroups *groups);
StoredPatches tile_groups_patches(const TileGroups *groups, Arena *arena);
