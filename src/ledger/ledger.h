/* The ledger: a GeoPackage with all that a survey found and all that an account needs. See docs/ledger.md. */
#pragma once

#include "geo/grid.h"
#include "land/sample_design.h"
#include "project/legend.h"
#include "project/method.h"

#include <ogr_api.h>
#include <string.h>

#define LEDGER_FORMAT_VERSION 5

#define LEDGER_FILE "ledger.gpkg"
#define UNITS_FILE "units.tif"
#define INPUT_COLUMNS "layer,path,#bytes,sha256"
#define LAYER_COLUMNS                                                                                                  \
    "layer,#year,path,kind,legend,field,crs,operation,#accuracy_m,pipeline,given_crs,given_encoding,given_layer"
enum { LAYER_TITLE, LAYER_YEAR, LAYER_PATH, LAYER_KIND, LAYER_LEGEND, LAYER_FIELD, LAYER_CRS, LAYER_GIVEN_CRS = 10 };
#define CLEANING_COLUMNS "step,#year,from_class,to_class,#area_ha"
#define LAYER_RECEIPT_TABLE "layer_receipt"
enum { CLEANING_STEP, CLEANING_MAPPED_CLASS = 2, CLEANING_KEPT_CLASS };
#define ALIGNMENT_COLUMNS                                                                                              \
    "layer,#year,file,outcome,against,#east_m,#north_m,#largest_m,#moved_share,#agreement_before,#agreement_after"
enum {
    ALIGNMENT_LAYER,
    ALIGNMENT_FILE = 2,
    ALIGNMENT_OUTCOME,
    ALIGNMENT_AGAINST,
    ALIGNMENT_EAST_M,
    ALIGNMENT_NORTH_M,
    ALIGNMENT_BEFORE = 9,
    ALIGNMENT_AFTER
};
#define ALIGNMENT_MOVED "moved"
#define ALIGNMENT_SHIFTED "shifted"

/* A conversion before the first map. Equal shares of the land made it in each of the years. */
typedef struct {
    uint8_t from_class; /* CLASS_NODATA if there was none */
    uint8_t least_years_ago, most_years_ago;
} Past;

typedef struct {
    uint16_t strata[STRATUM_COUNT];
    Past past; /* never in a ledger */
    Traits traits;
    int64_t cells;
    double area_ha;
    const uint8_t *history; /* a class for each epoch, gaps included */
} Unit;

typedef VECTOR(Unit) Units;

/* A zone is all the strata but the region. */
static inline bool same_zone(const uint16_t *a, const uint16_t *b) {
    return !memcmp(a + REGION + 1, b + REGION + 1, (STRATUM_COUNT - 1) * sizeof *a);
}

/* A raster that gave a factor cell by cell. */
typedef struct {
    const char *parameter; /* NULL if there is none */
    const char *file_name;
    int year;
    double scale, uncertainty_pct; /* the second is NaN if none is stated */
    double area_ha, mean;          /* of the land where it has data */
} FactorMap;

/* What the survey read beside classes and strata. */
typedef struct {
    unsigned traits;                           /* a bit for each that some layer gives */
    int ages_year, oldest_age;                 /* the second is known only while the ledger is written */
    int first_felling_year, last_felling_year; /* 0 if there was none */
    FactorMap maps[CELL_FACTOR_COUNT];
} TraitLayers;

static inline bool layers_give(const TraitLayers *layers, Trait trait) {
    return layers->traits >> trait & 1;
}

static inline size_t factor_map_count(const TraitLayers *layers) {
    size_t count = 0;
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++) count += layers_give(layers, level_trait(factor));
    return count;
}

/* The sample that a ledger of points alone was made from. */
typedef struct {
    SampleDesign design;
    uint32_t *units; /* of each group of points, counted from 0 */
} PointSample;

typedef struct {
    Job *job;
    Arena *arena;
    const char *path;
    struct sqlite3 *database;
    struct UnitQueue *queue;
    GMutex lock; /* for split cells and the factors' cells; all else is for one thread at a time */

    const char *fingerprint; /* of the inputs and the survey's settings */
    const char *project;
    int approach; /* of the land data: 1, 2, or 3 for maps. Points have 2 here; see `ledger_ipcc_approach` */
    const PointSample *points; /* NULL for other land */
    Grid grid;                 /* for maps */
    bool plane_area, exact_overlay;
    Years years;
    LandClasses classes;
    Texts strata[NAME_LIST_COUNT]; /* each sorted */
    TraitLayers trait_layers;
    int stored_strata; /* a survey before version 3 has no columns for the last two */
    size_t unit_count;
    double area_ha;
    uint32_t units_checksum;
} Ledger;

/* A project of statistics alone has years and regions, but no units. */
static inline bool ledger_has_land(const Ledger *ledger) {
    return ledger->area_ha > 0;
}

/* Points that are followed through time are Approach 3, though they give no map. */
static inline int ledger_ipcc_approach(const Ledger *ledger) {
    return ledger->points ? 3 : ledger->approach;
}

static inline int ledger_first_year(const Ledger *ledger) {
    return ledger->years.items[0];
}

static inline int ledger_last_year(const Ledger *ledger) {
    return ledger->years.items[ledger->years.count - 1];
}

/* The preview holds the unit of every `preview_step`th cell of every such row, for pictures and traced outlines. */
enum { PREVIEW_SIDE = 800 };

static inline int preview_step(const Grid *grid) {
    return blocks_in(MAX(grid->columns, grid->rows), PREVIEW_SIDE);
}

static inline Window preview_window(const Grid *grid) {
    return (Window){0, 0, blocks_in(grid->columns, preview_step(grid)), blocks_in(grid->rows, preview_step(grid))};
}
