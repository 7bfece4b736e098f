#pragma once

#include "survey/layers/stack.h"

/* Streams every polygon layer into its store, files in parallel, and warns of what was repaired or left out.
 * A layer that is refused is taken off the stack. */
bool stack_ingest_polygons(Job *job, Stack *stack);
