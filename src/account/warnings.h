/* What the reader of an account must be told. */
#pragma once

#include "account/totals.h"

/* Warns of what is NE, of a gross forest sink, of factors that are unverified or unused, and the like. */
void account_warn(const Account *account, const YearTotals *totals);
/* The rows whose values the account took. */
Table *factors_used(const Model *model, Arena *arena);
