/* The CO2 of urea. Its nitrogen counts as fertiliser. */
#include "sources/agriculture/lime.h"

/* Equation 11.13. */
static void apply(Entry *entry) {
    entry_book(entry, UREA, entry->amount * entry_need(entry, UREA, &P_CARBON_CONTENT) * CO2_PER_C);
}

static const ActivityKind A_UREA = {
    .name = "urea",
    .aliases = "요소|요소시용|요소시용량",
    .measure = MASS,
    .items = "urea",
    .korean_items = "요소=urea",
    .usual_land = "cropland",
    .gives = ITEM_LIST(UREA),
    .apply = apply,
};

const ItemInfo UREA_ITEM = {
    .source = "urea",
    .title = N_("Urea"),
    .gas = CO2,
    .sector = SECTOR_AGRICULTURE,
    .equation = "t x carbon_content x 44/12",
};

const Source urea_source = {
    .activities = ACTIVITY_LIST(&A_UREA),
    .activity_rank = 2,
    .crt_rows = CRT_ROWS({"3.H", N_("Urea application"), ITEM_LIST(UREA), ALL_PARTS}),
};
