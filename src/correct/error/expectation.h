/* The expectation step: the forward half of the forward-backward algorithm, added up over many histories. */
#pragma once

#include "base/job.h"
#include "correct/error/counts.h"
#include "correct/error/evidence.h"

typedef struct Expectation Expectation;

/* For models of this one's shape. */
Expectation *expectation_open(Job *job, Arena *arena, const ErrorModel *like);
/* Counts for each kind of cell. They last until the next call, and do not depend on the number of threads.
 * `log_likelihood` may be NULL. */
const Counts *expected_counts(Expectation *expectation, const ErrorModel *model, const Observations *observations,
                              double *log_likelihood);
/* One pass, with the kinds of cell added up. */
Counts expected_counts_once(Job *job, Arena *arena, const ErrorModel *model, const Observations *observations,
                            double *log_likelihood);
