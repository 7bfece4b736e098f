/* A table of statistics, however it is pivoted, as a list of figures. Each has a label in every dimension, which is a
 * column of labels or a row of the header. What the labels mean is for the caller to say. */
#pragma once

#include "base/names.h"
#include "tables/layout/frame.h"
#include "tables/numeral.h"

typedef struct {
    const char *title;
    int column; /* that its title names, or NO_COLUMN */
    bool is_across;
    size_t cell;   /* the column of the table that holds its labels, unless it runs across */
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
    size_t cell;       /* its column in the table */
    ReceiptEntry *entry;
} Fact;

typedef struct {
    Job *job;
    const Document *document;
    const SheetColumn *columns;
    VECTOR(Dimension) dimensions;
    VECTOR(Fact) list;
    Frame frame;
    char decimal_mark;
    bool names_columns;   /* it is in toji's own form */
    const char *own_unit; /* that the name of the value's column implies, as area_ha does; or "" */
} Facts;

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
/* Whether its cell is empty or a dash, in a row that has other figures. */
bool fact_is_gap_in_row(const Facts *facts, const Fact *fact);
/* Warns of a figure such as n/a, but not of such a gap. */
void fact_warn_missing(const Facts *facts, const Fact *fact);
/* Says in the receipt how a figure was understood. Its outcome is settled by whatever takes it. */
void fact_describe(const Fact *fact, const char *what, double amount, const char *unit);
/* Settles a figure that is not read any further. Its amount and unit are given as the table writes them. */
void fact_settle(const Facts *facts, const Fact *fact, const char *what, Outcome outcome, const char *reason);
/* Its labels, but for those of regions, years and units, as one text. */
const char *fact_title(const Facts *facts, const Fact *fact);
/* A doubt if a column whose figures were all left out, for whatever reason, may be a multiplier of the others. */
bool facts_check_unused_columns(const Facts *facts);
/* For a column of labels that says nothing to the reader; see `column_leave_out`. */
bool dimension_leave_out(const Facts *facts, const Dimension *dimension);
/* Every label of the table, without its unit or year. */
Texts facts_labels(const Facts *facts);
