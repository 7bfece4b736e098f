/* Fire that burns into organic soil: Section 2.2.2.3 of the 2013 Wetlands Supplement. What burns above it is `fire`. */
#include "sources/entry.h"

#include "base/text.h"

static const Parameter P_PEAT_BURNT = {"peat_burnt", "t dm/ha", .most = 10000};
static const Parameter P_PEAT_FIRE_CO2 = {"peat_fire_co2", "g C/kg dm", .most = 1000};
static const Parameter P_PEAT_FIRE_CH4 = {"peat_fire_ch4", "g CH4/kg dm", .most = 1000};

static void apply(Entry *entry) {
    entry->part = text_equal(entry->ask.item, "controlled") ? CONTROLLED_FIRE : WILDFIRE;
    entry_memo(entry, PEAT_FIRE_CH4, MEMO_ACTIVITY, entry->amount);
    double burnt_t_dm = entry->amount * entry_need(entry, PEAT_FIRE_CO2, &P_PEAT_BURNT);
    double t_co2 = burnt_t_dm * entry_need(entry, PEAT_FIRE_CO2, &P_PEAT_FIRE_CO2) * T_PER_KG * CO2_PER_C;
    double t_ch4 = burnt_t_dm * entry_need(entry, PEAT_FIRE_CH4, &P_PEAT_FIRE_CH4) * T_PER_KG;
    entry_book_part(entry, PEAT_FIRE_CO2, t_co2);
    entry_book_part(entry, PEAT_FIRE_CH4, t_ch4);
}

static Notation why_blank(const Blank *blank) {
    return blank->line->organic_ha <= 0 ? (Notation){"NO", N_("no organic soil")} : (Notation){0};
}

static const ActivityKind A_PEAT_FIRE = {
    .name = "peat_fire",
    .aliases = "이탄화재",
    .measure = AREA,
    .items = "wildfire|undrained_wildfire|controlled",
    .item_parameter = &P_PEAT_BURNT,
    .is_event = true,
    .usual_land = "forest",
    .on_organic_soil = true,
    .gives = ITEM_LIST(PEAT_FIRE_CO2, PEAT_FIRE_CH4),
    .apply = apply,
};

const ItemInfo PEAT_FIRE_CO2_ITEM = {
    .source = "peat_fire",
    .title = N_("Peat fire"),
    .gas = CO2,
    .crt_place = CRT_4_IV,
    .why_blank = why_blank,
    .statistics_cover = EVERY_CATEGORY,
    .equation = "ha x peat_burnt x peat_fire_co2 / 1000 x 44/12",
};

const ItemInfo PEAT_FIRE_CH4_ITEM = {
    .source = "peat_fire",
    .gas = CH4,
    .crt_place = CRT_4_IV,
    .why_blank = why_blank,
    .statistics_cover = EVERY_CATEGORY,
    .equation = "ha x peat_burnt x peat_fire_ch4 / 1000",
};

const Source peat_fire_source = {.parameters = PARAMETER_LIST(&P_PEAT_BURNT, &P_PEAT_FIRE_CO2, &P_PEAT_FIRE_CH4),
                                 .activities = ACTIVITY_LIST(&A_PEAT_FIRE),
                                 .parameter_rank = 16,
                                 .activity_rank = 13};
