/* The statistics of a source without land, for all regions and years at once: waste that decays for decades, or
 * production that has a meaning only beside trade. Years count from the first map, and may be negative. */
#pragma once

#include "project/method.h"
#include "sources/entry.h"

/* What one statistic gives a region. */
typedef struct {
    const Activity *series;
    const char *item, *system; /* the series' own, unless shares have divided it */
    int region;                /* WHOLE_AREA only if the activity `stays_whole` */
    bool is_shared;            /* it comes from the whole area's figure */
    double *amounts;           /* by year; NaN where there is none */
} Record;

typedef VECTOR(Record) Records;

typedef struct Yearbook {
    Job *job;
    Arena *arena;
    const Basis *basis;
    const Method *method;
    int earliest, latest; /* of the records */
    int year_count;       /* of the account */
    size_t region_count;
    RegionLand *lands;
    const Tract *places;  /* by region: no land, in its commonest zone */
    const ItemSet *given; /* [region][year]: what other statistics speak for */
    Tracer *tracer;       /* NULL unless it follows an item of this source */
    Records records;
} Yearbook;

/* A trial, or a step of a comparison, makes no remark and refuses nothing. */
static inline bool yearbook_is_trial(const Yearbook *book) {
    return !book->basis->remarks;
}

/* A figure for each year of the records, all NaN. */
double *yearbook_blank_years(const Yearbook *book);
/* For looking up factors and booking in a region. */
Entry yearbook_entry(const Yearbook *book, int region, int year);
/* The same with the record's item, system, facility and amount. */
Entry record_entry(const Yearbook *book, const Record *record, int year);
/* The first year with a figure; past the latest if there is none. */
int record_first_year(const Yearbook *book, const Record *record);
/* The line that gives the year's figure, or the nearest before it. */
const char *record_place(const Yearbook *book, const Record *record, int year);
/* The records of an activity. Shares divide those with no system or, if they are of materials, the item `mixed`. */
Records yearbook_records(const Yearbook *book, const ActivityKind *kind, const ActivityKind *shares);
/* Shows a step to `toji explain`, if that follows the entry's region and year. */
void yearbook_tell(const Yearbook *book, const Entry *entry, const char *step, double amount, const char *unit);
