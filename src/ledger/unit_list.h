/* Land units made in memory, for land that comes from totals or matrices. */
#pragma once

#include "land/slices.h"
#include "ledger/ledger.h"

void units_add_slices(Arena *arena, Units *units, const uint16_t *strata, const Slices *slices);
/* Adds the histories of least change through `area_ha[epoch][class]`. */
void units_add_totals(Arena *arena, Units *units, const uint16_t *strata, const Ledger *ledger, const double *area_ha);
/* Into the ledger's order. */
void units_sort(Units *units, size_t epoch_count);
