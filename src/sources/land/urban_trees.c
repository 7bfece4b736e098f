/* The growth of trees in settlements. */
#include "sources/entry.h"

static const Parameter P_CROWN_GROWTH = {"crown_growth", "t C/ha/yr", .most = 100};
static const Parameter P_CROWN_COVER = {"crown_cover", "-", .most = 1};
static const Parameter P_TREE_GROWTH = {"tree_growth", "t C/tree/yr", .most = 1, .unit_has_mass = true};

/* Equation 8.2. */
static void apply_crowns(Entry *entry) {
    entry_book(entry, URBAN_TREES, -entry->amount * entry_need(entry, URBAN_TREES, &P_CROWN_GROWTH) * CO2_PER_C);
}

/* Equation 8.3. */
static void apply_trees(Entry *entry) {
    entry_book(entry, URBAN_TREES, -entry->amount * entry_need(entry, URBAN_TREES, &P_TREE_GROWTH) * CO2_PER_C);
}

static double mapped_crowns_ha(const Ask *ask, double area_ha) {
    return ask_class(ask)->category == SETTLEMENTS ? factor_if_given(ask, &P_CROWN_COVER) * area_ha : NAN;
}

static const ActivityKind A_TREES = {
    .name = "trees",
    .aliases = "수목본수",
    .measure = HEADS,
    .items = "trees",
    .item_parameter = &P_TREE_GROWTH,
    .usual_land = "settlements",
    .gives = ITEM_LIST(URBAN_TREES),
    .apply = apply_trees,
};

static const ActivityKind A_CROWN_AREA = {
    .name = "crown_area",
    .aliases = "수관면적",
    .measure = AREA,
    .items = "trees",
    .item_parameter = &P_CROWN_GROWTH,
    .usual_land = "settlements",
    .gives = ITEM_LIST(URBAN_TREES),
    .apply = apply_crowns,
    .mapped_amount = mapped_crowns_ha,
    .mapped_needs = &P_CROWN_COVER,
    .overlaps = &A_TREES,
    .overlap_warning = {.id = "trees_counted_twice",
                        .stake = {STAKE_SOURCE, URBAN_TREES},
                        .text =
                            N_("crown_area and trees are added up. Give each tree in one of them, or it counts twice")},
};

const ItemInfo URBAN_TREES_ITEM = {
    .source = "urban_trees",
    .title = N_("Settlement trees"),
    .gas = CO2,
    .crt_place = CRT_BIOMASS_GAINS,
    .not_in = ALL_BUT(SETTLEMENTS),
    .why_not = N_("only settlements have urban trees"),
    .statistics_cover = IN(SETTLEMENTS),
    .equation = N_("-(ha x crown_growth, or trees x tree_growth) x 44/12"),
};

const Source urban_trees_source = {
    .parameters = PARAMETER_LIST(&P_CROWN_GROWTH, &P_CROWN_COVER, &P_TREE_GROWTH),
    .activities = ACTIVITY_LIST(&A_CROWN_AREA, &A_TREES),
    .parameter_rank = 8,
    .activity_rank = 9,
};
