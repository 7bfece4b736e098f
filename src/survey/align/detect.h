/* Noticing, from a sample of the grid, that a map is displaced from its neighbour in time. Nothing is moved. */
#pragma once

#include "survey/align/comparison.h"

/* Adds a few sentences on each displacement to `findings`, in the job's arena: where the map lies, and what is at
 * stake.
 */
bool stack_find_displacements(Job *job, const Stack *stack, Messages *findings);

/* The two halves of that, for a caller that takes its own first look. */

/* Every source against the first source of the next epoch; those of the last, against the epoch before. */
Comparisons neighbours_in_time(Arena *arena, const Stack *stack);
/* Measures those that look displaced on a larger sample. */
bool displacements_confirm(Job *job, const Stack *stack, const Comparisons *first_look, Messages *findings);
