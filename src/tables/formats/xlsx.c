#include "tables/formats/xlsx.h"

#include "base/limits.h"
#include "base/names.h"
#include "base/text.h"
#include "tables/formats/number_format.h"
#include "tables/formats/rich_text.h"
#include "tables/formats/xml.h"

#include <stdlib.h>
#include <string.h>

/* Texts under the keys by which the workbook's parts refer to them. */
typedef struct {
    Names keys;
    Texts texts;
} Glossary;

/* Columns that have one style. They count from 0. */
typedef struct {
    size_t first, last;
    const char *format;
} StyledColumns;

typedef struct {
    Arena *arena, *scratch; /* the first is for the cells */
    const Zip *zip;
    size_t unpacked_bytes;
    const char *folder; /* of the part whose relationships are read */
    Glossary parts, sheets, formats;
    Texts strings, parent_formats, style_formats, conditional_formats;
    bool is_uncalculated, is_from_spreadsheet;
    /* Of the worksheet that is being read: */
    CellGrid grid;
    VECTOR(int) style_indents;
    VECTOR(StyledColumns) styled_columns;
    int line;
} Book;

static void define(Arena *arena, Glossary *glossary, const char *key, const char *text) {
    if (names_add(arena, &glossary->keys, key) == (int)glossary->texts.count)
        PUSH(arena, glossary->texts, arena_text(arena, text));
}

static const char *look_up(const Glossary *glossary, const char *key) {
    int number = names_find(&glossary->keys, key);
    return number < 0 ? NULL : glossary->texts.items[number];
}

/* `part` starts with a slash, and may be written as in a URL. */
static const ZipMember *find_part(const Zip *zip, const char *part) {
    const ZipMember *member = zip_find(zip, part + 1);
    g_autofree char *unescaped = g_uri_unescape_string(part + 1, NULL);
    return member || !unescaped ? member : zip_find(zip, unescaped);
}

/* The limit on size is for all parts together. */
static bool is_too_large(const Book *book) {
    return book->unpacked_bytes > (size_t)MAX_TABLE_MB << 20;
}

static bool read_part(Book *book, const char *part, const char *names, ElementVisitor visit) {
    const ZipMember *member = part ? find_part(book->zip, part) : NULL;
    if (!member) return false;
    book->unpacked_bytes += MIN(member->size, G_MAXINT);
    g_autoptr(Arena) arena = arena_open();
    Bytes text = {0};
    if (is_too_large(book) || zip_unpack(arena, book->zip, member, &text) != UNPACKED) return false;
    return xml_each((const char *)text.items, text.count, NULL, names, visit, book);
}

/* A part is found by its id, or by the last word of its type. */
static void visit_relationship(void *state, const xmlNode *element) {
    Book *book = state;
    Arena *arena = book->scratch;
    const char *written = g_strdelimit(arena_text(arena, xml_attribute(element, "Target")), "\\", '/');
    const char *target = arena_take(arena, g_canonicalize_filename(written, book->folder));
    define(arena, &book->parts, xml_attribute(element, "Id"), target);
    define(arena, &book->parts, arena_take(arena, g_path_get_basename(xml_attribute(element, "Type"))), target);
}

/* Of the package itself if `part` is "/". */
static bool read_relationships(Book *book, const char *part) {
    Arena *arena = book->scratch;
    const char *name = strrchr(part, '/') + 1;
    book->parts = (Glossary){0};
    book->folder = arena_format(arena, "%.*s", (int)(name - part), part);
    return read_part(book, arena_format(arena, "%s_rels/%s.rels", book->folder, name), "Relationship",
                     visit_relationship);
}

/* A sign that XML cannot hold is written as _x000D_. */
static const char *unescaped(Arena *arena, const char *text) {
    enum { ESCAPE_BYTES = 7 };
    if (!strstr(text, "_x")) return text;
    GString *plain = g_string_new("");
    while (*text) {
        bool is_escape = text[0] == '_' && text[1] == 'x' && strspn(text + 2, "0123456789abcdefABCDEF") == 4 &&
                         text[ESCAPE_BYTES - 1] == '_';
        if (!is_escape) {
            g_string_append_c(plain, *text++);
            continue;
        }
        gunichar letter = (gunichar)strtoul(text + 2, NULL, 16);
        if (letter == '\r') letter = text[ESCAPE_BYTES] == '\n' ? 0 : '\n';
        if (letter >= ' ' || g_unichar_isspace(letter))
            g_string_append_unichar(plain, g_unichar_validate(letter) ? letter : 0xfffd);
        text += ESCAPE_BYTES;
    }
    return arena_take(arena, g_string_free(plain, false));
}

static bool is_on(const xmlNode *element, const char *attribute) {
    return text_among(xml_attribute(element, attribute), "1|true");
}

static void visit_workbook(void *state, const xmlNode *element) {
    Book *book = state;
    if (xml_is(element, "sheet"))
        define(book->scratch, &book->sheets, xml_attribute(element, "id"),
               unescaped(book->scratch, xml_attribute(element, "name")));
    book->is_from_spreadsheet |= xml_is(element, "fileVersion");
    book->grid.dates_from_1904 |= is_on(element, "date1904");
    /* Programs that do not calculate store 0 for each formula, and ask the spreadsheet to work them out. */
    book->is_uncalculated |= is_on(element, "fullCalcOnLoad");
    book->is_uncalculated |= text_among(xml_attribute(element, "calcCompleted"), "0|false");
}

static TextLook look_of(const xmlNode *run) {
    const xmlNode *font = xml_child(run, "rPr");
    TextPosition position = ON_THE_LINE;
    double size_pt = 0;
    bool is_struck_out = false;
    for (const xmlNode *trait = font ? font->children : NULL; trait; trait = trait->next) {
        const char *value = trait->type == XML_ELEMENT_NODE ? xml_attribute(trait, "val") : "";
        if (xml_is(trait, "vertAlign") && text_equal(value, "superscript")) position = RAISED;
        if (xml_is(trait, "vertAlign") && text_equal(value, "subscript")) position = LOWERED;
        if (xml_is(trait, "sz")) size_pt = g_ascii_strtod(value, NULL);
        if (xml_is(trait, "strike")) is_struck_out = !text_among(value, "0|false");
    }
    return font_look(position, size_pt, is_struck_out);
}

/* Without the pronunciation that Excel keeps beside Asian text. */
static const char *rich_string(Arena *arena, const xmlNode *string) {
    RichText rich = rich_text_open(arena);
    EACH_CHILD (child, string) {
        if (!xml_is(child, "t|r")) continue;
        const xmlNode *piece = xml_is(child, "t") ? child : xml_child(child, "t");
        rich_text_add(&rich, unescaped(arena, xml_text(arena, piece)), look_of(child));
    }
    return rich.text->str;
}

static void visit_string(void *state, const xmlNode *element) {
    Book *book = state;
    g_autoptr(Arena) arena = arena_open();
    PUSH(book->scratch, book->strings, arena_text(book->scratch, rich_string(arena, element)));
}

/* NULL if there is no such text. */
static const char *numbered(const Texts *texts, const char *number) {
    int index = 0;
    return text_to_int(number, 0, (int)texts->count - 1, &index) ? texts->items[index] : NULL;
}

/* A style that names no format has that of its parent. */
static const char *format_of(const Book *book, const xmlNode *style) {
    const char *id = xml_attribute(style, "numFmtId");
    const char *format =
        *id ? look_up(&book->formats, id) : numbered(&book->parent_formats, xml_attribute(style, "xfId"));
    return format ? format : number_format_builtin(xml_count(style, "numFmtId", 0));
}

static void visit_styles(void *state, const xmlNode *list) {
    Book *book = state;
    Arena *arena = book->scratch;
    Texts *formats = xml_is(list, "cellXfs") ? &book->style_formats : &book->parent_formats;
    EACH_CHILD (style, list) {
        if (xml_is(style, "numFmt"))
            define(arena, &book->formats, xml_attribute(style, "numFmtId"),
                   unescaped(arena, xml_attribute(style, "formatCode")));
        if (xml_is(style, "dxf")) {
            const xmlNode *shown = xml_child(style, "numFmt");
            PUSH(arena, book->conditional_formats, arena_text(arena, shown ? xml_attribute(shown, "formatCode") : ""));
        }
        if (!xml_is(style, "xf")) continue;
        const char *format = format_of(book, style);
        PUSH(arena, *formats, format);
        const xmlNode *alignment = xml_child(style, "alignment");
        if (formats == &book->style_formats)
            PUSH(arena, book->style_indents, alignment ? xml_count(alignment, "indent", 0) : 0);
    }
}

/* Reads "AB12", and moves past it. */
static CellAddress take_address(const char **text) {
    size_t column = 0;
    for (int letters = 0; g_ascii_isupper(**text) && letters < 3; letters++)
        column = column * 26 + (size_t)(*(*text)++ - 'A' + 1);
    char *end = NULL;
    long line = strtol(*text, &end, 10);
    *text = end + (*end == ':');
    return (CellAddress){(int)CLAMP(line, 0, MAX_TABLE_CELLS), column ? column - 1 : 0};
}

static void put_shared_string(Book *book, CellAddress at, const char *number, const char *format) {
    const char *text = numbered(&book->strings, number);
    if (!text && *number) grid_doubt(book->arena, &book->grid, (CellDoubt){DOUBT_DAMAGE, at, "", NULL});
    grid_put_text(book->arena, &book->grid, at, text, format);
}

static const char *format_numbered(const Book *book, const char *style) {
    const char *format = numbered(&book->style_formats, *style ? style : "0");
    return format ? format : "";
}

static const char *inherited_format(const Book *book, const xmlNode *row, size_t column) {
    if (is_on(row, "customFormat")) return format_numbered(book, xml_attribute(row, "s"));
    EACH (columns, book->styled_columns)
        if (column >= columns->first && column <= columns->last) return columns->format;
    return "";
}

/* To Excel, a cell that names no style has the first. A program that writes one may mean that of its row or column. */
static void put_number(Book *book, const xmlNode *cell, CellAddress at, double number) {
    const char *style = xml_attribute(cell, "s");
    const char *inherited = *style || book->is_from_spreadsheet ? "" : inherited_format(book, cell->parent, at.column);
    if (!number_format_is_plain(inherited, number))
        grid_doubt(book->arena, &book->grid, (CellDoubt){DOUBT_FORMAT, at, inherited, NULL});
    grid_put_number(book->arena, &book->grid, at, number, format_numbered(book, style));
}

static void read_cell(Book *book, const xmlNode *cell, CellAddress at) {
    g_autoptr(Arena) scratch = arena_open();
    const char *type = xml_attribute(cell, "t");
    const xmlNode *stored = xml_child(cell, "v|is");
    const char *value =
        stored && xml_is(stored, "is") ? rich_string(scratch, stored) : unescaped(scratch, xml_text(scratch, stored));
    const char *format = format_numbered(book, xml_attribute(cell, "s"));
    bool is_formula = xml_child(cell, "f");
    double number = 0;
    bool is_number = text_to_number(value, &number);
    if (is_formula && book->is_uncalculated && (!*value || (is_number && number == 0 && !text_equal(type, "s"))))
        grid_doubt(book->arena, &book->grid, (CellDoubt){DOUBT_FORMULA, at, "", NULL});
    if (is_formula && !*value && !(stored && text_equal(type, "str")))
        grid_put_bare_formula(book->arena, &book->grid, at);
    else if (text_equal(type, "s"))
        put_shared_string(book, at, value, format);
    else if (text_equal(type, "b"))
        grid_put(book->arena, &book->grid, at, text_equal(value, "0") ? "false" : "true");
    else if (text_equal(type, "d"))
        grid_put_date(book->arena, &book->grid, at, value, format);
    else if ((!*type || text_equal(type, "n")) && is_number)
        put_number(book, cell, at, number);
    else
        grid_put_text(book->arena, &book->grid, at, value, format);
    size_t style = (size_t)xml_count(cell, "s", 0);
    if (style < book->style_indents.count)
        grid_indent(&book->grid, at, BLANKS_AN_INDENT * book->style_indents.items[style]);
}

static void read_row(Book *book, const xmlNode *element) {
    book->line = xml_count(element, "r", book->line + 1);
    CellAddress at = {book->line, 0};
    EACH_CHILD (cell, element) {
        if (!xml_is(cell, "c")) continue;
        const char *address = xml_attribute(cell, "r");
        if (*address) at.column = take_address(&address).column;
        read_cell(book, cell, at);
        at.column++;
    }
}

static void read_merge(Book *book, const xmlNode *element) {
    const char *range = xml_attribute(element, "ref");
    CellAddress first = take_address(&range);
    grid_merge(book->arena, &book->grid, first, take_address(&range));
}

static void read_columns(Book *book, const xmlNode *element) {
    enum { MOST_STYLED = 1000 };
    StyledColumns columns = {(size_t)xml_count(element, "min", 1) - 1, (size_t)xml_count(element, "max", 1) - 1,
                             format_numbered(book, xml_attribute(element, "style"))};
    if (*columns.format && book->styled_columns.count < MOST_STYLED) PUSH(book->scratch, book->styled_columns, columns);
}

/* Whether a rule's format holds depends on a formula, which is not worked out. */
static void read_conditional_formats(Book *book, const xmlNode *element) {
    static const double ANY_FIGURE = 123456789;
    const char *range = xml_attribute(element, "sqref");
    CellAddress first = take_address(&range);
    EACH_CHILD (rule, element) {
        const char *format =
            xml_is(rule, "cfRule") ? numbered(&book->conditional_formats, xml_attribute(rule, "dxfId")) : NULL;
        if (format && !number_format_is_plain(format, ANY_FIGURE))
            grid_doubt(book->arena, &book->grid, (CellDoubt){DOUBT_FORMAT, first, format, NULL});
    }
}

static void visit_worksheet(void *state, const xmlNode *element) {
    if (xml_is(element, "col")) read_columns(state, element);
    if (xml_is(element, "row")) read_row(state, element);
    if (xml_is(element, "mergeCell")) read_merge(state, element);
    if (xml_is(element, "conditionalFormatting")) read_conditional_formats(state, element);
}

static bool read_part_if_any(Book *book, const char *type, const char *names, ElementVisitor visit) {
    const char *part = look_up(&book->parts, type);
    return !part || read_part(book, part, names, visit);
}

static bool read_workbook(Book *book, CellGrids *worksheets) {
    const char *workbook = read_relationships(book, "/") ? look_up(&book->parts, "officeDocument") : NULL;
    if (!workbook || !find_part(book->zip, workbook)) workbook = "/xl/workbook.xml";
    if (!read_relationships(book, workbook)) return false;
    if (!read_part(book, workbook, "sheet|fileVersion|workbookPr|calcPr", visit_workbook)) return false;
    if (!read_part_if_any(book, "sharedStrings", "si", visit_string)) return false;
    if (!read_part_if_any(book, "styles", "numFmts|cellStyleXfs|cellXfs|dxfs", visit_styles)) return false;
    for (size_t i = 0; i < book->sheets.texts.count && !grid_is_too_large(&book->grid); i++) {
        book->grid = grid_after(&book->grid, arena_text(book->arena, book->sheets.texts.items[i]));
        book->line = 0;
        book->styled_columns.count = 0;
        const char *part = look_up(&book->parts, book->sheets.keys.list.items[i]);
        if (!read_part(book, part, "col|row|mergeCell|conditionalFormatting", visit_worksheet)) return false;
        PUSH(book->arena, *worksheets, book->grid);
    }
    return true;
}

bool zip_is_workbook(const Zip *zip) {
    return zip_find(zip, "_rels/.rels") || zip_find(zip, "xl/workbook.xml") || zip_find(zip, "[Content_Types].xml");
}

Unpacking xlsx_read(Arena *arena, const Zip *zip, const CellGrid *blank, CellGrids *worksheets) {
    g_autoptr(Arena) scratch = arena_open();
    Book book = {.arena = arena, .scratch = scratch, .zip = zip, .grid = *blank};
    if (read_workbook(&book, worksheets)) return UNPACKED;
    return is_too_large(&book) ? UNPACKS_TOO_LARGE : zip_failure(zip);
}
