/* Mending the rules by what a first fit shows. Each function returns whether it changed them. */
#pragma once

#include "correct/error/fit_rules.h"
#include "correct/error/observations.h"

/* Lets maps differ where the series shows that they do, as when a sensor changes and nothing in the files says so.
 * Maps that are alike stay together, since their errors are then known far better. `grain_cells` is how many cells go
 * together by chance or by sampling. */
bool regroup(const ErrorModel *model, const Counts *counts, double grain_cells, FitRules *rules);
/* The fit may take a rare class for a kind of land that the legend lacks, such as a flickering shore, and find much of
 * it where no map shows any. Such a class is then held to be mapped nearly wherever it occurs. */
bool rein_in_inflated_classes(const Counts *counts, FitRules *rules);

/* How much the maps differ in the changes that the next map undoes, beyond chance. It is the share of those changes
 * that lies above or below the mean of their pair of classes: 0 if all maps are alike, and towards 2 if one map has
 * them all. */
double unevenness_of_errors(const MapSeries *series);
