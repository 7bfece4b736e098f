/* A cell's text in several styles, and the plain text that a person takes from it. A raised footnote mark is no part of
 * the number or the name before it, but the 2 of km² and of CO₂ is. */
#pragma once

#include "base/arena.h"

typedef enum { ON_THE_LINE, RAISED, LOWERED } TextPosition;

typedef struct {
    TextPosition position;
    /* Differs between pieces that are set apart in another way: by their size, or by being struck out or hidden. */
    guint manner;
} TextLook;

/* The looks are noted within the text, by code points that Unicode keeps for such use. */
typedef struct {
    GString *text;
    guint manner; /* of the last piece */
} RichText;

/* The text is freed with the arena. */
RichText rich_text_open(Arena *arena);
void rich_text_add(RichText *rich, const char *piece, TextLook look);
void rich_text_break_line(RichText *rich);
/* Of a font in a workbook. A size of 0 is unknown. */
TextLook font_look(TextPosition position, double size_pt, bool is_struck_out);

/* Reads any text, in which signs such as ¹ are raised too, and gives valid UTF-8. `is_doubtful` is set if digits stand
 * together that may not be one number. */
const char *rich_text_plain(Arena *arena, const char *text, bool *is_doubtful);
