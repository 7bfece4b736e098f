#include "sources/agriculture/lime.h"

#include "base/text.h"

const Parameter P_CARBON_CONTENT = {"carbon_content", "t C/t", .most = 1};
static const Parameter P_LIME_IN_CROPLAND = {"lime_in_cropland", "-", .most = 1, .is_switch = true};

/* Equation 11.12. */
static void apply(Entry *entry) {
    entry_book(entry, LIME, entry->amount * entry_need(entry, LIME, &P_CARBON_CONTENT) * CO2_PER_C);
}

/* It has a carbon content too, and so would pass for an item. */
static bool refuse_urea(Job *job, const char *place, const Activity *series) {
    if (!text_equal(series->item, "urea")) return true;
    return REFUSE(job, "urea_as_lime", "%s: urea is not lime. Write the activity urea", place);
}

static const ActivityKind A_LIME = {
    .name = "lime",
    .aliases = "liming|석회|석회시용|석회시용량",
    .measure = MASS,
    .items = "limestone|dolomite",
    .item_parameter = &P_CARBON_CONTENT,
    .needs_item = true,
    .korean_items = "석회고토=dolomite|백운석=dolomite|석회석=limestone",
    .check_row = refuse_urea,
    .usual_land = "cropland",
    .gives = ITEM_LIST(LIME),
    .apply = apply,
};

const ItemInfo LIME_ITEM = {
    .source = "lime",
    .title = N_("Liming"),
    .gas = CO2,
    .sector = SECTOR_AGRICULTURE,
    .into_cropland = &P_LIME_IN_CROPLAND,
    .cropland_note = N_("Liming is included in cropland in Table 4, as the 2003 Guidance has it."),
    .statistics_cover = EVERY_CATEGORY,
    .equation = "t x carbon_content x 44/12",
};

const Source lime_source = {
    .parameters = PARAMETER_LIST(&P_CARBON_CONTENT, &P_LIME_IN_CROPLAND),
    .activities = ACTIVITY_LIST(&A_LIME),
    .parameter_rank = 12,
    .activity_rank = 1,
    .crt_rows = CRT_ROWS({"3.G", N_("Liming"), ITEM_LIST(LIME), ALL_PARTS}),
};
