/* From files to the maps of each year, as `toji init` and `toji matrix` both need: a stack has a map in each band, and
 * files of one year are the sheets of one map unless they cover the same land. */
#pragma once

#include "geo/files/years.h"

/* A file, or one band or one field of it. */
typedef struct {
    const char *path;
    const LayerFile *file;
    const char *field; /* or NULL */
    int band, year;    /* 0 for none */
    size_t origin;     /* the caller's number for the file */
    bool comes_last;   /* in its year, as parcels do */
} DatedMap;

typedef VECTOR(DatedMap) DatedMaps;

/* Adds the file as it is or, if it is a stack, a map for each of its `band_years`. */
void dated_maps_add(Arena *arena, DatedMaps *maps, DatedMap file, const Years *band_years);
/* By year, with those that have none first. Sheets keep the order of their files. */
void dated_maps_sort(DatedMaps *maps);
/* Whether two maps of one year show the same land, and so cannot be sheets. */
bool dated_maps_are_rivals(const DatedMap *a, const DatedMap *b);
