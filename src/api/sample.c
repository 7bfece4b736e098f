/* toji_sample: planning a sample of the maps, and drawing it. */
#include "api/call.h"
#include "base/limits.h"
#include "base/text.h"
#include "inventory/results.h"
#include "io/output/draft.h"
#include "quality/draw/allocation.h"
#include "quality/draw/draw_points.h"

enum { MOST_POINTS_OF_A_STRATUM = 10000, MOST_BUFFER_CELLS = 100 };
/* In a sample of one map, precision is planned for the smallest category that has this share of the land. */
static const double LEAST_PLANNED_SHARE = 0.05;

/* One year, two or more, or `all`. */
static bool read_years(const Call *call, const Ledger *ledger, Years *years) {
    Job *job = call->job;
    const char *text = call_option(call, "year") ? NULL : call_option(call, "years");
    Texts named = text_split(job->arena, text ? text : "", ",");
    if (text_equal(text, "all")) {
        *years = ledger->years;
        return true;
    }
    if (named.count <= 2) {
        int from_year = ledger_last_year(ledger);
        int to_year = from_year;
        TRY(call_years(call, ledger_first_year(ledger), ledger_last_year(ledger), &from_year, &to_year));
        PUSH(job->arena, *years, from_year);
        if (to_year > from_year) PUSH(job->arena, *years, to_year);
        return true;
    }
    int year = MIN_YEAR - 1;
    EACH (each, named) {
        if (!text_to_int(*each, year + 1, MAX_YEAR, &year))
            return REFUSE(job, "sample_years", "--years is '%s'. Give years of maps, the earliest first, or all", text);
        PUSH(job->arena, *years, year);
    }
    return true;
}

/* The area whose precision is planned. */
typedef struct {
    const char *name;
    double land_share;
} PlannedArea;

static PlannedArea planned_area(Arena *arena, const DrawStrata *strata, bool of_change) {
    PlannedArea planned = {_("all change"), of_change ? 0 : 1};
    for (size_t stratum = 0; stratum < strata->count; stratum++) {
        double share = strata->area_ha[stratum] / strata->ledger->area_ha;
        if (of_change && draw_stratum_changes(strata, stratum)) planned.land_share += share;
        if (!of_change && share >= LEAST_PLANNED_SHARE && share < planned.land_share)
            planned = (PlannedArea){draw_stratum_name(arena, strata, stratum), share};
    }
    return planned;
}

static bool can_be_planned(PlannedArea planned) {
    return planned.land_share > 0 && planned.land_share < 1 - 1e-9;
}

static bool read_precision(const Call *call, PlannedArea planned, double z, double *points) {
    Job *job = call->job;
    const char *text = call_option(call, "precision");
    double half_width_share = 0;
    if (!text_to_share(job->arena, text, &half_width_share) || half_width_share <= 0 || text_equal(text, "1"))
        return REFUSE(job, "precision_malformed",
                      "--precision is '%s'. Give the half-width that you want in per cent of the area, as in 20%%",
                      text);
    if (!can_be_planned(planned))
        return REFUSE(job, "precision_without_area",
                      "the maps show nothing to plan a precision by, such as change. Give --total in its place");
    *points = points_for_precision(planned.land_share, half_width_share, z);
    if (*points <= MOST_SAMPLE_POINTS) return true;
    return REFUSE(
        job, "precision_out_of_reach",
        "--precision %s would take %s points, more than the limit of %d. Ask for less, or for a longer period", text,
        text_amount(job->arena, *points), MOST_SAMPLE_POINTS);
}

static size_t *allocate_given_total(const Call *call, const DrawStrata *strata, int least_points) {
    int total_points = 0;
    int with_land = 0;
    TRY(call_whole_option(call, "total", 2, MOST_SAMPLE_POINTS, &total_points));
    for (size_t stratum = 0; stratum < strata->count; stratum++) with_land += strata->area_ha[stratum] > 0;
    TRY(total_points >= with_land * least_points ||
        REFUSE(call->job, "total_below_floors",
               "--total is %d, but %d strata with %d points each take %d. Raise it, or lower --min-points",
               total_points, with_land, least_points, with_land * least_points));
    return allocate_total(call->job->arena, strata->area_ha, strata->count, (size_t)total_points, least_points);
}

/* The points of each stratum; NULL after a refusal. */
static size_t *allocate(const Call *call, const DrawStrata *strata, PlannedArea planned, double z) {
    bool is_equal = call_option(call, "points");
    bool has_total = call_option(call, "total");
    bool has_precision = call_option(call, "precision");
    TRY((is_equal + has_total + has_precision <= 1 && !(is_equal && call_option(call, "min-points"))) ||
        REFUSE(call->job, "sample_sizes",
               "the sample's size is given twice. Keep one of --total, --precision and --points; the last takes no "
               "--min-points"));
    int least_points = DEFAULT_LEAST_POINTS;
    TRY(call_whole_option(call, is_equal ? "points" : "min-points", 2, MOST_POINTS_OF_A_STRATUM, &least_points));
    if (has_total) return allocate_given_total(call, strata, least_points);
    double shared_points = is_equal ? 0 : DEFAULT_SHARED_POINTS;
    if (has_precision) TRY(read_precision(call, planned, z, &shared_points));
    return allocate_by_area(call->job->arena, strata->area_ha, strata->count, shared_points, least_points);
}

/* The stratum with the thinnest points limits the precision. */
static const char *note_on_precision(Arena *arena, const DrawStrata *strata, const size_t *points, PlannedArea planned,
                                     double confidence_pct) {
    if (!can_be_planned(planned)) return "";
    double most_ha_a_point = 0;
    for (size_t stratum = 0; stratum < strata->count; stratum++)
        if (points[stratum])
            most_ha_a_point = fmax(most_ha_a_point, strata->area_ha[stratum] / (double)points[stratum]);
    double half_width_share = precision_of_points(planned.land_share, strata->ledger->area_ha / most_ha_a_point,
                                                  z_of_confidence(confidence_pct));
    return say(arena, "If the area of %s is as mapped, its %g %% interval will be within about +/- %.0f %%.\n",
               planned.name, confidence_pct, 100 * half_width_share);
}

static bool check_path(Job *job, const char *path) {
    if (!g_str_has_suffix(path, ".gpkg"))
        return REFUSE(job, "points_format", "%s: points are written as a GeoPackage. Give a name that ends in .gpkg",
                      path);
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) return true;
    return REFUSE(job, "points_file_exists", "%s exists, and may hold labels. Choose another name, or remove it", path);
}

static bool draw_sample(Call *call, const char *results_folder, const char *path) {
    Job *job = call->job;
    Results results;
    Years years = {0};
    int by_class = 0;
    int buffer_cells = 0;
    int seed = 1;
    TRY(results_open(job, results_folder, &results));
    TRY(call_change_method(call, &results.method));
    TRY(read_years(call, &results.ledger, &years));
    TRY(call_choice_option(call, "level", LEVELS, &by_class));
    TRY(call_whole_option(call, "buffer", 0, MOST_BUFFER_CELLS, &buffer_cells));
    TRY(call_whole_option(call, "seed", 0, G_MAXINT, &seed));
    if (buffer_cells && years.count == 1)
        return REFUSE(job, "buffer_without_change", "--buffer goes around change, and one map has none. Add --years");
    TRY(check_path(job, path));
    DrawStrata strata;
    TRY(draw_strata_make(job, job->arena, results_folder, &results.ledger, &years, by_class, buffer_cells, &strata));
    double confidence_pct = results.method.confidence_pct;
    PlannedArea planned = planned_area(job->arena, &strata, years.count > 1);
    const size_t *points = allocate(call, &strata, planned, z_of_confidence(confidence_pct));
    TRY(points);
    const char *draft = draft_open(job, job->arena, path);
    TRY(draft);
    call->result = sample_points_write(job, &strata, points, seed, draft_path(job->arena, draft, path));
    TRY(call->result);
    call->result->caption = say(job->arena, "%sFill in %s in %s, then run: toji accuracy %s --samples %s",
                                note_on_precision(job->arena, &strata, points, planned, confidence_pct),
                                years.count > 2 ? "reference_YEAR" : "reference_class", path, results_folder, path);
    return draft_commit(job, draft);
}

toji_status toji_sample(toji_context *context, const char *results_folder, const char *path, const char *const *options,
                        toji_table **strata) {
    Call call;
    if (call_begin(&call, context, options,
                   "year years level points seed total precision min-points buffer confidence") &&
        call_needs(&call, results_folder, N_("the results folder")) &&
        call_needs(&call, path, N_("--samples FILE, or -o FILE.gpkg to draw points,")))
        draw_sample(&call, results_folder, path);
    return call_end(&call, strata);
}
