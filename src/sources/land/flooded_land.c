#include "sources/land/flooded_land.h"

static const Parameter P_ICE_FREE_DAYS = {"ice_free_days", "days", .most = 366};
static const Parameter P_FLOODED_CO2_YEARS = {"flooded_co2_years", "years", .most = 1000, .is_switch = true};
static const Parameter P_FLOODED_CH4_DAILY = {"flooded_ch4_daily", "kg CH4/ha/day", .most = 1000};
/* A reservoir may take CO2 up. */
static const Parameter P_FLOODED_CO2_DAILY = {"flooded_co2_daily", "kg CO2/ha/day", .most = 10000, .least = -10000};
static const Parameter P_FLOODED_DOWNSTREAM = {"flooded_downstream", "-", .most = 10};
static const Parameter P_FLOODED_CH4_YEARLY = {"flooded_ch4_yearly", "kg CH4/ha/yr", .most = 100000};
static const Parameter P_FLOODED_CO2_YEARLY = {"flooded_co2_yearly", "t C/ha/yr", .most = 1000};

/* Equations 2a.1 (CO2) and 3a.1 (CH4) of the appendices: tonnes of gas from a hectare of water in a year. */
static double diffusion_t_per_ha(const Ask *ask, const Parameter *daily_flux) {
    return factor_needed(ask, &P_ICE_FREE_DAYS) * factor_needed(ask, daily_flux) * T_PER_KG;
}

static double t_ch4_per_ha(Ask ask, const char *age) {
    ask.purpose = FLOODED_CH4;
    ask.item = age;
    if (!factor_preferred(&ask, &P_FLOODED_CH4_YEARLY, &P_FLOODED_CH4_DAILY))
        return diffusion_t_per_ha(&ask, &P_FLOODED_CH4_DAILY);
    /* Equation 7.10 of the 2019 Refinement: from the surface, and from the water let out below the dam. */
    return factor_needed(&ask, &P_FLOODED_CH4_YEARLY) * (1 + factor_or_zero(&ask, &P_FLOODED_DOWNSTREAM)) * T_PER_KG;
}

static bool legend_has(const Basis *basis, const char *builtin) {
    for (int class_index = 0; class_index < (int)basis->own_class_count; class_index++)
        if (class_is_like(basis, class_index, builtin)) return true;
    return false;
}

/* They lie in open water or, if the legend has no class for water, in its wetlands. */
static bool may_hide_reservoirs(const Ask *ask) {
    if (ask_class(ask)->category != WETLANDS || ask_class_is_like(ask, "river")) return false;
    if (ask_class_is_like(ask, "open_water")) return true;
    if (ask_class_is_like(ask, "tidal_flat") || ask_class_is_like(ask, "tidal_marsh") ||
        ask_class_is_like(ask, "mangrove"))
        return false;
    return !legend_has(ask_basis(ask), "open_water") && !legend_has(ask_basis(ask), "flooded_land");
}

FloodedFactors flooded_land_factors(Ask ask) {
    FloodedFactors factors = {.flooded = ask_class_is_like(&ask, "flooded_land")};
    if (!factors.flooded && may_hide_reservoirs(&ask)) return (FloodedFactors){true, NAN, NAN, NAN, NAN};
    if (!factors.flooded) return factors;
    factors.new_t_ch4_per_ha = t_ch4_per_ha(ask, "new");
    factors.old_t_ch4_per_ha = t_ch4_per_ha(ask, "old");
    ask.purpose = FLOODED_CO2;
    factors.co2_years = factor_needed(&ask, &P_FLOODED_CO2_YEARS);
    if (factor_preferred(&ask, &P_FLOODED_CO2_YEARLY, &P_FLOODED_CO2_DAILY))
        factors.t_co2_per_ha = factor_needed(&ask, &P_FLOODED_CO2_YEARLY) * CO2_PER_C;
    else
        factors.t_co2_per_ha = diffusion_t_per_ha(&ask, &P_FLOODED_CO2_DAILY);
    return factors;
}

void flooded_land_step(const LandClock *clock, const FloodedFactors *factors, HectareYear *year) {
    if (!factors->flooded || clock->dormant) return;
    year_emit(year, FLOODED_CH4, clock->old ? factors->old_t_ch4_per_ha : factors->new_t_ch4_per_ha);
    if (clock->original || clock->age_years > factors->co2_years || (clock->old && isnan(factors->co2_years))) return;
    year_emit(year, FLOODED_CO2, isnan(factors->co2_years) ? NAN : factors->t_co2_per_ha);
}

#define WHY_MISSING N_("the legend does not tell reservoirs from other water, or a factor is not known")

static Notation why_blank(const Blank *blank) {
    return blank->line->flooded_ha <= 0 ? (Notation){"NO", N_("no flooded land")} : (Notation){0};
}

static const char *tell(const Telling *telling) {
    return say(telling->arena, "the flux of flooded land, over a year = %.6g t %s, x %g", telling->emitted_t,
               telling->gas, telling->gwp);
}

static const Parameter *const PARAMETERS[] = {
    &P_ICE_FREE_DAYS,      &P_FLOODED_CO2_YEARS,  &P_FLOODED_CH4_DAILY,  &P_FLOODED_CO2_DAILY,
    &P_FLOODED_DOWNSTREAM, &P_FLOODED_CH4_YEARLY, &P_FLOODED_CO2_YEARLY, NULL};

const ItemInfo FLOODED_CO2_ITEM = {
    .source = "flooded_land",
    .title = N_("Flooded land"),
    .gas = CO2,
    .crt_place = CRT_4_II_FLOODED,
    .why_missing = WHY_MISSING,
    .not_in = ALL_BUT(WETLANDS),
    .why_not = N_("only wetlands are flooded land"),
    .why_blank = why_blank,
    .when_zero = {"NA", N_("counted only in the first years after flooding")},
    .tell = tell,
    .told_factors = PARAMETERS,
};

const ItemInfo FLOODED_CH4_ITEM = {
    .source = "flooded_land",
    .gas = CH4,
    .crt_place = CRT_4_II_FLOODED,
    .why_missing = WHY_MISSING,
    .not_in = ALL_BUT(WETLANDS),
    .why_not = N_("only wetlands are flooded land"),
    .why_blank = why_blank,
    .tell = tell,
    .told_factors = PARAMETERS,
};

const Source flooded_land_source = {
    .parameters = PARAMETERS,
    .parameter_rank = 7,
};
