#include "io/table.h"

#include "base/text.h"
#include "io/decimal.h"
#include "io/json.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

Table *table_open(Arena *arena, const char *columns) {
    Table *table = NEW(arena, Table, 1);
    *table = (Table){.arena = arena, .names = text_split(arena, columns, ","), .caption = ""};
    table->numeric = NEW(arena, bool, table->names.count);
    for (size_t i = 0; i < table->names.count; i++) {
        table->numeric[i] = *table->names.items[i] == '#';
        table->names.items[i] += table->numeric[i];
    }
    return table;
}

void table_add(Table *table, const Cell *row, size_t cell_count) {
    g_assert(cell_count == table->names.count);
    RESERVE(table->arena, table->cells, table->cells.count + cell_count);
    for (size_t i = 0; i < cell_count; i++)
        table->cells.items[table->cells.count++] =
            table->numeric[i] ? (Cell)NUMBER(row[i].number) : (Cell){row[i].text ? row[i].text : "", NAN};
    table->row_count++;
}

bool table_has_columns(const Table *table, const char *columns) {
    g_autoptr(Arena) arena = arena_open();
    const Table *wanted = table_open(arena, columns);
    bool same = wanted->names.count == table->names.count;
    for (size_t i = 0; same && i < table->names.count; i++)
        same = wanted->numeric[i] == table->numeric[i] && text_equal(wanted->names.items[i], table->names.items[i]);
    return same;
}

typedef struct {
    const Table *table;
    size_t key_count;
} Order;

static int compare_rows(const void *left, const void *right, void *state) {
    const Order *order = state;
    const Cell *a = *(const Cell *const *)left;
    const Cell *b = *(const Cell *const *)right;
    for (size_t i = 0; i < order->key_count; i++) {
        if (!order->table->numeric[i] && a[i].text == b[i].text) continue;
        int sign = order->table->numeric[i] ? COMPARE(a[i].number, b[i].number) : strcmp(a[i].text, b[i].text);
        if (sign) return sign;
    }
    return 0;
}

static void sort_rows(Table *table, size_t key_count, bool join) {
    size_t width = table->names.count;
    size_t kept = 0;
    Order order = {table, key_count};
    g_autoptr(GPtrArray) rows = g_ptr_array_sized_new((guint)table->row_count);
    for (size_t row = 0; row < table->row_count; row++) g_ptr_array_add(rows, table_row(table, row));
    g_ptr_array_sort_with_data(rows, compare_rows, &order); /* stable, so sums have one order */
    Cell *cells = NEW(table->arena, Cell, table->cells.count);
    for (size_t row = 0; row < table->row_count; row++) {
        const Cell *next = rows->pdata[row];
        if (join && row && !compare_rows(&rows->pdata[row - 1], &rows->pdata[row], &order))
            for (size_t i = key_count; i < width; i++) cells[(kept - 1) * width + i].number += next[i].number;
        else
            memcpy(cells + kept++ * width, next, width * sizeof *next);
    }
    arena_release(table->arena, table->cells.items);
    table->cells.items = cells;
    table->cells.capacity = table->cells.count = kept * width;
    table->row_count = kept;
}

void table_sort(Table *table, size_t key_count) {
    sort_rows(table, key_count, false);
}

void table_group(Table *table, size_t key_count) {
    sort_rows(table, key_count, true);
}

Table *table_export(const Table *table) {
    Arena *arena = arena_open();
    Table *copy = table_open(arena, text_join(arena, table->names.items, table->names.count, ","));
    memcpy(copy->numeric, table->numeric, table->names.count * sizeof(bool));
    copy->caption = arena_text(arena, in_spoken_language(table->caption));
    copy->row_count = table->row_count;
    EACH (cell, table->cells) PUSH(arena, copy->cells, (Cell){arena_text(arena, cell->text), cell->number});
    if (spoken_language() == LANGUAGE_ENGLISH) return copy;
    EACH (cell, table->cells) PUSH(arena, copy->spoken, arena_text(arena, in_spoken_language(cell->text)));
    return copy;
}

/* Makes room for `size` more bytes, which the caller then adds to the length. */
static char *room_in(GString *csv, size_t size) {
    size_t length = csv->len;
    if (length + size >= csv->allocated_len) g_string_truncate(g_string_set_size(csv, length + size), length);
    return csv->str + length;
}

static char *print_text(char *end, const char *text) {
    double number = 0;
    /* A spreadsheet would run such text as a formula; the apostrophe keeps it text. */
    bool formula = *text < 'A' && *text && strchr("=+-@\t\r", *text) && !text_to_number(text, &number);
    bool quoted = text[strcspn(text, ",\"\r\n")];
    if (quoted) *end++ = '"';
    if (formula) *end++ = '\'';
    if (!quoted) return stpcpy(end, text);
    for (; *text; *end++ = *text++)
        if (*text == '"') *end++ = '"';
    *end++ = '"';
    return end;
}

static char *print_number(char *end, double number) {
    if (number == 0) *end++ = '0';
    return number == 0 || isnan(number) ? end : decimal_print(end, number, 13);
}

static void end_cell(GString *csv, char *end, bool last) {
    *end++ = last ? '\n' : ',';
    *end = '\0';
    csv->len = (size_t)(end - csv->str);
}

/* Where a text was printed before, by its address. Tables repeat a few labels, and copying one is quick. */
typedef struct {
    const char *text;
    size_t start, length;
} Printed;

enum { PRINTED_BITS = 8 };

static void append_label(GString *csv, const char *text, bool last, Printed *all) {
    Printed *printed = &all[(uintptr_t)text * 0x9e3779b97f4a7c15U >> (64 - PRINTED_BITS)];
    if (printed->text == text) {
        char *end = room_in(csv, printed->length + 1);
        end_cell(csv, mempcpy(end, csv->str + printed->start, printed->length), last);
        return;
    }
    *printed = (Printed){.text = text, .start = csv->len};
    end_cell(csv, print_text(room_in(csv, 2 * strlen(text) + 4), text), last);
    printed->length = csv->len - 1 - printed->start;
}

static void append_cells(GString *csv, const Cell *cells, size_t row_count, size_t width) {
    Printed printed[1 << PRINTED_BITS] = {0};
    for (size_t row = 0; row < row_count; row++)
        for (size_t i = 0; i < width; i++, cells++)
            if (cells->text)
                append_label(csv, cells->text, i + 1 == width, printed);
            else
                end_cell(csv, print_number(room_in(csv, DECIMAL_SIZE), cells->number), i + 1 == width);
}

void table_append_csv_header(const Table *table, GString *csv) {
    g_autoptr(Arena) arena = arena_open();
    Cell *names = NEW(arena, Cell, table->names.count);
    for (size_t i = 0; i < table->names.count; i++) names[i] = (Cell)TEXT(table->names.items[i]);
    append_cells(csv, names, 1, table->names.count);
}

void table_append_csv_rows(const Table *table, GString *csv) {
    append_cells(csv, table->cells.items, table->row_count, table->names.count);
}

void table_append_json(const Table *table, GString *json) {
    g_string_append_c(json, '[');
    for (size_t row = 0; row < table->row_count; row++) {
        g_string_append(json, row ? ",\n{" : "\n{");
        for (size_t i = 0; i < table->names.count; i++) {
            json_key(json, table->names.items[i]);
            if (table->numeric[i])
                json_number(json, table_row(table, row)[i].number, 13);
            else
                json_text(json, table_row(table, row)[i].text);
        }
        g_string_append_c(json, '}');
    }
    g_string_append(json, "\n]");
}
