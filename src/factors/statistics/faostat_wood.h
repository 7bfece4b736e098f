/* FAOSTAT's "Forestry Production and Trade". FAO lists sums beside their parts. A sum that is given stands, and any
 * other is made from its parts. */
#pragma once

#include "factors/statistics/faostat_rows.h"

bool is_wood_product(const ActivityKind *kind);
bool faostat_read_wood(const FaostatTable *table);
