/* The vocabulary of land: categories, classes and strata. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { FOREST, CROPLAND, GRASSLAND, WETLANDS, SETTLEMENTS, OTHER_LAND, CATEGORY_COUNT } Category;

/* Sets of categories. */
#define IN(category) (1U << (category))
#define EVERY_CATEGORY (IN(CATEGORY_COUNT) - 1)
#define ALL_BUT(category) (EVERY_CATEGORY & ~IN(category))

/* Where land was converted from is a category, or this. */
enum { REMAINING = CATEGORY_COUNT, ORIGIN_COUNT };

/* Lists of names end with NULL. */
extern const char *const CATEGORY_NAMES[];
/* "" for remaining land. */
const char *origin_name(int origin);
/* Also knows Korean names, singulars and the IPCC's two letters. -1 if unknown. */
int category_parse(const char *text);

typedef struct {
    const char *name;
    Category category;
    const char *like; /* the class whose factors it borrows, or "" */
    bool managed;
    const char *label, *colour;
} LandClass;

/* Every list of classes starts with these two. */
enum { CLASS_NODATA, CLASS_UNCLASSIFIED };

typedef enum { REGION, SOIL, CLIMATE, ECOZONE, MANAGEMENT, CONTINENT, FOREST_CONDITION, STRATUM_COUNT } Stratum;

extern const char *const STRATUM_NAMES[];
/* The values that a stratum may take, or NULL if any name will do. */
const char *const *stratum_choices(Stratum stratum);
/* The proper spelling of a value; NULL if the stratum has no such value. */
const char *stratum_parse(Stratum stratum, const char *text);
/* Whether land that has no value is left empty, to take a default, instead of being unknown. */
bool stratum_has_default(Stratum stratum);
/* The ecological zone assumed for a climate. Subtropical latitudes are those within 33 degrees of the equator. */
const char *default_ecozone(const char *climate, bool subtropical_latitude);
/* That of forest on the first map. */
const char *default_forest_condition(const char *ecozone);

/* The region of what lies in no other. */
#define UNASSIGNED "unassigned"
#define UNKNOWN "unknown"
#define SECONDARY "secondary"
/* The class that makes up the total where a table of areas falls short. Land that enters it loses its biomass and dead
 * matter, as it would to any use; the rest of its carbon is NE. */
#define NOT_REPORTED "not_reported"
