#include "tables/table_receipt.h"

#include "base/names.h"
#include "base/text.h"
#include "tables/doubt.h"
#include "tables/numeral.h"

#include <math.h>
#include <string.h>

/* With more rows than this, a table's years are taken together. */
enum { MOST_ROWS_BY_YEAR = 120 };

typedef struct {
    CellAddress at;
    const char *text;
    ReceiptEntry *entry; /* NULL until some step deals with it */
} NumberInTable;

typedef struct {
    int line, line_above;
} IndentedRow;

struct TableReceipt {
    Job *job;
    Document document;
    const char *worksheet;         /* or NULL */
    VECTOR(NumberInTable) numbers; /* row by row */
    VECTOR(IndentedRow) indented_rows;
};

bool cell_is_number(const char *text) {
    double number = 0;
    bool percent = false;
    if (!text[strspn(text, "0123456789")]) return *text;
    return numeral_parse(text, '.', &number, &percent) == NUMERAL_OK;
}

TableReceipt *table_receipt_open(Job *job, const Document *document, const CellGrid *grid) {
    if (document->builtin) return NULL;
    TableReceipt *receipt = NEW(job->arena, TableReceipt, 1);
    *receipt = (TableReceipt){.job = job, .document = *document, .worksheet = grid->worksheet};
    EACH (row, grid->rows)
        for (size_t column = 0; column < row->cells.count; column++) {
            const char *text = row->cells.items[column];
            if (cell_is_number(text))
                PUSH(job->arena, receipt->numbers, (NumberInTable){{row->line, column}, text, NULL});
        }
    return receipt;
}

static bool comes_before(CellAddress a, CellAddress b) {
    return a.line != b.line ? a.line < b.line : a.column < b.column;
}

/* The place in the list of the first number that does not come before the address. */
static size_t first_number_from(const TableReceipt *receipt, CellAddress at) {
    size_t low = 0;
    size_t high = receipt->numbers.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (comes_before(receipt->numbers.items[middle].at, at))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

ReceiptEntry *table_receipt_enter(TableReceipt *receipt, CellAddress at) {
    if (!receipt) return NULL;
    ReceiptEntry *entry = NEW(receipt->job->arena, ReceiptEntry, 1);
    *entry = (ReceiptEntry){.what = "", .unit = "", .amount = NAN, .adds_up = true};
    size_t index = first_number_from(receipt, at);
    bool is_number = index < receipt->numbers.count && !comes_before(at, receipt->numbers.items[index].at);
    if (is_number) receipt->numbers.items[index].entry = entry;
    return entry;
}

void table_receipt_cover(TableReceipt *receipt, CellAddress first, CellAddress last, const char *what, Outcome outcome,
                         const char *reason) {
    if (!receipt) return;
    ReceiptEntry *entry = NULL;
    size_t next = first_number_from(receipt, first);
    while (next < receipt->numbers.count && receipt->numbers.items[next].at.line <= last.line) {
        NumberInTable *number = &receipt->numbers.items[next++];
        bool is_beyond = number->at.column > last.column;
        if (is_beyond || number->at.column < first.column) {
            next = first_number_from(receipt, (CellAddress){number->at.line + is_beyond, first.column});
            continue;
        }
        if (number->entry) continue;
        if (!entry) {
            entry = NEW(receipt->job->arena, ReceiptEntry, 1);
            *entry = (ReceiptEntry){.what = arena_text(receipt->job->arena, what), .unit = "", .amount = NAN};
            entry_settle(entry, outcome, reason);
        }
        number->entry = entry;
    }
}

void entry_settle(ReceiptEntry *entry, Outcome outcome, const char *reason) {
    for (; entry; entry = entry->added) {
        entry->is_settled = true;
        entry->outcome = outcome;
        entry->reason = reason ? reason : "";
    }
}

void entry_add(ReceiptEntry *entry, ReceiptEntry *other) {
    if (!entry || !other) return;
    ReceiptEntry *last = other;
    while (last->added) last = last->added;
    last->added = entry->added;
    entry->added = other;
}

void entry_split(Arena *arena, ReceiptEntry *entry, double amount, Outcome outcome, const char *reason) {
    if (!entry) return;
    ReceiptEntry *rest = NEW(arena, ReceiptEntry, 1);
    *rest = *entry;
    rest->added = NULL;
    rest->amount = amount;
    entry_settle(rest, outcome, reason);
    entry->amount -= amount;
    entry->rest = rest;
}

/* The entries that make one row of the receipt. */
typedef struct {
    const ReceiptEntry *like;
    CellAddress first, last; /* the corners of the range that holds them */
    int first_year, last_year;
    size_t count;
    double amount;
} Group;

typedef struct {
    Arena *arena;
    bool by_year;
    Names keys;
    VECTOR(Group) list;
    size_t latest; /* the group of the last entry, which the next often shares */
} Groups;

static Group *group_of(Groups *groups, const ReceiptEntry *entry, CellAddress at) {
    if (groups->list.count && groups->list.items[groups->latest].like == entry)
        return &groups->list.items[groups->latest];
    g_autofree char *key = g_strdup_printf("%s\n%s\n%s\n%d %d", entry->what, entry->unit, entry->reason, entry->outcome,
                                           groups->by_year ? entry->year : 0);
    groups->latest = (size_t)names_add(groups->arena, &groups->keys, key);
    if (groups->latest == groups->list.count)
        PUSH(groups->arena, groups->list,
             (Group){.like = entry, .first = at, .last = at, .first_year = entry->year, .last_year = entry->year});
    return &groups->list.items[groups->latest];
}

static Groups groups_of(Arena *arena, const TableReceipt *receipt, bool by_year) {
    Groups groups = {.arena = arena, .by_year = by_year};
    EACH (number, receipt->numbers)
        for (const ReceiptEntry *entry = number->entry; entry && entry->is_settled; entry = entry->rest) {
            Group *group = group_of(&groups, entry, number->at);
            group->first.column = MIN(group->first.column, number->at.column);
            group->last = (CellAddress){number->at.line, MAX(group->last.column, number->at.column)};
            group->first_year = MIN(group->first_year, entry->year);
            group->last_year = MAX(group->last_year, entry->year);
            group->count++;
            group->amount += entry->amount;
        }
    return groups;
}

/* "D7", or "12 numbers in D7:F20". A GeoPackage's rows have no such names. */
static const char *place_of(Arena *arena, const TableReceipt *receipt, const Group *group) {
    const char *cells = arena_format(arena, "%s%d", column_letters(arena, group->first.column), group->first.line);
    if (group->count > 1)
        cells = arena_format(arena, "%s:%s%d", cells, column_letters(arena, group->last.column), group->last.line);
    if (receipt->worksheet) cells = arena_format(arena, "%s!%s", receipt->worksheet, cells);
    return group->count > 1 ? say(arena, "%zu numbers in %s", group->count, cells) : cells;
}

static const char *what_of(Arena *arena, const Group *group) {
    const char *what = group->like->what;
    if (!group->last_year) return what;
    if (group->first_year < group->last_year)
        return say(arena, "%s, the years %d to %d together", what, group->first_year, group->last_year);
    return *what ? say(arena, "%s, %d", what, group->first_year) : arena_format(arena, "%d", group->first_year);
}

void table_receipt_note_indent(TableReceipt *receipt, int line, int line_above) {
    if (receipt) PUSH(receipt->job->arena, receipt->indented_rows, (IndentedRow){line, line_above});
}

static bool is_used_amount(const ReceiptEntry *entry) {
    return entry && entry->outcome == OUTCOME_USED && entry->adds_up && entry->amount > 0;
}

/* Whether both rows are used, and no figure of the lower is larger than the one above it. */
static bool counts_part_twice(const TableReceipt *receipt, IndentedRow row) {
    bool are_both_used = false;
    for (size_t i = first_number_from(receipt, (CellAddress){row.line, 0}); i < receipt->numbers.count; i++) {
        const NumberInTable *part = &receipt->numbers.items[i];
        if (part->at.line != row.line) break;
        CellAddress above = {row.line_above, part->at.column};
        const NumberInTable *whole = &receipt->numbers.items[first_number_from(receipt, above)];
        if (comes_before(above, whole->at) || !is_used_amount(part->entry) || !is_used_amount(whole->entry)) continue;
        if (part->entry->year != whole->entry->year || !text_equal(part->entry->unit, whole->entry->unit)) continue;
        if (part->entry->amount > whole->entry->amount) return false;
        are_both_used = true;
    }
    return are_both_used;
}

bool table_receipt_check(const TableReceipt *receipt) {
    if (!receipt) return true;
    Job *job = receipt->job;
    EACH (row, receipt->indented_rows)
        if (counts_part_twice(receipt, *row))
            TRY(DOUBT(
                job, &receipt->document, "indented_part",
                "%s, line %d: the row is indented below line %d, so it may be a part of that, and count twice. If "
                "so, give `{path: FILE, indented: skip}`, or `ignore` the row above. If not, give `indented: add`",
                receipt->document.name, row->line, row->line_above));
    EACH (number, receipt->numbers)
        if (!number->entry || !number->entry->is_settled)
            return DOUBT(
                job, &receipt->document, "number_unaccounted",
                "%s, cell %s%d: the number %s is neither a figure of the table nor a label. Remove it, or name "
                "the cells of the table, as `{path: FILE, range: A1:F20}`",
                receipt->document.name, column_letters(job->arena, number->at.column), number->at.line, number->text);
    return true;
}

void table_receipt_publish(const TableReceipt *receipt) {
    if (!receipt || receipt->job->quiet) return;
    g_autoptr(Arena) arena = arena_open();
    Groups groups = groups_of(arena, receipt, true);
    if (groups.list.count > MOST_ROWS_BY_YEAR) groups = groups_of(arena, receipt, false);
    for (Outcome outcome = OUTCOME_USED; outcome <= OUTCOME_LEFT_OUT; outcome++)
        EACH (group, groups.list) {
            const ReceiptEntry *like = group->like;
            if (like->outcome != outcome) continue;
            double amount = like->adds_up || group->count == 1 ? group->amount : NAN;
            receipt_add(receipt->job, (ReceiptRow){receipt->document.name, place_of(arena, receipt, group),
                                                   what_of(arena, group), outcome, amount, like->unit, like->reason});
        }
}
