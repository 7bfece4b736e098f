/* A warning or an error: its words, and what a program needs to translate or rank it. */
#pragma once

#include "base/arena.h"

#include <stdarg.h>

typedef struct {
    const char *id; /* names the kind of message; it stays when the wording changes */
    const char *text;
    Texts arguments; /* as the text has them, in its order */
} Message;

typedef VECTOR(Message) Messages;

/* Each of the format's conversions is an argument. The result is one line of UTF-8, whatever they held. */
Message message_make(Arena *arena, const char *id, const char *format, ...) G_GNUC_PRINTF(3, 4);
Message message_make_from(Arena *arena, const char *id, const char *format, va_list values) G_GNUC_PRINTF(3, 0);
Message message_copy(Arena *arena, const Message *message);
/* The same, with one piece of text in place of another. */
Message message_replace(Arena *arena, const Message *message, const char *old_text, const char *new_text);
/* The same, with a sentence after it. */
Message message_with_cure(Arena *arena, const Message *message, const char *cure);
bool messages_have(const Messages *messages, const Message *message);
