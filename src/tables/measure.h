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
/* Whether prose speaks of thousands or millions, as "닭은 천 마리 단위임" does. */
bool text_mentions_multiplier(const char *text);
/* Whether it is a unit or a scale that toji does not convert, such as "square miles" or "2015=100". */
bool text_is_foreign_unit(const char *text);
/* The scale to hectares. Refuses any other unit. */
bool area_unit_read(Job *job, const char *place, const char *unit, double *scale);
