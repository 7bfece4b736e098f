#include "publish/crt/row.h"

#include "account/completeness.h"
#include "base/text.h"

#include <string.h>

Row row_on(Row row, int sector, unsigned origins, CellStyle style) {
    row.sector = sector;
    row.origins = origins;
    row.style = style;
    return row;
}

void row_write(Row row, const char *label) {
    workbook_year(row.book, row.model->first_year + row.year, row.style);
    workbook_text(row.book, label, row.style);
    row.cells(&row);
    workbook_end_row(row.book);
}

void row_start_table(const Row *row, const char *code, const char *title, const char *header) {
    workbook_start_sheet(row->book, arena_format(row->arena, "Table%s", code), (const double[]){8, 56}, 2, 2);
    workbook_text(row->book, arena_format(row->arena, localised("Table %s. %s"), code, title), STYLE_TITLE);
    workbook_end_row(row->book);
    workbook_header(row->book, header, true);
}

static bool covers(int sector, int each) {
    return sector == ALL_LULUCF ? SECTORS[each].in_lulucf : each == sector;
}

static Line line_of(const Row *row, int sector, unsigned origins) {
    Line sum = {0};
    for (int origin = 0; origin < ORIGIN_COUNT; origin++)
        for (int each = 0; origins & ORIGIN_BIT(origin) && each < SECTOR_COUNT; each++)
            if (covers(sector, each)) line_add(&sum, &row->totals[row->year].lines[each][origin]);
    return sum;
}

Line row_line(const Row *row) {
    return line_of(row, row->sector, row->origins);
}

static const char *const KEYS[] = {"NO", "NE", "NA", "IE", NULL};

/* A bit for each of those that some item has on the remaining or the converted land of one of the row's sectors. */
static unsigned keys_on(const Row *row, ItemSet items, int sector, bool converted) {
    unsigned origins = row->origins & (converted ? CONVERTED : ORIGIN_BIT(REMAINING));
    if (!covers(row->sector, sector) || !origins || (converted && !sector_is_land(sector))) return 0;
    Line line = line_of(row, sector, origins);
    unsigned found = 0;
    for (Item item = 0; item < ITEM_COUNT; item++) {
        if (!items_have(items, (int)item) || !item_arises_in(row->model, item, sector)) continue;
        const char *key = notation_of(row->model, row->totals, row->year, sector, converted, &line, item).key;
        for (unsigned i = 0; KEYS[i]; i++) found |= (unsigned)text_equal(key, KEYS[i]) << i;
    }
    return found;
}

/* Several keys are joined, as the tables do it. */
static const char *keys_of(const Row *row, ItemSet items, char *keys, size_t size) {
    unsigned found = 0;
    for (int sector = 0; sector < SECTOR_COUNT; sector++)
        found |= keys_on(row, items, sector, false) | keys_on(row, items, sector, true);
    *keys = '\0';
    for (unsigned i = 0; KEYS[i]; i++) {
        if (!(found >> i & 1)) continue;
        if (*keys) g_strlcat(keys, ",", size);
        g_strlcat(keys, KEYS[i], size);
    }
    if (*keys) return keys;
    /* Every item has a figure: in the row's other parts, or with nothing to divide it by. */
    return row->part == ALL_PARTS ? "NA" : "NO";
}

static double memo_of_part(const Row *row, Item item, int part, Memo memo) {
    double sum = 0;
    for (int sector = 0; sector < SECTOR_COUNT; sector++)
        for (int origin = 0; covers(row->sector, sector) && origin < ORIGIN_COUNT; origin++) {
            if (!(row->origins & ORIGIN_BIT(origin))) continue;
            const double *years = series_find(row->memos, memo_key(sector, origin, item, part, memo));
            if (years) sum += years[row->year];
        }
    return sum;
}

double row_memo(const Row *row, ItemSet items, Memo memo) {
    double sum = 0;
    for (Item item = 0; item < ITEM_COUNT; item++)
        for (int part = 0; items_have(items, (int)item) && part < MOST_PARTS; part++)
            if (row->part == ALL_PARTS || row->part == part) sum += memo_of_part(row, item, part, memo);
    return sum;
}

double row_tonnes(const Row *row, ItemSet items) {
    if (row->part != ALL_PARTS) return row_memo(row, items, MEMO_TONNES);
    Line line = row_line(row);
    double sum = 0;
    for (int item = 0; item < ITEM_COUNT; item++) sum += items_have(items, item) ? line.tonnes[item] : 0;
    return sum;
}

void row_put(const Row *row, ItemSet items, double figure) {
    char keys[16];
    if (row->only_key)
        workbook_key(row->book, row->only_key, row->style);
    else if (figure != 0 && isfinite(figure))
        workbook_number(row->book, figure, row->style);
    else
        workbook_key(row->book, items_any(items) ? keys_of(row, items, keys, sizeof keys) : "NO", row->style);
}

void row_put_kt(const Row *row, ItemSet items) {
    row_put(row, items, row_tonnes(row, items) / 1000);
}

void row_put_kha(const Row *row, double area_ha) {
    row_put(row, NO_ITEMS, area_ha / 1000);
}

void row_put_keys(const Row *row, const char *keys) {
    char key[3] = "";
    for (; *keys; keys += keys[2] ? 3 : 2) workbook_key(row->book, memcpy(key, keys, 2), row->style);
}

ItemSet items_at(CrtPlace place, Gas gas) {
    ItemSet items = {0};
    for (int item = 0; item < ITEM_COUNT; item++)
        items_add_if(&items, item, ITEMS[item]->crt_place == place && ITEMS[item]->gas == gas);
    return items;
}

ItemSet biomass_losses(void) {
    ItemSet items = {0};
    for (int item = 0; item < ITEM_COUNT; item++) items_add_if(&items, item, ITEMS[item]->takes_biomass);
    return items;
}
