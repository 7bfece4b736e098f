/* Adding up a patch by its distinct combinations of layers. The table is touched once for each run of equal cells. */
#pragma once

#include "base/keyset.h"
#include "survey/tally/scan.h"

typedef struct {
    int64_t quanta, cells;
} Amount;

static inline void amount_add(Amount *sum, Amount amount) {
    sum->quanta += amount.quanta;
    sum->cells += amount.cells;
}

/* An amount may be followed by a sum for each raster of a factor, in the order of CellFactor: the land's quanta, times
 * its values as shares of the most that the factor can be. Together they are so many words. */
enum { AMOUNT_WORDS = sizeof(Amount) / sizeof(int64_t), MOST_SUM_WORDS = AMOUNT_WORDS + CELL_FACTOR_COUNT };

typedef struct {
    size_t layer;
    double per_most;
} SummedLayer;

/* Cells in row order: the combination's number, shifted past the length less one. */
enum { RUN_LENGTH_BITS = 9, MOST_COMBINATIONS = 1 << (32 - RUN_LENGTH_BITS) };

/* One part of a split cell; `cell` counts along the patch's rows, BLOCK_SIDE to a row. */
typedef struct {
    uint32_t cell, combination;
    double share;
} SplitPart;

typedef struct {
    Arena *arena;
    size_t layer_count;
    KeySet combinations;
    VECTOR(Amount) amounts;
    VECTOR(SummedLayer) summed_layers;
    VECTOR(int64_t) value_sums; /* [combination][summed layer] */
    VECTOR(uint32_t) runs;
    VECTOR(SplitPart) parts;
    /* A key holds the byte planes, then the others; `order` lists the layers so. */
    size_t *order, byte_layers;
    const void **rows;
    uint64_t *keys; /* of a row's runs */
} Tally;

void tally_init(Tally *tally, Arena *arena, const Stack *stack);
void tally_patch(Tally *tally, Patch *patch);
/* Each layer's slot in a combination. */
void tally_slots(const Tally *tally, const Patch *patch, size_t combination, uint16_t *slots);
