/* The uncertainty that `map_error: estimate` leaves: how far each figure moves under the fit's rivals. */
#pragma once

#include "account/model.h"
#include "correct/error/rivals.h"

typedef struct {
    Doubt doubt;
    double *half_widths; /* for each figure, with its sign. Their squares add up */
} ErrorDoubt;

typedef VECTOR(ErrorDoubt) ErrorDoubts;

/* `sampled` has a sample of the mapped units. There are `value_count` figures, as `account_figures` lays them out. */
bool error_doubts_measure(const Model *sampled, size_t value_count, Arena *arena, ErrorDoubts *doubts);
