#include "sources/land/biomass.h"

#include "base/limits.h"
#include "base/text.h"

const Parameter P_CARBON_FRACTION = {"carbon_fraction", "t C/t dm", .most = 1, .least = 0.01};
const Parameter P_ROOT_SHOOT = {"root_shoot", "-", .most = 20};
const Parameter P_BEF = {"bef", "-", .most = 20};
const Parameter P_WOOD_DENSITY = {"wood_density", "t dm/m3", .most = 2};
const Parameter P_AGB_STOCK = {
    "agb_stock",          "t dm/ha", .most = 5000, .quantity = "stock", .series_goes_on = true, .may_have_ages = true,
    MAPPED_AS(CELL_STOCK)};
const Parameter P_GROWING_STOCK = {
    "growing_stock",      "m3/ha", .most = 10000, .quantity = "stock", .series_goes_on = true, .may_have_ages = true,
    MAPPED_AS(CELL_STOCK)};
const Parameter P_BIOMASS_STOCK = {
    "biomass_stock",      "t C/ha", .most = 5000, .quantity = "stock", .series_goes_on = true, .may_have_ages = true,
    MAPPED_AS(CELL_STOCK)};
static const Parameter P_ROTATION = {"rotation", "years", .most = 1000, .least = 1, .quantity = "stock"};
static const Parameter P_BIOMASS_MAX = {"biomass_max", "t C/ha", .most = INFINITY, .may_be_none = true,
                                        .yields_to = &P_BIOMASS_STOCK};
const Parameter P_SITE_INDEX = {"site_index", "m", .most = MAX_SITE_INDEX_M, .least = 1};
static const Parameter P_AGB_GROWTH = {"agb_growth", "t dm/ha/yr", .most = 200, .quantity = "growth",
                                       MAPPED_AS(CELL_GROWTH)};
/* Old forest may lose more than it grows. */
static const Parameter P_AGB_GROWTH_OLD = {"agb_growth_old", "t dm/ha/yr", .most = 200, .least = -200};
/* A crop that reaches its stock in a year has one number for both, and so one error. */
static const Parameter P_BIOMASS_GROWTH = {
    "biomass_growth",      "t C/ha/yr", .most = 5000, .quantity = "growth", .same_error_as = &P_BIOMASS_STOCK,
    MAPPED_AS(CELL_GROWTH)};
static const Parameter P_BIOMASS_GROWTH_OLD = {"biomass_growth_old", "t C/ha/yr", .most = 5000, .least = -100};

double biomass_to_carbon(const Ask *ask, const Parameter *parameter) {
    if (parameter == &P_BIOMASS_STOCK || parameter == &P_BIOMASS_GROWTH || parameter == &P_BIOMASS_GROWTH_OLD) return 1;
    double dry_matter = 1;
    if (parameter == &P_GROWING_STOCK) dry_matter = factor_needed(ask, &P_WOOD_DENSITY) * factor_needed(ask, &P_BEF);
    return biomass_t_c(dry_matter, factor_needed(ask, &P_ROOT_SHOOT), factor_needed(ask, &P_CARBON_FRACTION));
}

static const Parameter *preferred(const Ask *ask, const Parameter *first, const Parameter *second) {
    return factor_preferred(ask, first, second) ? first : second;
}

static double in_carbon(const Ask *ask, const Parameter *parameter) {
    double value = factor_if_given(ask, parameter);
    return isnan(value) ? NAN : value * biomass_to_carbon(ask, parameter);
}

static double series_t_c_per_ha(const Ask *ask, FactorChoice series) {
    return fmax(lookup_extend(ask->lookup, series, ask->year), 0) * biomass_to_carbon(ask, series.factor->parameter);
}

static void follow_series(const Ask *ask, FactorChoice series, BiomassFactors *factors) {
    const Basis *basis = ask_basis(ask);
    const Factor *factor = series.factor;
    Ask before = *ask;
    before.year--;
    factors->stock_t_c_per_ha = series_t_c_per_ha(ask, series);
    factors->series_step_t_c_per_ha = factors->stock_t_c_per_ha - series_t_c_per_ha(&before, series);
    int first = factor->points.items[0].year;
    int last = factor->points.items[factor->points.count - 1].year;
    bool starts_late = !ask->year && basis->first_year < first;
    bool has_just_ended = basis->first_year + ask->year == MAX(last + 1, basis->first_year);
    if (starts_late || has_just_ended)
        remark(basis, UNKNOWN_STAKE, "series_extended",
               "%s in %s runs from %d to %d; beyond these years its nearest step goes on", factor->parameter->name,
               factor->file_name, first, last);
}

/* Table 4.4 gives a stand with little biomass more roots. */
static double young_growth_t_c_per_ha(Ask ask, const Parameter *growth) {
    ask.item = "young";
    return in_carbon(&ask, growth);
}

/* Land that is felled in turn holds, on average, half of what a stand has when its turn comes. */
static double stock_t_c_per_ha(const Ask *ask, const Parameter *stock, const Parameter *growth) {
    if (stock != &P_ROTATION) return in_carbon(ask, stock);
    return young_growth_t_c_per_ha(*ask, growth) * factor_if_given(ask, &P_ROTATION) / 2;
}

static void look_up_stock(const Ask *ask, const Parameter *stock, const Parameter *growth, BiomassFactors *factors) {
    FactorChoice stock_choice = factor_choice(ask, stock);
    FactorChoice max_choice = factor_choice(ask, &P_BIOMASS_MAX);
    factors->stock_t_c_per_ha = stock_t_c_per_ha(ask, stock, growth);
    bool is_series = stock_choice.factor && stock_choice.factor->points.count > 1 && stock->series_goes_on;
    if (is_series) follow_series(ask, stock_choice, factors);
    bool forest_without_rows = ask_class(ask)->category == FOREST && !stock_choice.factor;
    if (isnan(factor_if_given(ask, stock))) remark_lacking(ask, forest_without_rows ? &P_AGB_STOCK : stock);

    bool max_goes_with_stock = max_choice.factor && !factor_yields(ask, &P_BIOMASS_MAX, stock) &&
                               (!stock_choice.factor || max_choice.factor->file >= stock_choice.factor->file);
    factors->max_t_c_per_ha =
        max_goes_with_stock ? lookup_take(ask->lookup, max_choice, ask->year) : factors->stock_t_c_per_ha;
    if (isnan(factors->max_t_c_per_ha)) factors->max_t_c_per_ha = INFINITY;
}

/* A built-in rate for old land belongs with the built-in rate for young land, and gives way to what replaces that. */
static double old_growth_t_c_per_ha(const Ask *ask, const Parameter *growth) {
    const Parameter *old = preferred(ask, &P_AGB_GROWTH_OLD, &P_BIOMASS_GROWTH_OLD);
    FactorChoice old_choice = factor_choice(ask, old);
    FactorChoice choice = factor_choice(ask, growth);
    if (!old_choice.factor || !choice.factor) return in_carbon(ask, old);
    bool is_replaced =
        choice_is_nearer(choice, old_choice) || (!choice.factor->builtin && choice_beats(choice, old_choice));
    return old_choice.factor->builtin && is_replaced ? NAN : in_carbon(ask, old);
}

static void remark_on_defaults(const Ask *ask) {
    const Basis *basis = ask_basis(ask);
    const Site *site = ask->site;
    const char *continent = site_stratum(basis, site, CONTINENT);
    if (text_equal(continent, UNKNOWN))
        remark(basis, DEFAULT_FOREST, "continent_unknown",
               "no continent is known, so forest takes the IPCC's values for all of them together. Set `continent:`");
    if (*basis->usual_forest_condition || *basis->keys[FOREST_CONDITION][site->strata[FOREST_CONDITION]]) return;
    remark(basis, DEFAULT_FOREST, "forest_condition_assumed",
           "no forest_condition is given, so the first map's forest in the zone %s is taken to be %s. Set "
           "`forest_condition:` if it is not",
           site_stratum(basis, site, ECOZONE), site_stratum(basis, site, FOREST_CONDITION));
}

static void remark_on_old_forest(const Ask *ask, const BiomassFactors *factors, const Parameter *stock,
                                 const Parameter *growth) {
    const Basis *basis = ask_basis(ask);
    const Factor *stock_row = factor_choice(ask, stock).factor;
    if (!basis->remarks || ask->site->regrown) return;
    bool has_room = factors->max_t_c_per_ha > factors->stock_t_c_per_ha;
    bool stock_is_default = stock_row && stock_row->builtin;
    if (stock_is_default && has_room) remark_on_defaults(ask);
    if (!ask_class(ask)->managed || factors->growth_t_c_per_ha == 0) return;
    if (!ask->year && !stock_is_default && !factors->planted && factors->max_t_c_per_ha <= factors->stock_t_c_per_ha)
        remark(basis, UNKNOWN_STAKE, "forest_at_cap",
               "%s starts at its cap, so what the first map shows of it takes up no carbon. Give its stock for "
               "two or more years, or give it in a factor file beside biomass_max with the value none",
               ask_class(ask)->name);
    const Parameter *rate = growth;
    if (!isnan(factors->old_growth_t_c_per_ha)) rate = preferred(ask, &P_AGB_GROWTH_OLD, &P_BIOMASS_GROWTH_OLD);
    const Factor *rate_row = factor_choice(ask, rate).factor;
    if (!has_room || !rate_row || !rate_row->builtin || isnan(rate_row->points.items[0].value)) return;
    basis->remarks->any_default_forest_growth = true;
    /* Primary forest is not felled, so its net growth is not gross. */
    bool is_primary = !text_equal(site_stratum(basis, ask->site, FOREST_CONDITION), SECONDARY);
    if (!is_primary) basis->remarks->default_forest_growth = true;
}

static const BiomassFactors NOT_KNOWN = {NAN, INFINITY, NAN, NAN, NAN, false};

const Parameter *biomass_stock_parameter(const Ask *ask) {
    const Parameter *stock = preferred(ask, preferred(ask, &P_GROWING_STOCK, &P_AGB_STOCK), &P_BIOMASS_STOCK);
    return preferred(ask, &P_ROTATION, stock);
}

static bool is_planted(const Ask *ask, const Parameter *stock) {
    return ask_class_is_like(ask, "plantation") || stock == &P_ROTATION;
}

BiomassFactors biomass_of_class(Ask ask) {
    ask.purpose = BIOMASS;
    ask.item = NULL;
    BiomassFactors factors = NOT_KNOWN;
    const Parameter *stock = biomass_stock_parameter(&ask);
    const Parameter *growth = preferred(&ask, &P_AGB_GROWTH, &P_BIOMASS_GROWTH);
    look_up_stock(&ask, stock, growth, &factors);
    factors.planted = is_planted(&ask, stock);

    /* Remaining forest is old, so with a series it has no use for a rate of growth. */
    bool old_forest = ask.site->origin == REMAINING && ask_class(&ask)->category == FOREST && !ask.site->young;
    if (old_forest && !isnan(factors.series_step_t_c_per_ha)) {
        if (ask_basis(&ask)->remarks) ask_basis(&ask)->remarks->forest_series = true;
        return factors;
    }
    factors.old_growth_t_c_per_ha = old_growth_t_c_per_ha(&ask, growth);
    factors.growth_t_c_per_ha = young_growth_t_c_per_ha(ask, growth);
    if (isnan(factor_if_given(&ask, growth))) remark_lacking(&ask, growth);
    if (old_forest) remark_on_old_forest(&ask, &factors, stock, growth);
    return factors;
}

BiomassFactors biomass_factors(Ask ask) {
    if (!ask_knows_land(&ask)) return NOT_KNOWN;
    const bool *in_stands = ask_basis(&ask)->stands.of_class;
    if (!in_stands || !in_stands[ask.site->class_index]) return biomass_of_class(ask);
    /* The stands have it, and the hectare none. */
    return (BiomassFactors){.series_step_t_c_per_ha = NAN, .planted = is_planted(&ask, biomass_stock_parameter(&ask))};
}

Biomass biomass_start(const LandClock *clock, const BiomassFactors *factors, const double *unused) {
    (void)clock;
    (void)unused;
    bool unknown = isnan(factors->stock_t_c_per_ha);
    return (Biomass){.stock_t_c_per_ha = unknown ? 0 : factors->stock_t_c_per_ha, .unknown = unknown};
}

/* Equation 2.16, with nothing left after the conversion. */
static StockChange clear(Biomass *biomass) {
    StockChange change = {.loss = biomass->stock_t_c_per_ha, .not_estimated = biomass->unknown};
    biomass->unknown = false;
    return change;
}

/* One forest class becomes another. */
static StockChange relabel(const Biomass *biomass, const BiomassFactors *factors, bool degrade, HectareYear *year) {
    /* The year's step of a series is still to come. */
    double step = isnan(factors->series_step_t_c_per_ha) ? 0 : factors->series_step_t_c_per_ha;
    double new_stock = factors->stock_t_c_per_ha - step;
    double excess = biomass->stock_t_c_per_ha > new_stock ? biomass->stock_t_c_per_ha - new_stock : 0;
    if (degrade) return (StockChange){.loss = excess, .not_estimated = biomass->unknown || isnan(new_stock)};
    year->at_stake_t_c = excess;
    return (StockChange){0};
}

/* Equation 2.9, or Equation 2.8 for old land with a series. */
static double growth(const Biomass *biomass, const LandClock *clock, const BiomassFactors *factors) {
    double step = factors->series_step_t_c_per_ha;
    if (clock->old && !isnan(step)) return step < -biomass->stock_t_c_per_ha ? -biomass->stock_t_c_per_ha : step;
    if (biomass->unknown && isfinite(factors->max_t_c_per_ha)) return NAN;
    double room = factors->max_t_c_per_ha - biomass->stock_t_c_per_ha;
    if (room <= 1e-12) return 0;
    bool grows_as_old = clock->old && !isnan(factors->old_growth_t_c_per_ha);
    double rate = grows_as_old ? factors->old_growth_t_c_per_ha : factors->growth_t_c_per_ha;
    if (rate < -biomass->stock_t_c_per_ha) return -biomass->stock_t_c_per_ha;
    return room < rate ? room : rate;
}

void biomass_step(Biomass *biomass, const LandClock *clock, const HectareRules *rules, const BiomassFactors *factors,
                  const BiomassFactors *unchanged, HectareYear *year) {
    (void)unchanged;
    if (clock->dormant) return;
    StockChange change = {0};
    if (clock->cleared)
        change = clear(biomass);
    else if (clock->class_changed)
        change = relabel(biomass, factors, rules->degrade_forest, year);
    biomass->stock_t_c_per_ha -= change.loss;
    double gain = growth(biomass, clock, factors);
    if (isnan(gain))
        change.not_estimated = biomass->unknown = true;
    else
        change.gain = gain;
    biomass->stock_t_c_per_ha += change.gain;
    year_emit_change(year, BIOMASS, change);
    year->cleared_t_c = change.loss;
}

void biomass_take_stock(const Biomass *biomass, const BiomassFactors *factors, HectareYear *year) {
    (void)factors;
    year_note_stock(year, BIOMASS, biomass->stock_t_c_per_ha, biomass->unknown);
}

static const char *tell(const Telling *telling) {
    double lost_t_c = telling->year->cleared_t_c;
    return say(telling->arena, "(%.6g lost - %.6g grown) t C x 44/12%s", lost_t_c,
               lost_t_c - telling->emitted_t / CO2_PER_C, telling->partly);
}

static const Parameter *const PARAMETERS[] = {&P_CARBON_FRACTION, &P_ROOT_SHOOT,     &P_BEF,
                                              &P_WOOD_DENSITY,    &P_BIOMASS_MAX,    &P_AGB_STOCK,
                                              &P_AGB_GROWTH,      &P_AGB_GROWTH_OLD, &P_GROWING_STOCK,
                                              &P_BIOMASS_STOCK,   &P_BIOMASS_GROWTH, &P_BIOMASS_GROWTH_OLD,
                                              &P_ROTATION,        &P_SITE_INDEX,     NULL};

static const ActivityKind A_GROWING_STOCK = {
    .name = "growing_stock",
    .aliases = "임목축적|임목축적량|축적",
    .measure = VOLUME_PER_AREA,
    .items = "volume",
    .usual_land = "forest",
    .factor = &P_GROWING_STOCK,
    .factor_classes = "forest|conifer|broadleaf|mixed_forest",
};

const ItemInfo BIOMASS_ITEM = {
    .source = "biomass",
    .title = N_("Living biomass"),
    .gas = CO2,
    .equation = N_("gross gain of a stock difference, regrowth after losses, and what clearing no longer finds"),
    .tell = tell,
    .told_factors = PARAMETERS,
};

const Source biomass_source = {
    .parameters = PARAMETERS,
    .activities = ACTIVITY_LIST(&A_GROWING_STOCK),
    .parameter_rank = 2,
    .activity_rank = 11,
};
