/* From a file's bytes to its worksheets or its text. The format is known by the content, whatever the file's name. */
#pragma once

#include "io/document.h"
#include "tables/formats/grid.h"

typedef struct {
    CellGrids ways;   /* the worksheets, or the start of the text under each delimiter */
    const char *text; /* NULL for worksheets */
    bool encoding_is_guessed;
    /* The key `sheet` may name a file in a zip. This is what is left of it to name a worksheet; NULL but for a zip. */
    const char *worksheet_in_zip;
} FileWays;

/* Gives no warning. */
bool file_ways_read(Job *job, Arena *arena, const Document *document, FileWays *read);
