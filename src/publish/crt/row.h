/* One row of a reporting table: its land, its figures, and the notation keys that stand in for them. */
#pragma once

#include "account/totals.h"
#include "io/workbook.h"

#define ORIGIN_BIT(origin) (1U << (origin))

enum { ALL_LULUCF = -1 };
enum { ALL_ORIGINS = ORIGIN_BIT(ORIGIN_COUNT) - 1, CONVERTED = ORIGIN_BIT(REMAINING) - 1 };

static const ItemSet NO_ITEMS;

typedef struct Row {
    Arena *arena;
    const Account *account;
    const Model *model;
    const YearTotals *totals;
    const SeriesSet *memos;
    Workbook *book;
    void (*cells)(const struct Row *row); /* writes what follows the label */
    int year;
    int sector; /* or ALL_LULUCF */
    unsigned origins;
    int part; /* of the memos, or ALL_PARTS */
    CellStyle style;
    const char *only_key; /* in place of every figure, or NULL */
} Row;

/* The same row on other land. */
Row row_on(Row row, int sector, unsigned origins, CellStyle style);
void row_write(Row row, const char *label);
/* Begins a sheet. `header` is "a|b|c". */
void row_start_table(const Row *row, const char *code, const char *title, const char *header);

Line row_line(const Row *row);
double row_tonnes(const Row *row, ItemSet items);
double row_memo(const Row *row, ItemSet items, Memo memo);

/* A figure, or the keys of the items if it is 0. */
void row_put(const Row *row, ItemSet items, double figure);
void row_put_kt(const Row *row, ItemSet items);
void row_put_kha(const Row *row, double area_ha);
/* A cell for each of "NE NA". */
void row_put_keys(const Row *row, const char *keys);

ItemSet items_at(CrtPlace place, Gas gas);
ItemSet biomass_losses(void);
