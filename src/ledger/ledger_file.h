/* Making a ledger's file, and opening one. */
#pragma once

#include "ledger/ledger.h"

typedef struct {
    const char *region;
    OGRGeometryH geometry; /* a multipolygon, or NULL */
    bool traced;           /* from a coarse map of the cells, and not from polygons */
} Outline;

typedef VECTOR(Outline) Outlines;

/* Makes the file for a ledger whose description is filled in. Add its units in order, then finish it. */
bool ledger_create(Job *job, Arena *arena, const char *path, const Outlines *outlines, Ledger *ledger);
bool ledger_finish(Ledger *ledger);

/* The arena closes it. Changes to a writable one take effect at `ledger_commit`. */
bool ledger_open(Job *job, Arena *arena, const char *path, bool writable, Ledger *ledger);
bool ledger_commit(Ledger *ledger);
bool ledger_get_outlines(const Ledger *ledger, Arena *arena, Outlines *outlines);
