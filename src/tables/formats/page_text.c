#include "tables/formats/page_text.h"

#include "base/text.h"

#include <string.h>

/* Those after the first two only tell that text is set apart. */
static const char *const PROPERTIES[] = {"mso-number-format",
                                         "vertical-align",
                                         "font-variant-position",
                                         "font-size",
                                         "font",
                                         "top",
                                         "bottom",
                                         "mso-text-raise",
                                         "display",
                                         "visibility",
                                         "text-decoration",
                                         "text-decoration-line"};
enum { NUMBER_FORMAT, VERTICAL_ALIGN, PROPERTY_COUNT = G_N_ELEMENTS(PROPERTIES) };

typedef struct {
    const char *values[PROPERTY_COUNT]; /* NULL where none is given */
} Style;

typedef struct StyleRule {
    Texts path; /* of "table.main td span": the element comes last, after some of its ancestors */
    Style style;
} StyleRule;

/* Where a declaration ends. Number formats have semicolons in quotes and after backslashes. */
static const char *end_of_declaration(const char *at) {
    for (char quote = 0; *at && (quote || *at != ';'); at++) {
        if (*at == '\\' && at[1])
            at++;
        else if (*at == quote)
            quote = 0;
        else if (!quote && (*at == '"' || *at == '\''))
            quote = *at;
    }
    return at;
}

/* Returns whether any of them matters. */
static bool read_declarations(Arena *arena, const char *text, Style *style) {
    bool any = false;
    while (*text) {
        const char *end = end_of_declaration(text);
        char *name = arena_take(arena, g_strndup(text, (size_t)(end - text)));
        text = *end ? end + 1 : end;
        char *colon = strchr(name, ':');
        if (!colon) continue;
        *colon = '\0';
        g_strstrip(name);
        for (int i = 0; i < PROPERTY_COUNT; i++) {
            if (g_ascii_strcasecmp(name, PROPERTIES[i])) continue;
            style->values[i] = g_strstrip(colon + 1);
            any = true;
        }
    }
    return any;
}

static void add_rules(Arena *arena, StyleSheet *styles, const char *selectors, const char *declarations) {
    enum { MOST_RULES = 2000 };
    StyleRule rule = {0};
    if (!read_declarations(arena, declarations, &rule.style)) return;
    Texts list = text_split(arena, selectors, ",");
    EACH (selector, list) {
        rule.path = text_split(arena, *selector, " \t\n>");
        if (rule.path.count && !strpbrk(*selector, ":[+~@") && styles->count < MOST_RULES) PUSH(arena, *styles, rule);
    }
}

static void blank_out(char *text, const char *opening, const char *closing) {
    for (char *start = strstr(text, opening); start; start = strstr(start, opening)) {
        const char *end = strstr(start + strlen(opening), closing);
        size_t length = end ? (size_t)(end - start) + strlen(closing) : strlen(start);
        memset(start, ' ', length);
        start += length;
    }
}

/* Rules within others, such as those for printing, are passed over. */
static void read_rules(Arena *arena, StyleSheet *styles, char *text) {
    blank_out(text, "/*", "*/");
    blank_out(text, "<!--", "");
    blank_out(text, "-->", "");
    char *selectors = text;
    char *declarations = NULL;
    int depth = 0;
    for (char *at = text; *at; at++) {
        if (*at == ';' && !depth) selectors = at + 1;
        if (*at == '{' && !depth++) {
            *at = '\0';
            declarations = at + 1;
        } else if (*at == '}' && depth && !--depth) {
            *at = '\0';
            add_rules(arena, styles, selectors, declarations);
            selectors = at + 1;
        }
    }
}

static void find_rules(Arena *arena, StyleSheet *styles, const xmlNode *node) {
    if (xml_is(node, "style")) read_rules(arena, styles, arena_text(arena, xml_text(arena, node)));
    EACH_CHILD (child, node)
        if (child->type == XML_ELEMENT_NODE) find_rules(arena, styles, child);
}

StyleSheet style_sheet_read(Arena *arena, const xmlNode *root) {
    StyleSheet styles = {0};
    find_rules(arena, &styles, root);
    return styles;
}

static bool has_word(const char *words, const char *word, size_t length) {
    while (*words) {
        size_t word_length = strcspn(words, " \t\n");
        if (word_length == length && !g_ascii_strncasecmp(words, word, length)) return true;
        words += MAX(word_length, 1);
    }
    return false;
}

/* `selector` is like "span", ".note" or "td#first.note". */
static bool is_selected(const xmlNode *element, const char *selector) {
    size_t length = strcspn(selector, ".#");
    if (length && *selector != '*' && !has_word((const char *)element->name, selector, length)) return false;
    for (selector += length; *selector; selector += length + 1) {
        length = strcspn(selector + 1, ".#");
        if (!has_word(xml_attribute(element, *selector == '.' ? "class" : "id"), selector + 1, length)) return false;
    }
    return true;
}

static bool rule_applies(const StyleRule *rule, const xmlNode *element) {
    size_t left = rule->path.count - 1;
    if (!is_selected(element, rule->path.items[left])) return false;
    for (const xmlNode *above = element->parent; left && above && above->type == XML_ELEMENT_NODE;
         above = above->parent)
        left -= is_selected(above, rule->path.items[left - 1]);
    return !left;
}

static Style style_of(Arena *arena, const StyleSheet *styles, const xmlNode *element) {
    Style style = {0};
    EACH (rule, *styles) {
        if (!rule_applies(rule, element)) continue;
        for (int i = 0; i < PROPERTY_COUNT; i++)
            if (rule->style.values[i]) style.values[i] = rule->style.values[i];
    }
    read_declarations(arena, xml_attribute(element, "style"), &style);
    return style;
}

const char *style_number_format(Arena *arena, const StyleSheet *styles, const xmlNode *cell) {
    const char *written = style_of(arena, styles, cell).values[NUMBER_FORMAT];
    if (!written) return "";
    GString *format = g_string_new("");
    for (const char *at = written; *at; at++) {
        /* Excel escapes a sign by a backslash, or by one and four hex digits. */
        if (*at == '\\' && strspn(at + 1, "0123456789ABCDEFabcdef") >= 4) {
            char digits[] = {at[1], at[2], at[3], at[4], '\0'};
            g_string_append_unichar(format, (gunichar)g_ascii_strtoull(digits, NULL, 16));
            at += 4;
        } else if (*at == '\\' && at[1]) {
            g_string_append_c(format, *++at);
        } else if (*at != '"' && *at != '\'') {
            g_string_append_c(format, *at);
        }
    }
    return arena_take(arena, g_string_free(format, false));
}

bool element_is_block(const xmlNode *node) {
    return xml_is(node, "td|th|tr|br|BR|p|div|table|caption|thead|tbody|tfoot|h1|h2|h3|h4|h5|h6|hr|li|ul|ol|dl|dt|dd|"
                        "pre|center|blockquote|form|fieldset|legend|section|article|aside|header|footer|main|nav|"
                        "figure|figcaption|address|option|body|html");
}

bool element_is_unseen(const xmlNode *node) {
    return xml_is(node, "head|title|script|style|template");
}

static guint mixed(guint manner, const char *trait) {
    return text_empty(trait) ? manner : manner * 31 + g_str_hash(trait);
}

static bool starts_with_word(const char *value, const char *word) {
    return value && !g_ascii_strncasecmp(value, word, strlen(word));
}

TextLook look_within(const StyleSheet *styles, const xmlNode *element, TextLook outside) {
    g_autoptr(Arena) arena = arena_open();
    Style style = style_of(arena, styles, element);
    TextLook look = outside;
    if (xml_is(element, "sup|Sup") || starts_with_word(style.values[VERTICAL_ALIGN], "super")) look.position = RAISED;
    if (xml_is(element, "sub|Sub") || starts_with_word(style.values[VERTICAL_ALIGN], "sub")) look.position = LOWERED;
    for (int i = VERTICAL_ALIGN; i < PROPERTY_COUNT; i++) look.manner = mixed(look.manner, style.values[i]);
    /* A class may have its look from a style sheet in another file. */
    look.manner = mixed(look.manner, xml_attribute(element, "class"));
    look.manner = mixed(look.manner, xml_attribute(element, "size"));
    look.manner = mixed(look.manner, xml_attribute(element, "Size"));
    if (xml_is(element, "a|small|big|s|S|del|strike") || xmlHasProp(element, (const xmlChar *)"hidden"))
        look.manner = mixed(look.manner, (const char *)element->name);
    return look;
}

void page_text_add(RichText *rich, const xmlNode *node, TextLook look) {
    if (node->type != XML_TEXT_NODE && node->type != XML_CDATA_SECTION_NODE) return;
    g_autofree char *text = g_strdup((const char *)node->content);
    if (!text) return;
    if (node->doc->type == XML_HTML_DOCUMENT_NODE) {
        char *end = text;
        for (const char *at = g_strdelimit(text, "\t\n\r", ' '); *at; at++)
            if (*at != ' ' || at[1] != ' ') *end++ = *at;
        *end = '\0';
    }
    rich_text_add(rich, text, look);
}

/* libxml2 bounds the depth. */
static void add_children(RichText *rich, const StyleSheet *styles, const xmlNode *element, TextLook look) {
    EACH_CHILD (child, element) {
        page_text_add(rich, child, look);
        if (child->type != XML_ELEMENT_NODE || element_is_unseen(child)) continue;
        bool is_block = element_is_block(child);
        if (is_block) rich_text_break_line(rich);
        add_children(rich, styles, child, is_block ? look : look_within(styles, child, look));
        if (is_block && child->children) rich_text_break_line(rich);
    }
}

const char *element_text(Arena *arena, const StyleSheet *styles, const xmlNode *element) {
    RichText rich = rich_text_open(arena);
    add_children(&rich, styles, element, (TextLook){0});
    return rich.text->str;
}
