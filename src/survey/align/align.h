/* Putting maps in their places.
 *
 * Going away in time from the reference, each raster is matched against its neighbour, which is in place by then. That
 * is the pair whose difference is booked as change, and the pair with the most in common. */
#pragma once

#include "io/table.h"
#include "survey/layers/stack.h"

/* With `align: auto`, gives each displaced raster its moves, and takes a layer that is only a reference off the stack.
 * Polygons must have been read. Returns the table of alignment.csv. */
Table *stack_align(Job *job, Stack *stack);
/* The same; but without `align: auto`, it warns of maps that are displaced. */
Table *stack_align_or_warn(Job *job, Stack *stack);
