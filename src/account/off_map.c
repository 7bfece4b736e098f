#include "account/off_map.h"

#include "account/sums.h"

/* Where all of a history's land is taken away, less than this share of it is left by rounding. */
static const double ROUNDING_SHARE = 1e-10;

static void add_series(SeriesSet *region, const Series *series) {
    double *years = series_of(region, series->key);
    for (size_t year = 0; year < region->year_count; year++) {
        double sum = years[year] + series->years[year];
        years[year] = fabs(sum) <= ROUNDING_SHARE * fabs(years[year]) ? 0 : sum;
    }
}

bool account_add_off_map(Account *account, Arena *arena) {
    Model *model = NEW(arena, Model, 1);
    *model = model_of_units(account->model, account->model->off_map);
    account->off_map = sum_by_region(model, arena, NULL, NULL, NULL);
    TRY(account->off_map);
    for (size_t region = 0; region < model_region_count(model); region++)
        EACH (series, account->off_map[region].list) add_series(&account->regions[region], series);
    return true;
}

void account_share_with_off_map(const Account *account) {
    for (size_t region = 0; region < model_region_count(account->model); region++) {
        g_autoptr(Arena) arena = arena_open();
        SeriesSet all = series_land_areas(arena, &account->regions[region]);
        SeriesSet off_map = series_land_areas(arena, &account->off_map[region]);
        EACH (series, account->regions[region].list) {
            if (series->key.kind != SERIES_ALLOCATED && series->key.kind != SERIES_STOCK_TAKEN) continue;
            const double *all_ha = series_find(&all, series_land_key(series->key));
            const double *off_map_ha = series_find(&off_map, series_land_key(series->key));
            if (!all_ha || !off_map_ha) continue;
            double *share = series_of(&account->off_map[region], series->key);
            for (size_t year = 0; year < all.year_count; year++)
                if (all_ha[year] != 0) share[year] = series->years[year] * off_map_ha[year] / all_ha[year];
        }
    }
}
