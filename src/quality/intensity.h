/* Intensity analysis (Aldwaik and Pontius 2012) of the matrices between maps, by category. */
#pragma once

#include "account/account.h"

typedef struct {
    int years;
    double area_ha[CATEGORY_COUNT][CATEGORY_COUNT]; /* from, to; without land that either map lacks */
} Interval;

typedef enum { AS_MAPPED, AS_ACCOUNTED } Reading;

/* One for each pair of consecutive maps, over the whole area. */
Interval *account_intervals(const Account *account, Reading reading, Arena *arena);
double interval_changed_ha(const Interval *interval);
/* The share of the land that changed category, per year. */
double interval_intensity(const Interval *interval);
Table *intensity_table(const Model *model, const Interval *intervals, Arena *arena);
