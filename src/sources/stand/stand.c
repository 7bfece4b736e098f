#include "sources/stand/stand.h"

#include "sources/land/fire.h"

#include <string.h>

enum { NEVER = INT16_MIN };

/* A stand map's age is taken to count from a mapped loss if it is at most so much older, as seedlings are when they are
 * planted, or so much younger, as after slow regrowth. */
enum { SEEDLING_YEARS = 2, REGROWTH_YEARS = 10 };

/* The years, counted from the first map, in which a stand of one age was at 0. Each may be NEVER. */
typedef struct {
    int born, felled, burnt, replanted;
} Life;

typedef struct {
    const Stand *stand;
    const StandBasis *basis;
    Life life;
    LandClock clock;
    Biomass biomass;
    StandFactors *factors;
    int born; /* of the trees that stand now; or NEVER if that is not known */
    /* A raster of stocks holds the trees to its value, by slowing their growth up to its year or by stopping it. */
    double pace;
    bool is_full;
    bool is_trial; /* it only measures growth, so nothing caps or degrades it */
} Grower;

StandYears stand_years_make(Arena *arena, int year_count) {
    StandYears years = {.statistic = NEW(arena, int, year_count)};
    double *block = NEW(arena, double, STAND_FIGURE_COUNT *year_count);
    for (int figure = 0; figure < STAND_FIGURE_COUNT; figure++, block += year_count) years.of[figure] = block;
    return years;
}

SeriesKey stand_scale_key(int statistic) {
    return series_key(SERIES_SHARED, 0, 0, 0, (uint32_t)statistic);
}

static const Basis *basis_of(const Stand *stand) {
    return stand->factors->lookup->basis;
}

static bool is_original(const Spell *spell) {
    return spell->first_year == SINCE_BEFORE_THE_MAPS;
}

/* In the spell's years, or NEVER. */
static int loss_year(const Basis *basis, const Spell *spell, uint16_t calendar_year) {
    int year = calendar_year - basis->first_year;
    return calendar_year && year > spell->first_year ? year : NEVER;
}

static int latest_by(int a, int b, int year) {
    return MAX(a <= year ? a : NEVER, b <= year ? b : NEVER);
}

/* Whether the layer of ages says anything that the maps and the layers of losses do not. */
static bool ages_tell(const Basis *basis, const Spell *spell, const Traits *traits) {
    int ages_year = basis->stands.ages_year;
    int least_age = traits->of[LEAST_AGE];
    int most_age = least_age + traits->of[AGE_COUNT] - 1;
    if (!traits->of[AGE_COUNT]) return false;
    int lost = latest_by(loss_year(basis, spell, traits->of[FELLING_YEAR]),
                         loss_year(basis, spell, traits->of[FIRE_YEAR]), ages_year);
    if (lost != NEVER && least_age <= ages_year - lost + SEEDLING_YEARS &&
        most_age >= ages_year - lost - REGROWTH_YEARS)
        return false;
    return is_original(spell) || (spell->sees_ages && most_age <= ages_year - spell->first_year);
}

void stand_simplify(const Basis *basis, const Spell *spell, Traits *traits) {
    uint16_t *of = traits->of;
    if (!is_original(spell) || !spell->sees_stocks) of[STOCK_LEVEL] = 0;
    if (basis->classes.items[spell->classes[0]].category != FOREST) {
        uint16_t stock_level = of[STOCK_LEVEL];
        memset(of, 0, sizeof traits->of);
        of[STOCK_LEVEL] = stock_level;
    }
    if (!ages_tell(basis, spell, traits)) of[LEAST_AGE] = of[AGE_COUNT] = 0;
    of[DEAD_WOOD_LEVEL] = of[LITTER_LEVEL] = of[SOIL_LEVEL] = 0;
}

/* `age` is in the year of the layer of ages, or negative if the stand has none. */
static Life life_of(const Stand *stand, int age) {
    const Basis *basis = basis_of(stand);
    const Spell *spell = stand->spell;
    Life life = {.born = is_original(spell) ? NEVER : spell->first_year - 1,
                 .felled = loss_year(basis, spell, stand->traits->of[FELLING_YEAR]),
                 .burnt = loss_year(basis, spell, stand->traits->of[FIRE_YEAR]),
                 .replanted = NEVER};
    int planted = age < 0 ? NEVER : basis->stands.ages_year - age;
    if (is_original(spell) && planted <= 0)
        life.born = planted;
    else if (spell->sees_ages)
        life.replanted = planted;
    if (is_original(spell)) life.born = MAX(life.born, latest_by(life.felled, life.burnt, 0));
    return life;
}

static void find_factors(Grower *grower) {
    const Stand *stand = grower->stand;
    grower->factors = stand_factors_get(stand->factors, stand->strata, stand->traits, &grower->clock);
}

static bool follows_curve(const Grower *grower) {
    return grower->factors->has_curve && grower->born != NEVER;
}

/* A curve's year, in the form that the tables give. */
static BiomassFactors factors_in(const Grower *grower, int year) {
    StandFactorSet *set = grower->stand->factors;
    StandFactors *factors = grower->factors;
    if (!follows_curve(grower)) return stand_tables(set, factors)[MAX(year, 0)];
    stand_load_curve(set, factors);
    int age = year - grower->born;
    double stock_t_c = curve_stock(&factors->curve, age) * factors->curve_t_c_per_unit[MAX(year, 0)];
    double before_t_c = curve_stock(&factors->curve, age - 1) * factors->curve_t_c_per_unit[MAX(year - 1, 0)];
    /* What a curve has at age 0, new forest gains in its first year. */
    if (age == 1 && grower->biomass.stock_t_c_per_ha == 0) before_t_c = 0;
    double step_t_c = stock_t_c - before_t_c;
    return (BiomassFactors){stock_t_c, INFINITY, step_t_c, step_t_c, step_t_c, false};
}

static void remark_on_age(const Grower *grower) {
    const Stand *stand = grower->stand;
    const Basis *basis = basis_of(stand);
    if (!basis->remarks || grower->clock.category != FOREST) return;
    const char *name = basis->classes.items[grower->factors->site.class_index].name;
    if (!grower->factors->has_curve && stand->traits->of[AGE_COUNT] && basis->stands.has_curves)
        remark(basis, UNKNOWN_STAKE, "stand_without_curve",
               "%s has no curve, so it takes the stock and growth of the tables", name);
}

/* With no curve, a young stand holds what it has had the time to grow. */
static void start_original(Grower *grower) {
    const Stand *stand = grower->stand;
    LandClock *clock = &grower->clock;
    if (grower->born != NEVER) {
        clock->age_years = -grower->born;
        clock->old = clock->age_years > stand->rules->transition_years;
        clock->original = clock->old;
    }
    find_factors(grower);
    BiomassFactors factors = factors_in(grower, 0);
    if (factors.planted && clock->original) {
        clock->original = false;
        find_factors(grower);
    }
    if (!clock->old && !follows_curve(grower))
        factors.stock_t_c_per_ha = fmin(factors.stock_t_c_per_ha, clock->age_years * factors.growth_t_c_per_ha);
    grower->biomass = biomass_start(clock, &factors, NULL);
}

static Grower grower_start(const Stand *stand, Life life) {
    const Spell *spell = stand->spell;
    const Basis *basis = basis_of(stand);
    Grower grower = {.stand = stand, .basis = &basis->stands, .life = life, .born = life.born, .pace = 1};
    grower.clock = clock_start(basis->classes.items, spell->classes[0]);
    grower.clock.dormant = spell->dormant;
    if (is_original(spell)) {
        start_original(&grower);
        return grower;
    }
    /* As at the end of the year before, but already in its class. */
    grower.clock.origin = spell->origin;
    if (spell->origin != REMAINING) grower.clock.years_converted = spell->years_converted - 1;
    grower.clock.age_years = 0;
    grower.clock.original = grower.clock.old = false;
    find_factors(&grower);
    return grower;
}

static void tick(Grower *grower, int year) {
    LandClock before = grower->clock;
    LandClock *clock = &grower->clock;
    const Stand *stand = grower->stand;
    clock_tick(clock, basis_of(stand)->classes.items, stand->spell->classes[MAX(year, 0)],
               stand->rules->transition_years);
    if (clock->class_changed || clock->origin != before.origin || clock->old != before.old) find_factors(grower);
}

static void burn(Grower *grower, int year, double *figures) {
    Ask ask = stand_ask(grower->stand->factors, grower->factors, MAX(year, 0));
    ask.item = "wildfire";
    Burning burning = fire_burning(ask, grower->biomass.unknown ? NAN : grower->biomass.stock_t_c_per_ha);
    figures[STAND_BURNT_HA] = 1;
    figures[STAND_FIRE_CH4] = fmax(burning.ch4_t, 0);
    figures[STAND_FIRE_N2O] = fmax(burning.n2o_t, 0);
    figures[STAND_FIRE_UNKNOWN] = isnan(burning.ch4_t + burning.n2o_t);
}

/* The whole stock is lost, and the next stand is at age 0 as the year ends. */
static void lose_stand(Grower *grower, int year, double *figures) {
    bool by_fire = year == grower->life.burnt;
    if (by_fire) burn(grower, year, figures);
    figures[by_fire ? STAND_BURNT : STAND_FELLED] = grower->biomass.stock_t_c_per_ha;
    figures[STAND_FLUX_UNKNOWN] = grower->biomass.unknown;
    grower->biomass = (Biomass){0};
    grower->born = year;
    grower->pace = 1;
    grower->is_full = false;
    grower->clock.age_years = 0;
    grower->clock.original = grower->clock.old = false;
    find_factors(grower);
}

static void grow(Grower *grower, int year, double *figures) {
    BiomassFactors factors = factors_in(grower, year);
    HectareRules rules = *grower->stand->rules;
    if (grower->is_trial) {
        rules.degrade_forest = false;
        factors.max_t_c_per_ha = INFINITY;
    }
    if (grower->is_full) factors.max_t_c_per_ha = 0;
    if (year <= grower->basis->stock_year) {
        factors.growth_t_c_per_ha *= grower->pace;
        factors.old_growth_t_c_per_ha *= grower->pace;
        factors.series_step_t_c_per_ha *= grower->pace;
    }
    HectareYear result;
    result.not_estimated = (ItemSet){0};
    result.cleared_t_c = result.at_stake_t_c = 0;
    biomass_step(&grower->biomass, &grower->clock, &rules, &factors, &factors, &result);
    figures[STAND_DEGRADED] = result.cleared_t_c;
    figures[STAND_AT_STAKE] = result.at_stake_t_c;
    figures[STAND_FLUX_UNKNOWN] = items_have(result.not_estimated, BIOMASS);
}

/* `figures` start as zeros. */
static void step(Grower *grower, int year, double *figures) {
    const Life *life = &grower->life;
    tick(grower, year);
    if (grower->clock.dormant) return;
    if (year == life->felled || year == life->burnt || year == life->replanted)
        lose_stand(grower, year, figures);
    else
        grow(grower, year, figures);
}

/* From the first map to the raster's year, which may be before it. Beyond the maps, the nearest year's growth goes on.
 */
static double growth_to_raster_t_c(Grower trial) {
    int stock_year = trial.basis->stock_year;
    int last_year = CLAMP(stock_year, 1, trial.stand->factors->year_count - 1);
    double first_t_c = trial.biomass.stock_t_c_per_ha;
    double last_step_t_c = 0;
    trial.is_trial = true;
    trial.life = (Life){NEVER, NEVER, NEVER, NEVER};
    for (int year = 1; year <= last_year; year++) {
        double before_t_c = trial.biomass.stock_t_c_per_ha;
        step(&trial, year, (double[STAND_FIGURE_COUNT]){0});
        last_step_t_c = trial.biomass.stock_t_c_per_ha - before_t_c;
    }
    return trial.biomass.stock_t_c_per_ha - first_t_c + last_step_t_c * (stock_year - last_year);
}

static bool is_lost_between(int year, int one, int other) {
    return year != NEVER && year > MIN(one, other) && year <= MAX(one, other);
}

/* The raster is of the first map's trees only if nothing took them between its year and that map's. */
static void start_from_raster(Grower *grower) {
    const Stand *stand = grower->stand;
    const Life *life = &grower->life;
    int stock_year = grower->basis->stock_year;
    const int losses[] = {life->born, life->felled, life->burnt, life->replanted};
    for (size_t i = 0; i < G_N_ELEMENTS(losses); i++)
        if (is_lost_between(losses[i], 0, stock_year)) return;
    int year = CLAMP(stock_year, 0, stand->factors->year_count - 1);
    LandClock then = grower->clock;
    then.class_index = stand->spell->classes[year];
    StandFactors *factors = stand_factors_get(stand->factors, stand->strata, stand->traits, &then);
    double mapped_t_c = stand->traits->means[CELL_STOCK] * stand_mapped_t_c_per_unit(stand->factors, factors, year);
    if (isnan(mapped_t_c)) return;

    BiomassFactors tables = factors_in(grower, 0);
    bool has_steps = !isnan(tables.series_step_t_c_per_ha);
    grower->is_full = !has_steps && grower->clock.old && tables.max_t_c_per_ha <= tables.stock_t_c_per_ha;
    grower->biomass = (Biomass){.stock_t_c_per_ha = mapped_t_c};
    if (grower->is_full || (!has_steps && mapped_t_c >= tables.max_t_c_per_ha)) return;
    double grown_t_c = growth_to_raster_t_c(*grower);
    grower->biomass.stock_t_c_per_ha = CLAMP(mapped_t_c - grown_t_c, 0, has_steps ? INFINITY : tables.max_t_c_per_ha);
    if (grown_t_c > mapped_t_c) grower->pace = mapped_t_c / grown_t_c;
}

static void take_stock(const Grower *grower, int year, double share, double *figures, StandYears *years) {
    const StandFactors *factors = grower->factors;
    figures[STAND_STOCK] = grower->biomass.stock_t_c_per_ha;
    figures[STAND_STOCK_UNKNOWN] = grower->biomass.unknown;
    figures[STAND_WITHOUT_AGE] = factors->has_curve && grower->born == NEVER && grower->life.replanted == NEVER &&
                                 grower->clock.category == FOREST;
    figures[STAND_AGED] = grower->born != NEVER && grower->clock.category == FOREST;
    figures[STAND_AGE] = figures[STAND_AGED] * (year - grower->born);
    years->statistic[year] = grower->clock.dormant ? NO_STATISTIC : factors->statistic;
    if (years->statistic[year] != NO_STATISTIC) {
        figures[STAND_HELD] = figures[STAND_STOCK] / factors->statistic_years[year].t_c_per_unit;
        figures[STAND_DUE] = factors->statistic_years[year].mean;
    }
    for (int figure = 0; figure < STAND_FIGURE_COUNT; figure++) years->of[figure][year] += share * figures[figure];
}

static void live(const Stand *stand, int age, double share, StandYears *years) {
    Grower grower = grower_start(stand, life_of(stand, age));
    bool original = is_original(stand->spell);
    if (original) {
        remark_on_age(&grower);
        if (stand->traits->of[STOCK_LEVEL]) start_from_raster(&grower);
        take_stock(&grower, 0, share, (double[STAND_FIGURE_COUNT]){0}, years);
    }
    for (int year = original ? 1 : stand->spell->first_year; year < stand->factors->year_count; year++) {
        double figures[STAND_FIGURE_COUNT] = {0};
        step(&grower, year, figures);
        /* The years of a past book no flux. */
        if (year == 0) memset(figures, 0, sizeof figures);
        if (year >= 0) take_stock(&grower, year, share, figures, years);
    }
}

static void live_every_age(const Stand *stand, StandYears *years) {
    int year_count = stand->factors->year_count;
    int age_count = stand->traits->of[AGE_COUNT];
    memset(years->of[0], 0, STAND_FIGURE_COUNT * (size_t)year_count * sizeof(double));
    for (int year = 0; year < year_count; year++) years->statistic[year] = NO_STATISTIC;
    if (!age_count) live(stand, -1, 1, years);
    for (int i = 0; i < age_count; i++) live(stand, stand->traits->of[LEAST_AGE] + i, 1.0 / age_count, years);
}

/* Where no mean is due, it is what the stand would hold with no age and no loss. */
static void complete_due(const Stand *stand, StandYears *years) {
    int year_count = stand->factors->year_count;
    bool is_lacking = false;
    for (int year = 0; year < year_count; year++) is_lacking |= isnan(years->of[STAND_DUE][year]);
    if (!is_lacking) return;
    g_autoptr(Arena) arena = arena_open();
    StandYears unharmed_years = stand_years_make(arena, year_count);
    Traits traits = *stand->traits;
    traits.of[FELLING_YEAR] = traits.of[FIRE_YEAR] = traits.of[AGE_COUNT] = 0;
    Stand unharmed = *stand;
    unharmed.traits = &traits;
    live_every_age(&unharmed, &unharmed_years);
    for (int year = 0; year < year_count; year++)
        if (isnan(years->of[STAND_DUE][year])) years->of[STAND_DUE][year] = unharmed_years.of[STAND_HELD][year];
}

static double scale_in(const SeriesSet *scales, const StandYears *years, int year) {
    if (years->statistic[year] == NO_STATISTIC) return 1;
    const double *by_year = series_find(scales, stand_scale_key(years->statistic[year]));
    return by_year ? by_year[year] : 1;
}

/* What is lost in a year is of the stock of the year before. */
static void scale_to_statistics(const SeriesSet *scales, int year_count, StandYears *years) {
    const StandFigure losses[] = {STAND_FELLED, STAND_BURNT, STAND_DEGRADED, STAND_AT_STAKE};
    for (int year = 0; year < year_count; year++) {
        double scale = scale_in(scales, years, year);
        years->of[STAND_STOCK][year] *= scale;
        for (size_t i = 0; year + 1 < year_count && i < G_N_ELEMENTS(losses); i++)
            years->of[losses[i]][year + 1] *= scale;
    }
}

void stand_grow(const Stand *stand, StandYears *years) {
    const SeriesSet *scales = basis_of(stand)->stands.scales;
    int year_count = stand->factors->year_count;
    live_every_age(stand, years);
    if (scales)
        scale_to_statistics(scales, year_count, years);
    else
        complete_due(stand, years);
    double *const *of = years->of;
    for (int year = 1; year < year_count; year++) {
        double lost_t_c = of[STAND_STOCK][year - 1] - of[STAND_STOCK][year];
        of[STAND_NET_LOSS][year] = lost_t_c - of[STAND_FELLED][year] - of[STAND_BURNT][year];
    }
}
