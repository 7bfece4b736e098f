/* Liming. */
#pragma once

#include "sources/entry.h"

extern const Parameter P_CARBON_CONTENT;
