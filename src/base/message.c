#include "base/message.h"

#include <string.h>

/* Messages quote users' files, which may hold any bytes. */
static const char *one_line(Arena *arena, const char *raw) {
    return arena_take(arena, g_strdelimit(g_utf8_make_valid(raw, -1), "\r\n\033", ' '));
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

/* An argument is what its conversion adds to the text before it, so its type need not be known. */
Message message_make_from(Arena *arena, const char *id, const char *format, va_list values) {
    Message message = {.id = id};
    for (const char *at = strchr(format, '%'); at; at = strchr(at, '%')) {
        size_t start = (size_t)(at - format);
        at += 1 + strcspn(at + 1, "%cdefgisux");
        if (*at++ == '%') continue;
        g_autofree char *before = print_start(format, start, values);
        g_autofree char *after = print_start(format, (size_t)(at - format), values);
        PUSH(arena, message.arguments, one_line(arena, after + strlen(before)));
    }
    g_autofree char *text = print_start(format, strlen(format), values);
    message.text = one_line(arena, text);
    return message;
}

Message message_make(Arena *arena, const char *id, const char *format, ...) {
    va_list values;
    va_start(values, format);
    Message message = message_make_from(arena, id, format, values);
    va_end(values);
    return message;
}

Message message_copy(Arena *arena, const Message *message) {
    Message copy = {.id = arena_text(arena, message->id), .text = one_line(arena, message->text)};
    EACH (argument, message->arguments) PUSH(arena, copy.arguments, one_line(arena, *argument));
    return copy;
}

static const char *replaced(Arena *arena, const char *text, const char *old_text, const char *new_text) {
    g_autoptr(GString) changed = g_string_new(text);
    g_string_replace(changed, old_text, new_text, 0);
    return one_line(arena, changed->str);
}

Message message_replace(Arena *arena, const Message *message, const char *old_text, const char *new_text) {
    Message changed = {.id = message->id, .text = replaced(arena, message->text, old_text, new_text)};
    EACH (argument, message->arguments) PUSH(arena, changed.arguments, replaced(arena, *argument, old_text, new_text));
    return changed;
}

Message message_with_cure(Arena *arena, const Message *message, const char *cure) {
    Message longer = message_copy(arena, message);
    longer.text = arena_format(arena, "%s. %s", message->text, cure);
    PUSH(arena, longer.arguments, cure);
    return longer;
}

bool messages_have(const Messages *messages, const Message *message) {
    EACH (earlier, *messages)
        if (!strcmp(earlier->text, message->text)) return true;
    return false;
}
