/* Words for people are made in English, which is what tables, JSON and the ledger keep. As each phrase is made, its
 * Korean is noted in the call's phrasebook, and is looked up wherever the phrase is shown or becomes part of another.
 * So the language may be chosen after a message was made, and the report can hold both. */
#pragma once

#include "base/arena.h"
#include "base/words/language.h"

#include <stdarg.h>

typedef struct Phrasebook Phrasebook;

Phrasebook *phrasebook_open(Arena *arena, Language language);
/* Makes it this thread's, as `uselocale` does a locale. Returns the one before. */
Phrasebook *phrasebook_use(Phrasebook *phrasebook);
Language spoken_language(void);
/* A language that is `final` holds against any later one. LANGUAGE_AUTO changes nothing. */
void speak_language(Language language, bool final);

/* A phrase with nothing that varies. Returns it. */
const char *phrase(const char *english);
#define _(english) phrase(english)
/* Like `arena_format`. An argument that is a phrase of more than one word is translated with it. */
char *say(Arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* The same as one line of UTF-8, whatever the arguments held. `arguments` gets what each conversion prints. */
char *say_one_line(Arena *arena, Texts *arguments, const char *format, va_list values) G_GNUC_PRINTF(3, 0);
char *say_list(Arena *arena, const char *const *texts, size_t count, const char *separator);
/* "file.csv, line 3". A table has one for each row, so these are known by their form and not noted. */
char *say_place(Arena *arena, const char *file, int line);
/* "line 3" of such a place. */
const char *say_line_of(Arena *arena, const char *place);
void phrase_note(const char *english, const char *korean);

/* Text that is no phrase stays as it is. The result lasts as long as the text and the call. */
const char *in_korean(const char *text);
const char *in_spoken_language(const char *text);
/* For words that go straight to people: a text or format of the catalogue, in the spoken language. */
const char *localised(const char *english) __attribute__((format_arg(1)));
