#pragma once

#include "survey/layers/stack.h"

/* For a minimum mapping unit: adds to the stack a sieved copy of each raster source. GDAL's sieve reads the whole
 * map line by line, so the result has no seams. */
bool stack_add_sieved_layers(Job *job, Stack *stack);
