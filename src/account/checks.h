/* What every account must satisfy. */
#pragma once

#include "account/totals.h"

#define CHECK_COLUMNS "check,year,subject,#value,#expected,outcome,detail"

/* Fails unless, in every region and year, the area is constant and each pool's fluxes add up to its change of stock. */
bool account_check(const Account *account, Table *checks);
