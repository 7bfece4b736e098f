#include "publish/explain/explain.h"

#include "base/text.h"

#include <string.h>

const char *history_text(Pool *pool, const Model *model, const Unit *unit) {
    const Years *years = &model->ledger->years;
    Texts runs = {0};
    for (size_t first = 0, last = 0; first < years->count; first = ++last) {
        while (last + 1 < years->count && unit->history[last + 1] == unit->history[first]) last++;
        const char *name = model_class(model, unit->history[first])->name;
        PUSH(pool, runs,
             last > first ? pool_format(pool, "%s %d-%d", name, years->items[first], years->items[last])
                          : pool_format(pool, "%s %d", name, years->items[first]));
    }
    return text_join(pool, runs.items, runs.count, " > ");
}

void explain_factors(const FactorList *factors, const char *section, Table *steps) {
    Pool *pool = steps->pool;
    EACH (each, *factors) {
        const Factor *factor = *each;
        Texts selectors = {0};
        for (int i = 0; i < SELECTOR_COUNT; i++)
            if (*factor->selectors[i] &&
                (i <= BY_ITEM ? strlen(factor->selectors[i]) < 40 : !strchr(factor->selectors[i], '|')))
                PUSH(pool, selectors, factor->selectors[i]);
        const char *name = selectors.count ? pool_format(pool, "%s (%s)", PARAMETER_NAMES[factor->parameter],
                                                         text_join(pool, selectors.items, selectors.count, ", "))
                                           : PARAMETER_NAMES[factor->parameter];
        EACH (point, factor->points)
            ADD_ROW(steps, TEXT(section), TEXT(point->year ? pool_format(pool, "%d", point->year) : ""), TEXT(name),
                    NUMBER(isinf(point->value) ? NAN : point->value),
                    TEXT(isnan(point->value)   ? "NE"
                         : isinf(point->value) ? "none"
                                               : parameter_unit(factor->parameter)),
                    TEXT(pool_format(pool, "%s [%s%s%s%s]", *point->source ? point->source : "no source given",
                                     (char *)pool_take(pool, g_filename_display_basename(factor->file_name)),
                                     factor->builtin ? "" : pool_format(pool, ", line %d", point->line),
                                     *point->status ? "; " : "", point->status)));
    }
}

/* Years in which an item does the same are told in one row. */
typedef struct {
    int first_year, last_year;
    double t_co2e, stock_before;
    const char *arithmetic;
} Stretch;

typedef struct {
    const Model *model;
    const Unit *unit;
    const char *title, *section;
    unsigned items;
    int cohort;
    Table *arithmetic;
    Lookup lookup;
    HectareYear before;
    Stretch open[MAPPED_ITEM_COUNT];
} Teller;

static const char *years_text(const Teller *teller, int first, int last) {
    Pool *pool = teller->arithmetic->pool;
    return first == last
               ? pool_format(pool, "%d", teller->model->first_year + first)
               : pool_format(pool, "%d-%d", teller->model->first_year + first, teller->model->first_year + last);
}

static void close_stretch(Teller *teller, Item item) {
    Stretch *stretch = &teller->open[item];
    const char *stocks = (int)item < POOL_COUNT && !isnan(stretch->t_co2e)
                             ? pool_format(teller->arithmetic->pool, "; stock %.6g to %.6g t C/ha",
                                           stretch->stock_before, teller->before.stock_t_c[item])
                             : "";
    if (stretch->arithmetic)
        ADD_ROW(teller->arithmetic, TEXT(teller->section),
                TEXT(years_text(teller, stretch->first_year, stretch->last_year)), TEXT(ITEMS[item].source),
                NUMBER(stretch->t_co2e), TEXT("t CO2e/ha/yr"),
                TEXT(pool_format(teller->arithmetic->pool, "%s%s", stretch->arithmetic, stocks)));
    stretch->arithmetic = NULL;
}

static const char *arithmetic_of(const Teller *teller, Item item, const Hectare *hectare, const HectareYear *result) {
    Pool *pool = teller->arithmetic->pool;
    double emitted = result->emitted_t[item], gwp = item_gwp(teller->model, item),
           soil_loss = result->emitted_t[MINERAL_SOIL] / CO2_PER_C;
    if (emitted == 0) return result->not_estimated >> item & 1 ? "NE: not estimated" : NULL;
    const char *partly = result->not_estimated >> item & 1 ? "; partly NE" : "";
    switch (item) {
    case BIOMASS:
        return pool_format(pool, "(%.6g lost - %.6g grown) t C x 44/12%s", result->cleared_t_c,
                           result->cleared_t_c - emitted / CO2_PER_C, partly);
    case DEAD_WOOD:
    case LITTER:
        return pool_format(pool, "%.6g t C %s x 44/12%s", fabs(emitted) / CO2_PER_C, emitted > 0 ? "lost" : "built up",
                           partly);
    case MINERAL_SOIL:
        return pool_format(pool, "%.6g t C %s x 44/12, on the way to %.6g", fabs(soil_loss),
                           emitted > 0 ? "lost" : "gained", hectare->soil.equilibrium_t_c_per_ha);
    case MINERALISED_N:
        return pool_format(pool, "%.6g t C / cn_ratio x ef1 x 44/28 = %.6g t N2O, x %g", soil_loss, emitted, gwp);
    case MINERALISED_N_INDIRECT:
        return pool_format(pool, "%.6g t C / cn_ratio x frac_leach x ef5 x 44/28 = %.6g t N2O, x %g", soil_loss,
                           emitted, gwp);
    case ORGANIC_CO2:
        return "drained_share x ef_drained x 44/12";
    case FLOODED_CO2:
    case FLOODED_CH4:
        return pool_format(pool, "the flux of flooded land, over a year = %.6g t %s, x %g", emitted,
                           GAS_NAMES[ITEMS[item].gas], gwp);
    default:
        return pool_format(pool, "drained_share x ef2 x 44/28 = %.6g t N2O, x %g", emitted, gwp);
    }
}

static void tell_year(void *state, double share, int year, const Hectare *hectare, const HectareFactors *factors,
                      const HectareYear *result) {
    (void)factors;
    Teller *teller = state;
    const Model *model = teller->model;
    const LandClock *clock = &hectare->clock;
    Pool *pool = teller->arithmetic->pool;
    if (!year)
        teller->section = share < 1 ? pool_format(pool, "%s: arithmetic for share %d, %.4g %% of it", teller->title,
                                                  ++teller->cohort, 100 * share)
                                    : pool_format(pool, "%s: arithmetic", teller->title);
    Site site = {clock->class_index, clock->origin, {0}};
    memcpy(site.strata, teller->unit->strata, sizeof site.strata);
    hectare_factors(&teller->lookup, &site, year);
    bool turns = !year || clock->class_changed || clock->years_converted == model->rules.transition_years + 1;
    const char *arithmetic[MAPPED_ITEM_COUNT] = {0};
    for (Item item = 0; (int)item < MAPPED_ITEM_COUNT; item++) {
        if (teller->items >> item & 1) arithmetic[item] = arithmetic_of(teller, item, hectare, result);
        if (turns || !text_equal(arithmetic[item], teller->open[item].arithmetic)) close_stretch(teller, item);
    }
    if (turns)
        ADD_ROW(teller->arithmetic, TEXT(teller->section), TEXT(years_text(teller, year, year)), TEXT("land"),
                NUMBER(NAN), TEXT(""),
                TEXT(pool_format(pool, "%s: %s %s %s", model_class(model, clock->class_index)->name,
                                 CATEGORY_NAMES[clock->category],
                                 clock->origin == REMAINING ? "remaining" : "converted from",
                                 CATEGORY_NAMES[clock->origin == REMAINING ? (int)clock->category : clock->origin])));
    for (Item item = 0; (int)item < MAPPED_ITEM_COUNT; item++) {
        Stretch *stretch = &teller->open[item];
        if (arithmetic[item] && !stretch->arithmetic)
            *stretch = (Stretch){year, year,
                                 result->emitted_t[item] != 0 ? result->emitted_t[item] * item_gwp(model, item) : NAN,
                                 (int)item < POOL_COUNT ? teller->before.stock_t_c[item] : 0, arithmetic[item]};
        stretch->last_year = year;
    }
    teller->before = *result;
    for (Item item = 0; year + 1 == model->year_count && (int)item < MAPPED_ITEM_COUNT; item++)
        close_stretch(teller, item);
}

/* Parameters are listed pool by pool, so an item's are a range of them. */
static bool bears_on(Parameter parameter, unsigned items) {
    static const Parameter RANGES[MAPPED_ITEM_COUNT][2] = {{P_CARBON_FRACTION, P_BIOMASS_GROWTH_OLD},
                                                           {P_DEAD_WOOD_STOCK, P_DEAD_WOOD_STOCK},
                                                           {P_LITTER_STOCK, P_LITTER_STOCK},
                                                           {P_SOC_REF, P_SOC_STOCK},
                                                           {P_CN_RATIO, P_EF1},
                                                           {P_CN_RATIO, P_FRAC_LEACH},
                                                           {P_DRAINED_SHARE, P_EF_DRAINED},
                                                           {P_DRAINED_SHARE, P_EF2},
                                                           {P_DRAINED_SHARE, P_EF2},
                                                           {P_ICE_FREE_DAYS, P_FLOODED_CO2_YEARLY},
                                                           {P_ICE_FREE_DAYS, P_FLOODED_CO2_YEARLY}};
    for (int item = 0; item < MAPPED_ITEM_COUNT; item++)
        if (items >> item & 1 && parameter >= RANGES[item][0] && parameter <= RANGES[item][1]) return true;
    return false;
}

static int compare_likeliest_first(const void *left, const void *right) {
    const TrueHistory *a = left;
    const TrueHistory *b = right;
    return a->share != b->share ? COMPARE(b->share, a->share) : COMPARE(a->classes, b->classes);
}

/* Returns the unit with its most typical true history, which the arithmetic then follows. */
static Unit tell_true_histories(const Model *model, const Unit *mapped, const char *title, Table *steps) {
    enum { MOST_LISTED = 8 };
    Pool *pool = steps->pool;
    const char *section = pool_format(pool, "%s: likely true histories", title);
    HistoryLister *lister = history_lister_open(pool, model->posterior, model->ledger->years.count);
    TrueHistories likely = {0};
    EACH (history, *true_histories(lister, mapped->history)) PUSH(pool, likely, *history);
    SORT(likely, compare_likeliest_first);
    Unit typical = *mapped;
    typical.history = most_typical_history(lister, mapped->history);
    size_t other_count = 0;
    double other_share = 0;
    EACH (history, likely) {
        bool followed = history->classes == typical.history;
        if (!followed && (history - likely.items >= MOST_LISTED || history->share < 0.001)) {
            other_count++;
            other_share += history->share;
            continue;
        }
        ADD_ROW(steps, TEXT(section), TEXT(""), TEXT(followed ? "worked out below" : "or"),
                NUMBER(100 * history->share), TEXT("%"),
                TEXT(history_text(pool, model, &(Unit){.history = history->classes})));
    }
    if (other_count)
        ADD_ROW(steps, TEXT(section), TEXT(""), TEXT("or"), NUMBER(100 * other_share), TEXT("%"),
                TEXT(pool_format(pool, "%zu others", other_count)));
    return typical;
}

void explain_unit(const Model *model, const Unit *unit, const char *title, unsigned items, Table *steps) {
    Pool *pool = steps->pool;
    const char *section = pool_format(pool, "%s: history", title);
    Site site = {0};
    memcpy(site.strata, unit->strata, sizeof site.strata);
    for (size_t epoch = 0; epoch < model->ledger->years.count; epoch++)
        ADD_ROW(steps, TEXT(section), TEXT(pool_format(pool, "%d", model->ledger->years.items[epoch])), TEXT("class"),
                NUMBER(NAN), TEXT(""), TEXT(model_class(model, unit->history[epoch])->name));
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++) {
        const char *name = stratum == ECOZONE ? site_ecozone(model, &site)
                                              : model->ledger->strata[stratum].items[unit->strata[stratum]];
        if (*name)
            ADD_ROW(steps, TEXT(section), TEXT(""), TEXT(STRATUM_NAMES[stratum]), NUMBER(NAN), TEXT(""), TEXT(name));
    }
    Unit worked_out = model->posterior ? tell_true_histories(model, unit, title, steps) : *unit;
    FactorList traced = {0}, factors = {0};
    Teller teller = {.model = model,
                     .unit = unit,
                     .title = title,
                     .items = items & (1U << MINERALISED_N | 1U << MINERALISED_N_INDIRECT) ? items | 1U << MINERAL_SOIL
                                                                                           : items,
                     .arithmetic = table_open(pool, EXPLAIN_COLUMNS)};
    lookup_init(&teller.lookup, pool, model);
    teller.lookup.trace = &traced;
    simulate_aloud(pool, model, &worked_out, tell_year, &teller);
    for (Parameter parameter = 0; parameter < PARAMETER_COUNT; parameter++)
        EACH (factor, traced)
            if ((*factor)->parameter == parameter && bears_on(parameter, teller.items)) PUSH(pool, factors, *factor);
    explain_factors(&factors, pool_format(pool, "%s: factors", title), steps);
    for (size_t row = 0; row < teller.arithmetic->row_count; row++)
        table_add(steps, table_row(teller.arithmetic, row), steps->names.count);
}
