#include "publish/maps/style.h"

#include "io/files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define QML_START                                                                                                      \
    "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n<qgis version=\"3.22\" "                              \
    "styleCategories=\"Symbology\">\n"

const char *category_colour(Category category) {
    static const char *const COLOURS[] = {"#117755", "#e9c85a", "#9ad0b8", "#3b86c4", "#b8433a", "#9a9a9a"};
    return COLOURS[category];
}

void colour_parts(const char *colour, short *red_green_blue) {
    unsigned long bits = strtoul(colour + 1, NULL, 16);
    for (int i = 0; i < 3; i++) red_green_blue[i] = (short)(bits >> (16 - 8 * i) & 0xff);
}

const char *colour_mix(Arena *arena, const char *from, const char *to, double share) {
    short a[3];
    short b[3];
    long bits = 0;
    colour_parts(from, a);
    colour_parts(to, b);
    for (int i = 0; i < 3; i++) bits = bits << 8 | lround(a[i] + (b[i] - a[i]) * share);
    return arena_format(arena, "#%06lx", bits);
}

const char *class_colour(Arena *arena, const LandClass *classes, size_t class_index) {
    if (*classes[class_index].colour) return classes[class_index].colour;
    int before = 0;
    for (size_t i = CLASS_UNCLASSIFIED + 1; i < class_index; i++)
        before += classes[i].category == classes[class_index].category;
    int step = (before + 1) / 2;
    return colour_mix(arena, category_colour(classes[class_index].category), before % 2 ? "#ffffff" : "#000000",
                      1 - pow(0.72, step));
}

static const char *step_label(Arena *arena, const double *limits, size_t step, size_t count) {
    if (!step) return arena_format(arena, localised("below %g"), limits[0]);
    if (step + 1 == count) return arena_format(arena, localised("above %g"), limits[step - 1]);
    return arena_format(arena, localised("%g to %g"), limits[step - 1], limits[step]);
}

static Palette ramp_of(Arena *arena, const double *limits, const char *const *colours, size_t count) {
    Palette palette = {.ramp = true};
    for (size_t i = 0; i < count; i++) {
        const char *label = step_label(arena, limits, i, count);
        PUSH(arena, palette.swatches, (Swatch){i + 1 < count ? limits[i] : INFINITY, colours[i], label});
    }
    return palette;
}

Palette emission_ramp(Arena *arena) {
    static const double LIMITS[] = {-12, -8, -5, -2, -0.1, 0.1, 2, 10, 50};
    static const char *const COLOURS[] = {"#0b3570", "#2468a8", "#5a9bcb", "#9cc7e2", "#d3e6f1",
                                          "#f1f0ec", "#fbd5b5", "#f0975f", "#cf4a2c", "#7f1412"};
    return ramp_of(arena, LIMITS, COLOURS, G_N_ELEMENTS(COLOURS));
}

Palette stock_ramp(Arena *arena) {
    static const double LIMITS[] = {5, 25, 50, 75, 100, 150, 200};
    static const char *const COLOURS[] = {"#f7f5dc", "#e2ebb0", "#bbdb96", "#8ac585",
                                          "#56a974", "#2c8961", "#12684f", "#06453a"};
    return ramp_of(arena, LIMITS, COLOURS, G_N_ELEMENTS(COLOURS));
}

Palette age_ramp(Arena *arena) {
    static const double LIMITS[] = {10, 20, 30, 40, 50, 60, 80};
    static const char *const COLOURS[] = {"#fde725", "#a0da39", "#4ac16d", "#1fa187",
                                          "#277f8e", "#365c8d", "#46327e", "#440154"};
    return ramp_of(arena, LIMITS, COLOURS, G_N_ELEMENTS(COLOURS));
}

static void append_xml(GString *xml, const char *format, ...) G_GNUC_PRINTF(2, 3);

static void append_xml(GString *xml, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *escaped = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append(xml, escaped);
}

bool style_write_raster(const Folder *folder, const char *name, Palette palette) {
    g_autoptr(GString) xml = g_string_new(QML_START "<pipe>\n");
    g_string_append(xml, palette.ramp
                             ? "<rasterrenderer type=\"singlebandpseudocolor\" band=\"1\" "
                               "opacity=\"1\"><rastershader><colorrampshader colorRampType=\"DISCRETE\" clip=\"0\">\n"
                             : "<rasterrenderer type=\"paletted\" band=\"1\" opacity=\"1\"><colorPalette>\n");
    EACH (swatch, palette.swatches)
        append_xml(xml, "<%s value=\"%g\" color=\"%s\" alpha=\"255\" label=\"%s\"/>\n",
                   palette.ramp ? "item" : "paletteEntry", swatch->value, swatch->colour, swatch->label);
    g_string_append(xml, palette.ramp ? "</colorrampshader></rastershader>" : "</colorPalette>");
    g_string_append(xml, "</rasterrenderer>\n</pipe>\n</qgis>\n");
    return file_append(folder->job, folder_path(folder, arena_format(folder->job->arena, "maps/%s.qml", name)),
                       xml->str, xml->len, true);
}

char *style_for_polygons(Arena *arena, const char *field, Palette palette) {
    GString *xml = g_string_new(QML_START);
    const Swatch *swatches = palette.swatches.items;
    append_xml(xml, "<renderer-v2 type=\"%s\" attr=\"%s\" graduatedMethod=\"GraduatedColor\">\n<%s>\n",
               palette.ramp ? "graduatedSymbol" : "categorizedSymbol", field, palette.ramp ? "ranges" : "categories");
    for (size_t i = 0; i < palette.swatches.count; i++) {
        if (palette.ramp)
            append_xml(xml, "<range lower=\"%g\" upper=\"%g\"", i ? swatches[i - 1].value : -1e30,
                       fmin(swatches[i].value, 1e30));
        else
            append_xml(xml, "<category value=\"%s\"", swatches[i].label);
        append_xml(xml, " symbol=\"%zu\" label=\"%s\" render=\"true\"/>\n", i, swatches[i].label);
    }
    append_xml(xml, "</%s>\n<symbols>\n", palette.ramp ? "ranges" : "categories");
    for (size_t i = 0; i < palette.swatches.count; i++) {
        short colour[3];
        colour_parts(swatches[i].colour, colour);
        append_xml(
            xml,
            "<symbol type=\"fill\" name=\"%zu\" alpha=\"1\"><layer class=\"SimpleFill\" enabled=\"1\"><prop "
            "k=\"color\" v=\"%d,%d,%d,255\"/>"
            "<prop k=\"outline_color\" v=\"70,70,70,255\"/><prop k=\"outline_width\" v=\"0.1\"/></layer></symbol>\n",
            i, colour[0], colour[1], colour[2]);
    }
    g_string_append(xml, "</symbols>\n</renderer-v2>\n</qgis>\n");
    return arena_take(arena, g_string_free(xml, false));
}
