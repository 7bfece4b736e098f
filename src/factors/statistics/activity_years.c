#include "factors/statistics/activity_years.h"

#include "base/text.h"
#include "factors/factor_file.h"

#include <math.h>
#include <stdlib.h>

/* Published shares are rounded. */
static const double ROUNDING = 0.002;

static int compare_points(const void *a, const void *b) {
    return COMPARE(((const ActivityPoint *)a)->year, ((const ActivityPoint *)b)->year);
}

static const ActivityPoint *point_in(const Activity *series, int year) {
    EACH (point, series->points)
        if (point->year == year) return point;
    return NULL;
}

/* In a year that gives any share, an item that is not given has none. */
static bool complete_shares(Job *job, Activities *activities, Activity *series) {
    VECTOR(Activity *) whole = {0};
    EACH (other, activities->series) {
        if (activities_share_whole(series, other) && other < series) return true;
        if (activities_share_whole(series, other)) PUSH(job->arena, whole, other);
    }
    EACH (member, whole)
        for (size_t i = 0; i < (*member)->points.count; i++) {
            ActivityPoint point = (*member)->points.items[i];
            double sum = 0;
            EACH (other, whole) {
                if (!point_in(*other, point.year))
                    PUSH(job->arena, (*other)->points, (ActivityPoint){point.year, 0, point.place});
                sum += point_in(*other, point.year)->amount;
            }
            if (fabs(sum - 1) > ROUNDING)
                return REFUSE(
                    job, "shares_incomplete",
                    "%s: the shares of %s in %d add up to %.4g. Make them add up to 1, or to 100 with the unit %%",
                    point.place, series->kind->name, point.year, sum);
            EACH (other, whole) ((ActivityPoint *)point_in(*other, point.year))->amount /= sum;
        }
    return true;
}

/* Shares hold beyond their years, since land always has some practice. Amounts do not. */
static double interpolate(const Activity *series, int year) {
    bool is_within =
        year >= series->points.items[0].year && year <= series->points.items[series->points.count - 1].year;
    return is_within || activity_is_share(series->kind) ? activity_nearest(series, year) : NAN;
}

static double amount_in(const Activity *series, int year, int mean_years) {
    /* A typhoon is not spread over the years between typhoons. */
    if (series->kind->is_event) return point_in(series, year) ? point_in(series, year)->amount : NAN;
    double sum = interpolate(series, year);
    /* The mean is a rule for farms and forests. */
    if (series->kind->reckon || series->kind->has_facilities || series->kind->counts_people) return sum;
    int count = 1;
    for (; count < mean_years && !isnan(interpolate(series, year - count)); count++)
        sum += interpolate(series, year - count);
    return sum / count;
}

/* A growing stock may have come both as a total and per hectare. */
static bool check_years_once(Job *job, const Activity *series) {
    EACH (point, series->points)
        if (point > series->points.items && point->year == point[-1].year &&
            fabs(point->amount - point[-1].amount) > 0.01 * point->amount)
            return REFUSE(job, "mean_and_total_differ",
                          "%s: %s for %d differs from that at %s. Pick one, as `{path: FILE, columns: NAME}`",
                          point->place, series->kind->name, point->year, point[-1].place);
    return true;
}

static void add_as_factor(Job *job, const Activity *series, int mean_years, const RegionIndex *regions,
                          Factors *factors) {
    const char *classes = *series->land && !text_equal(series->land, series->kind->usual_land)
                              ? text_code(job->arena, series->land)
                              : series->kind->factor_classes;
    Factor factor = factor_for_all_land(series->kind->factor, factors->file_count, "activity");
    factor.selectors[BY_CLASS] = classes;
    if (series->region != WHOLE_AREA) factor.selectors[BY_REGION] = region_key(regions, (size_t)series->region);
    const ActivityPoint *first = series->points.items;
    const ActivityPoint *last = first + series->points.count - 1;
    /* A mean of fewer years would put a false bend at the start of the series. */
    for (int year = MIN(first->year + mean_years - 1, MAX(last->year - 1, first->year)); year <= last->year; year++)
        factors_add(
            job->arena, factors, &factor,
            (FactorPoint){year, 0, amount_in(series, year, mean_years), series->uncertainty_pct, first->place, "", 0});
}

static void find_span(Activities *activities, const ActivityScope *scope) {
    activities->latest = scope->year_count - 1;
    EACH (series, activities->series) {
        if (!series->kind->has_history) continue;
        EACH (point, series->points) {
            activities->earliest = MIN(activities->earliest, point->year - scope->first_year);
            activities->latest = MAX(activities->latest, point->year - scope->first_year);
        }
    }
}

static bool is_used(const Activity *series, const ActivityScope *scope) {
    if (series->kind->has_history) return series->points.items[0].year < scope->first_year + scope->year_count;
    for (int year = 1; year < scope->year_count; year++)
        if (!isnan(series->amounts[year])) return true;
    return false;
}

bool activities_fill_years(Job *job, Activities *activities, const ActivityScope *scope, int mean_years,
                           const RegionIndex *regions, Factors *factors) {
    bool ok = true;
    EACH (series, activities->series)
        if (activity_is_share(series->kind)) ok &= complete_shares(job, activities, series);
    find_span(activities, scope);
    EACH (series, activities->series) {
        SORT(series->points, compare_points);
        TRY(check_years_once(job, series));
        series->amounts = NEW(job->arena, double, activities->latest - activities->earliest + 1) - activities->earliest;
        for (int year = activities->earliest; year <= activities->latest; year++)
            series->amounts[year] = amount_in(series, scope->first_year + year, mean_years);
        if (series->kind->factor)
            add_as_factor(job, series, mean_years, regions, factors);
        else if (scope->year_count && !is_used(series, scope) && !series->kind->counts_people)
            job_warn(job, UNKNOWN_STAKE, "activity_unused", "%s: %s has no year from %d to %d, and is not used",
                     series->points.items[0].place, series->kind->name, scope->first_year + 1,
                     scope->first_year + scope->year_count - 1);
    }
    return ok;
}
