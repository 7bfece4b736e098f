#include "tables/sheet.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/year_scan.h"
#include "tables/layout/other_columns.h"
#include "tables/numeral.h"
#include "tables/reading.h"

typedef struct {
    Job *job;
    Arena *arena;
    Sheet *sheet;
    const Header *header;
    const CellRow *titles;
    Label *labels; /* of those titles */
} Reader;

static bool is_read(const Header *header, int cell) {
    for (int i = 0; i < MOST_COLUMNS; i++)
        if (header->cell_of[i] == cell) return true;
    EACH (each, header->year_cells)
        if (*each == cell) return true;
    EACH (each, header->dated_cells)
        if (*each == cell) return true;
    return false;
}

static size_t widest_row(const Frame *frame) {
    size_t width = frame->layout.width;
    EACH (row, frame->rows) width = MAX(width, (*row)->cells.count);
    return width;
}

static bool check_columns(const Reader *reader) {
    const Header *header = reader->header;
    const Frame *frame = &reader->sheet->frame;
    const char *place = say_place(reader->arena, reader->sheet->name, reader->titles->line);
    if (header->repeated) return refuse_repeated_column(reader->job, place, header->repeated);
    bool present[MOST_COLUMNS];
    for (int i = 0; i < MOST_COLUMNS; i++) present[i] = header->cell_of[i] != NO_COLUMN;
    size_t width = MIN(widest_row(frame), MOST_TITLES);
    for (size_t cell = 0; cell < width; cell++) {
        if (is_read(header, (int)cell) || column_is_ignored(frame, cell)) continue;
        Title title = title_read(reader->arena, frame->document, frame->columns, row_cell(reader->titles, cell));
        if (title.column != NO_COLUMN) {
            column_give_way(frame, cell);
            continue;
        }
        TRY(title_check_spelling(reader->job, place, title.keyword, frame->columns, present));
        TRY(column_leave_out(frame, cell));
    }
    return ignored_names_check(frame);
}

static const char *unit_of(const Reader *reader, int cell) {
    const char *given = document_key(reader->job->arena, reader->sheet->frame.document, "unit");
    const Label *label = &reader->labels[cell];
    return *given ? given : arena_text(reader->job->arena, *label->unit ? label->unit : label->aside);
}

/* `year_cell` is NO_COLUMN unless years run across. */
static void add_row(const Reader *reader, const CellRow *row, int year_cell) {
    Arena *arena = reader->job->arena;
    Sheet *sheet = reader->sheet;
    const char *unit = "";
    CellAddress value_cell = {row->line, SIZE_MAX};
    for (size_t i = 0; i < sheet->column_count; i++) {
        int flags = sheet->columns[i].flags;
        int cell = year_cell != NO_COLUMN && flags & COLUMN_VALUE ? year_cell : reader->header->cell_of[i];
        const char *text = cell == NO_COLUMN ? "" : row_cell(row, (size_t)cell);
        if (year_cell != NO_COLUMN && flags & COLUMN_YEAR)
            text = arena_format(arena, "%d", reader->labels[year_cell].year);
        if (flags & COLUMN_VALUE && cell != NO_COLUMN) {
            unit = unit_of(reader, cell);
            value_cell = frame_address(&sheet->frame, row, (size_t)cell);
        }
        PUSH(arena, sheet->cells, text);
    }
    EACH (cell, reader->header->dated_cells) PUSH(arena, sheet->dated_cells, row_cell(row, (size_t)*cell));
    PUSH(arena, sheet->value_units, unit);
    PUSH(arena, sheet->value_cells, value_cell);
    PUSH(arena, sheet->lines, row->line);
    sheet->row_count++;
}

static void note_reading(const Reader *reader) {
    const Sheet *sheet = reader->sheet;
    for (size_t row = 0; reader->job->readings && row < MIN(sheet->row_count, ROWS_SHOWN); row++) {
        Texts cells = {0};
        for (size_t i = 0; i < sheet->column_count; i++)
            if (*sheet_text(sheet, row, i))
                PUSH(reader->arena, cells,
                     arena_format(reader->arena, "%s %s", sheet->columns[i].name, sheet_text(sheet, row, i)));
        reading_note(reader->job, sheet->frame.document, "line %d: %s", sheet->lines.items[row],
                     text_some(reader->arena, &cells, MOST_COLUMNS));
    }
}

static void read_titles(Reader *reader) {
    Arena *arena = reader->job->arena;
    const Texts *titles = &reader->titles->cells;
    reader->labels = NEW(reader->arena, Label, titles->count);
    for (size_t cell = 0; cell < MIN(titles->count, MOST_TITLES); cell++)
        reader->labels[cell] = label_read(reader->arena, titles->items[cell]);
    EACH (cell, reader->header->dated_cells) {
        DatedColumn column = {.title = titles->items[*cell], .cell = (size_t)*cell};
        column.year = year_at_end(arena, column.title, &column.stem);
        PUSH(arena, reader->sheet->dated, column);
    }
}

bool sheet_read(Job *job, const Document *document, const SheetColumn *columns, TablePurpose purpose, Sheet *sheet) {
    g_autoptr(Arena) arena = arena_open();
    *sheet = (Sheet){.name = document->name, .columns = columns};
    while (columns[sheet->column_count].name) sheet->column_count++;
    const Frame *frame = &sheet->frame;
    TRY(frame_open(job, document, columns, purpose, &sheet->frame));
    Reader reader = {job, arena, sheet, &frame->layout.titles, frame->layout.header.items[0], NULL};
    TRY(check_columns(&reader));
    if (purpose == TABLE_OF_FACTORS) TRY(margins_check_multiplier(job, document, &frame->margins));
    read_titles(&reader);
    EACH (row, frame->rows) {
        if (!reader.header->year_cells.count) add_row(&reader, *row, NO_COLUMN);
        EACH (cell, reader.header->year_cells) add_row(&reader, *row, *cell);
        if (sheet->cells.count > MAX_TABLE_CELLS) return refuse_too_many_cells(job, sheet->name);
    }
    MarksSeen marks = {0};
    for (size_t i = 0; i < sheet->cells.count; i++)
        if (columns[i % sheet->column_count].flags & COLUMN_NUMBER) marks_see(&marks, sheet->cells.items[i]);
    sheet->decimal_mark = marks_decide(marks, frame->layout.grid.delimiter);
    note_reading(&reader);
    return true;
}

ReceiptEntry *sheet_enter_value(const Sheet *sheet, size_t row) {
    return table_receipt_enter(sheet->frame.receipt, sheet->value_cells.items[row]);
}

void sheet_leave_out_dated(const Sheet *sheet, const DatedColumn *column, const char *reason) {
    const char *what = say(sheet->frame.job->arena, "the column '%s'", column->title);
    frame_cover_column(&sheet->frame, column->cell, what, OUTCOME_LEFT_OUT, reason);
}

static void cover_known_columns(const Sheet *sheet, bool with_values) {
    const Frame *frame = &sheet->frame;
    if (!frame->receipt) return;
    for (size_t i = 0; i < sheet->column_count; i++) {
        int cell = frame->layout.titles.cell_of[i];
        bool is_covered = with_values || !(sheet->columns[i].flags & COLUMN_VALUE);
        if (cell != NO_COLUMN && is_covered) frame_cover_known(frame, (size_t)cell, (int)i);
    }
    EACH (column, sheet->dated) frame_cover_known(frame, column->cell, NO_COLUMN);
}

bool sheet_check(const Sheet *sheet) {
    cover_known_columns(sheet, false);
    return table_receipt_check(sheet->frame.receipt);
}

bool sheet_close(const Sheet *sheet, const char *what) {
    Job *job = sheet->frame.job;
    if (!sheet->frame.receipt) return true;
    cover_known_columns(sheet, true);
    TRY(table_receipt_check(sheet->frame.receipt));
    const char *lines =
        say(job->arena, "lines %d to %d", sheet->lines.items[0], sheet->lines.items[sheet->row_count - 1]);
    receipt_add(job, (ReceiptRow){sheet->name, lines, what, OUTCOME_USED, (double)sheet->row_count, _("rows"), NULL});
    table_receipt_publish(sheet->frame.receipt);
    return true;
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
