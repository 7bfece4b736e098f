/* A table of statistics, however it is pivoted, as a list of figures. Each has a label in every dimension, which is a
 * column of labels or a row of the header. What the labels mean is for the caller to say. */
#pragma once

#include "base/names.h"
#include "tables/labels.h"
#include "tables/margins.h"
#include "tables/numeral.h"

typedef struct {
    const char *title;
    int column; /* that its title names, or NO_COLUMN */
    bool is_across;
    Names written; /* numbers the labels */
    VECTOR(Label) labels;
    bool is_chosen; /* the key `columns` picked its labels, and the others are gone */
} Dimension;

typedef struct {
    const char *place; /* "rice.csv, line 7" */
    const char *value;
    const char *unit; /* from the key `unit`, the column `unit` or a label; else "" */
    const char *period;
    int year;
    const int *labels; /* by dimension */
} Fact;

typedef struct {
    Job *job;
    const Document *document;
    const SheetColumn *columns;
    VECTOR(Dimension) dimensions;
    VECTOR(Fact) list;
    Margins margins;
    char decimal_mark;
    bool names_columns;   /* it is in toji's own form */
    const char *own_unit; /* that the name of the value's column implies, as area_ha does; or "" */
} Facts;

/* One of `columns` is a COLUMN_VALUE. One may be a COLUMN_YEAR, and one may be named "unit". */
bool facts_read(Job *job, const Document *document, const SheetColumn *columns, Facts *facts);

static inline const Label *fact_label(const Facts *facts, const Fact *fact, size_t dimension) {
    return &facts->dimensions.items[dimension].labels.items[fact->labels[dimension]];
}

/* The cell under a column's title, or "". */
const char *fact_cell(const Facts *facts, const Fact *fact, int column);
/* The same, or the figure itself for the COLUMN_VALUE, to be read as a number. */
NumberCell fact_number(const Facts *facts, const Fact *fact, int column);
/* The unit of a figure of this measure: its own, or else the one in the margins, or "". */
bool fact_unit(const Facts *facts, const Fact *fact, Measure measure, const char **unit);
/* Warns that the table states no unit, unless it is in toji's own form. */
void facts_assume_unit(const Facts *facts, const char *what, const char *unit);
/* Warns of a figure such as n/a. An empty cell or a dash among years that run across is ordinary. */
void facts_warn_missing(const Facts *facts, const Fact *fact);
/* Whether the dimension has the same label throughout. */
bool dimension_is_constant(const Dimension *dimension);
