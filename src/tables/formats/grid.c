#include "tables/formats/grid.h"

#include "base/limits.h"
#include "base/text.h"

#include <math.h>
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

void grid_put(Arena *arena, CellGrid *grid, CellAddress at, const char *text) {
    if (text_empty(text) || grid_is_too_large(grid)) return;
    const char *cell = text_clean(arena, text);
    size_t length = strlen(cell);
    /* Spreadsheets keep a cell as text with ="007", or with an apostrophe before what looks like a formula. */
    if (length > 2 && g_str_has_prefix(cell, "=\"") && cell[length - 1] == '"')
        cell = arena_format(arena, "%.*s", (int)length - 3, cell + 2);
    if (cell[0] == '\'' && cell[1] && strchr("=+-@0123456789", cell[1])) cell++;
    if (*cell) set_cell(arena, grid, row_on(arena, grid, at.line), at.column, cell);
}

/* A sign in quotes or after a backslash is only printed. */
static bool shows_percent(const char *format) {
    bool quoted = false;
    for (const char *at = format; *at && (quoted || *at != ';'); at++) {
        if (*at == '"') quoted = !quoted;
        if (quoted) continue;
        if (*at == '%') return true;
        if (strchr("\\_*", *at) && at[1]) at++;
    }
    return false;
}

void grid_put_number(Arena *arena, CellGrid *grid, CellAddress at, double number, const char *format) {
    char text[64];
    size_t zeros = strspn(format, "0");
    bool is_padded = zeros > 1 && zeros < 20 && !format[zeros] && number == floor(number) && fabs(number) < 1e19;
    if (shows_percent(format))
        g_snprintf(text, sizeof text, "%.15g%%", number * 100);
    else if (is_padded)
        g_snprintf(text, sizeof text, "%0*.0f", (int)zeros, number);
    else
        g_snprintf(text, sizeof text, "%.15g", number);
    grid_put(arena, grid, at, text);
}

void grid_put_bare_formula(Arena *arena, CellGrid *grid, CellAddress at) {
    if (grid->bare_formula) return;
    const char *name = arena_format(arena, "%d", at.line);
    for (size_t rest = at.column + 1; rest; rest = (rest - 1) / 26)
        name = arena_format(arena, "%c%s", (int)('A' + (rest - 1) % 26), name);
    grid->bare_formula = name;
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

const char *builtin_number_format(int id) {
    return id == 9 || id == 10 ? "0%" : "";
}
