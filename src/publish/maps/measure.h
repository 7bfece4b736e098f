/* A quantity per hectare of each land unit: the emissions of some items, or the stocks of some pools. */
#pragma once

#include "account/totals.h"
#include "geo/cog.h"

typedef struct {
    const char *name;
    ItemSet items;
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

/* The part that follows from a unit's history. NaN where the band is NE. */
void quantity_of_history(const Model *model, const Quantity *quantity, const Trajectory *trajectory, double *values);

/* For each region, the part that is allocated to a hectare of each class and origin. NULL if there is none. */
const SeriesSet *quantity_rates(const Account *account, Arena *arena, const Quantity *quantity);
void quantity_add_allocated(const SeriesSet *rates, const Quantity *quantity, const Trajectory *trajectory,
                            const Unit *unit, double *values);

/* What a band should add up to over all land that is on the map; `size` gets the sum of its terms' sizes. */
double quantity_total(const Account *account, const Quantity *quantity, int band, double *size);
