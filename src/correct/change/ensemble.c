#include "correct/change/ensemble.h"

#include "base/parallel.h"
#include "correct/error/expectation.h"
#include "correct/error/first_guess.h"
#include "correct/error/fit.h"
#include "correct/error/regroup.h"

#include <math.h>

/* These two were chosen on the labelled points and the simulations of docs/false-change.md. The second is a loss of
 * log-likelihood, for each cell that changes on the maps, over which a fit's weight falls by a factor of e. */
static const double PULL = 0.1, TOLERATED_LOSS = 0.05;
/* One fit assumes that an error lasts this long on average, about as those of the labelled series do. */
static const double ERROR_LIFE_YEARS = 7;
/* A series that spans fewer years than the first number cannot show that. The fit then gets one more vote for so many
 * years that are lacking. */
static const double TELLING_SPAN_YEARS = 20, YEARS_LACKING_A_VOTE = 3;
/* Below the first unevenness, all maps have the same errors. From the second on, each has its own. */
static const double LEAST_UNEVENNESS = 0.25, FULL_UNEVENNESS = 0.5;
static const double WORK_OF_A_FIT = 2e9;
enum { LEAST_PASSES = 120, MOST_PASSES = 240, WARMING_PASSES = 21, FINISHING_PASSES = 12, DATING_PASSES = 45 };

typedef struct {
    int kind_count;
    bool kinds_change_alike, balanced, own_levels, errors_last_years;
} Assumptions;

/* The slowest come first, so that the threads end together. */
static const Assumptions ASSUMPTIONS[ENSEMBLE_FITS] = {
    {.kind_count = 2, .kinds_change_alike = true},
    /* Hard cells with rates all their own would soak up whole classes, were their errors not balanced. */
    {.kind_count = 2, .balanced = true},
    /* A short series cannot show how long errors last, and the other fits then take them for brief. */
    {.kind_count = 1, .errors_last_years = true},
    {.kind_count = 1, .own_levels = true},
    {.kind_count = 1},
};

typedef struct {
    Arena *arena;
    KeyMaps keys;
    ChangeTable tables[ENSEMBLE_FITS]; /* of the key maps */
    double log_likelihoods[ENSEMBLE_FITS];
} Fitting;

static void assume_lasting_errors(const MapSeries *series, FitRules *rules) {
    for (int epoch = 1; epoch < series->epoch_count; epoch++)
        if (isnan(rules->given_persistence[epoch]))
            rules->given_persistence[epoch] = exp((series->years[epoch - 1] - series->years[epoch]) / ERROR_LIFE_YEARS);
}

static bool fit_one(void *state, int worker, size_t index) {
    (void)worker;
    g_autoptr(Arena) arena = arena_open();
    Fitting *fitting = state;
    const MapSeries *series = &fitting->keys.series;
    const Assumptions *assumed = &ASSUMPTIONS[index];
    Job *job = job_aside(series->job, arena);
    FitRules rules = fitting->keys.rules;
    rules.pulls.to_neighbours = PULL;
    rules.pulls.to_all_kinds = assumed->kinds_change_alike ? PULL : 0;
    rules.balanced = assumed->balanced;
    if (assumed->errors_last_years) assume_lasting_errors(series, &rules);
    ErrorModel model = even_guess(arena, series->states, series->epoch_count, assumed->kind_count);
    if (assumed->own_levels) TRY(fit_model(job, &rules, &series->few, WARMING_PASSES, &model));
    rules.own_levels = assumed->own_levels;
    int passes = passes_for(WORK_OF_A_FIT, &model, &series->few, LEAST_PASSES, MOST_PASSES);
    TRY(fit_model(job, &rules, &series->few, passes, &model));
    Counts counts = expected_counts_once(job, arena, &model, &series->few, NULL);
    if (rein_in_inflated_classes(&counts, &rules)) TRY(fit_model(job, &rules, &series->few, passes / 2, &model));
    if (series->many.count > series->few.count) TRY(fit_model(job, &rules, &series->many, FINISHING_PASSES, &model));
    fitting->tables[index] =
        change_table_expected(job, fitting->arena, &model, &series->many, &fitting->log_likelihoods[index]);
    return true;
}

/* Errors may come in bursts, as when one map shows a flood or a drought. Fits with the same errors on all maps would
 * take those for change. But errors of each map's own can explain real change away too, so they need evidence. */
static double errors_pull_for(const MapSeries *series) {
    double freedom = (unevenness_of_errors(series) - LEAST_UNEVENNESS) / (FULL_UNEVENNESS - LEAST_UNEVENNESS);
    return freedom > 0 ? PULL / pow(fmin(freedom, 1), 2) : 0;
}

static void weigh_fits(const Fitting *fitting, double *weights) {
    double best = -INFINITY;
    for (int i = 0; i < ENSEMBLE_FITS; i++) best = fmax(best, fitting->log_likelihoods[i]);
    double tolerated = TOLERATED_LOSS * fmax(fitting->keys.series.changed_cells, 1);
    for (int i = 0; i < ENSEMBLE_FITS; i++) weights[i] = exp((fitting->log_likelihoods[i] - best) / tolerated);
    const MapSeries *series = &fitting->keys.series;
    double lacking_years = fmax(TELLING_SPAN_YEARS - map_series_span_years(series), 0);
    for (int i = 0; i < ENSEMBLE_FITS; i++)
        if (ASSUMPTIONS[i].errors_last_years) weights[i] *= 1 + lacking_years / YEARS_LACKING_A_VOTE;
    double sum = row_sum(weights, ENSEMBLE_FITS);
    for (int i = 0; i < ENSEMBLE_FITS; i++) weights[i] /= sum;
}

static bool fit_dating_model(Arena *arena, const PlainFit *plain, ErrorModel *model) {
    FitRules rules = plain->setting.rules;
    rules.pulls.to_neighbours = PULL;
    *model = error_model_copy(arena, &plain->model);
    TRY(fit_model(plain->series->job, &rules, &plain->few, DATING_PASSES, model));
    if (plain->many.count == plain->few.count) return true;
    return fit_model(plain->series->job, &rules, &plain->many, FINISHING_PASSES, model);
}

bool ensemble_fit(Arena *arena, const PlainFit *plain, const HistorySample *histories, const Setting *setting,
                  Ensemble *ensemble) {
    g_autoptr(Arena) scratch = arena_open();
    const MapSeries *series = plain->series;
    Fitting fitting = {.arena = scratch, .keys = key_maps_choose(scratch, series, histories, setting)};
    fitting.keys.rules.errors_pull = errors_pull_for(&fitting.keys.series);
    TRY(parallel_for(series->job, N_("map error"), ENSEMBLE_FITS, fit_one, &fitting));
    TRY(fit_dating_model(arena, plain, &ensemble->dating_model));
    ChangeTable dating = change_table_expected(series->job, scratch, &ensemble->dating_model, &series->many, NULL);
    ChangeTable mapped = change_table_mapped(scratch, series);
    double weights[ENSEMBLE_FITS];
    weigh_fits(&fitting, weights);
    ensemble->mean = change_table_make(arena, series->states, series->epoch_count);
    for (int i = 0; i < ENSEMBLE_FITS; i++) {
        ensemble->fits[i] = key_maps_spread(arena, &fitting.keys, &fitting.tables[i], &dating, &mapped);
        change_table_add(&ensemble->mean, weights[i], &ensemble->fits[i]);
    }
    ensemble->key_count = fitting.keys.series.epoch_count;
    memcpy(ensemble->key_epochs, fitting.keys.epochs, sizeof ensemble->key_epochs);
    return true;
}
