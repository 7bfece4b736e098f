/* The spells of a history. A trajectory says which share of a hectare is in each, year by year, and so serves all the
 * stands that have its history. */
#pragma once

#include "account/simulate/columns.h"
#include "account/simulate/profile.h"
#include "sources/stand/bookings.h"

typedef struct KnownSpell {
    const Spell *spell;
    uint32_t number;
    const struct KnownSpell *unclassed; /* the same with all forest as one class, for a species that is its own */
} KnownSpell;

/* Numbers the spells for all threads. The numbers vary from run to run, so nothing may be ordered by them. */
typedef struct SpellTable SpellTable;

/* NULL if the model has no stands. */
SpellTable *spell_table_open(Arena *arena, const Model *model);
const KnownSpell *spell_table_get(SpellTable *table, uint32_t number);

/* For one thread. */
typedef struct SpellLister SpellLister;

SpellLister *spell_lister_open(Arena *arena, const Model *model, SpellTable *table);
/* Appends the unit's columns of SERIES_SPELL. */
void spell_lister_run(SpellLister *lister, Profiles *profiles, const Unit *unit, Columns *columns);
