#include "publish/crt/gas_tables.h"

#include "publish/crt/categories.h"

static void fertiliser_cells(const Row *row) {
    static const Memo NITROGEN_T[] = {MEMO_ACTIVITY, MEMO_VOLATILISED_N, MEMO_LEACHED_N};
    static const Memo N2O_T[] = {MEMO_DIRECT_N2O, MEMO_DEPOSITION_N2O, MEMO_LEACHING_N2O};
    ItemSet items = items_at(CRT_4_I, N2O);
    row_put_kt(row, items);
    for (size_t i = 0; i < G_N_ELEMENTS(N2O_T); i++) row_put(row, items, row_memo(row, items, NITROGEN_T[i]));
    for (size_t i = 0; i < G_N_ELEMENTS(N2O_T); i++)
        row_put(row, items, row_memo(row, items, N2O_T[i]) / N2O_PER_N / row_memo(row, items, NITROGEN_T[i]));
    for (size_t i = 0; i < G_N_ELEMENTS(N2O_T); i++) row_put(row, items, row_memo(row, items, N2O_T[i]) / 1000);
}

static void write_fertiliser(Row row) {
    const unsigned elsewhere = IN(CROPLAND) | IN(GRASSLAND) | IN(OTHER_LAND);
    Layout layout = {
        .code = "4(I)",
        .lacks_remaining = elsewhere,
        .lacks_converted = elsewhere,
        .items = items_at(CRT_4_I, N2O),
        .parts = {
            [INORGANIC_N] = localised("Inorganic N fertilizers"), [ORGANIC_N] = localised("Organic N fertilizers")}};
    row.cells = fertiliser_cells;
    write_all_categories(row, &layout, localised("Direct and indirect N2O from nitrogen inputs to managed soils"),
                         localised("N2O (kt)|Nitrogen input (t N)|N volatilised (t N)|N leached (t N)|"
                                   "Implied factor: input (kg N2O-N/kg N)|Implied factor: volatilised (kg N2O-N/kg N)|"
                                   "Implied factor: leached (kg N2O-N/kg N)|Direct N2O (kt)|N2O from deposition (kt)|"
                                   "N2O from leaching (kt)"));
}

static void wet_soil_cells(const Row *row) {
    Line line = row_line(row);
    row_put_kha(row, line.organic_ha);
    row_put_kha(row, line.flooded_ha);
    row_put_keys(row, line.organic_ha > 0 || row->only_key ? "IE" : "NO");
    row_put_kt(row, items_at(CRT_4_II_ORGANIC, N2O));
    row_put_kt(row, items_at(CRT_4_II_FLOODED, CO2));
    row_put_kt(row, items_at(CRT_4_II_FLOODED, CH4));
    row_put_kt(row, items_at(CRT_4_II_ORGANIC, CH4));
    row_put_kt(row, items_at(CRT_4_II_COASTAL, CO2));
}

static void write_wet_soils(Row row) {
    Layout layout = {.code = "4(II)",
                     .lacks_remaining = IN(OTHER_LAND),
                     .items = items_either(items_at(CRT_4_II_ORGANIC, CH4), items_at(CRT_4_II_ORGANIC, N2O)),
                     .wetlands = wetland_totals(&row)};
    row.cells = wet_soil_cells;
    write_all_categories(
        row, &layout, localised("Drainage, rewetting and other management of soils"),
        localised("Organic soil (kha)|Flooded land (kha)|Drained soil: CO2 (kt)|Drained soil: N2O (kt)|"
                  "Flooded land: CO2 (kt)|Flooded land: CH4 (kt)|Drained and rewetted soil: CH4 (kt)|"
                  "Coastal soil: CO2 (kt)"));
}

static void mineralisation_cells(const Row *row) {
    Line line = row_line(row);
    double mineral_ha = line.area_ha - line.organic_ha;
    ItemSet direct = items_at(CRT_4_III_DIRECT, N2O);
    ItemSet indirect = items_at(CRT_4_III_INDIRECT, N2O);
    row_put_kha(row, mineral_ha);
    row_put(row, direct, row_tonnes(row, direct) / N2O_PER_N * 1000 / mineral_ha);
    row_put_kt(row, direct);
    row_put_kt(row, indirect);
    row_put_kt(row, items_either(direct, indirect));
}

static void write_mineralisation(Row row) {
    Layout layout = {
        .code = "4(III)", .lacks_remaining = IN(CROPLAND) | IN(OTHER_LAND), .items = items_at(CRT_4_III_DIRECT, N2O)};
    row.cells = mineralisation_cells;
    write_all_categories(
        row, &layout, localised("Direct and indirect N2O from nitrogen mineralised by the loss of soil organic matter"),
        localised("Area of mineral soil (kha)|Implied factor (kg N2O-N/ha)|Direct N2O (kt)|Indirect N2O (kt)|Total N2O "
                  "(kt)"));
}

/* Peat burns under vegetation, so their areas do not add up. */
static double burnt_ha(const Row *row) {
    double largest_ha = 0;
    for (int item = 0; item < ITEM_COUNT; item++)
        if (ITEMS[item]->crt_place == CRT_4_IV)
            largest_ha = fmax(largest_ha, row_memo(row, items_only(item), MEMO_ACTIVITY));
    return largest_ha;
}

/* The CO2 of vegetation is among the losses of biomass, and only that of peat is a figure here. */
static void put_burning_co2(const Row *row, double divisor) {
    ItemSet items = items_at(CRT_4_IV, CO2);
    Row whole = *row;
    whole.part = ALL_PARTS;
    bool took_biomass = row_tonnes(&whole, items_both(items, biomass_losses())) != 0 && burnt_ha(row) > 0;
    double peat_t = row_memo(row, items, MEMO_TONNES);
    if (took_biomass && peat_t == 0)
        row_put_keys(row, "IE");
    else
        row_put(row, items, peat_t / divisor);
}

static void put_burning_gases(const Row *row, double divisor) {
    put_burning_co2(row, divisor);
    for (Gas gas = CH4; gas <= N2O; gas++)
        row_put(row, items_at(CRT_4_IV, gas), row_tonnes(row, items_at(CRT_4_IV, gas)) / divisor);
}

static void burning_cells(const Row *row) {
    put_burning_gases(row, 1000);
    row_put(row, items_at(CRT_4_IV, CH4), burnt_ha(row));
    put_burning_gases(row, burnt_ha(row));
}

static void write_burning(Row row) {
    Layout layout = {
        .code = "4(IV)",
        .lacks_remaining = IN(OTHER_LAND),
        .items = items_at(CRT_4_IV, CH4),
        .parts = {[CONTROLLED_FIRE] = localised("Controlled burning"), [WILDFIRE] = localised("Wildfires")}};
    row.cells = burning_cells;
    write_all_categories(row, &layout, localised("Biomass burning"),
                         localised("CO2 (kt)|CH4 (kt)|N2O (kt)|Area burned (ha)|Implied factor: CO2 (t/ha)|"
                                   "Implied factor: CH4 (t/ha)|Implied factor: N2O (t/ha)"));
}

void write_gas_tables(Row row) {
    write_fertiliser(row);
    write_wet_soils(row);
    write_mineralisation(row);
    write_burning(row);
}
