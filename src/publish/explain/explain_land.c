#include "publish/explain/explain.h"

#include "account/compute.h"
#include "account/simulate/mixture.h"
#include "base/text.h"
#include "ledger/units.h"
#include "publish/maps/measure.h"

#include <stdlib.h>

enum { UNITS_IN_FULL = 3 };

static int compare_holdings(const void *left, const void *right) {
    const Holding *a = left;
    const Holding *b = right;
    return a->area_ha != b->area_ha ? COMPARE(b->area_ha, a->area_ha) : COMPARE(a->id, b->id);
}

/* Adds the unit's own fluxes, and its share of what is allocated to land like it, to `t_co2e[year][item]`. */
static void add_emissions(const Account *account, Arena *arena, const Unit *unit, double area_ha, double *t_co2e) {
    const Model *model = account->model;
    const SeriesSet *region = &account->regions[unit->strata[REGION]];
    Columns columns = {0};
    mixer_run(mixer_open(arena, model), unit, &columns);
    EACH (column, columns.columns)
        for (int year = MAX(column->first_year, 1); year < column->first_year + column->year_count; year++) {
            double amount = area_ha * column_value(column, columns.values.items, year);
            double alike_ha = 0;
            double *sums = t_co2e + (ptrdiff_t)year * ITEM_COUNT;
            if (column->key.kind == SERIES_FLUX) sums[column->key.item] += amount * item_gwp(model, column->key.item);
            for (int allocating = 0; column->key.kind == SERIES_AREA && amount > 0 && allocating < 2; allocating++)
                EACH (series, region->list) {
                    if (series->key.class_index != column->key.class_index || series->key.origin != column->key.origin)
                        continue;
                    if (!allocating && series->key.kind == SERIES_AREA) alike_ha += series->years[year];
                    if (allocating && series->key.kind == SERIES_ALLOCATED)
                        sums[series->key.item] +=
                            series->years[year] * amount / alike_ha * item_gwp(model, series->key.item);
                }
        }
}

static void tell_year(const Model *model, int year, const double *t_co2e, double area_ha, Table *steps) {
    Arena *arena = steps->arena;
    Texts terms = {0};
    double net = 0;
    double apart[SECTOR_COUNT] = {0};
    for (Item item = 0; item < ITEM_COUNT; item++) {
        double per_ha = t_co2e[item] / area_ha;
        if (!item_in_lulucf(model, item)) {
            apart[model->item_sectors[item]] += per_ha;
        } else if (per_ha != 0) {
            net += per_ha;
            PUSH(arena, terms, arena_format(arena, "%s %+.5g", ITEMS[item]->source, per_ha));
        }
    }
    const char *detail = text_join(arena, terms.items, terms.count, ", ");
    for (int sector = 0; sector < SECTOR_COUNT; sector++)
        if (apart[sector] != 0)
            detail = arena_format(arena, "%s%s%s, apart, %+.5g", detail, *detail ? "; " : "", SECTORS[sector].name,
                                  apart[sector]);
    ADD_ROW(steps, TEXT("Year by year, over all shares and with what is allocated to the land"),
            TEXT(arena_format(arena, "%d", model->first_year + year)), TEXT("net"), NUMBER(net), TEXT("t CO2e/ha/yr"),
            TEXT(detail));
}

bool explain_land(const Model *model, Holding *holdings, size_t count, Table *steps) {
    Arena *arena = steps->arena;
    Account account;
    Unit *units = NEW(arena, Unit, count);
    double *t_co2e = NEW(arena, double, model->year_count *ITEM_COUNT);
    double area_ha = 0;
    qsort(holdings, count, sizeof *holdings, compare_holdings);
    TRY(account_compute(model, arena, "account", NULL, NULL, &account));
    for (size_t i = 0; i < count; i++) {
        g_autoptr(Arena) scratch = arena_open();
        TRY(ledger_get_unit(model->ledger, holdings[i].id, &units[i]));
        add_emissions(&account, scratch, &units[i], holdings[i].area_ha, t_co2e);
        area_ha += holdings[i].area_ha;
        ADD_ROW(steps, TEXT("Land"), TEXT(""), TEXT(arena_format(arena, "unit %u", holdings[i].id)),
                NUMBER(holdings[i].area_ha), TEXT("ha"), TEXT(history_text(arena, model, &units[i])));
    }
    for (size_t i = 0; i < MIN(count, UNITS_IN_FULL); i++)
        explain_unit(model, &units[i], arena_format(arena, "Unit %u", holdings[i].id), items_first(ITEM_COUNT), steps);
    for (int year = 1; year < model->year_count; year++)
        tell_year(model, year, t_co2e + (ptrdiff_t)year * ITEM_COUNT, area_ha, steps);
    return true;
}
