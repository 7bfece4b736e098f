/* The mapped sources' factors, kept for as long as units may need them. */
#pragma once

#include "account/model.h"
#include "sources/hectare.h"

/* The factors of every class, origin and year in one zone and region, worked out as they are asked for. */
typedef struct {
    Site place;
    HectareFactors **by_state; /* [class][origin], each with an element for every year */
} Profile;

/* Holds the profiles of one zone at a time, as units come sorted by zone. */
typedef struct {
    const Model *model;
    Lookup lookup;
    Arena *zone_arena;
    uint16_t zone[STRATUM_COUNT];
    Profile *by_region;
} Profiles;

Profiles *profiles_open(Arena *arena, const Model *model);
Profile *profiles_get(Profiles *profiles, const uint16_t *strata);
const HectareFactors *profile_fill(Profiles *profiles, Profile *profile, int class_index, int origin);

static inline const HectareFactors *profile_years(Profiles *profiles, Profile *profile, int class_index, int origin) {
    const HectareFactors *years = profile->by_state[class_index * ORIGIN_COUNT + origin];
    return years ? years : profile_fill(profiles, profile, class_index, origin);
}
