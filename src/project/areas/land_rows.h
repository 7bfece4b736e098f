/* The land of a project's tables, in regions that do not overlap and that have every year. */
#pragma once

#include "land/slices.h"
#include "project/project.h"

typedef struct {
    const char *strata[STRATUM_COUNT], *place;
    int year, to_year;
    Move move; /* in a table of areas, from a class to itself */
} LandRow;

typedef VECTOR(LandRow) LandRows;

/* Reads the project's `land_tables`. Built-in classes and categories that they name are added to `classes`. Several
 * rows may be for the same land, and then add up. */
bool land_rows_read(Job *job, const Project *project, LandClasses *classes, LandRows *rows);
