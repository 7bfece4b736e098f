#include "inventory/preflight.h"

#include "correct/correction.h"
#include "factors/factor_file.h"
#include "factors/statistics/activity_file.h"
#include "sources/registry.h"

bool method_preflight(Job *job, const Project *project, const Texts *regions) {
    const Years *years = &project->years;
    /* A table of areas may bring years and classes of its own. */
    if (years->count < 2) return true;
    Factors factors;
    Activities activities;
    int first_year = years->items[0];
    int last_year = years->items[years->count - 1];
    bool ok = method_map_years(job, &project->method, first_year, last_year, &(Years){0});
    bool quiet = job->quiet;
    job->quiet = true; /* the account gives these warnings */
    FactorScope scope = {.legends = project->legends, .transition_years = project->method.transition_years};
    ok &=
        factors_read(job, catalogue_of(job->arena, SOURCES), &project->method.tables[TABLES_FACTORS], &scope, &factors);
    ok &= activities_read(
        job, &project->method,
        &(ActivityScope){&project->classes, regions, first_year, last_year - first_year + 1, NULL, NULL, false, false},
        &factors, &activities);
    ok &= correction_preflight(job, project);
    job->quiet = quiet;
    return ok;
}
