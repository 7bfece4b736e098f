#include "publish/maps/carbon_map.h"

#include "publish/maps/paint.h"
#include "publish/maps/style.h"

/* Whether the user has given anything that is spread over the land. */
static bool allocates(const Basis *basis) {
    EACH (kind, basis->factors->catalogue->kinds)
        if ((*kind)->mapped_needs && activity_is_mapped(*kind, basis->factors)) return true;
    return basis->activities->series.count;
}

static Band *add_band(Quantity *quantity, const char *name, ItemSet items) {
    quantity->bands[quantity->band_count] = (Band){.name = name, .items = items};
    return &quantity->bands[quantity->band_count++];
}

Quantity standard_emission_bands(const Model *model, int year) {
    ItemSet lulucf = lulucf_items(model);
    ItemSet mapped = items_both(lulucf, items_first(MAPPED_ITEM_COUNT));
    Quantity quantity = {.first_year = year, .last_year = year};
    add_band(&quantity, "net", lulucf);
    for (int pool = 0; pool < POOL_COUNT; pool++) add_band(&quantity, ITEMS[pool]->source, items_only(pool));
    ItemSet regional = items_without(lulucf, mapped);
    add_band(&quantity, "other_sources", items_without(lulucf, items_first(POOL_COUNT)))->only_placed = regional;
    if (!allocates(&model->basis)) return quantity;
    add_band(&quantity, "allocated", regional)->not_placed = regional;
    add_band(&quantity, "allocated_agriculture", items_named(model, SECTORS[SECTOR_AGRICULTURE].name));
    return quantity;
}

static Slopes slopes_of(const Model *model, const Quantity *quantity) {
    Slopes slopes = {0};
    size_t raster = 0;
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++) {
        for (int band = 0; band < quantity->band_count; band++)
            if (band_places(&quantity->bands[band], model->items_of_map[factor]))
                slopes.list[slopes.count++] = (Slope){factor, raster, (size_t)band};
        raster += layers_give(&model->ledger->trait_layers, level_trait(factor));
    }
    return slopes;
}

CarbonMap *carbon_map_open(const Model *model, Arena *arena, Quantity quantity) {
    CarbonMap *map = NEW(arena, CarbonMap, 1);
    Slopes slopes = slopes_of(model, &quantity);
    *map = (CarbonMap){
        .model = model,
        .quantity = quantity,
        .values = unit_values_open(model->job, arena, model->ledger->unit_count, (size_t)quantity.band_count, &slopes)};
    return map->values ? map : NULL;
}

/* One lane's work on one trajectory. */
typedef struct {
    const CarbonMap *map;
    Gauge gauge;
    Detailer *detailer; /* or NULL */
    const Trajectory *trajectory;
    Measured of_history;
    double slopes[CELL_FACTOR_COUNT][COG_MOST_BANDS];
} Valuer;

static Measured measure_unit(const Valuer *valuer, const Unit *unit) {
    Measured measured = valuer->of_history;
    if (valuer->detailer) gauge_add_details(&valuer->gauge, detailer_of_unit(valuer->detailer, unit), &measured);
    return measured;
}

static void find_slope(Valuer *valuer, const Unit *unit, const Measured *at_mean, CellFactor factor) {
    Unit raised = *unit;
    raised.traits.means[factor] += 1;
    double step = (double)raised.traits.means[factor] - unit->traits.means[factor];
    Measured higher = unit->traits.of[level_trait(factor)] ? measure_unit(valuer, &raised) : *at_mean;
    for (int band = 0; band < COG_MOST_BANDS; band++)
        valuer->slopes[factor][band] = (higher.values[band] - at_mean->values[band]) / step;
}

static void value_unit(Valuer *valuer, const Unit *unit, float *values) {
    const CarbonMap *map = valuer->map;
    const Slopes *slopes = &map->values->slopes;
    Measured measured = measure_unit(valuer, unit);
    for (size_t i = 0; i < slopes->count; i++) {
        CellFactor factor = slopes->list[i].factor;
        /* Only the slopes of biomass differ within a trajectory. */
        bool is_new = (!i || factor != slopes->list[i - 1].factor) &&
                      (factor_has_levels(factor) || unit == valuer->trajectory->units);
        if (is_new) find_slope(valuer, unit, &measured, factor);
    }
    gauge_mark_missing(&valuer->gauge, &measured);
    quantity_add_allocated(map->rates, &map->quantity, valuer->trajectory, unit, measured.values);
    for (size_t i = 0; i < slopes->count; i++) {
        Slope slope = slopes->list[i];
        float per_unit = values[map->values->band_count + i] = (float)valuer->slopes[slope.factor][slope.band];
        measured.values[slope.band] -= (double)per_unit * unit->traits.means[slope.factor];
    }
    for (int band = 0; band < map->quantity.band_count; band++) values[band] = (float)measured.values[band];
}

void carbon_map_visit(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    CarbonMap *map = state;
    const Quantity *quantity = &map->quantity;
    Valuer valuer = {.map = map,
                     .gauge = gauge_of(map->model, quantity),
                     .detailer = batch->detailers ? batch->detailers[lane] : NULL};
    if (!lane) map->has_histories = true;
    for (size_t i = batch->count * lane / lane_count; i < batch->count * (lane + 1) / lane_count; i++) {
        const Trajectory *trajectory = valuer.trajectory = &batch->items[i];
        valuer.of_history = gauge_history(&valuer.gauge, trajectory);
        if (valuer.detailer)
            detailer_enter_years(valuer.detailer, trajectory, quantity->first_year, quantity->last_year);
        for (size_t unit = 0; unit < trajectory->unit_count; unit++)
            value_unit(&valuer, &trajectory->units[unit], unit_values_of(map->values, trajectory->first_id + unit));
    }
    if (!lane && batch->count) unit_values_let_go(map->values, 0, batch->items[0].first_id);
}

bool carbon_map_finish(CarbonMap *map, const Account *account, Arena *arena) {
    map->rates = quantity_rates(account, arena, &map->quantity);
    if (map->has_histories && !map->rates) return true;
    return walk_units(account->model, N_("map values"), carbon_map_visit, map);
}

static bool prepare(CarbonMap *map, const Account *account, Arena *arena, Cog *cog) {
    const Model *model = map->model;
    const Quantity *quantity = &map->quantity;
    TRY(carbon_map_finish(map, account, arena));
    *cog = (Cog){.type = GDT_Float32,
                 .nodata = NAN,
                 .band_count = quantity->band_count,
                 .unit = quantity->stocks ? "t C/ha" : "t CO2e/ha/yr",
                 .stage = N_("map"),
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
                        "check failed: the band %s of %s adds up to %.10g, and its table to %.10g. If units.tif was "
                        "changed, run the project again; else please report this",
                        cog.band_names[band], name, sums[band], expected);
        ADD_ROW(checks, TEXT("map_total"),
                TEXT(arena_format(checks->arena, "%d", model->first_year + map->quantity.last_year)),
                TEXT(cog.band_names[band]), NUMBER(sums[band]), NUMBER(expected), TEXT("passed"),
                TEXT(_("cells times their areas, against the table")));
    }
    return style_write_raster(folder, name, map->quantity.stocks ? stock_ramp(arena) : emission_ramp(arena));
}
