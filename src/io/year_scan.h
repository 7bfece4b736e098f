/* Finding years among the other words and numbers of a name, a title or a label. */
#pragma once

#include "base/arena.h"

enum { YEAR_DIGITS = 4 };

/* Finds the first four digits that stand alone and lie from 1900 to 2100. Returns where they start, or NULL and leaves
 * `year` as it was. The next search starts YEAR_DIGITS further on. */
const char *year_find(const char *text, int *year);
/* The same for a year that starts a date without separators, such as 202006 or 20200615. Returns where the date ends.
 */
const char *year_find_in_date(const char *text, int *year);
/* The one year that the texts name, however often; 0 if they name none, or several. */
int year_only_in(const Texts *texts);
/* The year that ends a text such as "class_2010" or "2010년", or 0. There it may be any that a project can have. `stem`
 * gets what stands before it, as a keyword. */
int year_at_end(Arena *arena, const char *text, const char **stem);
