/* Crop residues that are burnt in the field: Equation 2.27. Their CO2 is taken up again by the next crop. */
#include "sources/entry.h"
#include "sources/land/fire.h"

static const Parameter P_RESIDUE_FUEL = {"residue_fuel_burnt", "t dm/ha", .most = 500};

static void burn(Entry *entry, double burnt_t_dm) {
    entry_book(entry, CROP_BURNING_CH4, burnt_t_dm * entry_need(entry, CROP_BURNING_CH4, &P_FIRE_CH4) * T_PER_KG);
    entry_book(entry, CROP_BURNING_N2O, burnt_t_dm * entry_need(entry, CROP_BURNING_N2O, &P_FIRE_N2O) * T_PER_KG);
}

static void apply_area(Entry *entry) {
    burn(entry, entry->amount * entry_need(entry, CROP_BURNING_CH4, &P_RESIDUE_FUEL));
}

static void apply_mass(Entry *entry) {
    burn(entry, entry->amount);
}

#define AS_BURNT_CROP                                                                                                  \
    .items = "other_crop|rice|wheat|barley|maize|sugarcane", .item_parameter = &P_RESIDUE_FUEL,                        \
    .usual_land = "cropland", .items_on_paddy = "other_crop|rice|barley",                                              \
    .gives = ITEM_LIST(CROP_BURNING_CH4, CROP_BURNING_N2O)

static const ActivityKind A_AREA = {
    .name = "residue_burning",
    .aliases = "field_burning|잔사소각|작물잔사소각|잔사소각면적",
    .measure = AREA,
    AS_BURNT_CROP,
    .needs_item = true,
    .korean_items = "벼=rice|밀=wheat|보리=barley|옥수수=maize|사탕수수=sugarcane|기타작물=other_crop",
    .apply = apply_area,
};

static const ActivityKind A_MASS = {
    .name = "residue_burnt",
    .aliases = "잔사소각량|작물잔사소각량",
    .measure = MASS,
    .substance = "dry|dm|건물",
    AS_BURNT_CROP,
    .apply = apply_mass,
    .overlaps = &A_AREA,
    .overlap_warning =
        {.id = "residue_counted_twice",
         .stake = {STAKE_SOURCE, CROP_BURNING_CH4},
         .text = N_("residue_burnt is added to residue_burning. Give each crop in one of them, or it counts twice")},
};

const ItemInfo CROP_BURNING_CH4_ITEM = {
    .source = "residue_burning",
    .title = N_("Burning of crop residues"),
    .gas = CH4,
    .sector = SECTOR_AGRICULTURE,
    .equation = N_("t dm x fire_ch4 / 1000; an area gives ha x residue_fuel_burnt t dm"),
};

const ItemInfo CROP_BURNING_N2O_ITEM = {
    .source = "residue_burning",
    .gas = N2O,
    .sector = SECTOR_AGRICULTURE,
    .equation = N_("t dm x fire_n2o / 1000; an area gives ha x residue_fuel_burnt t dm"),
};

const Source crop_burning_source = {
    .parameters = PARAMETER_LIST(&P_RESIDUE_FUEL),
    .activities = ACTIVITY_LIST(&A_AREA, &A_MASS),
    .parameter_rank = 18,
    .activity_rank = 15,
    .crt_rows = CRT_ROWS({"3.F", N_("Field burning of agricultural residues"),
                          ITEM_LIST(CROP_BURNING_CH4, CROP_BURNING_N2O), ALL_PARTS}),
};
