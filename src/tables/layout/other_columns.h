/* The columns of a table that are none of those that its reader asked for.
 *
 * Such a column is left out only if it cannot change a figure. It is a doubt if it may scale the others, as a column of
 * multipliers or units does, or if it may divide the rows among places or kinds of land. The key `ignore` settles it.
 */
#pragma once

#include "tables/layout/frame.h"

/* Whether the key `ignore` names one of the column's titles. Its numbers are then settled. */
bool column_is_ignored(const Frame *frame, size_t column);
/* A doubt if the column's title or its words say that it multiplies the figures, or gives their unit. */
bool column_check_scale(const Frame *frame, size_t column);
/* Settles a column that nothing reads, with a warning unless it is a known kind of note. False after a doubt. */
bool column_leave_out(const Frame *frame, size_t column);
/* Settles a column whose title is only another name for one that the table has under its own name. */
void column_give_way(const Frame *frame, size_t column);
/* Whether all its numbers are such as a multiplier has: powers of ten, or their exponents. */
bool column_holds_multipliers(const Frame *frame, size_t column);
bool column_doubt_scale(const Frame *frame, size_t column);
/* Refuses a name of the key `ignore` that is neither a title nor a cell of the table. */
bool ignored_names_check(const Frame *frame);
