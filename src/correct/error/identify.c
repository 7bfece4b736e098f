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

/* A sample outranks a stated accuracy. */
static OutsideError outside_error(const Knowledge *knowledge, const MapSample *sample, int epoch) {
    if (sample && (epoch == sample->strata.from_epoch || epoch == sample->strata.to_epoch)) {
        SampledError sampled = sampled_error(sample, epoch == sample->strata.to_epoch);
        return (OutsideError){sampled.error, sampled.deviation, .by_category = !sample->strata.by_class};
    }
    double error = 1 - knowledge->accuracy[epoch];
    return (OutsideError){.error = error, .deviation = STATED_DEVIATION_SHARE * error};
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

/* Maps of one source share their errors, unless different accuracies are stated for them. */
static void group_maps(const Knowledge *knowledge, int epoch_count, Setting *setting) {
    double stated = NAN;
    for (int epoch = 0; epoch < epoch_count; epoch++) {
        if (setting->starts_source[epoch]) stated = NAN;
        bool unlike = fabs(knowledge->accuracy[epoch] - stated) > 0;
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

/* Returns whether the series, or something from outside it, tells the error of the maps from `first` up to `end`.
 *
 * An accuracy also counts errors that every map repeats. Those cause no false change, so where the series can tell, an
 * accuracy is only a limit. */
static bool bound_group(int first, int end, bool series_tells, Setting *setting) {
    bool known = series_tells;
    for (int epoch = first; epoch < end; epoch++) {
        OutsideError *outside = &setting->outside[epoch];
        ErrorBounds *bounds = &setting->rules.bounds[epoch];
        *bounds = (ErrorBounds){.most = 1, .by_category = outside->by_category};
        if (isnan(outside->error)) continue;
        known = true;
        outside->relied_on = !series_tells;
        /* One or two maps have nothing to choose by. */
        double leeway = series_tells || end - first > 2 ? 2 * outside->deviation : 0;
        bounds->most = outside->error + leeway;
        if (outside->relied_on) bounds->least = outside->error - leeway;
    }
    return known;
}

static bool bound_errors(const Ledger *ledger, const Observations *mapped, Setting *setting) {
    int epoch_count = (int)ledger->years.count;
    size_t copies = count_copies(mapped, epoch_count);
    bool long_enough = ledger->years.count - copies >= LEAST_MAPS_TO_IDENTIFY;
    for (int first = 0, end = 0; first < epoch_count; first = end) {
        while (end < epoch_count && setting->rules.confusion_group[end] == first) end++;
        bool alone_at_an_end = end - first == 1 && (first == 0 || end == epoch_count);
        if (bound_group(first, end, long_enough && !alone_at_an_end, setting)) continue;
        if (end - first == epoch_count)
            return refuse_short_series(ledger->job, ledger->project, ledger->years.count, copies);
        return refuse_lone_map(ledger, first);
    }
    return true;
}

static bool check_two_maps(const Ledger *ledger, const Knowledge *knowledge, const MapSample *sample,
                           const Setting *setting) {
    bool samples_change = sample && sample->strata.from_epoch != sample->strata.to_epoch;
    if (!isnan(setting->rules.given_persistence[1]) || samples_change || knowledge->forbidden.count) return true;
    return REFUSE(ledger->job, "two_maps_unidentified",
                  "%s: two maps of known accuracy may make the same errors or different ones, and only different ones "
                  "look like change. For `map_error: estimate`, add a map, give `samples:` of transitions (`toji "
                  "accuracy --years`), name a change that never happens under `forbid:`, or state `error_persistence:` "
                  "(0 for maps made apart)",
                  ledger->project);
}

bool identify(const Ledger *ledger, const States *states, const Observations *mapped, const Knowledge *knowledge,
              const MapSample *sample, Setting *setting) {
    int epoch_count = (int)ledger->years.count;
    *setting = (Setting){.rules.filtered = looks_filtered(mapped, epoch_count)};
    for (int epoch = 0; epoch < epoch_count; epoch++) setting->outside[epoch] = outside_error(knowledge, sample, epoch);
    mark_classes(ledger, states, knowledge, &setting->rules);
    TRY(find_sources(ledger, knowledge, setting));
    group_maps(knowledge, epoch_count, setting);
    group_intervals(knowledge, epoch_count, setting);
    TRY(bound_errors(ledger, mapped, setting));
    if (epoch_count > 2) return true;
    return check_two_maps(ledger, knowledge, sample, setting);
}
