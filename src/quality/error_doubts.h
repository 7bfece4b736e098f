/* What doubts about the land's histories mean in tonnes. The account is worked out again on other histories, and the
 * moves of its figures are kept. */
#pragma once

#include "account/model.h"

typedef struct {
    DoubtKind doubt;
    double *half_widths; /* for each figure, with its sign. Their squares add up */
} ErrorDoubt;

typedef VECTOR(ErrorDoubt) ErrorDoubts;

/* Each of these appends its doubts. Figures are laid out as `account_figures` has them. */

/* Of `map_error: estimate`. `sampled` has a sample of the mapped units. */
bool doubts_of_map_error(const Model *sampled, Arena *arena, ErrorDoubts *doubts);
/* Of samples that adjust several periods. `sampled` has a sample of the true units. */
bool doubts_of_sampled_periods(const Model *sampled, const MapSamples *samples, Arena *arena, ErrorDoubts *doubts);
/* Of a ledger of points alone. */
bool doubts_of_points(const Model *model, Arena *arena, ErrorDoubts *doubts);
