/* Numbers and years as people type them. */
#pragma once

#include "base/arena.h"

typedef enum { NUMERAL_OK, NUMERAL_ABSENT, NUMERAL_AMBIGUOUS, NUMERAL_INVALID } NumeralResult;

/* '.' or ',' if the text can only be read with that decimal mark; else 0. */
char numeral_decimal_mark(const char *text);
/* `mark` settles "1,242" and "1.242"; with 0 they are ambiguous. `percent` tells whether a % sign was dropped. */
NumeralResult numeral_parse(const char *text, char mark, double *number, bool *percent);
/* "2020", "2020년", "2020.0" and KOSIS's provisional "2020 p)". */
bool numeral_year(const char *text, int *year);
