#include "tables/formats/file_ways.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/paths.h"
#include "tables/doubt.h"
#include "tables/formats/delimited.h"
#include "tables/formats/foreign.h"
#include "tables/formats/markup.h"
#include "tables/formats/xls.h"
#include "tables/formats/xlsx.h"
#include "tables/formats/zip.h"
#include "tables/numeral.h"

#include <gdal.h>
#include <string.h>

typedef struct {
    Job *job;
    Arena *arena, *scratch;
    CellGrid blank; /* from which each worksheet starts */
    FileWays *read;
} Reader;

static bool starts_with(const Document *document, const char *signature) {
    return document->size > 16 && !memcmp(document->data, signature, strlen(signature));
}

static bool is_zip(const Document *document) {
    return starts_with(document, "PK\3\4") || starts_with(document, "PK\5\6");
}

static bool is_gzip(const Document *document) {
    return starts_with(document, "\x1f\x8b");
}

static bool refuse_damaged(Job *job, const char *name) {
    return REFUSE(job, "workbook_unreadable",
                  "%s is not a readable workbook or archive: it is damaged or cut short. Download it again, or save it "
                  "again as .xlsx or CSV",
                  name);
}

static bool check_unpacking(Job *job, const char *name, Unpacking unpacking) {
    if (unpacking == UNPACKING_FAILED) return refuse_damaged(job, name);
    if (unpacking == NEEDS_PASSWORD) return refuse_foreign_format(job, name, &LOCKED_ZIP);
    if (unpacking == NEEDS_OTHER_METHOD) return refuse_foreign_format(job, name, &OTHER_ZIP);
    if (unpacking == UNPACKED) return true;
    return REFUSE(job, "workbook_too_large",
                  "%s unpacks to more than the limit of %d MB. Save only the rows that you need, as CSV", name,
                  MAX_TABLE_MB);
}

static CellGrid read_layer(Arena *arena, OGRLayerH layer) {
    CellGrid grid = {.worksheet = arena_text(arena, OGR_L_GetName(layer))};
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(fields); i++)
        grid_put(arena, &grid, (CellAddress){-1, (size_t)i}, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i)));
    for (OGRFeatureH row = NULL; !grid_is_too_large(&grid) && (row = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(row))
        for (int i = 0; i < OGR_F_GetFieldCount(row); i++) {
            CellAddress at = {(int)OGR_F_GetFID(row), (size_t)i};
            bool is_real = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(row, i)) == OFTReal;
            if (is_real && OGR_F_IsFieldSetAndNotNull(row, i))
                grid_put_number(arena, &grid, at, OGR_F_GetFieldAsDouble(row, i), "");
            else
                grid_put(arena, &grid, at, OGR_F_GetFieldAsString(row, i));
        }
    return grid;
}

static bool read_geopackage(const Reader *reader, const Document *document) {
    const char *path = path_in_memory(reader->scratch, document->data, document->size, "gpkg");
    GDALDatasetH package = GDALOpenEx(path, GDAL_OF_VECTOR, (const char *const[]){"GPKG", NULL}, NULL, NULL);
    if (!package && !memmem(document->data, document->size, "gpkg_", strlen("gpkg_")))
        return refuse_foreign_format(reader->job, document->name, &OTHER_DATABASE);
    if (!package) return refuse_damaged(reader->job, document->name);
    CPLErrorReset();
    for (int i = 0; i < GDALDatasetGetLayerCount(package); i++)
        PUSH(reader->arena, reader->read->ways, read_layer(reader->arena, GDALDatasetGetLayer(package, i)));
    bool whole = CPLGetLastErrorType() < CE_Failure;
    GDALClose(package);
    return whole || refuse_damaged(reader->job, document->name);
}

static bool read_compound_file(const Reader *reader, const Document *document) {
    const ForeignFormat *foreign = NULL;
    if (xls_read(reader->arena, document, &reader->blank, &reader->read->ways, &foreign)) return true;
    if (foreign) return refuse_foreign_format(reader->job, document->name, foreign);
    return refuse_damaged(reader->job, document->name);
}

static bool read_text(const Reader *reader, const Document *document) {
    FileWays *read = reader->read;
    const char *text = document_decode(reader->job, reader->scratch, document, &read->encoding_is_guessed);
    TRY(text);
    if (text_is_markup(text))
        return markup_read(reader->arena, text, &reader->blank, &read->ways) ||
               refuse_damaged(reader->job, document->name);
    const ForeignFormat *foreign = reader->blank.is_from_ledger ? NULL : foreign_text(text);
    if (foreign) return refuse_foreign_format(reader->job, document->name, foreign);
    read->text = arena_text(reader->arena, text);
    for (const char *delimiter = document->builtin ? "," : ",\t;|"; *delimiter; delimiter++)
        PUSH(reader->arena, read->ways, delimited_read(reader->arena, text, *delimiter, HEADER_WITHIN_ROWS + 1));
    return true;
}

/* Refuses a zip that is neither a workbook nor a plain archive. */
static bool open_zip(const Reader *reader, const Document *document, Zip *zip) {
    *zip = zip_open(reader->scratch, document->data, document->size);
    EACH (member, zip->members)
        if (foreign_part(member->name))
            return refuse_foreign_format(reader->job, document->name, foreign_part(member->name));
    if (zip->members.count || starts_with(document, "PK\5\6")) return true;
    return check_unpacking(reader->job, document->name, zip_failure(zip));
}

static bool read_zipped_workbook(const Reader *reader, const Document *document, const Zip *zip) {
    return check_unpacking(reader->job, document->name,
                           xlsx_read(reader->arena, zip, &reader->blank, &reader->read->ways));
}

/* Of a file that is not to be unpacked any further. */
static bool read_table(const Reader *reader, const Document *document) {
    if (starts_with(document, "SQLite format 3")) return read_geopackage(reader, document);
    if (starts_with(document, "\xd0\xcf\x11\xe0")) return read_compound_file(reader, document);
    if (is_zip(document)) {
        Zip zip;
        TRY(open_zip(reader, document, &zip));
        if (zip_is_workbook(&zip)) return read_zipped_workbook(reader, document, &zip);
    }
    const ForeignFormat *foreign = is_zip(document) || is_gzip(document) ? &NESTED_ARCHIVE : foreign_file(document);
    return foreign ? refuse_foreign_format(reader->job, document->name, foreign) : read_text(reader, document);
}

/* What systems and publishers put beside a table. */
static bool is_enclosure(Arena *arena, const char *name) {
    return text_capture(arena, "(^|/)(\\.|__MACOSX/|(thumbs\\.db|desktop\\.ini)$)", name) ||
           text_capture(arena, "(^|/)(read_?me|licen[cs]e|citation)(\\.(txt|html?))?$", name) ||
           path_has_extension(name, "md|pdf|doc|docx|hwp|hwpx|png|jpg|jpeg");
}

/* Beside X_E_All_Data.csv, FAOSTAT packs lists such as X_E_Flags.csv, and the same figures without their flags. */
static bool is_faostat_enclosure(Arena *arena, const Zip *zip, const char *name) {
    const char *flagged = text_capture(arena, "^(.*)_NOFLAG\\.csv$", name);
    if (flagged) return zip_find(zip, arena_format(arena, "%s.csv", flagged));
    return text_capture(arena, "(^|[_/])(Flags|Symboles|(Area|Item|Element)_?Codes)\\.csv$", name) ||
           text_capture(arena, "_[EFS]_(Elements|Units|Sources|Indicators|Purposes)\\.csv$", name);
}

/* The key is a file's name, with or without its folders, and then perhaps a slash and a worksheet. Returns the
 * worksheet or ""; NULL if the key names another file. */
static const char *worksheet_after(const char *key, const char *name) {
    for (const char *tail = name; tail; tail = strchr(tail, '/') ? strchr(tail, '/') + 1 : NULL) {
        if (!g_str_has_prefix(key, tail)) continue;
        const char *rest = key + strlen(tail);
        if (!*rest || *rest == '/') return rest + (*rest == '/');
    }
    return NULL;
}

static const ZipMember *choose_member(const Reader *reader, const Document *document, const Zip *zip) {
    Arena *arena = reader->scratch;
    const char *key = document_key(reader->arena, document, "sheet");
    VECTOR(const ZipMember *) named = {0};
    VECTOR(const ZipMember *) tables = {0};
    Texts names = {0};
    EACH (member, zip->members) {
        if (*key && worksheet_after(key, member->name)) PUSH(arena, named, member);
        if (is_enclosure(arena, member->name) || is_faostat_enclosure(arena, zip, member->name)) continue;
        PUSH(arena, tables, member);
        PUSH(arena, names, member->name);
    }
    EACH (member, named) {
        if (named.count > 1 && !g_str_has_prefix(key, (*member)->name)) continue;
        reader->read->worksheet_in_zip = worksheet_after(key, (*member)->name);
        return *member;
    }
    reader->read->worksheet_in_zip = key;
    if (tables.count == 1) return tables.items[0];
    /* So that a document alone in a zip is named as what it is. */
    if (zip->members.count == 1) return zip->members.items;
    TRY(tables.count ||
        REFUSE(reader->job, "zip_without_table", "%s holds no table. Give one as .xlsx or CSV", document->name));
    SORT(names, text_compare);
    (void)REFUSE(reader->job, "zip_with_several_tables",
                 "%s holds several files: %s. Name the one that is meant, as `{path: FILE, sheet: NAME}`",
                 document->name, text_some(arena, &names, 20));
    return NULL;
}

static bool read_zip(const Reader *reader, const Document *document) {
    Zip zip;
    TRY(open_zip(reader, document, &zip));
    if (zip_is_workbook(&zip)) return read_zipped_workbook(reader, document, &zip);
    const ZipMember *member = choose_member(reader, document, &zip);
    TRY(member);
    const char *name = arena_format(reader->scratch, "%s/%s", document->name, member->name);
    Bytes bytes = {0};
    TRY(check_unpacking(reader->job, document->name, zip_unpack(reader->scratch, &zip, member, &bytes)));
    return read_table(reader, &(Document){.name = name, .data = bytes.items, .size = bytes.count});
}

static bool read_gzip(const Reader *reader, const Document *document) {
    Bytes bytes = {0};
    Unpacking unpacking = gzip_unpack(reader->scratch, document->data, document->size, &bytes);
    TRY(check_unpacking(reader->job, document->name, unpacking));
    return read_table(reader, &(Document){.name = document->name, .data = bytes.items, .size = bytes.count});
}

/* Earlier releases read a worksheet's text with a decimal point, whatever marks its other cells had. */
static void keep_decimal_points(Arena *arena, CellGrid *grid) {
    MarksSeen marks = {0};
    EACH (row, grid->rows)
        EACH (cell, row->cells) marks_see(&marks, *cell);
    if (!marks.comma) return;
    EACH (row, grid->rows)
        for (size_t column = 0; column < row->cells.count; column++) {
            const char *text = row->cells.items[column];
            double number = 0;
            bool percent = false;
            if (numeral_parse(text, 0, &number, &percent) != NUMERAL_AMBIGUOUS) continue;
            numeral_parse(text, '.', &number, &percent);
            CellAddress at = {row->line, column};
            grid_doubt(arena, grid, (CellDoubt){DOUBT_MARK, at, text, NULL});
            grid_put_number(arena, grid, at, number, percent ? "0\\%" : "");
        }
}

static bool read_file(const Reader *reader, const Document *document) {
    if (is_zip(document)) return read_zip(reader, document);
    return is_gzip(document) ? read_gzip(reader, document) : read_table(reader, document);
}

bool file_ways_read(Job *job, Arena *arena, const Document *document, FileWays *read) {
    g_autoptr(Arena) scratch = arena_open();
    *read = (FileWays){0};
    Reader reader = {job, arena, scratch, {.is_from_ledger = table_is_from_old_ledger(document)}, read};
    TRY(read_file(&reader, document));
    if (reader.blank.is_from_ledger && !read->text)
        EACH (way, read->ways) keep_decimal_points(arena, way);
    return true;
}
