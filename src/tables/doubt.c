#include "tables/doubt.h"

#include "base/text.h"

#include <string.h>

bool table_is_from_old_ledger(const Document *document) {
    return document->keys && strstr(document->keys, OLD_LEDGER_KEY);
}

bool key_check_choice(Job *job, const Document *document, const char *key, const char *choices) {
    const char *given = document_key(job->arena, document, key);
    if (!*given || text_among(given, choices)) return true;
    Texts names = text_split(job->arena, choices, "|");
    return REFUSE(job, "table_key_choice", "%s: `%s` is '%s'. Write %s or %s", document->name, key, given,
                  names.items[0], names.items[1]);
}
