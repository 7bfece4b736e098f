/* Reading factor files. */
#pragma once

#include "factors/factors.h"
#include "land/region_index.h"

extern const char *const SELECTOR_NAMES[];

/* The land that factor files are read for. */
typedef struct {
    const RegionIndex *regions; /* a row for one of them, or for a province of them, gets their keys; may be NULL */
    Legends legends;            /* of the maps, which give the classes of a table of pools */
    int transition_years;
} FactorScope;

bool factors_read(Job *job, const Catalogue *catalogue, const Documents *files, const FactorScope *scope,
                  Factors *factors);
/* NULL if there is none. */
const Parameter *parameter_named(const Catalogue *catalogue, const char *name);
/* With no selector and no point yet. */
Factor factor_for_all_land(const Parameter *parameter, int file, const char *file_name);
/* Adds a row; `like` gives its parameter, file and selectors. Returns the factor that has it, or NULL if it
 * contradicts a row already there. */
const Factor *factors_add(Arena *arena, Factors *factors, const Factor *like, FactorPoint point);
/* NULL for a selector that takes any name. */
const char *const *selector_choices(Selector selector);
/* A selector's own spelling for a value; NULL if there is no such soil, climate, zone or category. */
const char *selector_parse(Arena *arena, Selector selector, const char *text);
