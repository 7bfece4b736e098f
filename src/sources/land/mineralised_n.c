#include "sources/land/mineralised_n.h"

#include "sources/agriculture/soil_nitrogen.h"

static const Parameter P_CN_RATIO = {"cn_ratio", "-", .most = 1000, .least = 1};

MineralisedFactors mineralised_n_factors(Ask ask) {
    MineralisedFactors factors = {0};
    if (ask_soil_is_organic(&ask)) return factors;
    ask.item = "mineralised";
    ask.purpose = MINERALISED_N;
    double t_n_per_t_c = 1 / factor_needed(&ask, &P_CN_RATIO); /* Equation 11.8 */
    factors.direct_t_n2o_per_t_c = direct_t_n2o(t_n_per_t_c, factor_needed(&ask, &P_EF1));
    ask.purpose = MINERALISED_N_INDIRECT;
    factors.indirect_t_n2o_per_t_c =
        leached_t_n2o(t_n_per_t_c, factor_needed(&ask, &P_FRAC_LEACH), factor_needed(&ask, &P_EF5));
    return factors;
}

void mineralised_n_step(const LandClock *clock, const MineralisedFactors *factors, HectareYear *year) {
    (void)clock;
    bool soil_unknown = items_have(year->not_estimated, MINERAL_SOIL);
    items_add_if(&year->not_estimated, MINERALISED_N, soil_unknown);
    items_add_if(&year->not_estimated, MINERALISED_N_INDIRECT, soil_unknown);
    if (year->soil_loss_t_c <= 0) return;
    year_emit(year, MINERALISED_N, year->soil_loss_t_c * factors->direct_t_n2o_per_t_c);
    year_emit(year, MINERALISED_N_INDIRECT, year->soil_loss_t_c * factors->indirect_t_n2o_per_t_c);
}

static const char *tell(const Telling *telling, const char *factors) {
    return say(telling->arena, "%.6g t C / cn_ratio x %s x 44/28 = %.6g t N2O, x %g", telling->year->soil_loss_t_c,
               factors, telling->emitted_t, telling->gwp);
}

static const char *tell_direct(const Telling *telling) {
    return tell(telling, "ef1");
}

static const char *tell_indirect(const Telling *telling) {
    return tell(telling, "frac_leach x ef5");
}

const ItemInfo MINERALISED_N_ITEM = {
    .source = "mineralised_n",
    .title = N_("Mineralised nitrogen"),
    .gas = N2O,
    .crt_place = CRT_4_III_DIRECT,
    .needs_mineral_soil = true,
    .when_zero = {"NO", N_("no soil carbon was lost")},
    .tell = tell_direct,
    .told_factors = PARAMETER_LIST(&P_CN_RATIO, &P_EF1),
};

const ItemInfo MINERALISED_N_INDIRECT_ITEM = {
    .source = "mineralised_n_indirect",
    .title = N_("Mineralised nitrogen, indirect"),
    .gas = N2O,
    .crt_place = CRT_4_III_INDIRECT,
    .needs_mineral_soil = true,
    .when_zero = {"NO", N_("no soil carbon was lost")},
    .tell = tell_indirect,
    .told_factors = PARAMETER_LIST(&P_CN_RATIO, &P_EF1, &P_EF5, &P_FRAC_LEACH),
};

const Source mineralised_n_source = {
    .parameters = PARAMETER_LIST(&P_CN_RATIO),
    .parameter_rank = 4,
};
