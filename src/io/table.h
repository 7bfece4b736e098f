/* A table of results, and the one place where CSV is written. */
#pragma once

#include "base/arena.h"
#include "base/job.h"
#include "toji/toji.h"

typedef struct {
    const char *text;
    double number;
} Cell;

#define TEXT(value)                                                                                                    \
    { .text = (value) }
#define NUMBER(value)                                                                                                  \
    { .number = (double)(value) }

typedef struct toji_table {
    Arena *arena;
    Texts names;
    bool *numeric;
    VECTOR(Cell) cells;
    size_t row_count;
    const char *caption;
    Texts spoken;      /* each cell's text in the language of the call that gave it to the library's caller */
    InputFiles inputs; /* of the call that gave it to the library's caller */
} Table;

/* `columns` is like "region,#year,#area_ha", where # marks numbers. The table lives in the arena. */
Table *table_open(Arena *arena, const char *columns);
/* Text is borrowed and must outlive the table. NULL text is empty, and so is NaN. */
void table_add(Table *table, const Cell *row, size_t cell_count);
#define ADD_ROW(table, ...) table_add(table, (const Cell[]){__VA_ARGS__}, G_N_ELEMENTS(((const Cell[]){__VA_ARGS__})))

static inline Cell *table_row(const Table *table, size_t row) {
    return table->cells.items + row * table->names.count;
}

/* `columns` is as for `table_open`. */
bool table_has_columns(const Table *table, const char *columns);
/* By the first columns; equal rows keep their order. */
void table_sort(Table *table, size_t key_count);
/* Sorts by the first columns, and adds up the numbers of rows that agree in them. */
void table_group(Table *table, size_t key_count);
/* A copy that owns its text and its arena, for a caller of the library. Its caption is in the spoken language. */
Table *table_export(const Table *table);
void table_append_json(const Table *table, GString *json);
void table_append_csv_header(const Table *table, GString *csv);
void table_append_csv_rows(const Table *table, GString *csv);
