/* Warnings in the order of what is at stake. docs/quality.md states the rules. */
#pragma once

#include "account/totals.h"
#include "io/warning_table.h"

/* Of all the job's warnings so far. */
Table *warnings_ranked(const Account *account, const YearTotals *totals);
