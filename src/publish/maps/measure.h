/* A quantity per hectare of each land unit: the emissions of some items, or the stocks of some pools. */
#pragma once

#include "account/totals.h"
#include "geo/cog.h"

typedef struct {
    const char *name;
    ItemSet items;
    ItemSet not_placed, only_placed; /* items that count only where they are allocated, and only where they are not */
} Band;

typedef struct {
    bool stocks;
    int first_year, last_year; /* counted from the first map; the value is their mean */
    int band_count;
    Band bands[COG_MOST_BANDS];
} Quantity;

ItemSet lulucf_items(const Model *model);
/* The items of a source, of "net" or of a sector outside LULUCF; none if there is no such name. */
ItemSet items_named(const Model *model, const char *name);

/* What a hectare has in each band. */
typedef struct {
    double values[COG_MOST_BANDS];
    ItemSet missing; /* what is NE on some of it */
} Measured;

/* What a unit of each series adds to each band. */
typedef struct {
    const Quantity *quantity;
    double placed[ITEM_COUNT][COG_MOST_BANDS];
    ItemSet deciding[COG_MOST_BANDS]; /* what must all be NE for the band to be */
} Gauge;

Gauge gauge_of(const Model *model, const Quantity *quantity);
/* The part that follows from a unit's history, and what its details add to that. */
Measured gauge_history(const Gauge *gauge, const Trajectory *trajectory);
void gauge_add_details(const Gauge *gauge, const Details *details, Measured *measured);
/* Makes the bands that are NE NaN. */
void gauge_mark_missing(const Gauge *gauge, Measured *measured);
/* Whether any of the items counts in the band, where it has a place. */
bool band_places(const Band *band, ItemSet items);

/* For each region, the part that is allocated to a hectare of each class and origin. NULL if there is none. */
const SeriesSet *quantity_rates(const Account *account, Arena *arena, const Quantity *quantity);
void quantity_add_allocated(const SeriesSet *rates, const Quantity *quantity, const Trajectory *trajectory,
                            const Unit *unit, double *values);

/* What a band should add up to over all land that is on the map; `size` gets the sum of its terms' sizes. */
double quantity_total(const Account *account, const Quantity *quantity, int band, double *size);
