/* Whether the figures of the statistics can be true, and which of them the account takes. */
#pragma once

#include "factors/statistics/statistic_series.h"
#include "project/method.h"

/* Refuses areas that their province cannot hold, and warns of figures that are far from their neighbours. */
bool statistics_check_sizes(const ActivityFigures *read);
/* An area of rice, fire or the like, beside the land of its region. `region` may be NO_REGION. */
bool statistic_check_land(Job *job, const ActivityScope *scope, const ActivityKind *kind, const Figure *from,
                          int region, double area_ha);
/* Marks in the receipts the figures that reached their regions, and are still of no use. */
void statistics_leave_out_idle(const ActivityFigures *read, const Activities *activities, const ActivityScope *scope,
                               const Method *method);
