/* Which factors an account took, and why it did not take the others that the user gave. */
#pragma once

#include "factors/factors.h"

/* The factors of an account that has been worked out, and its years. */
typedef struct {
    const Factors *factors;
    int first_year, last_year;
} FactorUse;

bool factor_point_is_used(const FactorUse *use, const Factor *factor, const FactorPoint *point);
/* The rows whose values the account took. */
Table *factor_use_table(const FactorUse *use, Arena *arena);
/* Adds the user's rows to the receipt, and warns of those that had no effect. */
void factor_use_tell(Job *job, const FactorUse *use);
