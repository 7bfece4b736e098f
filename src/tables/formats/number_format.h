/* What a spreadsheet shows for a number under a format such as `#,##0;(#,##0)`, by ECMA-376 Part 1, 18.8.31. Rounding
 * and ornament are ignored. All that could change the meaning is either applied or reported. */
#pragma once

#include <stdbool.h>

enum { LONGEST_FORMAT_BYTES = 512 };

typedef enum {
    SHOWN_AS_NUMBER,    /* "1250.5", "15%" or "01" */
    SHOWN_AS_DATE,      /* "2020-12-31", "2020-12", "2020", "12-31" or "09:30" */
    SHOWN_WITH_UNIT,    /* the number, and a word that may be its unit or a multiplier */
    SHOWN_AS_SOMETHING, /* scaled, hidden, under another sign or among other digits */
} ShownKind;

typedef struct {
    ShownKind kind;
    char text[40];   /* of a date */
    char number[40]; /* whatever the kind; it reads the same under either decimal mark */
    char unit[LONGEST_FORMAT_BYTES];
} ShownNumber;

ShownNumber number_format_apply(const char *format, double number, bool dates_from_1904);
/* The part of a format that is for text, such as `@" ha"`; else "". */
const char *number_format_for_text(const char *format);
/* Whether the format shows the number as it is stored, but for rounding and ornament. */
bool number_format_is_plain(const char *format, double number);
/* One that has the same meaning as the format that Excel knows by this number. */
const char *number_format_builtin(int id);
/* The same for those that Excel's XML and web pages know by a name, such as Percent. Any other is returned. */
const char *number_format_named(const char *format);
/* The number that stands for "2020-12-31T09:30:00", counted from 1900. False if the text is no such date. */
bool date_serial_number(const char *date, double *serial);
