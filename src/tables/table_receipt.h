/* The bookkeeping that keeps a reader from dropping a number in silence.
 *
 * A table's receipt starts as the list of all its cells that hold a number. Each step that reads the table says what
 * became of the cells that it deals with: they were used, they are totals, or they were left out for some reason. When
 * the receipt is checked, a number of which no step has said anything stops the run. That check knows nothing of
 * formats, layouts or vocabularies, so a fault in any of those cannot hide from it. */
#pragma once

#include "io/document.h"
#include "io/receipt.h"
#include "tables/formats/grid.h"

/* What became of one figure, or of several numbers that are no figures, such as the years of a column. */
typedef struct ReceiptEntry {
    const char *what, *unit;
    double amount; /* in that unit; NaN for none */
    bool adds_up;  /* false for a share, a mean or a factor, whose sum means nothing */
    int year;      /* or 0 */
    bool is_settled;
    Outcome outcome;
    const char *reason;
    struct ReceiptEntry *added; /* the next of the figures that were added up into one with this */
    struct ReceiptEntry *rest;  /* the part of this figure that had another outcome; or NULL */
} ReceiptEntry;

typedef struct TableReceipt TableReceipt;

/* A built-in table has none, and gets NULL. The other functions then do nothing. */
TableReceipt *table_receipt_open(Job *job, const Document *document, const CellGrid *grid);
/* An entry for one cell's figure, which is yet to be settled. */
ReceiptEntry *table_receipt_enter(TableReceipt *receipt, CellAddress at);
/* Settles the numbers from `first` to `last`, which are corners of a range, unless they have an entry already. */
void table_receipt_cover(TableReceipt *receipt, CellAddress first, CellAddress last, const char *what, Outcome outcome,
                         const char *reason);
/* Notes that a row is set in below another, so that its figures may be parts of that row's. */
void table_receipt_note_indent(TableReceipt *receipt, int line, int line_above);
/* Refuses the table if any of its numbers is not settled, or if such a part is used beside its whole. */
bool table_receipt_check(const TableReceipt *receipt);
/* Adds its entries to the job's receipt, with those that are alike in one row. */
void table_receipt_publish(const TableReceipt *receipt);

/* Settles the entry, and those that were added to it. `reason` may be NULL unless they are left out. */
void entry_settle(ReceiptEntry *entry, Outcome outcome, const char *reason);
/* From now on `other` shares the outcome of `entry`. */
void entry_add(ReceiptEntry *entry, ReceiptEntry *other);
/* Takes `amount` from the entry, and gives that part an outcome of its own. */
void entry_split(Arena *arena, ReceiptEntry *entry, double amount, Outcome outcome, const char *reason);

bool cell_is_number(const char *text);
