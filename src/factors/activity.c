#include "factors/activity.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

const char *activity_first_item(Arena *arena, const ActivityKind *kind) {
    return arena_format(arena, "%.*s", (int)strcspn(kind->items, "|"), kind->items);
}

bool activity_gives(const ActivityKind *kind, int item) {
    for (const int *given = kind->gives; given && *given != NO_ITEM; given++)
        if (*given == item) return true;
    return false;
}

bool activities_give_alike(const ActivityKind *a, const ActivityKind *b) {
    for (const int *given = a->gives; given && *given != NO_ITEM; given++)
        if (activity_gives(b, *given)) return true;
    return false;
}

bool activity_is_mapped(const ActivityKind *kind, const Factors *factors) {
    return kind->mapped_amount && (!kind->mapped_needs || factors_of(factors, kind->mapped_needs)->count);
}

bool activities_give(const Activities *activities, int item, const char *of_item, int year) {
    EACH (series, activities->series) {
        if (of_item && !text_equal(series->item, of_item)) continue;
        if (activity_gives(series->kind, item) && !isnan(series->amounts[year])) return true;
    }
    return false;
}

const char *activity_land(const Activity *series) {
    if (*series->land) return series->land;
    if (text_among(series->item, "paddy|rice")) return "paddy";
    return series->kind ? series->kind->usual_land : CATEGORY_NAMES[FOREST];
}

bool activities_are_one_statistic(const Activity *a, const Activity *b) {
    return a->draw == b->draw && text_equal(a->facility, b->facility);
}

bool activities_share_whole(const Activity *a, const Activity *b) {
    if (a->kind != b->kind || a->region != b->region) return false;
    if (a->kind->systems && !text_equal(a->item, b->item)) return false;
    return text_equal(a->land, b->land) && text_equal(a->facility, b->facility);
}

double activities_total(const Activities *activities, const ActivityKind *kind, int year,
                        bool (*is_wanted)(const Activity *series, int year)) {
    double total = NAN;
    const Activity *whole = NULL; /* the last such figure, which includes those of its regions */
    EACH (series, activities->series) {
        if (series->kind != kind || isnan(series->amounts[year])) continue;
        if (is_wanted && !is_wanted(series, year)) continue;
        if (whole && activities_are_one_statistic(whole, series)) continue;
        if (series->region == WHOLE_AREA) whole = series;
        total = fmax(total, 0) + series->amounts[year];
    }
    return total;
}

double activity_nearest(const Activity *series, int calendar_year) {
    const ActivityPoint *before = series->points.items;
    const ActivityPoint *last = before + series->points.count - 1;
    int year = CLAMP(calendar_year, before->year, last->year);
    while (before < last && before[1].year <= year) before++;
    if (year == before->year) return before->amount;
    return before->amount +
           (before[1].amount - before->amount) * (year - before->year) / (before[1].year - before->year);
}

const char *activity_title(Arena *arena, const Activity *series) {
    const char *const parts[] = {series->item, series->system, series->land,
                                 series->by_treatment ? _("as treated") : ""};
    const char *title = series->kind->name;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (*parts[i]) title = say(arena, "%s, %s", title, parts[i]);
    return title;
}
