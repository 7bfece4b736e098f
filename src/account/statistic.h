/* One statistic: which land it belongs on, and how much of it each region gets. */
#pragma once

#include "account/model.h"
#include "sources/entry.h"

/* The series of one activity, item and land: the whole area's, if there is one, and the regions'. */
typedef struct {
    const Model *model;
    const ActivityKind *kind;
    const Activity *first, *end;
    const char *land; /* a class or a category; NULL for none */
    bool *on_class;
} Statistic;

typedef VECTOR(Statistic) Statistics;

/* Those that give amounts, and not shares or factors. */
Statistics statistics_of(const Model *model, Arena *arena);
/* In which such an activity is worked out. */
Phase phase_of(const ActivityKind *kind);
/* The area of a tract, and of a region, that it is spread over. */
double statistic_tract_ha(const Statistic *statistic, const Tract *tract, int year, bool remaining_only);
double statistic_region_ha(const Statistic *statistic, const RegionLand *land, int year, bool remaining_only);

typedef struct {
    double amount;  /* NaN if there is none */
    double of_rest; /* its part of what the whole area has beyond the regions' figures; NaN if it gets none */
    bool shared;    /* all of it comes from the whole area's figure */
} RegionAmount;

/* The region of a series that has one, and its amount, as a trial has them. */
int statistic_region(const Model *model, const Activity *series);
double statistic_amount(const Model *model, const Activity *series, int year);
/* Writes each region's amount. What the whole area has beyond its regions' own figures goes to the others. */
void statistic_share_out(const Statistic *statistic, const RegionLand *lands, int year, RegionAmount *amounts);
/* Whether a region with no figure for the year lacks one. */
bool statistic_is_due(const Statistic *statistic, size_t region, int year);

/* Where and when a statistic lacks a figure that is due. */
typedef struct {
    Names regions, years;
} Gaps;

void gaps_add(Arena *arena, Gaps *gaps, const Model *model, size_t region, int year);
void statistic_remark_on_gaps(const Model *model, const char *title, const Gaps *gaps);
