/* From the rows of a table of points to the land that each stands for. Samples of the maps and projects of points alone
 * both go this way. */
#pragma once

#include "base/names.h"
#include "land/sample_design.h"
#include "tables/sheet.h"

/* The first columns of any table of points. */
enum { POINT_STRATUM, POINT_STRATUM_AREA, POINT_WEIGHT, POINT_COUNT, POINT_COLUMN_COUNT };
// clang-format off
#define POINT_COLUMNS \
    {"stratum", "strata|층|층화", COLUMN_PLAIN_WORD}, \
    {"stratum_area_ha", "stratum_ha|stratum_area|층면적", COLUMN_NUMBER | COLUMN_VALUE}, \
    {"weight", "sampling_weight|expansion_factor|가중치", COLUMN_NUMBER | COLUMN_PLAIN_WORD}, \
    {"count", "표본수|표본점수", COLUMN_NUMBER}
// clang-format on

/* The stratum of all points of a simple random sample. */
#define ONE_STRATUM "all"

typedef struct {
    Names keys; /* as codes */
    Texts names;
    VECTOR(double) area_ha;
} StratumAreas;

/* -1 if it is not listed. */
int stratum_areas_find(Arena *arena, const StratumAreas *areas, const char *name);
int stratum_areas_add(Arena *arena, StratumAreas *areas, const char *name, double area_ha);
/* From a table of `class` or `stratum`, and `area_ha`. */
bool stratum_areas_read(Job *job, const Document *document, StratumAreas *areas);

typedef struct {
    size_t row;          /* of the sheet */
    const char *stratum; /* its name */
    bool is_labelled;
    size_t labels[2]; /* the caller's own numbers. Points are alike if they agree in these and in their stratum */
} PointRow;

typedef VECTOR(PointRow) PointRows;

typedef struct {
    const Sheet *sheet;  /* it starts with POINT_COLUMNS */
    StratumAreas listed; /* may be empty */
    double land_ha;      /* NaN if only the strata give it */

} PointFrame;

/* A stratum's area is the listed one, or that in its column, or else its share of the weights. The labelled points of
 * a stratum share all of it. `firsts` gets one row of each group. */
bool design_of_points(Job *job, const PointFrame *frame, const PointRows *rows, SampleDesign *design,
                      PointRows *firsts);
