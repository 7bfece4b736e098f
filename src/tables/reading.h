/* How each of the user's tables was understood, for `toji check`. */
#pragma once

#include "base/names.h"
#include "io/document.h"

typedef struct Readings {
    Names files;
    VECTOR(Names) notes; /* for each file */
} Readings;

/* Of the rows as understood, so many are shown. */
enum { ROWS_SHOWN = 4 };

/* Does nothing unless the job gathers readings. */
void reading_note(Job *job, const Document *document, const char *format, ...) G_GNUC_PRINTF(3, 4);
