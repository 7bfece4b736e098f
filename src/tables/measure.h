#pragma once

#include "base/job.h"

typedef enum { MASS, NITROGEN, CARBON_DIOXIDE, AREA, VOLUME, VOLUME_PER_AREA, HEADS, PEOPLE, SHARE } Measure;

/* What turns an amount in `unit` into tonnes, hectares, cubic metres, heads, people or a share of 1. False if it is no
 * such unit. */
bool unit_scale(Measure measure, const char *unit, double *scale);
/* The unit that amounts are kept in. */
const char *measure_base_unit(Measure measure);
/* Some units of the measure, for a message. */
const char *unit_examples(Measure measure);
/* Of any measure. */
bool text_is_unit(const char *text);
/* Whether it is a multiplier with no unit, such as "in thousands", "x 1,000" or "백만". */
bool text_is_multiplier(const char *text);
/* The scale to hectares. Refuses any other unit. */
bool area_unit_read(Job *job, const char *place, const char *unit, double *scale);
