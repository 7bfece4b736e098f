/* The land that corrections add and take away, which has no place on the map. */
#pragma once

#include "account/account.h"

/* Accounts for the model's `off_map` units, and adds them to each region. */
bool account_add_off_map(Account *account, Arena *arena);
/* After the regional sources: that land has its share of what they allocate. */
void account_share_with_off_map(const Account *account);
