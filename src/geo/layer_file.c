#include "geo/layer_file.h"

#include "base/text.h"
#include "io/gdal_use.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <glob.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

static bool has_extension(const char *path, const char *extensions) {
    const char *dot = strrchr(path, '.');
    g_autofree char *extension = g_ascii_strdown(dot ? dot + 1 : "", -1);
    return text_among(extension, extensions);
}

bool path_is_sidecar(const char *path) {
    return has_extension(path, "dbf|shx|prj|cpg|qix|sbn|sbx|qmd|qml|xml|ovr|tfw|msk|vat");
}

static bool add_file(Job *job, const LayerSpec *spec, const char *path, LayerFiles *files) {
    path = arena_text(job->arena, path);
    if (!has_extension(path, "zip")) {
        PUSH(job->arena, *files, (LayerFile){.path = path, .gdal_path = path});
        return true;
    }
    const char *archive = arena_format(job->arena, "/vsizip/{%s}", path);
    Texts members = {0};
    for (char **member = own_list(job->arena, VSIReadDirRecursive(archive)); member && *member; member++) {
        g_autofree char *name = g_path_get_basename(*member);
        bool wanted = !spec->layer || !has_extension(name, "shp") ||
                      text_equal(name, arena_format(job->arena, "%s.shp", spec->layer));
        if (wanted && *name != '.' && has_extension(name, "shp|gpkg|geojson|fgb|tif|tiff|img|asc"))
            PUSH(job->arena, members, *member);
    }
    SORT(members, text_compare);
    EACH (member, members)
        PUSH(job->arena, *files,
             (LayerFile){.path = path, .gdal_path = arena_format(job->arena, "%s/%s", archive, *member)});
    if (members.count) return true;
    return REFUSE(job, "archive_empty",
                  "%s: %s holds no map or shapefile, or is cut short. Download it again, or unpack it", spec->place,
                  path);
}

/* The order decides which of two files lies on top, so the caller's alphabet must have no say in it. */
static Texts paths_matching(Arena *arena, const char *pattern) {
    Texts paths = {0};
    glob_t found = {0};
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t callers = uselocale(plain);
    if (!glob(pattern, GLOB_BRACE, NULL, &found))
        for (size_t i = 0; i < found.gl_pathc; i++) PUSH(arena, paths, arena_text(arena, found.gl_pathv[i]));
    uselocale(callers);
    freelocale(plain);
    globfree(&found);
    return paths;
}

bool layer_files_find(Job *job, const LayerSpec *spec, LayerFiles *files) {
    EACH (pattern, spec->patterns) {
        if (g_file_test(*pattern, G_FILE_TEST_EXISTS)) {
            TRY(add_file(job, spec, *pattern, files));
            continue;
        }
        size_t before = files->count;
        Texts paths = paths_matching(job->arena, *pattern);
        EACH (path, paths)
            if (!path_is_sidecar(*path)) TRY(add_file(job, spec, *path, files));
        if (files->count == before)
            return REFUSE(job, "layer_not_found", "%s: %s: no such file. Check the path%s", spec->place, *pattern,
                          spec->in_project_file ? ", which starts from the project file's folder" : "");
    }
    return true;
}

static GDALDatasetH open_polygons(Arena *arena, const char *gdal_path) {
    /* A shapefile's .cpg is often wrong, so its text is taken raw and decoded by what it holds. */
    const char *const RAW_TEXT[] = {"@ENCODING=", NULL};
    return own_dataset(arena, GDALOpenEx(gdal_path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL, RAW_TEXT, NULL));
}

OGRLayerH layer_file_open_polygons(Job *job, Arena *arena, const LayerFile *file) {
    GDALDatasetH dataset = open_polygons(arena, file->gdal_path);
    OGRLayerH layer = dataset ? GDALDatasetGetLayerByName(dataset, file->layer_name) : NULL;
    TRY(layer || REFUSE(job, "layer_gone", "%s can no longer be opened (%s). Leave the inputs alone during a run",
                        file->path, gdal_reason(arena)));
    return layer;
}

bool layer_seek_feature(OGRLayerH layer, int64_t first) {
    if (!*OGR_L_GetFIDColumn(layer)) return OGR_L_SetNextByIndex(layer, first) == OGRERR_NONE;
    char *filter = sqlite3_mprintf("\"%w\" >= %lld", OGR_L_GetFIDColumn(layer), (long long)first);
    bool ok = OGR_L_SetAttributeFilter(layer, filter) == OGRERR_NONE;
    sqlite3_free(filter);
    return ok;
}

/* A GeoPackage's table is read in the order of its ids, but a view need not be. */
static bool is_table(GDALDatasetH dataset, const char *name) {
    char *query = sqlite3_mprintf("SELECT name FROM sqlite_master WHERE type = 'table' AND name = %Q", name);
    OGRLayerH found = GDALDatasetExecuteSQL(dataset, query, NULL, NULL);
    bool table = found && OGR_L_GetFeatureCount(found, true) > 0;
    if (found) GDALDatasetReleaseResultSet(dataset, found);
    sqlite3_free(query);
    return table;
}

static bool choose_crs(Job *job, const LayerSpec *spec, OGRSpatialReferenceH reference, LayerFile *file) {
    file->crs = spec->crs ? crs_parse(job, spec->place, spec->crs) : crs_from_reference(job, file->path, reference);
    TRY(file->crs || !spec->crs);
    if (!file->crs || !file->crs->geographic || box_is_empty(file->box)) return true;
    double degrees = file->crs->unit * 180 / G_PI;
    /* A global map's edge may overshoot the pole by half a cell. */
    double most_latitude = 90.001 + (file->polygons ? 0 : fmin(layer_file_cell(file) * degrees / 2, 1));
    Box box = file->box;
    if (fmax(-box.min_x, box.max_x) * degrees <= 361 && fmax(-box.min_y, box.max_y) * degrees <= most_latitude)
        return true;
    return REFUSE(job, "coordinates_not_degrees",
                  "%s is labelled %s, in degrees, but its coordinates reach (%.9g, %.9g). Give its real system with "
                  "`crs:`, as in crs: \"EPSG:5186\"",
                  file->path, file->crs->name, box.max_x, box.max_y);
}

static bool describe_polygons(Job *job, const LayerSpec *spec, GDALDatasetH dataset, LayerFile *file) {
    Texts names = {0};
    OGRLayerH chosen = NULL;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (OGR_L_GetGeomType(layer) == wkbNone) continue;
        PUSH(job->arena, names, arena_text(job->arena, OGR_L_GetName(layer)));
        if (!spec->layer || text_equal(spec->layer, OGR_L_GetName(layer))) chosen = layer;
    }
    if (!names.count)
        return REFUSE(job, "layer_without_polygons", "%s holds no polygons. Give a raster or a polygon file for %s",
                      file->path, spec->title);
    if (!chosen || (!spec->layer && names.count > 1))
        return REFUSE(job, "layer_choice", "%s holds the layers %s. Choose one with `layer:`", file->path,
                      text_some(job->arena, &names, 12));
    if (spec->band)
        return REFUSE(job, "band_of_polygons", "%s: %s holds polygons, which have no bands. Remove `band:`",
                      spec->place, file->path);
    file->polygons = true;
    file->layer_name = arena_text(job->arena, OGR_L_GetName(chosen));
    const char *format = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    if (text_equal(file->path, file->gdal_path) &&
        (text_equal(format, "ESRI Shapefile") ||
         (text_equal(format, "GPKG") && *OGR_L_GetFIDColumn(chosen) && is_table(dataset, file->layer_name))))
        file->seekable_features = OGR_L_GetFeatureCount(chosen, false);
    OGREnvelope extent;
    if (OGR_L_GetExtent(chosen, &extent, true) == OGRERR_NONE)
        file->box = (Box){extent.MinX, extent.MinY, extent.MaxX, extent.MaxY};
    return choose_crs(job, spec, OGR_L_GetSpatialRef(chosen), file);
}

static GDALDatasetH open_subdataset(Job *job, Arena *arena, const LayerSpec *spec, GDALDatasetH container,
                                    LayerFile *file) {
    Texts names = {0};
    for (char **item = GDALGetMetadata(container, "SUBDATASETS"); item && *item; item++) {
        const char *path = strstr(*item, "_NAME=");
        const char *name = strrchr(*item, ':');
        if (!path || !name) continue;
        PUSH(job->arena, names, arena_text(job->arena, name + 1));
        if (text_equal(name + 1, spec->layer)) file->gdal_path = arena_text(job->arena, path + strlen("_NAME="));
    }
    GDALDatasetH dataset =
        texts_have(&names, spec->layer) ? own_dataset(arena, GDALOpen(file->gdal_path, GA_ReadOnly)) : NULL;
    TRY(dataset || REFUSE(job, "raster_choice", "%s holds the rasters %s. Choose one with `layer:`", file->path,
                          text_some(job->arena, &names, 12)));
    return dataset;
}

double layer_file_cell(const LayerFile *file) {
    const double *transform = file->geotransform;
    return sqrt(fabs(transform[1] * transform[5] - transform[2] * transform[4]));
}

static bool describe_raster(Job *job, const LayerSpec *spec, GDALDatasetH dataset, LayerFile *file) {
    file->band_count = GDALGetRasterCount(dataset);
    file->band = MAX(spec->band, 1);
    if (file->band > file->band_count)
        return REFUSE(job, "band_unknown", "%s: %s has no band %d. Choose one from 1 to %d", spec->place, file->path,
                      file->band, file->band_count);
    if (GDALGetGeoTransform(dataset, file->geotransform) != CE_None || !isnormal(layer_file_cell(file)))
        return REFUSE(
            job, "raster_not_placed",
            "%s does not say where it lies, or is cut short. Restore it or its world file, or georeference it",
            file->path);
    if (spec->field || spec->encoding)
        return REFUSE(job, "field_of_raster",
                      "%s: %s is a raster, which has no fields. Remove `field:` and `encoding:`", spec->place,
                      file->path);
    GDALRasterBandH band = GDALGetRasterBand(dataset, file->band);
    int has_nodata = 0;
    file->width = GDALGetRasterXSize(dataset);
    file->height = GDALGetRasterYSize(dataset);
    file->type = GDALGetRasterDataType(band);
    file->nodata = GDALGetRasterNoDataValue(band, &has_nodata);
    file->has_nodata = has_nodata;
    int mask = GDALGetMaskFlags(band);
    file->has_mask = mask != GMF_ALL_VALID && mask != GMF_NODATA;
    file->has_alpha = mask & GMF_ALPHA;
    double scale = GDALGetRasterScale(band, NULL);
    double offset = GDALGetRasterOffset(band, NULL);
    if (scale != 1 || offset != 0)
        job_warn(job, "scale_ignored",
                 "%s has a scale of %g and an offset of %g, which were ignored: its codes are the stored values. If "
                 "they should apply, use gdal_translate -unscale",
                 file->path, scale, offset);
    GDALGetBlockSize(band, &file->block_width, &file->block_height);
    bool interleaved =
        file->band_count > 1 && text_equal(GDALGetMetadataItem(dataset, "INTERLEAVE", "IMAGE_STRUCTURE"), "PIXEL");
    file->plain_blocks = !interleaved && text_equal(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "GTiff");
    file->signed_bytes =
        file->type == GDT_Byte && text_equal(GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE"), "SIGNEDBYTE");
    for (int corner = 0; corner < 4; corner++) {
        double x = 0;
        double y = 0;
        GDALApplyGeoTransform(file->geotransform, corner & 1 ? file->width : 0, corner & 2 ? file->height : 0, &x, &y);
        box_add(&file->box, x, y);
    }
    return choose_crs(job, spec, GDALGetSpatialRef(dataset), file);
}

static void add_part(Job *job, LayerFile *file, const char *path) {
    PUSH(job->arena, file->parts, arena_text(job->arena, path));
    /* While an editor holds a GeoPackage open, its changes are in this log. */
    const char *log = arena_format(job->arena, "%s-wal", path);
    VSIStatBufL status;
    if (!VSIStatL(log, &status) && status.st_size > 0) PUSH(job->arena, file->parts, log);
}

/* GDAL does not list a virtual raster's source that is named like NETCDF:file:variable. */
static bool has_unlisted_source(GDALDatasetH dataset) {
    char **xml = text_equal(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "VRT")
                     ? GDALGetMetadata(dataset, "xml:VRT")
                     : NULL;
    return xml && *xml && g_regex_match_simple("<Source(Filename|Dataset)[^>]*>\\w+:", *xml, G_REGEX_RAW, 0);
}

static void list_parts(Job *job, Arena *arena, GDALDatasetH dataset, LayerFile *file, int depth) {
    const char *own_archive = arena_format(arena, "/vsizip/{%s}", file->path);
    file->has_other_parts |= has_unlisted_source(dataset);
    for (char **part = own_list(arena, GDALGetFileList(dataset)); part && *part; part++) {
        bool regular = g_file_test(*part, G_FILE_TEST_IS_REGULAR);
        file->has_other_parts |= !regular && !g_str_has_prefix(*part, own_archive);
        if (!regular || texts_have(&file->parts, *part)) continue;
        add_part(job, file, *part);
        GDALDatasetH inner =
            depth < 8 && has_extension(*part, "vrt") ? own_dataset(arena, GDALOpen(*part, GA_ReadOnly)) : NULL;
        if (inner) list_parts(job, arena, inner, file, depth + 1);
    }
}

bool layer_file_describe(Job *job, const LayerSpec *spec, LayerFile *file) {
    g_autoptr(Arena) arena = arena_open();
    file->box = EMPTY_BOX;
    CPLErrorReset();
    GDALDatasetH dataset = spec->field ? open_polygons(arena, file->gdal_path) : NULL;
    if (!dataset) dataset = own_dataset(arena, GDALOpenEx(file->gdal_path, GDAL_OF_RASTER, NULL, NULL, NULL));
    if (!dataset && !gdal_failed()) dataset = open_polygons(arena, file->gdal_path);
    if (!dataset)
        return REFUSE(job, "layer_unreadable",
                      "%s cannot be read as a raster or as polygons (%s). Check that it is whole, and copy it again",
                      file->path, gdal_reason(arena));
    if (g_file_test(file->path, G_FILE_TEST_IS_REGULAR)) add_part(job, file, file->path);
    list_parts(job, arena, dataset, file, 0);
    file->has_other_parts |= !file->parts.count;
    if (!GDALGetRasterCount(dataset) && GDALGetMetadata(dataset, "SUBDATASETS")) {
        dataset = open_subdataset(job, arena, spec, dataset, file);
        TRY(dataset);
    }
    return GDALGetRasterCount(dataset) ? describe_raster(job, spec, dataset, file)
                                       : describe_polygons(job, spec, dataset, file);
}

void layer_files_shift(const LayerSpec *spec, LayerFiles *files) {
    if (!layer_spec_is_shifted(spec)) return;
    /* One latitude serves all files in degrees, so that their seams stay closed. */
    Box in_degrees = EMPTY_BOX;
    EACH (file, *files)
        if (crs_turn(file->crs) > 0) in_degrees = box_union(in_degrees, file->box);
    EACH (file, *files) {
        if (box_is_empty(file->box)) continue;
        file->shift_x = spec->shift_east_m / crs_east_unit_m(file->crs, box_middle_y(in_degrees));
        file->shift_y = spec->shift_north_m / crs_north_unit_m(file->crs, box_middle_y(in_degrees));
        file->box = box_shift(file->box, file->shift_x, file->shift_y);
        file->geotransform[0] += file->shift_x;
        file->geotransform[3] += file->shift_y;
    }
}
