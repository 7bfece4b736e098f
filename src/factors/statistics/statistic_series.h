/* The figures that the tables of statistics give, and what each series of them is for. */
#pragma once

#include "factors/activity.h"
#include "tables/regions/figures.h"

typedef enum {
    FIGURES_OF_ACTIVITY,
    FIGURES_OF_VOLUME, /* a total in m3, where the activity is one per hectare */
    FIGURES_OF_AREA,   /* of forest, by which that is divided; there is no activity */
} FigureKind;

/* What a series of figures is for. */
typedef struct {
    FigureKind figures;
    Activity like; /* without its region and its points */
} StatisticSeries;

/* A cell that should hold a figure, and has none. */
typedef struct {
    Figure figure;
    const char *text;
    bool is_gap_in_row; /* see `fact_is_gap_in_row` */
} MissingFigure;

typedef struct {
    Figures figures;
    Names keys;
    VECTOR(StatisticSeries) series;
    VECTOR(MissingFigure) missing;
} ActivityFigures;

/* Adds the series if it is new. */
int statistic_series_number(ActivityFigures *read, const StatisticSeries *series);
