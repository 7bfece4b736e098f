#include "draft/series.h"

#include "base/limits.h"
#include "base/text.h"
#include "draft/dated_fields.h"
#include "draft/dated_maps.h"
#include "geo/files/layer_files.h"
#include "survey/layers/raster_codes.h"

static bool is_stack(const LayerSpec *like, const LayerFile *file) {
    return !like->band && file->band_count > 1 + file->has_alpha;
}

/* The fields to read of one file, each with the year in its name or 0. Empty if its only field serves, or it has none.
 */
static DatedFields choose_fields(Job *job, const SeriesRequest *request, const DatedMap *file, const YearGuess *year) {
    Texts given = request->fields;
    if (!given.count) return dated_fields_of(job, file->file, year, NULL);
    bool is_for_all = given.count == 1 && request->paths.count > 1;
    if (given.count == request->paths.count) given = (Texts){&given.items[file->origin], 1, 1};
    DatedFields fields = {0};
    const char *stem = NULL;
    EACH (name, given) PUSH(job->arena, fields, (DatedField){*name, year_of_field(job->arena, *name, &stem)});
    if (!is_for_all || !stem) return fields;
    /* One year's field cannot be meant for the maps of all years. */
    DatedFields own = dated_fields_of(job, file->file, year, stem);
    return own.count == 1 ? own : fields;
}

static bool open_maps(Job *job, const SeriesRequest *request, DatedMap *files, YearGuess *years) {
    size_t field_count = request->fields.count;
    if (field_count > 1 && request->paths.count > 1 && field_count != request->paths.count)
        return REFUSE(job, "fields_count", "--field has %zu names for %zu maps. Give one for each, or one for all",
                      field_count, request->paths.count);
    LayerSpec spec = request->like;
    for (size_t i = 0; i < request->paths.count; i++) {
        LayerFiles opened;
        spec.patterns = (Texts){&request->paths.items[i], 1, 1};
        if (field_count) spec.field = request->fields.items[MIN(i, field_count - 1)];
        TRY(layer_files_open(job, &spec, &opened, NULL));
        files[i] = (DatedMap){.path = request->paths.items[i], .file = opened.items, .band = spec.band, .origin = i};
        years[i] = year_of_map(job->arena, files[i].path, opened.items);
    }
    years_drop_shared(years, request->paths.count);
    return true;
}

static bool add_maps_of_file(Job *job, const SeriesRequest *request, DatedMap file, const YearGuess *year,
                             DatedMaps *maps) {
    bool needs_years = !request->years.count;
    Years bands = is_stack(&request->like, file.file) ? years_of_bands(job->arena, file.file) : (Years){0};
    if (bands.count && !bands.items[0] && (needs_years || request->paths.count > 1))
        TRY(raster_check_no_picture(job, file.file));
    DatedFields fields = choose_fields(job, request, &file, year);
    if (!fields.count) PUSH(job->arena, fields, (DatedField){0});
    EACH (field, fields) {
        bool goes_by_field = field->year && (fields.count > 1 || year->candidates.count != 1);
        if (!goes_by_field && !bands.count && needs_years && year->candidates.count > 1)
            return REFUSE(job, "map_year_unclear", "%s could be of %s. Give the years with --years", file.path,
                          year_candidates_text(job->arena, year));
        if (field->name && !texts_have(&request->fields, field->name))
            job_tell(job, "field_by_year", "%s: the classes of %d are read from the field %s", file.path, field->year,
                     field->name);
        file.field = field->name;
        file.year = goes_by_field ? field->year : year->year;
        dated_maps_add(job->arena, maps, file, &bands);
    }
    return true;
}

static bool list_maps(Job *job, const SeriesRequest *request, DatedMaps *maps) {
    size_t count = request->paths.count;
    DatedMap *files = NEW(job->arena, DatedMap, count);
    YearGuess *years = NEW(job->arena, YearGuess, count);
    TRY(open_maps(job, request, files, years));
    for (size_t i = 0; i < count; i++) TRY(add_maps_of_file(job, request, files[i], &years[i], maps));
    return true;
}

/* Where fewer years are given than maps: the number of a map's band, or of its own year among those found. */
static size_t number_in_series(const DatedMaps *maps, const DatedMap *map, size_t *count) {
    g_autoptr(Arena) arena = arena_open();
    Names keys = {0};
    EACH (each, *maps) names_add(arena, &keys, arena_format(arena, "%d", each->year ? each->year : -each->band));
    size_t number = (size_t)names_find(&keys, arena_format(arena, "%d", map->year ? map->year : -map->band));
    *count = keys.list.count;
    return number;
}

static bool give_years(Job *job, const Texts *years, DatedMaps *maps) {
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

static bool add_epoch(Job *job, const DatedMap *first, const DatedMap *end, LayerSpec layer, Project *project) {
    layer.patterns = (Texts){0};
    layer.band = first->band;
    layer.field = first->field;
    layer.epoch = (int)project->years.count;
    layer.title = say(job->arena, "epoch %d", first->year);
    for (const DatedMap *map = first; map < end; map++) {
        for (const DatedMap *other = first; other < map; other++)
            if (map->band != other->band || !text_equal(map->field, other->field) ||
                dated_maps_are_rivals(map, other) || text_equal(map->path, other->path))
                return REFUSE(job, "maps_of_one_year",
                              "%s and %s are both for the year %d. Keep one, or give the years with --years",
                              other->path, map->path, map->year);
        PUSH(job->arena, layer.patterns, map->path);
    }
    PUSH(job->arena, project->years, first->year);
    PUSH(job->arena, project->layers, layer);
    return true;
}

bool series_of_maps(Job *job, const SeriesRequest *request, Project *project) {
    const Texts *given_years = &request->years;
    DatedMaps maps = {0};
    TRY(list_maps(job, request, &maps));
    if (given_years->count && maps.count > 1) TRY(give_years(job, given_years, &maps));
    EACH (map, maps) {
        if (given_years->count || map->year || maps.count == 1) continue;
        if (!map->band)
            return REFUSE(job, "map_without_year", "%s has no year in its name. Give the years with --years",
                          map->path);
        return REFUSE(job, "bands_without_years",
                      "%s has %d bands, and no year in its bands' names. Give the years with --years, or choose one "
                      "band: --band 1",
                      map->path, map->file->band_count);
    }
    dated_maps_sort(&maps);
    for (size_t first = 0, end = 0; first < maps.count; first = end) {
        while (end < maps.count && maps.items[end].year == maps.items[first].year) end++;
        TRY(add_epoch(job, &maps.items[first], &maps.items[end], request->like, project));
    }
    if (project->layers.count > MAX_EPOCHS)
        return REFUSE(job, "too_many_maps", "%zu maps are more than the limit of %d. Split the series",
                      project->layers.count, MAX_EPOCHS);
    if (project->layers.count >= 2) return true;
    return REFUSE(job, "too_few_maps", "%s: a matrix needs at least two maps. Give one for each year",
                  request->paths.count ? request->paths.items[0] : "matrix");
}
