/* Where a statistic gives the forest's mean stock, the stands only say how it is shared out. */
#pragma once

#include "account/model.h"

bool model_shares_statistics(const Model *model);
/* For each statistic and year, what its stands are multiplied by; NULL after a fault. */
const SeriesSet *scales_of_statistics(const Model *model, Arena *arena, const char *stage);
