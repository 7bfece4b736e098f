/* What a file is for, judged by its name and a look inside. For `toji init`. */
#pragma once

#include "geo/layer_file.h"

typedef struct {
    const char *path;
    const char *table_key; /* for a table: the project key it belongs under; else NULL */
    int role, year;
    Years band_years;
    const char *field, *legend, *crs, *nodata;
    bool parcels, in_korea;
    const char *remark; /* what was seen, and what to check */
} Guess;

bool guess_file(Job *job, const char *path, Guess *guess);
