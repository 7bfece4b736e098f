#include "geo/crs.h"

#include "base/text.h"
#include "io/gdal_use.h"

#include <cpl_conv.h>
#include <string.h>

enum { EPSG_KOREAN_1985 = 4162 };

/* Old Korean .prj files give the Bessel ellipsoid and no datum, which would put them some 360 m off. */
static bool is_unnamed_korean_1985(OGRSpatialReferenceH reference) {
    const char *projection = OSRGetAttrValue(reference, "PROJECTION", 0);
    if (!text_equal(projection, SRS_PT_TRANSVERSE_MERCATOR) ||
        fabs(OSRGetSemiMajor(reference, NULL) - 6377397.155) > 0.01)
        return false;
    double shift[7];
    double meridian = OSRGetNormProjParm(reference, SRS_PP_CENTRAL_MERIDIAN, 0, NULL);
    if (OSRGetAuthorityCode(reference, NULL) || OSRGetTOWGS84(reference, shift, 7) == OGRERR_NONE) return false;
    const char *datum = OSRGetAttrValue(reference, "DATUM", 0);
    bool named = datum && (strstr(datum, "Tokyo") || text_equal(datum, "Korean_Datum_1985"));
    return !named && OSRGetNormProjParm(reference, SRS_PP_LATITUDE_OF_ORIGIN, 0, NULL) == 38 && meridian > 124 &&
           meridian < 132;
}

static Box area_of_use(OGRSpatialReferenceH reference) {
    Box box;
    /* GDAL gives -1000 for an area that has only a name. */
    if (!OSRGetAreaOfUse(reference, &box.min_x, &box.min_y, &box.max_x, &box.max_y, NULL) || box.min_x < -180)
        return EMPTY_BOX;
    if (box.max_x < box.min_x) box.max_x += 360;
    return box;
}

const Crs *crs_from_reference(Job *job, const char *source, OGRSpatialReferenceH reference) {
    if (!reference || !(OSRIsProjected(reference) || OSRIsGeographic(reference))) return NULL;
    /* A GeoPackage with no system says "Undefined geographic SRS". */
    if (OSRGetName(reference) && g_str_has_prefix(OSRGetName(reference), "Undefined ")) return NULL;
    g_autoptr(Arena) arena = arena_open();
    reference = own_reference(arena, OSRClone(reference));
    OSRDemoteTo2D(reference, NULL);
    if (is_unnamed_korean_1985(reference)) {
        OGRSpatialReferenceH korean = own_reference(arena, OSRNewSpatialReference(NULL));
        OSRImportFromEPSG(korean, EPSG_KOREAN_1985);
        OSRCopyGeogCSFrom(reference, korean);
        job_warn(
            job, UNKNOWN_STAKE, "bessel_datum_assumed",
            "%s names the Bessel ellipsoid and no datum, and was taken to be on Korean 1985. If it is not, set `crs:`",
            source);
    }
    char *wkt = NULL;
    OSRExportToWktEx(reference, &wkt, (const char *const[]){"FORMAT=WKT2_2018", NULL});
    const char *authority = OSRGetAuthorityName(reference, NULL);
    const char *name = OSRGetName(reference) ? OSRGetName(reference) : "unnamed";
    Crs *crs = NEW(job->arena, Crs, 1);
    *crs = (Crs){.wkt = arena_text(job->arena, wkt ? wkt : ""),
                 .geographic = OSRIsGeographic(reference),
                 .name = authority ? arena_format(job->arena, "%s:%s", authority, OSRGetAuthorityCode(reference, NULL))
                                   : arena_text(job->arena, name),
                 .semi_major_m = OSRGetSemiMajor(reference, NULL),
                 .semi_minor_m = OSRGetSemiMinor(reference, NULL),
                 .prime_meridian_degrees = OSRGetPrimeMeridian(reference, NULL),
                 .used_in_degrees = area_of_use(reference)};
    crs->unit = crs->geographic ? OSRGetAngularUnits(reference, NULL) : OSRGetLinearUnits(reference, NULL);
    CPLFree(wkt);
    return crs;
}

/* GDAL would fetch an address, and would look for a file in the working folder instead of the project's. */
static bool points_elsewhere(const char *text) {
    while (!g_ascii_strncasecmp(text, "ESRI::", strlen("ESRI::"))) text += strlen("ESRI::");
    text += strspn(text, " \t\r\n");
    const char *scheme_end = strstr(text, "://");
    return *text == '/' || strstr(text, "/vsi") || (scheme_end && scheme_end < text + strcspn(text, "[{")) ||
           !g_ascii_strncasecmp(text, "http", strlen("http")) || !g_ascii_strncasecmp(text, "DICT:", strlen("DICT:")) ||
           g_file_test(text, G_FILE_TEST_IS_REGULAR);
}

const Crs *crs_parse(Job *job, const char *place, const char *text) {
    g_autoptr(Arena) arena = arena_open();
    OGRSpatialReferenceH reference = own_reference(arena, OSRNewSpatialReference(NULL));
    int code = 0;
    if (text_to_int(text, 1, 999999, &code)) text = arena_format(arena, "EPSG:%d", code);
    TRY(!points_elsewhere(text) || REFUSE(job, "crs_is_file",
                                          "%s: '%.60s' is a file or an address, not a coordinate system. Give a code "
                                          "such as EPSG:5179, or the WKT itself",
                                          place, text));
    bool understood = OSRSetFromUserInput(reference, text) == OGRERR_NONE;
    const Crs *crs = understood ? crs_from_reference(job, place, reference) : NULL;
    TRY(crs ||
        REFUSE(job, "crs_unknown",
               "%s: '%.60s' is not a known coordinate system. Give a code such as EPSG:5179, or WKT", place, text));
    return crs;
}

OGRSpatialReferenceH crs_reference(Arena *arena, const Crs *crs) {
    if (!crs) return NULL;
    OGRSpatialReferenceH reference = own_reference(arena, OSRNewSpatialReference(crs->wkt));
    if (reference) OSRSetAxisMappingStrategy(reference, OAMS_TRADITIONAL_GIS_ORDER);
    return reference;
}

const Crs *crs_geographic(Job *job, const Crs *crs) {
    g_autoptr(Arena) arena = arena_open();
    return crs->geographic
               ? crs
               : crs_from_reference(job, crs->name, own_reference(arena, OSRCloneGeogCS(crs_reference(arena, crs))));
}

bool crs_same(const Crs *a, const Crs *b) {
    if (!a || !b || text_equal(a->wkt, b->wkt)) return !a == !b;
    g_autoptr(Arena) arena = arena_open();
    return OSRIsSameEx(crs_reference(arena, a), crs_reference(arena, b),
                       (const char *const[]){"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL});
}

double crs_unit_m(const Crs *crs) {
    if (!crs) return 1;
    return crs->geographic ? crs->unit * crs->semi_major_m : crs->unit;
}

static double squared_eccentricity(const Crs *crs) {
    return 1 - pow(crs->semi_minor_m / crs->semi_major_m, 2);
}

double crs_east_unit_m(const Crs *crs, double north) {
    if (!crs || !crs->geographic) return crs_unit_m(crs);
    double latitude = north * crs->unit;
    return crs_unit_m(crs) * cos(latitude) / sqrt(1 - squared_eccentricity(crs) * pow(sin(latitude), 2));
}

double crs_north_unit_m(const Crs *crs, double north) {
    if (!crs || !crs->geographic) return crs_unit_m(crs);
    double squared = squared_eccentricity(crs);
    return crs_unit_m(crs) * (1 - squared) / pow(1 - squared * pow(sin(north * crs->unit), 2), 1.5);
}

double crs_turn(const Crs *crs) {
    /* Rounded, since a degree is given to only so many digits. */
    return crs && crs->geographic ? round(2e6 * G_PI / crs->unit) / 1e6 : 0;
}
