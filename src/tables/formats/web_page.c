#include "tables/formats/web_page.h"

#include "base/text.h"
#include "tables/formats/number_format.h"
#include "tables/formats/page_text.h"
#include "tables/numeral.h"

#include <libxml/HTMLparser.h>
#include <string.h>

/* Rows that follow one another in one <table>, by their places in the page's grid. */
typedef struct {
    const xmlNode *element;
    size_t first, end;
} PageTable;

typedef VECTOR(PageTable) PageTables;
typedef VECTOR(const xmlNode *) Elements;

typedef struct {
    Arena *arena, *scratch; /* the first is for the cells */
    StyleSheet styles;
    CellGrid grid;
    int line;
    RichText prose; /* the line outside the tables that is being read */
    PageTables tables;
    /* Of the group of rows, such as a <tbody>, that is being read. No cell reaches beyond it. */
    const xmlNode *group;
    CellRanges merges;
    VECTOR(int) taken_until; /* the last line into which a cell from above reaches, for each column */
} Page;

static void doubt_line(Page *page, int line) {
    grid_doubt(page->arena, &page->grid, (CellDoubt){DOUBT_DAMAGE, {MAX(line, 1), 0}, "", NULL});
}

static void end_prose(Page *page) {
    size_t row_count = page->grid.rows.count;
    grid_put(page->arena, &page->grid, (CellAddress){page->line + 1, 0}, page->prose.text->str);
    page->line += page->grid.rows.count > row_count;
    g_string_truncate(page->prose.text, 0);
}

static void end_group(Page *page) {
    EACH (range, page->merges) grid_merge(page->arena, &page->grid, range->first, range->last);
    page->merges.count = 0;
    page->taken_until.count = 0;
}

static bool is_number(const char *text, double *number) {
    bool percent = false;
    return numeral_parse(text, '.', number, &percent) == NUMERAL_OK && !percent;
}

/* Those not within another of them. */
static void find_elements(Arena *arena, const xmlNode *parent, const char *names, Elements *found) {
    EACH_CHILD (child, parent) {
        if (xml_is(child, names))
            PUSH(arena, *found, child);
        else if (child->type == XML_ELEMENT_NODE)
            find_elements(arena, child, names, found);
    }
}

static Elements elements_in(Arena *arena, const xmlNode *parent, const char *names) {
    Elements found = {0};
    find_elements(arena, parent, names, &found);
    return found;
}

/* Returns where the next cell may stand. */
static CellAddress read_cell(Page *page, const xmlNode *cell, CellAddress at) {
    enum { WIDEST = 16384, TO_THE_END = 1 << 22 };
    g_autoptr(Arena) scratch = arena_open();
    if (grid_is_too_large(&page->grid)) return at;
    /* Cells that are passed over count towards the limit too, or a small page could take hours. */
    for (; at.column < page->taken_until.count && page->taken_until.items[at.column] >= at.line; at.column++)
        page->grid.cell_count++;
    int rows = xml_count(cell, "rowspan", 1);
    int down = rows ? rows - 1 : TO_THE_END;
    int across = CLAMP(xml_count(cell, "colspan", 1), 1, WIDEST) - 1;
    page->grid.cell_count += (size_t)across;
    if (grid_is_too_large(&page->grid)) return at;
    grid_put(page->arena, &page->grid, at, element_text(scratch, &page->styles, cell));
    /* A browser shows the text as it is, and Excel under its format. Where that matters, either may be meant. */
    const char *format = number_format_named(style_number_format(scratch, &page->styles, cell));
    grid_check_format(page->arena, &page->grid, at, format);
    /* A tag that is left open takes the cells after it into this one. */
    Elements inner = elements_in(scratch, cell, "table|td|th");
    if (inner.count && !xml_is(inner.items[0], "table")) doubt_line(page, at.line);
    if (down || across)
        PUSH(page->scratch, page->merges, (CellRange){at, {at.line + down, at.column + (size_t)across}});
    for (int i = 0; i <= across; i++, at.column++) {
        if (at.column == page->taken_until.count) PUSH(page->scratch, page->taken_until, 0);
        page->taken_until.items[at.column] = at.line + down;
    }
    return at;
}

static const xmlNode *ancestor(const xmlNode *node, const char *names) {
    while (node->parent && !xml_is(node, names)) node = node->parent;
    return node;
}

static void read_row(Page *page, const xmlNode *row, const Elements *cells) {
    const xmlNode *group = ancestor(row, "thead|tbody|tfoot|table");
    if (group != page->group) end_group(page);
    page->group = group;
    PageTable table = {ancestor(row, "table"), page->grid.rows.count, 0};
    if (!page->tables.count || page->tables.items[page->tables.count - 1].element != table.element)
        PUSH(page->scratch, page->tables, table);
    CellAddress at = {++page->line, 0};
    EACH (cell, *cells) at = read_cell(page, *cell, at);
    page->tables.items[page->tables.count - 1].end = page->grid.rows.count;
}

/* A table of one cell only frames its text. */
static bool holds_table(Arena *arena, const xmlNode *element) {
    Elements tables = elements_in(arena, element, "table");
    EACH (table, tables)
        if (elements_in(arena, *table, "td|th").count > 1 || holds_table(arena, *table)) return true;
    return false;
}

/* Returns false for a row that only lays out the page around another table. */
static bool read_if_row(Page *page, const xmlNode *element) {
    if (!xml_is(element, "tr")) return false;
    g_autoptr(Arena) arena = arena_open();
    Elements cells = elements_in(arena, element, "td|th");
    if (!holds_table(arena, element)) {
        read_row(page, element, &cells);
        return true;
    }
    double number = 0;
    EACH (cell, cells)
        if (!holds_table(arena, *cell) && is_number(text_clean(arena, xml_text(arena, *cell)), &number))
            doubt_line(page, page->line + 1);
    return false;
}

/* libxml2 bounds the depth. */
static void read_children(Page *page, const xmlNode *element, TextLook look) {
    EACH_CHILD (child, element) {
        page_text_add(&page->prose, child, look);
        if (child->type != XML_ELEMENT_NODE || element_is_unseen(child)) continue;
        if (!element_is_block(child)) {
            read_children(page, child, look_within(&page->styles, child, look));
            continue;
        }
        end_prose(page);
        if (!read_if_row(page, child)) read_children(page, child, (TextLook){0});
        end_prose(page);
        if (child == page->group) end_group(page);
    }
}

static bool has_figure(const CellRow *row) {
    double number = 0;
    bool percent = false;
    int year = 0;
    for (size_t i = 1; i < row->cells.count; i++)
        if (numeral_parse(row->cells.items[i], '.', &number, &percent) == NUMERAL_OK &&
            !numeral_year(row->cells.items[i], &year))
            return true;
    return false;
}

/* A header is years and names. Below the first row, a number that looks like a year is as good as any. */
static bool holds_figures(const CellGrid *grid, const PageTable *table) {
    for (size_t i = table->first; i < table->end; i++) {
        const CellRow *row = &grid->rows.items[i];
        double number = 0;
        bool ends_with_number = row->cells.count > 1 && is_number(row->cells.items[row->cells.count - 1], &number);
        bool is_in_header = i == table->first || row->cells.items[0] == row[-1].cells.items[0];
        if (has_figure(row) || (ends_with_number && !is_in_header && row[-1].cells.count > 1 &&
                                row[-1].cells.items[0] != row[-1].cells.items[1]))
            return true;
    }
    return false;
}

static bool has_same_cells(const CellRow *a, const CellRow *b) {
    for (size_t i = 0; i < MAX(a->cells.count, b->cells.count); i++)
        if (!text_equal(row_cell(a, i), row_cell(b, i))) return false;
    return true;
}

/* As after a page break: it follows at once, with the same header or none. */
static bool continues(const CellGrid *grid, const PageTable *earlier, const PageTable *table) {
    const CellRow *first = &grid->rows.items[table->first];
    if (table->first != earlier->end) return false;
    if (has_same_cells(first, &grid->rows.items[earlier->first])) return true;
    return has_figure(first) && first->cells.count == first[-1].cells.count;
}

static PageTables tables_of_figures(const Page *page) {
    PageTables found = {0};
    EACH (table, page->tables) {
        if (!holds_figures(&page->grid, table)) continue;
        if (found.count && continues(&page->grid, &found.items[found.count - 1], table))
            found.items[found.count - 1].end = table->end;
        else
            PUSH(page->scratch, found, *table);
    }
    return found;
}

static bool row_matches(const CellRow *row, const char *pattern) {
    EACH (cell, row->cells)
        if (**cell && g_regex_match_simple(pattern, *cell, G_REGEX_CASELESS, 0)) return true;
    return false;
}

static bool is_footnote(const CellRow *row) {
    return row_matches(row, "^([※*]|주\\s*[0-9]*\\s*[:：)]|자료|출처|[0-9][)]|source|note)");
}

static bool states_unit(const CellRow *row) {
    return row_matches(row, "단위|\\bunits?\\b|\\bin (thousand|million|1,?000)|[(\\[](천|백만|1,?000|km|㎢|㎡)");
}

/* The lines outside the tables that state a unit, by their places. */
typedef VECTOR(size_t) UnitRows;

static UnitRows unit_rows_of(const Page *page, const PageTables *tables) {
    enum { MOST_ROWS = 20 };
    UnitRows found = {0};
    const PageTable *next = tables->items;
    for (size_t i = 0; i < page->grid.rows.count && found.count < MOST_ROWS; i++) {
        if (next < tables->items + tables->count && i == next->first)
            i = (next++)->end - 1;
        else if (states_unit(&page->grid.rows.items[i]))
            PUSH(page->scratch, found, i);
    }
    return found;
}

/* The rows from `first` to before `end`. A table that states no unit gets those in the lines above it,
 * and in the notes below it, but not that in a later table's heading. */
static CellGrid worksheet_of(const Page *page, size_t first, size_t end, const UnitRows *unit_rows) {
    const CellRow *rows = page->grid.rows.items;
    CellGrid grid = grid_after(&page->grid, NULL);
    bool has_unit = false;
    for (size_t i = first; i < MIN(end, first + HEADER_WITHIN_ROWS); i++) has_unit |= states_unit(&rows[i]);
    EACH (row, *unit_rows) has_unit |= *row >= first && *row < end;
    EACH (row, *unit_rows)
        if (!has_unit && *row < first) PUSH(page->arena, grid.rows, rows[*row]);
    for (size_t i = first; i < end; i++) PUSH(page->arena, grid.rows, rows[i]);
    EACH (row, *unit_rows) {
        bool is_note = is_footnote(&rows[*row]) || row_matches(&rows[*row], "^[(\\[]?\\s*(단위|unit)");
        if (!has_unit && *row >= end && is_note) PUSH(page->arena, grid.rows, rows[*row]);
    }
    /* Only the first doubt of each kind is known, so each table has them all. */
    grid.doubts = page->grid.doubts;
    return grid;
}

/* Each table takes the lines above it, and the footnotes below it. */
static void add_worksheets(const Page *page, const PageTables *tables, CellGrids *worksheets) {
    UnitRows unit_rows = unit_rows_of(page, tables);
    size_t first = 0;
    for (size_t i = 0; i < tables->count; i++) {
        bool is_last = i + 1 == tables->count;
        size_t end = is_last ? page->grid.rows.count : tables->items[i].end;
        while (!is_last && end < tables->items[i + 1].first && is_footnote(&page->grid.rows.items[end])) end++;
        CellGrid grid = worksheet_of(page, first, end, &unit_rows);
        grid.worksheet = arena_format(page->arena, "table %zu", i + 1);
        PUSH(page->arena, *worksheets, grid);
        first = end;
    }
}

/* HTML may leave out the ends of rows and cells, but something must end after the last. */
static bool is_cut_short(const char *text) {
    for (const char *at = text + strlen(text); at-- > text;) {
        if (*at != '<') continue;
        if (!g_ascii_strncasecmp(at, "</table", 7) || !g_ascii_strncasecmp(at, "</body", 6)) return false;
        if (!g_ascii_strncasecmp(at, "</html", 6)) return false;
        if (!g_ascii_strncasecmp(at, "<td", 3) || !g_ascii_strncasecmp(at, "<tr", 3)) return true;
    }
    return false;
}

static void free_parser(void *parser) {
    htmlFreeParserCtxt(parser);
}

static void free_document(void *document) {
    xmlFreeDoc(document);
}

static bool read_page(Page *page, const char *text) {
    xmlInitParser();
    int options = HTML_PARSE_NONET | HTML_PARSE_NOERROR | HTML_PARSE_NOWARNING | HTML_PARSE_IGNORE_ENC;
    htmlParserCtxt *parser = arena_adopt(page->scratch, htmlNewParserCtxt(), free_parser);
    xmlDoc *document = htmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, "UTF-8", options);
    if (!arena_adopt(page->scratch, document, free_document)) return false;
    /* What follows </html> is a second root. */
    const xmlNode *top = (const xmlNode *)document;
    page->styles = style_sheet_read(page->scratch, top);
    read_children(page, top, (TextLook){0});
    end_group(page);
    /* libxml2 stops where tags are nested too deep. */
    if (parser->disableSAX || is_cut_short(text)) doubt_line(page, page->line);
    return true;
}

bool web_page_read(Arena *arena, const char *text, const CellGrid *blank, CellGrids *worksheets) {
    g_autoptr(Arena) scratch = arena_open();
    Page page = {
        .arena = arena, .scratch = scratch, .grid = grid_after(blank, "page"), .prose = rich_text_open(scratch)};
    if (!read_page(&page, text)) return false;
    PageTables tables = grid_is_too_large(&page.grid) ? (PageTables){0} : tables_of_figures(&page);
    if (tables.count > 1 && !blank->is_from_ledger) {
        add_worksheets(&page, &tables, worksheets);
        return true;
    }
    if (tables.count > 1) {
        CellAddress second = {page.grid.rows.items[tables.items[1].first].line, 0};
        grid_doubt(arena, &page.grid, (CellDoubt){DOUBT_TABLES, second, "", NULL});
    }
    PUSH(arena, *worksheets, page.grid);
    return true;
}
