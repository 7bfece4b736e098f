/* Fitting the model by expectation-maximisation. */
#pragma once

#include "base/job.h"
#include "correct/error/evidence.h"
#include "correct/error/fit_rules.h"

/* Improves the model until it settles, or for so many passes over the observations. False if the job is cancelled. */
bool fit_model(Job *job, const FitRules *rules, const Observations *observations, int most_passes, ErrorModel *model);

/* In proportion to its time. Effort is rationed by this, and not by a clock, so that results can be repeated. */
static inline double work_of_a_pass(const States *states, int epoch_count, size_t history_count) {
    return (double)history_count * epoch_count * (states->count + 2) * states->width;
}

/* As many as so much work pays for, within limits. */
static inline int passes_for(double work, const ErrorModel *model, const Observations *observations, int least,
                             int most) {
    double of_a_pass = model->kind_count * work_of_a_pass(model->states, model->epoch_count, observations->count);
    return (int)CLAMP(work / of_a_pass, least, most);
}
