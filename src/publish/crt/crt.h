#pragma once

#include "account/totals.h"

/* Writes the account in the layout of the UNFCCC's Common Reporting Tables. */
/* `change_intervals` may be NULL. */
bool crt_write(const Account *account, const YearTotals *totals, const Table *change_intervals, const char *path);
