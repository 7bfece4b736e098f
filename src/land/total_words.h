/* The words by which tables and layers say that something is the total of others. */
#pragma once

#include <stdbool.h>

/* Whether it says 계, 총 계, total or the like. */
bool label_is_total(const char *text);
/* Whether a region's cell is empty, a total, or says "전국" or the like. */
bool means_whole_area(const char *region);
