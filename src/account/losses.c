#include "account/losses.h"

#include "base/limits.h"
#include "sources/land/biomass.h"

typedef struct {
    double t_c, regrowth_t_c;
} Debt;

/* All forest is one stand, since its classes pass their stock on. Any other class is its own. */
typedef struct {
    const Model *model;
    RegionLand *land;
    int id;
    VECTOR(Series) stocks;
    VECTOR(Series) clearings;
    VECTOR(Debt) debts;
} Stand;

static int stand_of(const Model *model, int class_index) {
    return model_class(model, class_index)->category == FOREST ? -1 : class_index;
}

static double stock_t_c(const Stand *stand, int year) {
    double sum = 0;
    EACH (stock, stand->stocks) sum += stock->years[year];
    return sum;
}

static double debt_t_c(const Stand *stand) {
    double sum = 0;
    EACH (debt, stand->debts) sum += debt->t_c;
    return sum;
}

static void add_removal(const Stand *stand, SeriesKey place, int year, double t_c) {
    if (t_c > 0)
        series_of(stand->land->series,
                  series_key(SERIES_ALLOCATED, place.class_index, place.origin, BIOMASS, 0))[year] -= t_c * CO2_PER_C;
}

/* Cleared land takes its share of the debt with it. Returns what clearing then really took. */
static double clear(Stand *stand, int year) {
    double before_t_c = stock_t_c(stand, year - 1);
    double owed_share = before_t_c > 0 ? debt_t_c(stand) / before_t_c : 0;
    double cleared_t_c = 0;
    EACH (clearing, stand->clearings) {
        cleared_t_c += clearing->years[year];
        add_removal(stand, clearing->key, year, clearing->years[year] * owed_share);
        clearing->years[year] *= 1 - owed_share;
    }
    double kept = before_t_c > 0 ? fmax(1 - cleared_t_c / before_t_c, 0) : 1;
    EACH (debt, stand->debts) {
        debt->t_c *= kept;
        debt->regrowth_t_c *= kept;
    }
    return cleared_t_c * (1 - owed_share);
}

static void regrow(Stand *stand, int year) {
    double grown_t_c = 0;
    double total_t_c = stock_t_c(stand, year);
    if (total_t_c <= 0) return;
    EACH (debt, stand->debts) {
        double step = fmin(debt->t_c, debt->regrowth_t_c);
        debt->t_c -= step;
        grown_t_c += step;
    }
    EACH (stock, stand->stocks) add_removal(stand, stock->key, year, grown_t_c * stock->years[year] / total_t_c);
}

static bool falls_on(const Stand *stand, const Loss *loss, int year) {
    return loss->year == year && stand_of(stand->model, loss->tract->site.class_index) == stand->id;
}

/* Statistics of wood include what came from land that the maps show cleared. */
static void leave_out_clearing(const Stand *stand, int year, double cleared_t_c) {
    double overlap_t_c = 0;
    EACH (loss, stand->land->losses)
        if (falls_on(stand, loss, year)) overlap_t_c += loss->t_c * loss->clearing_overlap;
    EACH (loss, stand->land->losses) {
        if (!falls_on(stand, loss, year) || overlap_t_c <= 0 || cleared_t_c <= 0) continue;
        double included_t_c = loss->t_c * loss->clearing_overlap * fmin(cleared_t_c / overlap_t_c, 1);
        series_of(stand->land->series, series_key(SERIES_INCLUDED, 0, 0, (int)loss->item, 0))[year] +=
            included_t_c * CO2_PER_C;
        loss->t_c -= included_t_c;
    }
}

static void take(Stand *stand, int year) {
    const Model *model = stand->model;
    RegionLand *land = stand->land;
    double wanted_t_c = 0;
    double available_t_c = fmax(stock_t_c(stand, year) - debt_t_c(stand), 0);
    Debt debt = {0};
    EACH (loss, land->losses)
        if (falls_on(stand, loss, year)) wanted_t_c += loss->t_c;
    if (wanted_t_c > available_t_c * (1 + 1e-9))
        remark(&model->basis, "losses_exceed_biomass",
               "losses from %s in %s are more than its biomass in some years, and were cut to it. Check their amounts "
               "and units",
               stand->id < 0 ? "forest" : model_class(model, stand->id)->name,
               model->ledger->strata[REGION].items[land->tracts.items[0].site.strata[REGION]]);
    EACH (loss, land->losses) {
        if (!falls_on(stand, loss, year) || loss->t_c <= 0) continue;
        double t_c = loss->t_c * fmin(available_t_c / wanted_t_c, 1);
        BiomassFactors factors =
            biomass_of_class((Ask){.lookup = land->lookup, .site = &loss->tract->site, .year = year});
        tract_book(land, loss->tract, loss->item, year, t_c * CO2_PER_C);
        /* A stock difference is already net of losses, so the gain is reported gross. */
        if (loss->tract->site.origin == REMAINING && !isnan(factors.series_step_t_c_per_ha)) {
            tract_book(land, loss->tract, BIOMASS, year, -t_c * CO2_PER_C);
            continue;
        }
        debt.t_c += t_c;
        if (factors.max_t_c_per_ha > 0 && factors.max_t_c_per_ha <= factors.stock_t_c_per_ha &&
            factors.growth_t_c_per_ha > 0)
            debt.regrowth_t_c += t_c * factors.growth_t_c_per_ha / factors.max_t_c_per_ha;
    }
    if (debt.t_c > 0) PUSH(land->arena, stand->debts, debt);
}

static void settle(const Model *model, RegionLand *land, int id) {
    Stand stand = {.model = model, .land = land, .id = id};
    EACH (series, land->series->list) {
        if (series->key.kind == SERIES_STOCK && series->key.item == BIOMASS &&
            stand_of(model, series->key.class_index) == id)
            PUSH(land->arena, stand.stocks, *series);
        if (series->key.kind == SERIES_CLEARED && stand_of(model, (int)series->key.detail) == id)
            PUSH(land->arena, stand.clearings, *series);
    }
    for (int year = 1; year < model->year_count; year++) {
        leave_out_clearing(&stand, year, clear(&stand, year));
        regrow(&stand, year);
        take(&stand, year);
        double owed_t_c = debt_t_c(&stand);
        double total_t_c = stock_t_c(&stand, year);
        EACH (stock, stand.stocks)
            if (owed_t_c > 0 && total_t_c > 0)
                series_of(land->series, series_key(SERIES_STOCK_TAKEN, stock->key.class_index, stock->key.origin,
                                                   BIOMASS, 0))[year] = owed_t_c * stock->years[year] / total_t_c;
    }
}

void region_settle_losses(const Model *model, RegionLand *land) {
    bool settled[MAX_CLASSES + 2] = {0};
    EACH (loss, land->losses) {
        int id = stand_of(model, loss->tract->site.class_index);
        if (!settled[id + 1]) settle(model, land, id);
        settled[id + 1] = true;
    }
    arena_release(land->arena, land->losses.items);
}
