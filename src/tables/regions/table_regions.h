/* Which region each figure of a table is for. */
#pragma once

#include "land/region_index.h"
#include "tables/facts.h"
#include "tables/regions/figures.h"

#define REGION_COLUMN                                                                                                                                  \
    REGION_ALIASES                                                                                                                                     \
    "|국가구분|자치구|자치구별|읍면동|읍면동별|동별|*시도명|*시군구명|지역명|행정구역명|읍면동명|sido|sigungu|" \
    "sido_nm|sigungu_nm|sgg_nm|emd_nm|ctp_kor_nm|sig_kor_nm|emd_kor_nm"

/* Makes regions of the dimensions without a title whose labels are places, or the project's regions. `known` may be
 * NULL, and `is_claimed` marks the dimensions that mean something else. */
void table_regions_detect(Facts *facts, int region_column, const RegionIndex *known, const bool *is_claimed);
/* A figure for each fact, with its node, year and origin. The key `region` gives the region of a table that has none.
 * Of one that has, it picks the only region to be used, and the facts outside get the node -1. */
Figure *table_regions_read(const Facts *facts, int region_column, const char *only_region, Figures *figures);
/* Puts regions under one whose figures are their sum. Nodes that are marked are known to be no totals; if any are, one
 * figure is proof enough for the others. A region that is called a total and has no parts is a doubt. */
bool table_regions_find_totals(Figures *figures, const bool *is_no_total);
/* Leaves out, with a warning, a region that is called a subtotal and is less than its parts. */
void table_regions_drop_false_totals(Figures *figures);
