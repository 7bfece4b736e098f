/* Harvested wood products, as the user has worked them out. They have no land. */
#include "sources/entry.h"

static void apply(Entry *entry) {
    entry_book(entry, WOOD_PRODUCTS, entry->amount);
}

static const ActivityKind A_WOOD_PRODUCTS = {
    .name = "wood_products",
    .aliases = "hwp|목제품",
    .measure = CARBON_DIOXIDE,
    .items = "net_emission",
    .may_be_negative = true,
    .gives = ITEM_LIST(WOOD_PRODUCTS),
    .apply = apply,
};

const ItemInfo WOOD_PRODUCTS_ITEM = {
    .source = "wood_products",
    .gas = CO2,
    .sector = SECTOR_WOOD_PRODUCTS,
    .equation = "as given",
};

const Source wood_products_source = {
    .activities = ACTIVITY_LIST(&A_WOOD_PRODUCTS),
    .activity_rank = 10,
};
