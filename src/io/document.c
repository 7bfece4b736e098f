#include "io/document.h"

#include "base/builtin.h"
#include "base/limits.h"
#include "base/text.h"
#include "io/paths.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

char *path_resolve(Arena *arena, const char *folder, const char *path) {
    if (path_is_remote(path)) return arena_text(arena, path);
    bool as_is = g_path_is_absolute(path) || !folder || text_equal(folder, ".");
    char *full = as_is ? arena_text(arena, path) : arena_take(arena, g_build_filename(folder, path, NULL));
    if (g_file_test(full, G_FILE_TEST_EXISTS)) return full;
    /* macOS writes Korean file names decomposed. */
    char *decomposed = arena_take(arena, g_utf8_normalize(g_strdelimit(full, "\\", '/'), -1, G_NORMALIZE_NFD));
    return decomposed && g_file_test(decomposed, G_FILE_TEST_EXISTS) ? decomposed : full;
}

bool document_read(Job *job, const char *place, const char *path, size_t most_bytes, Document *document) {
    const char *where = place ? say(job->arena, "%s: %s", place, path) : path;
    struct stat status;
    if (stat(path, &status))
        return REFUSE(job, "file_not_found", "%s: %s. Check the path", where, system_reason(errno));
    if (!S_ISREG(status.st_mode)) return REFUSE(job, "not_a_file", "%s is not a file. Give the path of a file", where);
    if ((size_t)status.st_size > most_bytes)
        return REFUSE(job, "file_too_large", "%s is larger than the limit of %zu MB. Check that it is the right file",
                      where, most_bytes >> 20);
    char *data = NULL;
    *document = (Document){.name = arena_text(job->arena, path)};
    if (!g_file_get_contents(path, &data, &document->size, NULL))
        return REFUSE(job, "file_unreadable", "%s cannot be read. Check its permissions", where);
    document->data = arena_take(job->arena, data);
    job_note_input(job, (InputFile){.path = path});
    return true;
}

bool document_find(Job *job, const char *place, const char *kind, const char *folder, const char *name,
                   Document *document) {
    const char *text = kind ? builtin_text(kind, name) : NULL;
    if (text) {
        *document = (Document){text_code(job->arena, name), (const uint8_t *)text, strlen(text), true, NULL};
        return true;
    }
    const char *path = path_resolve(job->arena, folder, name);
    if (kind && !strpbrk(name, "./") && !g_file_test(path, G_FILE_TEST_EXISTS))
        return REFUSE(job, "builtin_unknown", "%s: '%s' is neither a file nor among the built-in %s. %s", place, name,
                      kind, text_advice(job->arena, name, builtin_names(job->arena, kind).items));
    return document_read(job, place, path, (size_t)MAX_TABLE_MB << 20, document);
}

static char *converted(Arena *arena, const void *bytes, size_t size, const char *encoding) {
    size_t read = 0;
    size_t written = 0;
    char *text = arena_take(arena, g_convert(bytes, (gssize)size, "UTF-8", encoding, &read, &written, NULL));
    return text && read == size && strlen(text) == written ? text : NULL;
}

char *korean_from_cp949(Arena *arena, const char *bytes) {
    char *text = converted(arena, bytes, strlen(bytes), "CP949");
    size_t common = 0;
    size_t odd = 0;
    /* Western accents before a letter can also decode, but to rare syllables whose second byte is ASCII. */
    for (const uint8_t *at = (const uint8_t *)bytes; text && *at; at++)
        if (*at >= 0x80) {
            *(*at <= 0xc8 && at[1] >= 0xa1 ? &common : &odd) += 1;
            at++;
        }
    return text && (common >= odd || strstr(text, "똠")) ? text : NULL;
}

bool reads_as_utf8(Arena *arena, const char *bytes) {
    if (!g_utf8_validate(bytes, -1, NULL)) return false;
    for (const char *at = bytes; *at; at = g_utf8_next_char(at)) {
        bool in_a_word = g_ascii_isalpha(*g_utf8_next_char(at)) || (at > bytes && g_ascii_isalpha(at[-1]));
        gunichar letter = g_utf8_get_char(at);
        if (letter >= 0x800 || (letter >= 0x80 && in_a_word)) return true;
        /* These go with numbers, and are rare syllables in CP949. */
        if (g_utf8_strchr("¹²³±\xc2\xa0", -1, letter)) return true;
    }
    return g_str_is_ascii(bytes) || !korean_from_cp949(arena, bytes);
}

static const char *wide_encoding(const uint8_t *data, size_t size) {
    if (size >= 4 && !memcmp(data, "\xff\xfe\0\0", 4)) return "UTF-32LE";
    if (size >= 2 && !memcmp(data, "\xff\xfe", 2)) return "UTF-16LE";
    if (size >= 2 && !memcmp(data, "\xfe\xff", 2)) return "UTF-16BE";
    const uint8_t *zero = memchr(data, 0, size);
    if (!zero) return NULL;
    return (zero - data) % 2 ? "UTF-16LE" : "UTF-16BE";
}

static char *decoded(Arena *arena, const Document *document, bool *is_guessed) {
    const char *wide = wide_encoding(document->data, document->size);
    if (wide) {
        char *text = converted(arena, document->data, document->size, wide);
        return text && strpbrk(text, "\r\n") ? text : NULL;
    }
    char *bytes = memcpy(NEW(arena, char, document->size + 1), document->data, document->size);
    if (g_utf8_validate(bytes, -1, NULL) && reads_as_utf8(arena, bytes)) return bytes;
    char *text = korean_from_cp949(arena, bytes);
    if (text) return text;
    *is_guessed = true;
    return converted(arena, bytes, document->size, "CP1252");
}

char *document_decode(Job *job, Arena *arena, const Document *document, bool *is_guessed) {
    *is_guessed = false;
    char *text = decoded(arena, document, is_guessed);
    TRY(text ||
        REFUSE(job, "not_text", "%s is not text in UTF-8, UTF-16 or CP949. Save it as UTF-8, or a table as .xlsx",
               document->name));
    while (g_str_has_prefix(text, "\xef\xbb\xbf")) text += 3;
    char *end = text;
    for (const char *at = text; *at; at++) {
        if (*at == 0x1a || (*at == '\r' && at[1] == '\n')) continue;
        *end++ = (char)(*at == '\r' ? '\n' : *at);
    }
    *end = '\0';
    return text;
}

void warn_encoding_guessed(Job *job, const char *name) {
    job_warn(job, NO_STAKE, "encoding_guessed",
             "%s is neither UTF-8 nor CP949, and was read as Windows-1252. If its names look wrong, save it as UTF-8",
             name);
}

char *document_text(Job *job, Arena *arena, const Document *document) {
    bool is_guessed = false;
    char *text = document_decode(job, arena, document, &is_guessed);
    if (text && is_guessed) warn_encoding_guessed(job, document->name);
    return text;
}

Texts document_keys(Arena *arena, const Document *document, const char *key) {
    Texts values = {0};
    Texts lines = text_split(arena, document->keys ? document->keys : "", "\n");
    size_t length = strlen(key);
    EACH (line, lines)
        if (!strncmp(*line, key, length) && (*line)[length] == '=') PUSH(arena, values, *line + length + 1);
    return values;
}

const char *document_key(Arena *arena, const Document *document, const char *key) {
    Texts values = document_keys(arena, document, key);
    return values.count ? values.items[0] : "";
}
