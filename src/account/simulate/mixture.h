/* What one hectare with a mapped history is expected to do: the mean over its true histories, by their probabilities.
 * Few true histories lie behind many mapped ones, so each is simulated once and kept. */
#pragma once

#include "account/simulate/trajectory.h"

/* For one thread. What it gives for a unit does not depend on the units that it had before. */
typedef struct Mixer Mixer;

/* `spells` is as for a simulator. */
Mixer *mixer_open(Arena *arena, const Model *model, SpellTable *spells);
/* Appends the unit's columns. Where the model has no posterior, the unit's own history is the true one. */
void mixer_run(Mixer *mixer, const Unit *unit, Columns *columns);
