#include "base/words/message.h"

#include <string.h>

Message message_make_from(Arena *arena, Stake stake, const char *id, const char *format, va_list values) {
    Message message = {.id = id, .stake = stake};
    message.text = say_one_line(arena, &message.arguments, format, values);
    return message;
}

Message message_make(Arena *arena, Stake stake, const char *id, const char *format, ...) {
    va_list values;
    va_start(values, format);
    Message message = message_make_from(arena, stake, id, format, values);
    va_end(values);
    return message;
}

/* One that a ledger kept may hold any bytes. */
static const char *one_line(Arena *arena, const char *text) {
    return message_make(arena, NO_STAKE, "", "%s", text).text;
}

Message message_copy(Arena *arena, const Message *message) {
    Message copy = {
        .id = arena_text(arena, message->id), .text = one_line(arena, _(message->text)), .stake = message->stake};
    EACH (argument, message->arguments) PUSH(arena, copy.arguments, one_line(arena, *argument));
    return copy;
}

static const char *replaced(Arena *arena, const char *text, const char *old_text, const char *new_text) {
    g_autoptr(GString) english = g_string_new(text);
    g_autoptr(GString) korean = g_string_new(in_korean(text));
    g_string_replace(english, old_text, new_text, 0);
    g_string_replace(korean, old_text, new_text, 0);
    phrase_note(english->str, korean->str);
    return one_line(arena, english->str);
}

Message message_replace(Arena *arena, const Message *message, const char *old_text, const char *new_text) {
    Message changed = {
        .id = message->id, .text = replaced(arena, message->text, old_text, new_text), .stake = message->stake};
    EACH (argument, message->arguments) PUSH(arena, changed.arguments, replaced(arena, *argument, old_text, new_text));
    return changed;
}

Message message_with_cure(Arena *arena, const Message *message, const char *cure) {
    Message longer = message_copy(arena, message);
    longer.text = say(arena, "%s. %s", message->text, cure);
    PUSH(arena, longer.arguments, cure);
    return longer;
}

bool messages_have(const Messages *messages, const Message *message) {
    EACH (earlier, *messages)
        if (!strcmp(earlier->text, message->text)) return true;
    return false;
}
