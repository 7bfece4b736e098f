#include "account/simulate/profile.h"

#include <string.h>

static void close_zone(void *profiles) {
    g_clear_pointer(&((Profiles *)profiles)->zone_arena, arena_close);
}

Profiles *profiles_open(Arena *arena, const Model *model) {
    Profiles *profiles = NEW(arena, Profiles, 1);
    profiles->model = model;
    lookup_init(&profiles->lookup, arena, &model->basis);
    return arena_adopt(arena, profiles, close_zone);
}

/* What tells the profiles of a zone apart. */
typedef union {
    struct {
        uint16_t region, levels[CELL_STOCK];
        float means[CELL_STOCK];
    };
    uint64_t words[3];
} ProfileKey;

static void enter_zone(Profiles *profiles, const uint16_t *strata) {
    close_zone(profiles);
    profiles->zone_arena = arena_open();
    keyset_init(&profiles->keys, profiles->zone_arena, WORDS_FOR(sizeof(ProfileKey)));
    memset(&profiles->known, 0, sizeof profiles->known);
    memcpy(profiles->zone, strata, sizeof profiles->zone);
}

Profile *profiles_get(Profiles *profiles, const Unit *unit) {
    const Model *model = profiles->model;
    if (!profiles->zone_arena || !same_zone(profiles->zone, unit->strata)) enter_zone(profiles, unit->strata);
    ProfileKey key = {.words = {0}};
    key.region = model->basis.factor_region[unit->strata[REGION]];
    memcpy(key.levels, &unit->traits.of[level_trait(0)], sizeof key.levels);
    memcpy(key.means, unit->traits.means, sizeof key.means);
    uint32_t number = keyset_add(&profiles->keys, key.words);
    if (number < profiles->known.count) return profiles->known.items[number];

    Profile *profile = NEW(profiles->zone_arena, Profile, 1);
    profile->by_state = NEW(profiles->zone_arena, HectareFactors *, model->ledger->classes.count * STATE_COUNT);
    profile->traits = unit->traits;
    memcpy(profile->place.strata, unit->strata, sizeof profile->place.strata);
    profile->place.strata[REGION] = key.region;
    PUSH(profiles->zone_arena, profiles->known, profile);
    return profile;
}

G_GNUC_NO_INLINE const HectareFactors *profile_fill(Profiles *profiles, Profile *profile, const LandClock *clock) {
    Site site = profile->place;
    site.class_index = clock->class_index;
    site.origin = clock->origin;
    site.regrown = clock_is_regrown(clock);
    Lookup *lookup = &profiles->lookup;
    HectareFactors *years = *profile_slot(profile, clock) =
        NEW(profiles->zone_arena, HectareFactors, profiles->model->year_count);
    lookup->traits = &profile->traits;
    lookup->met_series = false;
    for (int year = 0; year < profiles->model->year_count; year++)
        years[year] = year && !lookup->met_series ? years[0] : hectare_factors(lookup, &site, year);
    return years;
}
