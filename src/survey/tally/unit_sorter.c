#include "survey/tally/unit_sorter.h"

#include "base/spool.h"

#include <string.h>

enum { BUFFERED_RECORDS = 1024 };

/* A spilled key. Its bytes follow, and then its sums. */
typedef struct {
    uint64_t number;
} Record;

typedef struct {
    UnitSorter *sorter;
    size_t count;
    const uint32_t *order; /* of the table's keys, if it was not spilled */
    uint64_t offset;       /* or of its records, which lie together in the spool */
    size_t read, at;
    Bytes records;
    VECTOR(uint32_t) renumbered; /* a number, then its unit, and so on */
    VECTOR(Extent) renumbered_extents;
} Generation;

struct UnitSorter {
    Job *job;
    Arena *arena, *table_arena;
    size_t key_size, sum_words, record_size, most_keys;
    KeySet keys;
    VECTOR(int64_t) sums;
    Spool *spool;
    VECTOR(Generation) generations;
    uint32_t *units;
};

static void close_table(void *sorter) {
    g_clear_pointer(&((UnitSorter *)sorter)->table_arena, arena_close);
}

static void empty_table(UnitSorter *sorter) {
    close_table(sorter);
    sorter->table_arena = arena_open();
    keyset_init(&sorter->keys, sorter->table_arena, sorter->key_size / 8);
    memset(&sorter->sums, 0, sizeof sorter->sums);
}

UnitSorter *unit_sorter_open(Job *job, Arena *arena, size_t key_words, size_t sum_words, size_t budget_bytes) {
    UnitSorter *sorter = NEW(arena, UnitSorter, 1);
    *sorter = (UnitSorter){.job = job,
                           .arena = arena,
                           .key_size = 8 * key_words,
                           .sum_words = sum_words,
                           .record_size = sizeof(Record) + 8 * (key_words + sum_words),
                           .spool = spool_open(job, arena, budget_bytes / 4)};
    /* Beside its bytes and sums, a key takes up to four slots of the table and a place in the order. */
    sorter->most_keys = MIN(budget_bytes / (sorter->key_size + 8 * sum_words + 5 * sizeof(uint32_t)), (size_t)1 << 30);
    empty_table(arena_adopt(arena, sorter, close_table));
    return sorter->spool ? sorter : NULL;
}

static const uint8_t *key_bytes(const UnitSorter *sorter, uint32_t number) {
    return (const uint8_t *)keyset_key(&sorter->keys, number);
}

static int64_t *sums_of(const UnitSorter *sorter, size_t number) {
    return sorter->sums.items + number * sorter->sum_words;
}

/* A radix sort from the first byte on, since histories share long beginnings. */
static void sort_numbers(const UnitSorter *sorter, uint32_t *numbers, uint32_t *spare, uint8_t *digits, size_t count,
                         size_t depth) {
    if (count < 24) {
        for (size_t i = 1; i < count; i++) {
            uint32_t moved = numbers[i];
            size_t at = i;
            for (; at && memcmp(key_bytes(sorter, numbers[at - 1]), key_bytes(sorter, moved), sorter->key_size) > 0;
                 at--)
                numbers[at] = numbers[at - 1];
            numbers[at] = moved;
        }
        return;
    }
    uint32_t ends[257] = {0};
    for (size_t i = 0; i < count; i++) digits[i] = key_bytes(sorter, numbers[i])[depth];
    if (!memcmp(digits, digits + 1, count - 1)) {
        sort_numbers(sorter, numbers, spare, digits, count, depth + 1);
        return;
    }
    for (size_t i = 0; i < count; i++) ends[digits[i] + 1]++;
    for (int byte = 0; byte < 256; byte++) ends[byte + 1] += ends[byte];
    for (size_t i = 0; i < count; i++) spare[ends[digits[i]]++] = numbers[i];
    memcpy(numbers, spare, count * sizeof *numbers);
    for (uint32_t byte = 0, start = 0; byte < 256; start = ends[byte++])
        if (ends[byte] - start > 1) sort_numbers(sorter, numbers + start, spare, digits, ends[byte] - start, depth + 1);
}

void unit_sorter_finish(UnitSorter *sorter) {
    size_t count = sorter->keys.count;
    uint32_t *order = NEW(sorter->table_arena, uint32_t, count);
    for (size_t i = 0; i < count; i++) order[i] = (uint32_t)i;
    /* The table's slots, at least twice as many as its keys, are no longer needed. */
    sort_numbers(sorter, order, sorter->keys.slots, (uint8_t *)(sorter->keys.slots + count), count, 0);
    PUSH(sorter->arena, sorter->generations, (Generation){.sorter = sorter, .count = count, .order = order});
}

static void append_records(const UnitSorter *sorter, const uint32_t *numbers, size_t count, Arena *arena,
                           Bytes *records) {
    enum { AHEAD = 16 };
    RESERVE(arena, *records, records->count + count * sorter->record_size);
    for (size_t i = 0; i < count; i++) {
        if (i + AHEAD < count) {
            __builtin_prefetch(key_bytes(sorter, numbers[i + AHEAD]));
            __builtin_prefetch(sums_of(sorter, numbers[i + AHEAD]));
        }
        uint64_t *word = (uint64_t *)(records->items + records->count);
        *word++ = numbers[i];
        for (size_t k = 0; k < sorter->keys.words; k++) *word++ = keyset_key(&sorter->keys, numbers[i])[k];
        for (size_t k = 0; k < sorter->sum_words; k++) *word++ = (uint64_t)sums_of(sorter, numbers[i])[k];
        records->count += sorter->record_size;
    }
}

static bool spill(UnitSorter *sorter) {
    unit_sorter_finish(sorter);
    Generation *generation = &sorter->generations.items[sorter->generations.count - 1];
    generation->offset = spool_size(sorter->spool);
    Bytes records = {0};
    for (size_t done = 0; done < generation->count; done += BUFFERED_RECORDS, records.count = 0) {
        append_records(sorter, generation->order + done, MIN(generation->count - done, BUFFERED_RECORDS),
                       sorter->table_arena, &records);
        TRY(spool_append(sorter->spool, records.items, records.count, &(Extent){0}));
    }
    generation->order = NULL;
    empty_table(sorter);
    return true;
}

bool unit_sorter_make_room(UnitSorter *sorter, size_t count, size_t *generation) {
    if (sorter->keys.count && sorter->keys.count + count > sorter->most_keys) TRY(spill(sorter));
    *generation = sorter->generations.count;
    return true;
}

/* The table is far larger than the cache, so first a key's slot is fetched ahead, and then what that points to.
 * GCC drops the call to a function that only fetches, unless it is inlined. */
__attribute__((always_inline)) static inline void fetch_ahead(const UnitSorter *sorter, const uint64_t *far_key,
                                                              const uint64_t *near_key) {
    __builtin_prefetch(&sorter->keys.slots[keyset_home(&sorter->keys, far_key)]);
    uint32_t held = sorter->keys.slots[keyset_home(&sorter->keys, near_key)];
    if (held) {
        __builtin_prefetch(keyset_key(&sorter->keys, held - 1));
        __builtin_prefetch(sums_of(sorter, held - 1));
    }
}

void unit_sorter_add(UnitSorter *sorter, const uint64_t *keys, const int64_t *sums, size_t count, uint32_t *numbers) {
    enum { AHEAD = 12 };
    size_t words = sorter->keys.words;
    for (size_t i = 0; i < count; i++) {
        if (i + 2 * AHEAD < count) fetch_ahead(sorter, keys + (i + 2 * AHEAD) * words, keys + (i + AHEAD) * words);
        uint32_t number = numbers[i] = keyset_add(&sorter->keys, keys + i * words);
        while (sorter->sums.count < (number + 1) * sorter->sum_words) PUSH(sorter->table_arena, sorter->sums, 0);
        for (size_t k = 0; k < sorter->sum_words; k++) sums_of(sorter, number)[k] += *sums++;
    }
}

static const Record *head_of(const Generation *generation) {
    return (const Record *)(generation->records.items + generation->at);
}

/* Moves to the generation's next record; after the last, it has none. */
static bool advance(Generation *generation) {
    const UnitSorter *sorter = generation->sorter;
    generation->at += sorter->record_size;
    if (generation->at < generation->records.count) return true;
    size_t first = generation->read;
    size_t count = MIN(generation->count - first, BUFFERED_RECORDS);
    generation->read += count;
    generation->at = generation->records.count = 0;
    if (generation->renumbered.count) {
        Extent written;
        TRY(spool_append(sorter->spool, generation->renumbered.items, generation->renumbered.count * sizeof(uint32_t),
                         &written));
        PUSH(sorter->arena, generation->renumbered_extents, written);
        generation->renumbered.count = 0;
    }
    if (generation->order)
        append_records(sorter, generation->order + first, count, sorter->arena, &generation->records);
    if (generation->order) return true;
    return spool_read(sorter->spool,
                      (Extent){generation->offset + first * sorter->record_size, count * sorter->record_size},
                      sorter->arena, &generation->records);
}

struct UnitMerger {
    Job *job;
    Arena *arena;
    size_t key_size, sum_words;
    VECTOR(Generation *) heap;
    uint32_t last_unit;
};

static int compare_heads(const UnitMerger *merger, size_t a, size_t b) {
    return memcmp(head_of(merger->heap.items[a]) + 1, head_of(merger->heap.items[b]) + 1, merger->key_size);
}

static void sift_down(UnitMerger *merger, size_t at) {
    Generation **heap = merger->heap.items;
    for (size_t child = 2 * at + 1; child < merger->heap.count; at = child, child = 2 * at + 1) {
        if (child + 1 < merger->heap.count && compare_heads(merger, child + 1, child) < 0) child++;
        if (compare_heads(merger, at, child) <= 0) return;
        Generation *moved = heap[at];
        heap[at] = heap[child];
        heap[child] = moved;
    }
}

UnitMerger *unit_merger_open(Arena *arena, UnitSorter *const *sorters, size_t sorter_count) {
    UnitMerger *merger = NEW(arena, UnitMerger, 1);
    *merger = (UnitMerger){
        .job = sorters[0]->job, .arena = arena, .key_size = sorters[0]->key_size, .sum_words = sorters[0]->sum_words};
    for (size_t i = 0; i < sorter_count; i++)
        EACH (generation, sorters[i]->generations) {
            TRY(advance(generation));
            if (generation->records.count) PUSH(arena, merger->heap, generation);
        }
    for (size_t i = merger->heap.count; i-- > 0;) sift_down(merger, i);
    return merger;
}

bool unit_merger_next(UnitMerger *merger, size_t most, SortedUnits *units) {
    Generation **heap = merger->heap.items;
    for (units->keys.count = units->sums.count = units->count = 0; merger->heap.count && units->count < most;
         units->count++) {
        if (++merger->last_unit == UINT32_MAX)
            return REFUSE(merger->job, "too_many_units",
                          "the maps hold more than the limit of 4 billion land units. Clean them, or split the area");
        bytes_append(merger->arena, &units->keys, head_of(heap[0]) + 1, merger->key_size);
        const uint8_t *key = units->keys.items + units->keys.count - merger->key_size;
        int64_t sums[MOST_SUM_WORDS] = {0};
        do {
            const int64_t *own_sums = (const int64_t *)(head_of(heap[0]) + 1) + merger->key_size / 8;
            for (size_t k = 0; k < merger->sum_words; k++) sums[k] += own_sums[k];
            PUSH(heap[0]->sorter->arena, heap[0]->renumbered, (uint32_t)head_of(heap[0])->number);
            PUSH(heap[0]->sorter->arena, heap[0]->renumbered, merger->last_unit);
            TRY(advance(heap[0]));
            if (!heap[0]->records.count) heap[0] = heap[--merger->heap.count];
            sift_down(merger, 0);
        } while (merger->heap.count && !memcmp(key, head_of(heap[0]) + 1, merger->key_size));
        for (size_t k = 0; k < merger->sum_words; k++) PUSH(merger->arena, units->sums, sums[k]);
    }
    return true;
}

const uint32_t *unit_sorter_units(UnitSorter *sorter, size_t generation_index) {
    g_autoptr(Arena) arena = arena_open();
    const Generation *generation = &sorter->generations.items[generation_index];
    Bytes bytes = {0};
    close_table(sorter);
    sorter->units = arena_resize(sorter->arena, sorter->units, generation->count, sizeof(uint32_t));
    EACH (extent, generation->renumbered_extents) {
        bytes.count = 0;
        TRY(spool_read(sorter->spool, *extent, arena, &bytes));
        const uint32_t *pairs = (const uint32_t *)bytes.items;
        for (size_t i = 0; i < bytes.count / sizeof *pairs; i += 2) sorter->units[pairs[i]] = pairs[i + 1];
    }
    return sorter->units;
}
