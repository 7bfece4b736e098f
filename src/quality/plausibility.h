/* Checks that cannot prove a figure wrong, but tell a compiler where to look. */
#pragma once

#include "account/totals.h"
#include "quality/false_change.h"

/* Adds rows to `checks`, and warns of those flagged. False if a table of official areas is refused. */
bool check_plausibility(const Account *account, const YearTotals *totals, const Reversals *reversals, Table *checks);
