/* The account: areas, stocks and emissions by region, class and year. */
#pragma once

#include "account/walk.h"

typedef struct {
    const Model *model;
    SeriesSet *regions;
    SeriesSet *off_map; /* the part of each region's series that corrections add; NULL if there is none */
} Account;

/* `also` sees the same batches as the account, and may be NULL. */
bool account_compute(const Model *model, Pool *pool, const char *stage, BatchVisitor also, void *also_state,
                     Account *account);
