#include "correct/error/rivals.h"

#include "base/parallel.h"
#include "base/random.h"
#include "correct/error/fit.h"

#include <stdlib.h>

const char *const DOUBT_NAMES[] = {
    [DOUBT_CHANCE] = N_("map error (chance)"),
    [DOUBT_MODEL] = N_("map error (the model's assumptions)"),
    [DOUBT_END_MAPS] = N_("map error (the first and last maps)"),
    [DOUBT_OUTSIDE_ERROR] = N_("map error (the stated or sampled accuracy)"),
};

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
    FitRules rules;
    Observations observations;
} Task;

typedef struct {
    const MapError *map_error;
    Arena *arena;
    Rivals *rivals;
    VECTOR(Task) tasks;
} Contest;

/* Returns the rival's model, which starts as the fit. Its task is the last. */
static ErrorModel *add_rival(Contest *contest, Doubt doubt, double weight, bool errors_held) {
    const MapError *map_error = contest->map_error;
    PUSH(contest->arena, *contest->rivals,
         (Rival){doubt, weight, error_model_copy(contest->arena, &map_error->model_of_few)});
    PUSH(contest->arena, contest->tasks, (Task){map_error->setting.rules, map_error->few});
    contest->tasks.items[contest->tasks.count - 1].rules.errors_held = errors_held;
    return &contest->rivals->items[contest->rivals->count - 1].model;
}

static Task *last_task(const Contest *contest) {
    return &contest->tasks.items[contest->tasks.count - 1];
}

/* Each history's cells vary as they would if the land were mapped again, and the larger sample drawn again. */
static void add_resampling(Contest *contest, int number) {
    const MapError *map_error = contest->map_error;
    add_rival(contest, DOUBT_CHANCE, RESAMPLING_T * RESAMPLING_T / RESAMPLINGS, false);
    Observations varied = {0};
    Random random = random_stream(0, (uint64_t)number);
    EACH (observed, map_error->few) {
        double grain_cells = observed->allowed ? map_error->cells_a_label : CLUMP_CELLS + map_error->sampled_cells;
        double shape = fmax(observed->cells / grain_cells, 1);
        PUSH(contest->arena, varied, *observed);
        varied.items[varied.count - 1].cells *= random_gamma(&random, shape) / shape;
    }
    last_task(contest)->observations = varied;
}

static void add_model_doubts(Contest *contest) {
    double doubt = fmin(LEAST_MODEL_DOUBT + MODEL_DOUBT_PER_MISFIT * contest->map_error->misfit, MOST_DOUBT);
    for (int sign = -1; sign <= 1; sign += 2) {
        ErrorModel *model = add_rival(contest, DOUBT_MODEL, 0.5, true);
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
    const MapError *map_error = contest->map_error;
    double doubt =
        CLAMP(fmax(2 * spread_among_maps(&map_error->model), map_error->last_map_doubt), LEAST_END_DOUBT, MOST_DOUBT);
    for (int sign = -1; sign <= 1; sign += 2) {
        ErrorModel *model = add_rival(contest, DOUBT_END_MAPS, 0.5, true);
        error_model_scale_errors(model, 0, pow(1 - doubt, sign));
        error_model_scale_errors(model, model->epoch_count - 1, pow(1 - doubt, sign));
    }
}

static void add_outside_doubts(Contest *contest) {
    const Setting *setting = &contest->map_error->setting;
    int epoch_count = contest->map_error->model.epoch_count;
    bool any = false;
    for (int epoch = 0; epoch < epoch_count; epoch++) any |= setting->outside[epoch].relied_on;
    for (int higher = 0; any && higher < 2; higher++) {
        add_rival(contest, DOUBT_OUTSIDE_ERROR, 1, false);
        for (int epoch = 0; epoch < epoch_count; epoch++) {
            const OutsideError *outside = &setting->outside[epoch];
            ErrorBounds *bounds = &last_task(contest)->rules.bounds[epoch];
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
    if (!contest->map_error->assumes_persistence) return;
    /* One pair of maps may have been made apart, though the other pair are copies. */
    ErrorModel *model = add_rival(contest, DOUBT_OUTSIDE_ERROR, 1, true);
    int last = model->epoch_count - 1;
    blame_swaps_on(model, last, last);
    if (last > 1) blame_swaps_on(model, 0, 1);
    static const double EXTREMES[] = {0, 0.9};
    for (size_t i = 0; i < G_N_ELEMENTS(EXTREMES); i++) {
        add_rival(contest, DOUBT_OUTSIDE_ERROR, 1, false);
        for (int epoch = 1; epoch < MAX_EPOCHS; epoch++)
            last_task(contest)->rules.given_persistence[epoch] = EXTREMES[i];
    }
}

static bool fit_rival(void *state, int worker, size_t index) {
    (void)worker;
    const Contest *contest = state;
    const Task *task = &contest->tasks.items[index];
    ErrorModel *model = &contest->rivals->items[index].model;
    g_autoptr(Arena) arena = arena_open();
    int passes =
        (int)CLAMP(WORK_OF_A_RIVAL / work_of_a_pass(model->states, model->epoch_count, task->observations.count),
                   LEAST_PASSES, MOST_PASSES);
    return fit_model(job_aside(contest->map_error->ledger->job, arena), &task->rules, &task->observations, passes,
                     model);
}

bool rivals_fit(const MapError *map_error, Arena *arena, Rivals *rivals) {
    Contest contest = {.map_error = map_error, .arena = arena, .rivals = rivals};
    if (map_error->taken_as_right) {
        /* The doubt is then whether the little error that was found is there after all. */
        error_model_assign(add_rival(&contest, DOUBT_MODEL, 1, true), &map_error->model);
    } else {
        for (int number = 0; number < RESAMPLINGS; number++) add_resampling(&contest, number);
        add_model_doubts(&contest);
        add_end_doubts(&contest);
        add_outside_doubts(&contest);
    }
    add_persistence_doubts(&contest);
    return parallel_for(map_error->ledger->job, N_("map error"), rivals->count, fit_rival, &contest);
}
