/* Waste may be given where it arose and again where it was treated. Only one of the two may count. */
#pragma once

#include "factors/activity.h"
#include "project/method.h"

/* Sets `is_repeated`, and refuses a repeat if the method does not say which basis counts. */
bool waste_mark_repeats(Job *job, Activities *activities, int first_year, WasteBasis basis);

static inline bool waste_is_repeated(const Activity *series, int year) {
    return series->is_repeated && series->is_repeated[year];
}

static inline bool waste_is_set_aside(const Activity *series, int year, WasteBasis basis) {
    return waste_is_repeated(series, year) && series->by_treatment == (basis == WASTE_BY_ORIGIN);
}
