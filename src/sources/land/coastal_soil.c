#include "sources/land/coastal_soil.h"

static const Parameter P_COASTAL_SOC = {"coastal_soc", "t C/ha", .most = 5000};
static const Parameter P_COASTAL_BURIAL = {"coastal_burial", "t C/ha/yr", .most = 100};
static const Parameter P_COASTAL_LOSS = {"coastal_loss", "t C/ha/yr", .most = INFINITY, .may_be_none = true};

static bool has_coastal_class(const Ask *ask) {
    Site site = *ask->site;
    for (site.class_index = 0; site.class_index < (int)ask_basis(ask)->own_class_count; site.class_index++)
        if (lookup_choose(ask->lookup, &P_COASTAL_SOC, &site, NULL).factor) return true;
    return false;
}

CoastalFactors coastal_soil_factors(Ask ask) {
    ask.purpose = COASTAL_SOIL;
    CoastalFactors factors = {.is_coastal = factor_choice(&ask, &P_COASTAL_SOC).factor};
    if (factors.is_coastal) {
        factors.stock_t_c_per_ha = factor_needed(&ask, &P_COASTAL_SOC);
        factors.burial_t_c_per_ha = factor_if_given(&ask, &P_COASTAL_BURIAL);
    } else if (has_coastal_class(&ask)) {
        factors.loss_t_c_per_ha = factor_or_zero(&ask, &P_COASTAL_LOSS);
    }
    return factors;
}

CoastalSoil coastal_soil_start(const CoastalFactors *factors) {
    return (CoastalSoil){factors->is_coastal, factors->is_coastal, factors->stock_t_c_per_ha};
}

/* Trees that only get a new label, and mud that was under the tide, have the soil of their class already. */
static bool has_its_soil(const LandClock *clock, const CoastalFactors *factors) {
    return !clock->cleared || (!clock->category_changed && isnan(factors->burial_t_c_per_ha));
}

/* New vegetation builds the soil up to that of its class. */
static double bury(CoastalSoil *soil, const LandClock *clock, const CoastalFactors *factors) {
    if (!soil->was_coastal && has_its_soil(clock, factors)) soil->left_t_c_per_ha = factors->stock_t_c_per_ha;
    soil->was_coastal = true;
    double room_t_c = factors->stock_t_c_per_ha - soil->left_t_c_per_ha;
    if (clock->original || room_t_c <= 0) return 0;
    if (isnan(room_t_c) || isnan(factors->burial_t_c_per_ha)) return clock->old ? 0 : NAN;
    double gain_t_c = fmin(room_t_c, factors->burial_t_c_per_ha);
    soil->left_t_c_per_ha += gain_t_c;
    return gain_t_c;
}

/* Drained soil loses carbon until none is left, and soil that is dug out loses it at once. */
static double lose(CoastalSoil *soil, const CoastalFactors *factors) {
    if (factors->loss_t_c_per_ha <= 0) return 0;
    if (isnan(soil->left_t_c_per_ha)) return NAN;
    double loss_t_c = fmin(soil->left_t_c_per_ha, factors->loss_t_c_per_ha);
    soil->left_t_c_per_ha -= loss_t_c;
    return loss_t_c;
}

void coastal_soil_step(CoastalSoil *soil, const LandClock *clock, const CoastalFactors *factors, HectareYear *year) {
    if (!factors->is_coastal && !soil->was_coastal) return;
    /* Land that gained no coastal soil goes on with the soil that it had. */
    if (soil->is_coastal && !factors->is_coastal && soil->left_t_c_per_ha == 0) soil->was_coastal = false;
    soil->is_coastal = factors->is_coastal;
    double emitted_t_c = factors->is_coastal ? -bury(soil, clock, factors) : lose(soil, factors);
    year->soil_is_coastal = soil->was_coastal;
    if (!clock->dormant && emitted_t_c != 0) year_emit(year, COASTAL_SOIL, emitted_t_c * CO2_PER_C);
}

static const char *tell(const Telling *telling) {
    return say(telling->arena, "%.6g t C %s x 44/12", fabs(telling->emitted_t) / CO2_PER_C,
               telling->emitted_t > 0 ? _("lost, by coastal_loss,") : _("buried, by coastal_burial,"));
}

static const Parameter *const PARAMETERS[] = {&P_COASTAL_SOC, &P_COASTAL_BURIAL, &P_COASTAL_LOSS, NULL};

const ItemInfo COASTAL_SOIL_ITEM = {
    .source = "coastal_soil",
    .title = N_("Coastal wetland soil"),
    .gas = CO2,
    .crt_place = CRT_4_II_COASTAL,
    .when_zero = {"NO", N_("the maps show no coastal wetland drained, dug out or newly grown")},
    .tell = tell,
    .told_factors = PARAMETERS,
};

const Source coastal_soil_source = {.parameters = PARAMETERS, .parameter_rank = 15};
