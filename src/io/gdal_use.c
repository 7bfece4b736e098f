#include "io/gdal_use.h"

#include <cpl_http.h>
#include <cpl_string.h>
#include <errno.h>
#include <string.h>

/* With this option, GDAL's remote file systems open no other name. */
#define ONLY_URL "CPL_VSIL_CURL_ALLOWED_FILENAME"

static void *register_drivers(void *unused) {
    GDALAllRegister();
    return unused;
}

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_state, CPLHTTPFetchWriteFunc write, void *write_state, void *state) {
    (void)url;
    (void)options;
    (void)progress;
    (void)progress_state;
    (void)write;
    (void)write_state;
    (void)state;
    /* No result leaves the request to GDAL. */
    if (!CPLGetThreadLocalConfigOption(ONLY_URL, NULL)) return NULL;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("the network is not allowed");
    return result;
}

void gdal_enter_thread(void) {
    static GOnce registered = G_ONCE_INIT;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    g_once(&registered, register_drivers, NULL);
    /* libjpeg's warning of a truncated file must be an error. */
    CPLSetThreadLocalConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");
    /* SpatiaLite, which GDAL would load for each GeoPackage, resets the whole process's LC_NUMERIC. */
    CPLSetThreadLocalConfigOption("SPATIALITE_LOAD", "FALSE");
    /* Sources are looked over for remote parts before they are opened. This stops what that does not see. */
    CPLSetThreadLocalConfigOption(ONLY_URL, "none");
    CPLHTTPPushFetchCallback(refuse_fetch, NULL);
}

static void enter_thread_online(void) {
    gdal_enter_thread();
    CPLSetThreadLocalConfigOption(ONLY_URL, NULL);
}

void gdal_allow_network(Job *job) {
    job->may_use_network = true;
    job->enter_thread = enter_thread_online;
    CPLSetThreadLocalConfigOption(ONLY_URL, NULL);
}

void gdal_leave_thread(void) {
    CPLSetThreadLocalConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", NULL);
    CPLSetThreadLocalConfigOption("SPATIALITE_LOAD", NULL);
    CPLSetThreadLocalConfigOption(ONLY_URL, NULL);
    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
}

bool gdal_failed(void) {
    return CPLGetLastErrorType() >= CE_Failure;
}

const char *gdal_reason(Arena *arena) {
    char *reason = g_strchomp(arena_text(arena, CPLGetLastErrorMsg()));
    if (g_str_has_suffix(reason, ".")) reason[strlen(reason) - 1] = '\0';
    return *reason ? reason : _("no reason given");
}

bool gdal_write_failed(Job *job, const char *path) {
    const char *reason = gdal_reason(job->arena);
    bool is_full = strstr(reason, "disk is full") || strstr(reason, "No space") || disk_is_full(path);
    /* GDAL quotes the statement that failed, which tells the user nothing. */
    if (is_full || strstr(reason, "sqlite3_") || strstr(reason, "disk I/O")) {
        errno = is_full ? ENOSPC : EIO;
        return job_write_failed(job, path);
    }
    return FAIL(job, "gdal_write_failed",
                "%s: cannot write: %.200s. Check that the disk has space and that you may write there", path, reason);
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
