/* Which factors the account took, and why it did not take the others that the user gave. */
#pragma once

#include "account/model.h"

bool factor_point_is_used(const Model *model, const Factor *factor, const FactorPoint *point);
/* The rows whose values the account took. */
Table *factors_used(const Model *model, Arena *arena);
/* Adds the user's rows to the receipt, and warns of those that had no effect. */
void factors_tell_of_use(const Model *model);
