#include "tables/formats/delimited.h"

#include <csv.h>
#include <string.h>

typedef struct {
    Arena *arena;
    CellGrid grid;
    CellAddress next;
    int line;     /* that the parser is in */
    size_t width; /* of the widest row so far */
} Reader;

/* Prose has a space after a comma, and a number has three digits after it. */
static size_t delimiters_between_cells(const char *text, char delimiter) {
    size_t count = 0;
    for (const char *at = strchr(text, delimiter); at; at = strchr(at + 1, delimiter)) {
        bool groups_digits = at > text && g_ascii_isdigit(at[-1]) && strspn(at + 1, "0123456789") == 3;
        count += delimiter != ',' || (at[1] != ' ' && at[1] != '\n' && !groups_digits);
    }
    return count;
}

/* A quote that is not closed in its row runs on to the next quote, and takes the rows between into one cell. */
static bool has_swallowed_rows(const Reader *reader, const char *cell) {
    const char *later_lines = strchr(cell, '\n');
    if (!later_lines || reader->width < 2) return false;
    size_t delimiters = delimiters_between_cells(cell, reader->grid.delimiter);
    return delimiters >= (strchr(later_lines, '"') ? 1 : MIN(reader->width - 1, 2));
}

static void end_cell(void *text, size_t size, void *state) {
    Reader *reader = state;
    const char *cell = size ? text : "";
    if (!reader->grid.broken_line && has_swallowed_rows(reader, cell)) reader->grid.broken_line = reader->next.line;
    grid_put(reader->arena, &reader->grid, reader->next, cell);
    reader->grid.cell_count += !size;
    reader->next.column++;
}

static void end_row(int terminator, void *state) {
    (void)terminator;
    Reader *reader = state;
    reader->width = MAX(reader->width, reader->next.column);
    reader->next = (CellAddress){reader->line + 1, 0};
}

static int is_space(unsigned char letter) {
    return letter == ' ';
}

CellGrid delimited_read(Arena *arena, const char *text, char delimiter, size_t most_rows) {
    Reader reader = {.arena = arena, .grid.delimiter = delimiter, .next.line = 1};
    struct csv_parser parser;
    csv_init(&parser, CSV_APPEND_NULL | CSV_STRICT_FINI | CSV_REPALL_NL);
    csv_set_delim(&parser, (unsigned char)delimiter);
    csv_set_space_func(&parser, is_space);
    csv_set_blk_size(&parser, 1 << 16); /* the step by which a long cell grows; by default 128 bytes */
    while (*text && reader.grid.rows.count < most_rows && !grid_is_too_large(&reader.grid)) {
        size_t length = strcspn(text, "\n");
        length += text[length] == '\n';
        reader.line++;
        csv_parse(&parser, text, length, end_cell, end_row, &reader);
        /* The parser drops the blanks before a cell. */
        grid_indent(&reader.grid, (CellAddress){reader.line, 0}, (int)strspn(text, " "));
        text += length;
    }
    csv_set_opts(&parser, CSV_APPEND_NULL | CSV_STRICT | CSV_STRICT_FINI);
    if (csv_fini(&parser, end_cell, end_row, &reader) && !reader.grid.broken_line)
        reader.grid.broken_line = reader.next.line;
    csv_free(&parser);
    return reader.grid;
}
