/* A region's land as the regional sources see it, and how they book on it. */
#pragma once

#include "land/series.h"
#include "sources/lookup.h"
#include "sources/memo.h"
#include "sources/source.h"

/* All land of a region with one class, origin and zone. */
typedef struct {
    Site site;
    const double *area_ha; /* by year; NULL for the stand-in that takes what has no land */
} Tract;

/* Biomass taken from a tract, before it is set against clearing and the stock. */
typedef struct {
    const Tract *tract;
    Item item;
    int year;
    double t_c, clearing_overlap;
    bool shared; /* it is the region's part of a figure for the whole area */
} Loss;

typedef struct {
    Arena *arena;
    Lookup *lookup;
    SeriesSet *series;
    VECTOR(Tract) tracts;
    VECTOR(Loss) losses;
} RegionLand;

/* An activity's amount on a tract in a year, on its way to the account. */
typedef struct Entry {
    RegionLand *land;
    const Tract *tract;
    Ask ask;
    double amount;
    /* For a region's part of a whole area's figure: the land of all regions with its factors, as one. Otherwise NULL.
     */
    const RegionLand *whole;
    int part; /* under which its memos are kept; the source sets it */

} Entry;

/* Follows what the statistics do to one item in one region and year, for `toji explain`. */
typedef struct {
    int region, year;
    Item item;
    Table *amounts; /* what, detail, unit, amount */
    FactorTrace factors;
} Tracer;

/* Books tonnes of an item's gas; NaN makes the item NE on that land. */
void tract_book(RegionLand *land, const Tract *tract, Item item, int year, double tonnes);

static inline void entry_book(const Entry *entry, Item item, double tonnes) {
    tract_book(entry->land, entry->tract, item, entry->ask.year, tonnes);
}

/* Keeps a figure for the reporting tables, unless it is NaN. */
void entry_memo(const Entry *entry, Item item, Memo memo, double figure);
/* Books tonnes, and keeps them as a memo of the entry's part. */
void entry_book_part(const Entry *entry, Item item, double tonnes);

/* A factor without which the item is NE. */
static inline double entry_need(Entry *entry, Item item, const Parameter *parameter) {
    entry->ask.purpose = item;
    return factor_needed(&entry->ask, parameter);
}
