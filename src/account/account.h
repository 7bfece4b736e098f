/* The account: areas, stocks and emissions by region, class and year. */
#pragma once

#include "account/simulate/walk.h"

typedef struct {
    const Model *model; /* with the scales of its statistics, if it has any */
    SeriesSet *regions;
    SeriesSet *off_map; /* the part of each region's series that corrections add; NULL if there is none */
} Account;
