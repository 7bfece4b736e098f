/* Working an account out. */
#pragma once

#include "account/account.h"

/* `also` sees the same batches as the account, and may be NULL. */
bool account_compute(const Model *model, Arena *arena, const char *stage, BatchVisitor also, void *also_state,
                     Account *account);
/* Its first phase alone, with no statistics. */
bool account_follow_histories(const Model *model, Arena *arena, const char *stage, BatchVisitor also, void *also_state,
                              Account *account);
