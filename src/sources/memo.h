/* What the reporting tables show beside an emission: its activity data and its parts. No total depends on a memo. */
#pragma once

#include "land/series.h"
#include "sources/items.h"

typedef enum {
    MEMO_TONNES,   /* of the item's gas */
    MEMO_ACTIVITY, /* in the activity's base unit */
    MEMO_VOLATILISED_N,
    MEMO_LEACHED_N,
    MEMO_DIRECT_N2O,
    MEMO_DEPOSITION_N2O,
    MEMO_LEACHING_N2O,
    MEMO_GAIN_T_C,
    MEMO_LOSS_T_C,
    MEMO_GAIN_BY_HALF_LIFE, /* their product, which gives a mean over regions */
    MEMO_IN_ENERGY,         /* tonnes of the gas that the energy sector reports */
} Memo;

/* The parts into which the tables divide an item, in the order of their rows. */
enum { INORGANIC_N, ORGANIC_N, RESIDUE_N };
enum { CONTROLLED_FIRE, WILDFIRE };
enum { MOST_PARTS = 5, ALL_PARTS = -1 };

/* `land` is a category in a region's account, and a sector once the memos are summed. */
static inline SeriesKey memo_key(int land, int origin, Item item, int part, Memo memo) {
    return series_key(SERIES_MEMO, land, origin, (int)item, (uint32_t)part << 8 | memo);
}
