#include "tables/layout/range.h"

#include "base/text.h"

#include <string.h>

/* What the text does not give stays as it is. */
static bool read_corner(const char *text, CellAddress *corner) {
    enum { MOST_LETTERS = 3 };
    size_t column = 0;
    size_t letters = 0;
    for (; g_ascii_isalpha(text[letters]) && letters < MOST_LETTERS; letters++)
        column = column * 26 + (size_t)(g_ascii_toupper(text[letters]) - 'A' + 1);
    if (letters) corner->column = column - 1;
    return !text[letters] || text_to_int(text + letters, 1, G_MAXINT, &corner->line);
}

bool range_is_given(const CellRange *range) {
    return range->first.line != G_MININT || range->first.column || range->last.line != G_MAXINT ||
           range->last.column != SIZE_MAX;
}

bool range_read(Job *job, const Document *document, CellRange *range) {
    const char *given = document_key(job->arena, document, "range");
    *range = (CellRange){.first = {G_MININT, 0}, .last = {G_MAXINT, SIZE_MAX}};
    if (!*given) return true;
    Texts corners = text_split(job->arena, given, ":-");
    bool is_read = corners.count == 2 && read_corner(corners.items[0], &range->first);
    is_read = is_read && read_corner(corners.items[1], &range->last);
    if (is_read && range->first.line <= range->last.line && range->first.column <= range->last.column) return true;
    return REFUSE(job, "range_malformed",
                  "%s: the range is '%s'. Write its first and last cell, as A5:F20, or its lines, as 5-20",
                  document->name, given);
}

CellGrid range_crop(Arena *arena, const CellRange *range, const CellGrid *grid) {
    if (!range_is_given(range)) return *grid;
    CellGrid cropped = *grid;
    memset(&cropped.rows, 0, sizeof cropped.rows);
    EACH (row, grid->rows) {
        if (row->line < range->first.line || row->line > range->last.line) continue;
        CellRow kept = {.line = row->line, .indent = row->indent};
        for (size_t column = range->first.column; column < row->cells.count && column <= range->last.column; column++)
            PUSH(arena, kept.cells, row->cells.items[column]);
        while (kept.cells.count && !*kept.cells.items[kept.cells.count - 1]) kept.cells.count--;
        if (kept.cells.count) PUSH(arena, cropped.rows, kept);
    }
    return cropped;
}
