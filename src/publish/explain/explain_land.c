#include "publish/explain/explain.h"

#include "account/compute.h"
#include "account/sums.h"
#include "base/text.h"
#include "ledger/units.h"
#include "publish/maps/measure.h"

#include <stdlib.h>

enum { UNITS_IN_FULL = 3 };

static int compare_holdings(const void *left, const void *right) {
    const Holding *a = left;
    const Holding *b = right;
    return a->area_ha != b->area_ha ? COMPARE(b->area_ha, a->area_ha) : COMPARE(a->unit, b->unit);
}

/* Adds the land's own fluxes in a region, and its share of what is allocated to land like it, to `t_co2e[year][item]`.
 */
static void add_emissions(const Model *model, const SeriesSet *own, const SeriesSet *region, double *t_co2e) {
    g_autoptr(Arena) arena = arena_open();
    SeriesSet own_areas = series_land_areas(arena, own);
    SeriesSet all_areas = series_land_areas(arena, region);
    EACH (series, own->list)
        for (int year = 1; series->key.kind == SERIES_FLUX && year < model->year_count; year++)
            t_co2e[year * ITEM_COUNT + series->key.item] += series->years[year] * item_gwp(model, series->key.item);
    EACH (series, region->list) {
        const double *own_ha = series_find(&own_areas, series_land_key(series->key));
        const double *all_ha = series_find(&all_areas, series_land_key(series->key));
        if (series->key.kind != SERIES_ALLOCATED || !own_ha || !all_ha) continue;
        for (int year = 1; year < model->year_count; year++)
            if (own_ha[year] > 0)
                t_co2e[year * ITEM_COUNT + series->key.item] +=
                    series->years[year] * own_ha[year] / all_ha[year] * item_gwp(model, series->key.item);
    }
}

static bool add_land(const Account *account, Units units, double *t_co2e) {
    g_autoptr(Arena) arena = arena_open();
    Model model = *account->model;
    model.units = units;
    const SeriesSet *own = sum_by_region(&model, arena, NULL, NULL, NULL);
    TRY(own);
    for (size_t region = 0; region < model_region_count(&model); region++)
        if (own[region].list.count) add_emissions(&model, &own[region], &account->regions[region], t_co2e);
    return true;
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
            detail =
                say(arena, "%s%s%s, apart, %+.5g", detail, *detail ? "; " : "", SECTORS[sector].name, apart[sector]);
    ADD_ROW(steps, TEXT(_("Year by year, over all shares and with what is allocated to the land")),
            TEXT(arena_format(arena, "%d", model->first_year + year)), TEXT(_("net")), NUMBER(net),
            TEXT("t CO2e/ha/yr"), TEXT(detail));
}

bool explain_land(const Model *model, Holding *holdings, size_t count, Table *steps) {
    Arena *arena = steps->arena;
    Account account;
    Unit *units = NEW(arena, Unit, count);
    double *t_co2e = NEW(arena, double, model->year_count *ITEM_COUNT);
    double area_ha = 0;
    qsort(holdings, count, sizeof *holdings, compare_holdings);
    TRY(account_compute(model, arena, N_("account"), NULL, NULL, &account));
    for (size_t i = 0; i < count; i++) {
        TRY(ledger_get_unit(model->ledger, holdings[i].unit, &units[i]));
        units[i].area_ha = holdings[i].area_ha;
        memcpy(units[i].traits.means, holdings[i].means, sizeof holdings[i].means);
        area_ha += holdings[i].area_ha;
        ADD_ROW(steps, TEXT(_("Land")), TEXT(""), TEXT(say(arena, "unit %u", holdings[i].unit)),
                NUMBER(holdings[i].area_ha), TEXT("ha"), TEXT(history_text(arena, model, &units[i])));
    }
    TRY(add_land(&account, (Units){units, count, count}, t_co2e));
    for (size_t i = 0; i < MIN(count, UNITS_IN_FULL); i++)
        explain_unit(account.model, &units[i], say(arena, "Unit %u", holdings[i].unit), items_first(ITEM_COUNT), steps);
    for (int year = 1; year < model->year_count; year++)
        tell_year(model, year, t_co2e + (ptrdiff_t)year * ITEM_COUNT, area_ha, steps);
    return true;
}
