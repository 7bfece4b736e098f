/* Biomass that storms, pests and landslides kill. */
#include "sources/land/biomass_loss.h"

#include "base/text.h"

static const Parameter P_DISTURBED_SHARE = {"disturbed_share", "-", .most = 1};
static const Parameter P_DISTURBED_BIOMASS = {"disturbed_biomass", "t dm/ha", .most = 5000};

static double stock_t_c_per_ha(Entry *entry) {
    double given_t_dm = factor_if_given(&entry->ask, &P_DISTURBED_BIOMASS);
    if (isnan(given_t_dm)) return entry_biomass_t_c_per_ha(entry);
    return biomass_t_c(given_t_dm, entry_need(entry, DISTURBANCE, &P_ROOT_SHOOT),
                       entry_need(entry, DISTURBANCE, &P_CARBON_FRACTION));
}

/* Equation 2.14. */
static void apply(Entry *entry) {
    const Ask *ask = &entry->ask;
    const Factor *share = factor_choice(ask, &P_DISTURBED_SHARE).factor;
    if (share && share->builtin && text_among(ask->item, "insects|disease|frost|drought"))
        remark(ask_basis(ask), WHOLE_SOURCE(DISTURBANCE), "whole_stand_killed",
               "disturbance by %s is taken to kill the whole stand, which it seldom does. Give its disturbed_share",
               ask->item);
    double standing_t_c = entry->amount * stock_t_c_per_ha(entry);
    entry_take_biomass(entry, DISTURBANCE, standing_t_c * entry_need(entry, DISTURBANCE, &P_DISTURBED_SHARE));
}

static const ActivityKind A_DISTURBANCE = {
    .name = "disturbance",
    .aliases = "교란|재해",
    .measure = AREA,
    .items = "other|typhoon|storm|landslide|flood|drought|frost|insects|disease|removal",
    .item_parameter = &P_DISTURBED_SHARE,
    .korean_items = "태풍=typhoon|병해충=insects|산사태=landslide",
    .is_event = true,
    .usual_land = "forest",
    .gives = ITEM_LIST(DISTURBANCE),
    .apply = apply,
};

const ItemInfo DISTURBANCE_ITEM = {
    .source = "disturbance",
    .title = N_("Disturbance"),
    .gas = CO2,
    .takes_biomass = true,
    .not_in = IN(OTHER_LAND),
    .why_not = NO_VEGETATION,
    .statistics_cover = IN(FOREST),
    .equation = N_("ha x biomass per ha x disturbed_share x 44/12"),
};

const Source disturbance_source = {
    .parameters = PARAMETER_LIST(&P_DISTURBED_SHARE, &P_DISTURBED_BIOMASS),
    .activities = ACTIVITY_LIST(&A_DISTURBANCE),
    .parameter_rank = 10,
    .activity_rank = 7,
};
