/* Nitrogen put on forest or in settlements, which is reported with the land. agriculture/soil_nitrogen.c books it. */
#include "sources/land/biomass_loss.h"

static Notation why_blank(const Blank *blank) {
    if (!category_is_farmed((Category)blank->sector)) return (Notation){0};
    return (Notation){"IE", N_("in agriculture, soil_n_direct and soil_n_indirect")};
}

const ItemInfo FERTILISER_N_ITEM = {
    .source = "fertiliser_n",
    .title = N_("Fertiliser outside farms"),
    .gas = N2O,
    .crt_place = CRT_4_I,
    .not_in = IN(OTHER_LAND),
    .why_not = NO_VEGETATION,
    .why_blank = why_blank,
    .equation = N_("t N x (ef1 + frac_gas x ef4 + frac_leach x ef5) x 44/28"),
};

const Source fertiliser_n_source = {0};
