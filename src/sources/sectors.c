#include "sources/sectors.h"

#include "base/words/language.h"

const Sector SECTORS[SECTOR_COUNT] = {
    [FOREST] = {"forest", "fl", "4.A", N_("Forest land"), true},
    [CROPLAND] = {"cropland", "cl", "4.B", N_("Cropland"), true},
    [GRASSLAND] = {"grassland", "gl", "4.C", N_("Grassland"), true},
    [WETLANDS] = {"wetlands", "wl", "4.D", N_("Wetlands"), true},
    [SETTLEMENTS] = {"settlements", "sl", "4.E", N_("Settlements"), true},
    [OTHER_LAND] = {"other_land", "ol", "4.F", N_("Other land"), true},
    [SECTOR_WOOD_PRODUCTS] = {N_("wood_products"), "hwp", "4.G", N_("Harvested wood products"), true},
    [SECTOR_AGRICULTURE] = {N_("agriculture"), "agri", "3", N_("Agriculture"), false},
    [SECTOR_WASTE] = {N_("waste"), "wste", "5", N_("Waste"), false},
};

const char *sector_land_name(int sector, bool converted) {
    if (!sector_is_land(sector)) return "";
    return converted ? "converted" : "remaining";
}
