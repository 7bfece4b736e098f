/* The mapped sources' factors, kept for as long as units may need them. */
#pragma once

#include "account/model.h"
#include "sources/hectare.h"

/* The factors of every class, origin and year in one zone and region, worked out as they are asked for. */
typedef struct {
    Site place;
    Traits traits;             /* with the values of the mapped factors */
    HectareFactors **by_state; /* [class][state], each with an element for every year */
} Profile;

/* Holds the profiles of one zone at a time, as units come sorted by zone. */
typedef struct {
    const Model *model;
    Lookup lookup;
    Arena *zone_arena;
    uint16_t zone[STRATUM_COUNT];
    KeySet keys;
    VECTOR(Profile *) known;
} Profiles;

Profiles *profiles_open(Arena *arena, const Model *model);
Profile *profiles_get(Profiles *profiles, const Unit *unit);
const HectareFactors *profile_fill(Profiles *profiles, Profile *profile, const LandClock *clock);

/* A state is an origin or, after those, that of regrown land. */
enum { STATE_REGROWN = ORIGIN_COUNT, STATE_COUNT };

static inline HectareFactors **profile_slot(const Profile *profile, const LandClock *clock) {
    int state = clock_is_regrown(clock) ? STATE_REGROWN : clock->origin;
    return &profile->by_state[clock->class_index * STATE_COUNT + state];
}

static inline const HectareFactors *profile_years(Profiles *profiles, Profile *profile, const LandClock *clock) {
    const HectareFactors *years = *profile_slot(profile, clock);
    return years ? years : profile_fill(profiles, profile, clock);
}
