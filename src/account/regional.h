/* Sources that are known by region: each amount is spread over the land it belongs to, by area. */
#pragma once

#include "account/account.h"

bool account_add_regional_sources(Account *account);
