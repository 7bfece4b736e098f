/* From the mass of an element to that of its gas, and between units of mass. */
#pragma once

#include <math.h>

#define CO2_PER_C (44.0 / 12)
#define N2O_PER_N (44.0 / 28)
#define T_PER_KG 1e-3
#define T_PER_G 1e-6
#define DAYS_PER_YEAR 365.0
#define CH4_PER_C (16.0 / 12.0)
