/* Matrices between consecutive maps alone. With no history to tell apart, a pair of codes indexes a table directly. */
#pragma once

#include "io/table.h"
#include "survey/align/lookout.h"

/* The stack has one layer for each epoch. Columns: from_year, to_year, from_class, to_class, area_ha, cells.
 * `lookout` sees every patch, and may be NULL. */
Table *stack_count_pairs(Job *job, const Stack *stack, Lookout *lookout);
