/* What one value in a layer of ages, site indices or losses says, and whether it can be believed. */
#pragma once

#include "geo/files/description.h"
#include "project/project.h"

typedef enum {
    READ_PLAINLY,
    READ_AS_PLANTING_YEAR,
    READ_BUT_UNLIKELY,
    READ_AS_NO_DATA,
    READ_AS_BLANK, /* a loss's polygon with no date */
    NOT_READ,      /* it is impossible, or could be read two ways */
} ValueReading;

/* Sets the `traits` of an age or a site index. */
ValueReading stand_value_read(const LayerSpec *spec, const char *text, uint16_t *traits);
/* `year` is 0 where there was no loss. */
ValueReading loss_value_read(const LayerSpec *spec, CountedYears counted, const char *text, uint16_t *year);
/* The year that a number in a raster of losses stands for by its file's own way of counting; or 0. */
int loss_year_in_file(const LayerFile *file, double number);
/* How to settle values of the layer that were NOT_READ, as a sentence that another follows; or "". */
const char *stand_value_cure(const LayerSpec *spec);
