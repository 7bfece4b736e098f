/* Ranks share the reading of polygons. Each files its shapes in a spool that the others can open, and all learn
 * where every bundle lies. */
#pragma once

#include "survey/layers/stack.h"

/* As `stack_ingest_polygons`, on rank 0. The spools lie in `folder` until `arena` is closed. */
bool stack_share_polygons(Job *job, Arena *arena, Stack *stack, const char *folder, const char *order);
/* Another rank's part in it. `stack` is NULL if the rank could not open its own. */
bool stack_serve_polygons(Job *job, Stack *stack, const char *folder);
