#include "publish/crt/land_tables.h"

#include "base/text.h"
#include "publish/crt/categories.h"

static ItemSet lulucf_items_of(const Model *model, Gas gas) {
    ItemSet items = {0};
    for (Item item = 0; item < ITEM_COUNT; item++)
        items_add_if(&items, (int)item, ITEMS[item]->gas == gas && item_in_lulucf(model, item));
    return items;
}

static void sector_cells(const Row *row) {
    for (Gas gas = 0; gas < GAS_COUNT; gas++) row_put_kt(row, lulucf_items_of(row->model, gas));
    bool has_land = row->sector == ALL_LULUCF || sector_is_land(row->sector);
    row_put_keys(row, has_land ? "NE NE NE" : "NA NA NA");
    Line line = row_line(row);
    row_put(row, lulucf_items_of(row->model, CO2), line_t_co2e(row->model, &line) / 1000);
}

/* Stock changes are gains of carbon, so their sign is the opposite of an emission's. */
static double gain_t_c(const Row *row, ItemSet items) {
    return -row_tonnes(row, items) / CO2_PER_C;
}

typedef struct {
    ItemSet items;
    double t_c, area_ha;
} StockColumn;

static void background_cells(const Row *row) {
    Line line = row_line(row);
    double mineral_ha = line.area_ha - line.organic_ha > 1e-9 * line.area_ha ? line.area_ha - line.organic_ha : 0;
    ItemSet lost = items_either(items_only(BIOMASS), biomass_losses());
    ItemSet living = items_either(lost, items_at(CRT_BIOMASS_GAINS, CO2));
    ItemSet organic = items_at(CRT_ORGANIC_SOILS, CO2);
    double net_t_c = gain_t_c(row, living);
    double loss_t_c = fmin(-line.cleared_t_c + gain_t_c(row, biomass_losses()), net_t_c);
    double growth_t_c = net_t_c - loss_t_c > -1e-9 * loss_t_c ? net_t_c - loss_t_c : 0;
    /* Only forest has a column for litter. */
    ItemSet dead = items_only(DEAD_WOOD);
    items_add_if(&dead, LITTER, row->sector != FOREST);
    ItemSet litter = row->sector == FOREST ? items_only(LITTER) : NO_ITEMS;
    const StockColumn columns[] = {{items_only(BIOMASS), growth_t_c, line.area_ha},
                                   {lost, loss_t_c, line.area_ha},
                                   {items_only(BIOMASS), net_t_c, line.area_ha},
                                   {dead, gain_t_c(row, dead), line.area_ha},
                                   {litter, gain_t_c(row, litter), line.area_ha},
                                   {items_only(MINERAL_SOIL), gain_t_c(row, items_only(MINERAL_SOIL)), mineral_ha},
                                   {organic, gain_t_c(row, organic), line.organic_ha}};
    workbook_text(row->book, "", row->style);
    row_put_kha(row, line.area_ha);
    row_put_kha(row, mineral_ha);
    row_put_kha(row, line.organic_ha);
    for (size_t i = 0; i < G_N_ELEMENTS(columns); i++)
        if (items_any(columns[i].items)) row_put(row, columns[i].items, columns[i].t_c / columns[i].area_ha);
    for (size_t i = 0; i < G_N_ELEMENTS(columns); i++)
        if (items_any(columns[i].items)) row_put(row, columns[i].items, columns[i].t_c / 1000);
    row_put_kt(row, items_either(items_either(living, organic), items_first(POOL_COUNT)));
}

static void write_summary(Row row) {
    row.cells = sector_cells;
    row_start_table(
        &row, "4", localised("Sectoral report for land use, land-use change and forestry"),
        localised("Year|Category|Net CO2 emissions or removals (kt)|CH4 (kt)|N2O (kt)|NOx (kt)|CO (kt)|NMVOC (kt)|"
                  "Total GHG (kt CO2e)"));
    for (row.year = row.model->year_count - 1; row.year > 0; row.year--) {
        row_write(row_on(row, ALL_LULUCF, ALL_ORIGINS, STYLE_STRONG), localised("4. Total LULUCF"));
        for (int category = 0; category < CATEGORY_COUNT; category++)
            write_category(row, &(Layout){.code = "4"}, category);
        for (int sector = CATEGORY_COUNT; sector < SECTOR_COUNT; sector++) {
            const char *label =
                arena_format(row.arena, "%s. %s", SECTORS[sector].code, localised(SECTORS[sector].title));
            if (SECTORS[sector].in_lulucf) row_write(row_on(row, sector, ALL_ORIGINS, STYLE_PLAIN), label);
        }
    }
}

static void write_background(Row row, int category) {
    Arena *arena = row.arena;
    const char *pools = category == FOREST
                            ? localised("living biomass gains|living biomass losses|living biomass net|dead "
                                        "wood|litter|mineral soils|organic soils")
                            : localised("living biomass gains|living biomass losses|living biomass net|dead "
                                        "organic matter|mineral soils|organic soils");
    Texts titles = text_split(
        arena,
        localised("Year|Category|Subdivision|Total area (kha)|Area of mineral soil (kha)|Area of organic soil (kha)"),
        "|");
    Texts each = text_split(arena, pools, "|");
    EACH (name, each) PUSH(arena, titles, arena_format(arena, localised("Implied factor: %s (t C/ha)"), *name));
    EACH (name, each) PUSH(arena, titles, arena_format(arena, localised("Stock change: %s (kt C)"), *name));
    PUSH(arena, titles, localised("Net CO2 emissions or removals (kt CO2)"));
    row_start_table(&row, SECTORS[category].code, localised(SECTORS[category].title),
                    text_join(arena, titles.items, titles.count, "|"));
    Layout layout = {.code = "4", .wetlands = category == WETLANDS ? wetland_totals(&row) : NULL, .by_origin = true};
    row.cells = background_cells;
    for (row.year = row.model->year_count - 1; row.year > 0; row.year--) write_category(row, &layout, category);
}

/* The table's ten kinds of land. Unmanaged land, marked by a negative number, is included with its category. */
static const int KINDS[] = {FOREST, -1, CROPLAND, GRASSLAND, -1, WETLANDS, -1, SETTLEMENTS, OTHER_LAND, -1};
static const char *const KIND_TITLES =
    N_("Forest land (managed)|Forest land (unmanaged)|Cropland|Grassland (managed)|Grassland (unmanaged)|Wetlands "
       "(managed)|Wetlands (unmanaged)|Settlements|Other land|Total unmanaged land");

/* `from` or `to` may be CATEGORY_COUNT, for the sum. */
static double moved_kha(const YearTotals *totals, int from, int to) {
    double area_ha = 0;
    for (int i = 0; i < CATEGORY_COUNT * CATEGORY_COUNT; i++)
        if ((from == CATEGORY_COUNT || from == i / CATEGORY_COUNT) &&
            (to == CATEGORY_COUNT || to == i % CATEGORY_COUNT))
            area_ha += totals->annual_ha[i / CATEGORY_COUNT][i % CATEGORY_COUNT];
    return area_ha / 1000;
}

static void write_transitions(Row row) {
    Arena *arena = row.arena;
    row = row_on(row, ALL_LULUCF, ALL_ORIGINS, STYLE_PLAIN);
    enum { KIND_COUNT = G_N_ELEMENTS(KINDS) };
    Texts titles =
        text_split(arena, arena_format(arena, localised("%s|Final area|Net change"), localised(KIND_TITLES)), "|");
    row_start_table(&row, "4.1",
                    localised("Land transition matrix: kha from the row's land to the column's, since the year before"),
                    arena_format(arena, localised("Year|From|%s|Initial area"), localised(KIND_TITLES)));
    for (row.year = row.model->year_count - 1; row.year > 0; row.year--)
        for (int line = 0; line < KIND_COUNT + 2; line++) {
            const YearTotals *totals = &row.totals[row.year];
            int from = line < KIND_COUNT ? KINDS[line] : CATEGORY_COUNT;
            row.style = line < KIND_COUNT ? STYLE_PLAIN : STYLE_STRONG;
            workbook_year(row.book, row.model->first_year + row.year, row.style);
            workbook_text(row.book, titles.items[line], row.style);
            for (int column = 0; column <= KIND_COUNT; column++) {
                int to = column < KIND_COUNT ? KINDS[column] : CATEGORY_COUNT;
                if (from < 0 || to < 0)
                    row_put_keys(&row, row_line(&row).unmanaged_ha > 0 ? "IE" : "NO");
                else if (line > KIND_COUNT)
                    workbook_number(row.book, moved_kha(totals, from, to) - moved_kha(totals, to, from), row.style);
                else
                    row_put(&row, NO_ITEMS, moved_kha(totals, from, to));
            }
            workbook_end_row(row.book);
        }
}

void write_land_tables(Row row) {
    write_summary(row);
    write_transitions(row);
    for (int category = 0; category < CATEGORY_COUNT; category++) write_background(row, category);
}
