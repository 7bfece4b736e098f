/* The layers of stands and of factors: what they hold, where the project does not say. */
#pragma once

#include "survey/layers/stack.h"

/* The field of Korea's forest map that has the ages or the species; NULL if it is not among these. */
const char *forest_map_field(Arena *arena, const Texts *names, int role);
/* Opens the codebook of a layer that has its files. The fields of Korea's forest map (임상도) bring their own legends.
 */
void stand_layer_prepare(Job *job, const Project *project, Layer *layer);
/* For a factor's raster that is open: finds its parameter. */
bool factor_layer_settle(Job *job, Layer *layer);
/* Fills in `trait_layers`. */
bool stack_describe_traits(Job *job, Stack *stack);
