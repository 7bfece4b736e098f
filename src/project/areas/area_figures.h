/* Tables of areas or of matrices, as figures in hectares. */
#pragma once

#include "project/project.h"
#include "tables/facts.h"
#include "tables/regions/figures.h"

/* What a series of figures is for. Its region is not among its strata. */
typedef struct {
    const char *strata[STRATUM_COUNT];
    int from, to; /* classes; the same in a table of areas */
    int to_year;  /* of a matrix */
} LandSeries;

typedef struct {
    Figures figures;
    Names keys;
    VECTOR(LandSeries) series;
} LandFigures;

/* Reads the project's `land_tables`. Built-in classes and categories that they name are added to `classes`. The
 * caller settles the figures, and closes their receipts. */
bool land_figures_read(Job *job, const Project *project, LandClasses *classes, LandFigures *land);
/* Whether the table has the columns of matrices. */
bool table_has_matrices(const Job *job, const Document *table);
/* The number of the class that takes missing land: the project's `remainder`, or not_reported. -1 after a fault. */
int remainder_class(Job *job, const Project *project, LandClasses *classes);

#define AREA_ALIASES "area|면적|값|데이터|value|obs_value"
#define CLASS_ALIASES                                                                                                                      \
    "category|code|분류|범주|지목|지목별|임상|임상별|논밭별|*분류코드|lv1_code|lv2_code|lv3_code|l1_code|l2_code|l3_" \
    "code"
#define NAME_ALIASES "label|class_name|*분류명|지목명|lv1_name|lv2_name|lv3_name|l1_name|l2_name|l3_name"
#define MEASURE_ALIASES "item|variable|element|항목|항목별"

/* A RefuseRepeat, whose state is the job. */
bool refuse_repeated_land(void *job, const Figure *figure, const Figure *earlier);
