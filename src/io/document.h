/* A small input file, held whole so that the ledger can keep it. */
#pragma once

#include "base/job.h"

typedef struct {
    const char *name; /* the path, or the name of a built-in */
    const uint8_t *data;
    size_t size;
    bool builtin;
    const char *keys; /* what the project says of a table, as lines of "key=value"; or NULL */
} Document;

typedef VECTOR(Document) Documents;

/* `path` as seen from `folder`, which may be NULL. Windows separators are understood. */
char *path_resolve(Arena *arena, const char *folder, const char *path);
/* `place` says who asked for the file, or is NULL. */
bool document_read(Job *job, const char *place, const char *path, size_t most_bytes, Document *document);
/* A built-in of `kind` ("legends", "factors"; NULL for none) by name, else a table file. */
bool document_find(Job *job, const char *place, const char *kind, const char *folder, const char *name,
                   Document *document);
/* The text as UTF-8 with \n line ends, from UTF-8, UTF-16, CP949 or Windows-1252. */
char *document_text(Job *job, Arena *arena, const Document *document);
/* The same for a caller that keeps the text, and gives the warning each time that it is used. */
char *document_decode(Job *job, Arena *arena, const Document *document, bool *is_guessed);
void warn_encoding_guessed(Job *job, const char *name);
/* `bytes` converted from CP949 if they read as Korean; else NULL. */
char *korean_from_cp949(Arena *arena, const char *bytes);
/* Whether `bytes` are UTF-8, and not CP949 that happens to be valid as UTF-8, as 천 is. */
bool reads_as_utf8(Arena *arena, const char *bytes);
/* The values of one of a table's keys, and the first of them or "". */
Texts document_keys(Arena *arena, const Document *document, const char *key);
const char *document_key(Arena *arena, const Document *document, const char *key);
