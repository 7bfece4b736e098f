/* Labelled samples, read into an error matrix. */
#pragma once

#include "correct/samples/accuracy.h"
#include "correct/samples/strata.h"

/* `areas` has class and area_ha; labels are free text. */
bool labelled_read_with_areas(Job *job, const Document *samples, const Document *areas, ErrorMatrix *matrix);

typedef struct {
    ErrorMatrix matrix;
    Stratification strata;
    VECTOR(size_t) stratum_of_label;
} MapSample;

/* The samples' years say which maps they judge; with none, the last map or, for transitions, the first and the last. */
bool labelled_read(Job *job, const Document *samples, const Ledger *ledger, MapSample *sample);
