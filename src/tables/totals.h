/* Totals among the labels of a table, whatever the table is of.
 *
 * A figure's labels form a path, such as 가연성 > 폐지류. A total has a gap in its path where its parts have a label:
 *
 *     가연성   소계           250     path: 가연성, ""
 *     가연성   폐지류         100     path: 가연성, 폐지류
 *     가연성   폐합성수지류   150     path: 가연성, 폐합성수지류
 *
 * A total is never counted, so it must agree with the parts that are. If it is larger, a part is missing. If it is
 * smaller, a part is counted twice. */
#pragma once

#include "tables/facts.h"

typedef enum { FIGURE_APART, FIGURE_PART, FIGURE_TOTAL } FigureRole;

/* What the reader of a table's meaning says of one figure. */
typedef struct {
    FigureRole role;
    const void *measure; /* only figures of the same measure add up */
    /* By dimension: the label, or "" for a gap. NULL where the table's own label holds, as for regions. */
    const char *const *path;
    double amount, rounding; /* in one unit for each measure; NaN for a figure that is missing */
} OutlineFigure;

/* `figures` has one for each fact. Settles the totals in the receipt, and is a doubt if one differs from its parts. A
 * missing part of a total that agrees without it gets the amount 0. */
bool totals_check(const Facts *facts, OutlineFigure *figures);
/* For a total that no label shows to be one: whether a label's figures are the sum of those of its neighbours in the
 * dimension. Only the labels marked in `may_be_part` count. */
bool label_is_sum(const Facts *facts, size_t dimension, size_t label, const bool *may_be_part);
/* Whether all of those come to most of it in every cell, as the parts of a total do if a small one is not listed. */
bool label_is_nearly_sum(const Facts *facts, size_t dimension, size_t label, const bool *may_be_part);
/* Unless the key `check_totals` says no. */
bool totals_are_checked(const Facts *facts);
