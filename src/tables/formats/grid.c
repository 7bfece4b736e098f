#include "tables/formats/grid.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/formats/number_format.h"
#include "tables/formats/rich_text.h"
#include "tables/numeral.h"

#include <string.h>

bool grid_is_too_large(const CellGrid *grid) {
    return grid->cell_count > MAX_TABLE_CELLS;
}

/* The first row that is not above the line. */
static size_t row_from(const CellGrid *grid, int line) {
    size_t low = 0;
    size_t high = grid->rows.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (grid->rows.items[middle].line < line)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const CellRow *grid_row(const CellGrid *grid, int line) {
    size_t index = row_from(grid, line);
    return index < grid->rows.count && grid->rows.items[index].line == line ? &grid->rows.items[index] : NULL;
}

static CellRow *row_on(Arena *arena, CellGrid *grid, int line) {
    size_t index = row_from(grid, line);
    size_t below = grid->rows.count - index;
    if (below && grid->rows.items[index].line == line) return &grid->rows.items[index];
    PUSH(arena, grid->rows, (CellRow){0});
    /* Rows come in order. Counting the ones moved keeps a file that has them backwards from taking hours. */
    grid->cell_count += below;
    memmove(&grid->rows.items[index + 1], &grid->rows.items[index], below * sizeof(CellRow));
    grid->rows.items[index] = (CellRow){.line = line};
    return &grid->rows.items[index];
}

static void set_cell(Arena *arena, CellGrid *grid, CellRow *row, size_t column, const char *text) {
    grid->cell_count += column < row->cells.count ? 1 : column + 1 - row->cells.count;
    if (grid_is_too_large(grid)) return;
    while (row->cells.count <= column) PUSH(arena, row->cells, "");
    row->cells.items[column] = text;
}

/* KOSIS indents with the ideographic space, which is as wide as two. */
static int leading_blanks(const char *text) {
    int blanks = 0;
    for (const char *at = text; *at && *at != '\n' && g_unichar_isspace(g_utf8_get_char_validated(at, -1));
         at = g_utf8_next_char(at))
        blanks += g_utf8_get_char(at) == 0x3000 ? 2 : 1;
    return blanks;
}

void grid_put(Arena *arena, CellGrid *grid, CellAddress at, const char *text) {
    enum { BYTES_IN_A_CELL = 64 };
    if (text_empty(text) || grid_is_too_large(grid)) return;
    /* A workbook may put one long text in every cell. */
    grid->cell_count += strlen(text) / BYTES_IN_A_CELL;
    g_autoptr(Arena) scratch = arena_open();
    bool is_doubtful = false;
    const char *cell = text_clean(scratch, rich_text_plain(scratch, text, &is_doubtful));
    if (is_doubtful) grid_doubt(arena, grid, (CellDoubt){DOUBT_DIGITS, at, cell, NULL});
    size_t length = strlen(cell);
    /* Spreadsheets keep a cell as text with ="007", or with an apostrophe before what looks like a formula. */
    if (length > 2 && g_str_has_prefix(cell, "=\"") && cell[length - 1] == '"')
        cell = arena_format(scratch, "%.*s", (int)length - 3, cell + 2);
    if (cell[0] == '\'' && cell[1] && strchr("=+-@0123456789", cell[1])) cell++;
    if (*cell) set_cell(arena, grid, row_on(arena, grid, at.line), at.column, arena_text(arena, cell));
    grid_indent(grid, at, leading_blanks(text));
}

void grid_indent(CellGrid *grid, CellAddress at, int blanks) {
    CellRow *row = blanks ? (CellRow *)grid_row(grid, at.line) : NULL;
    if (!row || row->indent || at.column >= row->cells.count) return;
    if (g_unichar_isalpha(g_utf8_get_char(row->cells.items[at.column]))) row->indent = blanks;
}

static bool is_unit_doubt_known(const CellDoubt *known, const CellDoubt *doubt) {
    return known->at.column == doubt->at.column && text_equal(known->unit, doubt->unit);
}

void grid_doubt(Arena *arena, CellGrid *grid, CellDoubt doubt) {
    enum { MOST_DOUBTS = 500 };
    /* Units beyond so many are not weighed one by one. */
    if (doubt.kind == DOUBT_PRINTED_UNIT && grid->doubts.count >= MOST_DOUBTS) doubt.kind = DOUBT_FORMAT;
    EACH (known, grid->doubts)
        if (known->kind == doubt.kind && (doubt.kind != DOUBT_PRINTED_UNIT || is_unit_doubt_known(known, &doubt)))
            return;
    doubt.cause = arena_text(arena, doubt.cause);
    doubt.unit = arena_text(arena, doubt.unit);
    PUSH(arena, grid->doubts, doubt);
}

void grid_put_number(Arena *arena, CellGrid *grid, CellAddress at, double number, const char *format) {
    ShownNumber shown = number_format_apply(format, number, grid->dates_from_1904);
    bool is_date = shown.kind == SHOWN_AS_DATE;
    if (is_date && grid->is_from_ledger)
        grid_doubt(arena, grid, (CellDoubt){DOUBT_DATE, at, shown.text, NULL});
    else if (shown.kind == SHOWN_WITH_UNIT)
        grid_doubt(arena, grid, (CellDoubt){DOUBT_PRINTED_UNIT, at, format, shown.unit});
    else if (shown.kind == SHOWN_AS_SOMETHING)
        grid_doubt(arena, grid, (CellDoubt){DOUBT_FORMAT, at, format, NULL});
    grid_put(arena, grid, at, is_date && !grid->is_from_ledger ? shown.text : shown.number);
}

void grid_check_format(Arena *arena, CellGrid *grid, CellAddress at, const char *format) {
    const CellRow *row = *format ? grid_row(grid, at.line) : NULL;
    const char *text = row ? row_cell(row, at.column) : "";
    double number = 0;
    bool percent = false;
    if (numeral_parse(text, '.', &number, &percent) != NUMERAL_OK || percent || number == 0) return;
    if (number_format_is_plain(format, number)) return;
    if (strchr(format, 'y') && numeral_year(text, &(int){0})) return;
    ShownNumber shown = number_format_apply(format, number, false);
    CellDoubtKind kind = shown.kind == SHOWN_WITH_UNIT ? DOUBT_PRINTED_UNIT : DOUBT_FORMAT;
    grid_doubt(arena, grid, (CellDoubt){kind, at, format, shown.unit});
}

void grid_put_text(Arena *arena, CellGrid *grid, CellAddress at, const char *text, const char *format) {
    grid_put(arena, grid, at, text);
    grid_check_format(arena, grid, at, number_format_for_text(format));
}

void grid_put_date(Arena *arena, CellGrid *grid, CellAddress at, const char *date, const char *format) {
    double serial = 0;
    if (grid->is_from_ledger || !date_serial_number(date, &serial)) {
        grid_put(arena, grid, at, date);
        return;
    }
    ShownNumber shown = number_format_apply(format, serial, false);
    g_autofree char *day = g_strndup(date, strcspn(date, "T"));
    grid_put(arena, grid, at, shown.kind == SHOWN_AS_DATE ? shown.text : day);
}

void grid_put_bare_formula(Arena *arena, CellGrid *grid, CellAddress at) {
    if (!grid->bare_formula) grid->bare_formula = cell_name(arena, at);
}

void grid_merge(Arena *arena, CellGrid *grid, CellAddress first, CellAddress last) {
    size_t top = row_from(grid, first.line);
    if (top == grid->rows.count || grid->rows.items[top].line != first.line) return;
    const char *text = row_cell(&grid->rows.items[top], first.column);
    for (size_t row = top; *text && row < grid->rows.count && grid->rows.items[row].line <= last.line; row++) {
        if (grid_is_too_large(grid)) return;
        for (size_t column = first.column; column <= last.column && !grid_is_too_large(grid); column++)
            set_cell(arena, grid, &grid->rows.items[row], column, text);
    }
}

CellGrid grid_after(const CellGrid *previous, const char *worksheet) {
    return (CellGrid){.worksheet = worksheet,
                      .cell_count = previous->cell_count,
                      .dates_from_1904 = previous->dates_from_1904,
                      .is_from_ledger = previous->is_from_ledger};
}

const char *column_letters(Arena *arena, size_t column) {
    char letters[16] = "";
    char *first = letters + sizeof letters - 1;
    for (size_t rest = column + 1; rest; rest = (rest - 1) / 26) *--first = (char)('A' + (rest - 1) % 26);
    return arena_text(arena, first);
}

const char *cell_name(Arena *arena, CellAddress at) {
    return arena_format(arena, "%s%d", column_letters(arena, at.column), at.line);
}
