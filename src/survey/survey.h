/* The survey: from a stack of layers to a ledger. */
#pragma once

#include "survey/layers/notes.h"
#include "survey/provenance.h"

#define JOURNAL_FILE "survey.journal"
#define ORDER_PREPARE "prepare "
#define ORDER_SURVEY "survey"

/* Tables of the ledger that are also written as CSV where they have rows. The list ends with NULL. */
extern const char *const SURVEY_TABLES[];

/* Writes ledger.gpkg, and units.tif if `keep_cells`, into `folder`. Resumes from a journal found there.
 * `notes` may be NULL; else it gets what `survey_inspect` would give. */
bool survey_run(Job *job, Stack *stack, const Provenance *provenance, const char *folder, bool keep_cells,
                Notes *notes);
/* Another rank's two parts in `survey_run`. `stack` is NULL where an earlier step failed, and rank 0 is told why. */
bool survey_serve_preparation(Job *job, Stack *stack, const Provenance *provenance, const char *order);
void survey_serve(Job *job, const Stack *stack, const char *order);
/* Reads every cell, and keeps only the notes, with the area of every code. */
bool survey_inspect(Job *job, const Stack *stack, Notes *notes);
