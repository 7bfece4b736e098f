#include "publish/crt/sector_tables.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

/* The rows of a submission that no source fills. */
static const struct {
    CrtRow row;
    const char *key;
} UNFILLED[] = {
    {{.code = "3.D.1.e", .title = N_("Mineralization associated with loss of soil organic matter")}, "IE"},
    {{.code = "3.E", .title = N_("Prescribed burning of savannahs")}, "IE"},
    {{.code = "3.I", .title = N_("Other carbon-containing fertilizers")}, "NE"},
};

typedef VECTOR(CrtRow) CrtRows;

static bool is_under(const char *code, const char *outer) {
    return g_str_has_prefix(code, outer) && (!code[strlen(outer)] || code[strlen(outer)] == '.');
}

static int compare_codes(const void *a, const void *b) {
    return strcmp(((const CrtRow *)a)->code, ((const CrtRow *)b)->code);
}

static CrtRows rows_of(Arena *arena, const Sector *sector) {
    CrtRows rows = {0};
    PUSH(arena, rows, (CrtRow){.code = sector->code, .title = sector->title});
    for (const Source *const *source = SOURCES; *source; source++)
        for (const CrtRow *row = (*source)->crt_rows; row && row->code; row++)
            if (is_under(row->code, sector->code)) PUSH(arena, rows, *row);
    for (size_t i = 0; i < G_N_ELEMENTS(UNFILLED); i++)
        if (is_under(UNFILLED[i].row.code, sector->code)) PUSH(arena, rows, UNFILLED[i].row);
    SORT(rows, compare_codes);
    return rows;
}

/* A row of the sheet, with the rows of items that it adds up. */
typedef struct {
    Row row;
    const CrtRows *all;
    const CrtRow *own;
} Sum;

static ItemSet items_of_gas(const CrtRow *row, Gas gas) {
    ItemSet items = {0};
    for (const int *item = row->items; item && *item != NO_ITEM; item++)
        items_add_if(&items, *item, ITEMS[*item]->gas == gas);
    return items;
}

/* Adds the items that it is of to `all_items`. */
static double sum_of(const Sum *sum, Gas gas, Memo memo, ItemSet *all_items) {
    double total = 0;
    EACH (each, *sum->all) {
        if (!is_under(each->code, sum->own->code)) continue;
        Row row = sum->row;
        row.part = each->part;
        ItemSet items = items_of_gas(each, gas);
        total += memo == MEMO_TONNES ? row_tonnes(&row, items) : row_memo(&row, items, memo);
        *all_items = items_either(*all_items, items);
    }
    return total;
}

static bool is_moved(const Model *model, ItemSet items) {
    for (Item item = 0; item < ITEM_COUNT; item++)
        if (items_have(items, (int)item) && !item_is_moved(model, item)) return false;
    return true;
}

static void put(const Sum *sum, ItemSet items, double figure) {
    if (!items_any(items) && !sum->row.only_key)
        row_put_keys(&sum->row, "NA");
    else if (items_any(items) && is_moved(sum->row.model, items))
        row_put_keys(&sum->row, "IE");
    else
        row_put(&sum->row, items, figure);
}

static void put_gases(const Sum *sum, Memo memo) {
    ItemSet all_items = {0};
    double t_co2e = 0;
    for (Gas gas = 0; gas < GAS_COUNT; gas++) {
        ItemSet items = {0};
        double tonnes = sum_of(sum, gas, memo, &items);
        put(sum, items, tonnes / 1000);
        t_co2e += tonnes * sum->row.model->gwp[gas];
        all_items = items_either(all_items, items);
    }
    put(sum, all_items, t_co2e / 1000);
}

static void put_pool(const Sum *sum) {
    ItemSet items = {0};
    double gain_t_c = sum_of(sum, CO2, MEMO_GAIN_T_C, &items);
    double loss_t_c = sum_of(sum, CO2, MEMO_LOSS_T_C, &items);
    double t_co2 = sum_of(sum, CO2, MEMO_TONNES, &items);
    if (t_co2 != 0 && gain_t_c == 0 && loss_t_c == 0) {
        row_put_keys(&sum->row, "IE IE NA");
    } else {
        put(sum, items, gain_t_c / 1000);
        put(sum, items, loss_t_c / 1000);
        put(sum, sum->own->items ? items : NO_ITEMS, sum_of(sum, CO2, MEMO_GAIN_BY_HALF_LIFE, &items) / gain_t_c);
    }
    put(sum, items, -t_co2 / CO2_PER_C / 1000);
    put(sum, items, t_co2 / 1000);
}

static void start_row(const Row *row, const char *label) {
    workbook_year(row->book, row->model->first_year + row->year, row->style);
    workbook_text(row->book, label, row->style);
}

static void write_row(Sum sum) {
    Row *row = &sum.row;
    int depth = 0;
    for (const char *at = sum.own->code + strlen(SECTORS[row->sector].code); *at; at++) depth += *at == '.';
    row->style = depth ? STYLE_PLAIN : STYLE_STRONG;
    /* A part with no figure does not occur where the others have one, and otherwise has the key of the whole. */
    row->part = sum.own->items ? sum.own->part : 0;
    for (size_t i = 0; i < G_N_ELEMENTS(UNFILLED); i++)
        if (text_equal(UNFILLED[i].row.code, sum.own->code)) row->only_key = UNFILLED[i].key;
    start_row(row, arena_format(row->arena, "%*s%s. %s", 4 * MAX(depth - 1, 0), "", sum.own->code,
                                localised(sum.own->title)));
    if (row->sector == SECTOR_WOOD_PRODUCTS)
        put_pool(&sum);
    else
        put_gases(&sum, MEMO_TONNES);
    workbook_end_row(row->book);
}

static void write_energy_memo(Sum sum) {
    double tonnes = 0;
    for (Gas gas = 0; gas < GAS_COUNT; gas++) tonnes += sum_of(&sum, gas, MEMO_IN_ENERGY, &(ItemSet){0});
    if (tonnes == 0) return;
    start_row(&sum.row, localised("Memo: burnt with energy recovery, for the energy sector (1.A)"));
    put_gases(&sum, MEMO_IN_ENERGY);
    workbook_end_row(sum.row.book);
}

static void start_table(const Row *row) {
    const Sector *sector = &SECTORS[row->sector];
    if (row->sector != SECTOR_WOOD_PRODUCTS) {
        row_start_table(row, sector->code, localised(sector->title),
                        localised("Year|Category|CO2 (kt)|CH4 (kt)|N2O (kt)|Total GHG (kt CO2e)"));
        return;
    }
    bool by_production = row->model->method->wood_approach == WOOD_BY_PRODUCTION;
    const char *approach =
        by_production ? localised("production approach (B), with exports") : localised("stock-change approach (A)");
    row_start_table(
        row, sector->code, arena_format(row->arena, localised("%s, by the %s"), localised(sector->title), approach),
        localised("Year|Category|Gains (kt C)|Losses (kt C)|Half-life (yr)|Annual change in stock (kt C)|Net "
                  "emissions or removals (kt CO2)"));
}

void write_sector_tables(Row row) {
    for (int sector = CATEGORY_COUNT; sector < SECTOR_COUNT; sector++) {
        if (!row.model->has_sector[sector]) continue;
        CrtRows rows = rows_of(row.arena, &SECTORS[sector]);
        row = row_on(row, sector, ALL_ORIGINS, STYLE_PLAIN);
        start_table(&row);
        for (row.year = row.model->year_count - 1; row.year > 0; row.year--) {
            EACH (own, rows) write_row((Sum){row, &rows, own});
            write_energy_memo((Sum){row, &rows, rows.items});
        }
    }
}
