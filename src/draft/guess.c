#include "draft/guess.h"

#include "base/text.h"
#include "draft/codes.h"
#include "geo/field.h"
#include "geo/files/layer_files.h"
#include "io/gdal_use.h"
#include "survey/layers/raster_codes.h"
#include "survey/layers/trait_layers.h"

#include <string.h>

static bool mentions(Arena *arena, const char *text, const char *words) {
    Texts each = text_split(arena, words, "|");
    EACH (word, each)
        if (strstr(text_keyword(arena, text), *word)) return true;
    return false;
}

/* Korea has six 중구, which a layer's names alone would make one region. */
static bool repeats_names(Job *job, const LayerFile *file, const Texts *names) {
    g_autoptr(Arena) arena = arena_open();
    OGRLayerH layer = layer_file_open_polygons(job, arena, file);
    return layer && (GIntBig)names->count < MIN(OGR_L_GetFeatureCount(layer, TRUE), SAMPLED_FEATURES);
}

static void guess_role_of_polygons(Arena *arena, Guess *guess, const char *fields, size_t field_count) {
    guess->role = ROLE_EPOCH;
    if (guess->parcels || guess->year.year || guess->dated_fields.count) return;
    guess->role = SOIL;
    if (mentions(arena, fields, "soil|토양")) return;
    guess->role = field_count ? REGION : ROLE_BOUNDARY;
    PUSH(arena, guess->doubts, _("nothing says what these polygons are for"));
}

/* The first field that has values, and is named by the earliest word. With `must_vary`, one value will not do. */
static const char *field_named(Job *job, const LayerFile *file, const Texts *names, const char *words, bool exactly,
                               bool must_vary) {
    g_autoptr(Arena) arena = arena_open();
    Texts wanted = text_split(arena, words, "|");
    EACH (word, wanted)
        EACH (name, *names) {
            bool is_named = exactly ? text_equal(text_keyword(arena, *name), *word) : mentions(arena, *name, *word);
            if (is_named && field_values_sample(job, file, *name).count > must_vary) return *name;
        }
    return NULL;
}

/* A field that only mentions a code, and has one value, is more likely the city's or the sheet's. */
static const char *field_of_classes(Job *job, const LayerFile *file, const Texts *names, const char *words,
                                    Guess *guess) {
    const char *field = field_named(job, file, names, words, false, true);
    if (field) return field;
    field = field_named(job, file, names, words, false, false);
    if (field && names->count > 1 && !guess->parcels) PUSH(job->arena, guess->doubts, _("the field is a guess"));
    return field;
}

static const char *choose_field(Job *job, const LayerFile *file, Guess *guess) {
    static const char *const WANTED[] = {
        [REGION] = "name|sgg_nm|sig_kor_nm|sigungu_nm|ctp_kor_nm|emd_kor_nm|adm_nm|nm|명|region|district|id",
        [SOIL] = "soil|토양|토목|wrb|sltp|order",
        [CLIMATE] = "climate|zone",
        [ECOZONE] = "zone|gez",
        [MANAGEMENT] = "management|practice",
        [CONTINENT] = "continent",
        [FOREST_CONDITION] = "condition",
        [ROLE_EPOCH] = "jimok|지목|jibun|지번|l3_code|l2_code|l1_code|code|class",
        [ROLE_BOUNDARY] = ""};
    g_autoptr(Arena) arena = arena_open();
    OGRLayerH layer = layer_file_open_polygons(job, arena, file);
    Texts names = layer ? field_names(job->arena, layer) : (Texts){0};
    guess->all_fields = text_some(job->arena, &names, 12);
    EACH (name, names) guess->parcels |= mentions(arena, *name, "jimok|지목|jibun|지번");
    const char *of_ages = forest_map_field(arena, &names, ROLE_STAND_AGE);
    if (of_ages) {
        guess->role = ROLE_STAND_AGE;
        guess->species_field = forest_map_field(arena, &names, ROLE_SPECIES);
        return of_ages;
    }
    if (guess->role < 0) {
        guess->dated_fields = dated_fields_of(job, file, &guess->year, NULL);
        guess_role_of_polygons(job->arena, guess, guess->all_fields, names.count);
    }
    const char *words = WANTED[guess->role];
    const char *field = field_named(job, file, &names, words, true, false);
    /* Beside a field for each of several years, a plain `code` is of the parcel itself. */
    if (field && guess->dated_fields.count == 1) guess->dated_fields.count = 0;
    if (guess->dated_fields.count) return guess->dated_fields.items[0].name;
    if (!field && guess->role == ROLE_EPOCH) field = field_of_classes(job, file, &names, words, guess);
    if (!field) field = field_named(job, file, &names, words, false, false);
    if (field) return field;
    if (!names.count || guess->role == ROLE_BOUNDARY) return NULL;
    if (names.count > 1) PUSH(job->arena, guess->doubts, _("the field is a guess"));
    return names.items[0];
}

/* Korea's usual systems can be told apart by their false origins. */
static const char *likely_crs(const LayerFile *file) {
    Box box = file->box;
    if (box.min_x >= -181 && box.max_x <= 361 && box.min_y >= -91 && box.max_y <= 91 &&
        (file->polygons || layer_file_looks_like_degrees(file)))
        return "EPSG:4326";
    if (box.min_x > 7e5 && box.max_x < 1.45e6 && box.min_y > 1.4e6 && box.max_y < 2.1e6) return "EPSG:5179";
    return box.min_x > -5e4 && box.max_x < 7e5 && box.min_y > 0 && box.max_y < 7.2e5 ? "EPSG:5186" : "EPSG:?";
}

static const char *likely_layer(Arena *arena, const Texts *choices) {
    EACH (choice, *choices)
        if (text_capture(arena, "cover|class|lulc|land.?use|(?<![a-z])lc|피복", *choice)) return *choice;
    return choices->items[0];
}

/* Tries again with a layer and a system of its own choosing, where the file needs them. Sets `why_not` on failure. */
static bool open_files(Job *job, Guess *guess, LayerFiles *files) {
    Arena *arena = job->arena;
    LayerSpec spec = {.place = "init", .title = _("a layer"), .patterns = {&guess->path, 1, 1}};
    for (;;) {
        Job *aside = job_aside(job, arena);
        Texts choices = {0};
        bool is_open = layer_files_open(aside, &spec, files, &choices);
        const Message *fault = is_open ? NULL : aside->faults.items;
        bool needs_crs = is_open ? !files->items->crs : text_equal(fault->id, "coordinates_not_degrees");
        if (is_open && !needs_crs) return true;
        if (choices.count && !spec.layer) {
            spec.layer = guess->layer = likely_layer(arena, &choices);
            PUSH(arena, guess->doubts, say(arena, "the layer is one of %s", text_some(arena, &choices, 12)));
        } else if (needs_crs && !spec.crs) {
            guess->crs = likely_crs(files->items);
            spec.crs =
                strchr(guess->crs, '?') ? "EPSG:3857" : guess->crs; /* any system in metres lets the file be read */
            PUSH(arena, guess->doubts, _("the CRS is a guess, as the file does not give it rightly"));
        } else {
            guess->why_not = fault ? fault->text : _("it has no coordinate system");
            return false;
        }
    }
}

static int role_by_name(Arena *arena, const char *name) {
    static const char *const NAMED[] = {[REGION] =
                                            "region|district|sgg|sido|ctprvn|province|admin|planning|시군구|시도|행정",
                                        [SOIL] = "soil|토양",
                                        [CLIMATE] = "climate|기후",
                                        [ECOZONE] = "ecozone|gez",
                                        [MANAGEMENT] = "management",
                                        [CONTINENT] = "continents",
                                        [FOREST_CONDITION] = "forest_condition|primary_forest",
                                        [ROLE_EPOCH] = "",
                                        [ROLE_BOUNDARY] = "boundary|border|경계"};
    for (int role = 0; role <= ROLE_BOUNDARY; role++)
        if (mentions(arena, name, NAMED[role])) return role;
    return -1;
}

/* NULL if it may be a map of classes. */
static const char *why_no_classes(Job *aside, const Guess *guess, const char *name) {
    static const char QUANTITIES[] =
        "treecover2000|datamask|coverfraction|Mg_CO2|(?<![a-z])(?:soc|ocs|agb|biomass|ndvi|dem)(?![a-z])";
    Job *looking = job_aside(aside, aside->arena);
    bool has_years = guess->band_years.count && guess->band_years.items[0];
    if (!has_years && !raster_check_no_picture(looking, &guess->file)) return looking->faults.items[0].text;
    bool is_quantity =
        text_capture(aside->arena, QUANTITIES, name) || (guess->codes.count == MOST_CODES && guess->role != REGION);
    size_t fractions = 0;
    EACH (code, guess->codes) fractions += strchr(*code, '.') != NULL;
    return is_quantity || fractions > 50
               ? say(aside->arena,
                     "%s holds a quantity, and not classes. If it is a factor, name it under `factor_maps:`", name)
               : NULL;
}

static void look_at_rasters(Job *aside, const LayerFiles *files, const char *name, Guess *guess) {
    enum { MOST_SHEETS = 8 };
    Arena *arena = aside->arena;
    const LayerFile *file = &guess->file;
    if (mentions(arena, name, "lossyear")) guess->role = ROLE_FELLING;
    if (guess->role < 0) guess->role = ROLE_EPOCH;
    if (file->band_count > 1 + file->has_alpha) guess->band_years = years_of_bands(arena, file);
    for (size_t i = 0; i < files->count; i += files->count / MOST_SHEETS + 1) {
        Texts codes = raster_codes_sample(arena, &files->items[i]);
        EACH (code, codes)
            if (guess->codes.count < MOST_CODES && !texts_have(&guess->codes, *code)) PUSH(arena, guess->codes, *code);
    }
    guess->why_not = why_no_classes(aside, guess, name);
    if (guess->why_not) guess->role = -1;
    guess->remark = say(arena, "%.5g m, %s; codes %s", layer_file_cell(file) * crs_unit_m(file->crs),
                        guess->crs ? _("no CRS") : file->crs->name, text_some(arena, &guess->codes, 24));
}

static void look_at_field(Job *aside, Guess *guess) {
    Arena *arena = aside->arena;
    if (guess->field) guess->codes = field_values_sample(aside, &guess->file, guess->field);
    if (guess->role == REGION && guess->field && repeats_names(aside, &guess->file, &guess->codes))
        PUSH(arena, guess->doubts, _("polygons with the same value become one region"));
    guess->remark = say(arena, "polygons, %s; fields %s; values %s", guess->crs ? _("no CRS") : guess->file.crs->name,
                        guess->all_fields, text_some(arena, &guess->codes, 5));
}

static void look_at_polygons(Job *aside, Guess *guess) {
    guess->field = choose_field(aside, &guess->file, guess);
    look_at_field(aside, guess);
}

Guess guess_of_dated_field(const Job *job, const Guess *file, const DatedField *field) {
    Guess map = *file;
    map.field = field->name;
    map.year = (YearGuess){.year = field->year};
    if (file->dated_fields.count == 1 && file->year.candidates.count == 1 && file->year.year != field->year) {
        map.year.year = file->year.year;
        PUSH(job->arena, map.year.candidates, file->year.year);
        PUSH(job->arena, map.year.candidates, field->year);
    }
    map.doubts = (Texts){0};
    EACH (doubt, file->doubts) PUSH(job->arena, map.doubts, *doubt);
    look_at_field(job_aside(job, job->arena), &map);
    return map;
}

bool guess_file(Job *job, const char *path, Guess *guess) {
    Arena *arena = job->arena;
    *guess = (Guess){.path = path, .role = -1};
    if (path_is_table(path)) {
        guess->table = guess_table(job, path);
        return true;
    }
    LayerFiles files;
    if (!open_files(job, guess, &files)) {
        bool is_there = g_file_test(path, G_FILE_TEST_EXISTS) || files.count;
        return is_there ||
               layer_files_open(job, &(LayerSpec){.place = "init", .patterns = {&path, 1, 1}}, &files, NULL);
    }
    Job *aside = job_aside(job, arena);
    const char *name = arena_take(arena, g_filename_display_basename(path));
    guess->file = files.items[0];
    guess->role = role_by_name(arena, name);
    guess->year = year_of_map(arena, path, &guess->file);
    guess->degrees = box_in_degrees(aside, guess->file.crs, guess->file.box);
    guess->in_korea = guess_lies_within(guess, (Box){KOREA_DEGREES});
    if (guess->file.polygons)
        look_at_polygons(aside, guess);
    else
        look_at_rasters(aside, &files, name, guess);
    return true;
}
