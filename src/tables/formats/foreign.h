/* Formats that toji knows by sight and does not read, so that a sound file is never called damaged. */
#pragma once

#include "io/document.h"

/* Both are phrases. */
typedef struct {
    const char *name, *cure;
} ForeignFormat;

extern const ForeignFormat OLD_EXCEL, LOCKED_WORKBOOK, LOCKED_ZIP, OTHER_ZIP, NESTED_ARCHIVE, OTHER_DATABASE;

/* These are NULL for anything else. By the file's first bytes: */
const ForeignFormat *foreign_file(const Document *document);
/* By the start of its text, which is neither a workbook nor a page with a table: */
const ForeignFormat *foreign_text(const char *text);
/* By the name of a stream in a compound file, or of a part in a zip: */
const ForeignFormat *foreign_part(const char *name);

bool refuse_foreign_format(Job *job, const char *file_name, const ForeignFormat *format);
