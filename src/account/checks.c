#include "account/checks.h"

#include "base/text.h"

static const double TOLERANCE = 1e-9;

static double land_ha(const YearTotals *totals) {
    double area_ha = 0;
    for (int category = 0; category < CATEGORY_COUNT; category++)
        for (int origin = 0; origin < ORIGIN_COUNT; origin++) area_ha += totals->lines[category][origin].area_ha;
    return area_ha;
}

static double closure_error(const YearTotals *totals, int pool) {
    double emitted_t_c = 0;
    double scale = totals->stock_t_c[pool] + totals[-1].stock_t_c[pool];
    for (int item = 0; item < ITEM_COUNT; item++) {
        if (item != pool && !(pool == BIOMASS && ITEMS[item]->takes_biomass)) continue;
        for (int sector = 0; sector < CATEGORY_COUNT; sector++)
            for (int origin = 0; origin < ORIGIN_COUNT; origin++) {
                emitted_t_c += totals->lines[sector][origin].tonnes[item] / CO2_PER_C;
                scale += fabs(totals->lines[sector][origin].tonnes[item]);
            }
    }
    /* A pool that is all but empty is measured against a tonne on each hectare. */
    return fabs(totals->stock_t_c[pool] - totals[-1].stock_t_c[pool] + emitted_t_c) / fmax(scale, land_ha(totals));
}

bool account_check(const Account *account, Table *checks) {
    const Model *model = account->model;
    double worst[POOL_COUNT + 1] = {0};
    double total_ha = 0;
    for (size_t region = 0; region < model_region_count(model); region++) {
        g_autoptr(Arena) arena = arena_open();
        const YearTotals *totals = account_totals(account, arena, (int)region);
        total_ha += land_ha(totals);
        for (int year = 1; year < model->year_count && land_ha(totals) > 0; year++)
            for (int i = 0; i <= POOL_COUNT; i++) {
                double error = i < POOL_COUNT ? closure_error(&totals[year], i)
                                              : fabs(land_ha(&totals[year]) / land_ha(totals) - 1);
                worst[i] = fmax(worst[i], error);
                if (!(error <= TOLERANCE))
                    return FAIL(model->job, "closure_failed",
                                "check failed: %s of %s in %d is off by %.3g of itself. Please report this",
                                i < POOL_COUNT ? ITEMS[i]->source : _("the area"),
                                model->ledger->strata[REGION].items[region], model->first_year + year, error);
            }
    }
    if (!ledger_has_land(model->ledger)) return true;
    if (!(fabs((total_ha - model->correction->added_ha) / model->ledger->area_ha - 1) <= TOLERANCE))
        return FAIL(model->job, "area_check_failed",
                    "check failed: the tables hold %.12g ha and the ledger %.12g ha. Please report this", total_ha,
                    model->ledger->area_ha);
    for (int i = 0; i <= POOL_COUNT; i++)
        ADD_ROW(checks, TEXT(i < POOL_COUNT ? "closure" : "constant_area"), TEXT(""),
                TEXT(i < POOL_COUNT ? ITEMS[i]->source : "land"), NUMBER(NAN), NUMBER(NAN), TEXT("passed"),
                TEXT(_("within 1 part in 10^9 in every region and year")));
    return true;
}
