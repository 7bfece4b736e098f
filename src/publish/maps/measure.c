#include "publish/maps/measure.h"

#include "base/text.h"

unsigned lulucf_items(const Model *model) {
    unsigned items = 0;
    for (Item item = 0; item < ITEM_COUNT; item++) items |= (unsigned)!item_is_agriculture(model, item) << item;
    return items;
}

unsigned items_named(const Model *model, const char *name) {
    unsigned items = text_equal(name, "net")           ? lulucf_items(model)
                     : text_equal(name, "agriculture") ? ~lulucf_items(model) & ((1U << ITEM_COUNT) - 1)
                                                       : 0;
    for (Item item = 0; item < ITEM_COUNT; item++) items |= (unsigned)text_equal(name, ITEMS[item].source) << item;
    return items;
}

/* What one unit of a series adds to a band in each of the years. */
static double weight_in(const Model *model, const Quantity *quantity, int band, SeriesKey key) {
    bool is_stock = key.kind == SERIES_STOCK || key.kind == SERIES_STOCK_TAKEN,
         is_flux = key.kind == SERIES_FLUX || key.kind == SERIES_ALLOCATED;
    if (!(quantity->stocks ? is_stock : is_flux) || key.class_index == CLASS_NODATA ||
        !(quantity->bands[band].items >> key.item & 1))
        return 0;
    return (is_flux                    ? item_gwp(model, key.item)
            : key.kind == SERIES_STOCK ? 1
                                       : -1) /
           (quantity->last_year - quantity->first_year + 1);
}

static bool is_missing(const Quantity *quantity, int band, uint32_t missing) {
    unsigned items = quantity->bands[band].items, pools = items & ((1U << POOL_COUNT) - 1),
             deciding = pools ? pools : items & ((1U << MAPPED_ITEM_COUNT) - 1);
    return deciding && ((quantity->stocks ? missing >> MAPPED_ITEM_COUNT : missing) & deciding) == deciding;
}

void quantity_of_history(const Model *model, const Quantity *quantity, const Trajectory *trajectory, double *values) {
    unsigned missing_bands = 0;
    for (int band = 0; band < quantity->band_count; band++) values[band] = 0;
    for (const Column *column = trajectory->columns; column < trajectory->columns + trajectory->column_count;
         column++) {
        if (column->key.kind != (quantity->stocks ? SERIES_STOCK : SERIES_FLUX) && column->key.kind != SERIES_MISSING)
            continue;
        double sum = 0;
        for (int year = quantity->first_year; year <= quantity->last_year; year++)
            sum += column_value(column, trajectory->values, year);
        for (int band = 0; sum != 0 && band < quantity->band_count; band++) {
            values[band] += sum * weight_in(model, quantity, band, column->key);
            missing_bands |=
                (unsigned)(column->key.kind == SERIES_MISSING && is_missing(quantity, band, column->key.detail))
                << band;
        }
    }
    for (int band = 0; band < quantity->band_count; band++)
        if (values[band] == 0 && missing_bands >> band & 1) values[band] = NAN;
}

static SeriesKey rate_key(SeriesKey key, int band) {
    return series_key(SERIES_ALLOCATED, key.class_index, key.origin, band, 0);
}

const SeriesSet *quantity_rates(const Account *account, Pool *pool, const Quantity *quantity) {
    const Model *model = account->model;
    SeriesSet *rates = NEW(pool, SeriesSet, model_region_count(model));
    bool any = false;
    for (size_t region = 0; region < model_region_count(model); region++) {
        g_autoptr(Pool) scratch = pool_open();
        SeriesSet areas;
        series_set_init(&areas, scratch, model->year_count);
        series_set_init(&rates[region], pool, model->year_count);
        EACH (series, account->regions[region].list)
            for (int year = quantity->first_year; series->key.kind == SERIES_AREA && year <= quantity->last_year;
                 year++)
                series_of(&areas, rate_key(series->key, 0))[year] += series->years[year];
        EACH (series, account->regions[region].list)
            for (int band = 0; (series->key.kind == SERIES_ALLOCATED || series->key.kind == SERIES_STOCK_TAKEN) &&
                               band < quantity->band_count;
                 band++)
                for (int year = quantity->first_year; year <= quantity->last_year; year++) {
                    double amount = series->years[year] * weight_in(model, quantity, band, series->key);
                    if (amount != 0)
                        series_of(&rates[region], rate_key(series->key, band))[year] +=
                            amount / series_of(&areas, rate_key(series->key, 0))[year];
                    any |= amount != 0;
                }
    }
    return any ? rates : NULL;
}

void quantity_add_allocated(const SeriesSet *rates, const Quantity *quantity, const Trajectory *trajectory,
                            const Unit *unit, double *values) {
    for (const Column *column = trajectory->columns; rates && column < trajectory->columns + trajectory->column_count;
         column++) {
        if (column->key.kind != SERIES_AREA || column->first_year > quantity->last_year ||
            column->first_year + column->year_count <= quantity->first_year)
            continue;
        for (int band = 0; band < quantity->band_count; band++) {
            const double *rate = series_find(&rates[unit->strata[REGION]], rate_key(column->key, band));
            double sum = 0;
            for (int year = quantity->first_year; rate && year <= quantity->last_year; year++)
                sum += rate[year] * column_value(column, trajectory->values, year);
            if (sum != 0) values[band] = (isnan(values[band]) ? 0 : values[band]) + sum;
        }
    }
}

static double total_of(const Model *model, const SeriesSet *regions, const Quantity *quantity, int band, double *size) {
    double total = 0;
    for (size_t region = 0; region < model_region_count(model); region++)
        EACH (series, regions[region].list) {
            double weight = weight_in(model, quantity, band, series->key);
            for (int year = quantity->first_year; weight != 0 && year <= quantity->last_year; year++) {
                total += weight * series->years[year];
                *size += fabs(weight * series->years[year]);
            }
        }
    return total;
}

double quantity_total(const Account *account, const Quantity *quantity, int band, double *size) {
    *size = 0;
    double total = total_of(account->model, account->regions, quantity, band, size);
    if (account->off_map) total -= total_of(account->model, account->off_map, quantity, band, size);
    return total;
}
