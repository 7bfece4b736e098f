#include "ledger/unit_map.h"

#include "base/text.h"
#include "io/gdal_use.h"
#include "ledger/trait_tables.h"

const char *unit_map_path(Arena *arena, const Ledger *ledger) {
    return arena_format(arena, "%s/" UNITS_FILE, (char *)arena_take(arena, g_path_get_dirname(ledger->path)));
}

bool unit_map_exists(const Ledger *ledger) {
    return ledger->approach == 3 && g_file_test(unit_map_path(ledger->arena, ledger), G_FILE_TEST_EXISTS);
}

static bool refuse_damaged(const UnitMap *map) {
    return REFUSE(map->ledger->job, "units_damaged",
                  "%s is damaged, or belongs to another ledger. Restore it, or run the project again", map->path);
}

bool unit_map_open(const Ledger *ledger, Arena *arena, UnitMap *map) {
    *map = (UnitMap){.ledger = ledger,
                     .arena = arena,
                     .path = unit_map_path(arena, ledger),
                     .units = NEW(arena, uint32_t, BLOCK_CELLS)};
    if (ledger->approach != 3)
        return REFUSE(ledger->job, "land_without_place",
                      "%s comes from tables, so its land has no place on a map. Use a project with `epochs:`",
                      ledger->path);
    if (!unit_map_exists(ledger))
        return REFUSE(ledger->job, "units_missing",
                      "%s is missing; `maps: []` leaves it out. Run the project again with maps", map->path);
    GDALDatasetH dataset =
        own_dataset(arena, GDALOpenEx(map->path, GDAL_OF_RASTER, (const char *const[]){"GTiff", NULL}, NULL, NULL));
    if (!dataset || !text_equal(GDALGetMetadataItem(dataset, FINGERPRINT_TAG, NULL), ledger->fingerprint))
        return refuse_damaged(map);
    int block_width = 0;
    int block_height = 0;
    map->raster = checked_raster_open(arena, dataset);
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    GDALGetBlockSize(band, &block_width, &block_height);
    if (GDALGetRasterXSize(dataset) == ledger->grid.columns && GDALGetRasterYSize(dataset) == ledger->grid.rows &&
        GDALGetRasterDataType(band) == GDT_UInt32 && block_width == BLOCK_SIDE && block_height == BLOCK_SIDE)
        return true;
    return refuse_damaged(map);
}

bool unit_map_read(UnitMap *map, size_t block) {
    map->window = grid_block_window(&map->ledger->grid, block);
    if (!checked_raster_read_block(map->raster, 1, map->window.x / BLOCK_SIDE, map->window.y / BLOCK_SIDE, map->units))
        return refuse_damaged(map);
    uint32_t highest = 0;
    for (size_t i = 0; i < BLOCK_CELLS; i++) highest = MAX(highest, map->units[i]);
    map->empty = !highest;
    return highest <= map->ledger->unit_count ? ledger_get_split_cells(map->ledger, block, map->arena, &map->parts)
                                              : refuse_damaged(map);
}

const UnitShare *unit_map_parts(const UnitMap *map, uint32_t cell, size_t *count) {
    size_t first = 0;
    size_t end = map->parts.count;
    while (first < end) {
        size_t middle = (first + end) / 2;
        if (map->parts.items[middle].cell < cell)
            first = middle + 1;
        else
            end = middle;
    }
    while (end < map->parts.count && map->parts.items[end].cell == cell) end++;
    *count = end - first;
    return *count ? map->parts.items + first : NULL;
}

bool unit_map_read_values(UnitMap *map) {
    const Ledger *ledger = map->ledger;
    if (!factor_map_count(&ledger->trait_layers)) return true;
    size_t block = grid_block_at(&ledger->grid, map->window.x, map->window.y);
    return ledger_get_cell_values(ledger, block, map->arena, &map->values);
}

const float *unit_map_values(const UnitMap *map, size_t index) {
    return (const float *)map->values.items + index * window_cells(map->window);
}

void unit_map_cell_values(const UnitMap *map, uint32_t cell, float *values) {
    size_t place = cell / BLOCK_SIDE * (size_t)map->window.width + cell % BLOCK_SIDE;
    size_t index = 0;
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++) {
        bool is_mapped = layers_give(&map->ledger->trait_layers, level_trait(factor));
        values[factor] = is_mapped ? fmaxf(unit_map_values(map, index++)[place], 0) : 0;
    }
}
