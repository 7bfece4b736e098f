/* The nitrogen of manure, from the animal through its systems of storage to the field. */
#pragma once

#include "sources/entry.h"

#define ANIMALS                                                                                                        \
    "dairy|korean_cattle|beef|buffalo|pig|young_pig|chicken|young_chicken|duck|turkey|sheep|goat|horse|deer|rabbit|"   \
    "camel|donkey"
#define MANURE_SYSTEMS                                                                                                 \
    "pasture|daily_spread|solid_storage|dry_lot|slurry|slurry_crust|lagoon|pit|digester|deep_bedding|composting|"      \
    "aerobic|"                                                                                                         \
    "poultry_litter|poultry_dry|burnt|other"

enum { MOST_MANURE_SYSTEMS = 32 };

extern const Parameter P_ENTERIC_EF, P_MANURE_LOSS, P_EF3;

/* How a herd's manure is handled. The shares add up to 1; there are none if that is not known. */
typedef struct {
    size_t count;
    struct {
        const char *system;
        double share;
    } parts[MOST_MANURE_SYSTEMS];
} ManureMix;

ManureMix manure_mix(const Ask *ask);
/* The entry's item is the animal. */
void entry_manage_manure(const Entry *entry, const ManureMix *mix, double excreted_t_n);

/* The parts of an item, as the reporting tables divide animals. */
enum { DAIRY_CATTLE, OTHER_CATTLE, SHEEP, SWINE, OTHER_LIVESTOCK };
