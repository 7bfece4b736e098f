/* The ledger's land units, its preview and its split cells. */
#pragma once

#include "ledger/ledger.h"

bool ledger_add_unit(Ledger *ledger, const Unit *unit);
/* Writes the units that are still queued. */
bool ledger_flush_units(Ledger *ledger);

/* Reads the units in order: by zone, history and region, with their traits as land/traits.h says. The first is unit 1.
 */
typedef struct UnitCursor UnitCursor;

UnitCursor *unit_cursor_open(const Ledger *ledger, Arena *arena);
/* Replaces `units` with up to `most` of them, and `histories` with the bytes they point to. None are left at the end.
 */
bool unit_cursor_next(UnitCursor *cursor, size_t most, Units *units, Bytes *histories);
/* Calls `visit` for every unit in order. */
bool ledger_each_unit(const Ledger *ledger, void (*visit)(void *state, uint32_t id, const Unit *unit), void *state);
/* For a ledger that is known to have few. */
bool ledger_get_all_units(const Ledger *ledger, Arena *arena, Units *units);
bool ledger_get_unit(const Ledger *ledger, uint32_t id, Unit *unit);

bool ledger_put_preview(Ledger *ledger, const uint32_t *units);
const uint32_t *ledger_get_preview(const Ledger *ledger);

/* One land part of a split cell. `cell` counts along the block's rows, BLOCK_SIDE to a row. */
typedef struct {
    uint32_t cell, unit;
    double share;
} UnitShare;

typedef VECTOR(UnitShare) UnitShares;

/* Any thread may call these. The parts are in the order of their cells. */
bool ledger_put_split_cells(Ledger *ledger, size_t block, const UnitShares *parts);
bool ledger_get_split_cells(const Ledger *ledger, size_t block, Arena *arena, UnitShares *parts);
