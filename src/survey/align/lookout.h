/* A first look for displaced maps, taken from the cells that a scan has decoded anyway. Counting a matrix takes little
 * longer than decoding its maps, so it cannot afford to read even a sample twice. */
#pragma once

#include "survey/tally/scan.h"

typedef struct Lookout Lookout;

Lookout *lookout_open(Job *job, Arena *arena, const Stack *stack);
/* `worker` is as for a parallel task. The patch's polygons must be burnt, and not overlaid. */
void lookout_visit(Lookout *lookout, int worker, const Patch *patch);
/* After the scan: as `stack_find_displacements`. */
bool lookout_findings(Lookout *lookout, Messages *findings);
