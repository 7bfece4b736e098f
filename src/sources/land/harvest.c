#include "sources/land/harvest.h"

#include "sources/land/biomass_loss.h"

static const Parameter P_BARK_SHARE = {"bark_share", "-", .most = 1};
static const Parameter P_LEFT_SHARE = {"left_share", "-", .most = 1};
static const Parameter P_FELLING_FACTOR = {"felling_factor", "-", .most = 10};
static const Parameter P_BCEF_R = {"bcef_r", "t dm/m3", .most = 50};

/* Equations 2.12 and, with no bark, 2.13. Bark is added inside the bracket, as in the examples of Chapter 4. */
static double removed_t_c(Entry *entry, Item item) {
    double t_dm = entry->amount * entry_need(entry, item, &P_BCEF_R);
    double bark_share = item == HARVEST ? factor_or_zero(&entry->ask, &P_BARK_SHARE) : 0;
    return t_dm * (1 + entry_need(entry, item, &P_ROOT_SHOOT) + bark_share) *
           entry_need(entry, item, &P_CARBON_FRACTION);
}

/* Equations 3.2.7 and, with nothing left, 3.2.8 of the 2003 Good Practice Guidance. */
static double felled_t_c(Entry *entry, Item item) {
    double t_dm = entry->amount * entry_need(entry, item, &P_WOOD_DENSITY) * entry_need(entry, item, &P_BEF);
    double left_share = item == HARVEST ? factor_or_zero(&entry->ask, &P_LEFT_SHARE) : 0;
    return t_dm * (1 - left_share) * entry_need(entry, item, &P_CARBON_FRACTION);
}

/* The later file decides between the 2006 equation and that of 2003, which Korea uses. */
static double wood_t_c(Entry *entry, Item item) {
    return factor_preferred(&entry->ask, &P_WOOD_DENSITY, &P_BCEF_R) ? felled_t_c(entry, item)
                                                                     : removed_t_c(entry, item);
}

static double harvested_t_c(Entry *entry) {
    double t_c = wood_t_c(entry, HARVEST);
    double allowance = factor_if_given(&entry->ask, &P_FELLING_FACTOR);
    return isnan(allowance) ? t_c : t_c * allowance;
}

static void apply_harvest(Entry *entry) {
    entry_take_biomass(entry, HARVEST, harvested_t_c(entry));
}

double harvest_m3_from_clearing(Entry entry, double cleared_t_c) {
    entry.ask.item = A_HARVEST.items;
    entry.amount = 1;
    double overlap = factor_or_zero(&entry.ask, &P_CLEARING_OVERLAP);
    return overlap > 0 ? overlap * cleared_t_c / harvested_t_c(&entry) : 0;
}

static void apply_fuelwood(Entry *entry) {
    entry_take_biomass(entry, FUELWOOD, wood_t_c(entry, FUELWOOD));
}

const ActivityKind A_HARVEST = {
    .name = "harvest",
    .aliases = "fellings|벌채|벌채량|벌채재적|원목생산량",
    .measure = VOLUME,
    .items = "roundwood",
    .usual_land = "forest",
    .prefers_remaining = true,
    .gives = ITEM_LIST(HARVEST),
    .apply = apply_harvest,
};

const ActivityKind A_FUELWOOD = {
    .name = "fuelwood",
    .aliases = "연료재",
    .measure = VOLUME,
    .items = "fuelwood",
    .usual_land = "forest",
    .prefers_remaining = true,
    .gives = ITEM_LIST(FUELWOOD),
    .apply = apply_fuelwood,
};

const ItemInfo HARVEST_ITEM = {
    .source = "harvest",
    .title = N_("Harvest"),
    .gas = CO2,
    .takes_biomass = true,
    .not_in = ALL_BUT(FOREST),
    .why_not = N_("wood is harvested from forest"),
    .statistics_cover = IN(FOREST),
    .is_felling = true,
    .from_stands = true,
    .equation = N_("m3 x bcef_r x (1 + root_shoot + bark_share) x carbon_fraction, or m3 x wood_density x bef x (1 - "
                   "left_share) x carbon_fraction; less mapped clearing; x 44/12"),
};

const ItemInfo FUELWOOD_ITEM = {
    .source = "fuelwood",
    .title = N_("Fuelwood"),
    .gas = CO2,
    .takes_biomass = true,
    .not_in = ALL_BUT(FOREST),
    .why_not = N_("wood is harvested from forest"),
    .statistics_cover = IN(FOREST),
    .equation =
        N_("m3 x bcef_r x (1 + root_shoot) x carbon_fraction, or m3 x wood_density x bef x carbon_fraction; less "
           "mapped clearing; x 44/12"),
};

const Source harvest_source = {
    .parameters = PARAMETER_LIST(&P_BARK_SHARE, &P_LEFT_SHARE, &P_FELLING_FACTOR, &P_BCEF_R, &P_CLEARING_OVERLAP),
    .activities = ACTIVITY_LIST(&A_HARVEST, &A_FUELWOOD),
    .parameter_rank = 9,
    .activity_rank = 6,
};
