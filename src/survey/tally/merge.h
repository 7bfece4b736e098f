/* From the journal's tiles to the ledger's land units, and to units.tif. */
#pragma once

#include "ledger/ledger.h"
#include "survey/tally/journal.h"

/* Creates the ledger at `path` and adds its units. With `units_path`, also writes that map and the split cells. */
bool journal_merge(Job *job, const Stack *stack, const Journal *journal, const char *path, const char *units_path,
                   Arena *ledger_arena, Ledger *ledger);
