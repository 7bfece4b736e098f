#pragma once

#include "tables/facts.h"

/* Whether a label's figures are the sum of those of its neighbours in the dimension. Only the labels marked in
 * `may_be_part` count. */
bool label_is_sum(const Facts *facts, size_t dimension, size_t label, const bool *may_be_part);
