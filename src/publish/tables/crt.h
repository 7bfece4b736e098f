#pragma once

#include "account/totals.h"

/* Writes the account in the layout of the UNFCCC's Common Reporting Tables for LULUCF. */
bool crt_write(const Model *model, const YearTotals *totals, const char *path);
