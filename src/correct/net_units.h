/* Approach 1 on maps or matrices: only each class's total is kept. */
#pragma once

#include "correct/error/true_histories.h"

/* The histories of least change through the totals of each place. `posterior` may be NULL. */
bool net_units_make(const Ledger *ledger, const Posterior *posterior, Arena *arena, Units *units);
