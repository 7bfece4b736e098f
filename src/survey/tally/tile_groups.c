#include "survey/tally/tile_groups.h"

#include "base/parallel.h"
#include "base/text.h"
#include "survey/tally/unit_key.h"

enum { PREVIEW_CELLS = PREVIEW_SIDE * PREVIEW_SIDE, MB_FOR_A_LANE = 256 };

typedef struct TileGroup {
    const TileGroups *all;
    Arena *arena;
    KeyLayout key;
    EntryLayout entry;
    size_t sum_words, index, first_tile, end_tile, last_generation;
    UnitSorter *sorter;
    StoredPatches patches;
    Bytes tile, entries;
    VECTOR(uint64_t) keys;
    VECTOR(int64_t) sums;
    VECTOR(uint32_t) numbers;
    VECTOR(uint16_t) number_of_name[NAME_LIST_COUNT];
} TileGroup;

static const TileEntry *entry_at(const TileGroup *group, size_t index) {
    return (const TileEntry *)(group->entries.items + index * group->entry.size);
}

static void make_key(const TileGroup *group, const TileEntry *entry, uint8_t *key) {
    uint16_t strata[STRATUM_COUNT];
    for (int i = 0; i < STRATUM_COUNT; i++) strata[i] = group->number_of_name[i].items[entry->strata[i]];
    uint16_t traits[TRAIT_COUNT] = {0};
    if (group->key.trait_count) {
        memcpy(traits, tile_entry_part(entry, group->entry.traits), sizeof traits);
        traits[SPECIES] = group->number_of_name[SPECIES_NAMES].items[traits[SPECIES]];
    }
    unit_key_write(&group->key, strata, traits, tile_entry_history(entry), key);
}

static void copy_sums(const TileGroup *group, const TileEntry *entry, int64_t *sums) {
    const int64_t *of_values = tile_entry_part(entry, group->entry.sums);
    memcpy(sums, &entry->amount, sizeof entry->amount);
    for (size_t i = AMOUNT_WORDS; i < group->sum_words; i++) sums[i] = of_values[i - AMOUNT_WORDS];
}

static uint32_t generation_among_all(const TileGroup *group, size_t generation) {
    return (uint32_t)(generation * MOST_TILE_GROUPS + group->index);
}

static void paint_preview(const TileGroup *group, const StoredPatch *patch) {
    const TileGroups *all = group->all;
    const uint32_t *sample = (const uint32_t *)entry_at(group, patch->head.entry_count);
    Window window = patch->head.window;
    int step = preview_step(&all->ledger->grid);
    int width = preview_window(&all->ledger->grid).width;
    for (int y = blocks_in(window.y, step); y * step < window.y + window.height; y++)
        for (int x = blocks_in(window.x, step); x * step < window.x + window.width; x++) {
            const TileEntry *entry = entry_at(group, *sample);
            if (entry->is_land)
                all->preview_regions[y * width + x] =
                    (uint16_t)(group->number_of_name[REGION].items[entry->strata[REGION]] + 1);
            all->preview_units[y * width + x] = group->numbers.items[*sample++];
            all->preview_generations[y * width + x] = generation_among_all(group, patch->generation);
        }
}

static bool add_patch(TileGroup *group, StoredPatch patch, const uint8_t *unaligned_entries) {
    const TileGroups *all = group->all;
    size_t count = patch.head.entry_count;
    size_t words = group->key.words;
    group->entries.count = 0;
    bytes_append(group->arena, &group->entries, unaligned_entries, patch.head.entries_size);
    TRY(unit_sorter_make_room(group->sorter, count, &patch.generation));
    RESERVE(group->arena, group->keys, count * words);
    RESERVE(group->arena, group->numbers, count);
    RESERVE(group->arena, group->sums, count * group->sum_words);
    size_t land = 0;
    for (size_t i = 0; i < count; i++) {
        if (!entry_at(group, i)->is_land) continue;
        make_key(group, entry_at(group, i), (uint8_t *)(group->keys.items + land * words));
        copy_sums(group, entry_at(group, i), group->sums.items + land * group->sum_words);
        land++;
    }
    unit_sorter_add(group->sorter, group->keys.items, group->sums.items, land, group->numbers.items);
    for (size_t i = count; i-- > 0;)
        group->numbers.items[i] = entry_at(group, i)->is_land ? group->numbers.items[--land] + 1 : 0;
    paint_preview(group, &patch);
    group->last_generation = patch.generation;
    if (!all->patch_units) return true;
    TRY(spool_append(all->patch_units, group->numbers.items, count * sizeof(uint32_t), &patch.units));
    PUSH(group->arena, group->patches, patch);
    return true;
}

static bool add_tile(TileGroup *group, size_t tile) {
    g_autoptr(Arena) arena = arena_open();
    Extent extent = group->all->journal->tiles[tile];
    TRY(journal_read(group->all->journal, tile, group->arena, &group->tile));
    TileIndex index = tile_index_read(arena, group->tile.items, group->tile.count);
    for (int stratum = 0; stratum < NAME_LIST_COUNT; stratum++) {
        const Texts *names = &group->all->ledger->strata[stratum];
        group->number_of_name[stratum].count = 0;
        EACH (name, index.strata[stratum])
            PUSH(group->arena, group->number_of_name[stratum], (uint16_t)texts_find_sorted(names, *name));
    }
    for (size_t at = 0; at < index.patches_size;) {
        StoredPatch patch = {0};
        memcpy(&patch.head, group->tile.items + at, sizeof patch.head);
        at += sizeof patch.head;
        patch.cells = (Extent){extent.offset + at + patch.head.entries_size, patch.head.cells_size};
        TRY(add_patch(group, patch, group->tile.items + at));
        at += (size_t)patch.head.entries_size + patch.head.cells_size + patch.head.values_size;
    }
    return true;
}

static bool add_group(void *state, int worker, size_t index) {
    (void)worker;
    const TileGroups *all = state;
    TileGroup *group = all->each[index];
    for (size_t tile = group->first_tile; tile < group->end_tile; tile++) {
        TRY(all->journal->job->status == TOJI_OK);
        TRY(add_tile(group, tile));
        if (!index) TRY(job_progress(all->journal->job, N_("units"), (double)(tile + 1) / (double)group->end_tile));
    }
    unit_sorter_finish(group->sorter);
    return true;
}

/* Each group gets about as many of the journal's bytes. */
static bool open_groups(Arena *arena, TileGroups *all) {
    const Journal *journal = all->journal;
    const Ledger *ledger = all->ledger;
    uint64_t total = 0;
    uint64_t taken = 0;
    for (size_t tile = 0; tile < journal->tiling.count; tile++) total += journal->tiles[tile].size;
    for (size_t index = 0, tile = 0; index < all->count; index++) {
        TileGroup *group = all->each[index] = NEW(arena, TileGroup, 1);
        *group = (TileGroup){.all = all,
                             .arena = arena,
                             .key = key_layout(ledger),
                             .entry = entry_layout(ledger->years.count, &ledger->trait_layers),
                             .sum_words = AMOUNT_WORDS + factor_map_count(&ledger->trait_layers),
                             .index = index,
                             .first_tile = tile};
        while (tile < journal->tiling.count && taken * all->count < total * (index + 1))
            taken += journal->tiles[tile++].size;
        group->end_tile = tile;
        TRY(all->sorters[index] = group->sorter =
                unit_sorter_open(journal->job, arena, group->key.words, group->sum_words,
                                 job_memory_share(journal->job, 4 * all->count)));
    }
    return true;
}

/* Beside its sorter, a group holds a tile and its keys, which on noisy maps take tens of megabytes. */
static size_t group_count(const Job *job) {
    return MIN((size_t)job->thread_count, CLAMP(job->memory_mb / MB_FOR_A_LANE, 2, MOST_TILE_GROUPS));
}

bool tile_groups_add_up(Arena *arena, const Journal *journal, const Ledger *ledger, bool keep_cells,
                        TileGroups *groups) {
    *groups = (TileGroups){.journal = journal,
                           .ledger = ledger,
                           .count = group_count(journal->job),
                           .preview_regions = NEW(arena, uint16_t, PREVIEW_CELLS),
                           .preview_units = NEW(arena, uint32_t, PREVIEW_CELLS),
                           .preview_generations = NEW(arena, uint32_t, PREVIEW_CELLS)};
    if (keep_cells) {
        groups->patch_units = spool_open(journal->job, arena, 0);
        TRY(groups->patch_units);
    }
    TRY(open_groups(arena, groups));
    return parallel_for(journal->job, NULL, groups->count, add_group, groups);
}

static bool renumber_patch(TileGroup *group, StoredPatch *patch, const uint32_t *units) {
    group->entries.count = 0;
    TRY(spool_read(group->all->patch_units, patch->units, group->arena, &group->entries));
    uint32_t *numbers = (uint32_t *)group->entries.items;
    for (size_t i = 0; i < patch->head.entry_count; i++) numbers[i] = numbers[i] ? units[numbers[i] - 1] : 0;
    return spool_append(group->all->patch_units, numbers, group->entries.count, &patch->units);
}

static bool renumber_group(void *state, int worker, size_t index) {
    (void)worker;
    const TileGroups *all = state;
    TileGroup *group = all->each[index];
    for (size_t generation = 0, patch = 0; generation <= group->last_generation; generation++) {
        const uint32_t *units = unit_sorter_units(group->sorter, generation);
        TRY(units);
        for (; patch < group->patches.count && group->patches.items[patch].generation == generation; patch++)
            TRY(renumber_patch(group, &group->patches.items[patch], units));
        for (size_t i = 0; i < PREVIEW_CELLS; i++)
            if (all->preview_generations[i] == generation_among_all(group, generation) && all->preview_units[i])
                all->preview_units[i] = units[all->preview_units[i] - 1];
    }
    return true;
}

bool tile_groups_renumber(TileGroups *groups) {
    return parallel_for(groups->journal->job, NULL, groups->count, renumber_group, groups);
}

StoredPatches tile_groups_patches(const TileGroups *groups, Arena *arena) {
    StoredPatches patches = {0};
    for (size_t i = 0; i < groups->count; i++)
        EACH (patch, groups->each[i]->patches) PUSH(arena, patches, *patch);
    return patches;
}
