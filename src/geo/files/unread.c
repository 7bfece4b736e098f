#include "geo/files/unread.h"

#include "base/text.h"
#include "io/gdal_use.h"
#include "io/paths.h"

#include <cpl_vsi.h>

#define UNPACK N_("Unpack it, and name the map inside")
#define CONVERT N_("Save it as a GeoTIFF or a GeoPackage in the program that made it")
#define NAME_THE_DATA N_("Name the file that holds the map's data")

enum { START_BYTES = 64 };

typedef struct {
    const char *name, *extensions;
    const char *start; /* a pattern for its first bytes, or NULL */
    const char *cure;
} Format;

static const Format FORMATS[] = {
    {N_("a 7-Zip archive"), "7z", "^7z\\xbc\\xaf", UNPACK},
    {N_("a RAR archive"), "rar", "^Rar!", UNPACK},
    {N_("an ALZip archive"), "alz|egg", "^(?:ALZ\\x01|EGGA)", UNPACK},
    {N_("a compressed file"), "bz2|xz|zst", "^(?:BZh\\d|\\xfd7zXZ)", UNPACK},
    {N_("an ECW image"), "ecw", NULL, CONVERT},
    {N_("a MrSID image"), "sid", "^msid", CONVERT},
    {N_("an AutoCAD drawing"), "dwg", "^AC10\\d\\d", CONVERT},
    {N_("an NGI digital map"), "ngi|nda", NULL, CONVERT},
    {N_("an Access database"), "mdb|accdb", NULL, CONVERT},
    {N_("a Parquet file"), "parquet|geoparquet", "^PAR1", CONVERT},
    {N_("a point cloud"), "las|laz", "^LASF", CONVERT},
    {N_("an ArcGIS package"), "lpk|lpkx|mpk|mpkx|ppkx", NULL, CONVERT},
    {N_("an ArcGIS project or style"), "mxd|aprx|lyr|lyrx", NULL, NAME_THE_DATA},
    {N_("a QGIS project or style"), "qgz|qgs|qlr|qml", NULL, NAME_THE_DATA},
    {N_("a text document"), "hwp|hwpx|doc|docx|ppt|pptx", NULL, NAME_THE_DATA},
    {N_("a web page"), "htm|html", "^\\s*<(?:!DOCTYPE )?html", NAME_THE_DATA},
};

/* A file with one of these names that is nothing else is damaged. */
#define MAP_EXTENSIONS                                                                                                 \
    "tif|tiff|gtiff|img|vrt|asc|nc|nc4|hdf|h5|jp2|png|jpg|bil|adf|shp|gpkg|sqlite|gdb|geojson|json|geojsonl|fgb|kml|"  \
    "kmz|gml|tab|mif"

/* What a file starts with says more than its name. */
static const Format *format_of(Arena *arena, const char *path) {
    char start[START_BYTES + 1] = {0};
    VSILFILE *stream = VSIFOpenL(path, "rb");
    if (stream) {
        start[VSIFReadL(start, 1, START_BYTES, stream)] = '\0';
        VSIFCloseL(stream);
    }
    const Format *by_name = NULL;
    for (const Format *format = FORMATS; format < FORMATS + G_N_ELEMENTS(FORMATS); format++) {
        if (format->start && text_capture(arena, format->start, start)) return format;
        if (path_has_extension(path, format->extensions)) by_name = format;
    }
    return by_name;
}

bool refuse_unread_file(Job *job, const LayerFile *file) {
    g_autoptr(Arena) arena = arena_open();
    const char *reason = gdal_reason(arena);
    const char *path = file->gdal_path;
    bool is_remote = path_is_remote(path);
    const Format *format = is_remote ? NULL : format_of(arena, path);
    if (format)
        return REFUSE(job, "layer_format_not_read", "%s is %s, which toji does not read. %s", file->path,
                      phrase(format->name), phrase(format->cure));
    if (!is_remote && !path_has_extension(path, MAP_EXTENSIONS) && !GDALIdentifyDriver(path, NULL))
        return REFUSE(job, "layer_format_unknown",
                      "%s is in no format of rasters or polygons that toji knows. Save it as a GeoTIFF or a GeoPackage",
                      file->path);
    return REFUSE(job, "layer_unreadable",
                  "%s cannot be read as a raster or as polygons (%s). Check that it is whole, and copy it again",
                  file->path, reason);
}
