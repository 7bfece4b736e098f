/* A doubt is something in a table that could change a figure, and that toji cannot settle by itself. */
#pragma once

#include "io/document.h"

/* A doubt is a refusal, and its message names the key that settles it. The exception is a table in a ledger of an
 * earlier release, which must still open: it gets a warning, and the macro is then true. */
#define DOUBT(job, document, ...)                                                                                      \
    (table_is_from_old_ledger(document) ? (job_warn(job, UNKNOWN_STAKE, __VA_ARGS__), true) : REFUSE(job, __VA_ARGS__))

/* The ledger marks such a table with this line among its keys, after those that the user gave. */
#define OLD_LEDGER_KEY "doubts=warn\n"

bool table_is_from_old_ledger(const Document *document);

/* Refuses a key of the table that is given, and is none of "a|b". */
bool key_check_choice(Job *job, const Document *document, const char *key, const char *choices);
