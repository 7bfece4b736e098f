/* FAOSTAT's stocks of live animals. */
#pragma once

#include "factors/statistics/faostat_rows.h"

bool faostat_has_livestock(const FaostatTable *table);
bool faostat_read_livestock(const FaostatTable *table);
