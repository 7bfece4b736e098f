#include "tables/formats/markup.h"

#include "base/names.h"
#include "base/text.h"
#include "tables/formats/xml.h"

#include <libxml/HTMLparser.h>
#include <string.h>

typedef struct {
    CellAddress first, last;
} Range;

typedef struct {
    Arena *arena;
    CellGrids *worksheets;
    Names styles;
    Texts formats; /* for each style */
    CellGrid grid;
    VECTOR(Range) merges;
    int line;
} Book;

static void note_span(Book *book, CellAddress at, int more_lines, int more_columns) {
    CellAddress last = {at.line + more_lines, at.column + (size_t)more_columns};
    if (more_lines || more_columns) PUSH(book->arena, book->merges, (Range){at, last});
}

static void end_worksheet(Book *book, const char *name) {
    EACH (range, book->merges) grid_merge(book->arena, &book->grid, range->first, range->last);
    book->grid.worksheet = arena_text(book->arena, name);
    PUSH(book->arena, *book->worksheets, book->grid);
    book->grid = (CellGrid){.cell_count = book->grid.cell_count};
    book->merges.count = 0;
    book->line = 0;
}

static void read_excel_cell(Book *book, const xmlNode *cell, CellAddress at) {
    const xmlNode *data = xml_child(cell, "Data");
    const char *value = xml_text(book->arena, data);
    int style = names_find(&book->styles, xml_attribute(cell, "StyleID"));
    double number = 0;
    if (!data && *xml_attribute(cell, "Formula"))
        grid_put_bare_formula(book->arena, &book->grid, at);
    else if (data && text_equal(xml_attribute(data, "Type"), "Number") && text_to_number(value, &number))
        grid_put_number(book->arena, &book->grid, at, number, style < 0 ? "" : book->formats.items[style]);
    else
        grid_put(book->arena, &book->grid, at, value);
}

static void read_excel_row(Book *book, const xmlNode *row) {
    book->line = xml_count(row, "Index", book->line + 1);
    int column = 0;
    EACH_CHILD (cell, row) {
        if (!xml_is(cell, "Cell") || column > G_MAXUINT16) continue;
        column = MAX(xml_count(cell, "Index", column + 1), 1);
        CellAddress at = {book->line, (size_t)column - 1};
        int across = xml_count(cell, "MergeAcross", 0);
        read_excel_cell(book, cell, at);
        note_span(book, at, xml_count(cell, "MergeDown", 0), across);
        column += across;
    }
}

static void visit_excel(void *state, const xmlNode *element) {
    Book *book = state;
    if (xml_is(element, "Style")) {
        const xmlNode *shown = xml_child(element, "NumberFormat");
        const char *format = shown ? xml_attribute(shown, "Format") : "";
        if (names_add(book->arena, &book->styles, xml_attribute(element, "ID")) == (int)book->formats.count)
            PUSH(book->arena, book->formats, text_equal(format, "Percent") ? "0%" : arena_text(book->arena, format));
        return;
    }
    const xmlNode *table = xml_child(element, "Table");
    if (!table) return;
    EACH_CHILD (row, table)
        if (xml_is(row, "Row")) read_excel_row(book, row);
    end_worksheet(book, xml_attribute(element, "Name"));
}

/* A page leaves out the cells that one from above reaches into. */
typedef VECTOR(int) TakenUntil;

static void read_page_row(Book *book, const xmlNode *row, TakenUntil *taken) {
    enum { WIDEST = 16384 };
    CellAddress at = {++book->line, 0};
    EACH_CHILD (cell, row) {
        if (!xml_is(cell, "td|th")) continue;
        while (at.column < taken->count && taken->items[at.column] >= at.line) at.column++;
        int down = MAX(xml_count(cell, "rowspan", 1), 1) - 1;
        int across = CLAMP(xml_count(cell, "colspan", 1), 1, WIDEST) - 1;
        book->grid.cell_count += (size_t)across;
        if (grid_is_too_large(&book->grid)) return;
        grid_put(book->arena, &book->grid, at, xml_text(book->arena, cell));
        note_span(book, at, down, across);
        for (int i = 0; i <= across; i++, at.column++) {
            if (at.column == taken->count) PUSH(book->arena, *taken, 0);
            taken->items[at.column] = at.line + down;
        }
    }
}

static bool holds_table(const xmlNode *row) {
    EACH_CHILD (cell, row)
        if (xml_is(cell, "td") && xml_child(cell, "table")) return true;
    return false;
}

/* The page is one worksheet, with its headings and paragraphs as rows, since they may state the unit. */
static void read_page(Book *book, const xmlNode *root) {
    TakenUntil taken = {0};
    const xmlNode *node = root;
    while (node) {
        bool is_row = xml_is(node, "tr") && !holds_table(node);
        if (is_row) read_page_row(book, node, &taken);
        if (node->type == XML_TEXT_NODE && *text_clean(book->arena, (const char *)node->content))
            grid_put(book->arena, &book->grid, (CellAddress){++book->line, 0}, (const char *)node->content);
        if (!is_row && node->type == XML_ELEMENT_NODE && node->children && !xml_is(node, "head|script|style")) {
            node = node->children;
            continue;
        }
        while (node != root && !node->next) node = node->parent;
        node = node == root ? NULL : node->next;
    }
    end_worksheet(book, "page");
}

bool text_is_markup(const char *text) {
    text += strspn(text, " \t\n");
    return *text == '<' && (strstr(text, "Workbook") || strcasestr(text, "<table"));
}

bool markup_read(Arena *arena, const char *text, CellGrids *worksheets) {
    Book book = {.arena = arena, .worksheets = worksheets};
    text += strspn(text, " \t\n");
    if (!strcasestr(text, "<tr")) return xml_each(text, strlen(text), "UTF-8", "Style|Worksheet", visit_excel, &book);
    xmlInitParser();
    int options = HTML_PARSE_NONET | HTML_PARSE_NOERROR | HTML_PARSE_NOWARNING | HTML_PARSE_IGNORE_ENC;
    xmlDoc *page = htmlReadMemory(text, (int)strlen(text), NULL, "UTF-8", options);
    if (!page) return false;
    read_page(&book, xmlDocGetRootElement(page));
    xmlFreeDoc(page);
    return true;
}
