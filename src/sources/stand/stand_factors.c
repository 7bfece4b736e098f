#include "sources/stand/stand_factors.h"

#include <string.h>

enum { KEY_WORDS = 3, FACTOR_NUMBER_BITS = 20 };

void stand_factor_set_init(StandFactorSet *set, Arena *arena, Lookup *lookup, int year_count) {
    *set = (StandFactorSet){.arena = arena, .lookup = lookup, .year_count = year_count};
    keyset_init(&set->keys, arena, KEY_WORDS);
}

Ask stand_ask(StandFactorSet *set, StandFactors *factors, int year) {
    set->lookup->traits = &factors->traits;
    return (Ask){.lookup = set->lookup, .site = &factors->site, .year = year, .purpose = BIOMASS};
}

/* A national mean is no statistic of a county. But it is net of fellings, so mapped ones must not lower it again. */
bool statistic_binds(const StandBasis *stands, const Factor *factor) {
    if (!factor->parameter->may_have_ages || !factor->points.items[0].year) return false;
    bool has_losses = stands->has_ages || stands->has_losses;
    if (factor->builtin) return has_losses && !stands_follow_curves(stands);
    return has_losses || stands->has_curves || stands->mapped[CELL_STOCK];
}

static int number_of(const Factors *factors, const Factor *factor) {
    const FactorList *list = factors_of(factors, factor->parameter);
    int place = 0;
    while (list->items[place] != factor) place++;
    return (int)(list - factors->lists.items) << FACTOR_NUMBER_BITS | place;
}

const Factor *statistic_factor(const Factors *factors, int statistic) {
    return factors->lists.items[statistic >> FACTOR_NUMBER_BITS].items[statistic & ((1 << FACTOR_NUMBER_BITS) - 1)];
}

static void look_up_statistic(StandFactorSet *set, StandFactors *factors) {
    const Basis *basis = set->lookup->basis;
    Ask ask = stand_ask(set, factors, 0);
    FactorChoice series = factor_choice(&ask, biomass_stock_parameter(&ask));
    factors->statistic = NO_STATISTIC;
    if (ask_class(&ask)->category != FOREST || !series.factor || !statistic_binds(&basis->stands, series.factor))
        return;
    StatisticYear *years = NEW(set->arena, StatisticYear, set->year_count);
    for (; ask.year < set->year_count; ask.year++) {
        double mean = fmax(lookup_extend(set->lookup, series, ask.year), 0);
        years[ask.year] =
            (StatisticYear){biomass_to_carbon(&ask, series.factor->parameter), series.factor->builtin ? NAN : mean};
        if (years[ask.year].t_c_per_unit > 0) continue;
        remark(basis, WHOLE_SECTOR(FOREST), "statistic_not_shared",
               "%s in %s cannot be turned into carbon for %s, so its stands are not scaled to it. Give wood_density, "
               "bef, root_shoot and carbon_fraction",
               series.factor->parameter->name, series.factor->file_name, ask_class(&ask)->name);
        return;
    }
    factors->statistic = number_of(basis->factors, series.factor);
    factors->statistic_years = years;
    if (basis->remarks) basis->remarks->forest_series = true;
}

/* Those that choose factors. */
static Traits choosing_traits(const StandBasis *stands, const Traits *traits) {
    Traits chosen = {0};
    chosen.of[SITE_INDEX_DM] = traits->of[SITE_INDEX_DM] ? traits->of[SITE_INDEX_DM] : stands->usual_site_index_dm;
    chosen.of[GROWTH_LEVEL] = traits->of[GROWTH_LEVEL] != 0;
    chosen.means[CELL_GROWTH] = traits->means[CELL_GROWTH];
    return chosen;
}

StandFactors *stand_factors_get(StandFactorSet *set, const uint16_t *strata, const Traits *traits,
                                const LandClock *clock) {
    const Basis *basis = set->lookup->basis;
    size_t place = traits->of[SPECIES] * basis->own_class_count + (size_t)clock->class_index;
    Site site = {.class_index = basis->stands.class_of_species[place],
                 .origin = clock->origin,
                 .regrown = clock_is_regrown(clock),
                 .young = clock->origin == REMAINING && !clock->old};
    memcpy(site.strata, strata, sizeof site.strata);
    Traits chosen = choosing_traits(&basis->stands, traits);
    uint32_t growth_bits = 0;
    memcpy(&growth_bits, &chosen.means[CELL_GROWTH], sizeof growth_bits);
    uint64_t key[KEY_WORDS] = {
        (uint64_t)site.class_index << 8 | (uint64_t)site.origin << 2 | (uint64_t)site.regrown << 1 | site.young,
        (uint64_t)basis->factor_region[strata[REGION]] << 32 | zone_pack(strata),
        (uint64_t)growth_bits << 32 | (uint64_t)chosen.of[GROWTH_LEVEL] << 16 | chosen.of[SITE_INDEX_DM]};
    uint32_t number = keyset_add(&set->keys, key);
    if (number < set->known.count) return set->known.items[number];

    StandFactors *factors = NEW(set->arena, StandFactors, 1);
    *factors = (StandFactors){.site = site, .traits = chosen};
    Ask ask = stand_ask(set, factors, 0);
    factors->has_curve = curve_applies(&ask);
    look_up_statistic(set, factors);
    PUSH(set->arena, set->known, factors);
    return factors;
}

const BiomassFactors *stand_tables(StandFactorSet *set, StandFactors *factors) {
    if (factors->tables) return factors->tables;
    BiomassFactors *years = NEW(set->arena, BiomassFactors, set->year_count);
    set->lookup->met_series = false;
    for (int year = 0; year < set->year_count; year++)
        years[year] = year && !set->lookup->met_series ? years[0] : biomass_of_class(stand_ask(set, factors, year));
    return factors->tables = years;
}

void stand_load_curve(StandFactorSet *set, StandFactors *factors) {
    if (factors->curve_t_c_per_unit) return;
    Ask ask = stand_ask(set, factors, 0);
    factors->curve = curve_find(&ask, set->arena, factors->traits.of[SITE_INDEX_DM] / 10.0);
    double *years = NEW(set->arena, double, set->year_count);
    set->lookup->met_series = false;
    for (; ask.year < set->year_count; ask.year++)
        years[ask.year] =
            ask.year && !set->lookup->met_series ? years[0] : biomass_to_carbon(&ask, factors->curve.parameter);
    factors->curve_t_c_per_unit = years;
}

double stand_mapped_t_c_per_unit(StandFactorSet *set, StandFactors *factors, int year) {
    const Basis *basis = set->lookup->basis;
    const Parameter *parameter = basis->stands.mapped[CELL_STOCK];
    const FactorList *rows = factors_of(basis->factors, parameter);
    Ask ask = stand_ask(set, factors, year);
    EACH (row, *rows)
        if ((*row)->is_mapped) return lookup_use(set->lookup, *row) * biomass_to_carbon(&ask, parameter);
    return NAN;
}
