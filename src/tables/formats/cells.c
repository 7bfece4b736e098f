#include "tables/formats/cells.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/formats/delimited.h"
#include "tables/formats/markup.h"
#include "tables/formats/xls.h"
#include "tables/formats/xlsx.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <string.h>

static bool starts_with(const Document *document, const char *signature) {
    return document->size > 16 && !memcmp(document->data, signature, strlen(signature));
}

static CellGrid read_layer(Arena *arena, OGRLayerH layer) {
    CellGrid grid = {.worksheet = arena_text(arena, OGR_L_GetName(layer))};
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(fields); i++)
        grid_put(arena, &grid, (CellAddress){-1, (size_t)i}, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i)));
    for (OGRFeatureH row = NULL; !grid_is_too_large(&grid) && (row = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(row))
        for (int i = 0; i < OGR_F_GetFieldCount(row); i++)
            grid_put(arena, &grid, (CellAddress){(int)OGR_F_GetFID(row), (size_t)i}, OGR_F_GetFieldAsString(row, i));
    return grid;
}

static bool read_geopackage(Arena *arena, const char *path, CellGrids *layers) {
    GDALDatasetH package = GDALOpenEx(path, GDAL_OF_VECTOR, (const char *const[]){"GPKG", NULL}, NULL, NULL);
    if (!package) return false;
    CPLErrorReset();
    for (int i = 0; i < GDALDatasetGetLayerCount(package); i++)
        PUSH(arena, *layers, read_layer(arena, GDALDatasetGetLayer(package, i)));
    bool whole = CPLGetLastErrorType() < CE_Failure;
    GDALClose(package);
    return whole;
}

static bool unpacks_within_limit(Arena *arena, const char *archive) {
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

static void unlink_from_memory(void *path) {
    VSIUnlink(path);
}

/* GDAL remembers an archive's listing by its path, so each file gets a new one. */
static const char *memory_path(Arena *arena, const Document *document, const char *ending) {
    char *path = arena_format(arena, "/vsimem/toji-%s.%s", (char *)arena_take(arena, g_uuid_string_random()), ending);
    VSIFCloseL(VSIFileFromMemBuffer(path, (GByte *)document->data, document->size, false));
    return arena_adopt(arena, path, unlink_from_memory);
}

static bool read_ways(Job *job, Arena *arena, TableFile *file) {
    g_autoptr(Arena) scratch = arena_open();
    const Document *document = file->document;
    bool whole = true;
    if (starts_with(document, "SQLite format 3")) {
        whole = read_geopackage(arena, memory_path(scratch, document, "gpkg"), &file->ways);
    } else if (starts_with(document, "\xd0\xcf\x11\xe0")) {
        whole = xls_read(arena, document->data, document->size, &file->ways);
    } else if (starts_with(document, "PK\3\4")) {
        const char *archive = arena_format(scratch, "/vsizip/{%s}", memory_path(scratch, document, "zip"));
        if (!unpacks_within_limit(scratch, archive))
            return REFUSE(job, "workbook_too_large",
                          "%s unpacks to more than the limit of %d MB. Save the table alone, as CSV", document->name,
                          MAX_TABLE_MB);
        whole = xlsx_read(arena, archive, &file->ways);
    } else {
        const char *text = document_text(job, arena, document);
        TRY(text);
        if (text_is_markup(text))
            whole = markup_read(arena, text, &file->ways);
        else
            file->text = text;
    }
    for (const char *delimiter = document->builtin ? "," : ",\t;|"; file->text && *delimiter; delimiter++)
        PUSH(arena, file->ways, delimited_read(arena, file->text, *delimiter, HEADER_WITHIN_ROWS + 1));
    if (whole) return true;
    return REFUSE(job, "workbook_unreadable",
                  "%s is not a readable workbook: it is damaged, has a password, or is older than Excel 97. Save it "
                  "again as .xlsx or CSV",
                  document->name);
}

bool worksheet_is_metadata(const CellGrid *grid) {
    static const char *const NAMES[] = {"메타정보", "메타데이터", "주석",  "통계설명", "설명", "metadata",
                                        "meta",     "notes",      "about", "readme",   "info", NULL};
    return grid->worksheet && text_choice(grid->worksheet, NAMES) >= 0;
}

static bool keep_named_worksheet(Job *job, Arena *arena, const char *name, TableFile *file) {
    CellGrids kept = {0};
    Texts names = {0};
    EACH (way, file->ways) {
        PUSH(arena, names, way->worksheet);
        if (text_equal(way->worksheet, name) || worksheet_is_metadata(way)) PUSH(arena, kept, *way);
    }
    file->ways = kept;
    if (texts_have(&names, name)) return true;
    return REFUSE(job, "worksheet_unknown", "%s has no worksheet '%s'. Use one of: %s", file->document->name, name,
                  text_some(arena, &names, 20));
}

bool table_file_open(Job *job, Arena *arena, const Document *document, TableFile *file) {
    *file = (TableFile){.document = document};
    TRY(read_ways(job, arena, file));
    EACH (way, file->ways)
        if (grid_is_too_large(way)) return refuse_too_many_cells(job, document->name);
    const char *worksheet = document_key(arena, document, "sheet");
    return file->text || !*worksheet || keep_named_worksheet(job, arena, worksheet, file);
}

bool table_file_cells(Job *job, Arena *arena, const TableFile *file, const CellGrid *way, CellGrid *grid) {
    const char *name = file->document->name;
    *grid = file->text ? delimited_read(arena, file->text, way->delimiter, SIZE_MAX) : *way;
    if (grid_is_too_large(grid)) return refuse_too_many_cells(job, name);
    if (grid->bare_formula)
        return REFUSE(job, "formula_without_value",
                      "%s, cell %s: the formula has no stored value. Open the file in a spreadsheet and save it again, "
                      "or type the value",
                      name, grid->bare_formula);
    if (!grid->broken_line) return true;
    return REFUSE(job, "quote_unclosed",
                  "%s, line %d: a quotation mark is not closed in its row. Close or remove it, or take the line break "
                  "out of the cell",
                  name, grid->broken_line);
}

bool refuse_too_many_cells(Job *job, const char *name) {
    return REFUSE(job, "too_many_cells", "%s has more than the limit of %d cells. Split or sum the table", name,
                  MAX_TABLE_CELLS);
}

bool refuse_several_worksheets(Job *job, const TableFile *file, const CellGrid *first, const CellGrid *second) {
    return REFUSE(job, "several_worksheets",
                  "%s: worksheets '%s' and '%s' both hold such a table. Give the file once for each, as "
                  "`{path: FILE, sheet: NAME}`",
                  file->document->name, first->worksheet, second->worksheet);
}
