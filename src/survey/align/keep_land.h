/* Moving maps must neither add land nor lose any. */
#pragma once

#include "survey/layers/plane.h"
#include "survey/layers/stack.h"

/* Land is wherever some raster epoch has a class. Where the moves would change that, at a coast or the edge of a sheet,
 * the cell is given back what the unmoved maps say. Both lists have a plane of `window` for each raster layer. */
void moved_planes_keep_land(const Stack *stack, Window window, const Plane *moved, const Plane *unmoved);
