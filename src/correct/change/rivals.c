#include "correct/change/rivals.h"

#include "base/parallel.h"
#include "base/random.h"
#include "correct/error/fit.h"

#include <stdlib.h>

enum { RESAMPLINGS = 6, LEAST_PASSES = 18, MOST_PASSES = 150 };
static const double WORK_OF_A_RIVAL = 3e8;
/* Student's t at 95 % for that many resamplings. */
static const double RESAMPLING_T = 2.45;

/* These are toji's own judgement, tried on simulations that docs/false-change.md describes. The errors may be more or
 * fewer than fitted by a share that grows with the misfit, and an end map may differ from its neighbour by twice what
 * the others do among themselves. */
static const double LEAST_MODEL_DOUBT = 0.02, MODEL_DOUBT_PER_MISFIT = 10, LEAST_END_DOUBT = 0.02, MOST_DOUBT = 0.9;
/* Of an accuracy that the fit relies on, this much may be errors that every map repeats. */
static const double LASTING_SHARE = 0.5;

typedef struct {
    DoubtKind doubt;
    double weight; /* times its squared move, it is the rival's part of the doubt's squared half-width at 95 % */
    ErrorModel model;
    FitRules rules;
    Observations observations;
    ChangeTable changes;
} Rival;

typedef struct {
    const PlainFit *plain;
    Arena *arena;
    VECTOR(Rival) rivals;
} Contest;

/* It starts as the fit to the few histories. The pointer lasts until the next is added. */
static Rival *add_rival(Contest *contest, DoubtKind doubt, double weight, bool errors_held) {
    const PlainFit *plain = contest->plain;
    Rival rival = {.doubt = doubt,
                   .weight = weight,
                   .model = error_model_copy(contest->arena, &plain->model_of_few),
                   .rules = plain->setting.rules,
                   .observations = plain->few};
    rival.rules.errors_held = errors_held;
    PUSH(contest->arena, contest->rivals, rival);
    return &contest->rivals.items[contest->rivals.count - 1];
}

/* Each history's cells vary as they would if the land were mapped again, and the larger sample drawn again. */
static void add_resampling(Contest *contest, int number) {
    const PlainFit *plain = contest->plain;
    Rival *rival = add_rival(contest, DOUBT_CHANCE, RESAMPLING_T * RESAMPLING_T / RESAMPLINGS, false);
    Observations varied = {0};
    Random random = random_stream(0, (uint64_t)number);
    EACH (observed, plain->few) {
        double grain_cells = observed->allowed ? plain->cells_a_label : map_series_grain_cells(plain->series);
        double shape = fmax(observed->cells / grain_cells, 1);
        PUSH(contest->arena, varied, *observed);
        varied.items[varied.count - 1].cells *= random_gamma(&random, shape) / shape;
    }
    rival->observations = varied;
}

static void add_model_doubts(Contest *contest) {
    double doubt = fmin(LEAST_MODEL_DOUBT + MODEL_DOUBT_PER_MISFIT * contest->plain->misfit, MOST_DOUBT);
    for (int sign = -1; sign <= 1; sign += 2) {
        ErrorModel *model = &add_rival(contest, DOUBT_MODEL, 0.5, true)->model;
        for (int epoch = 0; epoch < model->epoch_count; epoch++)
            error_model_scale_errors(model, epoch, pow(1 - doubt, sign));
    }
}

/* By what share the new errors mostly differ from one inner map to the next. One change of sensor does not count. */
static double spread_among_maps(const ErrorModel *model) {
    g_autoptr(Arena) arena = arena_open();
    const double *shares = error_model_shares(arena, model);
    VECTOR(double) differences = {0};
    double before = 0;
    for (int epoch = 1; epoch + 1 < model->epoch_count; epoch++) {
        double fresh =
            error_model_error(model, epoch, shares + epoch * model->states->width) * chance_afresh(model, epoch, false);
        if (epoch > 1) PUSH(arena, differences, fabs(fresh - before) / fmax(fresh, before));
        before = fresh;
    }
    SORT(differences, compare_doubles);
    return differences.count ? differences.items[(differences.count - 1) / 2] : 0;
}

static void add_end_doubts(Contest *contest) {
    const PlainFit *plain = contest->plain;
    double doubt =
        CLAMP(fmax(2 * spread_among_maps(&plain->model), plain->last_map_doubt), LEAST_END_DOUBT, MOST_DOUBT);
    for (int sign = -1; sign <= 1; sign += 2) {
        ErrorModel *model = &add_rival(contest, DOUBT_END_MAPS, 0.5, true)->model;
        error_model_scale_errors(model, 0, pow(1 - doubt, sign));
        error_model_scale_errors(model, model->epoch_count - 1, pow(1 - doubt, sign));
    }
}

static void add_outside_doubts(Contest *contest) {
    const Setting *setting = &contest->plain->setting;
    int epoch_count = contest->plain->model.epoch_count;
    bool any = false;
    for (int epoch = 0; epoch < epoch_count; epoch++) any |= setting->outside[epoch].relied_on;
    for (int higher = 0; any && higher < 2; higher++) {
        Rival *rival = add_rival(contest, DOUBT_OUTSIDE_ERROR, 1, false);
        for (int epoch = 0; epoch < epoch_count; epoch++) {
            const OutsideError *outside = &setting->outside[epoch];
            ErrorBounds *bounds = &rival->rules.bounds[epoch];
            if (!outside->relied_on) continue;
            bounds->most = higher ? outside->error + 2 * outside->deviation : outside->error * (1 - LASTING_SHARE);
            bounds->least = bounds->most;
        }
    }
}

/* Gives a map the errors that would cause all the changes of an interval that cancel one another. */
static void blame_swaps_on(ErrorModel *model, int map, int later_epoch) {
    g_autoptr(Arena) arena = arena_open();
    const double *shares = error_model_shares(arena, model) + (later_epoch - 1) * model->states->width;
    int count = model->states->count;
    for (int state = 0; state < count; state++) {
        double *row = confusion_row(model, map, state);
        for (int shown = 0; shown < count; shown++) {
            double out = shares[state] * transition_row(model, later_epoch, state)[shown];
            double back = shares[shown] * transition_row(model, later_epoch, shown)[state];
            if (shown != state) row[shown] += fmin(out, back) / shares[state];
        }
        confusion_scale_errors(row, state, 0, 1, count);
    }
    persistence_pair(model, later_epoch)[AFRESH] = 1;
    persistence_pair(model, later_epoch)[REPEATED] = 0;
}

static void add_persistence_doubts(Contest *contest) {
    if (!contest->plain->assumes_persistence) return;
    /* One pair of maps may have been made apart, though the other pair are copies. */
    ErrorModel *model = &add_rival(contest, DOUBT_OUTSIDE_ERROR, 1, true)->model;
    int last = model->epoch_count - 1;
    blame_swaps_on(model, last, last);
    if (last > 1) blame_swaps_on(model, 0, 1);
    static const double EXTREMES[] = {0, 0.9};
    for (size_t i = 0; i < G_N_ELEMENTS(EXTREMES); i++) {
        Rival *rival = add_rival(contest, DOUBT_OUTSIDE_ERROR, 1, false);
        for (int epoch = 1; epoch < MAX_EPOCHS; epoch++) rival->rules.given_persistence[epoch] = EXTREMES[i];
    }
}

static bool fit_rival(void *state, int worker, size_t index) {
    (void)worker;
    g_autoptr(Arena) arena = arena_open();
    const Contest *contest = state;
    const MapSeries *series = contest->plain->series;
    Rival *rival = &contest->rivals.items[index];
    Job *job = job_aside(series->job, arena);
    int passes = passes_for(WORK_OF_A_RIVAL, &rival->model, &rival->observations, LEAST_PASSES, MOST_PASSES);
    TRY(fit_model(job, &rival->rules, &rival->observations, passes, &rival->model));
    rival->changes = change_table_expected(job, contest->arena, &rival->model, &series->few, NULL);
    return true;
}

bool rival_doubts_add(Arena *arena, const PlainFit *plain, ChangeDoubts *doubts) {
    g_autoptr(Arena) scratch = arena_open();
    const MapSeries *series = plain->series;
    Contest contest = {.plain = plain, .arena = scratch};
    if (plain->taken_as_right) {
        /* The doubt is then whether the little error that was found is there after all. */
        error_model_assign(&add_rival(&contest, DOUBT_MODEL, 1, true)->model, &plain->model);
    } else {
        for (int number = 0; number < RESAMPLINGS; number++) add_resampling(&contest, number);
        add_model_doubts(&contest);
        add_end_doubts(&contest);
        add_outside_doubts(&contest);
    }
    add_persistence_doubts(&contest);
    TRY(parallel_for(series->job, N_("map error"), contest.rivals.count, fit_rival, &contest));
    ChangeTable fitted = change_table_expected(series->job, scratch, &plain->model_of_few, &series->few, NULL);
    EACH (rival, contest.rivals) {
        ChangeDoubt *doubt = doubts_add(arena, doubts, rival->doubt, &fitted);
        change_table_add(&doubt->upward, sqrt(rival->weight), &rival->changes);
        change_table_add(&doubt->upward, -sqrt(rival->weight), &fitted);
        change_table_add(&doubt->downward, 1, &doubt->upward);
    }
    return true;
}
