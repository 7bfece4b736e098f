/* Land from labelled points alone, as a national forest inventory's grid or a Collect Earth survey gives it.
 *
 * The table has a row for each point and a column of labels for each year. Each point is a history, on the land that it
 * stands for. Points with the same history, region and soil make one land unit. */
#pragma once

#include "ledger/ledger.h"
#include "project/project.h"

/* Fills in the ledger's years, strata and points. The units are in the ledger's order. */
bool point_table_read(Job *job, const Project *project, Ledger *ledger, Units *units);
