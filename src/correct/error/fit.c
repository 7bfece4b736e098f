/* Plain steps creep, because a lasting error and a true change that is undone look nearly alike. So after each two, a
 * leap goes on along their curve: SQUAREM, of Varadhan and Roland (2008). It is made on the square roots of the
 * chances, which keeps them positive, and is taken back if it makes the maps less likely. */
#include "correct/error/fit.h"

#include "correct/error/expectation.h"

#include <math.h>
#include <string.h>

/* The fit has settled when the expected change in every interval has moved by less than this share, several times. */
static const double SETTLED_SHARE = 1e-4;
enum { SETTLED_ROUNDS = 3, PASSES_A_ROUND = 3 };

typedef struct {
    const FitRules *rules;
    const Observations *observations;
    Expectation *expectation;
    double changed_cells[MAX_EPOCHS], all_cells; /* as the last step expected */
} Fit;

/* Returns the log-likelihood of the model as it was. */
static double take_step(Fit *fit, const ErrorModel *from, ErrorModel *to) {
    double log_likelihood = 0;
    const Counts *counts = expected_counts(fit->expectation, from, fit->observations, &log_likelihood);
    fit->all_cells = 0;
    memset(fit->changed_cells, 0, sizeof fit->changed_cells);
    for (const Counts *of_kind = counts; of_kind < counts + from->kind_count; of_kind++) {
        fit->all_cells += row_sum(of_kind->initial, from->states->count);
        for (int epoch = 1; epoch < from->epoch_count; epoch++)
            fit->changed_cells[epoch] += counts_changed(of_kind, epoch);
    }
    if (to != from) error_model_assign(to, from);
    maximise(fit->rules, counts, to);
    return log_likelihood;
}

/* Returns the leap's length, in steps. */
static double leap(const ErrorModel *start, const ErrorModel *once, const ErrorModel *twice, double longest,
                   ErrorModel *target) {
    double step_squares = 0;
    double bend_squares = 0;
    for (size_t i = 0; i < start->value_count; i++) {
        double step = sqrt(once->values[i]) - sqrt(start->values[i]);
        double bend = sqrt(twice->values[i]) - sqrt(once->values[i]) - step;
        step_squares += step * step;
        bend_squares += bend * bend;
    }
    double length = bend_squares > 0 ? CLAMP(sqrt(step_squares / bend_squares), 1, longest) : 1;
    for (size_t i = 0; i < start->value_count; i++) {
        double step = sqrt(once->values[i]) - sqrt(start->values[i]);
        double bend = sqrt(twice->values[i]) - sqrt(once->values[i]) - step;
        double root = sqrt(start->values[i]) + 2 * length * step + length * length * bend;
        /* A chance that leapt to nothing could not grow back. */
        root = fmax(root, sqrt(twice->values[i]) / 4);
        target->values[i] = root * root;
    }
    error_model_normalise(target);
    return length;
}

static bool has_moved(const Fit *before, const Fit *after, int epoch_count) {
    double usual_cells = row_sum(after->changed_cells, epoch_count) / (epoch_count - 1) + 1e-9 * after->all_cells;
    for (int epoch = 1; epoch < epoch_count; epoch++)
        if (fabs(after->changed_cells[epoch] - before->changed_cells[epoch]) > SETTLED_SHARE * usual_cells) return true;
    return false;
}

bool fit_model(Job *job, const FitRules *rules, const Observations *observations, int most_passes, ErrorModel *model) {
    g_autoptr(Arena) arena = arena_open();
    Fit fit = {.rules = rules, .observations = observations, .expectation = expectation_open(job, arena, model)};
    ErrorModel once = error_model_copy(arena, model);
    ErrorModel twice = error_model_copy(arena, model);
    ErrorModel leapt = error_model_copy(arena, model);
    double longest = 4;
    int settled_rounds = 0;
    for (int passes = 0; passes < most_passes && settled_rounds < SETTLED_ROUNDS; passes += PASSES_A_ROUND) {
        Fit before = fit;
        take_step(&fit, model, &once);
        double to_beat = take_step(&fit, &once, &twice);
        settled_rounds = has_moved(&before, &fit, model->epoch_count) ? 0 : settled_rounds + 1;
        double length = leap(model, &once, &twice, longest, &leapt);
        Fit after_leap = fit;
        bool better = take_step(&after_leap, &leapt, &leapt) >= to_beat;
        error_model_assign(model, better ? &leapt : &twice);
        if (!better)
            longest = fmax(length / 2, 2);
        else if (length == longest)
            longest *= 2;
        TRY(job_progress(job, N_("map error"), (double)passes / most_passes));
    }
    return true;
}
