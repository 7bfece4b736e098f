#include "survey/no_land.h"

#include "base/limits.h"
#include "base/text.h"
#include "factors/factor_file.h"
#include "factors/statistics/activity_figures.h"
#include "sources/registry.h"
#include "tables/regions/table_regions.h"

#include <stdlib.h>

static bool gives_emissions(const ActivityKind *kind) {
    return kind && kind->gives;
}

static bool counts_people(const ActivityKind *kind) {
    return kind && kind->counts_people;
}

/* The finest regions that the figures of such activities name. */
static Texts regions_named(Arena *arena, const ActivityFigures *read, bool (*is_wanted)(const ActivityKind *kind)) {
    const Figures *figures = &read->figures;
    bool *is_named = NEW(arena, bool, figures->nodes.count);
    bool *has_parts = NEW(arena, bool, figures->nodes.count);
    EACH (figure, figures->list) {
        if (!is_wanted(read->series.items[figure->series].like.kind)) continue;
        is_named[figure->node] = true;
        for (int node = figures->nodes.items[figure->node].parent; node >= 0; node = figures->nodes.items[node].parent)
            has_parts[node] = true;
    }
    Names names = {0};
    for (size_t node = WHOLE_NODE + 1; node < figures->nodes.count; node++)
        if (is_named[node] && !has_parts[node]) names_add(arena, &names, figures->nodes.items[node].name);
    if (names.list.count) names_add(arena, &names, UNASSIGNED);
    return names.list;
}

static bool set_years(Job *job, const Project *project, const ActivityFigures *read, Ledger *ledger) {
    int first = MAX_YEAR + 1;
    int last = 0;
    EACH (figure, read->figures.list) {
        if (!gives_emissions(read->series.items[figure->series].like.kind)) continue;
        first = MIN(first, MAX(figure->year, MIN_YEAR + 1));
        last = MAX(last, figure->year);
    }
    if (first > last)
        return REFUSE(job, "nothing_to_account", "%s has no land, and no statistic that gives emissions. Add either",
                      project->file.name);
    PUSH(job->arena, ledger->years, project->years.count ? project->years.items[0] : first - 1);
    PUSH(job->arena, ledger->years, project->years.count ? project->years.items[1] : last);
    return true;
}

bool no_land_frame(Job *job, const Project *project, Ledger *ledger) {
    const Method *method = &project->method;
    Factors factors;
    ActivityFigures read;
    FactorScope scope = {.transition_years = method->transition_years};
    TRY(factors_read(job, catalogue_of(job->arena, SOURCES), &method->tables[TABLES_FACTORS], &scope, &factors));
    TRY(activity_figures_read(job, &method->tables[TABLES_ACTIVITY], &project->classes, NULL, &factors, &read));
    TRY(set_years(job, project, &read, ledger));
    TRY(table_regions_find_totals(&read.figures, NULL));
    Texts regions = regions_named(job->arena, &read, gives_emissions);
    if (!regions.count) regions = regions_named(job->arena, &read, counts_people);
    if (regions.count > MAX_CODES)
        return REFUSE(job, "too_many_regions", "%s has more than the limit of %d regions. Sum some", project->file.name,
                      MAX_CODES);
    SORT(regions, text_compare);
    if (!project->constant[REGION]) ledger->strata[REGION] = regions;
    for (Stratum stratum = 0; stratum < STRATUM_COUNT; stratum++)
        if (!ledger->strata[stratum].count)
            PUSH(job->arena, ledger->strata[stratum], stratum_fallback(project, stratum));
    return true;
}
