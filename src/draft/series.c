#include "draft/series.h"

#include "base/limits.h"
#include "base/text.h"
#include "geo/files/layer_files.h"
#include "geo/files/years.h"
#include "survey/layers/raster_codes.h"

#include <stdlib.h>

/* A file, or one band of it. */
typedef struct {
    const char *path;
    const LayerFile *file;
    int band, year;
    size_t place; /* among the maps, to keep the order of sheets */
} Map;

typedef VECTOR(Map) Maps;

static bool is_stack(const LayerSpec *like, const LayerFile *file) {
    return !like->band && file->band_count > 1 + file->has_alpha;
}

static bool list_maps(Job *job, const Texts *paths, bool needs_years, LayerSpec like, Maps *maps) {
    Arena *arena = job->arena;
    YearGuess *guesses = NEW(arena, YearGuess, paths->count);
    const LayerFile **firsts = NEW(arena, const LayerFile *, paths->count);
    for (size_t i = 0; i < paths->count; i++) {
        LayerFiles files;
        like.patterns = (Texts){&paths->items[i], 1, 1};
        TRY(layer_files_open(job, &like, &files, NULL));
        firsts[i] = files.items;
        guesses[i] = year_of_map(arena, paths->items[i], files.items);
    }
    years_drop_shared(guesses, paths->count);
    for (size_t i = 0; i < paths->count; i++) {
        Map map = {paths->items[i], firsts[i], like.band, guesses[i].year, 0};
        Years bands = is_stack(&like, map.file) ? years_of_bands(arena, map.file) : (Years){0};
        if (bands.count && !bands.items[0] && (needs_years || paths->count > 1))
            TRY(raster_check_no_picture(job, map.file));
        if (!bands.count && needs_years && guesses[i].candidates.count > 1)
            return REFUSE(job, "map_year_unclear", "%s could be of %s. Give the years with --years", map.path,
                          year_candidates_text(arena, &guesses[i]));
        if (!bands.count) PUSH(arena, *maps, map);
        EACH (year, bands) {
            map.band++;
            map.year = *year;
            PUSH(arena, *maps, map);
        }
    }
    return true;
}

static int compare_maps(const void *left, const void *right) {
    const Map *a = left;
    const Map *b = right;
    return a->year != b->year ? COMPARE(a->year, b->year) : COMPARE(a->place, b->place);
}

/* Where fewer years are given than maps: the number of a map's band, or of its own year among those found. */
static size_t number_in_series(const Maps *maps, const Map *map, size_t *count) {
    g_autoptr(Arena) arena = arena_open();
    Names keys = {0};
    EACH (each, *maps) names_add(arena, &keys, arena_format(arena, "%d", each->year ? each->year : -each->band));
    size_t number = (size_t)names_find(&keys, arena_format(arena, "%d", map->year ? map->year : -map->band));
    *count = keys.list.count;
    return number;
}

static bool give_years(Job *job, const Texts *years, Maps *maps) {
    int *given = NEW(job->arena, int, maps->count);
    for (size_t i = 0; i < maps->count; i++) {
        size_t count = maps->count;
        size_t number = years->count == count ? i : number_in_series(maps, &maps->items[i], &count);
        if (years->count != count)
            return REFUSE(job, "years_count", "--years has %zu years for %zu maps. Give one for each", years->count,
                          maps->count);
        if (!text_to_int(years->items[number], 0, 9999, &given[i]))
            return REFUSE(job, "years_malformed", "--years has '%s'. Give whole years, as in 2000,2010",
                          years->items[number]);
    }
    for (size_t i = 0; i < maps->count; i++) maps->items[i].year = given[i];
    return true;
}

static bool add_epoch(Job *job, const Map *first, const Map *end, LayerSpec layer, Project *project) {
    layer.patterns = (Texts){0};
    layer.band = first->band;
    layer.epoch = (int)project->years.count;
    layer.title = say(job->arena, "epoch %d", first->year);
    for (const Map *map = first; map < end; map++) {
        for (const Map *other = first; other < map; other++)
            if (map->band != other->band || layer_files_coincide(map->file, other->file) ||
                text_equal(map->path, other->path))
                return REFUSE(job, "maps_of_one_year",
                              "%s and %s are both for the year %d. Keep one, or give the years with --years",
                              other->path, map->path, map->year);
        PUSH(job->arena, layer.patterns, map->path);
    }
    PUSH(job->arena, project->years, first->year);
    PUSH(job->arena, project->layers, layer);
    return true;
}

bool series_of_maps(Job *job, const Texts *paths, const Texts *given_years, LayerSpec like, Project *project) {
    Maps maps = {0};
    TRY(list_maps(job, paths, !given_years->count, like, &maps));
    if (given_years->count && maps.count > 1) TRY(give_years(job, given_years, &maps));
    EACH (map, maps) {
        map->place = (size_t)(map - maps.items);
        if (given_years->count || map->year || maps.count == 1) continue;
        if (!map->band)
            return REFUSE(job, "map_without_year", "%s has no year in its name. Give the years with --years",
                          map->path);
        return REFUSE(job, "bands_without_years",
                      "%s has %d bands, and no year in its bands' names. Give the years with --years, or choose one "
                      "band: --band 1",
                      map->path, map->file->band_count);
    }
    SORT(maps, compare_maps);
    for (size_t first = 0, end = 0; first < maps.count; first = end) {
        while (end < maps.count && maps.items[end].year == maps.items[first].year) end++;
        TRY(add_epoch(job, &maps.items[first], &maps.items[end], like, project));
    }
    if (project->layers.count > MAX_EPOCHS)
        return REFUSE(job, "too_many_maps", "%zu maps are more than the limit of %d. Split the series",
                      project->layers.count, MAX_EPOCHS);
    if (project->layers.count >= 2) return true;
    return REFUSE(job, "too_few_maps", "%s: a matrix needs at least two maps. Give one for each year",
                  paths->count ? paths->items[0] : "matrix");
}
