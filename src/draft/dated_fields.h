/* Polygons often hold their classes in fields that are named for a year, such as code_2012 and code_2018. */
#pragma once

#include "geo/files/years.h"

typedef struct {
    const char *name;
    int year;
} DatedField;

typedef VECTOR(DatedField) DatedFields;

/* The year in a field's name, or 0. `stem` gets the rest of the name, as a keyword. */
int year_of_field(Arena *arena, const char *name, const char **stem);
/* The dated fields of a file that have this stem, or with NULL the stem that is likeliest to hold classes. If the file
 * is of one year and has a field for it, only that one. */
DatedFields dated_fields_of(Job *job, const LayerFile *file, const YearGuess *file_year, const char *stem);
