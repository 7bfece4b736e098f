#include "sources/sectors.h"

const Sector SECTORS[SECTOR_COUNT] = {
    [FOREST] = {"forest", "fl", "4.A", "Forest land", true},
    [CROPLAND] = {"cropland", "cl", "4.B", "Cropland", true},
    [GRASSLAND] = {"grassland", "gl", "4.C", "Grassland", true},
    [WETLANDS] = {"wetlands", "wl", "4.D", "Wetlands", true},
    [SETTLEMENTS] = {"settlements", "sl", "4.E", "Settlements", true},
    [OTHER_LAND] = {"other_land", "ol", "4.F", "Other land", true},
    [SECTOR_WOOD_PRODUCTS] = {"wood_products", "hwp", "4.G", "Harvested wood products", true},
    [SECTOR_AGRICULTURE] = {"agriculture", "agri", "3", "Agriculture", false},
    [SECTOR_WASTE] = {"waste", "wste", "5", "Waste", false},
};

const char *sector_land_name(int sector, bool converted) {
    if (!sector_is_land(sector)) return "";
    return converted ? "converted" : "remaining";
}
