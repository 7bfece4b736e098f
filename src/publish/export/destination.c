#include "publish/export/destination.h"

#include "base/text.h"
#include "io/files.h"
#include "io/gdal_use.h"
#include "io/output/draft.h"

#include <string.h>

static const char *const ENDINGS[] = {"gpkg", "xlsx", "fgb", "geojson", "shp", NULL};
static const char *const DRIVERS[] = {"GPKG", "", "FlatGeobuf", "GeoJSON", "ESRI Shapefile"};

static void close_dataset(void *state) {
    Destination *destination = state;
    if (destination->dataset) GDALClose(g_steal_pointer(&destination->dataset));
}

bool destination_open(Job *job, Arena *arena, const char *path, const Crs *crs, Destination *destination) {
    const char *dot = strrchr(path, '.');
    int format = dot ? text_choice(g_ascii_strcasecmp(dot, ".json") ? dot + 1 : "geojson", ENDINGS) : -1;
    if (format < 0)
        return REFUSE(job, "export_format",
                      "%s: the name's ending gives the format. Use .gpkg, .fgb, .geojson, .shp or .xlsx", path);
    *destination = (Destination){
        .job = job,
        .arena = arena,
        .format = (ExportFormat)format,
        .path = path,
        .draft = draft_open(job, arena, path),
        .crs = crs,
        .written = table_open(job->arena, "layer,file,#rows"),
        .styles = table_open(arena, "f_table_catalog,f_table_schema,f_table_name,f_geometry_column,styleName,"
                                    "styleQML,styleSLD,#useAsDefault,description,owner,ui,update_time")};
    arena_adopt(arena, destination, close_dataset);
    TRY(destination->draft);
    if (format != FORMAT_XLSX) return true;
    destination->book = workbook_open_draft(job, arena, draft_path(arena, destination->draft, path));
    return destination->book;
}

static bool close_file(Destination *destination) {
    CPLErrorReset();
    if (destination->dataset && destination->format == FORMAT_GPKG) GDALDatasetCommitTransaction(destination->dataset);
    close_dataset(destination);
    if (!gdal_failed()) return true;
    return gdal_write_failed(destination->job, destination->path);
}

static bool is_whole_number(const char *column) {
    return g_str_has_suffix(column, "year") || text_among(column, "useAsDefault|source");
}

static OGRFieldType field_type(const Table *table, size_t column) {
    if (!table->numeric[column]) return OFTString;
    return is_whole_number(table->names.items[column]) ? OFTInteger : OFTReal;
}

static void set_text(const Destination *destination, OGRFeatureH feature, int field, const char *text) {
    enum { SHAPEFILE_TEXT_BYTES = 254 };
    OGR_F_SetFieldString(feature, field, text);
    if (destination->format != FORMAT_SHAPEFILE || strlen(text) <= SHAPEFILE_TEXT_BYTES) return;
    job_warn(destination->job, NO_STAKE, "text_cut_in_shapefile",
             "%s: text in the column %s is cut to the %d bytes that a shapefile holds. A .gpkg keeps it whole",
             destination->path, OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(feature, field)), SHAPEFILE_TEXT_BYTES);
}

static bool create_layer(Destination *destination, const char *name, const char *path, const Table *like,
                         bool polygons) {
    static const char *const OPTIONS[][3] = {[FORMAT_FGB] = {"SPATIAL_INDEX=NO"},
                                             [FORMAT_GEOJSON] = {"RFC7946=YES"},
                                             [FORMAT_SHAPEFILE] = {"ENCODING=UTF-8", "RESIZE=YES"}};
    if (destination->format != FORMAT_GPKG) TRY(close_file(destination));
    if (!destination->dataset) {
        destination->dataset =
            GDALCreate(GDALGetDriverByName(DRIVERS[destination->format]),
                       draft_path(destination->arena, destination->draft, path), 0, 0, 0, GDT_Unknown, NULL);
        TRY(destination->dataset && (destination->format != FORMAT_GPKG ||
                                     GDALDatasetStartTransaction(destination->dataset, false) == OGRERR_NONE));
    }
    destination->layer = GDALDatasetCreateLayer(
        destination->dataset, name, polygons ? crs_reference(destination->arena, destination->crs) : NULL,
        polygons ? wkbMultiPolygon : wkbNone, (char **)OPTIONS[destination->format]);
    TRY(destination->layer);
    for (size_t i = 0; i < like->names.count; i++)
        TRY(add_field(destination->layer, like->names.items[i], field_type(like, i)));
    return true;
}

bool destination_start(Destination *destination, const char *name, const Table *like, const char *styled_column,
                       const Palette *palette) {
    const char *ending = strrchr(destination->path, '.');
    const char *stem = arena_format(destination->arena, "%.*s", (int)(ending - destination->path), destination->path);
    if (!destination_takes_tables(destination) && destination->written->row_count)
        stem = arena_format(destination->arena, "%s_%s", stem, name);
    const char *path = arena_format(destination->job->arena, "%s%s", stem, ending);
    if (!text_equal(name, "layer_styles")) ADD_ROW(destination->written, TEXT(name), TEXT(path), NUMBER(0));
    if (destination->book) {
        workbook_start_sheet(destination->book, name, (const double[]){22}, 1, 1);
        workbook_header(destination->book, text_join(destination->arena, like->names.items, like->names.count, "|"),
                        true);
        return true;
    }
    if (like->names.count > (destination->format == FORMAT_SHAPEFILE ? 255 : 1990))
        return REFUSE(destination->job, "too_many_columns",
                      "%s: %zu columns are more than the format holds. Use --level category, or .xlsx", path,
                      like->names.count);
    TRY(create_layer(destination, name, path, like, palette) || gdal_write_failed(destination->job, path));
    if (!palette) return true;
    const char *style = style_for_polygons(destination->arena, styled_column, *palette);
    if (destination->format != FORMAT_GPKG)
        return file_append(
            destination->job,
            draft_path(destination->arena, destination->draft, arena_format(destination->arena, "%s.qml", stem)), style,
            strlen(style), true);
    ADD_ROW(destination->styles, TEXT(""), TEXT(""), TEXT(name), TEXT("geom"), TEXT(name), TEXT(style), TEXT(""),
            NUMBER(1), TEXT("toji"), TEXT(""), TEXT(""), TEXT(""));
    return true;
}

bool destination_add(Destination *destination, const Table *rows, const OGRGeometryH *outlines) {
    Cell *written = table_row(destination->written, destination->written->row_count - 1);
    if (rows != destination->styles) written[2].number += (double)rows->row_count;
    if (destination->book && written[2].number >= WORKSHEET_ROWS)
        return REFUSE(destination->job, "too_many_rows", "%s: %s has more rows than a worksheet holds. Use .gpkg",
                      destination->path, written->text);
    if (destination->book) workbook_rows(destination->book, rows);
    for (size_t row = 0; !destination->book && row < rows->row_count; row++) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(destination->layer));
        for (int i = 0; i < (int)rows->names.count; i++) {
            const Cell *cell = &table_row(rows, row)[i];
            if (cell->text) set_text(destination, feature, i, cell->text);
            if (!cell->text && !isnan(cell->number)) OGR_F_SetFieldDouble(feature, i, cell->number);
        }
        if (outlines && outlines[row]) OGR_F_SetGeometry(feature, outlines[row]);
        /* FlatGeobuf would drop a feature that has no geometry. */
        if (outlines && !outlines[row] && destination->format == FORMAT_FGB)
            job_warn(destination->job, NO_STAKE, "region_without_outline",
                     "%s: '%s' has no outline, so FlatGeobuf leaves it out", destination->path,
                     table_row(rows, row)->text);
        if (!add_feature(destination->layer, feature)) return gdal_write_failed(destination->job, destination->path);
    }
    return true;
}

bool destination_commit(Destination *destination) {
    if (destination->styles->row_count) {
        TRY(destination_start(destination, "layer_styles", destination->styles, NULL, NULL));
        TRY(destination_add(destination, destination->styles, NULL));
    }
    if (destination->book)
        TRY(workbook_save(destination->book));
    else
        TRY(close_file(destination));
    return draft_commit(destination->job, destination->draft);
}
