#include "tables/formats/excel_xml.h"

#include "base/names.h"
#include "base/text.h"
#include "tables/formats/number_format.h"
#include "tables/formats/page_text.h"

#include <string.h>

enum { MOST_COLUMNS = 16384, LAST_LINE = 1 << 30 };

typedef struct {
    const char *parent;
    const char *format; /* NULL if it is the parent's */
} Style;

typedef struct {
    size_t worksheet;
    CellAddress at;
} Placeholder;

typedef struct {
    Arena *arena, *scratch; /* the first is for the cells */
    CellGrids *worksheets;
    Names style_ids;
    VECTOR(Style) styles;
    /* Formulas whose stored result is 0 or blank, as programs leave it that do not calculate. */
    VECTOR(Placeholder) placeholders;
    bool is_calculated; /* as some formula's result or the program that saved it shows */
    /* Of the worksheet that is being read: */
    CellGrid grid;
    Texts column_styles;
    const char *table_style;
    CellRanges merges;
    int line;
} Book;

static void read_style(Book *book, const xmlNode *element) {
    Arena *arena = book->scratch;
    const xmlNode *shown = xml_child(element, "NumberFormat");
    Style style = {arena_text(arena, xml_attribute(element, "Parent")), NULL};
    if (shown) style.format = number_format_named(arena_text(arena, xml_attribute(shown, "Format")));
    if (names_add(arena, &book->style_ids, xml_attribute(element, "ID")) == (int)book->styles.count)
        PUSH(arena, book->styles, style);
}

/* Every style descends from Default. */
static const char *format_of_style(const Book *book, const char *id) {
    enum { MOST_ANCESTORS = 32 }; /* they may run in a circle */
    for (int i = 0; i < MOST_ANCESTORS; i++) {
        int number = names_find(&book->style_ids, id);
        const Style *style = number < 0 ? NULL : &book->styles.items[number];
        if (style && style->format) return style->format;
        if (text_equal(id, "Default")) break;
        id = style && *style->parent ? style->parent : "Default";
    }
    return "";
}

/* A cell with no style has that of its row, or else of its column, or else of the table. */
static const char *format_of_cell(const Book *book, const xmlNode *cell, size_t column) {
    const char *id = xml_attribute(cell, "StyleID");
    if (!*id) id = xml_attribute(cell->parent, "StyleID");
    if (!*id && column < book->column_styles.count) id = book->column_styles.items[column];
    return format_of_style(book, *id ? id : book->table_style);
}

static void read_cell(Book *book, const xmlNode *cell, CellAddress at) {
    g_autoptr(Arena) scratch = arena_open();
    const xmlNode *data = xml_child(cell, "Data");
    bool is_formula = *xml_attribute(cell, "Formula");
    if (!data) {
        if (is_formula) grid_put_bare_formula(book->arena, &book->grid, at);
        return;
    }
    const char *type = xml_attribute(data, "Type");
    const char *value = element_text(scratch, &(StyleSheet){0}, data);
    const char *format = format_of_cell(book, cell, at.column);
    double number = 0;
    bool is_number = text_equal(type, "Number") && text_to_number(text_clean(scratch, value), &number);
    if (is_number)
        grid_put_number(book->arena, &book->grid, at, number, format);
    else if (text_equal(type, "DateTime"))
        grid_put_date(book->arena, &book->grid, at, value, format);
    else
        grid_put_text(book->arena, &book->grid, at, value, format);
    if (!is_formula) return;
    if (is_number ? number == 0 : !*value)
        PUSH(book->scratch, book->placeholders, (Placeholder){book->worksheets->count, at});
    else
        book->is_calculated = true;
}

static void read_row(Book *book, const xmlNode *row) {
    book->line = xml_count(row, "Index", book->line + 1);
    int column = 0;
    EACH_CHILD (cell, row) {
        if (!xml_is(cell, "Cell") || column > G_MAXUINT16) continue;
        column = MAX(xml_count(cell, "Index", column + 1), 1);
        CellAddress at = {book->line, (size_t)column - 1};
        int across = xml_count(cell, "MergeAcross", 0);
        int down = xml_count(cell, "MergeDown", 0);
        read_cell(book, cell, at);
        if (across || down)
            PUSH(book->scratch, book->merges, (CellRange){at, {at.line + down, at.column + (size_t)across}});
        column += across;
    }
    /* It may stand for more empty rows. */
    book->line = MIN(book->line + xml_count(row, "Span", 0), LAST_LINE);
}

static void read_column(Book *book, const xmlNode *element) {
    Texts *styles = &book->column_styles;
    size_t first = (size_t)xml_count(element, "Index", (int)styles->count + 1);
    size_t last = first + (size_t)xml_count(element, "Span", 0);
    while (styles->count < MIN(last, MOST_COLUMNS))
        PUSH(book->scratch, *styles, styles->count + 1 < first ? "" : xml_attribute(element, "StyleID"));
}

static void read_worksheet(Book *book, const xmlNode *worksheet) {
    const xmlNode *table = xml_child(worksheet, "Table");
    if (!table) return;
    book->grid = grid_after(&book->grid, arena_text(book->arena, xml_attribute(worksheet, "Name")));
    book->table_style = xml_attribute(table, "StyleID");
    book->column_styles.count = 0;
    book->merges.count = 0;
    book->line = 0;
    EACH_CHILD (child, table) {
        if (xml_is(child, "Column")) read_column(book, child);
        if (xml_is(child, "Row")) read_row(book, child);
    }
    EACH (range, book->merges) grid_merge(book->arena, &book->grid, range->first, range->last);
    PUSH(book->arena, *book->worksheets, book->grid);
}

static void visit(void *state, const xmlNode *element) {
    Book *book = state;
    if (xml_is(element, "Style")) read_style(book, element);
    if (xml_is(element, "Worksheet")) read_worksheet(book, element);
    book->grid.dates_from_1904 |= xml_is(element, "Date1904");
    /* Spreadsheets note the size of their window. */
    book->is_calculated |= xml_is(element, "WindowHeight");
}

bool excel_xml_read(Arena *arena, const char *text, const CellGrid *blank, CellGrids *worksheets) {
    g_autoptr(Arena) scratch = arena_open();
    Book book = {.arena = arena, .scratch = scratch, .worksheets = worksheets, .grid = *blank};
    if (!xml_each(text, strlen(text), "UTF-8", "Style|Worksheet|Date1904|WindowHeight", visit, &book)) return false;
    if (book.is_calculated) return true;
    EACH (formula, book.placeholders)
        grid_doubt(arena, &worksheets->items[formula->worksheet], (CellDoubt){DOUBT_FORMULA, formula->at, "", NULL});
    return true;
}
