/* From classes on the dates of the maps to a class in every year. */
#pragma once

#include "base/arena.h"
#include "land/traits.h"

typedef enum { TIMING_SPREAD, TIMING_START, TIMING_MIDDLE, TIMING_END } Timing;
extern const char *const TIMING_NAMES[];

/* A cohort is the share of every land unit that changes in the same years. Years count from the first map. */
typedef struct {
    int epoch_count, year_count, cohort_count;
    const int *map_years; /* by the calendar */
    double *cohort_share;
    int *change_year; /* [cohort][interval] */
} Timeline;

Timeline timeline_make(Arena *arena, const int *map_years, int epoch_count, Timing timing);

/* Fills gaps and unclassified dates with the last class seen, or else the first. */
void history_bridge(const uint8_t *history, int epoch_count, uint8_t *bridged);

/* Writes a bridged history's class in each year, for `*cohort` and those after it that change in the same years.
 * Moves `*cohort` past them and returns their share. */
double timeline_next_cohort(const Timeline *timeline, const uint8_t *bridged, int *cohort, uint8_t *yearly_class);
/* Where the maps show forest cleared, a felling or a fire between them gives the year. */
void timeline_date_clearing(const Timeline *timeline, const LandClass *classes, const uint8_t *bridged,
                            const Traits *traits, uint8_t *yearly_class);
/* Whether `timeline_next_cohort` joins the same cohorts for both histories. */
bool timeline_same_cohorts(const Timeline *timeline, const uint8_t *bridged, const uint8_t *other);
