/* The fit is found on a few thousand histories, where a pass is cheap, and finished on many more. */
#include "correct/error/map_error.h"

#include "base/text.h"
#include "correct/error/expectation.h"
#include "correct/error/first_guess.h"
#include "correct/error/fit.h"
#include "correct/error/last_map.h"
#include "correct/error/regroup.h"

#include <string.h>

/* The sizes of the two samples, as the work of a pass. */
static const double FEW_WORK = 1.2e7, MANY_WORK = 1.2e8;
enum { LEAST_FEW = 1500, PASSES_ON_FEW = 150, PASSES_ON_MANY = 30, MOST_MENDINGS = 2 };
/* Passes that settle nothing more are stopped early, so small ledgers may have many. */
static const double SPARE_WORK = 2e9;

/* True histories are listed with about this many points in all, and the small mapped ones with at least so many each.
 */
static const double ALL_POINTS = 4e6;
enum { LEAST_POINTS = 8, MOST_LEAST_POINTS = 1024 };

/* Above the first persistence, errors count as lasting. The second is then assumed of the others. */
static const double LASTING_PERSISTENCE = 0.95, ASSUMED_PERSISTENCE = 0.5;
/* The last map is given more errors than its neighbour only beyond this share, and this many standard deviations. */
static const double LEAST_FURTHER_SHARE = 0.08, FURTHER_DEVIATIONS = 4;
/* Errors that add less than this to the log-likelihood, for each cell that changes, are not told from chance. */
static const double NEGLIGIBLE_GAIN = 0.01;
/* A map that is wrong on more of the land than this, or more change in every interval, leaves too little to go by. */
static const double MOST_ERROR = 0.4, MOST_CHANGE = 0.5;

static int passes_for(const ErrorModel *model, const Observations *observations, int least) {
    double work = work_of_a_pass(model->states, model->epoch_count, observations->count);
    return (int)CLAMP(SPARE_WORK / work, least, 600);
}

static bool fit(const MapError *map_error, const Observations *observations, int least_passes, ErrorModel *model) {
    return fit_model(map_error->ledger->job, &map_error->setting.rules, observations,
                     passes_for(model, observations, least_passes), model);
}

static double grain_cells_of(const MapError *map_error) {
    return CLUMP_CELLS + map_error->sampled_cells;
}

static double cells_of(const Observations *observations) {
    double cells = 0;
    EACH (observed, *observations) cells += observed->cells;
    return cells;
}

/* Gives the last map errors of its own if it plainly has more. Returns whether it did. */
static bool part_last_map(MapError *map_error, double all_cells) {
    g_autoptr(Arena) arena = arena_open();
    FitRules *rules = &map_error->setting.rules;
    ErrorModel *model = &map_error->model;
    int last = model->epoch_count - 1;
    if (map_error->setting.outside[last].relied_on) return false;
    FurtherErrors further = last_map_further_errors(model, grain_cells_of(map_error) / all_cells);
    bool plain = further.share > fmax(LEAST_FURTHER_SHARE, FURTHER_DEVIATIONS * further.deviation);
    map_error->last_map_doubt = plain ? 2 * further.deviation / (1 + further.share) : fabs(further.share);
    if (!plain) return false;
    double error = error_model_error(model, last, error_model_shares(arena, model) + last * model->states->width);
    error = fmin(error * (1 + further.share), rules->bounds[last].most);
    rules->confusion_group[last] = last;
    rules->bounds[last] = (ErrorBounds){.least = error, .most = error};
    error_model_scale_errors(model, last, 1 + further.share);
    error_model_scale_errors(&map_error->model_of_few, last, 1 + further.share);
    return true;
}

static bool mend_rules(MapError *map_error, const Observations *many) {
    g_autoptr(Arena) arena = arena_open();
    FitRules *rules = &map_error->setting.rules;
    const ErrorModel *model = &map_error->model_of_few;
    const Counts *counts = expected_counts(expectation_open(map_error->ledger->job, arena, model), model, many, NULL);
    /* Samples may truly find much of a class that the maps miss. */
    bool reined_in = map_error->cells_a_label == 0 && rein_in_inflated_classes(counts, rules);
    return regroup(model, counts, grain_cells_of(map_error), rules) || reined_in;
}

static double mapped_change_cells(const Observations *observations, int epoch_count) {
    double cells = 0;
    EACH (observed, *observations) {
        uint8_t before = NO_STATE;
        for (int epoch = 0; epoch < epoch_count; epoch++) {
            if (observed->shown[epoch] == NO_STATE) continue;
            if (before != NO_STATE && before != observed->shown[epoch]) cells += observed->cells;
            before = observed->shown[epoch];
        }
    }
    return cells;
}

static double log_likelihood_of(const MapError *map_error, const ErrorModel *model, const Observations *observations) {
    g_autoptr(Arena) arena = arena_open();
    double log_likelihood = 0;
    expected_counts(expectation_open(map_error->ledger->job, arena, model), model, observations, &log_likelihood);
    return log_likelihood;
}

/* The fit always finds a little error, in true changes that happen to be undone. So maps that are explained about as
 * well with no error at all are taken to be right. */
static bool try_without_errors(MapError *map_error, const Observations *many) {
    Job *job = map_error->ledger->job;
    ErrorModel faultless = error_model_copy(job->arena, &map_error->model);
    FitRules rules = map_error->setting.rules;
    rules.errors_held = true;
    for (int epoch = 0; epoch < faultless.epoch_count; epoch++) {
        if (map_error->setting.outside[epoch].relied_on) return true;
        error_model_scale_errors(&faultless, epoch, 1e-12);
    }
    TRY(fit_model(job, &rules, many, 1, &faultless));
    double gain =
        log_likelihood_of(map_error, &map_error->model, many) - log_likelihood_of(map_error, &faultless, many);
    map_error->taken_as_right = gain <= NEGLIGIBLE_GAIN * mapped_change_cells(many, faultless.epoch_count);
    if (map_error->taken_as_right) map_error->model = faultless;
    return true;
}

/* An accuracy that the series can only meet with errors that hardly ever change is one of errors that every map
 * repeats. The fit would invent which classes they are between, so it is left with those that show. */
static bool set_lasting_errors_aside(MapError *map_error) {
    Setting *setting = &map_error->setting;
    const ErrorModel *model = &map_error->model_of_few;
    bool relied_on = setting->outside[0].relied_on;
    for (int epoch = 1; epoch < model->epoch_count; epoch++) {
        bool is_fitted = isnan(setting->rules.given_persistence[epoch]);
        if (!is_fitted || persistence_pair(model, epoch)[REPEATED] < LASTING_PERSISTENCE) return false;
        relied_on |= setting->outside[epoch].relied_on;
    }
    if (!relied_on) return false;
    for (int epoch = 0; epoch < model->epoch_count; epoch++) {
        setting->outside[epoch].relied_on = false;
        setting->rules.bounds[epoch].least = 0;
        setting->rules.given_persistence[epoch] = ASSUMED_PERSISTENCE;
    }
    map_error->assumes_persistence = true;
    return true;
}

static bool fit_from_scratch(MapError *map_error, const States *states, const Observations *many) {
    const Ledger *ledger = map_error->ledger;
    map_error->model_of_few = first_guess(ledger->job->arena, states, ledger->years.items, (int)ledger->years.count,
                                          many, &map_error->setting.rules);
    return fit(map_error, &map_error->few, PASSES_ON_FEW, &map_error->model_of_few);
}

static bool fit_in_stages(MapError *map_error, const States *states, const Observations *many) {
    Job *job = map_error->ledger->job;
    ErrorModel *of_few = &map_error->model_of_few;
    TRY(fit_from_scratch(map_error, states, many));
    if (set_lasting_errors_aside(map_error)) TRY(fit_from_scratch(map_error, states, many));
    for (int round = 0; round < MOST_MENDINGS; round++) {
        if (!mend_rules(map_error, many)) break;
        TRY(fit(map_error, &map_error->few, PASSES_ON_FEW, of_few));
    }
    map_error->model = error_model_copy(job->arena, of_few);
    bool has_more = many->count > map_error->few.count;
    if (has_more) TRY(fit(map_error, many, PASSES_ON_MANY, &map_error->model));
    TRY(try_without_errors(map_error, many));
    if (map_error->taken_as_right || !part_last_map(map_error, cells_of(many))) return true;
    TRY(fit(map_error, &map_error->few, PASSES_ON_MANY, of_few));
    return fit(map_error, many, PASSES_ON_MANY, &map_error->model);
}

double map_error_accuracy(const MapError *map_error, int epoch) {
    const Counts *counts = &map_error->counts;
    double right_cells = 0;
    double all_cells = 0;
    for (int state = 0; state < counts->states->count; state++) {
        right_cells += counts_shown(counts, epoch, state, state);
        for (int shown = 0; shown < counts->states->count; shown++)
            all_cells += counts_shown(counts, epoch, state, shown);
    }
    return right_cells / all_cells;
}

static bool check_fit(const MapError *map_error) {
    const Ledger *ledger = map_error->ledger;
    const Counts *counts = &map_error->counts;
    double changed_share = 0;
    for (int epoch = 1; epoch < counts->epoch_count; epoch++)
        changed_share +=
            counts_changed(counts, epoch) / row_sum(counts->initial, counts->states->count) / (counts->epoch_count - 1);
    if (counts->epoch_count > 2 && changed_share > MOST_CHANGE)
        return REFUSE(ledger->job, "fit_too_much_change",
                      "%s: %.0f %% of the land would change from each map to the next, which leaves too little to tell "
                      "error from change. Check the legends, or try `align: auto`",
                      ledger->project, 100 * changed_share);
    for (int epoch = 0; epoch < map_error->model.epoch_count; epoch++) {
        double error = 1 - map_error_accuracy(map_error, epoch);
        if (error > MOST_ERROR)
            return REFUSE(ledger->job, "fit_too_much_error",
                          "%s: the map of %d would be wrong on %.0f %% of the land or more, which leaves too little to "
                          "tell error from change. Check its legend, try `align: auto`, or leave it out",
                          ledger->project, ledger->years.items[epoch], 100 * error);
        const OutsideError *outside = &map_error->setting.outside[epoch];
        if (error < outside->error - 3 * outside->deviation && error < outside->error / 1.5 && !outside->relied_on)
            job_warn(
                ledger->job, UNKNOWN_STAKE, "errors_last",
                "the series shows less error than the samples or `map_accuracy` give the maps. The rest is taken to "
                "be the same on every map: it causes no false change, and stays in the areas unless `adjust:` is "
                "set");
    }
    return true;
}

static bool changes(const Observed *observed, int epoch_count) {
    for (int epoch = 1; epoch < epoch_count; epoch++)
        if (observed->shown[epoch] != observed->shown[0]) return true;
    return false;
}

static bool has_gap(const Observed *observed, int epoch_count) {
    for (int epoch = 0; epoch < epoch_count; epoch++)
        if (observed->shown[epoch] == NO_STATE) return true;
    return false;
}

/* Compares the cells that the model expects of each history that changes with those that have it. */
static double misfit_of(const MapError *map_error, const Observations *many) {
    g_autoptr(Arena) arena = arena_open();
    int epoch_count = map_error->model.epoch_count;
    Step *steps = steps_make(arena, &map_error->model);
    double grain_cells = grain_cells_of(map_error);
    double whole_cells = 0;
    double judged_cells = 0;
    double missed_cells = 0;
    EACH (observed, *many)
        if (!observed->allowed && !has_gap(observed, epoch_count)) whole_cells += observed->cells;
    EACH (observed, *many) {
        if (observed->allowed || has_gap(observed, epoch_count) || !changes(observed, epoch_count)) continue;
        double expected = whole_cells * weigh_evidence(&map_error->posterior.chain, observed, steps);
        for (int epoch = 0; epoch < epoch_count; epoch++) expected /= steps[epoch].scale;
        double by_chance = sqrt(grain_cells * fmax(expected, observed->cells));
        judged_cells += observed->cells;
        missed_cells += fmin(fmax(fabs(observed->cells - expected) - by_chance, 0), observed->cells);
    }
    return judged_cells > 0 ? missed_cells / judged_cells : 0;
}

const MapError *map_error_estimate(const Ledger *ledger, const Knowledge *knowledge, const MapSample *sample) {
    g_autoptr(Arena) scratch = arena_open();
    Arena *arena = ledger->job->arena;
    size_t epoch_count = ledger->years.count;
    LedgerHistories all;
    TRY(ledger_histories(ledger, scratch, &all));
    const States *states = states_make(ledger, arena, &all);
    TRY(states);
    TRY(states->count || REFUSE(ledger->job, "no_land_for_map_error",
                                "%s: no land has a class. Set `map_error: ignore`", ledger->project));

    size_t few_count = MAX((size_t)(FEW_WORK / work_of_a_pass(states, (int)epoch_count, 1)), LEAST_FEW);
    HistorySample *large = NEW(arena, HistorySample, 1);
    *large = history_sample_thin(arena, &all.sample, (size_t)((double)few_count * MANY_WORK / FEW_WORK), 1);
    HistorySample largest = history_sample_thin(scratch, large, few_count, 2);
    Observations many = observations_of_histories(scratch, states, epoch_count, large, all.cell_ha);
    MapError *map_error = NEW(arena, MapError, 1);
    *map_error = (MapError){.ledger = ledger,
                            .few = observations_of_histories(arena, states, epoch_count, &largest, all.cell_ha),
                            .cell_ha = all.cell_ha,
                            .sampled_cells = large->least_ha / all.cell_ha};
    TRY(identify(ledger, states, &many, knowledge, sample, &map_error->setting));
    size_t mapped_count = many.count;
    if (sample) {
        observations_add_samples(scratch, states, sample, &many);
        map_error->cells_a_label = observations_add_samples(arena, states, sample, &map_error->few);
    }
    TRY(fit_in_stages(map_error, states, &many));
    Observations mapped = {many.items, mapped_count, 0};
    map_error->counts = counts_make(arena, states, (int)epoch_count);
    const Counts *counts =
        expected_counts(expectation_open(ledger->job, scratch, &map_error->model), &map_error->model, &mapped, NULL);
    memcpy(map_error->counts.values, counts->values, counts->value_count * sizeof *counts->values);
    TRY(check_fit(map_error));
    map_error->posterior =
        (Posterior){.chain = chain_make(arena, &map_error->model),
                    .large_histories = large,
                    .points_per_ha = ALL_POINTS / ledger->area_ha,
                    .least_points = (int)CLAMP(ALL_POINTS / (double)all.run_count, LEAST_POINTS, MOST_LEAST_POINTS)};
    map_error->misfit = misfit_of(map_error, &many);
    return map_error;
}

static void add_true_class(const MapError *map_error, int epoch, int state, Table *table) {
    /* Less is only the floor that keeps every reading possible. */
    static const double LEAST_SHARE = 1e-7;
    static const double LEAST_CELLS = 1e-3;
    const Ledger *ledger = map_error->ledger;
    const States *states = map_error->model.states;
    double accuracy = map_error_accuracy(map_error, epoch);
    double persistence =
        epoch && !map_error->taken_as_right ? persistence_pair(&map_error->model, epoch)[REPEATED] : NAN;
    double true_cells = 0;
    for (int shown = 0; shown < states->count; shown++)
        true_cells += counts_shown(&map_error->counts, epoch, state, shown);
    for (int shown = 0; shown < states->count; shown++) {
        double cells = counts_shown(&map_error->counts, epoch, state, shown);
        if (cells < fmax(LEAST_SHARE * true_cells, LEAST_CELLS)) continue;
        ADD_ROW(table, NUMBER(ledger->years.items[epoch]), TEXT(ledger->classes.items[states->class_index[state]].name),
                TEXT(ledger->classes.items[states->class_index[shown]].name), NUMBER(cells / true_cells),
                NUMBER(cells * map_error->cell_ha), NUMBER(accuracy), NUMBER(round(1e6 * persistence) / 1e6));
    }
}

Table *map_error_table(const MapError *map_error, Arena *arena) {
    Table *table = table_open(arena, "#year,true_class,map_class,#share,#area_ha,#overall_accuracy,#persistence");
    for (int epoch = 0; epoch < map_error->model.epoch_count; epoch++)
        for (int state = 0; state < map_error->model.states->count; state++)
            add_true_class(map_error, epoch, state, table);
    table_sort(table, 3);
    return table;
}
