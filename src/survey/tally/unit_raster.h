#pragma once

#include "base/spool.h"
#include "ledger/ledger.h"
#include "survey/tally/tile_result.h"

typedef struct {
    PatchHead head;
    Extent cells; /* in the journal */
    Extent units; /* of its entries: first their numbers in `generation` plus one, then their units; 0 is no land */
    size_t generation;
} StoredPatch;

typedef VECTOR(StoredPatch) StoredPatches;

/* Writes units.tif, and the split cells and the factors' cells into the ledger. Sorts the patches. */
bool unit_raster_write(Job *job, const char *path, Ledger *ledger, StoredPatches *patches, Spool *journal,
                       Spool *units);
