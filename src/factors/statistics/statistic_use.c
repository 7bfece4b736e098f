#include "factors/statistics/statistic_use.h"

#include "base/text.h"
#include "factors/statistics/waste_basis.h"
#include "land/region_index.h"
#include "tables/doubt.h"
#include "tables/regions/sizes.h"

#include <math.h>

/* The area of rice counts each crop, and no field gives more in a year. */
static const double MOST_CROPS_A_YEAR = 3;

static const char *steady_series_title(const void *state, int series) {
    const ActivityFigures *read = state;
    const Activity *like = &read->series.items[series].like;
    if (!like->kind || like->kind->is_event || like->kind->may_be_negative || activity_is_share(like->kind))
        return NULL;
    return activity_title(read->figures.job->arena, like);
}

/* Where the figures of the first one's series end. */
static const Figure *end_of_series(const Figures *figures, const Figure *first) {
    const Figure *end = first;
    while (end < figures->list.items + figures->list.count && end->series == first->series) end++;
    return end;
}

bool statistics_check_sizes(const ActivityFigures *read) {
    const Figures *figures = &read->figures;
    figures_warn_of_jumps(figures, steady_series_title, read);
    for (size_t start = 0, count = 0; start < figures->list.count; start += count) {
        const Figure *first = &figures->list.items[start];
        const ActivityKind *kind = read->series.items[first->series].like.kind;
        count = (size_t)(end_of_series(figures, first) - first);
        if (kind && kind->measure != AREA) continue;
        LandExcess excess = land_excess(figures, first, count, NULL);
        if (excess.times > MOST_TIMES_THE_LAND) TRY(refuse_excess(figures->job, &excess));
    }
    return true;
}

bool statistic_check_land(Job *job, const ActivityScope *scope, const ActivityKind *kind, const Figure *from,
                          int region, double area_ha) {
    bool is_in_years = from->year > scope->first_year && from->year < scope->first_year + scope->year_count;
    if (kind->measure != AREA || !scope->land_ha || scope->has_no_land || !is_in_years) return true;
    double land_ha = 0;
    for (size_t each = 0; each < scope->regions->count; each++)
        if (region == NO_REGION || region == (int)each) land_ha += scope->land_ha(scope->land, each, NULL, from->year);
    if (area_ha <= land_ha * 1.01) return true;
    const char *name = region == NO_REGION ? _("the project") : scope->regions->items[region];
    const char *area = text_amount(job->arena, area_ha);
    const char *land = text_amount(job->arena, land_ha);
    if (area_ha > MOST_CROPS_A_YEAR * land_ha && scope->has_all_land)
        return DOUBT(
            job, from->document, "statistic_exceeds_land",
            "%s: %s in %d is %s ha, and all the land of %s is %s ha. Give its unit, as `{path: FILE, unit: m2}`, "
            "or pick the project's own part of the table with `region: NAME`",
            from->where, kind->name, from->year, area, name, land);
    job_warn(job, UNKNOWN_STAKE, "statistic_beyond_land",
             "%s: %s is more than all the land that %s has in the project. Check its unit and its region",
             from->document->name, kind->name, name);
    return true;
}

typedef struct {
    int first, last;
} YearSpan;

/* The years whose figures bear on the account: its own, and the nearest beyond them that a straight line needs. */
static YearSpan years_in_use(const Figure *first, const Figure *end, const ActivityKind *kind, YearSpan reported) {
    bool reaches_in = end[-1].year >= reported.first && first->year <= reported.last;
    if (kind->is_event || !reaches_in) return reported;
    YearSpan span = reported;
    for (const Figure *figure = first; figure < end && figure->year <= reported.first; figure++)
        span.first = figure->year;
    for (const Figure *figure = end; figure-- > first && figure->year >= reported.last;) span.last = figure->year;
    return span;
}

static void leave_out(const Figure *figure, const char *reason) {
    if (!figure->entry || figure->entry->outcome == OUTCOME_LEFT_OUT) return;
    entry_settle(figure->entry, OUTCOME_LEFT_OUT, reason);
    entry_settle(figure->entry->rest, OUTCOME_LEFT_OUT, reason);
    /* A reader wants the years of what is used, and little of the rest. */
    for (ReceiptEntry *entry = figure->entry; entry; entry = entry->added) entry->year = 0;
}

static const Activity *series_like(const Activities *activities, const Activity *like) {
    g_autoptr(Arena) arena = arena_open();
    int draw = names_find(&activities->draws, activity_title(arena, like));
    EACH (series, activities->series)
        if ((int)series->draw == draw) return series;
    return NULL;
}

void statistics_leave_out_idle(const ActivityFigures *read, const Activities *activities, const ActivityScope *scope,
                               const Method *method) {
    const Figures *figures = &read->figures;
    YearSpan reported = {scope->first_year + 1, scope->first_year + scope->year_count - 1};
    bool has_volumes = false;
    EACH (series, read->series) has_volumes |= series->figures == FIGURES_OF_VOLUME;
    for (size_t start = 0; start < figures->list.count;) {
        const Figure *first = &figures->list.items[start];
        const Figure *end = end_of_series(figures, first);
        const Activity *like = &read->series.items[first->series].like;
        const ActivityKind *kind = like->kind;
        const Activity *waste = kind && kind->is_waste ? series_like(activities, like) : NULL;
        bool takes_any_year = !kind || kind->has_history || kind->factor || activity_is_share(kind);
        YearSpan averaged = {reported.first - (kind && !kind->is_event ? method->activity_mean_years - 1 : 0),
                             reported.last};
        YearSpan span = takes_any_year ? (YearSpan){0, G_MAXINT} : years_in_use(first, end, kind, averaged);
        for (const Figure *figure = first; figure < end; figure++) {
            int year = figure->year - scope->first_year;
            bool is_held = year >= activities->earliest && year <= activities->latest;
            if (!kind && !has_volumes)
                leave_out(figure, _("it only serves to divide a total growing stock, and there is none"));
            if (figure->year < span.first || figure->year > span.last)
                leave_out(figure, _("it is outside the years of the project"));
            if (waste && is_held && waste_is_set_aside(waste, year, method->waste_basis))
                leave_out(figure, _("`waste_basis` takes this waste from the other table"));
        }
        start += (size_t)(end - first);
    }
}
