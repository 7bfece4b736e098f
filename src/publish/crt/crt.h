#pragma once

#include "account/totals.h"

/* Writes the account in the layout of the UNFCCC's Common Reporting Tables. */
bool crt_write(const Account *account, const YearTotals *totals, const char *path);
