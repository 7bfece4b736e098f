/* The rows of a table of areas or of matrices. */
#pragma once

#include "land/slices.h"
#include "project/project.h"

typedef struct {
    const char *strata[STRATUM_COUNT], *place;
    int year, to_year;
    Move move; /* in a table of areas, from a class to itself */
} LandRow;

typedef VECTOR(LandRow) LandRows;

/* Reads the project's `land_table`. Built-in classes and categories that it names are added to `classes`. */
bool land_rows_read(Job *job, const Project *project, LandClasses *classes, LandRows *rows);
/* Whether the table has the columns of matrices. */
bool land_rows_are_matrices(const Job *job, const Document *table);
