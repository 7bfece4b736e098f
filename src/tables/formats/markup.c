#include "tables/formats/markup.h"

#include "base/text.h"
#include "tables/formats/excel_xml.h"
#include "tables/formats/web_page.h"
#include "tables/formats/xml.h"

#include <libxml/HTMLparser.h>
#include <string.h>

enum { LONGEST_NAME = 40 };

/* The name of the tag that starts at this "<", in lower case and without its namespace; else "". */
static void read_tag_name(const char *tag, char name[LONGEST_NAME]) {
    const char *at = tag + 1 + (tag[1] == '/');
    size_t length = 0;
    for (bool starts_well = g_ascii_isalpha(*at); starts_well && length + 1 < LONGEST_NAME; at++) {
        if (*at == ':')
            length = 0;
        else if (g_ascii_isalnum(*at) || *at == '_' || *at == '-')
            name[length++] = g_ascii_tolower(*at);
        else
            break;
    }
    name[*at && strchr(" \t\n/>", *at) ? length : 0] = '\0';
}

/* The length of the comment, CDATA section or declaration that starts here; else 0. */
static size_t length_of_declaration(const char *text) {
    static const char *const ENDS[][2] = {
        {"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?xml", ">"}, {"<?mso", ">"}, {"<!DOCTYPE", ">"}};
    for (size_t i = 0; i < G_N_ELEMENTS(ENDS); i++) {
        if (strncmp(text, ENDS[i][0], strlen(ENDS[i][0])) != 0) continue;
        const char *end = strstr(text, ENDS[i][1]);
        return end ? (size_t)(end - text) + strlen(ENDS[i][1]) : strlen(text);
    }
    return 0;
}

/* The text's end if there is none. */
static const char *next_tag(const char *text, const char *names) {
    for (text = strchrnul(text, '<'); *text; text = strchrnul(text + MAX(length_of_declaration(text), 1), '<')) {
        char name[LONGEST_NAME];
        read_tag_name(text, name);
        if (text_among(name, names)) break;
    }
    return text;
}

/* The first tag that tells a workbook from a page. OpenDocument's <table:table> is neither. */
static void read_telling_tag(const char *text, char name[LONGEST_NAME]) {
    const char *tag = next_tag(text, "workbook|table");
    *name = '\0';
    if (*tag && g_ascii_strncasecmp(tag, "<table:", strlen("<table:"))) read_tag_name(tag, name);
}

bool text_is_markup(const char *text) {
    char name[LONGEST_NAME] = "";
    if (text[strspn(text, " \t\n")] == '<') read_telling_tag(text, name);
    return *name;
}

/* Copies what starts with this "&" as XML has it. Returns its length. */
static size_t copy_reference(GString *xml, const char *text) {
    char name[LONGEST_NAME];
    size_t length = 0;
    while (length + 1 < LONGEST_NAME && (g_ascii_isalnum(text[length + 1]) || text[length + 1] == '#')) length++;
    memcpy(name, text + 1, length);
    name[length] = '\0';
    bool is_closed = text[length + 1] == ';';
    const htmlEntityDesc *entity = is_closed ? htmlEntityLookup((const xmlChar *)name) : NULL;
    if (entity) {
        g_string_append_printf(xml, "&#%u;", entity->value);
        return length + 2;
    }
    g_string_append(xml, is_closed && *name == '#' ? "&" : "&amp;");
    return 1;
}

/* Escapes each "&" that starts no entity, and each "<" that starts no tag among `names`; NULL stands for any. */
static void copy_escaped(GString *xml, const char *text, const char *end, const char *names) {
    while (text < end) {
        char name[LONGEST_NAME] = "";
        if (*text == '<') read_tag_name(text, name);
        size_t verbatim = *name && (!names || text_among(name, names));
        if (*text == '<' && (!names || !strncmp(text, "<![", 3))) verbatim += length_of_declaration(text);
        verbatim = MIN(verbatim, (size_t)(end - text));
        if (verbatim) {
            g_string_append_len(xml, text, (gssize)verbatim);
            text += verbatim;
        } else if (*text == '&') {
            text += copy_reference(xml, text);
        } else if (*text == '<') {
            g_string_append(xml, "&lt;");
            text++;
        } else {
            bool is_forbidden = g_ascii_iscntrl(*text) && *text != '\n';
            g_string_append_c(xml, is_forbidden ? ' ' : *text);
            text++;
        }
    }
}

/* The tags of rich text stay tags if they are sound. A lone <br> in a footnote is only text. */
static void copy_cell_text(GString *xml, const char *text, const char *end) {
    static const char RICH_TAGS[] = "b|i|u|s|sub|sup|font|span|br";
    g_autoptr(GString) rich = g_string_new("<Data>");
    copy_escaped(rich, text, end, RICH_TAGS);
    g_string_append(rich, "</Data>");
    bool is_sound = memchr(text, '<', (size_t)(end - text)) && xml_each(rich->str, rich->len, "UTF-8", "", NULL, NULL);
    copy_escaped(xml, text, end, is_sound ? RICH_TAGS : "");
}

/* KOSIS writes a cell's text as it is. libxml2's own recovery would drop text, and accept a file that is cut short. */
static char *with_text_escaped(const char *text) {
    GString *xml = g_string_new("");
    while (*text) {
        const char *tag = next_tag(text, "data");
        const char *tag_end = strchrnul(tag, '>');
        bool opens_cell = *tag_end && tag[1] != '/' && tag_end[-1] != '/';
        const char *content = *tag_end ? tag_end + 1 : tag_end;
        copy_escaped(xml, text, content, NULL);
        text = opens_cell ? next_tag(content, "data|cell|row") : content;
        copy_cell_text(xml, content, text);
    }
    return g_string_free(xml, false);
}

bool markup_read(Arena *arena, const char *text, const CellGrid *blank, CellGrids *worksheets) {
    text += strspn(text, " \t\n");
    char name[LONGEST_NAME];
    read_telling_tag(text, name);
    if (text_equal(name, "table")) return web_page_read(arena, text, blank, worksheets);
    if (excel_xml_read(arena, text, blank, worksheets)) return true;
    *worksheets = (CellGrids){0};
    g_autofree char *escaped = with_text_escaped(text);
    return excel_xml_read(arena, escaped, blank, worksheets);
}
