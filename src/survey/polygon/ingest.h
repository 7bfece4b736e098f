#pragma once

#include "survey/polygon/stretch.h"

/* Streams every polygon layer into its store, files in parallel, and warns of what was repaired or left out.
 * A layer that is refused is taken off the stack. */
bool stack_ingest_polygons(Job *job, Stack *stack);

/* The same in steps, for ranks that share the stretches. */
typedef struct {
    Job *job;
    Arena *arena;
    Stack *stack;
    Stretches stretches;
    PolygonFiler **filers; /* by worker */
} Ingest;

/* With no `spool`, the shapes go to one of their own. */
bool ingest_open(Job *job, Arena *arena, Stack *stack, Spool *spool, Ingest *ingest);
bool ingest_stretch(Ingest *ingest, int worker, size_t index);
bool ingest_finish(Ingest *ingest);
