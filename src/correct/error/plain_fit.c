#include "correct/error/plain_fit.h"

#include "correct/error/expectation.h"
#include "correct/error/first_guess.h"
#include "correct/error/fit.h"
#include "correct/error/last_map.h"
#include "correct/error/regroup.h"

enum { PASSES_ON_FEW = 150, PASSES_ON_MANY = 30, MOST_PASSES = 600, CHALLENGER_PASSES = 60, MOST_MENDINGS = 2 };
/* Passes that settle nothing more are stopped early, so small ledgers may have many. */
static const double SPARE_WORK = 2e9;

/* Above the first persistence, errors count as lasting. The second is then assumed of the others. */
static const double LASTING_PERSISTENCE = 0.95, ASSUMED_PERSISTENCE = 0.5;
/* The last map is given other errors than its neighbour only beyond this share, and this many standard deviations. */
static const double LEAST_FURTHER_SHARE = 0.08, FURTHER_DEVIATIONS = 2;
/* These are gains in log-likelihood, for each cell that changes on the maps. Errors that gain less than the first are
 * not told from chance. Two kinds of cell that gain more than the second show that the plain model is wrong. */
static const double NEGLIGIBLE_GAIN = 0.01, TELLING_GAIN = 0.005;

static bool improve(const PlainFit *fit, const Observations *observations, int least_passes, ErrorModel *model) {
    int passes = passes_for(SPARE_WORK, model, observations, least_passes, MOST_PASSES);
    return fit_model(fit->series->job, &fit->setting.rules, observations, passes, model);
}

static double log_likelihood_of(const PlainFit *fit, const ErrorModel *model, const Observations *observations) {
    g_autoptr(Arena) arena = arena_open();
    double log_likelihood = 0;
    expected_counts_once(fit->series->job, arena, model, observations, &log_likelihood);
    return log_likelihood;
}

/* Gives the last map errors of its own if it plainly has more or fewer. */
static bool part_last_map(PlainFit *fit, bool *parted) {
    g_autoptr(Arena) arena = arena_open();
    FitRules *rules = &fit->setting.rules;
    ErrorModel *model = &fit->model;
    int last = model->epoch_count - 1;
    FurtherErrors further;
    TRY(last_map_further_errors(fit->series, rules, model, &further));
    *parted = fabs(further.share) > fmax(LEAST_FURTHER_SHARE, FURTHER_DEVIATIONS * further.deviation);
    if (!*parted) {
        fit->last_map_doubt = isfinite(further.deviation) ? hypot(further.share, 2 * further.deviation) : 0;
        return true;
    }
    fit->last_map_doubt = 2 * further.deviation / (1 + further.share);
    double error = error_model_error(model, last, error_model_shares(arena, model) + last * model->states->width);
    error = fmin(error * (1 + further.share), rules->bounds[last].most);
    rules->confusion_group[last] = last;
    rules->bounds[last] = (ErrorBounds){.least = error, .most = error};
    error_model_scale_errors(model, last, 1 + further.share);
    error_model_scale_errors(&fit->model_of_few, last, 1 + further.share);
    return true;
}

static bool mend_rules(PlainFit *fit) {
    g_autoptr(Arena) arena = arena_open();
    FitRules *rules = &fit->setting.rules;
    Counts counts = expected_counts_once(fit->series->job, arena, &fit->model_of_few, &fit->many, NULL);
    /* Samples may truly find much of a class that the maps miss. */
    bool reined_in = fit->cells_a_label == 0 && rein_in_inflated_classes(&counts, rules);
    return regroup(&fit->model_of_few, &counts, map_series_grain_cells(fit->series), rules) || reined_in;
}

static bool relies_on_outside(const PlainFit *fit, bool only_on_samples) {
    for (int epoch = 0; epoch < fit->series->epoch_count; epoch++) {
        const OutsideError *outside = &fit->setting.outside[epoch];
        if (outside->relied_on && (outside->is_sampled || !only_on_samples)) return true;
    }
    return false;
}

/* The fit always finds a little error, in true changes that happen to be undone. So maps that are explained about as
 * well with no error at all are taken to be right. */
static bool try_without_errors(Arena *arena, PlainFit *fit) {
    if (relies_on_outside(fit, false)) return true;
    ErrorModel faultless = error_model_copy(arena, &fit->model);
    FitRules rules = fit->setting.rules;
    rules.errors_held = true;
    for (int epoch = 0; epoch < faultless.epoch_count; epoch++) error_model_scale_errors(&faultless, epoch, 1e-12);
    TRY(fit_model(fit->series->job, &rules, &fit->many, 1, &faultless));
    double gain = log_likelihood_of(fit, &fit->model, &fit->many) - log_likelihood_of(fit, &faultless, &fit->many);
    fit->taken_as_right = gain <= NEGLIGIBLE_GAIN * fit->series->changed_cells;
    if (fit->taken_as_right) fit->model = faultless;
    return true;
}

/* An accuracy that the series can only meet with errors that hardly ever change is one of errors that every map
 * repeats. The fit would invent which classes they are between, so it is left with those that show. */
static bool set_lasting_errors_aside(PlainFit *fit) {
    Setting *setting = &fit->setting;
    const ErrorModel *model = &fit->model_of_few;
    for (int epoch = 1; epoch < model->epoch_count; epoch++) {
        bool is_fitted = isnan(setting->rules.given_persistence[epoch]);
        if (!is_fitted || persistence_pair(model, epoch)[REPEATED] < LASTING_PERSISTENCE) return false;
    }
    if (!relies_on_outside(fit, false)) return false;
    for (int epoch = 0; epoch < model->epoch_count; epoch++) {
        setting->outside[epoch].relied_on = false;
        setting->rules.bounds[epoch].least = 0;
        setting->rules.given_persistence[epoch] = ASSUMED_PERSISTENCE;
    }
    fit->assumes_persistence = true;
    return true;
}

static bool fit_from_scratch(Arena *arena, PlainFit *fit) {
    const MapSeries *series = fit->series;
    fit->model_of_few =
        first_guess(arena, series->states, series->years, series->epoch_count, &fit->many, &fit->setting.rules);
    return improve(fit, &fit->few, PASSES_ON_FEW, &fit->model_of_few);
}

static bool fit_in_stages(Arena *arena, PlainFit *fit) {
    TRY(fit_from_scratch(arena, fit));
    if (set_lasting_errors_aside(fit)) TRY(fit_from_scratch(arena, fit));
    for (int round = 0; round < MOST_MENDINGS; round++) {
        if (!mend_rules(fit)) break;
        TRY(improve(fit, &fit->few, PASSES_ON_FEW, &fit->model_of_few));
    }
    fit->model = error_model_copy(arena, &fit->model_of_few);
    if (fit->many.count > fit->few.count) TRY(improve(fit, &fit->many, PASSES_ON_MANY, &fit->model));
    TRY(try_without_errors(arena, fit));
    if (fit->taken_as_right || fit->setting.outside[fit->series->epoch_count - 1].relied_on) return true;
    bool parted = false;
    TRY(part_last_map(fit, &parted));
    if (!parted) return true;
    TRY(improve(fit, &fit->few, PASSES_ON_MANY, &fit->model_of_few));
    return improve(fit, &fit->many, PASSES_ON_MANY, &fit->model);
}

/* The plain model's errors, shared unevenly between two kinds of cell. */
static ErrorModel split_into_kinds(Arena *arena, const ErrorModel *plain) {
    static const double LAND_SHARES[] = {0.75, 0.25};
    static const double ERROR_FACTORS[] = {0.4, 2.8};
    ErrorModel split = error_model_make(arena, plain->states, plain->epoch_count, MOST_CELL_KINDS);
    for (int kind = 0; kind < MOST_CELL_KINDS; kind++) {
        ErrorModel of_kind = error_model_kind(&split, kind);
        error_model_assign(&of_kind, plain);
        *of_kind.land_share = LAND_SHARES[kind];
        for (int epoch = 0; epoch < plain->epoch_count; epoch++)
            error_model_scale_errors(&of_kind, epoch, ERROR_FACTORS[kind]);
    }
    return split;
}

/* Three maps leave open how long errors last, unless a sample or the user settles it. */
static bool is_identified(const PlainFit *fit) {
    if (fit->setting.distinct_maps >= LEAST_MAPS_TO_IDENTIFY) return true;
    bool persistence_is_given = !isnan(fit->setting.rules.given_persistence[1]) && !fit->assumes_persistence;
    return persistence_is_given || relies_on_outside(fit, true);
}

static bool meet_challenge(PlainFit *fit) {
    g_autoptr(Arena) arena = arena_open();
    const MapSeries *series = fit->series;
    /* With two maps, or without errors, there is nothing for other fits to go by. */
    fit->holds = fit->taken_as_right || fit->setting.distinct_maps <= 2;
    if (fit->holds || fit->setting.rules.filtered || !is_identified(fit)) return true;
    Setting relaxed = fit->setting;
    setting_keep_only_limits(&relaxed, series->epoch_count);
    ErrorModel challenger = split_into_kinds(arena, &fit->model_of_few);
    TRY(fit_model(series->job, &relaxed.rules, &series->few, CHALLENGER_PASSES, &challenger));
    double gain =
        log_likelihood_of(fit, &challenger, &series->many) - log_likelihood_of(fit, &fit->model, &series->many);
    fit->holds = gain <= TELLING_GAIN * series->changed_cells;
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
static double misfit_of(const PlainFit *fit) {
    g_autoptr(Arena) arena = arena_open();
    int epoch_count = fit->model.epoch_count;
    Chain chain = chain_make(arena, &fit->model);
    Step *steps = steps_make(arena, &fit->model);
    double grain_cells = map_series_grain_cells(fit->series);
    double whole_cells = 0;
    double judged_cells = 0;
    double missed_cells = 0;
    EACH (observed, fit->series->many)
        if (!has_gap(observed, epoch_count)) whole_cells += observed->cells;
    EACH (observed, fit->series->many) {
        if (has_gap(observed, epoch_count) || !changes(observed, epoch_count)) continue;
        double expected = whole_cells * weigh_evidence(&chain, observed, steps);
        for (int epoch = 0; epoch < epoch_count; epoch++) expected /= steps[epoch].scale;
        double by_chance = sqrt(grain_cells * fmax(expected, observed->cells));
        judged_cells += observed->cells;
        missed_cells += fmin(fmax(fabs(observed->cells - expected) - by_chance, 0), observed->cells);
    }
    return judged_cells > 0 ? missed_cells / judged_cells : 0;
}

static Observations copy_of(Arena *arena, const Observations *observations) {
    Observations copy = {0};
    EACH (observed, *observations) PUSH(arena, copy, *observed);
    return copy;
}

bool plain_fit_make(Arena *arena, const MapSeries *series, const Setting *setting, const MapSamples *samples,
                    PlainFit *fit) {
    *fit = (PlainFit){.series = series, .setting = *setting, .few = series->few, .many = series->many};
    if (relies_on_outside(fit, true)) {
        fit->few = copy_of(arena, &series->few);
        fit->many = copy_of(arena, &series->many);
        observations_add_samples(arena, series, samples, &fit->many);
        fit->cells_a_label = observations_add_samples(arena, series, samples, &fit->few);
    }
    TRY(fit_in_stages(arena, fit));
    fit->misfit = misfit_of(fit);
    return meet_challenge(fit);
}
