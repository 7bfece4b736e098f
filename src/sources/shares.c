#include "sources/shares.h"

#include "base/text.h"

const char *shares_land(const Activity *series) {
    return *series->land ? series->land : series->kind->usual_land;
}

static int rank_of(const Activity *series) {
    bool names_region = series->region != WHOLE_AREA;
    bool names_land = *series->land;
    bool names_class = names_land && text_choice(series->land, CATEGORY_NAMES) < 0;
    bool names_facility = *series->facility;
    bool names_item = series->kind->systems && !text_equal(series->item, ALL_ITEMS);
    return 16 * names_facility + 8 * names_item + 4 * names_region + names_land + names_class;
}

const Activity *shares_for(const Ask *ask, const ActivityKind *kind) {
    const Activity *best = NULL;
    EACH (series, ask_basis(ask)->activities->series) {
        if (series->kind != kind) continue;
        if (series->region != WHOLE_AREA && series->region != ask->site->strata[REGION]) continue;
        if (*series->facility && !text_equal(series->facility, ask->facility)) continue;
        if (kind->systems && !text_equal(series->item, ask->item) && !text_equal(series->item, ALL_ITEMS)) continue;
        const char *land = shares_land(series);
        if (land && !class_is_within(ask_basis(ask), ask->site->class_index, land)) continue;
        if (!best || rank_of(series) > rank_of(best)) best = series;
    }
    return best;
}

const Activity *shares_next(const Ask *ask, const Activity *series) {
    const Activities *activities = ask_basis(ask)->activities;
    const Activity *end = activities->series.items + activities->series.count;
    for (const Activity *next = series + 1; next < end; next++) {
        if (next->kind != series->kind || !text_equal(next->land, series->land)) break;
        if (activities_share_whole(next, series)) return next;
    }
    return NULL;
}
