#include "publish/tables/crt.h"

#include "account/completeness.h"
#include "base/text.h"
#include "io/workbook.h"

#include <string.h>

#define BIT(item) (1U << (item))
#define BIOMASS_LOSSES (BIT(HARVEST) | BIT(FUELWOOD) | BIT(DISTURBANCE) | BIT(FIRE_CO2))
#define LIVING (BIT(BIOMASS) | BIT(URBAN_TREES) | BIOMASS_LOSSES)

static const char *const LAND_TITLES[] = {"Forest land", "Cropland",    "Grassland",
                                          "Wetlands",    "Settlements", "Other land"};
static const char *const LAND_WORDS[] = {"forest land", "cropland",    "grassland",
                                         "wetlands",    "settlements", "other land"};

/* A row of a table: a sector, or all of them if that is -1, and some of its origins. */
typedef struct {
    const Model *model;
    const YearTotals *totals;
    Workbook *book;
    int year, sector;
    unsigned origins;
    CellStyle style;
} Row;

enum { ALL_ORIGINS = BIT(ORIGIN_COUNT) - 1, CONVERTED = BIT(REMAINING) - 1 };

static Line line_of(const Row *row, int sector, unsigned origins) {
    Line sum = {0};
    for (int origin = 0; origin < ORIGIN_COUNT; origin++)
        for (int each = 0; origins & BIT(origin) && each < SECTOR_AGRICULTURE; each++)
            if (sector < 0 || each == sector) line_add(&sum, &row->totals[row->year].lines[each][origin]);
    return sum;
}

/* Several keys are joined, as the tables do it. */
static const char *keys_of(const Row *row, unsigned items, char *keys, size_t size) {
    static const char *const ORDER[] = {"NO", "NE", "NA", "IE"};
    unsigned found = 0;
    for (int part = 0; part < 2 * SECTOR_AGRICULTURE; part++) {
        int sector = part / 2, converted = part % 2;
        unsigned origins = row->origins & (converted ? CONVERTED : BIT(REMAINING));
        if ((row->sector >= 0 && sector != row->sector) || !origins || (sector == SECTOR_WOOD_PRODUCTS && converted))
            continue;
        Line line = line_of(row, sector, origins);
        for (Item item = 0; item < ITEM_COUNT; item++) {
            const char *key = items & BIT(item) && (item == WOOD_PRODUCTS) == (sector == SECTOR_WOOD_PRODUCTS)
                                  ? notation_of(row->model, row->totals, row->year, sector, converted, &line, item).key
                                  : NULL;
            for (size_t i = 0; key && i < G_N_ELEMENTS(ORDER); i++) found |= (unsigned)text_equal(key, ORDER[i]) << i;
        }
    }
    *keys = '\0';
    for (size_t i = 0; i < G_N_ELEMENTS(ORDER); i++)
        if (found & BIT(i)) g_strlcat(keys, *keys ? "," : "", size), g_strlcat(keys, ORDER[i], size);
    return *keys ? keys : "NA";
}

static double tonnes_of(const Row *row, unsigned items) {
    Line line = line_of(row, row->sector, row->origins);
    double sum = 0;
    for (int item = 0; item < ITEM_COUNT; item++) sum += items & BIT(item) ? line.tonnes[item] : 0;
    return sum;
}

/* A figure, or the keys of the items if it is 0. */
static void put(const Row *row, unsigned items, double figure) {
    char keys[16];
    if (figure != 0 && isfinite(figure))
        workbook_number(row->book, figure, row->style);
    else
        workbook_key(row->book, items ? keys_of(row, items, keys, sizeof keys) : "NO", row->style);
}

static void put_kt(const Row *row, unsigned items) {
    put(row, items, tonnes_of(row, items) / 1000);
}

static void put_keys(const Row *row, const char *keys) {
    char key[3] = "";
    for (; *keys; keys += keys[2] ? 3 : 2) workbook_key(row->book, memcpy(key, keys, 2), row->style);
}

static unsigned lulucf_items_of(const Model *model, Gas gas) {
    unsigned items = 0;
    for (Item item = 0; item < ITEM_COUNT; item++)
        items |= ITEMS[item].gas == gas && !item_is_agriculture(model, item) ? BIT(item) : 0;
    return items;
}

static void sector_cells(const Row *row) {
    for (Gas gas = 0; gas < GAS_COUNT; gas++) put_kt(row, lulucf_items_of(row->model, gas));
    put_keys(row, row->sector == SECTOR_WOOD_PRODUCTS ? "NA NA NA" : "NE NE NE");
    Line line = line_of(row, row->sector, row->origins);
    put(row, lulucf_items_of(row->model, CO2), line_t_co2e(row->model, &line) / 1000);
}

/* Stock changes are gains of carbon, so their sign is the opposite of an emission's. */
static void background_cells(const Row *row) {
    Line line = line_of(row, row->sector, row->origins);
    double mineral_ha = line.area_ha - line.organic_ha > 1e-9 * line.area_ha ? line.area_ha - line.organic_ha : 0,
           net_t_c = -tonnes_of(row, LIVING) / CO2_PER_C;
    double loss_t_c = fmin(-line.cleared_t_c - tonnes_of(row, BIOMASS_LOSSES) / CO2_PER_C, net_t_c),
           gain_t_c = net_t_c - loss_t_c > -1e-9 * loss_t_c ? net_t_c - loss_t_c : 0;
    unsigned dead = row->sector == FOREST ? BIT(DEAD_WOOD) : BIT(DEAD_WOOD) | BIT(LITTER);
    const struct {
        unsigned items;
        double t_c, area_ha;
    } changes[] = {{BIT(BIOMASS), gain_t_c, line.area_ha},
                   {LIVING & ~BIT(URBAN_TREES), loss_t_c, line.area_ha},
                   {BIT(BIOMASS), net_t_c, line.area_ha},
                   {dead, -tonnes_of(row, dead) / CO2_PER_C, line.area_ha},
                   {BIT(LITTER), -line.tonnes[LITTER] / CO2_PER_C, line.area_ha},
                   {BIT(MINERAL_SOIL), -line.tonnes[MINERAL_SOIL] / CO2_PER_C, mineral_ha},
                   {BIT(ORGANIC_CO2), -line.tonnes[ORGANIC_CO2] / CO2_PER_C, line.organic_ha}};
    workbook_text(row->book, "", row->style);
    put(row, 0, line.area_ha / 1000), put(row, 0, mineral_ha / 1000), put(row, 0, line.organic_ha / 1000);
    for (int implied = 1; implied >= 0; implied--)
        for (size_t i = 0; i < G_N_ELEMENTS(changes); i++)
            if (changes[i].items != BIT(LITTER) || row->sector == FOREST)
                put(row, changes[i].items, changes[i].t_c / (implied ? changes[i].area_ha : 1000));
    put_kt(row, LIVING | BIT(DEAD_WOOD) | BIT(LITTER) | BIT(MINERAL_SOIL) | BIT(ORGANIC_CO2));
}

static void fertiliser_cells(const Row *row) {
    put_kt(row, BIT(FERTILISER_N));
}

static void drainage_cells(const Row *row) {
    Line line = line_of(row, row->sector, row->origins);
    put(row, 0, line.organic_ha / 1000), put(row, 0, line.flooded_ha / 1000);
    put_keys(row, line.organic_ha > 0 ? "IE" : "NO");
    put_kt(row, BIT(ORGANIC_N2O)), put_kt(row, BIT(FLOODED_CO2)), put_kt(row, BIT(FLOODED_CH4));
}

static void mineralisation_cells(const Row *row) {
    Line line = line_of(row, row->sector, row->origins);
    put(row, 0, (line.area_ha - line.organic_ha) / 1000);
    put(row, BIT(MINERALISED_N), line.tonnes[MINERALISED_N] / N2O_PER_N * 1000 / (line.area_ha - line.organic_ha));
    put_kt(row, BIT(MINERALISED_N)), put_kt(row, BIT(MINERALISED_N_INDIRECT)),
        put_kt(row, BIT(MINERALISED_N) | BIT(MINERALISED_N_INDIRECT));
}

static void fire_cells(const Row *row) {
    if (tonnes_of(row, BIT(FIRE_CO2)) != 0)
        put_keys(row, "IE");
    else
        put_kt(row, BIT(FIRE_CO2));
    put_kt(row, BIT(FIRE_CH4)), put_kt(row, BIT(FIRE_N2O));
}

typedef void (*Cells)(const Row *row);

static void write_row(Row row, const char *label, int sector, unsigned origins, CellStyle style, Cells cells) {
    row.sector = sector, row.origins = origins, row.style = style;
    workbook_year(row.book, row.model->first_year + row.year, style);
    workbook_text(row.book, label, style);
    cells(&row);
    workbook_end_row(row.book);
}

static void write_category(Pool *pool, Row row, const char *table, int category, bool by_origin, Cells cells) {
    const char *code = pool_format(pool, "%s.%c", table, 'A' + category), *words = LAND_WORDS[category];
    write_row(row, pool_format(pool, "%s. %s", code, LAND_TITLES[category]), category, ALL_ORIGINS,
              by_origin ? STYLE_STRONG : STYLE_PLAIN, cells);
    write_row(row, pool_format(pool, "    %s.1. %s remaining %s", code, LAND_TITLES[category], words), category,
              BIT(REMAINING), STYLE_PLAIN, cells);
    write_row(row, pool_format(pool, "    %s.2. Land converted to %s", code, words), category, CONVERTED, STYLE_PLAIN,
              cells);
    for (int from = 0, letter = 'a'; by_origin && from < CATEGORY_COUNT; from++)
        if (from != category)
            write_row(
                row, pool_format(pool, "        %s.2.%c. %s converted to %s", code, letter++, LAND_TITLES[from], words),
                category, BIT(from), STYLE_PLAIN, cells);
}

static void start_table(Pool *pool, Workbook *book, const char *code, const char *title, const char *header) {
    workbook_start_sheet(book, pool_format(pool, "Table%s", code), (const double[]){8, 56}, 2, 2);
    workbook_text(book, pool_format(pool, "Table %s. %s", code, title), STYLE_TITLE);
    workbook_end_row(book);
    workbook_header(book, header, true);
}

static void write_all_categories(Pool *pool, Row row, const char *code, const char *title, const char *header,
                                 Cells cells) {
    start_table(pool, row.book, code, title, pool_format(pool, "Year|Category|%s", header));
    for (row.year = row.model->year_count - 1; row.year > 0; row.year--) {
        write_row(row, pool_format(pool, "%s. Total%s", code, cells == sector_cells ? " LULUCF" : ""), -1, ALL_ORIGINS,
                  STYLE_STRONG, cells);
        for (int category = 0; category < CATEGORY_COUNT; category++)
            write_category(pool, row, code, category, false, cells);
        if (cells == sector_cells)
            write_row(row, "4.G. Harvested wood products", SECTOR_WOOD_PRODUCTS, ALL_ORIGINS, STYLE_PLAIN, cells);
    }
}

static void write_background(Pool *pool, Row row, int category) {
    const char *pools = category == FOREST ? "living biomass gains|living biomass losses|living biomass net|dead "
                                             "wood|litter|mineral soils|organic soils"
                                           : "living biomass gains|living biomass losses|living biomass net|dead "
                                             "organic matter|mineral soils|organic soils";
    Texts titles = text_split(
              pool, "Year|Category|Subdivision|Total area (kha)|Area of mineral soil (kha)|Area of organic soil (kha)",
              "|"),
          each = text_split(pool, pools, "|");
    EACH (name, each) PUSH(pool, titles, pool_format(pool, "Implied factor: %s (t C/ha)", *name));
    EACH (name, each) PUSH(pool, titles, pool_format(pool, "Stock change: %s (kt C)", *name));
    PUSH(pool, titles, "Net CO2 emissions or removals (kt CO2)");
    start_table(pool, row.book, pool_format(pool, "4.%c", 'A' + category), LAND_TITLES[category],
                text_join(pool, titles.items, titles.count, "|"));
    for (row.year = row.model->year_count - 1; row.year > 0; row.year--)
        write_category(pool, row, "4", category, true, background_cells);
}

/* The table's ten kinds of land. Unmanaged land, marked by a negative number, is included with its category. */
static const int KINDS[] = {FOREST, -1, CROPLAND, GRASSLAND, -1, WETLANDS, -1, SETTLEMENTS, OTHER_LAND, -1};
static const char KIND_TITLES[] =
    "Forest land (managed)|Forest land (unmanaged)|Cropland|Grassland (managed)|Grassland (unmanaged)|Wetlands "
    "(managed)|Wetlands (unmanaged)|Settlements|Other land|Total unmanaged land";

/* `from` or `to` may be CATEGORY_COUNT, for the sum. */
static double moved_kha(const YearTotals *totals, int from, int to) {
    double area_ha = 0;
    for (int i = 0; i < CATEGORY_COUNT * CATEGORY_COUNT; i++)
        if ((from == CATEGORY_COUNT || from == i / CATEGORY_COUNT) &&
            (to == CATEGORY_COUNT || to == i % CATEGORY_COUNT))
            area_ha += totals->annual_ha[i / CATEGORY_COUNT][i % CATEGORY_COUNT];
    return area_ha / 1000;
}

static void write_transitions(Pool *pool, Row row) {
    enum { KIND_COUNT = G_N_ELEMENTS(KINDS) };
    Texts titles = text_split(pool, pool_format(pool, "%s|Final area|Net change", KIND_TITLES), "|");
    start_table(pool, row.book, "4.1",
                "Land transition matrix: kha from the row's land to the column's, since the year before",
                pool_format(pool, "Year|From|%s|Initial area", KIND_TITLES));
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
                    put_keys(&row, line_of(&row, -1, ALL_ORIGINS).unmanaged_ha > 0 ? "IE" : "NO");
                else if (line > KIND_COUNT)
                    workbook_number(row.book, moved_kha(totals, from, to) - moved_kha(totals, to, from), row.style);
                else
                    put(&row, 0, moved_kha(totals, from, to));
            }
            workbook_end_row(row.book);
        }
}

static void write_notes(Pool *pool, const Model *model, Workbook *book) {
    const char *const NOTES[] = {
        "This workbook follows the layout of the UNFCCC Common Reporting Tables for LULUCF. It is not an upload file: "
        "the ETF Reporting Tool will not take it.",
        "Each sheet has a block of rows for every year, the latest first. Filter the Year column to see one.",
        pool_format(pool,
                    "Emissions are positive and removals negative. Stock changes are positive for a gain. Global "
                    "warming potentials: %s.",
                    GWP_NAMES[model->method->gwp]),
        "NO: not occurring. NE: not estimated. NA: not applicable. IE: included elsewhere. completeness.csv gives the "
        "reason for each.",
        "CO2 from fire and from drained organic soil is in Tables 4.A to 4.F. CO2 from flooded land is in Table 4(II). "
        "Settlement trees are gains of living biomass.",
        "Unmanaged land is counted with its category and has no flux. Wetlands are not split into peat extraction, "
        "flooded land and other wetlands.",
        "Table 4(III) includes cropland remaining cropland, which a submission moves to agriculture (3.D). Agriculture "
        "itself is in emissions.csv.",
        "Table 4(IV) includes the burning of crop residues and of savanna, which a submission moves to agriculture "
        "(3.F and 3.E). CH4 from drained organic soil is NE.",
        correction_alters_matrices(model->correction) ? "Areas are corrected, and not as mapped. matrices.csv has the "
                                                        "mapped change, beside corrected_matrices.csv."
                                                      : "",
        model->lime_in_cropland ? "Liming is included in cropland in Table 4, as the 2003 Guidance has it." : "",
    };
    workbook_start_sheet(book, "About", (const double[]){150}, 1, 0);
    workbook_text(book, *model->method->name ? model->method->name : "Land use, land-use change and forestry",
                  STYLE_TITLE);
    for (size_t i = 0; i < G_N_ELEMENTS(NOTES); i++) {
        if (!*NOTES[i]) continue;
        workbook_end_row(book);
        workbook_text(book, NOTES[i], STYLE_PLAIN);
    }
}

bool crt_write(const Model *model, const YearTotals *totals, const char *path) {
    g_autoptr(Pool) pool = pool_open();
    Row row = {.model = model, .totals = totals, .book = workbook_open_draft(model->job, pool, path)};
    TRY(row.book);
    write_notes(pool, model, row.book);
    write_all_categories(
        pool, row, "4", "Sectoral report for land use, land-use change and forestry",
        "Net CO2 emissions or removals (kt)|CH4 (kt)|N2O (kt)|NOx (kt)|CO (kt)|NMVOC (kt)|Total GHG (kt CO2e)",
        sector_cells);
    write_transitions(pool, row);
    for (int category = 0; category < CATEGORY_COUNT; category++) write_background(pool, row, category);
    write_all_categories(pool, row, "4(I)", "Direct and indirect N2O from nitrogen inputs to managed soils", "N2O (kt)",
                         fertiliser_cells);
    write_all_categories(pool, row, "4(II)", "Drainage, rewetting and other management of soils",
                         "Organic soil (kha)|Flooded land (kha)|Drained soil: CO2 (kt)|Drained soil: N2O (kt)|Flooded "
                         "land: CO2 (kt)|Flooded land: CH4 (kt)",
                         drainage_cells);
    write_all_categories(
        pool, row, "4(III)", "Direct and indirect N2O from nitrogen mineralised by the loss of soil organic matter",
        "Area of mineral soil (kha)|Implied factor (kg N2O-N/ha)|Direct N2O (kt)|Indirect N2O (kt)|Total N2O (kt)",
        mineralisation_cells);
    write_all_categories(pool, row, "4(IV)", "Biomass burning", "CO2 (kt)|CH4 (kt)|N2O (kt)", fire_cells);
    return workbook_save(row.book);
}
