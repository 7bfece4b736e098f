/* What stands around a table: its titles, its footnotes and the worksheets that describe it. */
#pragma once

#include "tables/formats/cells.h"
#include "tables/measure.h"

typedef struct {
    Texts titles;
    Texts units;             /* that they state, known or not */
    const char *multiplier;  /* that they state with no unit, as "in thousands" does; or NULL */
    bool has_unit_elsewhere; /* the file states one, perhaps outside the key `range` */
} Margins;

/* Whether a row among the data is a footnote or a comment. */
bool row_is_remark(const CellRow *row);
/* Whether a row holds just a title, a remark or a statement of the unit. */
bool row_is_margin(const CellRow *row);
/* Whether such a row states a unit or a multiplier. */
bool row_states_unit(const CellRow *row);
/* A doubt if the margins give a multiplier that no unit takes in. The key `unit` settles it. */
bool margins_check_multiplier(Job *job, const Document *document, const Margins *margins);
/* The rows above `first_row`, the remarks below it, and the file's other worksheets. */
Margins margins_read(Arena *arena, const TableFile *file, const CellGrid *grid, size_t first_row);
/* The one unit of the measure that is stated, or "" if none is of any. Refuses where they are all of other measures,
 * or two differ. */
bool margins_unit(Job *job, const char *file_name, const Margins *margins, Measure measure, const char **unit);
