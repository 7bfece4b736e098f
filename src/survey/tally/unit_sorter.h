/* Adds up a few sums for each key within a budget of memory, and gives them back in the order of their keys' bytes.
 * Whenever the table is full it is sorted and spilled to disk as a generation; at the end these are merged,
 * along with those of other threads' sorters. */
#pragma once

#include "base/job.h"
#include "survey/tally/tally.h"

typedef struct UnitSorter UnitSorter;

UnitSorter *unit_sorter_open(Job *job, Arena *arena, size_t key_words, size_t sum_words, size_t budget_bytes);
/* Spills first if `count` more keys might not fit. Those keys then belong to `*generation`. */
bool unit_sorter_make_room(UnitSorter *sorter, size_t count, size_t *generation);
/* Gives each key's number within its generation. */
void unit_sorter_add(UnitSorter *sorter, const uint64_t *keys, const int64_t *sums, size_t count, uint32_t *numbers);
/* Call this after the last key. */
void unit_sorter_finish(UnitSorter *sorter);

typedef struct {
    Bytes keys;
    VECTOR(int64_t) sums;
    size_t count;
} SortedUnits;

/* Gives each distinct key of some finished sorters once; the first becomes unit 1. */
typedef struct UnitMerger UnitMerger;

UnitMerger *unit_merger_open(Arena *arena, UnitSorter *const *sorters, size_t sorter_count);
/* Replaces `units` with up to `most` of them. None are left at the end. */
bool unit_merger_next(UnitMerger *merger, size_t most, SortedUnits *units);
/* After that: the unit of each number in a generation. It lasts until the next call; NULL on failure. */
const uint32_t *unit_sorter_units(UnitSorter *sorter, size_t generation_index);
