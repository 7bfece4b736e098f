#include "correct/error/identify.h"

#include "base/text.h"
#include "ledger/tables.h"

/* A publisher's accuracy is taken to know the error to this share of itself, as a standard deviation. */
static const double STATED_DEVIATION_SHARE = 0.05;
/* A map with less than this share of the usual change since the one before is a copy of it. */
static const double COPY_SHARE = 0.02;
/* With fewer maps, errors that are filtered cannot be told from errors that persist. */
enum { LEAST_MAPS_FOR_FILTER = 6 };

bool refuse_short_series(Job *job, const char *place, size_t map_count, size_t copy_count) {
    const char *copies = copy_count ? say(job->arena, ", %zu of them copies of the one before,", copy_count) : "";
    return REFUSE(job, "series_too_short",
                  "%s: %zu maps%s cannot tell error from change by themselves; that takes %d. For `map_error: "
                  "estimate`, add maps, give labelled `samples:` (`toji accuracy` draws the points), or state "
                  "`map_accuracy:`",
                  place, map_count, copies, LEAST_MAPS_TO_IDENTIFY);
}

static bool differs(const uint8_t *shown, int a, int b) {
    return shown[a] != shown[b] && shown[a] != NO_STATE && shown[b] != NO_STATE;
}

static size_t count_copies(const Observations *mapped, int epoch_count) {
    double changed_cells[MAX_EPOCHS] = {0};
    EACH (observed, *mapped)
        for (int epoch = 1; epoch < epoch_count; epoch++)
            if (differs(observed->shown, epoch - 1, epoch)) changed_cells[epoch] += observed->cells;
    double usual_cells = row_sum(changed_cells, epoch_count) / (epoch_count - 1);
    size_t copies = 0;
    for (int epoch = 1; epoch < epoch_count; epoch++) copies += changed_cells[epoch] < COPY_SHARE * usual_cells;
    return copies;
}

/* Errors that merely persist are most often undone by the next map. A publisher's filter removes those, and leaves
 * more that last for two. */
static bool looks_filtered(const Observations *mapped, int epoch_count) {
    double for_one_map = 0;
    double for_two_maps = 0;
    EACH (observed, *mapped) {
        const uint8_t *shown = observed->shown;
        for (int epoch = 1; epoch + 2 < epoch_count; epoch++) {
            if (!differs(shown, epoch - 1, epoch)) continue;
            if (shown[epoch + 1] == shown[epoch - 1]) for_one_map += observed->cells;
            if (shown[epoch + 1] == shown[epoch] && shown[epoch + 2] == shown[epoch - 1])
                for_two_maps += observed->cells;
        }
    }
    return epoch_count >= LEAST_MAPS_FOR_FILTER && for_two_maps > for_one_map;
}

static uint64_t bit_of(const States *states, int class_index) {
    return states->of_class[class_index] == NO_STATE ? 0 : (uint64_t)1 << states->of_class[class_index];
}

static void mark_pairs(const States *states, const ClassPairs *pairs, uint64_t *bits) {
    EACH (pair, *pairs)
        if (bit_of(states, pair->a)) bits[states->of_class[pair->a]] |= bit_of(states, pair->b);
}

static void mark_classes(const Ledger *ledger, const States *states, const Knowledge *knowledge, FitRules *rules) {
    mark_pairs(states, &knowledge->forbidden, rules->forbidden);
    mark_pairs(states, &knowledge->alternating, rules->never_confused);
    const LandClass *classes = ledger->classes.items;
    for (int a = 0; a < states->count; a++)
        for (int b = 0; b < states->count; b++)
            if (classes[states->class_index[a]].category == classes[states->class_index[b]].category)
                rules->same_category[a] |= (uint64_t)1 << b;
}

/* A sample outranks a stated accuracy, and the surest of several samples the others. */
static OutsideError outside_error(const Knowledge *knowledge, const MapSamples *samples, int epoch) {
    double stated = 1 - knowledge->accuracy[epoch];
    OutsideError outside = {.error = stated, .deviation = STATED_DEVIATION_SHARE * stated};
    EACH (sample, *samples) {
        bool judges_map = epoch == sample->strata.from_epoch || epoch == sample->strata.to_epoch;
        if (!judges_map || !sample->matrix.has_map_labels) continue;
        SampledError sampled = sampled_error(sample, epoch == sample->strata.to_epoch);
        if (outside.is_sampled && outside.deviation <= sampled.deviation) continue;
        outside = (OutsideError){sampled.error, sampled.deviation, !sample->strata.by_class, .is_sampled = true};
    }
    return outside;
}

static bool find_sources(const Ledger *ledger, const Knowledge *knowledge, Setting *setting) {
    g_autoptr(Arena) arena = arena_open();
    const char **sources = ledger_map_sources(ledger, arena);
    TRY(sources);
    for (size_t epoch = 1; epoch < ledger->years.count; epoch++)
        setting->starts_source[epoch] = knowledge->names_sources ? knowledge->starts_source[epoch]
                                                                 : !text_equal(sources[epoch - 1], sources[epoch]);
    return true;
}

/* Maps of one source share their errors, unless different accuracies are stated for them. Even then the first and the
 * last stay with their neighbours, since a stated accuracy does not say how much of it comes and goes. */
static void group_maps(const Knowledge *knowledge, int epoch_count, Setting *setting) {
    double stated = NAN;
    for (int epoch = 0; epoch < epoch_count; epoch++) {
        if (setting->starts_source[epoch]) stated = NAN;
        bool parts_an_end = epoch_count > 2 && (epoch == 1 || epoch == epoch_count - 1);
        bool unlike = fabs(knowledge->accuracy[epoch] - stated) > 0 && !parts_an_end;
        bool starts_group = !epoch || setting->starts_source[epoch] || unlike;
        setting->rules.confusion_group[epoch] = starts_group ? epoch : setting->rules.confusion_group[epoch - 1];
        if (!isnan(knowledge->accuracy[epoch])) stated = knowledge->accuracy[epoch];
    }
}

/* A new source repeats nothing of the old one, unless the maps on both sides show that it does. */
static void group_intervals(const Knowledge *knowledge, int epoch_count, Setting *setting) {
    FitRules *rules = &setting->rules;
    int within_sources = 0;
    for (int epoch = 1; epoch < epoch_count; epoch++) {
        bool at_an_end = epoch == 1 || epoch == epoch_count - 1;
        rules->given_persistence[epoch] = knowledge->persistence;
        rules->persistence_group[epoch] = epoch;
        if (setting->starts_source[epoch]) {
            if (at_an_end && isnan(knowledge->persistence)) rules->given_persistence[epoch] = 0;
            continue;
        }
        if (!within_sources) within_sources = epoch;
        rules->persistence_group[epoch] = within_sources;
    }
}

static bool refuse_lone_map(const Ledger *ledger, int epoch) {
    int year = ledger->years.items[epoch];
    return REFUSE(ledger->job, "lone_map_unidentified",
                  "%s: the map of %d is of another source than its neighbour, and nothing else tells its error from "
                  "change. For `map_error: estimate`, give `samples:` for it or `map_accuracy: {%d: ...}`; or, if its "
                  "errors are like its neighbour's, say where the sources do change with `source_changes:` (or none)",
                  ledger->project, year, year);
}

static bool is_alone_at_an_end(const FitRules *rules, int epoch, int epoch_count) {
    if (!epoch) return rules->confusion_group[1] != 0;
    return epoch == epoch_count - 1 && rules->confusion_group[epoch] == epoch;
}

/* Three maps show errors that come and go, but not how long those last. A sample may tell that; see plain_fit.h. */
static bool is_relied_on(const Setting *setting, int epoch, int epoch_count) {
    if (setting->distinct_maps <= 2 || is_alone_at_an_end(&setting->rules, epoch, epoch_count)) return true;
    return setting->distinct_maps < LEAST_MAPS_TO_IDENTIFY && setting->outside[epoch].is_sampled;
}

/* Returns whether anything is known from outside of the maps from `first` up to `end`, which share their errors. */
static bool bound_group(int first, int end, int epoch_count, Setting *setting) {
    double loosest_limit = NAN;
    for (int epoch = first; epoch < end; epoch++) {
        const OutsideError *outside = &setting->outside[epoch];
        loosest_limit = fmax(loosest_limit, outside->error + 2 * outside->deviation);
    }
    for (int epoch = first; epoch < end; epoch++) {
        OutsideError *outside = &setting->outside[epoch];
        ErrorBounds *bounds = &setting->rules.bounds[epoch];
        *bounds = (ErrorBounds){.most = 1, .by_category = outside->by_category};
        if (isnan(outside->error)) continue;
        bounds->most = loosest_limit;
        outside->relied_on = is_relied_on(setting, epoch, epoch_count);
        if (!outside->relied_on) continue;
        /* One or two maps have nothing to choose by. */
        double leeway = end - first > 2 ? 2 * outside->deviation : 0;
        bounds->least = outside->error - leeway;
        bounds->most = outside->error + leeway;
    }
    return !isnan(loosest_limit);
}

static bool bound_errors(const Ledger *ledger, Setting *setting) {
    int epoch_count = (int)ledger->years.count;
    bool long_enough = setting->distinct_maps >= LEAST_MAPS_TO_IDENTIFY;
    for (int first = 0, end = 0; first < epoch_count; first = end) {
        while (end < epoch_count && setting->rules.confusion_group[end] == first) end++;
        bool series_tells = long_enough && !is_alone_at_an_end(&setting->rules, first, epoch_count);
        if (bound_group(first, end, epoch_count, setting) || series_tells) continue;
        if (end - first < epoch_count) return refuse_lone_map(ledger, first);
        return refuse_short_series(ledger->job, ledger->project, ledger->years.count,
                                   (size_t)(epoch_count - setting->distinct_maps));
    }
    return true;
}

void setting_keep_only_limits(Setting *setting, int epoch_count) {
    for (int epoch = 0; epoch < epoch_count; epoch++) {
        if (is_alone_at_an_end(&setting->rules, epoch, epoch_count)) continue;
        setting->outside[epoch].relied_on = false;
        setting->rules.bounds[epoch].least = 0;
    }
}

/* The share of the land on which two maps differ, and the part of that which cancels between pairs of classes. */
typedef struct {
    double share, swapped_share;
} Disagreement;

static Disagreement disagreement_of(const MapSeries *series) {
    g_autoptr(Arena) arena = arena_open();
    int count = series->states->count;
    double *pair_cells = NEW(arena, double, count *count);
    EACH (observed, series->many)
        if (observed->shown[0] != NO_STATE && observed->shown[1] != NO_STATE)
            pair_cells[observed->shown[0] * count + observed->shown[1]] += observed->cells;
    double swapped_cells = 0;
    for (int from = 0; from < count; from++)
        for (int to = 0; to < count; to++)
            if (from != to) swapped_cells += fmin(pair_cells[from * count + to], pair_cells[to * count + from]);
    double all_cells = row_sum(pair_cells, count * count);
    return (Disagreement){series->changed_cells / all_cells, swapped_cells / all_cells};
}

/* Two maps differ wherever just one of them is wrong, so an accuracy and a persistence say how much they must. If they
 * differ less, both repeat errors, and the accuracy says nothing of the others. Any of the changes that cancel one
 * another may then be false. Half are taken to be, and the doubt runs from none to all. */
static void keep_to_errors_that_show(const MapSeries *series, Setting *setting) {
    double afresh = 1 - setting->rules.given_persistence[1];
    double least_errors[2];
    for (int epoch = 0; epoch < 2; epoch++)
        least_errors[epoch] = fmax(setting->outside[epoch].error - 2 * setting->outside[epoch].deviation, 0);
    double one_is_wrong = least_errors[0] * (1 - least_errors[1]) + least_errors[1] * (1 - least_errors[0]);
    Disagreement disagreement = disagreement_of(series);
    if (!(afresh * one_is_wrong > disagreement.share)) return;
    job_warn(series->job, ALL_THE_CHANGE, "accuracy_not_all_flicker",
             "with that accuracy and persistence, errors alone would make the two maps differ on %.1f %% of the land, "
             "but they differ on %.1f %%. So the accuracy cannot tell error from change, and half of the changes that "
             "cancel one another are assumed to be false. Give `samples:` of transitions, or add a map",
             100 * afresh * one_is_wrong, 100 * disagreement.share);
    double error = disagreement.swapped_share / 2 / (2 * afresh);
    for (int epoch = 0; epoch < 2; epoch++) {
        setting->outside[epoch] = (OutsideError){.error = error, .deviation = error / 2, .relied_on = true};
        setting->rules.bounds[epoch] = (ErrorBounds){.least = error, .most = error};
    }
}

static bool check_two_maps(const Ledger *ledger, const MapSeries *series, const Knowledge *knowledge,
                           const MapSamples *samples, Setting *setting) {
    EACH (sample, *samples)
        if (sample_is_of_change(sample)) return true;
    bool knows_persistence = !isnan(setting->rules.given_persistence[1]);
    if (knows_persistence) keep_to_errors_that_show(series, setting);
    if (knows_persistence || knowledge->forbidden.count) return true;
    return REFUSE(ledger->job, "two_maps_unidentified",
                  "%s: two maps of known accuracy may make the same errors or different ones, and only different ones "
                  "look like change. For `map_error: estimate`, add a map, give `samples:` of transitions (`toji "
                  "accuracy --years`), name a change that never happens under `forbid:`, or state `error_persistence:` "
                  "(0 for maps made apart)",
                  ledger->project);
}

bool identify(const Ledger *ledger, const MapSeries *series, const Knowledge *knowledge, const MapSamples *samples,
              Setting *setting) {
    int epoch_count = series->epoch_count;
    *setting =
        (Setting){.rules = {.filtered = looks_filtered(&series->many, epoch_count), .pulls.years = series->years},
                  .distinct_maps = epoch_count - (int)count_copies(&series->many, epoch_count)};
    for (int epoch = 0; epoch < epoch_count; epoch++)
        setting->outside[epoch] = outside_error(knowledge, samples, epoch);
    mark_classes(ledger, series->states, knowledge, &setting->rules);
    TRY(find_sources(ledger, knowledge, setting));
    group_maps(knowledge, epoch_count, setting);
    group_intervals(knowledge, epoch_count, setting);
    TRY(bound_errors(ledger, setting));
    if (epoch_count > 2) return true;
    return check_two_maps(ledger, series, knowledge, samples, setting);
}
