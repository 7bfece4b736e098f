#include "tables/layout/header.h"

#include "base/text.h"
#include "io/year_scan.h"

/* One title that ends in a year may be the table's own title, so it takes two. */
static void find_dated_cells(Arena *arena, const CellRow *row, const SheetColumn *columns, Header *header) {
    bool lacks_column = false;
    for (int i = 0; columns[i].name; i++)
        lacks_column |= columns[i].flags & COLUMN_DATED && header->cell_of[i] == NO_COLUMN;
    if (!lacks_column) return;
    const char *stem = NULL;
    for (int cell = 0; cell < (int)MIN(row->cells.count, MOST_TITLES); cell++) {
        bool is_merged = cell && row->cells.items[cell] == row->cells.items[cell - 1];
        if (!is_merged && year_at_end(arena, row->cells.items[cell], &stem)) PUSH(arena, header->dated_cells, cell);
    }
    if (header->dated_cells.count < 2) header->dated_cells.count = 0;
}

static bool may_have_years_across(const SheetColumn *columns) {
    int flags = 0;
    for (int i = 0; columns[i].name; i++) flags |= columns[i].flags;
    return flags & COLUMN_YEAR && flags & COLUMN_VALUE;
}

static void find_missing(Header *header, const SheetColumn *columns) {
    const int by_year = COLUMN_YEAR | COLUMN_VALUE;
    for (int i = 0; columns[i].name; i++)
        if (columns[i].flags & by_year && header->cell_of[i] != NO_COLUMN) header->year_cells.count = 0;
    for (int i = 0; columns[i].name && !header->missing; i++) {
        bool is_across = header->year_cells.count && columns[i].flags & by_year;
        is_across |= header->dated_cells.count && columns[i].flags & COLUMN_DATED;
        if (columns[i].flags & COLUMN_REQUIRED && header->cell_of[i] == NO_COLUMN && !is_across)
            header->missing = columns[i].name;
    }
}

static Header read_header(Arena *arena, const Document *document, const CellRow *row, const SheetColumn *columns) {
    Header header = {0};
    bool proper[MOST_COLUMNS] = {0};
    for (int i = 0; i < MOST_COLUMNS; i++) header.cell_of[i] = NO_COLUMN;
    for (int cell = 0; cell < (int)MIN(row->cells.count, MOST_TITLES); cell++) {
        const char *written = row->cells.items[cell];
        Title title = title_read(arena, document, columns, written);
        if (title.column == NO_COLUMN) {
            Label label = label_read(arena, written);
            if (may_have_years_across(columns) && label.year && !*label.text) PUSH(arena, header.year_cells, cell);
            continue;
        }
        /* So `name` may stand beside `class`. */
        bool taken = header.cell_of[title.column] != NO_COLUMN;
        bool may_repeat = columns[title.column].flags & COLUMN_LEVELS;
        if (taken && title.is_proper == proper[title.column] && !may_repeat) header.repeated = written;
        if (taken && !title.is_proper) continue;
        header.known_count += !taken;
        header.cell_of[title.column] = cell;
        proper[title.column] = title.is_proper;
    }
    find_dated_cells(arena, row, columns, &header);
    find_missing(&header, columns);
    return header;
}

Header header_find(Arena *arena, const Document *document, const CellGrid *grid, const SheetColumn *columns) {
    Header closest = {.missing = columns[0].name};
    for (size_t row = 0; row < MIN(grid->rows.count, HEADER_WITHIN_ROWS); row++) {
        Header header = read_header(arena, document, &grid->rows.items[row], columns);
        header.row = row;
        if (!header.missing) return header;
        if (header.known_count > closest.known_count) closest = header;
    }
    return closest;
}

bool rows_are_equal(const CellRow *a, const CellRow *b) {
    bool equal = a->cells.count == b->cells.count;
    for (size_t i = 0; equal && i < a->cells.count; i++) equal = text_equal(a->cells.items[i], b->cells.items[i]);
    return equal;
}

bool row_check_width(Job *job, const Document *document, const CellGrid *grid, const CellRow *row, size_t width) {
    if (!grid->delimiter || row->cells.count <= width) return true;
    return REFUSE(job, "cell_beyond_columns",
                  "%s, line %d: '%s' stands beyond the last column. Put quotation marks around a cell that holds '%c'",
                  document->name, row->line, row->cells.items[row->cells.count - 1], grid->delimiter);
}

bool refuse_no_rows(Job *job, const Document *document) {
    return REFUSE(job, "table_empty", "%s has a header and no rows. Add rows, or leave the file out", document->name);
}
