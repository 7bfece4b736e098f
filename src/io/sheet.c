#include "io/sheet.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/cells.h"
#include "io/numeral.h"

#include <math.h>
#include <string.h>

enum { MOST_COLUMNS = 16, ABSENT = -1 };

typedef struct {
    int cell, year;
} YearCell;

/* What one row would mean as the header. */
typedef struct {
    size_t row;
    int cell_of[MOST_COLUMNS];
    const char *unit_of[MOST_COLUMNS];
    VECTOR(YearCell) years;
    Texts unknown;
    const char *repeated, *missing;
    int known_count;
} Header;

/* Splits "Area (ha)" and KOSIS's "시도별(1)" into a keyword and what the brackets hold. */
static const char *header_keyword(Arena *arena, const char *title, const char **unit) {
    enum { READ_BYTES = 1000 }; /* under a wrong delimiter, a whole line is one title */
    if (strnlen(title, READ_BYTES) == READ_BYTES) title = arena_take(arena, g_utf8_make_valid(title, READ_BYTES));
    Texts parts = text_split(arena, title, "()[]");
    *unit = parts.count > 1 ? parts.items[1] : "";
    return parts.count ? text_keyword(arena, parts.items[0] + strspn(parts.items[0], "#")) : "";
}

static int column_named(Arena *arena, const SheetColumn *columns, const char *keyword, const char *unit) {
    const char *with_unit =
        text_keyword(arena, arena_format(arena, "%s_%s", keyword, text_equal(unit, "%") ? "pct" : unit));
    for (int i = 0; columns[i].name; i++)
        if (text_equal(keyword, columns[i].name) || text_equal(with_unit, columns[i].name)) return i;
    for (int i = 0; *keyword && columns[i].name; i++)
        if (text_among(keyword, columns[i].aliases)) return i;
    return ABSENT;
}

static Header read_header(Arena *arena, const CellGrid *grid, size_t row, const SheetColumn *columns) {
    Header header = {.row = row};
    for (int i = 0; i < MOST_COLUMNS; i++) header.cell_of[i] = ABSENT;
    bool proper[MOST_COLUMNS] = {0};
    bool may_melt = false;
    for (int i = 0; columns[i].name; i++) may_melt |= (columns[i].flags & COLUMN_BY_YEAR) != 0;
    const Texts *titles = &grid->rows.items[row].cells;
    for (int cell = 0; cell < (int)MIN(titles->count, 1000); cell++) {
        const char *unit = NULL;
        const char *title = titles->items[cell];
        const char *keyword = header_keyword(arena, title, &unit);
        int column = column_named(arena, columns, keyword, unit);
        int year = 0;
        if (column == ABSENT) {
            if (may_melt && (numeral_year(title, &year) || numeral_year(keyword, &year)))
                PUSH(arena, header.years, (YearCell){cell, year});
            else if (*keyword)
                PUSH(arena, header.unknown, keyword);
            continue;
        }
        /* A column's own name beats an alias, so that `name` may stand beside `class`. */
        bool is_proper = text_equal(keyword, columns[column].name);
        bool taken = header.cell_of[column] != ABSENT;
        if (taken && is_proper == proper[column]) header.repeated = title;
        if (taken && !is_proper) continue;
        header.known_count += !taken;
        header.cell_of[column] = cell;
        header.unit_of[column] = unit;
        proper[column] = is_proper;
    }
    for (int i = 0; columns[i].name; i++)
        if (columns[i].flags & (COLUMN_YEAR | COLUMN_BY_YEAR) && header.cell_of[i] != ABSENT) header.years.count = 0;
    for (int i = 0; columns[i].name && !header.missing; i++) {
        bool melted = header.years.count && columns[i].flags & (COLUMN_YEAR | COLUMN_BY_YEAR);
        if (columns[i].flags & COLUMN_REQUIRED && header.cell_of[i] == ABSENT && !melted)
            header.missing = columns[i].name;
    }
    return header;
}

/* The first row with every required column, or else the row that comes closest. */
static Header find_header(Arena *arena, const CellGrid *grid, const SheetColumn *columns) {
    Header closest = {.missing = columns[0].name};
    for (size_t row = 0; row < MIN(grid->rows.count, HEADER_WITHIN_ROWS); row++) {
        Header header = read_header(arena, grid, row, columns);
        if (!header.missing) return header;
        if (header.known_count > closest.known_count) closest = header;
    }
    return closest;
}

static bool refuse_header(Job *job, const Document *document, const Header *closest, const SheetColumn *columns) {
    Texts required = {0};
    for (const SheetColumn *column = columns; column->name; column++)
        if (column->flags & COLUMN_REQUIRED) PUSH(job->arena, required, column->name);
    return REFUSE(job, "column_missing", "%s: the header has no column '%s'. Start the table with a row that names: %s",
                  document->name, closest->missing, text_some(job->arena, &required, MOST_COLUMNS));
}

static bool choose_grid(Job *job, Arena *arena, const Document *document, const SheetColumn *columns,
                        CellGrid *chosen) {
    CellGrids grids = {0};
    const char *text = NULL;
    if (document_is_workbook(document)) {
        TRY(cells_from_workbook(job, arena, document, &grids));
    } else {
        text = document_text(job, arena, document);
        TRY(text);
        for (const char *delimiter = document->builtin ? "," : ",\t;|"; *delimiter; delimiter++)
            PUSH(arena, grids, cells_from_text(arena, text, *delimiter, HEADER_WITHIN_ROWS));
    }
    Header closest = {.missing = columns[0].name};
    const CellGrid *found = NULL;
    EACH (grid, grids) {
        Header header = find_header(arena, grid, columns);
        if (header.missing && header.known_count > closest.known_count) closest = header;
        if (!header.missing && found && !text)
            return REFUSE(job, "several_worksheets",
                          "%s: worksheets '%s' and '%s' both hold such a table. Keep one in each file", document->name,
                          found->worksheet, grid->worksheet);
        if (!header.missing && !found) found = grid;
    }
    if (!found) return refuse_header(job, document, &closest, columns);
    *chosen = text ? cells_from_text(arena, text, found->delimiter, SIZE_MAX) : *found;
    if (chosen->too_large)
        return REFUSE(job, "too_many_cells", "%s has more than the limit of %d cells. Split or sum the table",
                      document->name, MAX_TABLE_CELLS);
    if (!chosen->broken_line) return true;
    return REFUSE(job, "quote_unclosed", "%s, line %d: a quotation mark is never closed. Close or remove it",
                  document->name, chosen->broken_line);
}

/* A misspelt selector would silently apply its row to everything, so near misses are refused. */
static bool check_columns(Job *job, const Sheet *sheet, const Header *header, int line) {
    if (header->repeated)
        return REFUSE(job, "column_repeated", "%s, line %d: the column '%s' is there twice. Remove one", sheet->name,
                      line, header->repeated);
    EACH (title, header->unknown) {
        if (text_among(*title, "note|notes|comment|comments|remarks|description|id|fid|no|no.|비고|메모|번호|연번"))
            continue;
        for (size_t i = 0; i < sheet->column_count; i++)
            if (header->cell_of[i] == ABSENT &&
                text_distance(*title, sheet->columns[i].name) <= (strlen(*title) > 4 ? 2 : 1))
                return REFUSE(job, "column_misspelt", "%s, line %d: there is no column '%s'. Did you mean '%s'?",
                              sheet->name, line, *title, sheet->columns[i].name);
        job_warn(job, "column_unused", "%s: the column '%s' is not used", sheet->name, *title);
    }
    return true;
}

static bool is_remark(const CellRow *row, const CellRow *header) {
    static const char *const OPENINGS[] = {"※",    "*",      "주",   "자료",      "출처",
                                           "단위", "source", "note", "generated", "exported"};
    const char *first = row->cells.items[0];
    if (first[0] == '#') return true;
    for (size_t i = 0; row->cells.count == 1 && i < G_N_ELEMENTS(OPENINGS); i++)
        if (!g_ascii_strncasecmp(first, OPENINGS[i], strlen(OPENINGS[i]))) return true;
    /* Files joined end to end repeat their header. */
    bool repeats = row->cells.count == header->cells.count;
    for (size_t i = 0; repeats && i < row->cells.count; i++)
        repeats = text_equal(row->cells.items[i], header->cells.items[i]);
    return repeats;
}

static void add_row(Job *job, Sheet *sheet, const Header *header, const CellRow *row, const YearCell *across) {
    for (size_t i = 0; i < sheet->column_count; i++) {
        int cell = across && sheet->columns[i].flags & COLUMN_BY_YEAR ? across->cell : header->cell_of[i];
        const char *text =
            cell != ABSENT && (size_t)cell < row->cells.count ? arena_text(job->arena, row->cells.items[cell]) : "";
        if (across && sheet->columns[i].flags & COLUMN_YEAR) text = arena_format(job->arena, "%d", across->year);
        PUSH(job->arena, sheet->cells, text);
    }
    PUSH(job->arena, sheet->lines, row->line);
    sheet->row_count++;
}

/* The mark that the table's other numbers show; without any, a point unless semicolons hint otherwise. */
static char decimal_mark(const Sheet *sheet, char delimiter) {
    bool point = false;
    bool comma = false;
    for (size_t i = 0; i < sheet->cells.count; i++) {
        int mark = sheet->columns[i % sheet->column_count].flags & COLUMN_NUMBER
                       ? numeral_decimal_mark(sheet->cells.items[i])
                       : 0;
        point |= mark == '.';
        comma |= mark == ',';
    }
    if (!delimiter) return '.';
    if (point != comma) return point ? '.' : ',';
    return point || delimiter == ';' ? 0 : '.';
}

bool sheet_read(Job *job, const Document *document, const SheetColumn *columns, Sheet *sheet) {
    g_autoptr(Arena) arena = arena_open();
    CellGrid grid = {0};
    *sheet = (Sheet){.name = document->name, .columns = columns};
    while (columns[sheet->column_count].name) sheet->column_count++;
    TRY(choose_grid(job, arena, document, columns, &grid));
    Header header = find_header(arena, &grid, columns);
    if (header.missing) return refuse_header(job, document, &header, columns);
    const CellRow *titles = &grid.rows.items[header.row];
    TRY(check_columns(job, sheet, &header, titles->line));
    sheet->units = NEW(job->arena, const char *, sheet->column_count);
    for (size_t i = 0; i < sheet->column_count; i++)
        sheet->units[i] = header.unit_of[i] ? arena_text(job->arena, header.unit_of[i]) : "";

    for (const CellRow *row = titles + 1; row < grid.rows.items + grid.rows.count; row++) {
        if (is_remark(row, titles)) continue;
        if (grid.delimiter && row->cells.count > titles->cells.count)
            return REFUSE(
                job, "cell_beyond_columns",
                "%s, line %d: '%s' stands beyond the last column. Put quotation marks around a cell that holds '%c'",
                sheet->name, row->line, row->cells.items[row->cells.count - 1], grid.delimiter);
        if (!header.years.count) add_row(job, sheet, &header, row, NULL);
        EACH (across, header.years) add_row(job, sheet, &header, row, across);
        if (sheet->cells.count > MAX_TABLE_CELLS)
            return REFUSE(job, "too_many_cells", "%s has more than the limit of %d cells. Split or sum the table",
                          sheet->name, MAX_TABLE_CELLS);
    }
    sheet->decimal_mark = decimal_mark(sheet, grid.delimiter);
    if (sheet->row_count) return true;
    return REFUSE(job, "table_empty", "%s has a header and no rows. Add rows, or leave the file out", sheet->name);
}

const char *sheet_place(Job *job, const Sheet *sheet, size_t row) {
    return arena_format(job->arena, "%s, line %d", sheet->name, sheet->lines.items[row]);
}

bool sheet_number(Job *job, const Sheet *sheet, size_t row, size_t column, double *number) {
    const char *text = sheet_text(sheet, row, column);
    const char *name = sheet->columns[column].name;
    bool percent = false;
    *number = NAN;
    NumeralResult result = numeral_parse(text, sheet->decimal_mark, number, &percent);
    if (result == NUMERAL_AMBIGUOUS)
        return REFUSE(job, "number_ambiguous",
                      "%s: %s '%s' could be thousands or a decimal. Write thousands without a mark, or a decimal with "
                      "four places",
                      sheet_place(job, sheet, row), name, text);
    if (result == NUMERAL_INVALID || fabs(*number) > 1e18)
        return REFUSE(job, "number_malformed", "%s: %s '%s' is not a usable number. Write digits only, as in 1234.5",
                      sheet_place(job, sheet, row), name, text);
    if (percent && !g_str_has_suffix(name, "_pct")) *number /= 100;
    return true;
}

bool sheet_amount(Job *job, const Sheet *sheet, size_t row, size_t column, double *number) {
    TRY(sheet_number(job, sheet, row, column, number));
    if (!(*number < 0)) return true;
    return REFUSE(job, "number_negative", "%s: %s '%s' is negative. Give 0 or more", sheet_place(job, sheet, row),
                  sheet->columns[column].name, sheet_text(sheet, row, column));
}

bool sheet_year(Job *job, const Sheet *sheet, size_t row, size_t column, int *year) {
    const char *text = sheet_text(sheet, row, column);
    *year = 0;
    if (!*text && !(sheet->columns[column].flags & COLUMN_REQUIRED)) return true;
    if (numeral_year(text, year)) return true;
    return REFUSE(job, "year_malformed", "%s: %s '%s' is not a year. Write one from %d to %d",
                  sheet_place(job, sheet, row), sheet->columns[column].name, text, MIN_YEAR, MAX_YEAR);
}

bool means_whole_area(const char *region) {
    return !*region ||
           text_choice(region, (const char *const[]){"-", "all", "national", "total", "전국", "계", "합계", NULL}) >= 0;
}
