#include "sources/land/mineral_soil.h"

#include "sources/land/soil_practices.h"

static const Parameter P_SOC_REF = {"soc_ref", "t C/ha", .most = 2000, .by_soil = true, MAPPED_AS(CELL_SOIL)};
static const Parameter P_PAVED_SHARE = {"paved_share", "-", .most = 1};
static const Parameter P_F_PAVED = {"f_paved", "-", .most = 10};
const Parameter P_SOC_STOCK = {"soc_stock", "t C/ha", .most = 2000, .yields_to = &P_F_LU};

SoilFactors mineral_soil_factors(Ask ask) {
    ask.purpose = MINERAL_SOIL;
    SoilFactors factors = {NAN, NAN, NAN, NAN, .use_unknown = !ask_knows_land(&ask)};
    if (factors.use_unknown) return factors;
    if (ask_soil_is_organic(&ask)) return (SoilFactors){.absent = true};
    Category category = ask_class(&ask)->category;
    if (!factor_yields(&ask, &P_SOC_STOCK, &P_F_LU)) factors.given_t_c_per_ha = factor_if_given(&ask, &P_SOC_STOCK);
    if (!isnan(factors.given_t_c_per_ha)) return factors;
    factors.is_bare = category == OTHER_LAND && ask_class_is_like(&ask, "bare");
    if (category == OTHER_LAND && !factors.is_bare) return factors;
    factors.reference_t_c_per_ha = factor_needed(&ask, &P_SOC_REF);
    if (factors.is_bare)
        factors.use_t_c_per_ha = factors.reference_t_c_per_ha;
    else if (category != WETLANDS)
        factors.use_t_c_per_ha = factors.reference_t_c_per_ha * soil_stock_change_factor(&ask);
    if (category == SETTLEMENTS)
        factors.settled_share = 1 - factor_needed(&ask, &P_PAVED_SHARE) * (1 - factor_needed(&ask, &P_F_PAVED));
    return factors;
}

/* NaN in wetlands, which have no method, and where a factor is missing. */
static double equilibrium(const MineralSoil *soil, Category category, const SoilFactors *factors) {
    if (!isnan(factors->given_t_c_per_ha)) return factors->given_t_c_per_ha;
    switch (category) {
    case WETLANDS:
        return NAN;
    case SETTLEMENTS:
        return soil->former_t_c_per_ha * factors->settled_share;
    case OTHER_LAND:
        if (factors->use_unknown) return NAN;
        return soil->is_kept ? soil->equilibrium_t_c_per_ha : 0;
    default:
        return factors->use_t_c_per_ha;
    }
}

MineralSoil mineral_soil_start(const LandClock *clock, const SoilFactors *factors, double *drift_begun) {
    MineralSoil soil = {
        .former_t_c_per_ha = factors->use_t_c_per_ha, .drift_begun = drift_begun, .is_kept = factors->is_bare};
    if (soil.is_kept) soil.equilibrium_t_c_per_ha = factors->reference_t_c_per_ha;
    double stock = equilibrium(&soil, clock->category, factors);
    if (isnan(stock) && clock->category == WETLANDS) stock = factors->reference_t_c_per_ha;
    soil.unknown = isnan(stock);
    soil.stock_t_c_per_ha = soil.equilibrium_t_c_per_ha = soil.unknown ? 0 : stock;
    return soil;
}

static void stop_moving(MineralSoil *soil) {
    soil->to_go_t_c_per_ha = soil->drift_t_c_per_ha = 0;
    soil->drift_since = soil->drift_until = soil->year;
}

static void settle_where_it_is(MineralSoil *soil) {
    stop_moving(soil);
    soil->equilibrium_t_c_per_ha = soil->stock_t_c_per_ha;
}

static void add_drift(MineralSoil *soil, double change, int transition_years) {
    soil->drift_t_c_per_ha += soil->drift_begun[soil->year] = change / transition_years;
    soil->drift_until = soil->year + transition_years;
}

static void end_oldest_drift(MineralSoil *soil, int transition_years) {
    if (soil->year >= soil->drift_until)
        soil->drift_t_c_per_ha = 0;
    else if (soil->year - transition_years > soil->drift_since)
        soil->drift_t_c_per_ha -= soil->drift_begun[soil->year - transition_years];
}

static void head_for(MineralSoil *soil, double target, SoilRule rule, int transition_years) {
    stop_moving(soil);
    soil->to_go_t_c_per_ha = target - soil->stock_t_c_per_ha;
    double distance = fabs(soil->to_go_t_c_per_ha);
    double between_uses = fabs(target - soil->equilibrium_t_c_per_ha);
    soil->step_t_c_per_ha =
        (rule == SOIL_STEP_2006 && between_uses > distance ? between_uses : distance) / transition_years;
}

static bool differ(double a, double b) {
    return !(fabs(a - b) <= 1e-12 * fabs(a));
}

/* Section 9.3.3.2 empties the soil of other land, but has no stock to start from in wetlands. */
static void enter_class(MineralSoil *soil, const LandClock *clock, Category earlier_category,
                        const SoilFactors *factors) {
    if (!soil->is_kept && earlier_category != SETTLEMENTS) soil->former_t_c_per_ha = soil->equilibrium_t_c_per_ha;
    bool comes_from_water = earlier_category == WETLANDS;
    soil->is_kept = clock->category == OTHER_LAND && (factors->is_bare || comes_from_water || soil->is_kept);
}

/* Sets the soil on its way to this year's equilibrium. False if that is not estimated. */
static bool aim(MineralSoil *soil, const LandClock *clock, const HectareRules *rules, const SoilFactors *factors,
                const SoilFactors *unchanged) {
    Category earlier_category = clock->category_changed ? (Category)clock->origin : clock->category;
    double without_change = clock->class_changed ? equilibrium(soil, earlier_category, unchanged) : NAN;
    if (clock->class_changed) enter_class(soil, clock, earlier_category, factors);
    double target = equilibrium(soil, clock->category, factors);
    bool by_history = rules->soil_rule != SOIL_STEP_AGGREGATE;
    if (isnan(target)) {
        if (by_history) settle_where_it_is(soil);
        return clock->category == WETLANDS && clock->origin == REMAINING;
    }
    if (!differ(target, soil->equilibrium_t_c_per_ha)) return true;
    if (clock->class_changed && by_history && differ(target, without_change))
        head_for(soil, target, rules->soil_rule, rules->transition_years);
    else
        add_drift(soil, target - soil->equilibrium_t_c_per_ha, rules->transition_years);
    soil->equilibrium_t_c_per_ha = target;
    return true;
}

/* Returns the gain in t C/ha. */
static double move_on(MineralSoil *soil) {
    /* The last step takes up what rounding has left. */
    bool arrives = fabs(soil->to_go_t_c_per_ha) <= soil->step_t_c_per_ha * (1 + 1e-9);
    double step = arrives ? soil->to_go_t_c_per_ha : copysign(soil->step_t_c_per_ha, soil->to_go_t_c_per_ha);
    double gain = step + soil->drift_t_c_per_ha;
    soil->to_go_t_c_per_ha -= step;
    soil->stock_t_c_per_ha += gain;
    return gain;
}

void mineral_soil_step(MineralSoil *soil, const LandClock *clock, const HectareRules *rules, const SoilFactors *factors,
                       const SoilFactors *unchanged, HectareYear *year) {
    if (factors->absent) return;
    soil->year++;
    soil->drift_begun[soil->year] = 0;
    if (year->soil_is_coastal) settle_where_it_is(soil);
    if (clock->dormant || year->soil_is_coastal) return;
    if (soil->unknown) {
        year_emit(year, MINERAL_SOIL, NAN);
        return;
    }
    end_oldest_drift(soil, rules->transition_years);
    bool estimated = aim(soil, clock, rules, factors, unchanged);
    double gain = move_on(soil);
    StockChange change = {.gain = gain > 0 ? gain : 0, .loss = gain < 0 ? -gain : 0, .not_estimated = !estimated};
    year_emit_change(year, MINERAL_SOIL, change);
    year->soil_loss_t_c = change.loss;
}

void mineral_soil_take_stock(const MineralSoil *soil, const SoilFactors *factors, HectareYear *year) {
    year_note_stock(year, MINERAL_SOIL, factors->absent ? 0 : soil->stock_t_c_per_ha,
                    soil->unknown && !factors->absent);
}

static const char *tell(const Telling *telling) {
    const MineralSoil *soil = telling->state;
    return say(telling->arena, "%.6g %s x 44/12, on the way to %.6g", fabs(telling->emitted_t / CO2_PER_C),
               telling->emitted_t > 0 ? _("t C lost") : _("t C gained"), soil->equilibrium_t_c_per_ha);
}

static const Parameter *const PARAMETERS[] = {&P_SOC_REF,     &P_F_LU,    &P_F_MG,      &P_F_I, &P_PRACTICE,
                                              &P_PAVED_SHARE, &P_F_PAVED, &P_SOC_STOCK, NULL};

const ItemInfo MINERAL_SOIL_ITEM = {
    .source = "mineral_soil",
    .title = N_("Mineral soil"),
    .gas = CO2,
    .needs_mineral_soil = true,
    .tell = tell,
    .told_factors = PARAMETERS,
};

const Source mineral_soil_source = {
    .parameters = PARAMETERS,
    .activities = SOIL_SHARES,
    .parameter_rank = 1,
    .activity_rank = 12,
};
