#include "carbon/hectare.h"

static void note_stocks(const Hectare *hectare, bool organic, HectareYear *year) {
    year->stock_t_c[BIOMASS] = hectare->biomass.stock_t_c_per_ha;
    year->stock_t_c[DEAD_WOOD] = hectare->dead[0].stock_t_c_per_ha;
    year->stock_t_c[LITTER] = hectare->dead[1].stock_t_c_per_ha;
    year->stock_t_c[MINERAL_SOIL] = organic ? 0 : hectare->soil.stock_t_c_per_ha;
    unsigned unknown = (unsigned)hectare->biomass.unknown << BIOMASS | (unsigned)hectare->dead[0].unknown << DEAD_WOOD |
                       (unsigned)hectare->dead[1].unknown << LITTER |
                       (unsigned)(hectare->soil.unknown && !organic) << MINERAL_SOIL;
    year->not_estimated |= unknown << MAPPED_ITEM_COUNT;
}

void hectare_take_stock(const Hectare *hectare, const HectareFactors *factors, HectareYear *year) {
    *year = (HectareYear){0};
    note_stocks(hectare, factors->organic, year);
}

void hectare_start(Hectare *hectare, LandClock clock, const HectareFactors *factors, double *drift_begun,
                   HectareYear *year) {
    *hectare =
        (Hectare){clock,
                  biomass_start(&factors->biomass),
                  {dead_matter_start(factors->dead_t_c_per_ha[0]), dead_matter_start(factors->dead_t_c_per_ha[1])},
                  mineral_soil_start(&clock, &factors->soil, drift_begun)};
    hectare_take_stock(hectare, factors, year);
}

static void emit(HectareYear *year, Item item, double tonnes) {
    year->emitted_t[item] = isnan(tonnes) ? 0 : tonnes;
    year->not_estimated |= (unsigned)(isnan(tonnes) != 0) << item;
}

static void emit_change(HectareYear *year, Item pool, StockChange change) {
    year->emitted_t[pool] = (change.loss - change.gain) * CO2_PER_C;
    year->not_estimated |= (unsigned)change.not_estimated << pool;
}

static void step_soil(Hectare *hectare, const HectareRules *rules, const HectareFactors *factors,
                      const HectareFactors *unchanged, HectareYear *year) {
    const LandClock *clock = &hectare->clock;
    if (factors->organic) {
        if (clock->dormant) return;
        emit(year, ORGANIC_CO2, factors->organic_t_co2);
        emit(year, clock->category == CROPLAND || clock->category == GRASSLAND ? FARMED_ORGANIC_N2O : ORGANIC_N2O,
             factors->organic_t_n2o);
        return;
    }
    StockChange change = mineral_soil_step(&hectare->soil, clock, &factors->soil, &unchanged->soil, rules->soil_rule,
                                           rules->transition_years);
    emit_change(year, MINERAL_SOIL, change);
    if (change.not_estimated) year->not_estimated |= 1U << MINERALISED_N | 1U << MINERALISED_N_INDIRECT;
    if (change.loss <= 0) return;
    emit(year, MINERALISED_N, change.loss * factors->direct_t_n2o_per_t_c);
    emit(year, MINERALISED_N_INDIRECT, change.loss * factors->indirect_t_n2o_per_t_c);
}

void hectare_step(Hectare *hectare, const HectareRules *rules, const HectareFactors *factors,
                  const HectareFactors *unchanged, HectareYear *year) {
    const LandClock *clock = &hectare->clock;
    for (int item = 0; item < MAPPED_ITEM_COUNT; item++) year->emitted_t[item] = 0;
    year->not_estimated = 0;
    StockChange biomass = biomass_step(&hectare->biomass, clock, &factors->biomass, rules->degrade_forest);
    emit_change(year, BIOMASS, biomass);
    year->cleared_t_c = biomass.loss;
    year->at_stake_t_c = hectare->biomass.at_stake_t_c_per_ha;
    emit_change(year, DEAD_WOOD,
                dead_matter_step(&hectare->dead[0], clock, factors->dead_t_c_per_ha[0], rules->transition_years));
    emit_change(year, LITTER,
                dead_matter_step(&hectare->dead[1], clock, factors->dead_t_c_per_ha[1], rules->transition_years));
    step_soil(hectare, rules, factors, unchanged, year);
    if (factors->flooded && !clock->dormant) {
        emit(year, FLOODED_CH4, clock->old ? factors->old_flooded_t_ch4 : factors->new_flooded_t_ch4);
        if (clock->age_years < SINCE_FIRST_MAP && !(clock->age_years > factors->flooded_co2_years))
            emit(year, FLOODED_CO2, isnan(factors->flooded_co2_years) ? NAN : factors->flooded_t_co2);
    }
    note_stocks(hectare, factors->organic, year);
}
