#include "survey/tally/unit_raster.h"

#include "base/pack.h"
#include "geo/cog.h"
#include "ledger/trait_tables.h"
#include "ledger/unit_map.h"
#include "ledger/units.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Job *job;
    Ledger *ledger;
    const StoredPatch *patches;
    size_t *block_starts;
    Spool *journal, *units;
} Painter;

/* Parts that became one unit are joined, and a cell that is then whole is not listed. */
static void add_split_cell(Arena *arena, const SplitPart *parts, size_t count, const uint32_t *units, uint32_t cell,
                           uint32_t *cells, UnitShares *shares) {
    size_t first = shares->count;
    size_t largest = first;
    bool all_land = true;
    for (const SplitPart *part = parts; part < parts + count; part++) {
        uint32_t unit = units[part->combination];
        all_land &= unit != 0;
        if (!unit) continue;
        size_t at = first;
        while (at < shares->count && shares->items[at].unit != unit) at++;
        if (at == shares->count) PUSH(arena, *shares, (UnitShare){cell, unit, 0});
        shares->items[at].share += part->share;
        if (shares->items[at].share > shares->items[largest].share) largest = at;
    }
    if (shares->count > first) cells[cell] = shares->items[largest].unit;
    if (all_land && shares->count == first + 1) shares->count = first;
}

static bool read_section(const Painter *painter, Extent extent, Arena *arena, Bytes *section) {
    Bytes packed = {0};
    TRY(spool_read(painter->journal, extent, arena, &packed));
    if (unpack(arena, packed.items, packed.count, section)) return true;
    return FAIL(painter->job, "scratch_damaged", "%s: a scratch file was damaged. Check the disk",
                painter->job->scratch_folder);
}

/* A patch is as wide as its block. */
static bool store_values(const Painter *painter, Arena *arena, size_t block) {
    Window window = grid_block_window(&painter->ledger->grid, block);
    size_t map_count = factor_map_count(&painter->ledger->trait_layers);
    float *values = NEW(arena, float, map_count *window_cells(window));
    for (size_t i = painter->block_starts[block]; i < painter->block_starts[block + 1]; i++) {
        const StoredPatch *patch = &painter->patches[i];
        size_t count = window_cells(patch->head.window);
        size_t first = (size_t)(patch->head.window.y - window.y) * (size_t)window.width;
        Bytes section = {0};
        TRY(read_section(painter, (Extent){patch->cells.offset + patch->cells.size, patch->head.values_size}, arena,
                         &section));
        for (size_t map = 0; map < map_count; map++)
            memcpy(values + map * window_cells(window) + first, (const float *)section.items + map * count,
                   count * sizeof(float));
    }
    return ledger_put_cell_values(painter->ledger, block, values);
}

static bool paint_patch(const Painter *painter, Arena *arena, const StoredPatch *patch, uint32_t *cells,
                        UnitShares *shares) {
    Bytes section = {0};
    Bytes numbers = {0};
    TRY(read_section(painter, patch->cells, arena, &section));
    TRY(spool_read(painter->units, patch->units, arena, &numbers));
    const SplitPart *parts = (const SplitPart *)section.items;
    const uint32_t *runs = (const uint32_t *)(parts + patch->head.part_count);
    const uint32_t *units = (const uint32_t *)numbers.items;
    uint32_t first_cell = (uint32_t)(patch->head.window.y % BLOCK_SIDE * BLOCK_SIDE);
    uint32_t *row = cells + first_cell;
    for (uint32_t i = 0, x = 0; i < patch->head.run_count; i++) {
        uint32_t unit = units[runs[i] >> RUN_LENGTH_BITS];
        for (uint32_t end = x + runs[i] % BLOCK_SIDE + 1; x < end; x++) row[x] = unit;
        if (x == (uint32_t)patch->head.window.width) {
            x = 0;
            row += BLOCK_SIDE;
        }
    }
    for (size_t first = 0, end = 0; first < patch->head.part_count; first = end) {
        while (end < patch->head.part_count && parts[end].cell == parts[first].cell) end++;
        add_split_cell(arena, parts + first, end - first, units, first_cell + parts[first].cell, cells, shares);
    }
    return true;
}

static bool paint_block(void *state, int worker, size_t block, void *cells, bool *empty, double *sums) {
    (void)worker;
    (void)sums;
    const Painter *painter = state;
    g_autoptr(Arena) arena = arena_open();
    UnitShares shares = {0};
    *empty = painter->block_starts[block] == painter->block_starts[block + 1];
    if (!*empty) memset(cells, 0, BLOCK_CELLS * sizeof(uint32_t));
    for (size_t i = painter->block_starts[block]; i < painter->block_starts[block + 1]; i++)
        TRY(paint_patch(painter, arena, &painter->patches[i], cells, &shares));
    if (!*empty && factor_map_count(&painter->ledger->trait_layers)) TRY(store_values(painter, arena, block));
    if (!shares.count) return true;
    return ledger_put_split_cells(painter->ledger, block, &shares);
}

static int compare_patches(const void *left, const void *right) {
    Window a = ((const StoredPatch *)left)->head.window;
    Window b = ((const StoredPatch *)right)->head.window;
    if (a.y / BLOCK_SIDE != b.y / BLOCK_SIDE) return COMPARE(a.y, b.y);
    return a.x != b.x ? COMPARE(a.x, b.x) : COMPARE(a.y, b.y);
}

bool unit_raster_write(Job *job, const char *path, Ledger *ledger, StoredPatches *patches, Spool *journal,
                       Spool *units) {
    g_autoptr(Arena) arena = arena_open();
    size_t blocks = grid_block_count(&ledger->grid);
    SORT(*patches, compare_patches);
    Painter painter = {job, ledger, patches->items, NEW(arena, size_t, blocks + 1), journal, units};
    EACH (patch, *patches)
        painter.block_starts[grid_block_at(&ledger->grid, patch->head.window.x, patch->head.window.y) + 1]++;
    for (size_t block = 0; block < blocks; block++) painter.block_starts[block + 1] += painter.block_starts[block];
    Cog cog = {.grid = &ledger->grid,
               .type = GDT_UInt32,
               .band_count = 1,
               .band_names = {"land unit"},
               .unit = "id in ledger.gpkg",
               .metadata = {arena_format(arena, FINGERPRINT_TAG "=%s", ledger->fingerprint)},
               .stage = UNITS_FILE,
               .state = &painter,
               .render = paint_block};
    return cog_write(job, path, &cog, NULL);
}
