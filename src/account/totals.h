/* An account summed to the categories that are reported. */
#pragma once

#include "account/account.h"
#include "sources/memo.h"

/* Where a flux series is reported. Only the categories have converted land. */
void series_reporting(const Model *model, SeriesKey key, int *sector, int *origin);

typedef struct {
    Line lines[SECTOR_COUNT][ORIGIN_COUNT];
    double stock_t_c[POOL_COUNT], stock_missing_ha[POOL_COUNT];
    double included_t_co2[ITEM_COUNT], landless_t_co2e[ITEM_COUNT];
    double annual_ha[CATEGORY_COUNT][CATEGORY_COUNT], window_ha[CATEGORY_COUNT][CATEGORY_COUNT];
    double paddy_ha, without_age_ha, at_stake_t_c;
} YearTotals;

/* An element for each year, for one region or WHOLE_AREA. */
YearTotals *account_totals(const Account *account, Arena *arena, int region);

/* The same for the whole area, of the classes that are marked. Class 0 stands for what has no land. */
YearTotals *account_totals_of_classes(const Account *account, Arena *arena, const bool *classes);
/* The memos of the whole area, by the sector that reports them. */
SeriesSet account_memos(const Account *account, Arena *arena);

void line_add(Line *sum, const Line *line);
/* A sector's converted land, its remaining land, or both. */
Line totals_line(const YearTotals *totals, int sector, bool remaining, bool converted);
double line_t_co2e(const Model *model, const Line *line);
double totals_sector_t_co2e(const Model *model, const YearTotals *totals, int sector);
double totals_lulucf_t_co2e(const Model *model, const YearTotals *totals);
