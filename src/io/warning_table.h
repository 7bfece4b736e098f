/* Warnings as a table: warnings.csv, and what a caller of the library gets. */
#pragma once

#include "io/table.h"

#define WARNING_COLUMNS "#rank,id,#t_co2e,#area_ha,could_change_headline,message"
enum { WARNING_RANK, WARNING_ID, WARNING_T_CO2E, WARNING_AREA_HA, WARNING_WEIGHS, WARNING_MESSAGE };

/* In the order given, for a call with no account to weigh them by. */
Table *warnings_unranked(Arena *arena, const Messages *warnings);
/* A copy with its messages in the spoken language. */
Table *warnings_as_spoken(Arena *arena, const Table *warnings);
