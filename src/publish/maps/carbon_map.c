#include "publish/maps/carbon_map.h"

#include "publish/maps/paint.h"
#include "publish/maps/style.h"

/* Whether the user has given anything that is spread over the land. */
static bool allocates(const Basis *basis) {
    EACH (kind, basis->factors->catalogue->kinds)
        if ((*kind)->mapped_needs && activity_is_mapped(*kind, basis->factors)) return true;
    return basis->activities->series.count;
}

static void add_band(Quantity *quantity, const char *name, ItemSet items) {
    quantity->bands[quantity->band_count++] = (Band){name, items};
}

Quantity standard_emission_bands(const Model *model, int year) {
    ItemSet lulucf = lulucf_items(model);
    ItemSet mapped = items_both(lulucf, items_first(MAPPED_ITEM_COUNT));
    Quantity quantity = {.first_year = year, .last_year = year};
    add_band(&quantity, "net", lulucf);
    for (int pool = 0; pool < POOL_COUNT; pool++) add_band(&quantity, ITEMS[pool]->source, items_only(pool));
    add_band(&quantity, "other_sources", items_without(mapped, items_first(POOL_COUNT)));
    if (!allocates(&model->basis)) return quantity;
    add_band(&quantity, "allocated", items_without(lulucf, mapped));
    add_band(&quantity, "allocated_agriculture", items_named(model, SECTORS[SECTOR_AGRICULTURE].name));
    return quantity;
}

CarbonMap *carbon_map_open(const Model *model, Arena *arena, Quantity quantity) {
    CarbonMap *map = NEW(arena, CarbonMap, 1);
    *map = (CarbonMap){.model = model,
                       .quantity = quantity,
                       .values =
                           unit_values_open(model->job, arena, model->ledger->unit_count, (size_t)quantity.band_count)};
    return map->values ? map : NULL;
}

void carbon_map_visit(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    CarbonMap *map = state;
    size_t first = batch->count * lane / lane_count;
    size_t end = batch->count * (lane + 1) / lane_count;
    if (!lane) map->has_histories = true;
    for (size_t i = first; i < end; i++) {
        const Trajectory *trajectory = &batch->items[i];
        double of_history[COG_MOST_BANDS];
        double values[COG_MOST_BANDS];
        quantity_of_history(map->model, &map->quantity, trajectory, of_history);
        for (size_t unit = 0; unit < trajectory->unit_count; unit++) {
            for (int band = 0; band < map->quantity.band_count; band++) values[band] = of_history[band];
            quantity_add_allocated(map->rates, &map->quantity, trajectory, &trajectory->units[unit], values);
            for (int band = 0; band < map->quantity.band_count; band++)
                unit_values_of(map->values, trajectory->first_id + unit)[band] = (float)values[band];
        }
    }
    if (!lane && batch->count) unit_values_let_go(map->values, 0, batch->items[0].first_id);
}

bool carbon_map_finish(CarbonMap *map, const Account *account, Arena *arena) {
    map->rates = quantity_rates(account, arena, &map->quantity);
    if (map->has_histories && !map->rates) return true;
    return walk_units(map->model, "map values", carbon_map_visit, map);
}

static bool prepare(CarbonMap *map, const Account *account, Arena *arena, Cog *cog) {
    const Model *model = map->model;
    const Quantity *quantity = &map->quantity;
    TRY(carbon_map_finish(map, account, arena));
    *cog = (Cog){.type = GDT_Float32,
                 .nodata = NAN,
                 .band_count = quantity->band_count,
                 .unit = quantity->stocks ? "t C/ha" : "t CO2e/ha/yr",
                 .stage = "map",
                 .metadata = {arena_format(arena, "FIRST_YEAR=%d", model->first_year + quantity->first_year),
                              arena_format(arena, "LAST_YEAR=%d", model->first_year + quantity->last_year),
                              arena_format(arena, "CELL_AREA=%s", model->ledger->plane_area ? "plane" : "ellipsoid")}};
    for (int band = 0; band < quantity->band_count; band++) cog->band_names[band] = quantity->bands[band].name;
    return paint_prepare(model->job, arena, model->ledger, map->values, cog);
}

bool carbon_map_serve(CarbonMap *map, const Account *account) {
    g_autoptr(Arena) arena = arena_open();
    Cog cog;
    TRY(prepare(map, account, arena, &cog));
    cog_serve(map->model->job, &cog);
    return true;
}

bool carbon_map_write(CarbonMap *map, const Account *account, const Folder *folder, const char *name, const char *order,
                      Table *checks) {
    g_autoptr(Arena) arena = arena_open();
    const Model *model = map->model;
    Cog cog;
    double sums[COG_MOST_BANDS] = {0};
    TRY(prepare(map, account, arena, &cog));
    cog.order = order;
    TRY(cog_write(model->job, folder_path(folder, arena_format(arena, "maps/%s.tif", name)), &cog, sums));
    for (int band = 0; band < cog.band_count; band++) {
        double size = 0;
        double expected = quantity_total(account, &map->quantity, band, &size);
        /* Cells hold seven digits, and values that cancel within a class are not in `size`. */
        if (!(fabs(sums[band] - expected) <= 1e-6 * size + 1e-8 * model->ledger->area_ha))
            return FAIL(model->job, "map_check_failed",
                        "check failed: the band %s of %s adds up to %.10g, and its table to %.10g. If " UNITS_FILE
                        " was changed, run the project again; else please report this",
                        cog.band_names[band], name, sums[band], expected);
        ADD_ROW(checks, TEXT("map_total"),
                TEXT(arena_format(checks->arena, "%d", model->first_year + map->quantity.last_year)),
                TEXT(cog.band_names[band]), NUMBER(sums[band]), NUMBER(expected), TEXT("passed"),
                TEXT("cells times their areas, against the table"));
    }
    return style_write_raster(folder, name, map->quantity.stocks ? stock_ramp(arena) : emission_ramp(arena));
}
