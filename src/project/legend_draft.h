/* Legends from the names that a GIS keeps for a map's codes. */
#pragma once

#include "io/table.h"
#include "tables/formats/palette.h"

/* The rows of a legend, and a `note` that says CHECK where a class was guessed from a word of its name, or not at all.
 * NULL after a fault. */
Table *legend_draft(Job *job, const char *file_name, const Swatches *swatches);
/* Makes a palette's document that of a legend. Refuses unless every label is the name of a class. */
bool legend_from_palette(Job *job, Document *document);
