#include "account/totals.h"

void series_reporting(const Model *model, SeriesKey key, int *sector, int *origin) {
    *sector = model->item_sectors[key.item];
    if (*sector == WITH_ITS_LAND)
        *sector =
            key.class_index == CLASS_NODATA ? (int)key.detail : (int)model_class(model, key.class_index)->category;
    *origin = sector_is_land(*sector) ? key.origin : REMAINING;
}

static Line *reported_line(const Model *model, YearTotals *totals, SeriesKey key) {
    int sector = 0;
    int origin = 0;
    series_reporting(model, key, &sector, &origin);
    return &totals->lines[sector][origin];
}

/* Adds a series to a field of the first year's totals, and to the same field of the years that follow. */
static void add_years(const Model *model, double *field, const Series *series, double scale) {
    for (size_t year = 0; year < (size_t)model->year_count; year++)
        *(double *)((char *)field + year * sizeof(YearTotals)) += scale * series->years[year];
}

static void add_area(const Model *model, YearTotals *totals, const Series *series) {
    const LandClass *land_class = model_class(model, series->key.class_index);
    Line *line = &totals->lines[land_class->category][series->key.origin];
    uint16_t strata[STRATUM_COUNT];
    zone_unpack(series->key.detail, strata);
    add_years(model, &line->area_ha, series, 1);
    if (soil_is_organic(&model->basis, strata)) add_years(model, &line->organic_ha, series, 1);
    if (class_is_like(&model->basis, series->key.class_index, "flooded_land"))
        add_years(model, &line->flooded_ha, series, 1);
    if (class_is_like(&model->basis, series->key.class_index, "paddy")) add_years(model, &totals->paddy_ha, series, 1);
    if (!land_class->managed && series->key.origin == REMAINING) add_years(model, &line->unmanaged_ha, series, 1);
}

static void add_missing(const Model *model, YearTotals *totals, const Series *series) {
    SeriesKey key = series->key;
    ItemSet missing = {0};
    missing.words[key.item] = key.detail;
    for (int item = 0; item < MAPPED_ITEM_COUNT; item++) {
        key.item = (uint8_t)item;
        if (items_have(missing, item))
            add_years(model, &reported_line(model, totals, key)->missing_ha[item], series, 1);
    }
    for (int pool = 0; pool < POOL_COUNT; pool++)
        if (items_have(missing, stock_of(pool))) add_years(model, &totals->stock_missing_ha[pool], series, 1);
}

static void add_series(const Model *model, YearTotals *totals, const Series *series) {
    SeriesKey key = series->key;
    switch (key.kind) {
    case SERIES_AREA:
        add_area(model, totals, series);
        break;
    case SERIES_MISSING:
        add_missing(model, totals, series);
        break;
    case SERIES_STOCK:
    case SERIES_STOCK_TAKEN:
        add_years(model, &totals->stock_t_c[key.item], series, key.kind == SERIES_STOCK ? 1 : -1);
        break;
    case SERIES_FLUX:
    case SERIES_ALLOCATED:
        add_years(model, &reported_line(model, totals, key)->tonnes[key.item], series, 1);
        if (key.class_index == CLASS_NODATA)
            add_years(model, &totals->landless_t_co2e[key.item], series, item_gwp(model, key.item));
        break;
    case SERIES_LACKING:
        add_years(model, &reported_line(model, totals, key)->missing_ha[key.item], series, 1);
        break;
    case SERIES_CLEARED:
        add_years(model, &reported_line(model, totals, key)->cleared_t_c, series, 1);
        break;
    case SERIES_AT_STAKE:
        add_years(model, &totals->at_stake_t_c, series, 1);
        break;
    case SERIES_WITHOUT_AGE:
        add_years(model, &totals->without_age_ha, series, 1);
        break;
    case SERIES_INCLUDED:
        add_years(model, &totals->included_t_co2[key.item], series, 1);
        break;
    case SERIES_ANNUAL:
        add_years(model, &totals->annual_ha[key.origin][key.item], series, 1);
        break;
    case SERIES_WINDOW:
        add_years(model, &totals->window_ha[key.origin][key.item], series, 1);
        break;
    default:
        break;
    }
}

YearTotals *account_totals(const Account *account, Arena *arena, int region) {
    YearTotals *totals = NEW(arena, YearTotals, account->model->year_count);
    for (int each = MAX(region, 0);
         each < (region == WHOLE_AREA ? (int)model_region_count(account->model) : region + 1); each++)
        EACH (series, account->regions[each].list) add_series(account->model, totals, series);
    return totals;
}

YearTotals *account_totals_of_classes(const Account *account, Arena *arena, const bool *classes) {
    YearTotals *totals = NEW(arena, YearTotals, account->model->year_count);
    for (size_t region = 0; region < model_region_count(account->model); region++)
        EACH (series, account->regions[region].list)
            if (classes[series->key.class_index]) add_series(account->model, totals, series);
    return totals;
}

static void add_memo(const Model *model, SeriesSet *memos, const Series *series) {
    SeriesKey key = series->key;
    int sector = model->item_sectors[key.item];
    if (sector != WITH_ITS_LAND) key.class_index = (uint8_t)sector;
    if (!sector_is_land(key.class_index)) key.origin = REMAINING;
    double *years = series_of(memos, key);
    for (int year = 0; year < model->year_count; year++) years[year] += series->years[year];
}

SeriesSet account_memos(const Account *account, Arena *arena) {
    SeriesSet memos;
    series_set_init(&memos, arena, account->model->year_count);
    for (size_t region = 0; region < model_region_count(account->model); region++)
        EACH (series, account->regions[region].list)
            if (series->key.kind == SERIES_MEMO) add_memo(account->model, &memos, series);
    return memos;
}

void line_add(Line *sum, const Line *line) {
    for (int item = 0; item < ITEM_COUNT; item++) {
        sum->tonnes[item] += line->tonnes[item];
        sum->missing_ha[item] += line->missing_ha[item];
    }
    sum->area_ha += line->area_ha;
    sum->organic_ha += line->organic_ha;
    sum->flooded_ha += line->flooded_ha;
    sum->unmanaged_ha += line->unmanaged_ha;
    sum->cleared_t_c += line->cleared_t_c;
}

Line totals_line(const YearTotals *totals, int sector, bool remaining, bool converted) {
    Line sum = {0};
    for (int origin = 0; origin < ORIGIN_COUNT; origin++)
        if (origin == REMAINING ? remaining : converted) line_add(&sum, &totals->lines[sector][origin]);
    return sum;
}

double line_t_co2e(const Model *model, const Line *line) {
    double sum = 0;
    for (int item = 0; item < ITEM_COUNT; item++) sum += line->tonnes[item] * item_gwp(model, (Item)item);
    return sum;
}

double totals_sector_t_co2e(const Model *model, const YearTotals *totals, int sector) {
    Line line = totals_line(totals, sector, true, true);
    return line_t_co2e(model, &line);
}

double totals_lulucf_t_co2e(const Model *model, const YearTotals *totals) {
    double sum = 0;
    for (int sector = 0; sector < SECTOR_COUNT; sector++)
        if (SECTORS[sector].in_lulucf) sum += totals_sector_t_co2e(model, totals, sector);
    return sum;
}
