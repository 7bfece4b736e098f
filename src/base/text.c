#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_blank(gunichar letter) {
    return g_unichar_isspace(letter) || g_unichar_type(letter) == G_UNICODE_FORMAT || letter == 0x1a;
}

/* GLib composes in quadratic time, and most text here is Hangul that has nothing to compose. */
static bool is_plainly_normal(const char *text) {
    if (!g_utf8_validate(text, -1, NULL)) return false;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        if (letter > 0x7f && (letter < U'가' || letter > U'힣')) return false;
    }
    return true;
}

static char *normalised(Arena *arena, const char *text, GNormalizeMode mode) {
    return is_plainly_normal(text) ? arena_text(arena, text) : arena_take(arena, g_utf8_normalize(text, -1, mode));
}

char *text_clean(Arena *arena, const char *text) {
    char *clean = normalised(arena, text, G_NORMALIZE_NFC);
    if (!clean) clean = arena_take(arena, g_utf8_make_valid(text, -1));
    while (*clean && is_blank(g_utf8_get_char(clean))) clean = g_utf8_next_char(clean);
    char *end = clean + strlen(clean);
    while (end > clean && is_blank(g_utf8_get_char(g_utf8_prev_char(end)))) end = g_utf8_prev_char(end);
    *end = '\0';
    return clean;
}

static char *folded(Arena *arena, const char *text) {
    const char *plain = normalised(arena, text_clean(arena, text), G_NORMALIZE_NFKC);
    return arena_take(arena, g_utf8_strdown(plain, -1));
}

char *text_keyword(Arena *arena, const char *text) {
    char *keyword = g_strdelimit(folded(arena, text), " -\t\r\n", '_');
    char *end = keyword;
    for (const char *at = keyword; *at; at++)
        if (*at != '_' || end == keyword || end[-1] != '_') *end++ = *at;
    *end = '\0';
    return keyword;
}

char *text_compact(Arena *arena, const char *text) {
    /* NFKC turns the Hangul dot, which is typed for a middle dot, into the vowel U+119E. */
    static const char MARKS[] = "_-.,:/·・•∙⋅‧ᆞ";
    g_autoptr(GString) compact = g_string_new("");
    for (const char *at = folded(arena, text); *at; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        if (!is_blank(letter) && !g_utf8_strchr(MARKS, -1, letter)) g_string_append_unichar(compact, letter);
    }
    return arena_text(arena, compact->str);
}

char *text_code(Arena *arena, const char *text) {
    char *code = folded(arena, text);
    double number = 0;
    /* Longer digit strings, such as a PNU, do not survive a double. */
    if (!strchr(code, 'e') && text_to_number(code, &number) && fabs(number) < 1e15)
        return arena_format(arena, "%.15g", number == 0 ? 0 : number);
    return code;
}

Texts text_split(Arena *arena, const char *text, const char *separators) {
    Texts parts = {0};
    g_auto(GStrv) pieces = g_strsplit_set(text, separators, -1);
    for (char **piece = pieces; *piece; piece++) {
        const char *part = text_clean(arena, *piece);
        if (*part) PUSH(arena, parts, part);
    }
    return parts;
}

char *text_join(Arena *arena, const char *const *texts, size_t count, const char *separator) {
    GString *joined = g_string_new("");
    for (size_t i = 0; i < count; i++) g_string_append(g_string_append(joined, i ? separator : ""), texts[i]);
    return arena_take(arena, g_string_free(joined, false));
}

char *text_some(Arena *arena, const Texts *texts, size_t most) {
    char *first = say_list(arena, texts->items, MIN(texts->count, most), ", ");
    return texts->count > most ? say(arena, "%s and %zu more", first, texts->count - most) : first;
}

bool text_among(const char *word, const char *words) {
    size_t length = strlen(word);
    for (const char *at = words;; at++) {
        if (!strncmp(at, word, length) && (at[length] == '|' || !at[length])) return true;
        at = strchr(at, '|');
        if (!at) return false;
    }
}

const GRegex *text_pattern(const char *pattern) {
    static GMutex lock;
    static GHashTable *compiled;
    g_mutex_lock(&lock);
    if (!compiled) compiled = g_hash_table_new(NULL, NULL);
    GRegex *regex = g_hash_table_lookup(compiled, pattern);
    if (!regex) {
        regex = g_regex_new(pattern, G_REGEX_CASELESS, 0, NULL);
        g_hash_table_insert(compiled, (void *)pattern, regex);
    }
    g_mutex_unlock(&lock);
    return regex;
}

bool text_matches(const char *pattern, const char *text) {
    return g_regex_match(text_pattern(pattern), text, 0, NULL);
}

const char *text_capture(Arena *arena, const char *pattern, const char *text) {
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(regex, text, 0, &match)) return NULL;
    return arena_take(arena, g_match_info_fetch(match, g_regex_get_capture_count(regex) > 0));
}

int text_choice(const char *text, const char *const *choices) {
    for (int i = 0; choices[i]; i++)
        if (!g_ascii_strcasecmp(text, choices[i])) return i;
    g_autoptr(Arena) arena = arena_open();
    const char *keyword = text_keyword(arena, text);
    for (int i = 0; choices[i]; i++)
        if (!g_ascii_strcasecmp(keyword, choices[i])) return i;
    return -1;
}

size_t text_distance(const char *a, const char *b) {
    enum { LONGEST = 64 };
    size_t a_length = strlen(a);
    size_t b_length = strlen(b);
    size_t row[LONGEST + 1];
    if (a_length > LONGEST || b_length > LONGEST) return LONGEST;
    for (size_t j = 0; j <= b_length; j++) row[j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b_length; j++) {
            size_t swap = diagonal + (g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(swap, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

char *text_advice(Arena *arena, const char *text, const char *const *choices) {
    size_t count = 0;
    size_t least = strlen(text) > 4 ? 3 : 2;
    const char *closest = NULL;
    for (; choices[count]; count++) {
        size_t distance = text_distance(text, choices[count]);
        if (distance < least) {
            least = distance;
            closest = choices[count];
        }
    }
    if (closest) return say(arena, "Did you mean '%s'?", closest);
    Texts all = {(const char **)choices, count, count};
    return say(arena, "Use one of: %s", text_some(arena, &all, 80));
}

bool text_to_number(const char *text, double *number) {
    char *end = NULL;
    if (!*text || text[strspn(text, "0123456789+-.eE")]) return false;
    *number = g_ascii_strtod(text, &end);
    return !*end && isfinite(*number);
}

bool text_to_int(const char *text, int least, int most, int *number) {
    double value = 0;
    if (!text_to_number(text, &value) || value != floor(value) || value < least || value > most) return false;
    *number = (int)value;
    return true;
}

bool text_to_share(Arena *arena, const char *text, double *share) {
    bool is_percent = g_str_has_suffix(text, "%");
    if (is_percent) text = text_clean(arena, arena_format(arena, "%.*s", (int)strlen(text) - 1, text));
    if (!text_to_number(text, share)) return false;
    if (is_percent || *share > 1) *share /= 100;
    return *share >= 0 && *share <= 1;
}

char *text_amount(Arena *arena, double amount) {
    if (!(fabs(amount) >= 999.95)) return arena_format(arena, "%.4g", amount);
    GString *digits = g_string_new("");
    g_string_printf(digits, "%.0f", amount);
    for (gssize at = (gssize)digits->len - 3; at > (amount < 0); at -= 3) g_string_insert_c(digits, at, ',');
    return arena_take(arena, g_string_free(digits, false));
}

int text_compare(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

bool texts_have(const Texts *texts, const char *text) {
    EACH (other, *texts)
        if (text_equal(*other, text)) return true;
    return false;
}

int texts_find_sorted(const Texts *texts, const char *text) {
    const char **found =
        text && texts->count ? bsearch(&text, texts->items, texts->count, sizeof text, text_compare) : NULL;
    return found ? (int)(found - texts->items) : -1;
}
