#include "land/timeline.h"

#include "land/land.h"

#include <stdlib.h>
#include <string.h>

const char *const TIMING_NAMES[] = {"spread", "start", "middle", "end", NULL};

/* Fractions stay whole numbers, since ceil(u * n) must not feel rounding. */
typedef struct {
    int above, below;
} Fraction;

static int compare_fractions(const void *left, const void *right) {
    const Fraction *a = left;
    const Fraction *b = right;
    return COMPARE(a->above * b->below, b->above * a->below);
}

static int years_until_change(Timing timing, Fraction share, int span) {
    if (timing == TIMING_SPREAD) return (share.above * span + share.below - 1) / share.below;
    if (timing == TIMING_START) return 1;
    return timing == TIMING_MIDDLE ? (span + 1) / 2 : span;
}

Timeline timeline_make(Arena *arena, const int *map_years, int epoch_count, Timing timing) {
    VECTOR(Fraction) cuts = {0};
    PUSH(arena, cuts, (Fraction){1, 1});
    for (int i = 1; timing == TIMING_SPREAD && i < epoch_count; i++)
        for (int span = map_years[i] - map_years[i - 1], step = 1; step < span; step++)
            PUSH(arena, cuts, (Fraction){step, span});
    SORT(cuts, compare_fractions);

    Timeline timeline = {.epoch_count = epoch_count,
                         .map_years = map_years,
                         .year_count = map_years[epoch_count - 1] - map_years[0] + 1,
                         .cohort_share = NEW(arena, double, cuts.count),
                         .change_year = NEW(arena, int, cuts.count *(size_t)epoch_count)};
    Fraction last = {0, 1};
    EACH (cut, cuts) {
        if (!compare_fractions(cut, &last)) continue;
        int cohort = timeline.cohort_count++;
        timeline.cohort_share[cohort] =
            (double)(cut->above * last.below - last.above * cut->below) / (cut->below * last.below);
        for (int i = 0; i + 1 < epoch_count; i++)
            timeline.change_year[cohort * epoch_count + i] =
                map_years[i] - map_years[0] + years_until_change(timing, *cut, map_years[i + 1] - map_years[i]);
        last = *cut;
    }
    return timeline;
}

void history_bridge(const uint8_t *history, int epoch_count, uint8_t *bridged) {
    uint8_t seen = CLASS_UNCLASSIFIED;
    for (int i = 0; i < epoch_count && seen == CLASS_UNCLASSIFIED; i++) seen = MAX(history[i], seen);
    for (int i = 0; i < epoch_count; i++) {
        if (history[i] > CLASS_UNCLASSIFIED) seen = history[i];
        bridged[i] = seen;
    }
}

static bool joins_cohort_before(const Timeline *timeline, const uint8_t *bridged, int cohort) {
    const int *years = timeline->change_year + (ptrdiff_t)cohort * timeline->epoch_count;
    const int *before = years - timeline->epoch_count;
    for (int i = 0; i + 1 < timeline->epoch_count; i++)
        if (bridged[i] != bridged[i + 1] && years[i] != before[i]) return false;
    return true;
}

double timeline_next_cohort(const Timeline *timeline, const uint8_t *bridged, int *cohort, uint8_t *yearly_class) {
    const int *years = timeline->change_year + (ptrdiff_t)*cohort * timeline->epoch_count;
    for (int i = 0, year = 0; i < timeline->epoch_count; i++)
        for (int end = i + 1 < timeline->epoch_count ? years[i] : timeline->year_count; year < end; year++)
            yearly_class[year] = bridged[i];
    int first = *cohort;
    double share = 0;
    do share += timeline->cohort_share[(*cohort)++];
    while (*cohort < timeline->cohort_count && joins_cohort_before(timeline, bridged, *cohort));
    return first == 0 && *cohort == timeline->cohort_count ? 1 : share;
}

static void date_by_loss(const Timeline *timeline, const LandClass *classes, const uint8_t *bridged, int loss_year,
                         uint8_t *yearly_class) {
    const int *years = timeline->map_years;
    for (int i = 0; loss_year && i + 1 < timeline->epoch_count; i++) {
        bool is_cleared = classes[bridged[i]].category == FOREST && classes[bridged[i + 1]].category != FOREST;
        if (!is_cleared || loss_year <= years[i] || loss_year > years[i + 1]) continue;
        for (int year = years[i] + 1; year <= years[i + 1]; year++)
            yearly_class[year - years[0]] = bridged[i + (year >= loss_year)];
    }
}

void timeline_date_clearing(const Timeline *timeline, const LandClass *classes, const uint8_t *bridged,
                            const Traits *traits, uint8_t *yearly_class) {
    int felling_year = traits->of[FELLING_YEAR];
    int fire_year = traits->of[FIRE_YEAR];
    /* Of two between the same maps, the earlier counts. */
    date_by_loss(timeline, classes, bridged, MAX(felling_year, fire_year), yearly_class);
    date_by_loss(timeline, classes, bridged, MIN(felling_year, fire_year), yearly_class);
}

bool timeline_same_cohorts(const Timeline *timeline, const uint8_t *bridged, const uint8_t *other) {
    for (int cohort = 1; cohort < timeline->cohort_count; cohort++)
        if (joins_cohort_before(timeline, bridged, cohort) != joins_cohort_before(timeline, other, cohort))
            return false;
    return true;
}
