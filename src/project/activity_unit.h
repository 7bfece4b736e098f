#pragma once

#include <stdbool.h>

typedef enum { MASS, NITROGEN, CARBON_DIOXIDE, AREA, VOLUME, VOLUME_PER_AREA, HEADS, SHARE } Measure;

/* What turns an amount in `unit` into tonnes, hectares, cubic metres, heads or a share of 1. False if it is no such
 * unit. */
bool unit_scale(Measure measure, const char *unit, double *scale);
/* Some units of the measure, for a message. */
const char *unit_examples(Measure measure);
