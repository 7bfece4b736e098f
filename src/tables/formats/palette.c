#include "tables/formats/palette.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/gdal_use.h"
#include "io/paths.h"
#include "tables/formats/grid.h"
#include "tables/formats/xml.h"

#include <string.h>

bool path_is_palette(const char *path) {
    return path_has_extension(path, "qml|clr|dbf") || g_str_has_suffix(path, ".aux.xml");
}

const char *palette_label(const Swatches *swatches, const char *code) {
    EACH (swatch, *swatches)
        if (text_equal(swatch->code, code)) return swatch->label;
    return NULL;
}

static const char *colour_of(Arena *arena, const char *const *channels, double scale) {
    double levels[3];
    for (int i = 0; i < 3; i++)
        if (!text_to_number(channels[i], &levels[i]) || levels[i] < 0 || levels[i] * scale > 255) return "";
    return arena_format(arena, "#%02x%02x%02x", (int)(levels[0] * scale + 0.5), (int)(levels[1] * scale + 0.5),
                        (int)(levels[2] * scale + 0.5));
}

static size_t column_like(Arena *arena, const CellRow *titles, const char *pattern) {
    size_t column = 0;
    while (column < titles->cells.count && !text_capture(arena, pattern, titles->cells.items[column])) column++;
    return column;
}

static size_t label_column(Arena *arena, const CellRow *titles, const char *field) {
    for (size_t column = 0; field && column < titles->cells.count; column++)
        if (!g_ascii_strcasecmp(titles->cells.items[column], field)) return column;
    if (field) return titles->cells.count;
    size_t column = column_like(arena, titles, "^class_?names?$|^label3?$|^name$|분류명");
    return column < titles->cells.count
               ? column
               : column_like(arena, titles, "name|label|class|cover|legend|desc|categ|_nm$|분류|명$");
}

/* The first row has the titles. Without a column of values, the rows count from 0. */
static Swatches swatches_of(Arena *arena, const CellGrid *grid, const char *field) {
    Swatches swatches = {0};
    if (!grid->rows.count) return swatches;
    const CellRow *titles = grid->rows.items;
    size_t value = column_like(arena, titles, "^(value|gridcode|pixel_?value|code)$");
    size_t label = label_column(arena, titles, field);
    const size_t colours[] = {column_like(arena, titles, "^r(ed)?$"), column_like(arena, titles, "^g(reen)?$"),
                              column_like(arena, titles, "^b(lue)?$")};
    double scale = 255; /* ArcGIS writes colours from 0 to 1 */
    double level = 0;
    for (const CellRow *row = titles + 1; row < titles + grid->rows.count; row++)
        for (int i = 0; i < 3; i++)
            if (text_to_number(row_cell(row, colours[i]), &level) && level > 1) scale = 1;
    for (const CellRow *row = titles + 1; row < titles + grid->rows.count; row++) {
        const char *code = value < titles->cells.count ? text_code(arena, row_cell(row, value))
                                                       : arena_format(arena, "%d", row->line - 2);
        const char *channels[] = {row_cell(row, colours[0]), row_cell(row, colours[1]), row_cell(row, colours[2])};
        if (*row_cell(row, label))
            PUSH(arena, swatches, (Swatch){code, row_cell(row, label), colour_of(arena, channels, scale)});
    }
    return swatches;
}

static void put_raw(Arena *arena, CellGrid *grid, CellAddress at, const char *bytes) {
    const char *korean = !bytes || reads_as_utf8(arena, bytes) ? NULL : korean_from_cp949(arena, bytes);
    grid_put(arena, grid, at, korean ? korean : bytes);
}

Swatches palette_of_table(Arena *arena, void *attribute_table, const char *field) {
    CellGrid grid = {0};
    for (int row = -1; row < MIN(GDALRATGetRowCount(attribute_table), MAX_CODES); row++)
        for (int column = 0; column < GDALRATGetColumnCount(attribute_table); column++)
            put_raw(arena, &grid, (CellAddress){row + 2, (size_t)column},
                    row < 0 ? GDALRATGetNameOfCol(attribute_table, column)
                            : GDALRATGetValueAsString(attribute_table, row, column));
    return swatches_of(arena, &grid, field);
}

Swatches palette_of_dbf(Arena *arena, const char *gdal_path, const char *field) {
    g_autoptr(Arena) scratch = arena_open();
    GDALDatasetH dataset =
        own_dataset(scratch, GDALOpenEx(gdal_path, GDAL_OF_VECTOR, (const char *const[]){"ESRI Shapefile", NULL},
                                        (const char *const[]){"ENCODING=", NULL}, NULL));
    OGRLayerH layer = dataset ? GDALDatasetGetLayer(dataset, 0) : NULL;
    CellGrid grid = {0};
    OGRFeatureDefnH fields = layer ? OGR_L_GetLayerDefn(layer) : NULL;
    for (int i = 0; fields && i < OGR_FD_GetFieldCount(fields); i++)
        put_raw(arena, &grid, (CellAddress){1, (size_t)i}, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i)));
    OGRFeatureH row = NULL;
    for (int line = 2; layer && line < MAX_CODES && (row = OGR_L_GetNextFeature(layer)); line++, OGR_F_Destroy(row))
        for (int i = 0; i < OGR_F_GetFieldCount(row); i++)
            put_raw(arena, &grid, (CellAddress){line, (size_t)i}, OGR_F_GetFieldAsString(row, i));
    return swatches_of(arena, &grid, field);
}

typedef struct {
    Arena *arena;
    Swatches swatches;
    CellGrid table;
} XmlReader;

static void visit_table(XmlReader *reader, const xmlNode *table) {
    CellAddress title = {1, 0};
    int line = 1;
    EACH_CHILD (child, table) {
        if (xml_is(child, "FieldDefn")) {
            grid_put(reader->arena, &reader->table, title, xml_text(reader->arena, xml_child(child, "Name")));
            title.column++;
        }
        if (!xml_is(child, "Row")) continue;
        CellAddress at = {++line, 0};
        EACH_CHILD (cell, child) {
            if (!xml_is(cell, "F")) continue;
            grid_put(reader->arena, &reader->table, at, xml_text(reader->arena, cell));
            at.column++;
        }
    }
}

static void visit_element(void *state, const xmlNode *element) {
    XmlReader *reader = state;
    Arena *arena = reader->arena;
    if (xml_is(element, "GDALRasterAttributeTable")) {
        if (!reader->table.rows.count) visit_table(reader, element);
        return;
    }
    const char *code = xml_attribute(element, "value");
    const char *colour = xml_attribute(element, "color");
    bool is_hex = *colour == '#' && strspn(colour + 1, "0123456789abcdefABCDEF") >= 6;
    if (*code && *xml_attribute(element, "label"))
        PUSH(arena, reader->swatches,
             (Swatch){text_code(arena, code), text_clean(arena, xml_attribute(element, "label")),
                      arena_format(arena, "%.7s", is_hex ? colour : "")});
}

/* Each line is a code, three or four levels, and perhaps a label. */
static Swatches read_clr(Arena *arena, const char *text) {
    Swatches swatches = {0};
    Texts lines = text_split(arena, text, "\n");
    EACH (line, lines) {
        Texts words = text_split(arena, *line, " \t,");
        double number = 0;
        if (words.count < 4 || !text_to_number(words.items[0], &number)) continue;
        size_t first_word = words.count > 4 && text_to_number(words.items[4], &number) ? 5 : 4;
        const char *label = text_join(arena, words.items + first_word, words.count - first_word, " ");
        PUSH(arena, swatches, (Swatch){text_code(arena, words.items[0]), label, colour_of(arena, words.items + 1, 1)});
    }
    return swatches;
}

Swatches palette_read(Job *job, const Document *document) {
    Arena *arena = job->arena;
    if (path_has_extension(document->name, "dbf")) return palette_of_dbf(arena, document->name, NULL);
    const char *text = document_text(job, arena, document);
    if (!text) return (Swatches){0};
    if (path_has_extension(document->name, "clr")) return read_clr(arena, text);
    /* QGIS starts with a document type, which declares nothing. */
    const char *style = strstr(text, "<qgis");
    if (style) text = style;
    XmlReader reader = {.arena = arena};
    xml_each(text, strlen(text), "UTF-8", "paletteEntry|item|category|GDALRasterAttributeTable", visit_element,
             &reader);
    return reader.table.rows.count ? swatches_of(arena, &reader.table, NULL) : reader.swatches;
}
