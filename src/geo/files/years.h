/* Which year a map shows: by its product's way of naming files, its time axis, its metadata or its name. */
#pragma once

#include "geo/files/description.h"
#include "project/method.h"

typedef struct {
    int year;         /* the likeliest, or 0 */
    Years candidates; /* more than one if it is in doubt */
} YearGuess;

/* Those that stand alone, and then those that start a date such as 20200615. */
Years years_in_name(Arena *arena, const char *name);
/* `file` may be NULL. */
YearGuess year_of_map(Arena *arena, const char *path, const LayerFile *file);
/* A year that stands in the name of every map of a series is that of its release. Drops it where that settles the
 * doubt. */
void years_drop_shared(YearGuess *guesses, size_t count);
/* "2001 or 2021" */
const char *year_candidates_text(Arena *arena, const YearGuess *guess);
/* For each band of a raster; 0 where there is none. */
Years years_of_bands(Arena *arena, const LayerFile *file);
