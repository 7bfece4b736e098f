#include "tables/layout/layout.h"

#include "base/text.h"
#include "tables/layout/margins.h"
#include "tables/numeral.h"

typedef struct {
    Arena *arena;
    const Document *document;
    const SheetColumn *columns;
    TablePurpose purpose;
    int header_rows; /* that the key of this name gives; or 0 */
} Finder;

bool cell_is_figure(const char *text) {
    double number = 0;
    bool percent = false;
    return *text && numeral_parse(text, '.', &number, &percent) != NUMERAL_INVALID;
}

typedef struct {
    size_t years, figures; /* the figures that are no years */
    bool starts_with_title, titles_years;
} RowKind;

static RowKind kind_of(const Finder *finder, const CellRow *row) {
    enum { LOOKED_AT = 400 };
    g_autoptr(Arena) arena = arena_open();
    RowKind kind = {0};
    for (size_t i = 0; i < MIN(row->cells.count, LOOKED_AT); i++) {
        const char *cell = row->cells.items[i];
        if (label_read(arena, cell).year)
            kind.years++;
        else if (cell_is_figure(cell))
            kind.figures++;
        int column = title_read(arena, finder->document, finder->columns, cell).column;
        if (column == NO_COLUMN) continue;
        kind.starts_with_title |= !i;
        kind.titles_years |= (finder->columns[column].flags & COLUMN_YEAR) != 0;
    }
    return kind;
}

static bool header_has_years(const Finder *finder, const Layout *layout) {
    EACH (row, layout->header) {
        RowKind kind = kind_of(finder, *row);
        if (kind.years || kind.titles_years) return true;
    }
    return false;
}

static bool repeats_a_title(const Finder *finder, const CellRow *above, const CellRow *row) {
    for (size_t i = 0; i < row->cells.count; i++) {
        const char *cell = row->cells.items[i];
        if (text_equal(cell, row_cell(above, i)) &&
            title_read(finder->arena, finder->document, finder->columns, cell).column != NO_COLUMN)
            return true;
    }
    return false;
}

static bool continues_header(const Finder *finder, const Layout *layout, const CellRow *row) {
    if (finder->purpose != TABLE_OF_FIGURES) return false;
    if (finder->header_rows) return layout->header.count < (size_t)finder->header_rows;
    const char *first = row->cells.items[0];
    const CellRow *above = layout->header.items[layout->header.count - 1];
    RowKind kind = kind_of(finder, row);
    if (*first && text_equal(first, above->cells.items[0]) && !cell_is_figure(first)) return true;
    if (!kind.figures && repeats_a_title(finder, above, row)) return true;
    if (layout->names_columns) return !*first && !kind.figures && !kind.years;
    /* Codes may run across, as may figures that only look like years. */
    if (kind.starts_with_title || (!kind.figures && !kind.years)) return true;
    if (kind.figures) return false;
    return !cell_is_figure(first) && (!*first || kind.years > 1) && !header_has_years(finder, layout);
}

/* "Table, Forest area" and the like, above a wider header. */
static bool is_preamble(const Finder *finder, const Layout *layout) {
    const CellRow *row = layout->header.items[0];
    const char *first = row->cells.items[0];
    if (layout->names_columns || layout->header.count < 2 || row->cells.count > 2 || layout->width <= 2) return false;
    const char *below = layout->header.items[1]->cells.items[0];
    return *first && *below && !text_equal(first, below) && !kind_of(finder, row).starts_with_title;
}

/* A remark with numbers may be a row of data. */
static bool is_prose(const CellRow *row) {
    for (size_t i = 1; i < row->cells.count; i++)
        if (cell_is_figure(row->cells.items[i])) return false;
    return true;
}

/* False if no row of data follows a header that starts here. */
static bool extend_header(const Finder *finder, Layout *layout, size_t start) {
    const CellGrid *grid = &layout->grid;
    layout->header.count = 0;
    layout->width = 0;
    size_t row = start;
    for (; row < grid->rows.count; row++) {
        const CellRow *each = &grid->rows.items[row];
        bool may_pass_remarks = finder->purpose == TABLE_OF_FIGURES;
        if (row > start && may_pass_remarks && row_is_remark(each) && is_prose(each)) continue;
        if (row > start && !layout->names_columns && row_is_margin(each) && !cell_is_figure(each->cells.items[0]))
            return false;
        if (row > MAX(start, layout->titles.row) &&
            (row >= HEADER_WITHIN_ROWS || !continues_header(finder, layout, each)))
            break;
        if (row > start && rows_are_equal(each, layout->header.items[0])) continue;
        PUSH(finder->arena, layout->header, each);
        layout->width = MAX(layout->width, each->cells.count);
    }
    while (!finder->header_rows && is_preamble(finder, layout)) {
        for (size_t i = 1; i < layout->header.count; i++) layout->header.items[i - 1] = layout->header.items[i];
        layout->header.count--;
    }
    layout->first_row = (size_t)(layout->header.items[0] - grid->rows.items);
    layout->first_data_row = row;
    return layout->names_columns || row < grid->rows.count;
}

/* Years across may have labels above them. */
static size_t top_of_header(const CellGrid *grid, const Header *header) {
    const CellRow *naming = &grid->rows.items[header->row];
    size_t top = header->row;
    for (; top && header->year_cells.count; top--) {
        const CellRow *above = &grid->rows.items[top - 1];
        const char *first = above->cells.items[0];
        if (row_is_margin(above) || (*first && !text_equal(first, naming->cells.items[0]))) break;
    }
    return top;
}

/* Its width is 0 if there is no table. */
static Layout layout_of(const Finder *finder, const CellGrid *grid, Header *header) {
    Layout layout = {.grid = *grid};
    *header = header_find(finder->arena, finder->document, grid, finder->columns);
    layout.names_columns = !header->missing;
    if (layout.names_columns) {
        layout.titles = *header;
        extend_header(finder, &layout, finder->purpose == TABLE_OF_FIGURES ? top_of_header(grid, header) : header->row);
        return layout;
    }
    if (finder->purpose != TABLE_OF_FIGURES) return (Layout){0};
    for (size_t row = 0; row < MIN(grid->rows.count, HEADER_WITHIN_ROWS) && !worksheet_is_metadata(grid); row++) {
        const CellRow *each = &grid->rows.items[row];
        RowKind kind = kind_of(finder, each);
        if (row_is_margin(each) || (kind.figures && !kind.starts_with_title)) continue;
        if (!extend_header(finder, &layout, row)) continue;
        /* A preamble with a number in it is narrower than what follows. */
        const CellRow *data = &grid->rows.items[layout.first_data_row];
        bool precedes_table = layout.width == 2 && data[layout.first_data_row + 1 < grid->rows.count].cells.count > 2;
        if (!precedes_table) return layout;
    }
    return (Layout){0};
}

static bool is_better(const Layout *a, const Layout *b) {
    if (a->names_columns != b->names_columns) return a->names_columns;
    return !a->names_columns && a->width > b->width;
}

static bool read_header_rows(Job *job, Finder *finder) {
    const char *given = document_key(job->arena, finder->document, "header_rows");
    if (!*given || text_to_int(given, 1, HEADER_WITHIN_ROWS, &finder->header_rows)) return true;
    return REFUSE(job, "header_rows_key", "%s: `header_rows` is '%s'. Give a number from 1 to %d",
                  finder->document->name, given, HEADER_WITHIN_ROWS);
}

/* Of text, a way holds only the first rows, and the range may lie below those. */
static CellGrid cells_to_search(Job *job, const TableFile *file, const CellGrid *way, const CellRange *range) {
    CellGrid grid = *way;
    if (range_is_given(range) && file->text) table_file_cells(job_aside(job, job->arena), job->arena, file, way, &grid);
    return range_crop(job->arena, range, &grid);
}

bool layout_find(Job *job, const TableFile *file, const SheetColumn *columns, TablePurpose purpose, Layout *layout) {
    g_autoptr(Arena) arena = arena_open();
    Finder finder = {arena, file->document, columns, purpose, 0};
    CellRange range;
    TRY(range_read(job, file->document, &range));
    TRY(read_header_rows(job, &finder));
    Header header;
    Header closest = {.missing = columns[0].name};
    Layout best = {0};
    const CellGrid *chosen = NULL;
    const CellGrid *rival = NULL;
    EACH (way, file->ways) {
        CellGrid searched = cells_to_search(job, file, way, &range);
        Layout found = layout_of(&finder, &searched, &header);
        if (header.missing && header.known_count > closest.known_count) closest = header;
        if (!found.width) continue;
        if (chosen && found.names_columns == best.names_columns && !file->text) {
            rival = way;
        } else if (is_better(&found, &best)) {
            best = found;
            chosen = way;
            rival = NULL;
        }
    }
    if (!chosen) return refuse_missing_column(job, file->document, closest.missing, columns);
    if (rival) return refuse_several_worksheets(job, file, chosen, rival);
    CellGrid whole_grid;
    TRY(table_file_cells(job, job->arena, file, chosen, &whole_grid));
    CellGrid grid = range_crop(job->arena, &range, &whole_grid);
    finder.arena = job->arena;
    *layout = layout_of(&finder, &grid, &header);
    layout->whole_grid = whole_grid;
    layout->range = range;
    return layout->width || refuse_missing_column(job, file->document, closest.missing, columns);
}

bool table_has_columns_named(const Job *job, const Document *document, const SheetColumn *columns) {
    g_autoptr(Arena) arena = arena_open();
    Job *aside = job_aside(job, arena);
    TableFile file;
    CellRange range;
    TRY(table_file_open(aside, arena, document, &file));
    TRY(range_read(aside, document, &range));
    EACH (way, file.ways) {
        CellGrid searched = cells_to_search(aside, &file, way, &range);
        if (!header_find(arena, document, &searched, columns).missing) return true;
    }
    return false;
}
