/* The registry: a line for each source of emissions, with the items that it reports. An item is a source with one of
 * its gases. `SOURCE(urea)` names the descriptor `urea_source`, and `ITEM(UREA)` both a number and `UREA_ITEM`. */
#pragma once

// clang-format off
/* The stocks of carbon that a hectare carries. Each item is a pool. */
#define POOL_SOURCES(SOURCE, ITEM) \
    SOURCE(biomass)       ITEM(BIOMASS) \
    SOURCE(dead_matter)   ITEM(DEAD_WOOD) ITEM(LITTER) \
    SOURCE(mineral_soil)  ITEM(MINERAL_SOIL)

/* Wet soils, which keep no stock but remember how they were drained. They take their turn before the pools. */
#define WET_SOIL_SOURCES(SOURCE, ITEM) \
    SOURCE(coastal_soil)  ITEM(COASTAL_SOIL) \
    SOURCE(organic_soil)  ITEM(ORGANIC_CO2) ITEM(ORGANIC_CH4) ITEM(ORGANIC_N2O) ITEM(FARMED_ORGANIC_N2O)

/* What else follows from a hectare's history. */
#define HISTORY_SOURCES(SOURCE, ITEM) \
    SOURCE(mineralised_n) ITEM(MINERALISED_N) ITEM(MINERALISED_N_INDIRECT) \
    SOURCE(flooded_land)  ITEM(FLOODED_CO2) ITEM(FLOODED_CH4)

/* What follows from a region's statistics. */
#define REGIONAL_SOURCES(SOURCE, ITEM) \
    SOURCE(harvest)       ITEM(HARVEST) ITEM(FUELWOOD) \
    SOURCE(disturbance)   ITEM(DISTURBANCE) \
    SOURCE(fire)          ITEM(FIRE_CO2) ITEM(FIRE_CH4) ITEM(FIRE_N2O) \
    SOURCE(peat_fire)     ITEM(PEAT_FIRE_CO2) ITEM(PEAT_FIRE_CH4) \
    SOURCE(urban_trees)   ITEM(URBAN_TREES) \
    SOURCE(fertiliser_n)  ITEM(FERTILISER_N) \
    SOURCE(lime)          ITEM(LIME) \
    SOURCE(urea)          ITEM(UREA) \
    SOURCE(rice)          ITEM(RICE) \
    SOURCE(soil_nitrogen) ITEM(SOIL_N_DIRECT) ITEM(SOIL_N_INDIRECT) \
    SOURCE(livestock)     ITEM(ENTERIC) ITEM(MANURE) \
    SOURCE(manure)        ITEM(MANURE_N2O) ITEM(MANURE_INDIRECT) ITEM(GRAZING) \
    SOURCE(crop_burning)  ITEM(CROP_BURNING_CH4) ITEM(CROP_BURNING_N2O)

/* What follows from statistics too, but lies on no land. */
#define LANDLESS_SOURCES(SOURCE, ITEM) \
    SOURCE(wood_products) ITEM(WOOD_PRODUCTS) \
    SOURCE(landfill)      ITEM(LANDFILL) \
    SOURCE(biological)    ITEM(COMPOSTING_CH4) ITEM(COMPOSTING_N2O) ITEM(DIGESTION_CH4) ITEM(DIGESTION_N2O) \
    SOURCE(waste_burning) ITEM(INCINERATION_CO2) ITEM(INCINERATION_CH4) ITEM(INCINERATION_N2O) \
                          ITEM(OPEN_BURNING_CO2) ITEM(OPEN_BURNING_CH4) ITEM(OPEN_BURNING_N2O) \
    SOURCE(wastewater)    ITEM(SEWAGE_CH4) ITEM(SEWAGE_N2O) ITEM(INDUSTRIAL_WATER_CH4) ITEM(INDUSTRIAL_WATER_N2O)
// clang-format on

#define MAPPED_SOURCES(SOURCE, ITEM)                                                                                   \
    POOL_SOURCES(SOURCE, ITEM) WET_SOIL_SOURCES(SOURCE, ITEM) HISTORY_SOURCES(SOURCE, ITEM)
#define ALL_SOURCES(SOURCE, ITEM)                                                                                      \
    MAPPED_SOURCES(SOURCE, ITEM) REGIONAL_SOURCES(SOURCE, ITEM) LANDLESS_SOURCES(SOURCE, ITEM)
/* For the part of a line that is not wanted. */
#define PASS_OVER(name)
