/* How sure each category, the total and the trend are: by error propagation and by Monte Carlo (2006 Guidelines,
 * Volume 1, Chapter 3). Both try the account on a sample of its units, and add the change to the full account's
 * figures. */
#pragma once

#include "correct/samples/labelled.h"
#include "quality/figures.h"

#define ORDER_DRAWS "draws"

typedef struct {
    double mapped;    /* t CO2e, as in emissions.csv */
    double estimate;  /* reweighted by samples, where nothing else corrects the account */
    double ci95;      /* propagated; NaN if no input with a stated uncertainty bears on the figure */
    double low, high; /* from the draws, or NaN */
    bool withheld;    /* it has no interval, since it rests on inputs with no stated uncertainty */
} Figure;

typedef struct {
    /* [year][figure]. The first map's year has no fluxes, and holds the trend: the last year less the first with
     * fluxes. */
    Figure (*figures)[FIGURE_COUNT];
    Table *table, *ranking;
    bool reweighted; /* by samples, so that each estimate differs from its figure in the tables */
} Uncertainty;

/* `sampled` is the account's model on a sample of its units. `order` is as in Work. */
bool uncertainty_compute(const Account *account, const Model *sampled, const MapSamples *samples, const char *order,
                         Uncertainty *uncertainty);
/* Only its preparation, which may refuse the samples or warn of them. The trials and draws that follow cannot. */
bool uncertainty_rehearse(const Model *sampled, const MapSamples *samples);
/* Another rank's part in `uncertainty_compute`. */
bool uncertainty_serve(const Model *sampled, const MapSamples *samples);
