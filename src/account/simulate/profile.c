#include "account/simulate/profile.h"

#include "account/practices.h"
#include "base/text.h"
#include "carbon/flooded_land.h"
#include "carbon/nitrogen.h"
#include "carbon/organic_soil.h"

#include <string.h>

static FactorChoice choice_of(const Ask *ask, Parameter parameter) {
    return lookup_choose(ask->lookup, parameter, ask->site, NULL);
}

/* What turns a stock or growth in the parameter's own unit into t C/ha. */
static double to_carbon(const Ask *ask, Parameter parameter) {
    if (parameter >= P_BIOMASS_STOCK) return 1;
    double dry_matter =
        parameter == P_GROWING_STOCK ? factor_needed(ask, P_WOOD_DENSITY) * factor_needed(ask, P_BEF) : 1;
    return biomass_t_c(dry_matter, factor_needed(ask, P_ROOT_SHOOT), factor_needed(ask, P_CARBON_FRACTION));
}

static Parameter preferred(const Ask *ask, Parameter first, Parameter second) {
    return factor_preferred(ask, first, second) ? first : second;
}

static double in_carbon(const Ask *ask, Parameter parameter) {
    double value = factor_if_given(ask, parameter);
    return isnan(value) ? NAN : value * to_carbon(ask, parameter);
}

static double series_t_c_per_ha(const Ask *ask, Parameter parameter, FactorChoice series) {
    return fmax(lookup_extend(ask->lookup, series, ask->year), 0) * to_carbon(ask, parameter);
}

static void follow_series(const Ask *ask, Parameter parameter, FactorChoice series, BiomassFactors *factors) {
    const Model *model = ask->lookup->model;
    Ask before = *ask;
    before.year--;
    factors->stock_t_c_per_ha = series_t_c_per_ha(ask, parameter, series);
    factors->series_step_t_c_per_ha = factors->stock_t_c_per_ha - series_t_c_per_ha(&before, parameter, series);
    int first = series.factor->points.items[0].year,
        last = series.factor->points.items[series.factor->points.count - 1].year;
    if ((!ask->year && model->first_year < first) || model->first_year + ask->year == MAX(last + 1, model->first_year))
        remark(model, "%s in %s runs from %d to %d; beyond these years its nearest step goes on",
               PARAMETER_NAMES[parameter], series.factor->file_name, first, last);
}

static void remark_on_old_forest(const Ask *ask, const BiomassFactors *factors, Parameter growth) {
    const Model *model = ask->lookup->model;
    const LandClass *land_class = model_class(model, ask->site->class_index);
    if (!model->remarks || !land_class->managed || factors->growth_t_c_per_ha == 0) return;
    if (!ask->year && factors->max_t_c_per_ha <= factors->stock_t_c_per_ha)
        remark(model,
               "%s starts at its cap, so what the first map shows of it takes up no carbon. Give its stock for "
               "two or more years, or give it in a factor file beside biomass_max with the value none",
               land_class->name);
    if (factors->max_t_c_per_ha > factors->stock_t_c_per_ha && isnan(factors->old_growth_t_c_per_ha) &&
        factors->growth_t_c_per_ha > 0 && choice_of(ask, growth).factor->builtin)
        model->remarks->default_forest_growth = true;
}

BiomassFactors biomass_factors(Lookup *lookup, const Site *site, int year) {
    Ask ask = {lookup, site, year, BIOMASS, NULL};
    Parameter stock = preferred(&ask, preferred(&ask, P_GROWING_STOCK, P_AGB_STOCK), P_BIOMASS_STOCK),
              growth = preferred(&ask, P_AGB_GROWTH, P_BIOMASS_GROWTH);
    FactorChoice stock_choice = choice_of(&ask, stock), max_choice = choice_of(&ask, P_BIOMASS_MAX);
    BiomassFactors factors = {.stock_t_c_per_ha = in_carbon(&ask, stock),
                              .series_step_t_c_per_ha = NAN,
                              .growth_t_c_per_ha = NAN,
                              .old_growth_t_c_per_ha = NAN};
    if (stock_choice.factor && stock_choice.factor->points.count > 1)
        follow_series(&ask, stock, stock_choice, &factors);
    if (isnan(factor_if_given(&ask, stock)))
        remark_lacking(&ask, model_class(lookup->model, site->class_index)->category == FOREST && !stock_choice.factor
                                 ? P_AGB_STOCK
                                 : stock);
    bool max_goes_with_stock = max_choice.factor && !factor_yields(&ask, P_BIOMASS_MAX, stock) &&
                               (!stock_choice.factor || max_choice.factor->file >= stock_choice.factor->file);
    factors.max_t_c_per_ha = max_goes_with_stock ? lookup_take(lookup, max_choice, year) : factors.stock_t_c_per_ha;
    if (isnan(factors.max_t_c_per_ha)) factors.max_t_c_per_ha = INFINITY;

    /* Remaining forest is old, so with a series it has no use for a rate of growth. */
    bool old_forest = site->origin == REMAINING && model_class(lookup->model, site->class_index)->category == FOREST;
    if (old_forest && !isnan(factors.series_step_t_c_per_ha)) {
        if (lookup->model->remarks) lookup->model->remarks->forest_series = true;
        return factors;
    }
    factors.growth_t_c_per_ha = in_carbon(&ask, growth);
    factors.old_growth_t_c_per_ha = in_carbon(&ask, preferred(&ask, P_AGB_GROWTH_OLD, P_BIOMASS_GROWTH_OLD));
    if (isnan(factor_if_given(&ask, growth))) remark_lacking(&ask, growth);
    if (old_forest) remark_on_old_forest(&ask, &factors, growth);
    return factors;
}

static SoilFactors soil_factors(const Ask *ask, Category category) {
    SoilFactors factors = {.given_t_c_per_ha =
                               factor_yields(ask, P_SOC_STOCK, P_F_LU) ? NAN : factor_if_given(ask, P_SOC_STOCK),
                           .reference_t_c_per_ha = NAN,
                           .use_t_c_per_ha = NAN,
                           .settled_share = NAN};
    if (!isnan(factors.given_t_c_per_ha) || category == OTHER_LAND) return factors;
    factors.reference_t_c_per_ha = factor_needed(ask, P_SOC_REF);
    if (category != WETLANDS) factors.use_t_c_per_ha = factors.reference_t_c_per_ha * soil_stock_change_factor(ask);
    if (category == SETTLEMENTS)
        factors.settled_share = 1 - factor_needed(ask, P_PAVED_SHARE) * (1 - factor_needed(ask, P_F_PAVED));
    return factors;
}

static void add_mineral_soil(Ask ask, Category category, HectareFactors *factors) {
    ask.purpose = MINERAL_SOIL;
    factors->soil = soil_factors(&ask, category);
    ask.purpose = MINERALISED_N, ask.item = "mineralised";
    double t_n = mineralised_t_n(1, factor_needed(&ask, P_CN_RATIO));
    factors->direct_t_n2o_per_t_c = direct_t_n2o(t_n, factor_needed(&ask, P_EF1));
    ask.purpose = MINERALISED_N_INDIRECT;
    factors->indirect_t_n2o_per_t_c = leached_t_n2o(t_n, factor_needed(&ask, P_FRAC_LEACH), factor_needed(&ask, P_EF5));
}

static void add_organic_soil(Ask ask, Category category, HectareFactors *factors) {
    factors->organic = true;
    if (category == WETLANDS || category == OTHER_LAND) return;
    ask.purpose = ORGANIC_CO2;
    double drained = factor_needed(&ask, P_DRAINED_SHARE);
    if (drained == 0) return;
    factors->organic_t_co2 = organic_soil_t_co2(drained, factor_needed(&ask, P_EF_DRAINED));
    ask.purpose = category == CROPLAND || category == GRASSLAND ? FARMED_ORGANIC_N2O : ORGANIC_N2O;
    factors->organic_t_n2o = organic_soil_t_n2o(drained, factor_needed(&ask, P_EF2));
}

static double flooded_t_ch4(Ask ask, const char *age) {
    ask.purpose = FLOODED_CH4, ask.item = age;
    if (!factor_preferred(&ask, P_FLOODED_CH4_YEARLY, P_FLOODED_CH4_DAILY))
        return flooded_diffusion_t_per_ha(factor_needed(&ask, P_ICE_FREE_DAYS),
                                          factor_needed(&ask, P_FLOODED_CH4_DAILY));
    return reservoir_t_ch4_per_ha(factor_needed(&ask, P_FLOODED_CH4_YEARLY),
                                  fmax(factor_if_given(&ask, P_FLOODED_DOWNSTREAM), 0));
}

static void add_flooding(Ask ask, HectareFactors *factors) {
    factors->flooded = true;
    factors->new_flooded_t_ch4 = flooded_t_ch4(ask, "new");
    factors->old_flooded_t_ch4 = flooded_t_ch4(ask, "old");
    ask.purpose = FLOODED_CO2;
    factors->flooded_co2_years = factor_needed(&ask, P_FLOODED_CO2_YEARS);
    factors->flooded_t_co2 = factor_preferred(&ask, P_FLOODED_CO2_YEARLY, P_FLOODED_CO2_DAILY)
                                 ? factor_needed(&ask, P_FLOODED_CO2_YEARLY) * CO2_PER_C
                                 : flooded_diffusion_t_per_ha(factor_needed(&ask, P_ICE_FREE_DAYS),
                                                              factor_needed(&ask, P_FLOODED_CO2_DAILY));
}

HectareFactors hectare_factors(Lookup *lookup, const Site *site, int year) {
    const Model *model = lookup->model;
    const LandClass *land_class = model_class(model, site->class_index);
    if (site->class_index == CLASS_UNCLASSIFIED || text_equal(land_class->name, NOT_REPORTED))
        return (HectareFactors){.biomass = {NAN, INFINITY, NAN, NAN, NAN},
                                .dead_t_c_per_ha = {NAN, NAN},
                                .soil = {NAN, NAN, NAN, NAN, true}};
    HectareFactors factors = {.biomass = biomass_factors(lookup, site, year)};
    Ask ask = {lookup, site, year, DEAD_WOOD, NULL};
    /* At Tier 1 only forest has dead matter. */
    for (int i = 0; i < 2; i++) {
        ask.purpose = i ? LITTER : DEAD_WOOD;
        Parameter stock = i ? P_LITTER_STOCK : P_DEAD_WOOD_STOCK;
        factors.dead_t_c_per_ha[i] = land_class->category == FOREST     ? factor_needed(&ask, stock)
                                     : choice_of(&ask, stock).depth < 0 ? 0
                                                                        : fmax(factor_if_given(&ask, stock), 0);
    }
    (text_equal(model->keys[SOIL][site->strata[SOIL]], "Organic") ? add_organic_soil : add_mineral_soil)(
        ask, land_class->category, &factors);
    if (class_is_like(model, site->class_index, "flooded_land")) add_flooding(ask, &factors);
    if (!year && land_class->category == FOREST && !*model->keys[ECOZONE][site->strata[ECOZONE]] &&
        !text_equal(site_ecozone(model, site), UNKNOWN))
        remark(model,
               "no ecozone is given, so forest in the %s climate is taken to be in the zone %s. Set `ecozone:` if it "
               "is not",
               model->keys[CLIMATE][site->strata[CLIMATE]], site_ecozone(model, site));
    return factors;
}

static void close_zone(void *profiles) {
    g_clear_pointer(&((Profiles *)profiles)->zone_pool, pool_close);
}

Profiles *profiles_open(Pool *pool, const Model *model) {
    Profiles *profiles = NEW(pool, Profiles, 1);
    lookup_init(&profiles->lookup, pool, model);
    return pool_adopt(pool, profiles, close_zone);
}

Profile *profiles_get(Profiles *profiles, const uint16_t *strata) {
    const Model *model = profiles->lookup.model;
    if (!profiles->zone_pool || !same_zone(profiles->zone, strata)) {
        close_zone(profiles);
        profiles->zone_pool = pool_open();
        profiles->by_region = NEW(profiles->zone_pool, Profile, model_region_count(model));
        memcpy(profiles->zone, strata, sizeof profiles->zone);
    }
    uint16_t region = model->factor_region[strata[REGION]];
    Profile *profile = &profiles->by_region[region];
    if (!profile->by_state) {
        profile->by_state = NEW(profiles->zone_pool, HectareFactors *, model->ledger->classes.count * ORIGIN_COUNT);
        memcpy(profile->place.strata, strata, sizeof profile->place.strata);
        profile->place.strata[REGION] = region;
    }
    return profile;
}

G_GNUC_NO_INLINE const HectareFactors *profile_fill(Profiles *profiles, Profile *profile, int class_index, int origin) {
    Site site = profile->place;
    site.class_index = class_index, site.origin = origin;
    Lookup *lookup = &profiles->lookup;
    HectareFactors *years = profile->by_state[class_index * ORIGIN_COUNT + origin] =
        NEW(profiles->zone_pool, HectareFactors, lookup->model->year_count);
    lookup->met_series = false;
    for (int year = 0; year < lookup->model->year_count; year++)
        years[year] = year && !lookup->met_series ? years[0] : hectare_factors(lookup, &site, year);
    return years;
}
