/* Statistics that share some land out among practices. */
#pragma once

#include "sources/lookup.h"

/* A class or a category; NULL for shares that reach any land. */
const char *shares_land(const Activity *series);
/* The first series of the whole that applies to the land: its own region before all, its class before its category. */
const Activity *shares_for(const Ask *ask, const ActivityKind *kind);
/* The next series of the same whole, or NULL. */
const Activity *shares_next(const Ask *ask, const Activity *series);
