/* Maps are mostly runs of equal cells, so a row is counted by runs:
 * 1. Each layer marks, in one row of bits, the cells where it changes. A cell that polygons split is a run of its own.
 * 2. The layers' values at the start of each run are packed into a key: a byte or two for each layer.
 * 3. A hash table numbers the keys. A run's area is the difference of two running sums, and is added to its number.
 * Areas are whole quanta, so the order of adding does not matter. The runs are kept, to say where each unit lies. */
#include "survey/tally/tally.h"

void tally_init(Tally *tally, Arena *arena, const Stack *stack) {
    size_t layer_count = stack->layers.count;
    *tally = (Tally){.arena = arena,
                     .layer_count = layer_count,
                     .order = NEW(arena, size_t, layer_count),
                     .rows = NEW(arena, const void *, layer_count),
                     .keys = NEW(arena, uint64_t, BLOCK_SIDE * WORDS_FOR(2 * layer_count))};
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++)
        for (size_t i = 0; i < layer_count; i++) {
            const Parameter *parameter = stack->layers.items[i].parameter;
            if (parameter && parameter->cell_factor == factor)
                PUSH(arena, tally->summed_layers, (SummedLayer){i, 1 / parameter->most});
        }
}

static void arrange_layers(Tally *tally, const Patch *patch) {
    size_t placed = 0;
    for (size_t i = 0; i < tally->layer_count; i++)
        if (patch->planes[i].slot_of_byte) tally->order[placed++] = i;
    tally->byte_layers = placed;
    for (size_t i = 0; i < tally->layer_count; i++)
        if (!patch->planes[i].slot_of_byte) tally->order[placed++] = i;
    keyset_init(&tally->combinations, tally->arena, WORDS_FOR(2 * placed - tally->byte_layers));
}

/* Layer by layer, which gives loops that the processor can foresee. */
static void make_keys(const Tally *tally, const uint16_t *cells, size_t count, uint64_t *restrict keys) {
    size_t words = tally->combinations.words;
    memset(keys, 0, count * words * sizeof *keys);
    for (size_t layer = 0; layer < tally->byte_layers; layer++) {
        const uint8_t *row = tally->rows[layer];
        uint8_t *key = (uint8_t *)keys + layer;
        for (size_t i = 0; i < count; i++, key += 8 * words) *key = row[cells[i]];
    }
    for (size_t layer = tally->byte_layers; layer < tally->layer_count; layer++) {
        const uint16_t *row = tally->rows[layer];
        uint8_t *key = (uint8_t *)keys + 2 * layer - tally->byte_layers;
        for (size_t i = 0; i < count; i++, key += 8 * words) memcpy(key, &row[cells[i]], sizeof *row);
    }
}

static inline uint32_t count_key(Tally *tally, const uint64_t *key, Amount amount) {
    uint32_t number = keyset_add(&tally->combinations, key);
    if (number == tally->amounts.count) PUSH(tally->arena, tally->amounts, (Amount){0});
    amount_add(&tally->amounts.items[number], amount);
    return number;
}

static int64_t *value_sums_of(Tally *tally, uint32_t number) {
    size_t count = tally->summed_layers.count;
    while (tally->value_sums.count < (number + 1) * count) PUSH(tally->arena, tally->value_sums, 0);
    return tally->value_sums.items + number * count;
}

/* Rounded cell by cell, so that the sums do not depend on the tiles. */
static inline int64_t weighed(int64_t quanta, float value, double per_most) {
    return value > 0 ? (int64_t)((double)quanta * value * per_most + 0.5) : 0;
}

static const float *values_in_row(const Patch *patch, const SummedLayer *summed, int y) {
    const Plane *plane = &patch->planes[summed->layer];
    return plane->values + (size_t)y * plane->stride;
}

static void sum_run(Tally *tally, const Patch *patch, int y, int start, int end, uint32_t number) {
    int64_t *sum = value_sums_of(tally, number);
    EACH (summed, tally->summed_layers) {
        const float *values = values_in_row(patch, summed, y);
        int64_t run = 0;
        for (int x = start; x < end; x++)
            run += weighed(patch->area_sums[x + 1] - patch->area_sums[x], values[x], summed->per_most);
        *sum++ += run;
    }
}

static void sum_part(Tally *tally, const Patch *patch, int y, size_t x, int64_t quanta, uint32_t number) {
    int64_t *sum = value_sums_of(tally, number);
    EACH (summed, tally->summed_layers) *sum++ += weighed(quanta, values_in_row(patch, summed, y)[x], summed->per_most);
}

void tally_slots(const Tally *tally, const Patch *patch, size_t combination, uint16_t *slots) {
    const uint8_t *key = (const uint8_t *)keyset_key(&tally->combinations, combination);
    for (size_t i = 0; i < tally->byte_layers; i++)
        slots[tally->order[i]] = patch->planes[tally->order[i]].slot_of_byte[*key++];
    for (size_t i = tally->byte_layers; i < tally->layer_count; i++, key += sizeof *slots)
        memcpy(&slots[tally->order[i]], key, sizeof *slots);
}

/* The parts' areas add up to the cell's exactly. The largest part, which comes first, takes the count of cells. */
static uint32_t count_split_cell(Tally *tally, const Patch *patch, int y, uint64_t *key, const CellPart **next) {
    const CellPart *first = *next;
    const CellPart *end = patch->split->parts.items + patch->split->parts.count;
    size_t x = (size_t)first->x;
    while (*next < end && (*next)->x == first->x) ++*next;
    int64_t whole = patch->area_sums[x + 1] - patch->area_sums[x];
    int64_t rest = whole;
    double east = 0;
    double south = 0;
    area_gauge_slope(patch->gauge, first->x, &east, &south);
    uint32_t number = 0;
    for (const CellPart *part = *next; part-- > first;) {
        for (size_t i = 0; i < patch->split_layer_count; i++)
            ((uint16_t *)patch->rows[patch->split_layers[i]])[x] = patch->split->slots.items[part->slots + i];
        int64_t quanta =
            part == first
                ? rest
                : llrint((double)whole * (part->share + east * part->moment_east + south * part->moment_south));
        rest -= quanta;
        make_keys(tally, &(uint16_t){(uint16_t)x}, 1, key);
        number = count_key(tally, key, (Amount){quanta, part == first});
        if (tally->summed_layers.count) sum_part(tally, patch, y, x, quanta, number);
        PUSH(tally->arena, tally->parts,
             (SplitPart){(uint32_t)(y * BLOCK_SIDE + first->x), number, (double)quanta / (double)whole});
    }
    return number;
}

static void tally_row(Tally *tally, Patch *patch, int y) {
    uint64_t bits[ROW_WORDS + 1] = {0};
    patch_enter_row(patch, y);
    for (size_t i = 0; i < tally->layer_count; i++) {
        patch_mark_changes(patch, i, bits);
        tally->rows[i] = patch->rows[tally->order[i]];
    }
    const CellPart *split = NULL;
    const CellPart *split_end = NULL;
    if (patch->split && patch->split->parts.count) {
        split = patch->split->parts.items;
        split_end = split + patch->split->parts.count;
        EACH (part, patch->split->parts)
            for (int x = part->x; x <= part->x + 1; x++) bits[x / 64] |= (uint64_t)1 << x % 64;
    }
    RESERVE(tally->arena, tally->runs, tally->runs.count + BLOCK_SIDE);
    uint16_t starts[BLOCK_SIDE + 1];
    size_t count = 0;
    starts[0] = 0;
    for (size_t word = 0, words = bits_end_runs(bits, (size_t)patch->window.width); word < words; word++)
        for (uint64_t rest = bits[word]; rest; rest &= rest - 1)
            starts[++count] = (uint16_t)(word * 64 + (size_t)__builtin_ctzll(rest));
    make_keys(tally, starts, count, tally->keys);
    for (size_t i = 0; i < count; i++) {
        int start = starts[i];
        int end = starts[i + 1];
        uint64_t *key = tally->keys + i * tally->combinations.words;
        uint32_t number = 0;
        if (split != split_end && split->x == start) {
            number = count_split_cell(tally, patch, y, key, &split);
        } else {
            number = count_key(tally, key, (Amount){patch->area_sums[end] - patch->area_sums[start], end - start});
            if (tally->summed_layers.count) sum_run(tally, patch, y, start, end, number);
        }
        tally->runs.items[tally->runs.count++] = number << RUN_LENGTH_BITS | (uint32_t)(end - start - 1);
    }
}

void tally_patch(Tally *tally, Patch *patch) {
    if (!tally->combinations.words || tally->byte_layers != count_byte_planes(patch->planes, tally->layer_count))
        arrange_layers(tally, patch);
    keyset_clear(&tally->combinations);
    tally->amounts.count = tally->value_sums.count = tally->runs.count = tally->parts.count = 0;
    for (int y = 0; y < patch->window.height; y++) tally_row(tally, patch, y);
}
