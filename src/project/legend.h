/* Legends: what the codes of a layer mean. */
#pragma once

#include "base/names.h"
#include "io/document.h"
#include "land/classes.h"
#include "land/traits.h"

/* What a layer holds: a stratum, or one of these. */
enum {
    ROLE_EPOCH = STRATUM_COUNT,
    ROLE_BOUNDARY,
    ROLE_STAND_AGE,
    ROLE_SPECIES,
    ROLE_SITE_INDEX,
    ROLE_FELLING,
    ROLE_FIRE,
    ROLE_FACTOR,
    ROLE_ALIGNMENT,
    ROLE_COUNT
};

/* The project's key for a layer with the role. */
extern const char *const ROLE_KEYS[];
/* What such a layer holds: "soil", "stand age". */
const char *role_noun(int role);

static inline bool role_is_of_stands(int role) {
    return role >= ROLE_STAND_AGE && role <= ROLE_FIRE;
}

static inline bool role_is_of_losses(int role) {
    return role == ROLE_FELLING || role == ROLE_FIRE;
}

/* Sets the traits that a value of a layer of stands gives, but for the species. False if it is no such value. */
bool role_read_traits(int role, const char *text, uint16_t *traits);

static inline bool role_has_classes(int role) {
    return role == ROLE_EPOCH || role == ROLE_ALIGNMENT;
}

typedef VECTOR(LandClass) LandClasses;

typedef struct {
    const char *codes; /* separated by | */
    const char *value; /* a class, or the value of a stratum */
    const char *label, *colour;
    const char *like; /* of a species: the class of forest that it is a kind of, or "" */
} LegendEntry;

typedef struct {
    double least, most;
    size_t entry;
} CodeRange;

typedef struct {
    Document document;
    VECTOR(LegendEntry) entries;
    Names codes;
    VECTOR(size_t) entry_of_code;
    VECTOR(CodeRange) ranges; /* for the numbers that no row lists by themselves */
    bool has_classes, lists_jimok;
} Legend;

typedef VECTOR(const Legend *) Legends;

/* Starts the list with nodata and unclassified. */
void classes_init(Arena *arena, LandClasses *classes);
/* -1 if absent. */
int classes_find(const LandClasses *classes, const char *name);
/* The class's number. It is added if it is new; -1 if there is no room for it. */
int classes_ensure(Arena *arena, LandClasses *classes, const char *name, Category category);
/* Follows `like`, and refuses a class that is like nothing known, or like itself in the end. */
bool classes_check(Job *job, const char *place, const LandClasses *classes);

/* An epoch's legend adds its classes to `classes`. */
Legend *legend_read(Job *job, const Document *document, int role, LandClasses *classes);
/* NULL if the legend does not list the code. */
const LegendEntry *legend_find(const Legend *legend, const char *code);
/* The role that a built-in legend is for, and its one-line description. */
int builtin_legend_role(const char *name);
const char *builtin_legend_description(Arena *arena, const char *name);
/* The entry for what an attribute table calls a code: by its code or label, or else by its class. */
const LegendEntry *legend_find_name(const Legend *legend, const char *name);

#define SPECIES_LEGEND "kr-species"

/* One that is not for epochs. */
const Legend *builtin_legend(Job *job, const char *name);
/* "잣나무|conifer", or the name alone if its kind is not known. `like` may be "", and `known` is SPECIES_LEGEND. */
const char *species_with_kind(Arena *arena, const Legend *known, const char *name, const char *like);
