#include "geo/files/archive.h"

#include "base/text.h"
#include "io/gdal_use.h"
#include "io/paths.h"
#include "tables/formats/zip.h"

#include <cpl_conv.h>
#include <cpl_vsi.h>
#include <stdlib.h>
#include <string.h>

#define RASTERS "tif|tiff|img|asc|nc|hdf|h5|jp2"
#define POLYGONS "shp|gpkg|geojson|fgb|kml|kmz|gml|tab|mif|sqlite"
/* GDAL reads these too, but they are not what a map is published as. */
#define DOCUMENTS "pdf|txt|csv|xls|xlsx|ods|doc|docx|hwp|htm|html|md|rtf|gif|svg|qgs|qgz|mxd|db|ini|nit|dir|log"

bool path_is_archive(const char *path) {
    if (!g_file_test(path, G_FILE_TEST_IS_DIR)) return path_has_extension(path, "zip|tar|tgz|gz");
    g_autofree char *grid_header = g_build_filename(path, "hdr.adf", NULL);
    g_autofree char *catalogue = g_build_filename(path, "a00000001.gdbtable", NULL);
    return !path_has_extension(path, "zarr") && !g_file_test(grid_header, G_FILE_TEST_EXISTS) &&
           !g_file_test(catalogue, G_FILE_TEST_EXISTS);
}

static bool has_world_file(const char *path) {
    static const char *const EXTENSIONS[] = {"pgw", "jgw", "wld", "bpw"};
    VSIStatBufL status;
    for (size_t i = 0; i < G_N_ELEMENTS(EXTENSIONS); i++)
        if (!VSIStatL(CPLResetExtension(path, EXTENSIONS[i]), &status)) return true;
    return false;
}

static bool is_read_as(const char *path, unsigned kind) {
    return GDALIdentifyDriverEx(path, kind, NULL, NULL);
}

static void add_members(Arena *arena, const char *root, const char *prefix, ArchiveMembers *members,
                        Texts *inner_zips) {
    for (char **entry = own_list(arena, VSIReadDirRecursive(root)); entry && *entry; entry++) {
        const char *file_name = arena_take(arena, g_path_get_basename(*entry));
        ArchiveMember member = {arena_format(arena, "%s%s", prefix, zip_readable_name(arena, *entry)),
                                arena_format(arena, "%s/%s", root, *entry), false};
        if (*file_name == '.' || g_str_has_suffix(*entry, "/") || path_is_sidecar(*entry) ||
            path_has_extension(*entry, DOCUMENTS))
            continue;
        bool stands_for_folder =
            !g_ascii_strcasecmp(file_name, "hdr.adf") || text_equal(file_name, "a00000001.gdbtable");
        if (stands_for_folder) {
            member.name = arena_take(arena, g_path_get_dirname(member.name));
            member.gdal_path = arena_take(arena, g_path_get_dirname(member.gdal_path));
            member.is_raster = path_has_extension(file_name, "adf");
        } else if (path_has_extension(*entry, "zip")) {
            PUSH(arena, *inner_zips, member.name);
            PUSH(arena, *inner_zips, member.gdal_path);
            continue;
        } else if (path_has_extension(*entry, "adf") || strstr(*entry, ".gdb/")) {
            continue;
        } else if (path_has_extension(*entry, "png|jpg|jpeg|bmp")) {
            if (!has_world_file(member.gdal_path)) continue;
            member.is_raster = true;
        } else if (!path_has_extension(*entry, POLYGONS)) {
            member.is_raster = path_has_extension(*entry, RASTERS) || is_read_as(member.gdal_path, GDAL_OF_RASTER);
            if (!member.is_raster && !is_read_as(member.gdal_path, GDAL_OF_VECTOR)) continue;
        }
        PUSH(arena, *members, member);
    }
}

static int compare_members(const void *a, const void *b) {
    return strcmp(((const ArchiveMember *)a)->name, ((const ArchiveMember *)b)->name);
}

ArchiveMembers archive_members(Arena *arena, const char *path) {
    ArchiveMembers members = {0};
    Texts inner_zips = {0}; /* in pairs: a name and a path */
    const char *root = path;
    if (path_has_extension(path, "zip")) root = path_in_zip(arena, path);
    if (path_has_extension(path, "tar|tgz") || g_str_has_suffix(path, ".tar.gz")) {
        root = arena_format(arena, "/vsitar/%s", (char *)arena_take(arena, g_canonicalize_filename(path, NULL)));
    } else if (path_has_extension(path, "gz")) {
        const char *name = path_stem(arena, path);
        PUSH(arena, members,
             (ArchiveMember){name, arena_format(arena, "/vsigzip/%s", path), path_has_extension(name, RASTERS)});
        return members;
    }
    add_members(arena, root, "", &members, &inner_zips);
    /* Portals wrap their zips in one more. */
    for (size_t i = 0; i < inner_zips.count; i += 2)
        add_members(arena, path_in_zip(arena, inner_zips.items[i + 1]), arena_format(arena, "%s/", inner_zips.items[i]),
                    &members, &(Texts){0});
    SORT(members, compare_members);
    return members;
}
