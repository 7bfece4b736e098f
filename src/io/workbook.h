/* An xlsx workbook, written row by row. Text is always stored as text, so none becomes a formula. */
#pragma once

#include "base/job.h"
#include "io/table.h"

typedef enum { STYLE_PLAIN, STYLE_STRONG, STYLE_HEADER, STYLE_TITLE, STYLE_COUNT } CellStyle;

enum { WORKSHEET_ROWS = 1048576 };

typedef struct Workbook Workbook;

Workbook *workbook_open_draft(Job *job, Arena *arena, const char *path);
/* Rows and cells then go to this sheet. Its first columns hold labels, and stay in view with the rows above
 * `frozen_rows`. */
void workbook_start_sheet(Workbook *book, const char *name, const double *label_widths, int label_count,
                          int frozen_rows);
void workbook_text(Workbook *book, const char *text, CellStyle style);
/* A notation key, set like a number. */
void workbook_key(Workbook *book, const char *key, CellStyle style);
/* NaN leaves the cell empty. */
void workbook_number(Workbook *book, double number, CellStyle style);
void workbook_year(Workbook *book, int year, CellStyle style);
void workbook_end_row(Workbook *book);
/* A row of titles, "a|b|c", with a filter on them if `filter`. */
void workbook_header(Workbook *book, const char *titles, bool filter);
void workbook_rows(Workbook *book, const Table *table);
bool workbook_save(Workbook *book);
