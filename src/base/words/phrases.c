#include "base/words/phrases.h"

#include <stdlib.h>
#include <string.h>

#define BEFORE_LINE_NUMBER ", line "

struct Phrasebook {
    Arena *arena;
    GMutex lock;
    GHashTable *korean_of;
    Language language;
    bool is_final;
};

static _Thread_local Phrasebook *in_use;

static void close_phrasebook(void *phrasebook) {
    g_hash_table_unref(((Phrasebook *)phrasebook)->korean_of);
}

Phrasebook *phrasebook_open(Arena *arena, Language language) {
    Phrasebook *phrasebook = NEW(arena, Phrasebook, 1);
    *phrasebook =
        (Phrasebook){.arena = arena, .korean_of = g_hash_table_new(g_str_hash, g_str_equal), .language = language};
    return arena_adopt(arena, phrasebook, close_phrasebook);
}

Phrasebook *phrasebook_use(Phrasebook *phrasebook) {
    Phrasebook *before = in_use;
    in_use = phrasebook;
    return before;
}

Language spoken_language(void) {
    return in_use && in_use->language == LANGUAGE_KOREAN ? LANGUAGE_KOREAN : LANGUAGE_ENGLISH;
}

void speak_language(Language language, bool final) {
    if (!in_use || in_use->is_final || language == LANGUAGE_AUTO) return;
    in_use->language = language;
    in_use->is_final = final;
}

static const char *noted(const char *english) {
    if (!in_use || !english) return NULL;
    g_mutex_lock(&in_use->lock);
    const char *korean = g_hash_table_lookup(in_use->korean_of, english);
    g_mutex_unlock(&in_use->lock);
    return korean;
}

void phrase_note(const char *english, const char *korean) {
    if (!in_use || !english || !strcmp(english, korean)) return;
    g_mutex_lock(&in_use->lock);
    if (!g_hash_table_contains(in_use->korean_of, english))
        g_hash_table_insert(in_use->korean_of, arena_text(in_use->arena, english), arena_text(in_use->arena, korean));
    g_mutex_unlock(&in_use->lock);
}

const char *phrase(const char *english) {
    if (!noted(english)) phrase_note(english, catalogue_text(LANGUAGE_KOREAN, english));
    return english;
}

char *say_place(Arena *arena, const char *file, int line) {
    return arena_format(arena, "%s" BEFORE_LINE_NUMBER "%d", file, line);
}

const char *in_korean(const char *text) {
    const char *korean = noted(text);
    const char *place = in_use && text && !korean ? g_strrstr(text, BEFORE_LINE_NUMBER) : NULL;
    if (!place) return korean ? korean : text;
    const char *number = place + strlen(BEFORE_LINE_NUMBER);
    if (!*number || number[strspn(number, "0123456789")]) return text;
    const char *file = arena_take(in_use->arena, g_strndup(text, (size_t)(place - text)));
    return arena_format(in_use->arena, catalogue_text(LANGUAGE_KOREAN, N_("%s, line %s")), file, number);
}

const char *in_spoken_language(const char *text) {
    return spoken_language() == LANGUAGE_KOREAN ? in_korean(text) : text;
}

const char *localised(const char *english) {
    return catalogue_text(spoken_language(), english);
}

/* Just after the conversion that starts at a percent sign. */
static const char *conversion_end(const char *percent) {
    return percent + 2 + strcspn(percent + 1, "%cdefgisux");
}

/* What the first `length` bytes of a format print. It may leave values unused. */
static char *print_start(const char *format, size_t length, va_list values) {
    g_autofree char *start = g_strndup(format, length);
    va_list copy;
    va_copy(copy, values);
    char *text = g_strdup_vprintf(start, copy);
    va_end(copy);
    return text;
}

/* An argument is what its conversion adds to the text before it, so its type need not be known. A width that is given
 * as a value is NULL. */
static Texts arguments_of(Arena *arena, const char *format, va_list values) {
    Texts arguments = {0};
    for (const char *at = strchr(format, '%'); at; at = strchr(conversion_end(at), '%')) {
        const char *end = conversion_end(at);
        if (end[-1] == '%') continue;
        if (memchr(at, '*', (size_t)(end - at))) PUSH(arena, arguments, NULL);
        g_autofree char *before = print_start(format, (size_t)(at - format), values);
        g_autofree char *after = print_start(format, (size_t)(end - format), values);
        PUSH(arena, arguments, arena_text(arena, after + strlen(before)));
    }
    return arguments;
}

/* A single word may as well be the user's name for a file or a region. */
static const char *part_in_korean(const char *part) {
    return strchr(part, ' ') ? in_korean(part) : part;
}

/* The Korean format may number its conversions, as in %2$s, and leave one out by %2$.0s. msgfmt has checked them. */
static char *korean_from(Arena *arena, const char *format, const Texts *arguments) {
    GString *text = g_string_new("");
    const char *rest = catalogue_text(LANGUAGE_KOREAN, format);
    size_t next = 0;
    for (const char *at = strchr(rest, '%'); at; at = strchr(rest, '%')) {
        g_string_append_len(text, rest, at - rest);
        rest = conversion_end(at);
        if (rest[-1] == '%') {
            g_string_append_c(text, '%');
            continue;
        }
        char *after_number = NULL;
        size_t number = strtoul(at + 1, &after_number, 10);
        if (*after_number == '$') next = number - 1;
        if (next < arguments->count && !arguments->items[next]) next++;
        if (next < arguments->count && !g_str_has_prefix(after_number, "$.0s"))
            g_string_append(text, part_in_korean(arguments->items[next]));
        next++;
    }
    return arena_take(arena, g_string_free(g_string_append(text, rest), false));
}

char *say(Arena *arena, const char *format, ...) {
    va_list values;
    va_start(values, format);
    char *english = arena_take(arena, print_start(format, strlen(format), values));
    if (in_use && !noted(english)) {
        g_autoptr(Arena) scratch = arena_open();
        Texts arguments = arguments_of(scratch, format, values);
        phrase_note(english, korean_from(scratch, format, &arguments));
    }
    va_end(values);
    return english;
}

/* Messages quote users' files, which may hold any bytes. */
static char *one_line(Arena *arena, const char *raw) {
    return arena_take(arena, g_strdelimit(g_utf8_make_valid(raw, -1), "\r\n\033", ' '));
}

char *say_one_line(Arena *arena, Texts *arguments, const char *format, va_list values) {
    g_autoptr(Arena) scratch = arena_open();
    Texts raw = arguments_of(scratch, format, values);
    char *english = one_line(arena, arena_take(scratch, print_start(format, strlen(format), values)));
    phrase_note(english, one_line(scratch, korean_from(scratch, format, &raw)));
    EACH (argument, raw)
        if (arguments && *argument) PUSH(arena, *arguments, one_line(arena, *argument));
    return english;
}

char *say_list(Arena *arena, const char *const *texts, size_t count, const char *separator) {
    GString *english = g_string_new("");
    g_autoptr(GString) korean = g_string_new("");
    const char *korean_separator = catalogue_text(LANGUAGE_KOREAN, separator);
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(english, "%s%s", i ? separator : "", texts[i]);
        g_string_append_printf(korean, "%s%s", i ? korean_separator : "", part_in_korean(texts[i]));
    }
    phrase_note(english->str, korean->str);
    return arena_take(arena, g_string_free(english, false));
}

const char *say_line_of(Arena *arena, const char *place) {
    const char *line = g_strrstr(place, BEFORE_LINE_NUMBER);
    return line ? say(arena, "line %s", line + strlen(BEFORE_LINE_NUMBER)) : place;
}
