/* A few numbers for every land unit: in memory if the budget allows, and otherwise in a mapped scratch file. */
#pragma once

#include "base/job.h"

typedef struct {
    float *values; /* unit 0, which is no land, is NaN */
    size_t unit_count, width;
    /* Units whose values one thread may have in memory at once. After going through them it lets them go. */
    size_t units_at_once;
    size_t mapped_bytes;
} UnitValues;

UnitValues *unit_values_open(Job *job, Arena *arena, size_t unit_count, size_t width);
void unit_values_let_go(const UnitValues *values, size_t first_unit, size_t count);

static inline float *unit_values_of(const UnitValues *values, size_t unit) {
    return values->values + unit * values->width;
}
