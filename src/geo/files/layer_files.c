#include "geo/files/layer_files.h"

#include "base/text.h"
#include "geo/files/archive.h"
#include "geo/files/remote.h"
#include "io/gdal_use.h"
#include "io/paths.h"

#include <string.h>

#define CONTAINERS "gpkg|gdb|sqlite|kml|kmz|gml|nc|hdf|h5"

typedef struct {
    Job *job;
    const LayerSpec *spec;
    LayerFiles *files;
    Texts *choices;
} Finder;

/* A KML file's folders are only how it is tidied, and all belong to the one layer. */
static Texts folders_of(Arena *arena, const char *gdal_path) {
    g_autoptr(Arena) scratch = arena_open();
    GDALDatasetH dataset = own_dataset(scratch, GDALOpenEx(gdal_path, GDAL_OF_VECTOR, NULL, NULL, NULL));
    Texts names = {0};
    for (int i = 0; dataset && i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        if (OGR_L_GetFeatureCount(layer, true) > 0) PUSH(arena, names, arena_text(arena, OGR_L_GetName(layer)));
    }
    return names;
}

/* `layers` are those wanted within it, as "a|b"; or NULL. */
static bool add_dataset(const Finder *finder, LayerFile file, const char *layers) {
    Arena *arena = finder->job->arena;
    TRY(source_check_local(finder->job, file.path, file.gdal_path));
    Texts wanted = text_split(arena, layers ? layers : "", "|");
    if (!layers && path_has_extension(file.gdal_path, "kml|kmz")) wanted = folders_of(arena, file.gdal_path);
    if (!wanted.count) PUSH(arena, wanted, NULL);
    EACH (layer, wanted) {
        file.wanted_layer = *layer;
        PUSH(arena, *finder->files, file);
    }
    return true;
}

static bool member_is_named(Arena *arena, const ArchiveMember *member, const char *layers) {
    Texts wanted = text_split(arena, layers, "|");
    const char *const names[] = {member->name, arena_take(arena, g_path_get_basename(member->name)),
                                 path_stem(arena, member->name)};
    EACH (layer, wanted)
        for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
            if (g_pattern_match_simple(arena_take(arena, g_utf8_strdown(*layer, -1)),
                                       arena_take(arena, g_utf8_strdown(names[i], -1))))
                return true;
    return false;
}

static bool refuse_members(const Finder *finder, const char *path, const Texts *names) {
    if (finder->choices) *finder->choices = *names;
    return REFUSE(finder->job, "member_choice",
                  "%s holds different maps: %s. Choose with `layer:` or --layer, by a name or a pattern", path,
                  text_some(finder->job->arena, names, 12));
}

static bool add_archive(const Finder *finder, const char *path) {
    Arena *arena = finder->job->arena;
    const LayerSpec *spec = finder->spec;
    ArchiveMembers members = archive_members(arena, path);
    if (!members.count)
        return REFUSE(finder->job, "archive_empty",
                      "%s: %s holds no map or shapefile, or is cut short. Download it again, or unpack it", spec->place,
                      path);
    Texts names = {0};
    bool any_named = false;
    bool any_of_kind = false;
    /* A map's sheets come with their index, and parcels with a picture. */
    bool wants_raster = !spec->field && !layer_spec_is_outline(spec);
    EACH (member, members) {
        PUSH(arena, names, member->name);
        any_named |= spec->layer && member_is_named(arena, member, spec->layer);
        any_of_kind |= member->is_raster == wants_raster;
    }
    size_t before = finder->files->count;
    EACH (member, members) {
        bool is_wanted = !any_of_kind || member->is_raster == wants_raster;
        if (spec->layer)
            is_wanted =
                any_named ? member_is_named(arena, member, spec->layer) : path_has_extension(member->name, CONTAINERS);
        LayerFile file = {
            .path = path, .gdal_path = member->gdal_path, .member = member->name, .usual_layer = spec->layer};
        if (is_wanted) TRY(add_dataset(finder, file, any_named ? NULL : spec->layer));
    }
    return finder->files->count > before || refuse_members(finder, path, &names);
}

static bool add_path(const Finder *finder, const char *path, const char *layers) {
    path = arena_text(finder->job->arena, path);
    if (!path_is_remote(path) && path_is_archive(path)) return add_archive(finder, path);
    return add_dataset(finder, (LayerFile){.path = path, .gdal_path = path}, layers);
}

/* GDAL's NETCDF:"file":variable, with the project's folder before it. */
static bool add_subdataset(const Finder *finder, const char *pattern, bool *is_one) {
    Arena *arena = finder->job->arena;
    const char *folder = text_capture(arena, "^(.*?)\\b(?:NETCDF|HDF5|GPKG):.+:", pattern);
    const char *file = text_capture(arena, "\\b(?:NETCDF|HDF5|GPKG):\"?(.+?)\"?:[^:]+$", pattern);
    const char *path = folder && file ? arena_format(arena, "%s%s", *file == '/' ? "" : folder, file) : NULL;
    *is_one = path && g_file_test(path, G_FILE_TEST_EXISTS);
    return !*is_one || add_path(finder, path, text_capture(arena, ":/*([^:]+)$", pattern));
}

static bool add_pattern(const Finder *finder, const char *pattern) {
    const LayerSpec *spec = finder->spec;
    if (g_file_test(pattern, G_FILE_TEST_EXISTS) || path_is_remote(pattern))
        return add_path(finder, pattern, spec->layer);
    bool is_subdataset = false;
    TRY(add_subdataset(finder, pattern, &is_subdataset));
    if (is_subdataset) return true;
    size_t before = finder->files->count;
    Texts paths = paths_matching(finder->job->arena, pattern);
    EACH (path, paths)
        if (!path_is_sidecar(*path)) TRY(add_path(finder, *path, spec->layer));
    if (finder->files->count > before) return true;
    return REFUSE(finder->job, "layer_not_found", "%s: %s: no such file. Check the path%s", spec->place, pattern,
                  spec->in_project_file ? _(", which starts from the project file's folder") : "");
}

static double box_area(Box box) {
    return box_is_empty(box) ? 0 : (box.max_x - box.min_x) * (box.max_y - box.min_y);
}

bool layer_files_coincide(const LayerFile *a, const LayerFile *b) {
    double shared = box_area(box_meet(a->box, b->box));
    return !a->polygons && !b->polygons && shared > 0.5 * fmin(box_area(a->box), box_area(b->box)) &&
           crs_same(a->crs, b->crs);
}

/* An archive's files are taken as the sheets of one map, unless the user picked them one by one. */
static bool check_members_alike(const Finder *finder) {
    const LayerFiles *files = finder->files;
    if (finder->spec->layer && strchr(finder->spec->layer, '|')) return true;
    EACH (file, *files)
        for (const LayerFile *other = file + 1;
             file->member && other < files->items + files->count && other->path == file->path; other++) {
            if (file->polygons == other->polygons && !layer_files_coincide(file, other)) continue;
            Texts names = {0};
            EACH (each, *files)
                if (each->path == file->path) PUSH(finder->job->arena, names, each->member);
            return refuse_members(finder, file->path, &names);
        }
    return true;
}

bool layer_files_open(Job *job, const LayerSpec *spec, LayerFiles *files, Texts *choices) {
    Finder finder = {job, spec, files, choices};
    *files = (LayerFiles){0};
    EACH (pattern, spec->patterns) TRY(add_pattern(&finder, *pattern));
    bool ok = true;
    EACH (file, *files) {
        ok &= layer_file_describe(job, spec, file);
        if (choices && file->choices.count) *choices = file->choices;
    }
    return ok && check_members_alike(&finder);
}
