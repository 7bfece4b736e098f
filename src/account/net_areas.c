#include "account/net_areas.h"

typedef double ByCategory[CATEGORY_COUNT];

static void settle_window(SeriesSet *region, int year, const double *before_ha, const double *now_ha) {
    double gained_ha = 0;
    for (int to = 0; to < CATEGORY_COUNT; to++) gained_ha += fmax(now_ha[to] - before_ha[to], 0);
    for (int from = 0; from < CATEGORY_COUNT; from++)
        for (int to = 0; to < CATEGORY_COUNT; to++) {
            double moved = fmax(before_ha[from] - now_ha[from], 0) * fmax(now_ha[to] - before_ha[to], 0);
            bool is_rounding = moved <= 1e-18 * now_ha[to] * before_ha[from];
            double area_ha = is_rounding ? 0 : moved / gained_ha;
            if (from == to) area_ha = fmin(before_ha[to], now_ha[to]);
            series_of(region, series_key(SERIES_WINDOW, 0, from, to, 0))[year] = area_ha;
        }
}

/* Where a category grew and shrank again, its histories hold more converted land than its totals show. That share
 * of each converted series becomes remaining; no total changes. */
void net_area_settle(const Model *model, SeriesSet *region) {
    g_autoptr(Arena) arena = arena_open();
    ByCategory *area_ha = NEW(arena, ByCategory, model->year_count);
    ByCategory *converted_ha = NEW(arena, ByCategory, model->year_count);
    EACH (series, region->list)
        for (int year = 0; series->key.kind == SERIES_AREA && year < model->year_count; year++) {
            Category category = model_class(model, series->key.class_index)->category;
            area_ha[year][category] += series->years[year];
            if (series->key.origin != REMAINING) converted_ha[year][category] += series->years[year];
        }
    for (size_t i = 0, count = region->list.count; i < count; i++) {
        Series series = region->list.items[i];
        if (!series_is_simulated(series.key) || series.key.origin == REMAINING) continue;
        Category category = model_class(model, series.key.class_index)->category;
        series.key.origin = REMAINING;
        double *remaining = series_of(region, series.key);
        for (int year = 0; year < model->year_count; year++) {
            double net_ha =
                fmax(area_ha[year][category] - area_ha[MAX(year - model->rules.transition_years, 0)][category], 0);
            if (net_ha >= converted_ha[year][category] * (1 - 1e-9)) continue;
            double kept = series.years[year] * net_ha / converted_ha[year][category];
            remaining[year] += series.years[year] - kept;
            series.years[year] = kept;
        }
    }
    for (int year = 1; year < model->year_count; year++)
        settle_window(region, year, area_ha[MAX(year - model->rules.transition_years, 0)], area_ha[year]);
}
