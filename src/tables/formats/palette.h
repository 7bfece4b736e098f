/* The names and colours that a GIS keeps for a map's codes. */
#pragma once

#include "io/document.h"

typedef struct {
    const char *code, *label;
    const char *colour; /* "#rrggbb" or "" */
} Swatch;

typedef VECTOR(Swatch) Swatches;

/* By its name: a .qml, a .clr, or an attribute table in a .dbf or an .aux.xml. */
bool path_is_palette(const char *path);
/* Empty if it has none. */
Swatches palette_read(Job *job, const Document *document);
/* `field` holds the labels, or is NULL for the one that looks like it. */
Swatches palette_of_table(Arena *arena, void *attribute_table, const char *field);
Swatches palette_of_dbf(Arena *arena, const char *gdal_path, const char *field);
/* NULL if it has no such code. */
const char *palette_label(const Swatches *swatches, const char *code);
