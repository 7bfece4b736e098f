#include "correct/correction.h"

#include "base/text.h"
#include "correct/adjust/earlier_years.h"
#include "correct/adjust/to_official.h"
#include "correct/adjust/to_samples.h"
#include "correct/net_units.h"
#include "ledger/tables.h"

static bool check_settings(Job *job, const char *place, const Method *method, int approach, bool of_points) {
    const Documents *samples = &method->tables[TABLES_SAMPLES];
    if (samples->count > 1 || (samples->count && approach != 3 && (approach == 1 || method->net_areas_only)))
        return REFUSE(job, "several_samples",
                      "%s: emissions are adjusted by one sample of the maps. Name one file under `samples:`, and judge "
                      "others with `toji accuracy`",
                      samples->items[samples->count - 1].name);
    if (samples->count && of_points)
        return REFUSE(job, "samples_of_points", "%s: `samples:` judge maps, and the land comes from points. Remove it",
                      place);
    if (of_points && method->net_areas_only)
        return REFUSE(job, "points_by_approach_1",
                      "%s: Approach 1 would hide the sampling error of the points. Remove `approach: 1`", place);
    if (method->estimate_error && approach != 3)
        return REFUSE(job, "map_error_needs_maps",
                      "%s: `map_error: estimate` needs maps, and the land comes from a table. Remove it", place);
    if (method->adjust != ADJUST_NONE && (approach == 1 || method->net_areas_only))
        return REFUSE(
            job, "adjust_needs_histories",
            "%s: Approach 1 has no histories to adjust. Give the right totals under `areas:`, or set `adjust: none`",
            place);
    if (method->adjust == ADJUST_SAMPLES && !method->tables[TABLES_SAMPLES].count)
        return REFUSE(job, "adjust_needs_samples",
                      "%s: `adjust: samples` needs labelled points. Name them under `samples:`", place);
    if (method->adjust == ADJUST_OFFICIAL && !method->tables[TABLES_OFFICIAL_AREAS].count)
        return REFUSE(job, "adjust_needs_totals",
                      "%s: `adjust: official` needs totals. Name their table under `official_areas:`", place);
    const ErrorSettings *error = &method->error;
    bool says_more =
        *error->accuracy || *error->persistence || *error->source_changes || *error->forbid || *error->alternate;
    if (says_more && !method->estimate_error)
        job_warn(job, NO_STAKE, "error_settings_unused",
                 "map_accuracy, error_persistence, source_changes, forbid and alternate do nothing without "
                 "`map_error: estimate`");
    return true;
}

bool correction_preflight(Job *job, const Project *project) {
    const Method *method = &project->method;
    const char *place = project->file.name;
    Knowledge knowledge;
    TRY(check_settings(job, place, method, project_approach(project), project->points));
    TRY(knowledge_read(job, place, &method->error, &project->years, &project->classes, &knowledge));
    bool told = *method->error.accuracy || method->tables[TABLES_SAMPLES].count;
    if (!method->estimate_error || told || project->years.count >= LEAST_MAPS_TO_IDENTIFY) return true;
    return refuse_short_series(job, place, project->years.count, 0);
}

/* These rules rewrite histories in the very places where the errors would show. */
static bool check_not_cleaned(const Ledger *ledger) {
    const Table *cleaning = ledger_get_table(ledger, "cleaning");
    TRY(cleaning);
    for (size_t row = 0; row < cleaning->row_count; row++) {
        const char *step = table_row(cleaning, row)->text;
        if (text_among(step, "flicker|forbid"))
            return REFUSE(ledger->job, "ledger_cleaned",
                          "%s was surveyed with `clean: {%s: ...}`, which hides the errors that `map_error: estimate` "
                          "works from. Run the project again with `map_error: estimate`, and without `flicker`",
                          ledger->project, step);
    }
    return true;
}

static bool estimate_error(const Ledger *ledger, const Method *method, const MapSamples *samples,
                           Correction *correction) {
    Knowledge knowledge;
    TRY(check_not_cleaned(ledger));
    TRY(knowledge_read(ledger->job, ledger->project, &method->error, &ledger->years, &ledger->classes, &knowledge));
    correction->map_error = map_error_estimate(ledger, &knowledge, samples);
    return correction->map_error;
}

static Table *adjustment_table(const LandSet *set, double *const *before_ha) {
    const Ledger *ledger = set->ledger;
    Table *table = table_open(ledger->job->arena, "region,#year,class,#unadjusted_ha,#area_ha");
    for (size_t region = 0; region < ledger->strata[REGION].count; region++) {
        g_autoptr(Arena) arena = arena_open();
        const double *after_ha = land_set_class_areas(set, arena, (Scope){.region = region});
        for (size_t i = 0; i < ledger->years.count * ledger->classes.count; i++) {
            if (fabs(after_ha[i] - before_ha[region][i]) <= 1e-9 * before_ha[region][i]) continue;
            int year = ledger->years.items[i / ledger->classes.count];
            const LandClass *land_class = &ledger->classes.items[i % ledger->classes.count];
            ADD_ROW(table, TEXT(ledger->strata[REGION].items[region]), NUMBER(year), TEXT(land_class->name),
                    NUMBER(before_ha[region][i]), NUMBER(after_ha[i]));
        }
    }
    table_sort(table, 3);
    return table;
}

static bool adjust(LandSet *set, const Method *method, const MapSamples *samples, Correction *correction) {
    size_t region_count = set->ledger->strata[REGION].count;
    double **before_ha = NEW(set->arena, double *, region_count);
    for (size_t region = 0; region < region_count; region++)
        before_ha[region] = land_set_class_areas(set, set->arena, (Scope){.region = region});
    if (method->adjust == ADJUST_SAMPLES)
        TRY(adjust_to_samples(set, samples, (SampleAdjustment){.place = method->tables[TABLES_SAMPLES].items->name}));
    else
        TRY(adjust_to_official(set, method));
    correction->adjustments = adjustment_table(set, before_ha);
    return true;
}

static bool move_land_off_map(const Ledger *ledger, const Method *method, const MapSamples *samples,
                              const Posterior *posterior, Correction *correction) {
    g_autoptr(Arena) arena = arena_open();
    LandSet set = land_set_make(arena, ledger);
    TRY(land_set_gather(&set, &correction->net_units, correction->net_units.count ? NULL : posterior));
    if (method->adjust != ADJUST_NONE) TRY(adjust(&set, method, samples, correction));
    if (correction->has_past) TRY(add_earlier_years(&set, method));
    correction->off_map = land_set_units(&set, ledger->job->arena, true);
    EACH (unit, correction->off_map) correction->added_ha += unit->area_ha;
    return true;
}

const Correction *correction_make(Job *job, const Ledger *opened, const Method *method) {
    /* Faults are this job's, which may be one on the side. */
    Ledger *ledger = arena_take(job->arena, g_memdup2(opened, sizeof *opened));
    ledger->job = job;
    Correction *correction = NEW(job->arena, Correction, 1);
    correction->has_past = method->tables[TABLES_BEFORE_FIRST_MAP].count;
    TRY(check_settings(job, ledger->project, method, ledger->approach, ledger->points));

    const Documents *sample_files = &method->tables[TABLES_SAMPLES];
    if (sample_files->count && (method->estimate_error || method->adjust == ADJUST_SAMPLES))
        TRY(labelled_read(job, sample_files->items, ledger, &correction->samples));
    if (method->estimate_error) TRY(estimate_error(ledger, method, &correction->samples, correction));
    const Posterior *posterior = correction->map_error ? &correction->map_error->posterior : NULL;
    if (method->net_areas_only && ledger->approach != 1)
        TRY(net_units_make(ledger, posterior, job->arena, &correction->net_units));
    if (method->adjust != ADJUST_NONE || correction->has_past)
        TRY(move_land_off_map(ledger, method, &correction->samples, posterior, correction));
    return correction;
}

bool correction_samples(const Ledger *ledger, const Method *method, const Correction *correction, MapSamples *samples) {
    const Documents *files = &method->tables[TABLES_SAMPLES];
    *samples = method->net_areas_only ? (MapSamples){0} : correction->samples;
    if (!files->count || samples->count) return true;
    if (!method->net_areas_only) return labelled_read(ledger->job, files->items, ledger, samples);
    job_warn(ledger->job, NO_STAKE, "samples_unused", "Approach 1 does not use the samples of the maps");
    return true;
}

bool correction_off_map_by_samples(const Ledger *ledger, const Method *method, const MapSamples *samples,
                                   Units *off_map) {
    g_autoptr(Arena) arena = arena_open();
    LandSet set = land_set_make(arena, ledger);
    SampleAdjustment adjustment = {.place = method->tables[TABLES_SAMPLES].items->name, .spares_unmapped = true};
    TRY(land_set_gather(&set, NULL, NULL));
    TRY(adjust_to_samples(&set, samples, adjustment));
    if (method->tables[TABLES_BEFORE_FIRST_MAP].count) TRY(add_earlier_years(&set, method));
    *off_map = land_set_units(&set, ledger->job->arena, true);
    return true;
}

bool correction_removes_noise(const Correction *correction, const Ledger *ledger) {
    size_t labelled_intervals = 0;
    EACH (sample, correction->samples) labelled_intervals += sample->strata.to_epoch == sample->strata.from_epoch + 1;
    return correction->map_error || labelled_intervals == ledger->years.count - 1;
}
