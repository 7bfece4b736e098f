/* The maximisation step: the likeliest model for some expected counts, within what is known and assumed. */
#pragma once

#include "correct/error/counts.h"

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
} FitRules;

/* Starts from the model as it is. */
void maximise(const FitRules *rules, const Counts *counts, ErrorModel *model);
