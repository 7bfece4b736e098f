#include "sources/land/organic_soil.h"

#include "sources/registry.h"

static const Parameter P_DRAINED_SHARE = {"drained_share", "-", .most = 1};
static const Parameter P_EF_DRAINED = {"ef_drained", "t C/ha/yr", .most = 100};
static const Parameter P_EF2 = {"ef2", "kg N2O-N/ha/yr", .most = 1000};
static const Parameter P_EF_DRAINED_DOC = {"ef_drained_doc", "t C/ha/yr", .most = 100};
static const Parameter P_EF_DRAINED_CH4 = {"ef_drained_ch4", "kg CH4/ha/yr", .most = 10000, .least = -100};
static const Parameter P_EF_DITCH_CH4 = {"ef_ditch_ch4", "kg CH4/ha/yr", .most = 100000};
static const Parameter P_DITCH_SHARE = {"ditch_share", "-", .most = 1};
static const Parameter P_EF_REWETTED = {"ef_rewetted", "t C/ha/yr", .most = 100, .least = -100};
static const Parameter P_EF_REWETTED_DOC = {"ef_rewetted_doc", "t C/ha/yr", .most = 100};
static const Parameter P_EF_REWETTED_CH4 = {"ef_rewetted_ch4", "kg C/ha/yr", .most = 10000};

/* On farms it is reported with agriculture. */
static Item n2o_item(Category category) {
    return category_is_farmed(category) ? FARMED_ORGANIC_N2O : ORGANIC_N2O;
}

static double drained_share(const Ask *ask) {
    Category category = ask_class(ask)->category;
    if (category != WETLANDS && category != OTHER_LAND) return factor_needed(ask, &P_DRAINED_SHARE);
    /* These are undrained, unless a row names the class, as one for peat extraction would. */
    return factor_choice(ask, &P_DRAINED_SHARE).depth < 0 ? 0 : factor_needed(ask, &P_DRAINED_SHARE);
}

static Gases drained_gases(Ask ask) {
    Gases gases;
    /* Equation 2.26 of 2006, and the carbon that leaves dissolved in the water. */
    gases.co2 = (factor_needed(&ask, &P_EF_DRAINED) + factor_or_zero(&ask, &P_EF_DRAINED_DOC)) * CO2_PER_C;
    ask.purpose = ORGANIC_CH4;
    double ditch_share = factor_or_zero(&ask, &P_DITCH_SHARE);
    double ditches_kg = ditch_share > 0 ? ditch_share * factor_needed(&ask, &P_EF_DITCH_CH4) : 0;
    gases.ch4 = ((1 - ditch_share) * factor_needed(&ask, &P_EF_DRAINED_CH4) + ditches_kg) * T_PER_KG;
    ask.purpose = n2o_item(ask_class(&ask)->category);
    gases.n2o = factor_needed(&ask, &P_EF2) * T_PER_KG * N2O_PER_N; /* in Equation 11.1 of 2006 */
    return gases;
}

/* Its N2O is negligible at Tier 1. */
static Gases rewetted_gases(Ask ask) {
    Gases gases = {0};
    gases.co2 = (factor_needed(&ask, &P_EF_REWETTED) + factor_or_zero(&ask, &P_EF_REWETTED_DOC)) * CO2_PER_C;
    ask.purpose = ORGANIC_CH4;
    gases.ch4 = factor_needed(&ask, &P_EF_REWETTED_CH4) * T_PER_KG * CH4_PER_C;
    return gases;
}

/* Flooded land has emissions of its own, and other land none. */
static bool can_be_rewetted(const Ask *ask) {
    bool is_water = ask_class_is_like(ask, "open_water") || ask_class_is_like(ask, "flooded_land");
    return !is_water && ask_class(ask)->category != OTHER_LAND;
}

OrganicFactors organic_soil_factors(Ask ask) {
    OrganicFactors factors = {.is_organic = ask_soil_is_organic(&ask)};
    if (!factors.is_organic) return factors;
    ask.purpose = ORGANIC_CO2;
    factors.drained_share = drained_share(&ask);
    factors.goes_on = factors.drained_share == 0 && ask_class_is_like(&ask, "bare");
    if (factors.drained_share != 0) factors.drained = drained_gases(ask);
    if (factors.drained_share < 1 && can_be_rewetted(&ask)) factors.rewetted = rewetted_gases(ask);
    if (factors.drained_share > 0 && factor_choice(&ask, &P_DRAINED_SHARE).factor->builtin && ask_class(&ask)->managed)
        remark(ask_basis(&ask), WHOLE_SOURCE(ORGANIC_CO2), "organic_soil_drained",
               "organic soil is taken to be drained, but for that of primary forest and wetlands. Give drained_share "
               "where it is not");
    return factors;
}

static Gases gases_of(double rewetted_share, const OrganicFactors *factors) {
    double share = factors->drained_share;
    Gases gases = {share * factors->drained.co2, share * factors->drained.ch4, share * factors->drained.n2o};
    if (rewetted_share <= 0) return gases;
    gases.co2 += rewetted_share * factors->rewetted.co2;
    gases.ch4 += rewetted_share * factors->rewetted.ch4;
    return gases;
}

OrganicSoil organic_soil_start(const OrganicFactors *factors) {
    return (OrganicSoil){fmax(factors->drained_share, 0), gases_of(0, factors)};
}

void organic_soil_step(OrganicSoil *soil, const LandClock *clock, const OrganicFactors *factors, HectareYear *year) {
    if (!factors->is_organic) return;
    if (clock->dormant || year->soil_is_coastal) {
        *soil = (OrganicSoil){0};
        return;
    }
    /* A trial may scale a share beyond the whole. */
    soil->most_drained_share = fmax(soil->most_drained_share, fmin(factors->drained_share, 1));
    if (!factors->goes_on) soil->last = gases_of(soil->most_drained_share - factors->drained_share, factors);
    year_emit(year, ORGANIC_CO2, soil->last.co2);
    year_emit(year, ORGANIC_CH4, soil->last.ch4);
    year_emit(year, (int)n2o_item(clock->category), soil->last.n2o);
}

static Notation why_no_carbon(const Blank *blank) {
    return blank->line->organic_ha <= 0 ? (Notation){"NO", N_("no organic soil")} : (Notation){0};
}

static Notation why_no_n2o(const Blank *blank) {
    bool farmed = blank->line->organic_ha > 0 && category_is_farmed((Category)blank->sector);
    return farmed ? (Notation){"IE", N_("in agriculture, soil_n_direct")} : why_no_carbon(blank);
}

static const char *tell_co2(const Telling *telling) {
    (void)telling;
    return _("(drained_share x (ef_drained + ef_drained_doc) + any rewetted share x (ef_rewetted + ef_rewetted_doc)) x "
             "44/12");
}

static const char *tell_ch4(const Telling *telling) {
    return say(telling->arena, "drained land and its ditches, and any rewetted land = %.6g t CH4, x %g",
               telling->emitted_t, telling->gwp);
}

static const char *tell_n2o(const Telling *telling) {
    return say(telling->arena, "drained_share x ef2 x 44/28 = %.6g t N2O, x %g", telling->emitted_t, telling->gwp);
}

#define CO2_PARAMETERS &P_EF_DRAINED_DOC, &P_EF_REWETTED, &P_EF_REWETTED_DOC
#define CH4_PARAMETERS &P_EF_DRAINED_CH4, &P_EF_DITCH_CH4, &P_DITCH_SHARE, &P_EF_REWETTED_CH4

const ItemInfo ORGANIC_CO2_ITEM = {
    .source = "organic_soil",
    .title = N_("Organic soil"),
    .gas = CO2,
    .crt_place = CRT_ORGANIC_SOILS,
    .why_blank = why_no_carbon,
    .when_zero = {"NO", N_("no organic soil is drained or rewetted")},
    .tell = tell_co2,
    .told_factors = PARAMETER_LIST(&P_DRAINED_SHARE, &P_EF_DRAINED, CO2_PARAMETERS),
};

const ItemInfo ORGANIC_CH4_ITEM = {
    .source = "organic_soil",
    .gas = CH4,
    .crt_place = CRT_4_II_ORGANIC,
    .why_missing = N_("a factor is not known; the set wetlands2013 has the IPCC's"),
    .why_blank = why_no_carbon,
    .when_zero = {"NO", N_("no organic soil is drained or rewetted")},
    .tell = tell_ch4,
    .told_factors = PARAMETER_LIST(&P_DRAINED_SHARE, CH4_PARAMETERS),
};

const ItemInfo ORGANIC_N2O_ITEM = {
    .source = "organic_soil",
    .gas = N2O,
    .crt_place = CRT_4_II_ORGANIC,
    .why_blank = why_no_n2o,
    .when_zero = {"NO", N_("no organic soil is drained")},
    .tell = tell_n2o,
    .told_factors = PARAMETER_LIST(&P_DRAINED_SHARE, &P_EF2),
};

const ItemInfo FARMED_ORGANIC_N2O_ITEM = {
    .source = "soil_n_direct",
    .gas = N2O,
    .sector = SECTOR_AGRICULTURE,
    .part_of = &SOIL_N_DIRECT_ITEM,
    .tell = tell_n2o,
    .told_factors = PARAMETER_LIST(&P_DRAINED_SHARE, &P_EF2),
};

const Source organic_soil_source = {
    .parameters = PARAMETER_LIST(&P_DRAINED_SHARE, &P_EF_DRAINED, &P_EF2, CO2_PARAMETERS, CH4_PARAMETERS),
    .parameter_rank = 6,
};
