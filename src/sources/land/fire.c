#include "sources/land/fire.h"

#include "base/text.h"
#include "sources/land/biomass_loss.h"

const Parameter P_FIRE_CH4 = {"fire_ch4", "g CH4/kg dm", .most = 1000};
const Parameter P_FIRE_N2O = {"fire_n2o", "g N2O/kg dm", .most = 1000};
static const Parameter P_FUEL = {"fuel", "t dm/ha", .most = 5000};
static const Parameter P_FUEL_BURNT = {"fuel_burnt", "t dm/ha", .most = 5000};
static const Parameter P_COMBUSTION_FACTOR = {"combustion_factor", "-", .most = 1};

/* With no fuel given, it is the biomass above ground. */
static double fuel_t_dm_per_ha(const Ask *ask, double biomass_t_c_per_ha) {
    double given = factor_if_given(ask, &P_FUEL);
    if (!isnan(given)) return given;
    return biomass_t_c_per_ha /
           biomass_t_c(1, factor_or_zero(ask, &P_ROOT_SHOOT), factor_needed(ask, &P_CARBON_FRACTION));
}

static bool burns_share_of_fuel(const Ask *ask) {
    return factor_preferred(ask, &P_COMBUSTION_FACTOR, &P_FUEL_BURNT) || factor_preferred(ask, &P_FUEL, &P_FUEL_BURNT);
}

/* Equation 2.27. */
Burning fire_burning(Ask ask, double biomass_t_c_per_ha) {
    Burning burning;
    ask.purpose = FIRE_CH4;
    if (burns_share_of_fuel(&ask))
        burning.burnt_t_dm = fuel_t_dm_per_ha(&ask, biomass_t_c_per_ha) * factor_needed(&ask, &P_COMBUSTION_FACTOR);
    else
        burning.burnt_t_dm = factor_needed(&ask, &P_FUEL_BURNT);
    burning.ch4_t = burning.burnt_t_dm * factor_needed(&ask, &P_FIRE_CH4) * T_PER_KG;
    ask.purpose = FIRE_N2O;
    burning.n2o_t = burning.burnt_t_dm * factor_needed(&ask, &P_FIRE_N2O) * T_PER_KG;
    return burning;
}

/* What kind of vegetation it is does not depend on a trial's errors. */
static bool regrows_within_year(const Ask *ask) {
    const double *scales = ask->lookup->scales;
    ask->lookup->scales = NULL;
    BiomassFactors biomass = biomass_of_class(*ask);
    ask->lookup->scales = scales;
    return biomass.growth_t_c_per_ha >= biomass.max_t_c_per_ha;
}

static void apply(Entry *entry) {
    entry->part = text_equal(entry->ask.item, "controlled") ? CONTROLLED_FIRE : WILDFIRE;
    entry_memo(entry, FIRE_CH4, MEMO_ACTIVITY, entry->amount);
    Burning per_ha = fire_burning(entry->ask, burns_share_of_fuel(&entry->ask) ? entry_biomass_t_c_per_ha(entry) : NAN);
    double burnt_t_dm = entry->amount * per_ha.burnt_t_dm;
    entry_book_part(entry, FIRE_CH4, entry->amount * per_ha.ch4_t);
    entry_book_part(entry, FIRE_N2O, entry->amount * per_ha.n2o_t);
    /* Section 2.4: what grows back within the year has no CO2 to report. */
    if (!regrows_within_year(&entry->ask))
        entry_take_biomass(entry, FIRE_CO2, burnt_t_dm * entry_need(entry, FIRE_CO2, &P_CARBON_FRACTION));
}

static Notation why_no_co2(const Blank *blank) {
    const double *tonnes = blank->whole_sector->tonnes;
    if (blank->sector == GRASSLAND) return (Notation){"NA", N_("grass grows back within the year")};
    if (blank->sector == CROPLAND && tonnes[FIRE_CH4] != 0 && tonnes[FIRE_CO2] == 0)
        return (Notation){"NA", N_("crops grow back within the year")};
    return (Notation){0};
}

static const ActivityKind A_FIRE = {
    .name = "fire",
    .aliases = "산불|화재|산불피해면적|산불면적|burnt_area|burned_area",
    .measure = AREA,
    .items = "wildfire|controlled",
    .item_parameter = &P_FUEL_BURNT,
    .is_event = true,
    .overlaps_burnt_land = true,
    .usual_land = "forest",
    .gives = ITEM_LIST(FIRE_CO2, FIRE_CH4, FIRE_N2O),
    .apply = apply,
};

const ItemInfo FIRE_CO2_ITEM = {
    .source = "fire",
    .title = N_("Fire"),
    .gas = CO2,
    .crt_place = CRT_4_IV,
    .from_stands = true,
    .takes_biomass = true,
    .not_in = IN(OTHER_LAND),
    .why_not = NO_VEGETATION,
    .statistics_cover = IN(FOREST),
    .why_blank = why_no_co2,
    .equation = N_("ha x fuel burnt x carbon_fraction x 44/12"),
};

const ItemInfo FIRE_CH4_ITEM = {
    .source = "fire",
    .gas = CH4,
    .crt_place = CRT_4_IV,
    .from_stands = true,
    .not_in = IN(OTHER_LAND),
    .why_not = NO_VEGETATION,
    .statistics_cover = IN(FOREST),
    .equation = N_("ha x fuel burnt x fire_ch4 / 1000"),
};

const ItemInfo FIRE_N2O_ITEM = {
    .source = "fire",
    .gas = N2O,
    .crt_place = CRT_4_IV,
    .from_stands = true,
    .not_in = IN(OTHER_LAND),
    .why_not = NO_VEGETATION,
    .statistics_cover = IN(FOREST),
    .equation = N_("ha x fuel burnt x fire_n2o / 1000"),
};

const Source fire_source = {
    .parameters = PARAMETER_LIST(&P_FIRE_CH4, &P_FIRE_N2O, &P_FUEL, &P_FUEL_BURNT, &P_COMBUSTION_FACTOR),
    .activities = ACTIVITY_LIST(&A_FIRE),
    .parameter_rank = 11,
    .activity_rank = 8,
};
