#include "tables/formats/rich_text.h"

#include "base/text.h"
#include "tables/numeral.h"

#include <string.h>

/* The first three start text in each TextPosition. A seam stands where the manner changes or a line ends. */
enum { STARTS_POSITION = 0xfdd0, SEAM = 0xfdd3 };

static void free_text(void *text) {
    g_string_free(text, true);
}

RichText rich_text_open(Arena *arena) {
    return (RichText){arena_adopt(arena, g_string_new(""), free_text), 0};
}

void rich_text_add(RichText *rich, const char *piece, TextLook look) {
    if (!*piece) return;
    if (look.position != ON_THE_LINE) {
        g_string_append_unichar(rich->text, STARTS_POSITION + look.position);
        g_string_append(rich->text, piece);
        g_string_append_unichar(rich->text, STARTS_POSITION + ON_THE_LINE);
        return;
    }
    if (rich->text->len && look.manner != rich->manner) g_string_append_unichar(rich->text, SEAM);
    g_string_append(rich->text, piece);
    rich->manner = look.manner;
}

void rich_text_break_line(RichText *rich) {
    if (!rich->text->len) return;
    if (rich->text->str[rich->text->len - 1] == ' ') g_string_truncate(rich->text, rich->text->len - 1);
    g_string_append_unichar(rich->text, SEAM);
    g_string_append_c(rich->text, ' ');
}

TextLook font_look(TextPosition position, double size_pt, bool is_struck_out) {
    enum { SMALL_PT = 8, IS_SMALL = 1, IS_STRUCK_OUT = 2 };
    TextLook look = {position, 0};
    if (size_pt > 0 && size_pt <= SMALL_PT) look.manner |= IS_SMALL;
    if (is_struck_out) look.manner |= IS_STRUCK_OUT;
    return look;
}

static bool is_marker(gunichar letter) {
    return letter >= STARTS_POSITION && letter <= SEAM;
}

static TextPosition position_of(gunichar letter) {
    if (letter < 0xb2 || letter > 0x208e) return ON_THE_LINE;
    if (letter >= 0x2080) return LOWERED;
    return letter >= 0x2070 || g_utf8_strchr("¹²³ᵃᵇᶜᵈᵉᶠᵖʳ", -1, letter) ? RAISED : ON_THE_LINE;
}

static bool is_plain(const char *text) {
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar letter = g_utf8_get_char(text);
        if (letter == '\n' || letter == '\r' || is_marker(letter) || position_of(letter) != ON_THE_LINE) return false;
    }
    return true;
}

/* A stretch of text in one position. */
typedef struct {
    TextPosition position;
    GString *text;
} Stretch;

typedef struct {
    Arena *arena;
    VECTOR(Stretch) stretches;
    GString *plain;
    bool has_seam_among_digits, is_doubtful;
} Reader;

static void add_letter(Reader *reader, gunichar letter, TextPosition position) {
    size_t count = reader->stretches.count;
    if (!count || reader->stretches.items[count - 1].position != position)
        PUSH(reader->arena, reader->stretches, (Stretch){position, rich_text_open(reader->arena).text});
    g_string_append_unichar(reader->stretches.items[reader->stretches.count - 1].text, letter);
}

static void find_stretches(Reader *reader, const char *text) {
    TextPosition position = ON_THE_LINE;
    bool follows_digit = false;
    bool follows_seam = false;
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar letter = g_utf8_get_char(text);
        follows_seam |= follows_digit && (letter == SEAM || letter == '\n' || letter == '\r');
        if (is_marker(letter)) {
            if (letter != SEAM) position = (TextPosition)(letter - STARTS_POSITION);
            continue;
        }
        add_letter(reader, letter, position == ON_THE_LINE ? position_of(letter) : position);
        if (position != ON_THE_LINE || !g_unichar_isdigit(letter)) continue;
        reader->has_seam_among_digits |= follows_seam;
        follows_digit = true;
    }
}

/* "1", "1)", "[2]", "p", "주1)", "*", or a list of them. */
static bool is_footnote_mark(const char *text) {
    return g_regex_match_simple("^([(\\[]?((주 ?)?[0-9]{1,2}|[a-fprEP주]|[*†‡§※]+)([)\\]/][, ]*|[, ]+|$)){1,6}$", text,
                                0, 0);
}

static bool ends_with_length(const char *text) {
    return g_regex_match_simple("((^|[^a-z])(([kcdhmns]|da|sq)?m|mi|ft|yd)|met(er|re)s?|미터)$", text, G_REGEX_CASELESS,
                                0);
}

/* In the form that NFKC gives, and without blanks at its ends. */
static const char *folded(Arena *arena, const char *text) {
    return text_clean(arena, arena_take(arena, g_utf8_normalize(text, -1, G_NORMALIZE_NFKC)));
}

/* A raised or lowered stretch, with a little of what stands around it. All three are folded. */
typedef struct {
    const Stretch *stretch;
    const char *before, *text, *after;
} Shifted;

/* As in 10³ ha. Returns whether it is one. */
static bool add_power_of_ten(Reader *reader, const Shifted *shifted) {
    if (shifted->stretch->position != RAISED || !g_str_has_suffix(reader->plain->str, "10")) return false;
    if (!g_regex_match_simple("(^|[^0-9.,])10$", shifted->before, 0, 0)) return false;
    if (!g_regex_match_simple("^[-−]?[0-9]+$", shifted->text, 0, 0)) return false;
    bool is_alone = !g_regex_match_simple("[\\pL×]", shifted->before, 0, 0);
    if (is_alone && !g_regex_match_simple("\\pL", shifted->after, 0, 0)) {
        reader->is_doubtful = true;
        g_string_append(reader->plain, shifted->stretch->text->str);
    } else if (text_equal(shifted->text, "3")) {
        g_string_append(reader->plain, "00");
    } else {
        g_string_append_printf(reader->plain, "^%s", shifted->text);
    }
    return true;
}

static bool starts_number(const char *text) {
    return g_ascii_isdigit(text[*text == '.' || *text == ',']);
}

static bool ends_number(const char *text) {
    size_t length = strlen(text);
    if (length > 1 && strchr(".,", text[length - 1])) length--;
    return length && g_ascii_isdigit(text[length - 1]);
}

/* 600¹ has a mark, but 600⁵⁰ and 600.⁵ may have decimals, and 6¹00 is anyone's guess. */
static bool may_belong_to_number(const Shifted *shifted, bool is_mark) {
    bool follows_number = ends_number(shifted->before);
    if (!is_mark)
        return (follows_number && starts_number(shifted->text)) ||
               (ends_number(shifted->text) && starts_number(shifted->after));
    if (!follows_number || shifted->text[strspn(shifted->text, "0123456789")]) return false;
    bool follows_point = !g_ascii_isdigit(shifted->before[strlen(shifted->before) - 1]);
    return shifted->text[1] || follows_point || starts_number(shifted->after);
}

static void add_shifted(Reader *reader, const Shifted *shifted) {
    if (add_power_of_ten(reader, shifted)) return;
    const char *written = shifted->stretch->text->str;
    bool is_mark = is_footnote_mark(shifted->text);
    bool is_index = shifted->stretch->position == LOWERED && !ends_number(shifted->before) && *shifted->before;
    bool is_exponent = (*shifted->text == '2' || *shifted->text == '3') && ends_with_length(shifted->before);
    bool starts_footnote = !*shifted->before && !starts_number(shifted->after);
    if (is_exponent && is_footnote_mark(shifted->text + 1 + strspn(shifted->text + 1, ", "))) {
        g_string_append_c(reader->plain, *shifted->text);
    } else if (!is_index && !is_exponent && may_belong_to_number(shifted, is_mark)) {
        reader->is_doubtful = true;
        g_string_append(reader->plain, written);
    } else if (is_mark && starts_footnote && !*shifted->after && ends_number(shifted->text)) {
        /* A mark in a cell of its own is no figure. */
        g_string_append_printf(reader->plain, "%s)", shifted->text);
    } else if (!is_mark || is_index || is_exponent || starts_footnote) {
        g_string_append(reader->plain, written);
    } else if (ends_number(shifted->before) && starts_number(shifted->after)) {
        reader->has_seam_among_digits = true;
    }
}

static Shifted shifted_at(const Reader *reader, const Stretch *stretch) {
    enum { LOOKED_AT_BYTES = 64 };
    const GString *plain = reader->plain;
    const char *before = plain->str;
    if (plain->len > LOOKED_AT_BYTES) before = g_utf8_find_next_char(plain->str + plain->len - LOOKED_AT_BYTES, NULL);
    bool is_last = stretch + 1 == reader->stretches.items + reader->stretches.count;
    return (Shifted){stretch, folded(reader->arena, before), folded(reader->arena, stretch->text->str),
                     is_last ? "" : folded(reader->arena, stretch[1].text->str)};
}

static bool reads_as_one_number(Arena *arena, const char *text) {
    double number = 0;
    bool percent = false;
    return !strchr(text, ')') && numeral_parse(text_clean(arena, text), '.', &number, &percent) == NUMERAL_OK;
}

const char *rich_text_plain(Arena *arena, const char *text, bool *is_doubtful) {
    enum { MOST_STRETCHES = 200 };
    *is_doubtful = false;
    if (!g_utf8_validate(text, -1, NULL)) text = arena_take(arena, g_utf8_make_valid(text, -1));
    if (is_plain(text)) return text;
    Reader reader = {.arena = arena, .plain = rich_text_open(arena).text};
    find_stretches(&reader, text);
    EACH (stretch, reader.stretches) {
        /* Prose with so many is neither a figure nor a label, and would take long. */
        if (stretch->position == ON_THE_LINE || reader.stretches.count > MOST_STRETCHES) {
            g_string_append(reader.plain, stretch->text->str);
            continue;
        }
        Shifted shifted = shifted_at(&reader, stretch);
        add_shifted(&reader, &shifted);
    }
    *is_doubtful = reader.is_doubtful;
    *is_doubtful |= reader.has_seam_among_digits && reads_as_one_number(arena, reader.plain->str);
    return reader.plain->str;
}
