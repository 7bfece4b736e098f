/* FAOSTAT's tables, as they are downloaded: with years down, or across as Y1961. They are read like any other table,
 * and only their vocabulary is their own. */
#pragma once

#include "factors/statistics/statistic_series.h"
#include "factors/statistics/vocabulary.h"

bool is_faostat_table(const Vocabulary *vocabulary, const Document *document);
/* Its figures are the whole area's. */
bool faostat_read(const Vocabulary *vocabulary, const Document *document, ActivityFigures *read);
