#include "io/cells.h"

#include "base/limits.h"
#include "base/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <csv.h>
#include <gdal.h>
#include <string.h>

typedef struct {
    Arena *arena;
    CellGrid grid;
    CellRow row;
    size_t cell_count;
    int line;
} Builder;

static void add_cell(Builder *builder, const char *text) {
    builder->grid.too_large |= ++builder->cell_count > MAX_TABLE_CELLS;
    if (builder->grid.too_large) return;
    if (!builder->row.cells.count) builder->row.line = builder->line;
    const char *cell = text_empty(text) ? "" : text_clean(builder->arena, text);
    size_t length = strlen(cell);
    /* Spreadsheets keep a cell as text with ="007", or with an apostrophe before what looks like a formula. */
    if (length > 2 && g_str_has_prefix(cell, "=\"") && cell[length - 1] == '"')
        cell = arena_format(builder->arena, "%.*s", (int)length - 3, cell + 2);
    if (cell[0] == '\'' && cell[1] && strchr("=+-@0123456789", cell[1])) cell++;
    PUSH(builder->arena, builder->row.cells, cell);
}

static void end_row(int terminator, void *state) {
    (void)terminator;
    Builder *builder = state;
    Texts *cells = &builder->row.cells;
    while (cells->count && !*cells->items[cells->count - 1]) cells->count--;
    if (!cells->count) return;
    PUSH(builder->arena, builder->grid.rows, builder->row);
    builder->row = (CellRow){0};
}

static void end_cell(void *text, size_t size, void *builder) {
    add_cell(builder, size ? text : "");
}

static int is_space(unsigned char letter) {
    return letter == ' ';
}

CellGrid cells_from_text(Arena *arena, const char *text, char delimiter, size_t most_rows) {
    Builder builder = {.arena = arena, .grid.delimiter = delimiter};
    struct csv_parser parser;
    csv_init(&parser, CSV_APPEND_NULL | CSV_STRICT_FINI);
    csv_set_delim(&parser, (unsigned char)delimiter);
    csv_set_space_func(&parser, is_space);
    csv_set_blk_size(&parser, 1 << 16); /* the step by which a long cell grows; by default 128 bytes */
    int finished_line = 0;
    while (*text && builder.grid.rows.count < most_rows && !builder.grid.too_large) {
        size_t length = strcspn(text, "\n");
        size_t rows_before = builder.grid.rows.count;
        length += text[length] == '\n';
        builder.line++;
        csv_parse(&parser, text, length, end_cell, end_row, &builder);
        if (builder.grid.rows.count > rows_before) finished_line = builder.line;
        text += length;
    }
    csv_set_opts(&parser, CSV_APPEND_NULL | CSV_STRICT | CSV_STRICT_FINI);
    if (csv_fini(&parser, end_cell, end_row, &builder)) builder.grid.broken_line = finished_line + 1;
    csv_free(&parser);
    return builder.grid;
}

static bool is_geopackage(const Document *document) {
    return !memcmp(document->data, "SQLite format 3", 16);
}

bool document_is_workbook(const Document *document) {
    return document->size > 16 && (is_geopackage(document) || !memcmp(document->data, "PK\3\4", 4) ||
                                   !memcmp(document->data, "\xd0\xcf\x11\xe0", 4));
}

static CellGrid cells_from_worksheet(Arena *arena, OGRLayerH layer, bool with_field_names) {
    Builder builder = {.arena = arena, .grid.worksheet = arena_text(arena, OGR_L_GetName(layer))};
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    for (int i = 0; with_field_names && i < OGR_FD_GetFieldCount(fields); i++)
        add_cell(&builder, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i)));
    end_row(0, &builder);
    for (OGRFeatureH row = NULL; !builder.grid.too_large && (row = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(row)) {
        builder.line = (int)OGR_F_GetFID(row);
        for (int i = 0; i < OGR_F_GetFieldCount(row); i++) add_cell(&builder, OGR_F_GetFieldAsString(row, i));
        end_row(0, &builder);
    }
    return builder.grid;
}

/* GDAL unpacks a worksheet whole, so its size is checked first. */
static bool unpacks_within_limit(Arena *arena, const char *path) {
    const char *archive = arena_format(arena, "/vsizip/{%s}", path);
    char **members = VSIReadDirRecursive(archive);
    double total_mb = 0;
    for (char **member = members; member && *member; member++) {
        VSIStatBufL status;
        if (!VSIStatL(arena_format(arena, "%s/%s", archive, *member), &status))
            total_mb += (double)status.st_size / (1 << 20);
    }
    CSLDestroy(members);
    return total_mb <= MAX_TABLE_MB;
}

bool cells_from_workbook(Job *job, Arena *arena, const Document *document, CellGrids *worksheets) {
    static const char *const DRIVERS[] = {"XLSX", "GPKG", NULL};
    static const char *const SETTINGS[][2] = {{"OGR_XLSX_HEADERS", "DISABLE"}, {"OGR_XLSX_FIELD_TYPES", "STRING"}};
    /* GDAL remembers an archive's listing by its path, so each workbook gets a new one. */
    const char *path = arena_format(arena, "/vsimem/toji-%s.%s", (char *)arena_take(arena, g_uuid_string_random()),
                                    is_geopackage(document) ? "gpkg" : "xlsx");
    VSIFCloseL(VSIFileFromMemBuffer(path, (GByte *)document->data, document->size, false));
    for (size_t i = 0; i < G_N_ELEMENTS(SETTINGS); i++) CPLSetThreadLocalConfigOption(SETTINGS[i][0], SETTINGS[i][1]);
    bool fits = unpacks_within_limit(arena, path);
    GDALDatasetH workbook = fits ? GDALOpenEx(path, GDAL_OF_VECTOR, DRIVERS, NULL, NULL) : NULL;
    CPLErrorReset();
    for (int i = 0; workbook && i < GDALDatasetGetLayerCount(workbook); i++)
        PUSH(arena, *worksheets,
             cells_from_worksheet(arena, GDALDatasetGetLayer(workbook, i), is_geopackage(document)));
    bool whole = workbook && CPLGetLastErrorType() < CE_Failure;
    if (workbook) GDALClose(workbook);
    for (size_t i = 0; i < G_N_ELEMENTS(SETTINGS); i++) CPLSetThreadLocalConfigOption(SETTINGS[i][0], NULL);
    VSIUnlink(path);
    if (!fits)
        return REFUSE(job, "workbook_too_large",
                      "%s unpacks to more than the limit of %d MB. Save the table alone, as CSV", document->name,
                      MAX_TABLE_MB);
    if (whole) return true;
    return REFUSE(job, "workbook_unreadable", "%s is not a readable .xlsx workbook. Save it again as .xlsx or CSV",
                  document->name);
}
