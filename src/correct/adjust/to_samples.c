#include "correct/adjust/to_samples.h"

#include "base/text.h"
#include "correct/adjust/relabel.h"

/* Relabelling one period disturbs its neighbours a little, so all are met in turn, again and again. */
enum { MOST_ROUNDS = 8 };
/* Of a period's labelled change: what counts as met, and what is too far off to pass without a word. */
static const double MET_SHARE = 1e-4, UNMET_SHARE = 0.02;

typedef struct {
    const MapSample *sample;
    Groups groups;
    Relabelling relabelling;
    double *wanted_ha; /* for each stratum */
} Goal;

static bool has_class(const Goal *goal, size_t group) {
    for (size_t i = CLASS_UNCLASSIFIED + 1; i < goal->relabelling.set->ledger->classes.count; i++)
        if (goal->groups.of_class[i] == (int)group) return true;
    return false;
}

/* Gives such land to the stratum that keeps the label's other end, or else to the largest. */
static void spare_unmapped(const Goal *goal, bool warns) {
    const Stratification *strata = &goal->sample->strata;
    Job *job = goal->relabelling.set->ledger->job;
    size_t largest = 0;
    for (size_t stratum = 0; stratum < stratum_count(strata); stratum++) {
        StratumEnds ends = stratum_ends(strata, stratum);
        bool is_possible = has_class(goal, ends.from) && has_class(goal, ends.to);
        if (is_possible && goal->wanted_ha[stratum] >= goal->wanted_ha[largest]) largest = stratum;
    }
    for (size_t stratum = 0; stratum < stratum_count(strata); stratum++) {
        StratumEnds ends = stratum_ends(strata, stratum);
        double area_ha = goal->wanted_ha[stratum];
        if (area_ha <= 0 || (has_class(goal, ends.from) && has_class(goal, ends.to))) continue;
        size_t kept = has_class(goal, ends.from) ? ends.from : ends.to;
        goal->wanted_ha[has_class(goal, kept) ? kept * stratum_kind_count(strata) + kept : largest] += area_ha;
        goal->wanted_ha[stratum] = 0;
        if (warns) warn_of_unmapped_label(job, stratum_label(job->arena, strata, stratum), area_ha);
    }
}

static void set_goal(Arena *arena, LandSet *set, const MapSample *sample, SampleAdjustment adjustment, Goal *goal) {
    Random *random = adjustment.random;
    const Stratification *strata = &sample->strata;
    Groups *groups = &goal->groups;
    groups->count = (int)stratum_kind_count(strata);
    groups->names = NEW(arena, const char *, groups->count);
    for (int group = 0; group < groups->count; group++) groups->names[group] = stratum_kind_name(strata, (size_t)group);
    for (size_t i = 0; i < set->ledger->classes.count; i++) groups->of_class[i] = (int)stratum_kind_of_class(strata, i);
    goal->sample = sample;
    goal->relabelling =
        (Relabelling){.set = set, .scope = scope_of_all(set), .groups = groups, .place = adjustment.place};

    size_t label_count = sample->stratum_of_label.count;
    double *labels_ha = NEW(arena, double, label_count);
    for (size_t label = 0; label < label_count; label++) labels_ha[label] = adjusted_ha(&sample->matrix, label);
    if (random) adjusted_draw(&sample->matrix, random, labels_ha);
    /* A set that is only a sample of the land has a little more or less of it. */
    double land_ha =
        row_sum(land_set_class_areas(set, arena, goal->relabelling.scope), (int)set->ledger->classes.count);
    double scale = random ? land_ha / sample->matrix.design.area_ha : 1;
    goal->wanted_ha = NEW(arena, double, stratum_count(strata));
    for (size_t label = 0; label < label_count; label++)
        goal->wanted_ha[sample->stratum_of_label.items[label]] = scale * labels_ha[label];
    if (adjustment.spares_unmapped) spare_unmapped(goal, !random);
}

static double *present_ha(Arena *arena, const Goal *goal) {
    const Stratification *strata = &goal->sample->strata;
    return relabel_transition_areas(&goal->relabelling, arena, strata->from_epoch, strata->to_epoch);
}

/* Meets the changes alone, and leaves each class its area at the period's start. */
static bool meet_changes(const Goal *goal) {
    g_autoptr(Arena) arena = arena_open();
    int count = goal->groups.count;
    double *area_ha = present_ha(arena, goal);
    for (int from = 0; from < count; from++) {
        double *row_ha = area_ha + from * count;
        const double *wanted_ha = goal->wanted_ha + from * count;
        double land_ha = row_sum(row_ha, count);
        double leaving_ha = row_sum(wanted_ha, count) - wanted_ha[from];
        double possible_share = leaving_ha > land_ha ? land_ha / leaving_ha : 1;
        for (int to = 0; to < count; to++) row_ha[to] = possible_share * wanted_ha[to];
        row_ha[from] = fmax(land_ha - leaving_ha, 0);
    }
    const Stratification *strata = &goal->sample->strata;
    return relabel_transitions(&goal->relabelling, strata->from_epoch, strata->to_epoch, area_ha);
}

/* The hectares by which its changes are off, if that is more than a share of them; else 0. */
static double unmet_ha(const Goal *goal, double share) {
    g_autoptr(Arena) arena = arena_open();
    int count = goal->groups.count;
    const double *area_ha = present_ha(arena, goal);
    double off_ha = 0;
    double changed_ha = 0;
    for (int pair = 0; pair < count * count; pair++) {
        if (pair / count == pair % count) continue;
        off_ha += fabs(area_ha[pair] - goal->wanted_ha[pair]);
        changed_ha += fmax(area_ha[pair], goal->wanted_ha[pair]);
    }
    return off_ha > share * changed_ha + 1e-9 * goal->sample->matrix.design.area_ha ? off_ha : 0;
}

static bool meet_periods(const Goal *goals, size_t count, bool warns) {
    const Goal *latest = &goals[count - 1];
    const Stratification *strata = &latest->sample->strata;
    TRY(relabel_transitions(&latest->relabelling, strata->from_epoch, strata->to_epoch, latest->wanted_ha));
    bool is_met = count == 1;
    for (int round = 0; round < MOST_ROUNDS && !is_met; round++) {
        for (const Goal *goal = goals; goal < latest; goal++) TRY(meet_changes(goal));
        TRY(relabel_transitions(&latest->relabelling, strata->from_epoch, strata->to_epoch, latest->wanted_ha));
        is_met = true;
        for (const Goal *goal = goals; is_met && goal < latest; goal++) is_met = unmet_ha(goal, MET_SHARE) == 0;
    }
    for (const Goal *goal = goals; warns && goal < latest; goal++) {
        double off_ha = unmet_ha(goal, UNMET_SHARE);
        Job *job = goal->relabelling.set->ledger->job;
        if (off_ha > 0)
            job_warn(job, CHANGED_HA(off_ha), "sampled_periods_conflict",
                     "%s: the labels of %d-%d cannot be met together with those of the other periods, and %s ha of "
                     "change differ from them",
                     goal->relabelling.place, goal->sample->matrix.from_year, goal->sample->matrix.to_year,
                     text_amount(job->arena, off_ha));
    }
    return true;
}

bool adjust_to_samples(LandSet *set, const MapSamples *samples, SampleAdjustment adjustment) {
    g_autoptr(Arena) arena = arena_open();
    bool has_periods = false;
    EACH (sample, *samples) has_periods |= sample_is_of_change(sample);
    Goal *goals = NEW(arena, Goal, samples->count);
    size_t count = 0;
    EACH (sample, *samples) {
        if (sample_is_of_change(sample) == has_periods) {
            set_goal(arena, set, sample, adjustment, &goals[count++]);
        } else if (!adjustment.random) {
            job_warn(set->ledger->job, NO_STAKE, "sampled_year_not_adjusted",
                     "%s: the labels of whole periods set the areas, so those of %d alone only judge that map",
                     adjustment.place, sample->matrix.to_year);
        }
    }
    if (has_periods) return meet_periods(goals, count, !adjustment.random);
    int first_free = 0;
    for (const Goal *goal = goals; goal < goals + count; goal++) {
        TRY(relabel_epoch(&goal->relabelling, goal->sample->strata.to_epoch, first_free, goal->wanted_ha));
        first_free = goal->sample->strata.to_epoch + 1;
    }
    return true;
}
