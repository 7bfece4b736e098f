#include "tables/labels.h"

#include "base/text.h"
#include "io/year_scan.h"
#include "tables/measure.h"
#include "tables/numeral.h"
#include "tables/reading.h"

#include <string.h>

enum { READ_BYTES = 300 };

/* Under a wrong delimiter, a whole line is one label. */
static const char *shortened(Arena *arena, const char *text) {
    return strnlen(text, READ_BYTES) < READ_BYTES ? text : arena_take(arena, g_utf8_make_valid(text, READ_BYTES));
}

/* They say how sure a figure is, and not what it is of. */
static const char FLAG_WORDS[] =
    "^((잠정|추정|확정|속보)치?|provisional|preliminary|revised|final|est\\.?|estimated?)$";

static bool is_mark(const char *text) {
    return !text[strspn(text, "0123456789")] || text_among(text, "p|P|e") || text_matches(FLAG_WORDS, text);
}

static void read_bracket(Arena *arena, const char *content, Label *label) {
    const char *colon = strchr(content, ':');
    const char *unit = text_clean(arena, colon ? colon + 1 : content);
    int year = 0;
    if (text_is_unit(unit))
        label->unit = unit;
    else if (numeral_year(content, &year))
        label->year = year;
    else if (!is_mark(content))
        label->aside = unit;
}

static char *take_brackets(Arena *arena, const char *written, Label *label) {
    char *text = arena_take(arena, g_utf8_normalize(written, -1, G_NORMALIZE_NFKC));
    for (char *open = strpbrk(text, "(["); open; open = strpbrk(open, "([")) {
        size_t length = strcspn(open + 1, ")]");
        read_bracket(arena, text_clean(arena, arena_format(arena, "%.*s", (int)length, open + 1)), label);
        memset(open, ' ', length + 1 + (open[length + 1] != '\0'));
    }
    return text_clean(arena, text);
}

static const char *take_year(Arena *arena, char *text, Label *label) {
    if (numeral_year(text, &label->year)) return "";
    const char *start = year_find(text, &label->year);
    if (!start) return text;
    const char *after = start + YEAR_DIGITS;
    static const char *const ENDINGS[] = {" ", "년도", "년", "말", " ", "p)"};
    for (size_t i = 0; i < G_N_ELEMENTS(ENDINGS); i++)
        if (g_str_has_prefix(after, ENDINGS[i])) after += strlen(ENDINGS[i]);
    text[start - text] = '\0';
    if (text_matches("^[-. /q]*[0-9][-0-9. /q월일분기]*(p[)])?$", after)) {
        label->period = after;
        after = "";
    }
    const char *rest = text_clean(arena, arena_format(arena, "%s %s", text, after));
    return text_among(text_compact(arena, rest), "y|x|year|p|e|r") ? "" : rest;
}

/* As in AREA_M2. */
static const char *take_last_word(Arena *arena, const char *text, Label *label) {
    size_t start = strlen(text);
    while (start && !strchr("_ ", text[start - 1])) start--;
    if (!start && !*label->unit && text_is_unit(text) && !text_among(text, "수|본|필|호|개|원|명|정보|trees")) {
        label->unit = text;
        return "";
    }
    if (!start || *label->unit || !g_str_is_ascii(text + start) || !text_is_unit(text + start)) return text;
    if (text_among(text + start, "trees|animals|cells")) return text;
    label->unit = text + start;
    return text_clean(arena, arena_format(arena, "%.*s", (int)start - 1, text));
}

/* "논1)", "돼지*" and "2019¹" end in the mark of a footnote, but "km²" and "종류(1)" do not. */
static const char *without_footnote_mark(Arena *arena, const char *text) {
    static const char PATTERN[] = "^(.*?\\S)(?:\\s+주\\s?[1-9]\\)|\\s*(?:[1-9]\\)|[*†‡]+|(?<!m)⁽?[¹²³⁰⁴-⁹]+⁾?))$";
    size_t length = strlen(text);
    if (!length || length > READ_BYTES || g_ascii_isalnum(text[length - 1])) return text;
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(text_pattern(PATTERN), text, 0, &match)) return text;
    const char *bare = arena_take(arena, g_match_info_fetch(match, 1));
    const char *opened = strrchr(bare, '(');
    return opened && !strchr(opened, ')') ? text : bare;
}

Label label_read(Arena *arena, const char *written) {
    written = without_footnote_mark(arena, written);
    Label label = {.written = written, .unit = "", .aside = "", .period = ""};
    char *text = take_brackets(arena, shortened(arena, written), &label);
    /* "1000 ha" and "2000 t" hold no year. */
    label.text = take_last_word(arena, text_is_unit(text) ? text : take_year(arena, text, &label), &label);
    if (text_matches(FLAG_WORDS, label.text)) label.text = "";
    return label;
}

bool label_is_named(Arena *arena, const char *written, const char *name) {
    const char *compact = text_compact(arena, name);
    return text_equal(compact, text_compact(arena, written)) ||
           text_equal(compact, text_compact(arena, label_read(arena, written).text));
}

bool label_is_other_measure(const char *text) {
    g_autoptr(Arena) arena = arena_open();
    static const char ENDINGS[] =
        "(축적|지번수|필지수?|생산량|비율|구성비|증감|[율률]|대비|평균|순위|가격|금액|가구수|농가수|농장수|"
        "share|percent|change|difference|growth|average|mean|rank|count|volume|price|cost)$";
    return text_matches(ENDINGS, text_compact(arena, text));
}

static bool alias_fits(const char *keyword, const char *aliases) {
    for (const char *star = strchr(aliases, '*'); star; star = strchr(star + 1, '*')) {
        size_t length = strcspn(star + 1, "|");
        if (strlen(keyword) >= length && !strncmp(keyword + strlen(keyword) - length, star + 1, length)) return true;
    }
    return text_among(keyword, aliases);
}

static int column_by_key(Arena *arena, const Document *document, const SheetColumn *columns, const char *written) {
    for (int i = 0; document->keys && columns[i].name; i++) {
        Texts titles = document_keys(arena, document, arena_format(arena, "column %s", columns[i].name));
        EACH (title, titles)
            if (text_equal(text_compact(arena, *title), text_compact(arena, written))) return i;
    }
    return NO_COLUMN;
}

static bool is_ignored(Arena *arena, const Document *document, const char *written) {
    if (!document->keys) return false;
    Texts names = document_keys(arena, document, "ignore");
    EACH (name, names)
        if (label_is_named(arena, written, *name)) return true;
    return false;
}

Title title_read(Arena *arena, const Document *document, const SheetColumn *columns, const char *written) {
    Texts parts = text_split(arena, without_footnote_mark(arena, shortened(arena, written)), "()[]");
    if (!parts.count) return (Title){"", NO_COLUMN, false};
    const char *keyword = text_keyword(arena, parts.items[0] + strspn(parts.items[0], "#"));
    const char *unit = parts.count > 1 ? parts.items[1] : "";
    const char *with_unit =
        text_keyword(arena, arena_format(arena, "%s_%s", keyword, text_equal(unit, "%") ? "pct" : unit));
    if (is_ignored(arena, document, written)) return (Title){keyword, NO_COLUMN, false};
    int named = column_by_key(arena, document, columns, written);
    if (named != NO_COLUMN) return (Title){keyword, named, true};
    for (int i = 0; columns[i].name; i++)
        if (text_equal(keyword, columns[i].name) || text_equal(with_unit, columns[i].name))
            return (Title){keyword, i, text_equal(keyword, columns[i].name)};
    for (int i = 0; *keyword && columns[i].name; i++)
        if (alias_fits(keyword, columns[i].aliases)) return (Title){keyword, i, false};
    /* AREA_M2 is the column `area`. */
    Label label = label_read(arena, parts.items[0]);
    const char *bare = text_keyword(arena, label.text);
    for (int i = 0; *bare && *label.unit && !label.year && columns[i].name; i++)
        if (columns[i].flags & COLUMN_NUMBER &&
            (text_equal(bare, columns[i].name) || text_among(bare, columns[i].aliases)))
            return (Title){keyword, i, false};
    return (Title){keyword, NO_COLUMN, false};
}

bool title_is_note(const char *keyword) {
    static const char NOTES[] =
        "note|notes|comment|comments|remarks|description|id|fid|no|no.|비고|메모|번호|연번|순번";
    /* FAOSTAT puts the flags and notes of a year under Y1961F and Y1961N. */
    return text_among(keyword, NOTES) || text_matches("^y[0-9]{4}[fn]$", keyword);
}

bool title_check_spelling(Job *job, const char *place, const char *keyword, const SheetColumn *columns,
                          const bool *present) {
    /* Too many words are a letter away from one as short as `age`. */
    for (size_t i = 0; columns[i].name && !title_is_note(keyword); i++)
        if (!present[i] && strlen(columns[i].name) > 3 && !(columns[i].flags & COLUMN_PLAIN_WORD) &&
            text_distance(keyword, columns[i].name) <= (strlen(keyword) > 4 ? 2 : 1))
            return REFUSE(job, "column_misspelt", "%s: there is no column '%s'. Did you mean '%s'?", place, keyword,
                          columns[i].name);
    return true;
}

void title_warn_unused(Job *job, const Document *document, const char *title) {
    if (!*title || title_is_note(title)) return;
    reading_note(job, document, "not used: the column '%s'", title);
    job_warn(job, UNKNOWN_STAKE, "column_unused", "%s: the column '%s' is not used", document->name, title);
}

bool refuse_repeated_column(Job *job, const char *place, const char *title) {
    return REFUSE(job, "column_repeated", "%s: the column '%s' is there twice. Rename the one that is not meant", place,
                  title);
}

bool refuse_missing_column(Job *job, const Document *document, const char *missing, const SheetColumn *columns) {
    Texts required = {0};
    for (const SheetColumn *column = columns; column->name; column++)
        if (column->flags & COLUMN_REQUIRED) PUSH(job->arena, required, column->name);
    return REFUSE(job, "column_missing", "%s: the header has no column '%s'. Start the table with a row that names: %s",
                  document->name, missing, text_some(job->arena, &required, MOST_COLUMNS));
}
