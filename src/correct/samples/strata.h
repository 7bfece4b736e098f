/* The strata of an accuracy sample: land by its class or category in one map, or by its transition between two. */
#pragma once

#include "base/names.h"
#include "ledger/ledger.h"

typedef struct {
    const Ledger *ledger;
    int from_epoch, to_epoch; /* the same for one map */
    bool by_class;
} Stratification;

/* Refuses a year that no map has. */
bool stratification_make(Job *job, const char *place, const Ledger *ledger, int from_year, int to_year, bool by_class,
                         Stratification *strata);
size_t stratum_count(const Stratification *strata);
/* Takes a `Stratification`, so that it can group area weights. */
size_t stratum_of_unit(const void *state, const Unit *unit);
/* A stratum's class or category at its two dates. For one map they are the same. */
typedef struct {
    size_t from, to;
} StratumEnds;

StratumEnds stratum_ends(const Stratification *strata, size_t stratum);
/* How many classes or categories there are, as the strata go, and the name of one. */
size_t stratum_kind_count(const Stratification *strata);
const char *stratum_kind_name(const Stratification *strata, size_t kind);
/* The class itself or its category, as the strata go. */
size_t stratum_kind_of_class(const Stratification *strata, size_t class_index);
/* "forest", or "forest > cropland". */
const char *stratum_label(Arena *arena, const Stratification *strata, size_t stratum);
/* -1 if the label names no stratum. In a sample of transitions, "forest" is "forest > forest". */
int stratum_named(const Stratification *strata, const char *label);
/* An element for each stratum; NULL on failure. */
double *stratum_areas_ha(Arena *arena, const Stratification *strata);
