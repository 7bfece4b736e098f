/* Where emissions are totalled: the six categories of land, and sectors that belong to none. */
#pragma once

#include "land/land.h"

enum { SECTOR_WOOD_PRODUCTS = CATEGORY_COUNT, SECTOR_AGRICULTURE, SECTOR_WASTE, SECTOR_COUNT };

typedef struct {
    const char *name;
    const char *short_name;   /* for a shapefile, whose field names have ten letters */
    const char *code, *title; /* in the reporting tables */
    bool in_lulucf;
} Sector;

extern const Sector SECTORS[SECTOR_COUNT];

/* Only such a sector has an area, and converted land. */
static inline bool sector_is_land(int sector) {
    return sector < CATEGORY_COUNT;
}

/* "remaining", "converted" or "". */
const char *sector_land_name(int sector, bool converted);

static inline bool category_is_farmed(Category category) {
    return category == CROPLAND || category == GRASSLAND;
}
