#include "sources/land/organic_soil.h"

#include "sources/registry.h"

static const Parameter P_DRAINED_SHARE = {"drained_share", "-", .most = 1};
static const Parameter P_EF_DRAINED = {"ef_drained", "t C/ha/yr", .most = 100};
static const Parameter P_EF2 = {"ef2", "kg N2O-N/ha/yr", .most = 1000};

/* On farms it is reported with agriculture. */
static Item n2o_item(Category category) {
    return category_is_farmed(category) ? FARMED_ORGANIC_N2O : ORGANIC_N2O;
}

OrganicFactors organic_soil_factors(Ask ask) {
    OrganicFactors factors = {0};
    Category category = ask_class(&ask)->category;
    if (!ask_soil_is_organic(&ask) || ORGANIC_CO2_ITEM.not_in & IN(category)) return factors;
    ask.purpose = ORGANIC_CO2;
    double drained_ha = factor_needed(&ask, &P_DRAINED_SHARE);
    if (drained_ha == 0) return factors;
    factors.t_co2_per_ha = drained_ha * factor_needed(&ask, &P_EF_DRAINED) * CO2_PER_C; /* Equation 2.26 */
    ask.purpose = n2o_item(category);
    factors.t_n2o_per_ha = drained_ha * factor_needed(&ask, &P_EF2) * T_PER_KG * N2O_PER_N; /* in Equation 11.1 */
    return factors;
}

void organic_soil_step(const LandClock *clock, const OrganicFactors *factors, HectareYear *year) {
    if (clock->dormant || (factors->t_co2_per_ha == 0 && factors->t_n2o_per_ha == 0)) return;
    year_emit(year, ORGANIC_CO2, factors->t_co2_per_ha);
    year_emit(year, (int)n2o_item(clock->category), factors->t_n2o_per_ha);
}

static Notation why_no_co2(const Blank *blank) {
    return blank->line->organic_ha <= 0 ? (Notation){"NO", "no organic soil"} : (Notation){0};
}

static Notation why_no_n2o(const Blank *blank) {
    bool farmed = blank->line->organic_ha > 0 && category_is_farmed((Category)blank->sector);
    return farmed ? (Notation){"IE", "in agriculture, soil_n_direct"} : why_no_co2(blank);
}

static const char *tell_co2(const Telling *telling) {
    (void)telling;
    return "drained_share x ef_drained x 44/12";
}

static const char *tell_n2o(const Telling *telling) {
    return arena_format(telling->arena, "drained_share x ef2 x 44/28 = %.6g t N2O, x %g", telling->emitted_t,
                        telling->gwp);
}

static const Parameter *const PARAMETERS[] = {&P_DRAINED_SHARE, &P_EF_DRAINED, &P_EF2, NULL};

const ItemInfo ORGANIC_CO2_ITEM = {
    .source = "organic_soil",
    .title = "Drained organic soil",
    .korean_title = "배수된 유기질 토양",
    .gas = CO2,
    .crt_place = CRT_ORGANIC_SOILS,
    .not_in = IN(WETLANDS) | IN(OTHER_LAND),
    .why_not = "the land is not drained",
    .why_blank = why_no_co2,
    .when_zero = {"NO", "no organic soil is drained"},
    .gas_without_method = "CH4",
    .tell = tell_co2,
    .told_factors = PARAMETER_LIST(&P_DRAINED_SHARE, &P_EF_DRAINED),
};

const ItemInfo ORGANIC_N2O_ITEM = {
    .source = "organic_soil",
    .gas = N2O,
    .crt_place = CRT_4_II,
    .not_in = IN(WETLANDS) | IN(OTHER_LAND),
    .why_not = "the land is not drained",
    .why_blank = why_no_n2o,
    .when_zero = {"NO", "no organic soil is drained"},
    .tell = tell_n2o,
    .told_factors = PARAMETERS,
};

const ItemInfo FARMED_ORGANIC_N2O_ITEM = {
    .source = "soil_n_direct",
    .gas = N2O,
    .sector = SECTOR_AGRICULTURE,
    .part_of = &SOIL_N_DIRECT_ITEM,
    .tell = tell_n2o,
    .told_factors = PARAMETERS,
};

const Source organic_soil_source = {
    .parameters = PARAMETERS,
    .parameter_rank = 6,
};
