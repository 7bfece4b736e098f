/* From the regions of a table to those of the project. */
#pragma once

#include "land/region_index.h"
#include "tables/regions/figures.h"

typedef struct Allotment Allotment;

/* `regions` is NULL while they are not known, and all figures are then the whole area's. NULL after a fault. */
Allotment *allotment_open(Arena *arena, Figures *figures, const RegionIndex *regions);

typedef struct {
    const char *what; /* for messages */
    /* A share or a mean does not add up: a region has its own, or else that of the nearest region around it. */
    bool adds_up;
    bool may_be_negative;
    bool may_lack_parts; /* a region with no figure had none, as of fire */
    /* What a province has beyond its listed districts goes to the others, by this. Without it, that is left out. */
    double (*weight)(void *state, size_t region, int year);
    bool shares_whole; /* the same for the whole area's figure; otherwise that is only passed on */
    /* `region` is NO_REGION for the whole area. */
    void (*take)(void *state, int region, const Figure *from, double amount);
    void *state;
} SeriesRule;

/* Call this for each series of the figures, in order. It settles them in their receipts. */
bool allotment_next_series(Allotment *allotment, const SeriesRule *rule);
/* The first figure of the series that is next; NULL after the last. */
const Figure *allotment_peek(const Allotment *allotment);
/* Refuses a table with nothing for any of the project's regions, and says what was left out of the others. */
bool allotment_close(Allotment *allotment);
void allotment_tell_of_total(Job *job, const char *file_name);
