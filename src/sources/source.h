/* How a source of emissions describes itself. Accounting, completeness, the workbook, the report and `explain` go by
 * these descriptors. Equation numbers in the sources are those of the 2006 IPCC Guidelines, Volume 4. */
#pragma once

#include "factors/activity.h"
#include "sources/hectare_year.h"
#include "sources/memo.h"
#include "sources/sectors.h"

typedef enum { CO2, CH4, N2O, GAS_COUNT } Gas;

/* What a sector's remaining or converted land adds up to in a year. */
typedef struct {
    double tonnes[ITEM_COUNT];     /* of each item's gas */
    double missing_ha[ITEM_COUNT]; /* where the item is NE */
    double area_ha, organic_ha, flooded_ha, unmanaged_ha, cleared_t_c;
} Line;

/* Why a figure is not a number, by the notation keys of the reporting guidelines. */
typedef struct {
    const char *key; /* NE, NO, NA or IE; NULL where there is a number, or nothing to say */
    const char *reason;
} Notation;

/* Where an item has no figure. */
typedef struct {
    int sector;
    const Line *line, *whole_sector;
    double paddy_ha;
} Blank;

/* A mapped item's year on one hectare, to be put into words. */
typedef struct {
    Arena *arena;
    const HectareYear *year;
    const void *state; /* of a pool's source */
    double emitted_t, gwp;
    const char *gas;
    const char *partly; /* "; partly NE", or "" */
} Telling;

/* An item's place in the Common Reporting Tables, beyond the sector's summary. The pools have their own columns. */
typedef enum {
    CRT_SUMMARY_ONLY,
    CRT_BIOMASS_GAINS,
    CRT_ORGANIC_SOILS,
    CRT_4_I,
    CRT_4_II_ORGANIC,
    CRT_4_II_FLOODED,
    CRT_4_II_COASTAL,
    CRT_4_III_DIRECT,
    CRT_4_III_INDIRECT,
    CRT_4_IV,
} CrtPlace;

/* In place of a sector: the category of the land that the item arises on. */
enum { WITH_ITS_LAND = 0 };

typedef struct ItemInfo {
    const char *source; /* as the tables name it */
    const char *title;  /* in the report; one item of that name has it */
    Gas gas;
    int sector;
    CrtPlace crt_place;
    const struct ItemInfo *part_of; /* reported in one row with that item */
    const Parameter *into_cropland; /* a switch that takes it from its sector to cropland */
    const char *cropland_note;      /* which the workbook then shows */
    bool takes_biomass;             /* its carbon comes out of that pool */
    bool is_felling;                /* without it, a forest's growth is gross */
    bool from_stands;               /* layers of ages and of losses give it too, in its place on the map */
    bool needs_mineral_soil;

    const char *method_keys; /* those that bear only on the statistics from which it is reckoned, as "a|b"; or NULL */

    /* For completeness. */
    unsigned not_in; /* the categories where it cannot arise */
    const char *why_not;
    const char *why_missing;                   /* if it can be NE for more than the lack of an input */
    Notation (*why_blank)(const Blank *blank); /* reasons of its own, which come first */
    Notation when_zero;                        /* of a mapped item that was worked out */
    const char *of_item;                       /* only statistics of this item speak for it; NULL for any */
    unsigned statistics_cover;                 /* the categories that a statistic of it speaks for */

    /* For `toji explain`. */
    const char *equation; /* of what is allocated */
    const char *(*tell)(const Telling *telling);
    const Parameter *const *told_factors;
} ItemInfo;

/* A row of the reporting table of a sector without land. One with no items adds up those under its code. */
typedef struct {
    const char *code, *title;
    const int *items; /* an ITEM_LIST */
    int part;         /* of their memos, or ALL_PARTS */
} CrtRow;

/* A list that ends with a NULL code. */
#define CRT_ROWS(...) ((const CrtRow[]){__VA_ARGS__, {0}})

typedef struct {
    /* Either may be NULL. A parameter that brings others into play comes after them, for `toji compare`. */
    const Parameter *const *parameters;
    const ActivityKind *const *activities;
    /* Listings and a seed's random numbers follow these ranks, so they stay. A source with none comes last. */
    int parameter_rank, activity_rank;
    const CrtRow *crt_rows; /* or NULL */
} Source;
