/* A spell is the time from when land takes a cover until that is cleared. Forest keeps its spell from class to class.
 */
#pragma once

#include "land/land.h"

enum { SINCE_BEFORE_THE_MAPS = INT16_MIN };

/* It does not say when it ends: the years before then are the same whenever that is. Years count from the first map. */
typedef struct {
    int16_t first_year;      /* or SINCE_BEFORE_THE_MAPS */
    uint8_t origin;          /* the category that the land then counts as converted from, or REMAINING */
    uint8_t years_converted; /* and for how long */
    bool dormant;
    bool sees_ages, sees_stocks; /* it lasts to the year of the layer of ages, and of the raster of stocks */
    uint8_t classes[];           /* in each year; before and after the spell, its first and its last */
} Spell;
