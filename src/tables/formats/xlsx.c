#include "tables/formats/xlsx.h"

#include "base/limits.h"
#include "base/names.h"
#include "base/text.h"
#include "tables/formats/xml.h"

#include <cpl_vsi.h>
#include <stdlib.h>

/* Texts under the keys by which the workbook's parts refer to them. */
typedef struct {
    Names keys;
    Texts texts;
} Glossary;

typedef struct {
    Arena *arena;
    const char *archive;
    Glossary parts, sheets, formats;
    Texts strings, style_formats;
    CellGrid grid;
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

static bool read_part(Book *book, const char *part, const char *names, ElementVisitor visit) {
    if (!part) return false;
    GByte *text = NULL;
    vsi_l_offset size = 0;
    const char *path = arena_format(book->arena, "%s%s%s", book->archive, *part == '/' ? "" : "/xl/", part);
    bool ok = VSIIngestFile(NULL, path, &text, &size, MAX_TABLE_MB << 20) &&
              xml_each((const char *)text, (size_t)size, NULL, names, visit, book);
    VSIFree(text);
    return ok;
}

/* A part is found by its id, or by the last word of its type. */
static void visit_relationship(void *state, const xmlNode *element) {
    Book *book = state;
    const char *target = xml_attribute(element, "Target");
    define(book->arena, &book->parts, xml_attribute(element, "Id"), target);
    define(book->arena, &book->parts, arena_take(book->arena, g_path_get_basename(xml_attribute(element, "Type"))),
           target);
}

static void visit_sheet(void *state, const xmlNode *element) {
    Book *book = state;
    define(book->arena, &book->sheets, xml_attribute(element, "id"), xml_attribute(element, "name"));
}

static void visit_string(void *state, const xmlNode *element) {
    Book *book = state;
    PUSH(book->arena, book->strings, xml_text(book->arena, element));
}

static void visit_styles(void *state, const xmlNode *list) {
    Book *book = state;
    EACH_CHILD (style, list) {
        if (!xml_is(style, "numFmt|xf")) continue;
        const char *id = xml_attribute(style, "numFmtId");
        const char *format = look_up(&book->formats, id);
        if (xml_is(style, "numFmt"))
            define(book->arena, &book->formats, id, xml_attribute(style, "formatCode"));
        else
            PUSH(book->arena, book->style_formats,
                 format ? format : builtin_number_format(xml_count(style, "numFmtId", 0)));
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

static const char *numbered(const Texts *texts, const char *number) {
    int index = 0;
    return text_to_int(number, 0, (int)texts->count - 1, &index) ? texts->items[index] : "";
}

static void read_cell(Book *book, const xmlNode *cell, CellAddress at) {
    g_autoptr(Arena) scratch = arena_open();
    const char *type = xml_attribute(cell, "t");
    const xmlNode *stored = xml_child(cell, "v|is");
    const char *value = xml_text(scratch, stored);
    const char *style = xml_attribute(cell, "s");
    double number = 0;
    if (xml_child(cell, "f") && !*value && !(stored && text_equal(type, "str")))
        grid_put_bare_formula(book->arena, &book->grid, at);
    else if (text_equal(type, "s"))
        grid_put(book->arena, &book->grid, at, numbered(&book->strings, value));
    else if (text_equal(type, "b"))
        grid_put(book->arena, &book->grid, at, text_equal(value, "0") ? "false" : "true");
    else if ((!*type || text_equal(type, "n")) && text_to_number(value, &number))
        grid_put_number(book->arena, &book->grid, at, number, numbered(&book->style_formats, *style ? style : "0"));
    else
        grid_put(book->arena, &book->grid, at, value);
}

static void visit_row_or_merge(void *state, const xmlNode *element) {
    Book *book = state;
    if (xml_is(element, "mergeCell")) {
        const char *range = xml_attribute(element, "ref");
        CellAddress first = take_address(&range);
        grid_merge(book->arena, &book->grid, first, take_address(&range));
        return;
    }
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

static bool read_part_if_any(Book *book, const char *type, const char *names, ElementVisitor visit) {
    const char *part = look_up(&book->parts, type);
    return !part || read_part(book, part, names, visit);
}

bool xlsx_read(Arena *arena, const char *archive, CellGrids *worksheets) {
    Book book = {.arena = arena, .archive = archive};
    if (!read_part(&book, "_rels/workbook.xml.rels", "Relationship", visit_relationship)) return false;
    if (!read_part(&book, "workbook.xml", "sheet", visit_sheet)) return false;
    if (!read_part_if_any(&book, "sharedStrings", "si", visit_string)) return false;
    if (!read_part_if_any(&book, "styles", "numFmts|cellXfs", visit_styles)) return false;
    /* The limit on cells is for all worksheets together. */
    for (size_t i = 0; i < book.sheets.texts.count && !grid_is_too_large(&book.grid); i++) {
        book.grid = (CellGrid){.worksheet = book.sheets.texts.items[i], .cell_count = book.grid.cell_count};
        book.line = 0;
        const char *part = look_up(&book.parts, book.sheets.keys.list.items[i]);
        if (!read_part(&book, part, "row|mergeCell", visit_row_or_merge)) return false;
        PUSH(arena, *worksheets, book.grid);
    }
    return true;
}
