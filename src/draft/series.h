/* The epochs of `toji matrix`, from maps that are named one after another: one for each year, or its sheets; or a
 * stack, or its tiles; or polygons with a field for each year. */
#pragma once

#include "project/project.h"

typedef struct {
    Texts paths;
    Texts years;    /* may be empty */
    Texts fields;   /* none; one for all maps; one for each; or several of one file */
    LayerSpec like; /* what each layer starts from */
} SeriesRequest;

bool series_of_maps(Job *job, const SeriesRequest *request, Project *project);
