/* What a table's keys in the project file add to its figures, and which of them they pick. */
#pragma once

#include "tables/facts.h"

/* Like `facts_read`, and then applies the keys `columns`, `ignore`, `unit` and `year`. If there is a COLUMN_YEAR, every
 * figure gets a year: from its labels, the key, the table's title or the file's name. */
bool facts_read_selected(Job *job, const Document *document, const SheetColumn *columns, Facts *facts);
/* Warns that a key of the table changed nothing, if it is given, and says so in the receipt. */
void key_had_no_effect(Job *job, const Document *document, const char *key, const char *reason);
/* Whether the key `missing` says that a figure which the table lacks is 0. */
bool missing_is_zero(const Document *document);
/* For a cell such as n/a, in a year that matters. It is no doubt if the key `missing` is given. */
bool doubt_missing_figure(Job *job, const Document *document, const char *place, int year, const char *text);
bool doubt_no_figures(const Facts *facts);
