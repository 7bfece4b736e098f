/* How the ledger keeps the units' traits, and describes the layers that gave them. See docs/ledger.md. */
#pragma once

#include "ledger/ledger.h"

bool ledger_put_trait_layers(Ledger *ledger);
/* Leaves them empty in a ledger that has none. */
bool ledger_get_trait_layers(Ledger *ledger);
/* Counts a new unit into what is said of the layers. */
void trait_layers_count(TraitLayers *layers, const Unit *unit);

/* A record has a unit's cells and area, and the traits that the layers give. */
size_t unit_record_size(const TraitLayers *layers);
void unit_record_write(const TraitLayers *layers, const Unit *unit, uint8_t *record);
/* False if it makes no sense. */
bool unit_record_read(const Ledger *ledger, const uint8_t *record, Unit *unit);

/* The cells of the factors' rasters in one block: for each raster in turn, the rows of the block's window, with NaN for
 * no data. Any thread may call these. */
bool ledger_put_cell_values(Ledger *ledger, size_t block, const float *values);
bool ledger_get_cell_values(const Ledger *ledger, size_t block, Arena *arena, Bytes *values);
