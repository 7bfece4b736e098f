/* Colours, and QGIS styles that use them. They are told apart with any common colour blindness. */
#pragma once

#include "io/output/folder.h"
#include "land/land.h"

/* "#rrggbb" */
const char *category_colour(Category category);
/* The legend's, or a shade of the category's. */
const char *class_colour(Arena *arena, const LandClass *classes, size_t class_index);
/* `share` of the way from one colour to another. */
const char *colour_mix(Arena *arena, const char *from, const char *to, double share);
void colour_parts(const char *colour, short *red_green_blue);

typedef struct {
    double value; /* a code; or, in a ramp, the upper end of a step */
    const char *colour, *label;
} Swatch;

typedef struct {
    VECTOR(Swatch) swatches;
    bool ramp;
} Palette;

/* Steps of t CO2e/ha/yr, from removals in blue to emissions in red. */
Palette emission_ramp(Arena *arena);
Palette stock_ramp(Arena *arena);
/* In the steps of 영급. */
Palette age_ramp(Arena *arena);

/* Writes maps/NAME.qml, which QGIS loads with maps/NAME.tif. */
bool style_write_raster(const Folder *folder, const char *name, Palette palette);
/* A style for polygons, by a field that holds the palette's values or, in a palette of codes, its labels. */
char *style_for_polygons(Arena *arena, const char *field, Palette palette);
