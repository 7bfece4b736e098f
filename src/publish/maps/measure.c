#include "publish/maps/measure.h"

#include "base/text.h"

ItemSet lulucf_items(const Model *model) {
    ItemSet items = {0};
    for (Item item = 0; item < ITEM_COUNT; item++) items_add_if(&items, (int)item, item_in_lulucf(model, item));
    return items;
}

ItemSet items_named(const Model *model, const char *name) {
    ItemSet items = {0};
    for (Item item = 0; item < ITEM_COUNT; item++) {
        const char *total = item_in_lulucf(model, item) ? "net" : SECTORS[model->item_sectors[item]].name;
        items_add_if(&items, (int)item, text_equal(name, total) || text_equal(name, ITEMS[item]->source));
    }
    return items;
}

/* What one unit of a series adds to a band in each of the years. */
static double weight_in(const Model *model, const Quantity *quantity, int band, SeriesKey key) {
    bool is_stock = key.kind == SERIES_STOCK || key.kind == SERIES_STOCK_TAKEN;
    bool is_flux = key.kind == SERIES_FLUX || key.kind == SERIES_ALLOCATED;
    bool is_wanted = quantity->stocks ? is_stock : is_flux;
    const Band *own = &quantity->bands[band];
    if (!is_wanted || key.class_index == CLASS_NODATA || !items_have(own->items, key.item)) return 0;
    bool is_placed = key.kind == SERIES_STOCK || key.kind == SERIES_FLUX;
    if (items_have(is_placed ? own->not_placed : own->only_placed, key.item)) return 0;
    double year_count = quantity->last_year - quantity->first_year + 1;
    if (is_flux) return item_gwp(model, key.item) / year_count;
    return (key.kind == SERIES_STOCK ? 1 : -1) / year_count;
}

/* Its pools or, if it has none, its mapped items. */
static ItemSet deciding_items(const Quantity *quantity, int band) {
    ItemSet items = quantity->bands[band].items;
    ItemSet deciding = {0};
    for (int pool = 0; pool < POOL_COUNT; pool++)
        items_add_if(&deciding, quantity->stocks ? stock_of(pool) : pool, items_have(items, pool));
    return items_any(deciding) ? deciding : items_both(items, items_first(MAPPED_ITEM_COUNT));
}

static double sum_of_years(const Quantity *quantity, const Trajectory *trajectory, const Column *column) {
    double sum = 0;
    for (int year = quantity->first_year; year <= quantity->last_year; year++)
        sum += column_value(column, trajectory->values, year);
    return sum;
}

static SeriesKind placed_kind(const Quantity *quantity) {
    return quantity->stocks ? SERIES_STOCK : SERIES_FLUX;
}

Gauge gauge_of(const Model *model, const Quantity *quantity) {
    Gauge gauge = {.quantity = quantity};
    for (int band = 0; band < quantity->band_count; band++) {
        gauge.deciding[band] = deciding_items(quantity, band);
        for (int item = 0; item < ITEM_COUNT; item++)
            gauge.placed[item][band] =
                weight_in(model, quantity, band, series_key(placed_kind(quantity), CLASS_UNCLASSIFIED, 0, item, 0));
    }
    return gauge;
}

static bool is_measured(const Gauge *gauge, SeriesKey key) {
    return key.kind == placed_kind(gauge->quantity) || key.kind == SERIES_MISSING;
}

static void add_sum(const Gauge *gauge, SeriesKey key, double sum, Measured *measured) {
    if (sum == 0) return;
    if (key.kind == SERIES_MISSING) {
        measured->missing.words[key.item] |= key.detail;
        return;
    }
    for (int band = 0; band < COG_MOST_BANDS; band++) measured->values[band] += sum * gauge->placed[key.item][band];
}

Measured gauge_history(const Gauge *gauge, const Trajectory *trajectory) {
    Measured measured = {0};
    for (const Column *column = trajectory->columns; column < trajectory->columns + trajectory->column_count; column++)
        if (is_measured(gauge, column->key))
            add_sum(gauge, column->key, sum_of_years(gauge->quantity, trajectory, column), &measured);
    return measured;
}

void gauge_add_details(const Gauge *gauge, const Details *details, Measured *measured) {
    EACH (detail, *details) {
        if (!is_measured(gauge, detail->key)) continue;
        double sum = 0;
        for (int year = gauge->quantity->first_year; year <= gauge->quantity->last_year; year++)
            sum += detail->years[year];
        add_sum(gauge, detail->key, sum * detail->weight, measured);
    }
}

void gauge_mark_missing(const Gauge *gauge, Measured *measured) {
    if (!items_any(measured->missing)) return;
    for (int band = 0; band < gauge->quantity->band_count; band++) {
        ItemSet deciding = gauge->deciding[band];
        bool all_missing = items_any(deciding) && !items_any(items_without(deciding, measured->missing));
        if (measured->values[band] == 0 && all_missing) measured->values[band] = NAN;
    }
}

bool band_places(const Band *band, ItemSet items) {
    return items_any(items_both(items_without(band->items, band->not_placed), items));
}

static SeriesKey rate_key(SeriesKey key, int band) {
    return series_key(SERIES_ALLOCATED, key.class_index, key.origin, band, 0);
}

const SeriesSet *quantity_rates(const Account *account, Arena *arena, const Quantity *quantity) {
    const Model *model = account->model;
    SeriesSet *rates = NEW(arena, SeriesSet, model_region_count(model));
    bool any = false;
    for (size_t region = 0; region < model_region_count(model); region++) {
        g_autoptr(Arena) scratch = arena_open();
        SeriesSet areas = series_land_areas(scratch, &account->regions[region]);
        series_set_init(&rates[region], arena, model->year_count);
        EACH (series, account->regions[region].list)
            for (int band = 0; (series->key.kind == SERIES_ALLOCATED || series->key.kind == SERIES_STOCK_TAKEN) &&
                               band < quantity->band_count;
                 band++)
                for (int year = quantity->first_year; year <= quantity->last_year; year++) {
                    double amount = series->years[year] * weight_in(model, quantity, band, series->key);
                    if (amount != 0)
                        series_of(&rates[region], rate_key(series->key, band))[year] +=
                            amount / series_of(&areas, series_land_key(series->key))[year];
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
