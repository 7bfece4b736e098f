#pragma once

#include "account/account.h"

/* Compares the account's areas with the user's official totals, a row of `checks` for each. */
bool check_official_areas(const Account *account, Table *checks);
