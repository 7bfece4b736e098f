#include "land/land.h"

#include "base/text.h"

const char *const CATEGORY_NAMES[] = {
    N_("forest"), N_("cropland"), N_("grassland"), N_("wetlands"), N_("settlements"), N_("other_land"), NULL};

const char *origin_name(int origin) {
    return origin == REMAINING ? "" : CATEGORY_NAMES[origin];
}

int category_parse(const char *text) {
    static const char *const ALIASES[] = {
        "forest_land|forestland|fl|산림지|산림|임지", "cl|농경지", "gl|초지", "wetland|wl|습지", "settlement|sl|정주지",
        "other|otherland|ol|기타토지|기타_토지"};
    g_autoptr(Arena) arena = arena_open();
    const char *keyword = text_keyword(arena, text);
    for (int category = 0; category < CATEGORY_COUNT; category++)
        if (text_equal(keyword, CATEGORY_NAMES[category]) || text_among(keyword, ALIASES[category])) return category;
    return -1;
}

const char *const STRATUM_NAMES[] = {"region",     "soil",      "climate",          "ecozone",
                                     "management", "continent", "forest_condition", NULL};

static const char *const SOILS[] = {"HAC", "LAC", "Sandy", "Spodic", "Volcanic", "Wetland", "Organic", UNKNOWN, NULL};

static const char *const CLIMATES[] = {"tropical_montane",
                                       "tropical_wet",
                                       "tropical_moist",
                                       "tropical_dry",
                                       "warm_temperate_moist",
                                       "warm_temperate_dry",
                                       "cool_temperate_moist",
                                       "cool_temperate_dry",
                                       "boreal_moist",
                                       "boreal_dry",
                                       "polar_moist",
                                       "polar_dry",
                                       UNKNOWN,
                                       NULL};

static const char *const ECOZONES[] = {"tropical_rainforest",
                                       "tropical_moist",
                                       "tropical_dry",
                                       "tropical_shrubland",
                                       "tropical_desert",
                                       "tropical_mountain",
                                       "subtropical_humid",
                                       "subtropical_dry",
                                       "subtropical_steppe",
                                       "subtropical_desert",
                                       "subtropical_mountain",
                                       "temperate_oceanic",
                                       "temperate_continental",
                                       "temperate_steppe",
                                       "temperate_desert",
                                       "temperate_mountain",
                                       "boreal_coniferous",
                                       "boreal_tundra_woodland",
                                       "boreal_mountain",
                                       "polar",
                                       UNKNOWN,
                                       NULL};

/* As the IPCC's forest tables divide the world. */
static const char *const CONTINENTS[] = {"africa",        "asia",    "insular_asia", "europe", "north_america",
                                         "south_america", "oceania", UNKNOWN,        NULL};

static const char *const FOREST_CONDITIONS[] = {"primary", SECONDARY, NULL};

const char *const *stratum_choices(Stratum stratum) {
    static const char *const *const CHOICES[STRATUM_COUNT] = {[SOIL] = SOILS,
                                                              [CLIMATE] = CLIMATES,
                                                              [ECOZONE] = ECOZONES,
                                                              [CONTINENT] = CONTINENTS,
                                                              [FOREST_CONDITION] = FOREST_CONDITIONS};
    return CHOICES[stratum];
}

bool stratum_has_default(Stratum stratum) {
    return stratum != REGION && stratum != SOIL && stratum != CLIMATE;
}

const char *stratum_parse(Stratum stratum, const char *text) {
    const char *const *choices = stratum_choices(stratum);
    if (!choices) return text;
    int choice = text_choice(text, choices);
    return choice < 0 ? NULL : choices[choice];
}

/* After Table 4.1. It pairs warm temperate moist with subtropical humid forest, but FAO's map has temperate forest in
 * that climate further from the equator, as in Korea. Steppe and polar zones lack defaults for forest. */
const char *default_ecozone(const char *climate, bool subtropical_latitude) {
    if (subtropical_latitude && text_equal(climate, "warm_temperate_moist")) return "subtropical_humid";
    static const char *const BY_CLIMATE[] = {"tropical_mountain",
                                             "tropical_rainforest",
                                             "tropical_moist",
                                             "tropical_dry",
                                             "temperate_continental",
                                             "subtropical_dry",
                                             "temperate_continental",
                                             "temperate_continental",
                                             "boreal_coniferous",
                                             "boreal_tundra_woodland",
                                             "boreal_tundra_woodland",
                                             "boreal_tundra_woodland",
                                             UNKNOWN};
    int choice = text_choice(climate, CLIMATES);
    return choice < 0 ? UNKNOWN : BY_CLIMATE[choice];
}

const char *default_forest_condition(const char *ecozone) {
    return g_str_has_prefix(ecozone, "tropical") ? "primary" : SECONDARY;
}
