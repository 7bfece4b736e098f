/* Statistics that share some land out among practices, or an amount among systems or materials. */
#pragma once

#include "sources/lookup.h"

/* The item of shares of systems that serve every item without its own. */
#define ALL_ITEMS "all"

/* A class or a category; NULL for shares that reach any land. */
const char *shares_land(const Activity *series);
/* The first series of the whole that applies to the land: its own facility, item and region before all, and its class
 * before its category. */
const Activity *shares_for(const Ask *ask, const ActivityKind *kind);
/* The next series of the same whole, or NULL. */
const Activity *shares_next(const Ask *ask, const Activity *series);
