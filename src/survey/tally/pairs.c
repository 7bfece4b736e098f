/* Most cells are the same in two maps. So only the first map's classes and the cells that change are counted, and what
 * stays the same is worked out from those. */
#include "survey/tally/pairs.h"

#include "base/parallel.h"
#include "base/text.h"
#include "base/vectors.h"
#include "survey/layers/notes.h"
#include "survey/tally/tally.h"

#include <stdlib.h>
#include <string.h>

/* Not a power of two, so that the diagonal does not crowd one set of the cache. */
enum { DIRECT_CODES = 256, DIRECT_STRIDE = DIRECT_CODES + 5 };
enum { DIRECT_BYTES = sizeof(Amount) * DIRECT_CODES * DIRECT_STRIDE };

typedef struct {
    KeySet keys; /* a number << 32 | from << 16 | to */
    VECTOR(Amount) amounts;
} PairTable;

typedef struct {
    Arena *arena;
    const Stack *stack;
    Scanner *scanner;
    Plane *planes;     /* as they were when the cells were counted */
    PairTable settled; /* by pair of maps and slots: what was counted in planes of another kind */
    const CodeSlot *first_slots;
    /* By the later layer and the planes' own cells, with the first layer as a change from 0. */
    Amount **direct;
    PairTable table; /* for cells beyond `direct` */
    uint64_t (*changes)[ROW_WORDS];
    Amount not_land;
    Lookout *lookout;
    int worker;
} Counter;

typedef struct {
    Job *job;
    Arena *arena;
    const Stack *stack;
    Tiling tiling;
    Counter **counters;
    Lookout *lookout;
} Count;

static void table_count(PairTable *table, uint64_t key, Amount amount) {
    uint32_t number = keyset_add(&table->keys, &key);
    if (number == table->amounts.count) PUSH(table->keys.arena, table->amounts, (Amount){0});
    amount_add(&table->amounts.items[number], amount);
}

static uint64_t pair_key(size_t number, unsigned from, unsigned to) {
    return number << 32 | (uint64_t)from << 16 | to;
}

static inline bool is_gap(const Counter *counter, const Patch *patch, size_t layer, size_t x) {
    const Plane *plane = &patch->planes[layer];
    return !counter->stack->layers.items[layer]
                .codebook->slots[plane_slot(plane, plane_cell(plane, patch->rows[layer], x))]
                .value;
}

/* In a run where the first map is empty, finds the cells that are empty in every map. */
static void count_not_land(Counter *counter, const Patch *patch, size_t start, size_t end) {
    size_t layers = counter->stack->layers.count;
    for (size_t word = start / 64; start < end; word++) {
        uint64_t rest = 0;
        for (size_t layer = 1; layer < layers; layer++) rest |= counter->changes[layer][word];
        for (;; rest &= rest - 1) {
            if (!rest && (word + 1) * 64 < end) break;
            size_t stop = rest ? MIN(word * 64 + (size_t)__builtin_ctzll(rest), end) : end;
            size_t layer = 1;
            if (stop <= start) continue;
            while (layer < layers && is_gap(counter, patch, layer, start)) layer++;
            if (layer == layers)
                amount_add(&counter->not_land,
                           (Amount){patch->area_sums[stop] - patch->area_sums[start], (int64_t)(stop - start)});
            start = stop;
            if (start == end) break;
        }
    }
}

/* A run of cells that are counted ends where either layer changes, or with its word of bits. */
__attribute__((always_inline)) static inline void count_row(Counter *counter, const Patch *patch, size_t layer,
                                                            bool bytes, bool first) {
    size_t earlier = first ? 0 : layer - 1;
    size_t width = (size_t)patch->window.width;
    const void *from_row = patch->rows[earlier];
    const void *to_row = patch->rows[layer];
    const int64_t *sums = patch->area_sums;
    Amount *direct = counter->direct[layer];
    uint64_t counted[ROW_WORDS] = {0};
    if (first || !patch->planes[earlier].slot_of_byte != !patch->planes[layer].slot_of_byte)
        memset(counted, 0xff, sizeof counted);
    else
        patch_mark_differences(patch, layer, from_row, counted);
    if (width % 64) counted[width / 64] &= ((uint64_t)1 << width % 64) - 1;
    for (size_t word = 0; word * 64 < width; word++) {
        uint64_t edges = counter->changes[earlier][word] | counter->changes[layer][word];
        uint64_t lasts = edges >> 1 | (uint64_t)1 << (MIN(width - word * 64, 64) - 1);
        for (uint64_t rest = counted[word] & (edges | 1); rest; rest &= rest - 1) {
            size_t bit = (size_t)__builtin_ctzll(rest);
            size_t start = word * 64 + bit;
            size_t end = start + 1 + (size_t)__builtin_ctzll(lasts >> bit);
            unsigned from =
                bytes ? ((const uint8_t *)from_row)[start] : plane_cell(&patch->planes[earlier], from_row, start);
            unsigned to = bytes ? ((const uint8_t *)to_row)[start] : plane_cell(&patch->planes[layer], to_row, start);
            Amount amount = {sums[end] - sums[start], (int64_t)(end - start)};
            if (bytes || (from | to) < DIRECT_CODES)
                amount_add(&direct[(first ? 0 : from * DIRECT_STRIDE) + to], amount);
            else
                table_count(&counter->table, pair_key(layer, from, to), amount);
            if (first && !counter->first_slots[plane_slot(patch->planes, from)].value)
                count_not_land(counter, patch, start, end);
        }
    }
}

/* What was counted on the way into `layer`. `before` has the earlier layer's totals; the first layer has none. */
static PairTable counted_into(Arena *arena, const Counter *counter, size_t layer, const PairTable *before) {
    PairTable moves = {0};
    keyset_init(&moves.keys, arena, 1);
    for (size_t i = 0; i < (before ? before->keys.count : 1); i++) {
        unsigned from = before ? (unsigned)*keyset_key(&before->keys, i) : 0;
        for (unsigned to = 0; from < DIRECT_CODES && to < DIRECT_CODES; to++) {
            Amount amount = counter->direct[layer][from * DIRECT_STRIDE + to];
            if (amount.cells) table_count(&moves, pair_key(0, from, to), amount);
        }
    }
    for (size_t i = 0; i < counter->table.keys.count; i++) {
        uint64_t key = *keyset_key(&counter->table.keys, i);
        if (key >> 32 == layer) table_count(&moves, (uint32_t)key, counter->table.amounts.items[i]);
    }
    return moves;
}

/* Of each of the earlier layer's totals, what did not leave it stayed. */
static void add_unchanged(PairTable *moves, PairTable *before) {
    for (size_t i = 0; i < moves->keys.count; i++)
        table_count(before, *keyset_key(&moves->keys, i) >> 16,
                    (Amount){-moves->amounts.items[i].quanta, -moves->amounts.items[i].cells});
    for (size_t i = 0; i < before->keys.count; i++) {
        unsigned cell = (unsigned)*keyset_key(&before->keys, i);
        if (before->amounts.items[i].cells) table_count(moves, pair_key(0, cell, cell), before->amounts.items[i]);
    }
}

/* `total` is by pair of maps and slots. */
static void gather(Arena *arena, const Counter *counter, PairTable *total) {
    PairTable before = {0};
    for (size_t layer = 0; layer < counter->stack->layers.count; layer++) {
        PairTable moves = counted_into(arena, counter, layer, layer ? &before : NULL);
        if (layer) add_unchanged(&moves, &before);
        before = (PairTable){0};
        keyset_init(&before.keys, arena, 1);
        for (size_t i = 0; i < moves.keys.count; i++) {
            unsigned from = (unsigned)(*keyset_key(&moves.keys, i) >> 16);
            unsigned to = (uint16_t)*keyset_key(&moves.keys, i);
            table_count(&before, to, moves.amounts.items[i]);
            if (layer)
                table_count(total,
                            pair_key(layer - 1, plane_slot(&counter->planes[layer - 1], from),
                                     plane_slot(&counter->planes[layer], to)),
                            moves.amounts.items[i]);
        }
    }
}

/* Counts go by the planes' own cells, so they are settled before a layer turns from bytes to slots. */
static void enter_planes(Counter *counter, const Plane *planes) {
    size_t layers = counter->stack->layers.count;
    bool has_turned = count_byte_planes(planes, layers) < count_byte_planes(counter->planes, layers);
    if (has_turned) {
        gather(counter->arena, counter, &counter->settled);
        for (size_t i = 0; i < layers; i++) memset(counter->direct[i], 0, DIRECT_BYTES);
        keyset_clear(&counter->table.keys);
        counter->table.amounts.count = 0;
    }
    memcpy(counter->planes, planes, layers * sizeof *planes);
}

WIDE_VECTORS static bool count_patch(void *state, Patch *patch) {
    Counter *counter = state;
    size_t layers = counter->stack->layers.count;
    enter_planes(counter, patch->planes);
    if (counter->lookout) lookout_visit(counter->lookout, counter->worker, patch);
    for (int y = 0; y < patch->window.height; y++) {
        patch_enter_row(patch, y);
        memset(counter->changes, 0, layers * sizeof *counter->changes);
        for (size_t layer = 0; layer < layers; layer++) patch_mark_changes(patch, layer, counter->changes[layer]);
        /* Constant flags give each case its own tight loop. */
        if (patch->planes->slot_of_byte)
            count_row(counter, patch, 0, true, true);
        else
            count_row(counter, patch, 0, false, true);
        for (size_t layer = 1; layer < layers; layer++) {
            if (patch->planes[layer - 1].slot_of_byte && patch->planes[layer].slot_of_byte)
                count_row(counter, patch, layer, true, false);
            else
                count_row(counter, patch, layer, false, false);
        }
    }
    return true;
}

static bool count_tile(void *state, int worker, size_t tile) {
    Count *count = state;
    Counter *counter = count->counters[worker];
    if (!counter) {
        size_t layers = count->stack->layers.count;
        counter = count->counters[worker] = NEW(count->arena, Counter, 1);
        *counter = (Counter){.arena = count->arena,
                             .stack = count->stack,
                             .lookout = count->lookout,
                             .worker = worker,
                             .planes = NEW(count->arena, Plane, layers),
                             .direct = NEW(count->arena, Amount *, layers),
                             .first_slots = count->stack->layers.items->codebook->slots,
                             .changes = arena_alloc(count->arena, layers, sizeof *counter->changes)};
        for (size_t i = 0; i < layers; i++)
            counter->direct[i] =
                (Amount *)(NEW(count->arena, uint8_t, DIRECT_BYTES + stagger_bytes(i)) + stagger_bytes(i));
        keyset_init(&counter->table.keys, count->arena, 1);
        keyset_init(&counter->settled.keys, count->arena, 1);
        counter->scanner = scanner_open(count->job, count->arena, count->stack, count->tiling);
        TRY(counter->scanner);
    }
    return scanner_visit(counter->scanner, tile, count_patch, counter);
}

typedef struct {
    size_t pair;
    const char *from, *to;
    Amount amount;
} PairRow;

/* Raw codes sort as numbers, and before names. */
static int compare_classes(const char *a, const char *b) {
    double a_number = INFINITY;
    double b_number = INFINITY;
    if (!text_to_number(a, &a_number)) a_number = INFINITY;
    if (!text_to_number(b, &b_number)) b_number = INFINITY;
    return a_number != b_number ? COMPARE(a_number, b_number) : strcmp(a, b);
}

static int compare_pair_rows(const void *left, const void *right) {
    const PairRow *a = left;
    const PairRow *b = right;
    int sign = a->pair != b->pair ? COMPARE(a->pair, b->pair) : compare_classes(a->from, b->from);
    return sign ? sign : compare_classes(a->to, b->to);
}

static Table *tabulate(Job *job, const Stack *stack, const PairTable *total, Amount not_land) {
    VECTOR(PairRow) rows = {0};
    Notes notes;
    notes_init(&notes, job->arena);
    for (size_t i = 0; i < total->keys.count; i++) {
        uint64_t key = *keyset_key(&total->keys, i);
        size_t pair = key >> 32;
        const CodeSlot *from = &stack->layers.items[pair].codebook->slots[(uint16_t)(key >> 16)];
        const CodeSlot *to = &stack->layers.items[pair + 1].codebook->slots[(uint16_t)key];
        if (from->unlisted && !pair)
            notes_add(&notes, &(Note){NOTE_UNLISTED, 0, {from->code}, total->amounts.items[i].quanta});
        if (to->unlisted)
            notes_add(&notes, &(Note){NOTE_UNLISTED, pair + 1, {to->code}, total->amounts.items[i].quanta});
        PUSH(job->arena, rows,
             (PairRow){pair, from->value ? from->value : "nodata", to->value ? to->value : "nodata",
                       total->amounts.items[i]});
    }
    TRY(notes_check_unlisted(job, stack, &notes));
    for (size_t pair = 0; pair + 1 < stack->layers.count; pair++)
        PUSH(job->arena, rows, (PairRow){pair, "nodata", "nodata", {-not_land.quanta, -not_land.cells}});
    SORT(rows, compare_pair_rows);
    Table *table = table_open(job->arena, "#from_year,#to_year,from_class,to_class,#area_ha,#cells");
    const int *years = stack->project->years.items;
    Amount sum = {0};
    EACH (row, rows) {
        amount_add(&sum, row->amount);
        if (row + 1 < rows.items + rows.count && !compare_pair_rows(row, row + 1)) continue;
        if (sum.cells)
            ADD_ROW(table, NUMBER(years[row->pair]), NUMBER(years[row->pair + 1]), TEXT(row->from), TEXT(row->to),
                    NUMBER(area_hectares(&stack->area, sum.quanta)), NUMBER(sum.cells));
        sum = (Amount){0};
    }
    TRY(table->row_count ||
        REFUSE(job, "no_land_in_maps", "%s: no cell of any map has a class. Check the nodata values",
               stack->layers.items[0].files.items[0].path));
    return table;
}

Table *stack_count_pairs(Job *job, const Stack *stack, Lookout *lookout) {
    g_autoptr(Arena) arena = arena_open();
    Count count = {job, arena, stack, tiling_choose(job, stack), NEW(arena, Counter *, job->thread_count), lookout};
    TRY(parallel_for(job, N_("survey"), count.tiling.count, count_tile, &count));
    PairTable total = {0};
    Amount not_land = {0};
    keyset_init(&total.keys, arena, 1);
    for (int worker = 0; worker < job->thread_count; worker++) {
        const Counter *counter = count.counters[worker];
        if (!counter) continue;
        gather(arena, counter, &total);
        for (size_t i = 0; i < counter->settled.keys.count; i++)
            table_count(&total, *keyset_key(&counter->settled.keys, i), counter->settled.amounts.items[i]);
        amount_add(&not_land, counter->not_land);
    }
    return tabulate(job, stack, &total, not_land);
}
