/* The figures of one country in a table from FAOSTAT, with their labels in FAO's words. */
#pragma once

#include "factors/statistics/statistic_series.h"
#include "factors/statistics/vocabulary.h"
#include "tables/facts.h"

typedef struct {
    const Fact *fact;
    const char *item;    /* as it is written */
    const char *name;    /* the same, compact and without what follows in brackets */
    int code;            /* FAO's own for the item; or 0 */
    const char *element; /* compact */
} FaostatRow;

typedef struct {
    Job *job;
    const Vocabulary *vocabulary;
    Facts facts;
    VECTOR(FaostatRow) rows;
    ActivityFigures *read;
} FaostatTable;

/* Whether the header has the columns `item` and `element`, or item codes and `production`. */
bool faostat_has_columns(const Job *job, const Document *document);
bool faostat_rows_read(const Document *document, FaostatTable *table);
/* In the base unit of the activity; NaN if the cell is empty. */
bool faostat_amount(const FaostatTable *table, const FaostatRow *row, const ActivityKind *kind, double *amount);
/* `figure` needs only its year, amount, uncertainty, place, label and entry. */
void faostat_add_figure(const FaostatTable *table, const ActivityKind *kind, const char *item, Figure figure);
