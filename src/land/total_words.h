/* The words by which tables and layers say that something is the total of others. */
#pragma once

#include "base/arena.h"

/* Whether it says 계, 총 계, total or the like. */
bool label_is_total(const char *text);
/* Whether a region's cell is empty, a total, or says "전국" or the like. */
bool means_whole_area(const char *region);
/* Whether it has a word for the total of only some rows, such as 소계. */
bool label_is_subtotal(const char *text);
/* The region that a name such as "청주시(소계)" or "North total" is the total of; NULL for any other name. */
const char *region_of_subtotal(Arena *arena, const char *name);
/* Whether it names a group of provinces or countries, as 수도권 and EU27 do. */
bool names_group_of_regions(const char *name);
