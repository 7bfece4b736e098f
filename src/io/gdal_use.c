#include "io/gdal_use.h"

#include <cpl_string.h>
#include <string.h>

static void *register_drivers(void *unused) {
    GDALAllRegister();
    return unused;
}

void gdal_enter_thread(void) {
    static GOnce registered = G_ONCE_INIT;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    g_once(&registered, register_drivers, NULL);
    /* libjpeg's warning of a truncated file must be an error. */
    CPLSetThreadLocalConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");
    /* SpatiaLite, which GDAL would load for each GeoPackage, resets the whole process's LC_NUMERIC. */
    CPLSetThreadLocalConfigOption("SPATIALITE_LOAD", "FALSE");
}

void gdal_leave_thread(void) {
    CPLSetThreadLocalConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", NULL);
    CPLSetThreadLocalConfigOption("SPATIALITE_LOAD", NULL);
    CPLPopErrorHandler();
}

bool gdal_failed(void) {
    return CPLGetLastErrorType() >= CE_Failure;
}

const char *gdal_reason(Arena *arena) {
    char *reason = g_strchomp(arena_text(arena, CPLGetLastErrorMsg()));
    if (g_str_has_suffix(reason, ".")) reason[strlen(reason) - 1] = '\0';
    return *reason ? reason : "no reason given";
}

bool gdal_write_failed(Job *job, const char *path) {
    return FAIL(job, "gdal_write_failed",
                "%s: cannot write: %.200s. Check that the disk has space and that you may write there", path,
                gdal_reason(job->arena));
}

OGRLayerH memory_layer(Arena *arena) {
    GDALDriverH driver = GDALGetDriverByName("Memory"); /* part of MEM since GDAL 3.11 */
    GDALDatasetH dataset =
        own_dataset(arena, GDALCreate(driver ? driver : GDALGetDriverByName("MEM"), "", 0, 0, 0, GDT_Unknown, NULL));
    return dataset ? GDALDatasetCreateLayer(dataset, "polygons", NULL, wkbPolygon, NULL) : NULL;
}

bool add_field(OGRLayerH layer, const char *name, OGRFieldType type) {
    OGRFieldDefnH field = OGR_Fld_Create(name, type);
    bool added = OGR_L_CreateField(layer, field, true) == OGRERR_NONE;
    OGR_Fld_Destroy(field);
    return added;
}

bool add_feature(OGRLayerH layer, OGRFeatureH feature) {
    bool added = OGR_L_CreateFeature(layer, feature) == OGRERR_NONE;
    OGR_F_Destroy(feature);
    return added;
}

void multipolygon_add(OGRGeometryH multipolygon, OGRGeometryH geometry) {
    if (wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPolygon)
        OGR_G_AddGeometry(multipolygon, geometry);
    else
        for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++)
            multipolygon_add(multipolygon, OGR_G_GetGeometryRef(geometry, i));
}

static void close_dataset(void *dataset) {
    GDALClose(dataset);
}

static void close_reference(void *reference) {
    OSRRelease(reference);
}

static void close_geometry(void *geometry) {
    OGR_G_DestroyGeometry(geometry);
}

static void close_list(void *list) {
    CSLDestroy(list);
}

GDALDatasetH own_dataset(Arena *arena, GDALDatasetH dataset) {
    return arena_adopt(arena, dataset, close_dataset);
}

OGRSpatialReferenceH own_reference(Arena *arena, OGRSpatialReferenceH reference) {
    return arena_adopt(arena, reference, close_reference);
}

OGRGeometryH own_geometry(Arena *arena, OGRGeometryH geometry) {
    return arena_adopt(arena, geometry, close_geometry);
}

char **own_list(Arena *arena, char **list) {
    return arena_adopt(arena, list, close_list);
}
