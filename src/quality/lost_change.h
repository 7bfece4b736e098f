/* Warning of a transition from which the correction takes far more in one interval than in the others. That may be
 * right, as after a poor map. But it is also how a correction fails, so the user must look. */
#pragma once

#include "account/account.h"

void warn_of_lost_change(const Account *account);
