#include "project/method.h"

#include "base/builtin.h"
#include "base/limits.h"
#include "base/text.h"
#include "land/traits.h"
#include "tables/doubt.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum {
    NAME,
    TIMING,
    TRANSITION_YEARS,
    SOIL_RULE,
    FOREST_CHANGE,
    GWP,
    APPROACH,
    ACTIVITY_MEAN,
    MAPS,
    LANGUAGE,
    DRAWS,
    SEED,
    MAP_ERROR,
    MAP_ACCURACY,
    ERROR_PERSISTENCE,
    SOURCE_CHANGES,
    FORBID,
    ALTERNATE,
    ADJUST,
    USUAL_CONTINENT,
    USUAL_CONDITION,
    USUAL_SPECIES,
    USUAL_SITE_INDEX,
    LIVESTOCK_REGION,
    WOOD_APPROACH,
    LANDFILL_METHOD,
    LANDFILL_SINCE,
    WASTE_BASIS,
    CONFIDENCE,
    SETTING_COUNT
};
const char *const METHOD_KEYS[] = {"name",           "timing",          "transition_years",
                                   "soil_rule",      "forest_change",   "gwp",
                                   "approach",       "activity_mean",   "maps",
                                   "language",       "draws",           "seed",
                                   "map_error",      "map_accuracy",    "error_persistence",
                                   "source_changes", "forbid",          "alternate",
                                   "adjust",         "continent",       "forest_condition",
                                   "species",        "site_index",      "livestock_region",
                                   "wood_approach",  "landfill_method", "landfill_since",
                                   "waste_basis",    "confidence",      NULL};
const char *const TABLE_KEYS[] = {"factors", "activity", "samples", "official_areas", "before_first_map", NULL};
const char *const GWP_NAMES[] = {"SAR", "AR4", "AR5", "AR6", NULL};
static const char *const SOIL_RULES[] = {"auto", "2006", "2019", NULL};
static const char *const FOREST_CHANGES[] = {"keep", "degrade", NULL};
static const char *const APPROACHES[] = {"auto", "1", "2", "3", NULL};
static const char *const MAP_ERRORS[] = {"ignore", "estimate", NULL};
static const char *const ADJUSTS[] = {"none", "samples", "official", NULL};
static const char *const AUTO_OR_LIVESTOCK_REGIONS[] = {
    "auto",   "north_america", "western_europe", "eastern_europe",      "oceania", "latin_america",
    "africa", "middle_east",   "asia",           "indian_subcontinent", NULL};
const char *const *const LIVESTOCK_REGIONS = AUTO_OR_LIVESTOCK_REGIONS + 1;
static const char *const WOOD_APPROACHES[] = {"production", "stock_change", NULL};
static const char *const LANDFILL_METHODS[] = {"2006", "gpg2000", "1996", NULL};
static const char *const WASTE_BASES[] = {"auto", "origin", "treatment", NULL};

Method method_default(Arena *arena) {
    Method method = {.name = "",
                     .transition_years = 20,
                     .gwp = GWP_AR5,
                     .activity_mean_years = 1,
                     .maps = "last",
                     .seed = 1,
                     .confidence_pct = 95,
                     .continent = "",
                     .forest_condition = "",
                     .species = "",
                     .livestock_region = "",
                     .error = {"", "", "", "", ""}};
    const char *text = builtin_text("factors", "ipcc2006");
    PUSH(arena, method.tables[TABLES_FACTORS], (Document){"ipcc2006", (const uint8_t *)text, strlen(text), true, NULL});
    return method;
}

static bool read_whole(Job *job, const char *place, const char *key, const char *text, int least, int most,
                       int *number) {
    if (text_to_int(text, least, most, number)) return true;
    return REFUSE(job, "setting_not_whole", "%s: %s is '%s'. Give a whole number from %d to %d", place, key, text,
                  least, most);
}

/* 90, "90 %" or 0.9. */
static bool read_confidence(Job *job, const char *place, const char *text, double *confidence_pct) {
    double share = 0;
    if (!text_to_share(job->arena, text, &share) || share < 0.5 || share > 0.999)
        return REFUSE(job, "confidence_malformed", "%s: confidence is '%s'. Give a level from 50 to 99.9, such as 90",
                      place, text);
    *confidence_pct = round(1e6 * share) / 1e4;
    return true;
}

static bool read_maps(Job *job, const char *place, const char *text, Method *method) {
    method->maps = *text ? text_code(job->arena, text) : "none";
    if (text_among(method->maps, "last|all|none")) return true;
    Texts years = text_split(job->arena, text, ",");
    int year = 0;
    EACH (each, years)
        if (!text_to_int(*each, MIN_YEAR, MAX_YEAR, &year))
            return REFUSE(job, "maps_malformed", "%s: maps has '%s'. Give years, all, or [] for none", place, *each);
    return true;
}

/* `auto` leaves it empty. */
static bool read_usual(Job *job, const char *place, Stratum stratum, const char *text, const char **value) {
    const char *parsed = g_ascii_strcasecmp(text, "auto") ? stratum_parse(stratum, text) : "";
    if (!parsed)
        return REFUSE(job, "setting_choice", "%s: %s is '%s'. %s", place, STRATUM_NAMES[stratum], text,
                      text_advice(job->arena, text, stratum_choices(stratum)));
    *value = parsed;
    return true;
}

static bool read_site_index(Job *job, const char *place, const char *text, uint16_t *site_index_dm) {
    if (site_index_parse(g_ascii_strcasecmp(text, "auto") ? text : "0", site_index_dm)) return true;
    return REFUSE(job, "site_index_malformed", "%s: site_index is '%s'. Give a layer, or a height of up to %d m", place,
                  text, MAX_SITE_INDEX_M);
}

/* Where a setting that is kept as written is; NULL for any other. */
static const char **written_setting(ErrorSettings *error, int setting) {
    const char **places[SETTING_COUNT] = {[MAP_ACCURACY] = &error->accuracy,
                                          [ERROR_PERSISTENCE] = &error->persistence,
                                          [SOURCE_CHANGES] = &error->source_changes,
                                          [FORBID] = &error->forbid,
                                          [ALTERNATE] = &error->alternate};
    return setting < 0 ? NULL : places[setting];
}

bool method_set(Job *job, const char *place, Method *method, const char *key, const char *text) {
    static const char *const *const CHOICES[SETTING_COUNT] = {[TIMING] = TIMING_NAMES,
                                                              [SOIL_RULE] = SOIL_RULES,
                                                              [FOREST_CHANGE] = FOREST_CHANGES,
                                                              [GWP] = GWP_NAMES,
                                                              [APPROACH] = APPROACHES,
                                                              [LANGUAGE] = LANGUAGE_NAMES,
                                                              [MAP_ERROR] = MAP_ERRORS,
                                                              [ADJUST] = ADJUSTS,
                                                              [LIVESTOCK_REGION] = AUTO_OR_LIVESTOCK_REGIONS,
                                                              [WOOD_APPROACH] = WOOD_APPROACHES,
                                                              [LANDFILL_METHOD] = LANDFILL_METHODS,
                                                              [WASTE_BASIS] = WASTE_BASES};
    int setting = text_choice(key, METHOD_KEYS);
    if (setting < 0)
        return REFUSE(job, "setting_unknown", "%s: there is no setting '%s'. %s", place, key,
                      text_advice(job->arena, key, METHOD_KEYS));
    int choice = CHOICES[setting] ? text_choice(text, CHOICES[setting]) : 0;
    if (choice < 0)
        return REFUSE(job, "setting_choice", "%s: %s is '%s'. %s", place, key, text,
                      text_advice(job->arena, text, CHOICES[setting]));
    const char **written = written_setting(&method->error, setting);
    if (written) {
        *written = arena_text(job->arena, text);
        return true;
    }
    switch (setting) {
    case MAP_ERROR:
        method->estimate_error = choice;
        break;
    case ADJUST:
        method->adjust = (Adjust)choice;
        break;
    case NAME:
        method->name = arena_text(job->arena, text);
        break;
    case TIMING:
        method->timing = (Timing)choice;
        break;
    case SOIL_RULE:
        method->soil_rule = (SoilRuleChoice)choice;
        break;
    case FOREST_CHANGE:
        method->degrade_forest = choice;
        break;
    case GWP:
        method->gwp = (Gwp)choice;
        break;
    case APPROACH:
        method->net_areas_only = choice == 1;
        break;
    case LANGUAGE:
        method->language = (Language)choice;
        speak_language(method->language, false);
        break;
    case TRANSITION_YEARS:
        return read_whole(job, place, key, text, 1, MAX_TRANSITION_YEARS, &method->transition_years);
    case ACTIVITY_MEAN:
        return read_whole(job, place, key, text, 1, 10, &method->activity_mean_years);
    case DRAWS:
        TRY(read_whole(job, place, key, text, 0, MAX_DRAWS, &method->draws));
        if (!method->draws) return true;
        return read_whole(job, place, key, text, MIN_DRAWS, MAX_DRAWS, &method->draws);
    case USUAL_CONTINENT:
        return read_usual(job, place, CONTINENT, text, &method->continent);
    case USUAL_CONDITION:
        return read_usual(job, place, FOREST_CONDITION, text, &method->forest_condition);
    case USUAL_SPECIES:
        method->species = g_ascii_strcasecmp(text, "auto") ? arena_text(job->arena, text) : "";
        break;
    case USUAL_SITE_INDEX:
        return read_site_index(job, place, text, &method->site_index_dm);
    case LIVESTOCK_REGION:
        method->livestock_region = choice ? AUTO_OR_LIVESTOCK_REGIONS[choice] : "";
        break;
    case WOOD_APPROACH:
        method->wood_approach = (WoodApproach)choice;
        break;
    case LANDFILL_METHOD:
        method->landfill_method = (LandfillMethod)choice;
        break;
    case LANDFILL_SINCE:
        method->landfill_since = 0;
        if (!g_ascii_strcasecmp(text, "none")) return true;
        return read_whole(job, place, key, text, MIN_YEAR, MAX_YEAR, &method->landfill_since);
    case WASTE_BASIS:
        method->waste_basis = (WasteBasis)choice;
        break;
    case CONFIDENCE:
        return read_confidence(job, place, text, &method->confidence_pct);
    case SEED:
        return read_whole(job, place, key, text, 0, INT_MAX, &method->seed);
    default:
        return read_maps(job, place, text, method);
    }
    return true;
}

const char *method_get(Arena *arena, const Method *method, const char *key) {
    int setting = text_choice(key, METHOD_KEYS);
    ErrorSettings error = method->error;
    const char **written = written_setting(&error, setting);
    if (written) return *written;
    switch (setting) {
    case MAP_ERROR:
        return MAP_ERRORS[method->estimate_error];
    case ADJUST:
        return ADJUSTS[method->adjust];
    case NAME:
        return method->name;
    case TIMING:
        return TIMING_NAMES[method->timing];
    case SOIL_RULE:
        return SOIL_RULES[method->soil_rule];
    case FOREST_CHANGE:
        return FOREST_CHANGES[method->degrade_forest];
    case GWP:
        return GWP_NAMES[method->gwp];
    case APPROACH:
        return APPROACHES[method->net_areas_only];
    case LANGUAGE:
        return LANGUAGE_NAMES[method->language];
    case TRANSITION_YEARS:
        return arena_format(arena, "%d", method->transition_years);
    case ACTIVITY_MEAN:
        return arena_format(arena, "%d", method->activity_mean_years);
    case DRAWS:
        return arena_format(arena, "%d", method->draws);
    case USUAL_CONTINENT:
        return *method->continent ? method->continent : "auto";
    case USUAL_CONDITION:
        return *method->forest_condition ? method->forest_condition : "auto";
    case USUAL_SPECIES:
        return *method->species ? method->species : "auto";
    case USUAL_SITE_INDEX:
        return method->site_index_dm ? arena_format(arena, "%g", method->site_index_dm / 10.0) : "auto";
    case LIVESTOCK_REGION:
        return *method->livestock_region ? method->livestock_region : "auto";
    case WOOD_APPROACH:
        return WOOD_APPROACHES[method->wood_approach];
    case LANDFILL_METHOD:
        return LANDFILL_METHODS[method->landfill_method];
    case LANDFILL_SINCE:
        return method->landfill_since ? arena_format(arena, "%d", method->landfill_since) : "none";
    case WASTE_BASIS:
        return WASTE_BASES[method->waste_basis];
    case CONFIDENCE:
        return arena_format(arena, "%g", method->confidence_pct);
    case SEED:
        return arena_format(arena, "%d", method->seed);
    default:
        return method->maps;
    }
}

static const Document *held_table(Arena *arena, const Documents *held, const char *folder, const char *name) {
    if (g_file_test(path_resolve(arena, folder, name), G_FILE_TEST_EXISTS)) return NULL;
    EACH (document, *held)
        if (!document->builtin && (text_equal(document->name, name) ||
                                   text_equal(arena_take(arena, g_path_get_basename(document->name)), name)))
            return document;
    return NULL;
}

/* A file that is named again on the command line is read as the project said. */
static const char *keys_held(Arena *arena, const Documents *held, const char *name) {
    const char *wanted = arena_take(arena, g_path_get_basename(name));
    EACH (document, *held) {
        if (!text_equal(arena_take(arena, g_path_get_basename(document->name)), wanted)) continue;
        /* But it is a new file, and what the ledger added for the old one does not hold. */
        const char *added = document->keys ? strstr(document->keys, OLD_LEDGER_KEY) : NULL;
        if (!added) return document->keys;
        return added > document->keys ? arena_format(arena, "%.*s", (int)(added - document->keys), document->keys)
                                      : NULL;
    }
    return NULL;
}

/* A built-in set's first line may say "Builds on NAME". That set comes first unless it is named anyway. */
static void add_bases(Job *job, Documents *sets) {
    for (size_t i = 0; i < sets->count; i++) {
        const char *text = sets->items[i].builtin ? builtin_text("factors", sets->items[i].name) : "";
        const char *mention = g_strstr_len(text, (gssize)strcspn(text, "\n"), "Builds on ");
        const char *name =
            mention ? text_split(job->arena, arena_format(job->arena, "%.40s", mention), " ").items[2] : NULL;
        EACH (set, *sets)
            if (set->builtin && text_equal(set->name, name)) name = NULL;
        Document base;
        if (!name || !document_find(job, name, "factors", NULL, name, &base)) continue;
        size_t at = text_equal(name, "ipcc2006") ? 0 : i;
        PUSH(job->arena, *sets, base);
        memmove(sets->items + at + 1, sets->items + at, (sets->count - 1 - at) * sizeof base);
        sets->items[at] = base;
        i = at - 1; /* the base may have a base */
    }
}

bool method_set_tables(Job *job, const char *place, Method *method, TableKind kind, const char *folder,
                       const Texts *names, const char *const *keys) {
    Documents tables = {0};
    bool ok = true;
    if (kind == TABLES_BEFORE_FIRST_MAP && names->count > 1)
        return REFUSE(job, "several_earlier_tables", "%s: before_first_map takes one table, or `rates`. Keep one",
                      place);
    EACH (name, *names) {
        if (kind == TABLES_BEFORE_FIRST_MAP && text_equal(*name, "none")) continue;
        if (kind == TABLES_BEFORE_FIRST_MAP && text_equal(*name, FIRST_RATES)) {
            PUSH(job->arena, tables, (Document){FIRST_RATES, (const uint8_t *)"", 0, true, NULL});
            continue;
        }
        const Document *held = held_table(job->arena, &method->tables[kind], folder, *name);
        Document document = held ? *held : (Document){0};
        if (!held && !document_find(job, place, kind == TABLES_FACTORS ? "factors" : NULL, folder, *name, &document)) {
            ok = false;
            continue;
        }
        document.keys = keys ? keys[name - names->items] : keys_held(job->arena, &method->tables[kind], *name);
        PUSH(job->arena, tables, document);
    }
    if (kind == TABLES_FACTORS) add_bases(job, &tables);
    method->tables[kind] = tables;
    return ok;
}

bool method_uses_set(const Method *method, const char *name) {
    EACH (set, method->tables[TABLES_FACTORS])
        if (set->builtin && text_equal(set->name, name)) return true;
    return false;
}

bool method_uses_2019_soil_rule(const Method *method) {
    bool newest = false;
    EACH (set, method->tables[TABLES_FACTORS])
        if (set->builtin && text_among(set->name, "gpg2003|ipcc2006|ipcc2019"))
            newest = text_equal(set->name, "ipcc2019");
    return method->soil_rule == SOIL_RULE_OF_FACTORS ? newest : method->soil_rule == SOIL_RULE_2019;
}

bool method_map_years(Job *job, const Method *method, int first_year, int last_year, Years *years) {
    Texts named = text_split(job->arena, method->maps, ",");
    int year = 0;
    EACH (text, named)
        if (text_to_int(*text, MIN_YEAR, MAX_YEAR, &year) && (year <= first_year || year > last_year))
            return REFUSE(job, "map_year_without_fluxes", "maps: %d has no fluxes. Choose years from %d to %d", year,
                          first_year + 1, last_year);
    for (year = first_year + 1; year <= last_year; year++)
        if (text_equal(method->maps, "all") || (text_equal(method->maps, "last") && year == last_year) ||
            texts_have(&named, arena_format(job->arena, "%d", year)))
            PUSH(job->arena, *years, year);
    return true;
}
