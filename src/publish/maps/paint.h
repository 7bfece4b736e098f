/* A map is a look-up from each cell's land unit to its values. */
#pragma once

#include "geo/cog.h"
#include "ledger/ledger.h"
#include "publish/maps/unit_values.h"

/* Sets up `cog`, which has its type and bands, to draw the values. In Float32 they are per hectare: a split cell gets
 * its parts' mean over the whole cell, and the band sums are value times true area. Other types take the largest part.
 */
bool paint_prepare(Job *job, Arena *arena, const Ledger *ledger, const UnitValues *values, Cog *cog);
