/* The maximisation step: the likeliest model for some expected counts, within what is known and assumed. */
#pragma once

#include "correct/error/rate_pulls.h"

/* The share of the land that a map may show wrongly. */
typedef struct {
    double least, most;
    bool by_category; /* only a wrong category counts */
} ErrorBounds;

typedef struct {
    /* Maps with the same number share a confusion matrix, and intervals a persistence. Each number is the first epoch
     * that has it; an interval goes by its later epoch. */
    int confusion_group[MAX_EPOCHS], persistence_group[MAX_EPOCHS];
    double given_persistence[MAX_EPOCHS]; /* NaN where it is fitted */
    ErrorBounds bounds[MAX_EPOCHS];
    uint64_t forbidden[MAX_ERROR_CLASSES];      /* for each state, a bit for those that it never becomes */
    uint64_t never_confused[MAX_ERROR_CLASSES]; /* and for those that it is never mapped as */
    bool seldom_missed[MAX_ERROR_CLASSES];      /* it is mapped as another only rarely */
    uint64_t same_category[MAX_ERROR_CLASSES];
    bool filtered;    /* the model's `filter` is fitted, and not 0 */
    bool errors_held; /* only the true chain is fitted */
    bool own_levels;  /* maps that share a confusion matrix share only its pattern, and each errs more or less */
    bool balanced;    /* as much of one class is taken for another as the reverse */
    /* If above 0, each map but the first and the last has errors of its own, drawn towards its group's with this
     * weight. */
    double errors_pull;
    RatePulls pulls;
} FitRules;

/* Starts from the model as it is. There are counts for each kind of cell. */
void maximise(const FitRules *rules, const Counts *counts, ErrorModel *model);
