/* FAOSTAT's "Forestry Production and Trade", as it is downloaded: with years down, or across as Y1961. */
#pragma once

#include "factors/statistics/statistic_series.h"
#include "factors/statistics/vocabulary.h"

bool is_faostat_table(const Job *job, const Document *document);
/* Its figures are the whole area's. */
bool faostat_read(const Vocabulary *vocabulary, const Document *document, ActivityFigures *read);
