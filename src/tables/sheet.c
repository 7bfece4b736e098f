#include "tables/sheet.h"

#include "base/limits.h"
#include "base/names.h"
#include "base/text.h"
#include "tables/header.h"
#include "tables/numeral.h"
#include "tables/reading.h"

typedef struct {
    Job *job;
    Arena *arena;
    const Document *document;
    Sheet *sheet;
    CellGrid grid;
    Header header;
    Label *labels; /* of the header's cells */
    Names *dated_texts;
} Reader;

static bool choose_grid(Reader *reader, const TableFile *file) {
    const SheetColumn *columns = reader->sheet->columns;
    Header closest = {.missing = columns[0].name};
    const CellGrid *found = NULL;
    EACH (way, file->ways) {
        Header header = header_find(reader->arena, reader->document, way, columns);
        if (header.missing && header.known_count > closest.known_count) closest = header;
        if (!header.missing && found && !file->text) return refuse_several_worksheets(reader->job, file, found, way);
        if (header.missing || found) continue;
        found = way;
        reader->header = header;
    }
    if (!found) return refuse_missing_column(reader->job, reader->document, closest.missing, columns);
    return table_file_cells(reader->job, reader->arena, file, found, &reader->grid);
}

static bool check_columns(const Reader *reader, int line) {
    const Header *header = &reader->header;
    const char *place = say_place(reader->arena, reader->document->name, line);
    if (header->repeated) return refuse_repeated_column(reader->job, place, header->repeated);
    bool present[MOST_COLUMNS];
    for (int i = 0; i < MOST_COLUMNS; i++) present[i] = header->cell_of[i] != NO_COLUMN;
    EACH (keyword, header->unknown) {
        TRY(title_check_spelling(reader->job, place, *keyword, reader->sheet->columns, present));
        title_warn_unused(reader->job, reader->document, *keyword);
    }
    return true;
}

static const char *unit_of(const Reader *reader, int cell) {
    const char *given = document_key(reader->job->arena, reader->document, "unit");
    const Label *label = &reader->labels[cell];
    return *given ? given : arena_text(reader->job->arena, *label->unit ? label->unit : label->aside);
}

/* `year_cell` is NO_COLUMN unless years run across. */
static void add_row(const Reader *reader, const CellRow *row, int year_cell) {
    Arena *arena = reader->job->arena;
    Sheet *sheet = reader->sheet;
    const char *unit = "";
    for (size_t i = 0; i < sheet->column_count; i++) {
        int flags = sheet->columns[i].flags;
        int cell = year_cell != NO_COLUMN && flags & COLUMN_VALUE ? year_cell : reader->header.cell_of[i];
        const char *text = cell == NO_COLUMN ? "" : arena_text(arena, row_cell(row, (size_t)cell));
        if (year_cell != NO_COLUMN && flags & COLUMN_YEAR)
            text = arena_format(arena, "%d", reader->labels[year_cell].year);
        if (flags & COLUMN_VALUE && cell != NO_COLUMN) unit = unit_of(reader, cell);
        PUSH(arena, sheet->cells, text);
    }
    EACH (cell, reader->header.dated_cells) {
        /* There are few labels, and very many cells. */
        int label = names_add(arena, reader->dated_texts, row_cell(row, (size_t)*cell));
        PUSH(arena, sheet->dated_cells, reader->dated_texts->list.items[label]);
    }
    PUSH(arena, sheet->value_units, unit);
    PUSH(arena, sheet->lines, row->line);
    sheet->row_count++;
}

static void note_reading(const Reader *reader, int header_line) {
    const Sheet *sheet = reader->sheet;
    reading_note(reader->job, reader->document, "header: line %d", header_line);
    for (size_t row = 0; reader->job->readings && row < MIN(sheet->row_count, ROWS_SHOWN); row++) {
        Texts cells = {0};
        for (size_t i = 0; i < sheet->column_count; i++)
            if (*sheet_text(sheet, row, i))
                PUSH(reader->arena, cells,
                     arena_format(reader->arena, "%s %s", sheet->columns[i].name, sheet_text(sheet, row, i)));
        reading_note(reader->job, reader->document, "line %d: %s", sheet->lines.items[row],
                     text_some(reader->arena, &cells, MOST_COLUMNS));
    }
}

bool sheet_read(Job *job, const Document *document, const SheetColumn *columns, Sheet *sheet) {
    g_autoptr(Arena) arena = arena_open();
    Reader reader = {
        .job = job, .arena = arena, .document = document, .sheet = sheet, .dated_texts = NEW(arena, Names, 1)};
    TableFile file;
    *sheet = (Sheet){.name = document->name, .columns = columns};
    while (columns[sheet->column_count].name) sheet->column_count++;
    TRY(table_file_open(job, arena, document, &file));
    TRY(choose_grid(&reader, &file));
    const CellGrid *grid = &reader.grid;
    const CellRow *titles = &grid->rows.items[reader.header.row];
    TRY(check_columns(&reader, titles->line));
    reader.labels = NEW(arena, Label, titles->cells.count);
    for (int i = 0; i < MOST_COLUMNS; i++) {
        int cell = reader.header.cell_of[i];
        if (cell != NO_COLUMN) reader.labels[cell] = label_read(arena, titles->cells.items[cell]);
    }
    EACH (cell, reader.header.year_cells) reader.labels[*cell] = label_read(arena, titles->cells.items[*cell]);
    EACH (cell, reader.header.dated_cells) {
        DatedColumn column = {.title = arena_text(job->arena, titles->cells.items[*cell])};
        column.year = title_year(job->arena, column.title, &column.stem);
        PUSH(job->arena, sheet->dated, column);
    }
    sheet->margins = margins_read(job->arena, &file, grid, reader.header.row);

    for (const CellRow *row = titles + 1; row < grid->rows.items + grid->rows.count; row++) {
        if (row_is_remark(row) || rows_are_equal(row, titles)) continue;
        TRY(row_check_width(job, document, grid, row, titles->cells.count));
        if (!reader.header.year_cells.count) add_row(&reader, row, NO_COLUMN);
        EACH (cell, reader.header.year_cells) add_row(&reader, row, *cell);
        if (sheet->cells.count > MAX_TABLE_CELLS) return refuse_too_many_cells(job, sheet->name);
    }
    MarksSeen marks = {0};
    for (size_t i = 0; i < sheet->cells.count; i++)
        if (columns[i % sheet->column_count].flags & COLUMN_NUMBER) marks_see(&marks, sheet->cells.items[i]);
    sheet->decimal_mark = marks_decide(marks, grid->delimiter);
    note_reading(&reader, titles->line);
    return sheet->row_count || refuse_no_rows(job, document);
}

bool sheet_fills(const Sheet *sheet, size_t column) {
    for (size_t row = 0; row < sheet->row_count; row++)
        if (*sheet_text(sheet, row, column)) return true;
    return false;
}

const char *sheet_place(Job *job, const Sheet *sheet, size_t row) {
    return say_place(job->arena, sheet->name, sheet->lines.items[row]);
}

static NumberCell number_cell(Job *job, const Sheet *sheet, size_t row, size_t column) {
    return (NumberCell){sheet_place(job, sheet, row), sheet->columns[column].name, sheet_text(sheet, row, column),
                        sheet->decimal_mark};
}

bool sheet_number(Job *job, const Sheet *sheet, size_t row, size_t column, double *number) {
    return numeral_read(job, number_cell(job, sheet, row, column), number);
}

bool sheet_amount(Job *job, const Sheet *sheet, size_t row, size_t column, double *number) {
    return numeral_read_amount(job, number_cell(job, sheet, row, column), number);
}

bool sheet_year(Job *job, const Sheet *sheet, size_t row, size_t column, int *year) {
    *year = 0;
    if (!*sheet_text(sheet, row, column) && !(sheet->columns[column].flags & COLUMN_REQUIRED)) return true;
    return numeral_read_year(job, number_cell(job, sheet, row, column), year);
}
