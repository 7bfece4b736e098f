#include "quality/key_categories.h"

static const double THRESHOLD = 0.95;

enum { CATEGORY, LAND, SOURCE, GAS, BASE, LATEST, LEVEL, TREND, LEVEL_KEY, TREND_KEY };

/* Turns a column into shares, and marks the largest rows up to and including the one that passes the threshold. */
static void mark_keys(Table *table, size_t column, size_t key_column) {
    double total = 0;
    for (size_t row = 0; row < table->row_count; row++) total += table_row(table, row)[column].number;
    for (size_t row = 0; total > 0 && row < table->row_count; row++) table_row(table, row)[column].number /= total;
    for (size_t row = 0; row < table->row_count; row++) {
        double own = table_row(table, row)[column].number;
        double larger = 0;
        for (size_t other = 0; other < table->row_count; other++)
            if (table_row(table, other)[column].number > own) larger += table_row(table, other)[column].number;
        table_row(table, row)[key_column].text = own > 0 && larger < THRESHOLD ? "yes" : "no";
    }
}

Table *key_category_table(const Model *model, const YearTotals *totals, Arena *arena) {
    Table *table = table_open(
        arena, "category,land,source,gas,#base_t_co2e,#t_co2e,#level_share,#trend_share,key_by_level,key_by_trend");
    for (int sector = 0; sector < SECTOR_COUNT; sector++)
        for (int converted = 0; converted < 2; converted++) {
            Line base = totals_line(&totals[1], sector, !converted, converted);
            Line latest = totals_line(&totals[model->year_count - 1], sector, !converted, converted);
            for (Item item = 0; item < ITEM_COUNT; item++)
                if (base.tonnes[item] != 0 || latest.tonnes[item] != 0)
                    ADD_ROW(table, TEXT(SECTORS[sector].name), TEXT(sector_land_name(sector, converted)),
                            TEXT(ITEMS[item]->source), TEXT(GAS_NAMES[ITEMS[item]->gas]),
                            NUMBER(base.tonnes[item] * item_gwp(model, item)),
                            NUMBER(latest.tonnes[item] * item_gwp(model, item)), NUMBER(0), NUMBER(0), TEXT(""),
                            TEXT(""));
        }
    table_group(table, BASE);
    double base_sum = 0;
    double latest_sum = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        base_sum += table_row(table, row)[BASE].number;
        latest_sum += table_row(table, row)[LATEST].number;
    }
    double overall_trend = base_sum != 0 ? (latest_sum - base_sum) / fabs(base_sum) : 0;
    for (size_t row = 0; row < table->row_count; row++) {
        Cell *cells = table_row(table, row);
        cells[LEVEL].number = fabs(cells[LATEST].number);
        /* Equation 4.2 multiplied out, which with a base of 0 is Equation 4.3. Their common divisor drops out of the
         * shares. */
        cells[TREND].number =
            fabs(cells[LATEST].number - cells[BASE].number - fabs(cells[BASE].number) * overall_trend);
    }
    mark_keys(table, LEVEL, LEVEL_KEY);
    mark_keys(table, TREND, TREND_KEY);
    return table;
}
