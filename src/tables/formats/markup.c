#include "tables/formats/markup.h"

#include "base/text.h"
#include "tables/formats/excel_xml.h"
#include "tables/formats/web_page.h"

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
    static const char *const ENDS[][2] = {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", ">"}, {"<!", ">"}};
    for (size_t i = 0; i < G_N_ELEMENTS(ENDS); i++) {
        if (strncmp(text, ENDS[i][0], strlen(ENDS[i][0])) != 0) continue;
        const char *end = strstr(text, ENDS[i][1]);
        return end ? (size_t)(end - text) + strlen(ENDS[i][1]) : strlen(text);
    }
    return 0;
}

/* Whichever comes first: "workbook" or "table"; else NULL. */
static const char *telling_tag(const char *text) {
    for (const char *at = strchr(text, '<'); at; at = strchr(at + MAX(length_of_declaration(at), 1), '<')) {
        char name[LONGEST_NAME];
        read_tag_name(at, name);
        if (text_equal(name, "workbook")) return "workbook";
        if (text_equal(name, "table") && g_ascii_strncasecmp(at, "<table:", strlen("<table:"))) return "table";
    }
    return NULL;
}

bool text_is_markup(const char *text) {
    return text[strspn(text, " \t\n")] == '<' && telling_tag(text);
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

/* KOSIS writes a cell's text as it is. This escapes each "<" that starts no tag and each "&" that starts no entity.
 * libxml2's own recovery would drop text, and accept a file that is cut short. */
static char *with_text_escaped(const char *text) {
    static const char TAGS_IN_DATA[] = "data|b|i|u|s|sub|sup|font|span|br|cell|row";
    GString *xml = g_string_new("");
    bool is_in_data = false;
    while (*text) {
        char name[LONGEST_NAME] = "";
        size_t verbatim = *text == '<' ? length_of_declaration(text) : 0;
        if (*text == '<') read_tag_name(text, name);
        if (*name && (!is_in_data || text_among(name, TAGS_IN_DATA))) {
            const char *end = text + 1 + strcspn(text + 1, "<>");
            if (text_equal(name, "data")) is_in_data = text[1] != '/' && end[-1] != '/';
            verbatim = 1;
        }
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
    return g_string_free(xml, false);
}

bool markup_read(Arena *arena, const char *text, const CellGrid *blank, CellGrids *worksheets) {
    text += strspn(text, " \t\n");
    if (text_equal(telling_tag(text), "table")) return web_page_read(arena, text, blank, worksheets);
    if (excel_xml_read(arena, text, blank, worksheets)) return true;
    *worksheets = (CellGrids){0};
    g_autofree char *escaped = with_text_escaped(text);
    return excel_xml_read(arena, escaped, blank, worksheets);
}
