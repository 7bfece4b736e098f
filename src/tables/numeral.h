/* Numbers and years as people type them. */
#pragma once

#include "base/job.h"

typedef enum { NUMERAL_OK, NUMERAL_ABSENT, NUMERAL_AMBIGUOUS, NUMERAL_INVALID } NumeralResult;

/* '.' or ',' if the text can only be read with that decimal mark; else 0. */
char numeral_decimal_mark(const char *text);
/* `mark` settles "1,242" and "1.242"; with 0 they are ambiguous. `percent` tells whether a % sign was dropped. A
 * footnote's mark after the number, as in "600*" or "600 1)", is passed over. */
NumeralResult numeral_parse(const char *text, char mark, double *number, bool *percent);
/* "2020", "2020년", "2020.0" and KOSIS's provisional "2020 p)". */
bool numeral_year(const char *text, int *year);

/* A cell that should hold a number. `name` is its column's. */
typedef struct {
    const char *place, *name, *text;
    char decimal_mark;
} NumberCell;

/* NaN where the cell has no value. "30%" is 30 in a column whose name ends in _pct, and otherwise 0.3. */
bool numeral_read(Job *job, NumberCell cell, double *number);
/* The same, but refuses a negative number. */
bool numeral_read_amount(Job *job, NumberCell cell, double *number);
bool numeral_read_year(Job *job, NumberCell cell, int *year);
/* Whether it is a dash, which statistics print for none. */
bool numeral_is_dash(const char *text);

/* The mark that a table's numbers show; without any, a point unless semicolons hint otherwise. */
typedef struct {
    bool point, comma;
} MarksSeen;

void marks_see(MarksSeen *seen, const char *text);
/* `delimiter` is 0 for a workbook, whose true numbers are written so that they read the same under any mark. */
char marks_decide(MarksSeen seen, char delimiter);
