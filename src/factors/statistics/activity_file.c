#include "factors/statistics/activity_file.h"

#include "base/text.h"
#include "factors/statistics/activity_figures.h"
#include "factors/statistics/activity_years.h"
#include "factors/statistics/missing_figures.h"
#include "factors/statistics/statistic_use.h"
#include "factors/statistics/waste_basis.h"
#include "tables/regions/allotment.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* No forest holds more, and none that is worth counting holds less. */
static const double LEAST_M3_PER_HA = 0.5, MOST_M3_PER_HA = 5000;

/* A total volume or an area, for one region and year. */
typedef struct {
    const Figure *from;
    int region;
    double amount;
} Total;

typedef struct {
    Job *job;
    const ActivityScope *scope;
    const Catalogue *catalogue;
    ActivityFigures read;
    Activities *activities;
    Names series_keys;
    const StatisticSeries *in_hand;
    VECTOR(Total) volumes;
    Names area_keys;
    VECTOR(double) areas_ha;
    bool exceeds_land;
} Reader;

static void add_point(Reader *reader, const Activity *like, int region, const Figure *from, double amount) {
    Arena *arena = reader->job->arena;
    Activities *activities = reader->activities;
    const char *draw = activity_title(arena, like);
    g_autofree char *key = g_strdup_printf("%s %d %s", draw, region, like->facility);
    size_t index = (size_t)names_add(arena, &reader->series_keys, key);
    if (index == activities->series.count) PUSH(arena, activities->series, *like);
    Activity *series = &activities->series.items[index];
    while (reader->catalogue->kinds.items[series->kind_number] != series->kind) series->kind_number++;
    series->region = region == NO_REGION ? WHOLE_AREA : region;
    series->draw = (size_t)names_add(arena, &activities->draws, draw);
    series->uncertainty_pct =
        series->points.count ? fmax(series->uncertainty_pct, from->uncertainty_pct) : from->uncertainty_pct;
    PUSH(arena, series->points, (ActivityPoint){from->year, amount, from->where});
}

static char *area_key(const Activity *series, int region, int year) {
    return g_strdup_printf("%s %d %d", activity_land(series), region, year);
}

static void take_figure(void *state, int region, const Figure *from, double amount) {
    Reader *reader = state;
    Arena *arena = reader->job->arena;
    const StatisticSeries *series = reader->in_hand;
    if (series->figures == FIGURES_OF_ACTIVITY) add_point(reader, &series->like, region, from, amount);
    bool is_own_figure = series->like.kind && amount >= from->amount && !reader->exceeds_land;
    if (is_own_figure)
        reader->exceeds_land =
            !statistic_check_land(reader->job, reader->scope, series->like.kind, from, region, amount);
    if (series->figures == FIGURES_OF_VOLUME) PUSH(arena, reader->volumes, (Total){from, region, amount});
    if (series->figures != FIGURES_OF_AREA) return;
    g_autofree char *key = area_key(&series->like, region, from->year);
    if ((size_t)names_add(arena, &reader->area_keys, key) == reader->areas_ha.count)
        PUSH(arena, reader->areas_ha, amount);
}

static double weight_in_hand(void *state, size_t region, int year) {
    const Reader *reader = state;
    const ActivityScope *scope = reader->scope;
    const Activity *like = &reader->in_hand->like;
    if (like->kind && like->kind->goes_with_people && reader->activities->people)
        return reader->activities->people[region] ? activity_nearest(reader->activities->people[region], year) : 0;
    if (!scope->land_ha) return 1;
    if (scope->has_no_land)
        job_warn(reader->job, NO_STAKE, "province_shared_evenly",
                 "what a province has beyond its districts' figures is shared evenly among the others. Give each "
                 "district its figure, or its population");
    return scope->land_ha(scope->land, region, activity_land(like), year);
}

/* Copies, since the list of series may yet move. NULL unless every region has its own. */
static const Activity **people_by_region(const Reader *reader) {
    const Texts *regions = reader->scope->regions;
    if (!regions) return NULL;
    Arena *arena = reader->job->arena;
    const Activity **people = NEW(arena, const Activity *, regions->count);
    EACH (series, reader->activities->series)
        if (series->kind->counts_people && series->region != WHOLE_AREA)
            people[series->region] = arena_take(arena, g_memdup2(series, sizeof *series));
    for (size_t region = 0; region < regions->count; region++)
        if (!people[region] && !text_equal(regions->items[region], UNASSIGNED)) return NULL;
    return people;
}

static bool allot(Reader *reader, Arena *arena, const RegionIndex *regions) {
    Allotment *allotment = allotment_open(arena, &reader->read.figures, regions);
    TRY(allotment);
    while (allotment_peek(allotment)) {
        const StatisticSeries *series = reader->in_hand = &reader->read.series.items[allotment_peek(allotment)->series];
        const ActivityKind *kind = series->like.kind;
        bool is_activity = kind && series->figures == FIGURES_OF_ACTIVITY;
        SeriesRule rule = {.what = kind ? kind->name : _("forest area"),
                           .adds_up = !is_activity || !(activity_is_share(kind) || kind->factor),
                           .may_be_negative = is_activity && kind->may_be_negative,
                           .may_lack_parts = !is_activity || kind->is_event || *series->like.facility,
                           .weight = weight_in_hand,
                           .shares_whole = !is_activity,
                           .take = take_figure,
                           .state = reader};
        TRY(allotment_next_series(allotment, &rule) && !reader->exceeds_land);
        if (kind && kind->counts_people) reader->activities->people = people_by_region(reader);
    }
    return allotment_close(allotment);
}

/* The statistics' own area, where they have one, and otherwise the project's. NaN before the survey. */
static double area_under_ha(const Reader *reader, const Activity *series, const Total *volume) {
    const ActivityScope *scope = reader->scope;
    g_autofree char *key = area_key(series, volume->region, volume->from->year);
    int given = names_find(&reader->area_keys, key);
    if (given >= 0) return reader->areas_ha.items[given];
    if (!scope->land_ha) return NAN;
    double area_ha = 0;
    for (size_t region = 0; region < scope->regions->count; region++)
        if (volume->region == NO_REGION || volume->region == (int)region)
            area_ha += scope->land_ha(scope->land, region, activity_land(series), volume->from->year);
    return area_ha;
}

static bool add_means(Reader *reader) {
    EACH (volume, reader->volumes) {
        const Activity *series = &reader->read.series.items[volume->from->series].like;
        double area_ha = area_under_ha(reader, series, volume);
        double m3_per_ha = volume->amount / area_ha;
        if (!(area_ha > 0) || volume->amount <= 0) continue;
        if (m3_per_ha < LEAST_M3_PER_HA || m3_per_ha > MOST_M3_PER_HA)
            return REFUSE(
                reader->job, "growing_stock_implausible",
                "%s: %.8g m3 on %.8g ha of %s is %.4g m3/ha, which no forest has. Check that the table is for "
                "this land, and give its unit, as `{path: FILE, unit: 1000 m3}` or `m3/ha`",
                volume->from->where, volume->amount, area_ha, activity_land(series), m3_per_ha);
        add_point(reader, series, volume->region, volume->from, m3_per_ha);
    }
    return true;
}

static int compare_series(const void *left, const void *right) {
    const Activity *a = left;
    const Activity *b = right;
    int sign = a->kind != b->kind ? COMPARE(a->kind_number, b->kind_number) : strcmp(a->land, b->land);
    if (!sign) sign = strcmp(a->item, b->item);
    if (!sign) sign = strcmp(a->system, b->system);
    if (!sign) sign = COMPARE(a->by_treatment, b->by_treatment);
    if (!sign) sign = strcmp(a->facility, b->facility);
    return sign ? sign : COMPARE(a->region, b->region);
}

bool activities_read(Job *job, const Method *method, const ActivityScope *scope, Factors *factors,
                     Activities *activities) {
    *activities = (Activities){0};
    if (!method->tables[TABLES_ACTIVITY].count) return true;
    g_autoptr(Arena) arena = arena_open();
    Reader reader = {.job = job, .scope = scope, .catalogue = factors->catalogue, .activities = activities};
    const RegionIndex *regions = scope->regions ? region_index_open(job->arena, scope->regions) : NULL;
    TRY(activity_figures_read(job, &method->tables[TABLES_ACTIVITY], scope->classes, regions, factors, &reader.read));
    TRY(missing_figures_check(&reader.read, scope));
    TRY(statistics_check_sizes(&reader.read));
    TRY(allot(&reader, arena, regions));
    TRY(add_means(&reader));
    if (reader.areas_ha.count && !reader.volumes.count)
        job_warn(job, UNKNOWN_STAKE, "forest_area_unused",
                 "a forest area under `activity:` only serves to divide a total growing stock, and there is none");
    SORT(activities->series, compare_series);
    TRY(activities_fill_years(job, activities, scope, method->activity_mean_years, regions, factors));
    TRY(waste_mark_repeats(job, activities, scope->first_year, method->waste_basis));
    statistics_leave_out_idle(&reader.read, activities, scope, method);
    return figures_close_receipts(&reader.read.figures);
}
