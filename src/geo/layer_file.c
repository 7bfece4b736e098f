#include "geo/layer_file.h"

#include "base/text.h"
#include "geo/files/attributes.h"
#include "geo/files/parts.h"
#include "geo/files/tiff_tags.h"
#include "geo/files/unread.h"
#include "io/gdal_use.h"
#include "io/paths.h"

#include <cpl_string.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

static GDALDatasetH open_polygons(Arena *arena, const LayerFile *file) {
    /* A shapefile's .cpg is often wrong, so its text is taken raw and decoded by what it holds. GDAL
     * would take the 08 of a GeoJSON's 08/03/15 for the year. */
    const char *const options[] = {"@ENCODING=", "@DATE_AS_STRING=YES",
                                   file->has_wide_integers ? "@ADJUST_TYPE=YES" : NULL, NULL};
    return own_dataset(arena, GDALOpenEx(file->gdal_path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL, options, NULL));
}

OGRLayerH layer_file_open_polygons(Job *job, Arena *arena, const LayerFile *file) {
    GDALDatasetH dataset = open_polygons(arena, file);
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

/* The file's own system gives way to the layer's. */
static bool settle_crs(Job *job, const LayerSpec *spec, LayerFile *file) {
    if (spec->crs) file->crs = crs_parse(job, spec->place, spec->crs);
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

/* A shapefile's whole numbers of 19 digits, as a PNU has, come as reals. */
static bool has_wide_integers(const LayerSpec *spec, OGRLayerH layer) {
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(fields); i++) {
        OGRFieldDefnH field = OGR_FD_GetFieldDefn(fields, i);
        const char *name = OGR_Fld_GetNameRef(field);
        bool may_be_read =
            !spec->field || !g_str_is_ascii(name) || !g_ascii_strcasecmp(name, spec->field) || spec->reads_keys;
        if (may_be_read && OGR_Fld_GetType(field) == OFTReal && !OGR_Fld_GetPrecision(field) &&
            OGR_Fld_GetWidth(field) > 18)
            return true;
    }
    return false;
}

static bool describe_polygons(Job *job, const LayerSpec *spec, GDALDatasetH dataset, LayerFile *file) {
    Texts names = {0};
    const char *wanted = file->wanted_layer ? file->wanted_layer : file->usual_layer;
    OGRLayerH chosen = NULL;
    OGRLayerH last = NULL;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (OGR_L_GetGeomType(layer) == wkbNone) continue;
        PUSH(job->arena, names, arena_text(job->arena, OGR_L_GetName(layer)));
        if (text_equal(wanted, OGR_L_GetName(layer))) chosen = layer;
        last = layer;
    }
    if (!chosen && !file->wanted_layer && names.count == 1) chosen = last;
    if (!names.count)
        return REFUSE(job, "layer_without_polygons", "%s holds no polygons. Give a raster or a polygon file for %s",
                      file->path, spec->title);
    if (!chosen) {
        file->choices = names;
        return REFUSE(job, "layer_choice", "%s holds the layers %s. Choose with `layer:` or --layer", file->path,
                      text_some(job->arena, &names, 12));
    }
    if (spec->band)
        return REFUSE(job, "band_of_polygons", "%s: %s holds polygons, which have no bands. Remove `band:`",
                      spec->place, file->path);
    file->polygons = true;
    file->layer_name = arena_text(job->arena, OGR_L_GetName(chosen));
    const char *format = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    file->has_wide_integers = text_equal(format, "ESRI Shapefile") && has_wide_integers(spec, chosen);
    if (!g_str_has_prefix(file->gdal_path, "/vsi") && !file->has_wide_integers &&
        (text_equal(format, "ESRI Shapefile") ||
         (text_equal(format, "GPKG") && *OGR_L_GetFIDColumn(chosen) && is_table(dataset, file->layer_name))))
        file->seekable_features = OGR_L_GetFeatureCount(chosen, false);
    OGREnvelope extent;
    if (OGR_L_GetExtent(chosen, &extent, true) == OGRERR_NONE)
        file->box = (Box){extent.MinX, extent.MinY, extent.MaxX, extent.MaxY};
    file->crs = spec->crs ? NULL : crs_from_reference(job, file->path, OGR_L_GetSpatialRef(chosen));
    return settle_crs(job, spec, file);
}

static GDALDatasetH open_subdataset(Job *job, Arena *arena, GDALDatasetH container, LayerFile *file) {
    /* The variables that hold the classes in ESA's, HILDA+'s and MODIS's files. */
    const char *wanted = file->wanted_layer ? file->wanted_layer : "lccs_class|LULC_states|LC_Type1";
    Texts names = {0};
    const char *chosen = NULL;
    for (char **item = GDALGetMetadata(container, "SUBDATASETS"); item && *item; item++) {
        const char *path = strstr(*item, "_NAME=");
        const char *name = strrchr(*item, ':');
        if (!path || !name) continue;
        name += 1 + strspn(name + 1, "/");
        PUSH(job->arena, names, arena_text(job->arena, name));
        if (text_among(name, wanted) || text_equal(name, file->usual_layer)) chosen = path + strlen("_NAME=");
    }
    if (chosen) file->gdal_path = arena_text(job->arena, chosen);
    GDALDatasetH dataset = chosen ? own_dataset(arena, GDALOpen(chosen, GA_ReadOnly)) : NULL;
    file->wanted_layer = NULL;
    if (!dataset) file->choices = names;
    TRY(dataset || REFUSE(job, "raster_choice", "%s holds the rasters %s. Choose one with `layer:` or --layer",
                          file->path, text_some(job->arena, &names, 12)));
    return dataset;
}

/* A file with one raster may still have a name for it. */
static bool check_wanted_raster(Job *job, GDALDatasetH dataset, GDALRasterBandH band, const LayerFile *file) {
    const char *wanted = file->wanted_layer;
    const char *const names[] = {GDALGetMetadataItem(band, "NETCDF_VARNAME", NULL),
                                 GDALGetMetadataItem(dataset, "IDENTIFIER", NULL),
                                 path_stem(job->arena, file->gdal_path)};
    for (size_t i = 0; wanted && i < G_N_ELEMENTS(names); i++)
        if (names[i] && !g_ascii_strcasecmp(names[i], wanted)) return true;
    if (!wanted) return true;
    return REFUSE(job, "raster_has_no_layers", "%s holds one raster, and none called '%s'. Remove `layer:`", file->path,
                  wanted);
}

/* By the CF conventions, plain latitude and longitude need name no system. */
static OGRSpatialReferenceH reference_of(Arena *arena, GDALDatasetH dataset) {
    OGRSpatialReferenceH reference = GDALGetSpatialRef(dataset);
    bool in_degrees = false;
    for (char **item = reference ? NULL : GDALGetMetadata(dataset, NULL); item && *item; item++)
        in_degrees |= text_capture(arena, "#units=degrees?_?n(?:orth)?$", *item) != NULL;
    if (!in_degrees) return reference;
    reference = own_reference(arena, OSRNewSpatialReference(NULL));
    OSRSetAxisMappingStrategy(reference, OAMS_TRADITIONAL_GIS_ORDER);
    return OSRImportFromEPSG(reference, 4326) == OGRERR_NONE ? reference : NULL;
}

static void close_table(void *table) {
    g_hash_table_unref(table);
}

/* GDAL takes longer to work out a GeoTIFF's system than to read a small map, and a series or a map's sheets repeat it.
 * A sidecar may overrule the tags, and a system with no code may come with a warning that names the file. */
static const Crs *crs_of_raster(Job *job, GDALDatasetH dataset, const LayerFile *file) {
    bool is_alone = file->parts.count == 1 && !file->has_other_parts && text_equal(file->path, file->gdal_path) &&
                    text_equal(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "GTiff");
    const char *tags = is_alone ? tiff_crs_tags(job->arena, file->path) : NULL;
    if (!job->crs_by_tags)
        job->crs_by_tags = arena_adopt(job->arena, g_hash_table_new(g_str_hash, g_str_equal), close_table);
    const Crs *crs = tags ? g_hash_table_lookup(job->crs_by_tags, tags) : NULL;
    if (crs) return crs;
    crs = crs_from_reference(job, file->path, reference_of(job->arena, dataset));
    if (tags && crs && g_str_has_prefix(crs->name, "EPSG:"))
        g_hash_table_insert(job->crs_by_tags, (void *)tags, (void *)crs);
    return crs;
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
    GDALRasterBandH band = GDALGetRasterBand(dataset, file->band);
    TRY(check_wanted_raster(job, dataset, band, file));
    file->attributes = raster_attributes(job, band, file, spec->field);
    file->is_read_by_names = spec->field;
    if ((spec->field && !file->attributes.count) || spec->encoding)
        return REFUSE(
            job, "field_of_raster",
            "%s: %s is a raster, with no attribute table that has such a field. Remove `field:` and `encoding:`",
            spec->place, file->path);
    file->is_tagged_as_colours = file->band_count >= 3 && file->band_count <= 4 &&
                                 GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, 3)) == GCI_BlueBand;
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
    file->scale = spec->scale != 0 ? spec->scale : scale;
    file->offset = offset;
    if ((scale != 1 || offset != 0) && spec->role != ROLE_FACTOR)
        job_warn(job, UNKNOWN_STAKE, "scale_ignored",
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
    file->crs = spec->crs ? NULL : crs_of_raster(job, dataset, file);
    return settle_crs(job, spec, file);
}

bool layer_file_describe(Job *job, const LayerSpec *spec, LayerFile *file) {
    g_autoptr(Arena) arena = arena_open();
    file->box = EMPTY_BOX;
    CPLErrorReset();
    GDALDatasetH dataset = spec->field ? open_polygons(arena, file) : NULL;
    /* A raster's field is one of its attribute table. */
    if (dataset && !GDALDatasetGetLayerCount(dataset)) dataset = NULL;
    if (!dataset) dataset = own_dataset(arena, GDALOpenEx(file->gdal_path, GDAL_OF_RASTER, NULL, NULL, NULL));
    if (!dataset && !gdal_failed()) dataset = open_polygons(arena, file);
    if (!dataset) return refuse_unread_file(job, file);
    layer_file_list_parts(job, dataset, file);
    if (!GDALGetRasterCount(dataset) && GDALGetMetadata(dataset, "SUBDATASETS")) {
        dataset = open_subdataset(job, arena, dataset, file);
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

bool layer_file_looks_like_degrees(const LayerFile *file) {
    Box box = file->box;
    bool has_small_cells = !file->polygons && layer_file_cell(file) < 0.1 && layer_file_cell(file) > 1e-8;
    return has_small_cells && box.min_x >= -181 && box.max_x <= 361 && box.min_y >= -91 && box.max_y <= 91;
}

size_t layer_file_block_bytes(const LayerFile *file) {
    return (size_t)file->block_width * (size_t)file->block_height * (size_t)GDALGetDataTypeSizeBytes(file->type);
}

bool refuse_damaged_raster(Job *job, const LayerFile *file, Window near) {
    return REFUSE(job, "raster_damaged", "%s is damaged or truncated near row %d, column %d (%s). Copy it again",
                  file->path, near.y, near.x, gdal_reason(job->arena));
}
