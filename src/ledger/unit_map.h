/* Reading units.tif, with the ledger's split cells, a block at a time. One reader serves one thread. */
#pragma once

#include "geo/files/checked_raster.h"
#include "ledger/ledger.h"
#include "ledger/units.h"

/* The key of the tag that ties the map to its ledger. */
#define FINGERPRINT_TAG "TOJI_FINGERPRINT"

typedef struct {
    const Ledger *ledger;
    Arena *arena;
    const char *path;
    CheckedRaster *raster;
    /* The block last read. Unit 0 is no land; a split cell holds its largest land part. */
    Window window;
    uint32_t *units;
    UnitShares parts;
    Bytes values; /* of the factors' rasters, after `unit_map_read_values` */
    bool empty;
} UnitMap;

/* The map beside the ledger. */
const char *unit_map_path(Arena *arena, const Ledger *ledger);
bool unit_map_exists(const Ledger *ledger);
bool unit_map_open(const Ledger *ledger, Arena *arena, UnitMap *map);
bool unit_map_read(UnitMap *map, size_t block);
/* The parts of a cell of the block; none unless it is split. */
const UnitShare *unit_map_parts(const UnitMap *map, uint32_t cell, size_t *count);
/* For the block last read, which has land. */
bool unit_map_read_values(UnitMap *map);
/* The block's cells of the ledger's `index`th raster of a factor, in rows of the window's width. */
const float *unit_map_values(const UnitMap *map, size_t index);
/* The value of each factor in a cell of the block; 0 where it has none. */
void unit_map_cell_values(const UnitMap *map, uint32_t cell, float *values);
