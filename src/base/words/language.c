#include "base/words/language.h"

#include "base/builtin.h"

#include <stdlib.h>
#include <string.h>

const char *const LANGUAGE_NAMES[] = {"auto", "en", "ko", NULL};

/* "ko", "ko_KR.UTF-8" or "en_US". What toji prints is UTF-8, so a locale of another encoding stays English. */
static Language language_of_locale(const char *name) {
    if (g_regex_match_simple("^ko(_[a-z]+)?(\\.utf-?8)?(@.*)?$", name, G_REGEX_CASELESS | G_REGEX_RAW, 0))
        return LANGUAGE_KOREAN;
    return g_str_has_prefix(name, "en") ? LANGUAGE_ENGLISH : LANGUAGE_AUTO;
}

static const char *messages_locale(void) {
    for (const char *const *name = (const char *const[]){"LC_ALL", "LC_MESSAGES", "LANG", NULL}; *name; name++) {
        const char *value = g_getenv(*name);
        if (value && *value) return value;
    }
    return "";
}

Language language_of_environment(void) {
    const char *locale = messages_locale();
    const char *preferences = g_getenv("LANGUAGE");
    /* A script that asks for the C locale expects no translation. */
    if (!strcmp(locale, "C") || !strcmp(locale, "POSIX")) return LANGUAGE_ENGLISH;
    g_auto(GStrv) names = g_strsplit(preferences ? preferences : "", ":", -1);
    for (char **name = names; *name; name++)
        if (language_of_locale(*name) != LANGUAGE_AUTO) return language_of_locale(*name);
    return language_of_locale(locale) == LANGUAGE_KOREAN ? LANGUAGE_KOREAN : LANGUAGE_ENGLISH;
}

static uint32_t word_at(const char *catalogue, size_t offset) {
    uint32_t word = 0;
    memcpy(&word, catalogue + offset, sizeof word);
    return GUINT32_FROM_LE(word);
}

/* A .mo file has two tables of a length and an offset for each text. The first, of the originals, is sorted. */
const char *catalogue_text(Language language, const char *english) {
    enum { COUNT_AT = 8, ORIGINALS_AT = 12, TRANSLATIONS_AT = 16, ENTRY_BYTES = 8, OFFSET_IN_ENTRY = 4 };
    const char *catalogue = builtin_text("catalogue", LANGUAGE_NAMES[language]);
    if (!catalogue || !english || !*english) return english;
    for (size_t low = 0, high = word_at(catalogue, COUNT_AT); low < high;) {
        size_t middle = (low + high) / 2;
        size_t entry = middle * ENTRY_BYTES + OFFSET_IN_ENTRY;
        int sign = strcmp(english, catalogue + word_at(catalogue, word_at(catalogue, ORIGINALS_AT) + entry));
        if (!sign) return catalogue + word_at(catalogue, word_at(catalogue, TRANSLATIONS_AT) + entry);
        if (sign < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return english;
}
