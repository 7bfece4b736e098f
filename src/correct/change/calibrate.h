/* Making a model expect given amounts of change.
 *
 * How much land changed is best judged by several fits, or by labelled points. Which land it was, and in which year, is
 * left to one model. Its chance of each transition is multiplied by a factor, until the true histories that it reads
 * into the maps add up to the amounts. Of all readings with those amounts, this is the nearest to the model's own. If
 * it reads 10 ha of clearing and 100 are wanted, the next likeliest clearings are believed too. */
#pragma once

#include "correct/change/change_table.h"

/* Changes the model, which must have one kind of cell. Its rows no longer add up to 1, so it then serves only to weigh
 * true histories. A wanted amount of NaN is left free, and a transition that the model rules out stays so. False if the
 * job is cancelled. */
bool calibrate(Job *job, const Observations *observations, const ChangeTable *wanted, int most_passes,
               ErrorModel *model);
