#include "inventory/idle_keys.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/receipt.h"
#include "ledger/tables.h"
#include "sources/lookup.h"
#include "survey/land_table.h"

#include <string.h>

/* What the keys are judged by, once there is an account. */
typedef struct {
    Arena *arena;
    const Model *model;
    const Ledger *ledger;
    const Method *method;
    const YearTotals *totals;
    const Table *layers, *cleaning;
    bool has_class[MAX_CLASSES + 1]; /* on a map, or in the account */
    bool land_changes_class;
} Evidence;

static bool has_warned(const Job *job, const char *id) {
    EACH (warning, job->warnings)
        if (text_equal(warning->id, id)) return true;
    return false;
}

/* Conditions on the project. */

static bool all_have_own_legend(Job *job, const Project *project, const GivenKey *key) {
    (void)job, (void)key;
    EACH (layer, project->layers)
        if (layer->legend == project->legend) return false;
    EACH (table, project->land_tables)
        if (table->legend == project->legend) return false;
    return !project->remainder;
}

static bool all_have_own_nodata(Job *job, const Project *project, const GivenKey *key) {
    EACH (layer, project->layers) {
        const char *codes = text_join(job->arena, layer->nodata.items, layer->nodata.count, ",");
        if (role_has_classes(layer->role) && text_equal(codes, key->value)) return false;
    }
    return project_has_maps(project);
}

static bool all_refuse_unlisted(Job *job, const Project *project, const GivenKey *key) {
    (void)job, (void)key;
    EACH (layer, project->layers)
        if (role_has_classes(layer->role) && layer->unlisted_is_nodata) return false;
    return project_has_maps(project);
}

/* Without the key, any land that is lacking goes to a class of its own. */
static bool no_land_is_lacking(Job *job, const Project *project, const GivenKey *key) {
    (void)key;
    g_autoptr(Arena) arena = arena_open();
    Project without_key = *project;
    without_key.remainder = NULL;
    Ledger ledger;
    Units units = {0};
    TRY(land_table_read(job_aside(job, arena), &without_key, &ledger, &units));
    int not_reported = classes_find(&ledger.classes, NOT_REPORTED);
    EACH (unit, units)
        if (memchr(unit->history, not_reported, ledger.years.count)) return false;
    return true;
}

/* Conditions on the land. */

static bool no_land(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !ledger_has_land(evidence->ledger);
}

static bool no_maps(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return evidence->ledger->approach != 3;
}

static bool no_polygons(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    for (size_t row = 0; row < evidence->layers->row_count; row++)
        if (!g_str_has_prefix(table_row(evidence->layers, row)[LAYER_KIND].text, "raster")) return false;
    return true;
}

static bool no_unit_map(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return has_warned(evidence->model->job, "no_maps_without_units");
}

static bool by_approach_1(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return evidence->model->net_areas;
}

static bool layer_by_approach_1(const Evidence *evidence, const GivenKey *key) {
    return key->names_layer && evidence->model->net_areas;
}

static bool asks_other_approach(const Evidence *evidence, const GivenKey *key) {
    int approach = 0;
    return text_to_int(key->value, 2, 3, &approach) && approach != ledger_ipcc_approach(evidence->ledger);
}

static bool all_land_has_another_value(const Evidence *evidence, const GivenKey *key) {
    Stratum stratum = (Stratum)text_choice(key->name, STRATUM_NAMES);
    /* The method's value is for the land that the ledger leaves empty. */
    bool is_of_method = text_choice(key->name, METHOD_KEYS) >= 0;
    const char *stored = is_of_method ? "" : stratum_parse(stratum, key->value);
    return !key->names_layer && !texts_have(&evidence->ledger->strata[stratum], stored);
}

static bool years_are_consecutive(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !evidence->model->correction->has_past && evidence->model->year_count == (int)evidence->ledger->years.count;
}

static bool no_change(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !evidence->model->correction->has_past && !evidence->land_changes_class;
}

/* The classes of the land that answer to any of the names. */
static int count_classes(const Evidence *evidence, const char *const *names, size_t name_count) {
    const LandClasses *classes = &evidence->ledger->classes;
    int count = 0;
    for (size_t i = CLASS_UNCLASSIFIED + 1; i < classes->count; i++) {
        bool is_named = false;
        for (size_t name = 0; name < name_count; name++) is_named |= class_matches(&classes->items[i], names[name]);
        count += is_named && evidence->has_class[i];
    }
    return count;
}

static bool no_forest(const Evidence *evidence, const GivenKey *key) {
    bool had_forest_before = evidence->model->correction->has_past && !key->names_layer;
    return !had_forest_before && count_classes(evidence, &CATEGORY_NAMES[FOREST], 1) == 0;
}

static bool one_forest_class(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !evidence->model->correction->has_past && count_classes(evidence, &CATEGORY_NAMES[FOREST], 1) < 2;
}

/* Conditions on the cleaning and the model of map error. */

static bool step_cleaned_nothing(const Evidence *evidence, const char *step) {
    for (size_t row = 0; row < evidence->cleaning->row_count; row++)
        if (text_equal(table_row(evidence->cleaning, row)[CLEANING_STEP].text, step)) return false;
    return true;
}

static bool no_small_patch(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return step_cleaned_nothing(evidence, "min_area");
}

static bool no_flicker(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return step_cleaned_nothing(evidence, "flicker");
}

static bool class_answers_to(const Evidence *evidence, const char *class_name, const char *name) {
    int number = classes_find(&evidence->ledger->classes, class_name);
    return number >= 0 && class_matches(&evidence->ledger->classes.items[number], name);
}

static bool no_such_change(const Evidence *evidence, const GivenKey *key) {
    Texts ends = text_split(evidence->arena, key->value, ">");
    for (size_t row = 0; ends.count == 2 && row < evidence->cleaning->row_count; row++) {
        const Cell *cells = table_row(evidence->cleaning, row);
        if (text_equal(cells[CLEANING_STEP].text, "forbid") &&
            class_answers_to(evidence, cells[CLEANING_KEPT_CLASS].text, ends.items[0]) &&
            class_answers_to(evidence, cells[CLEANING_MAPPED_CLASS].text, ends.items[1]))
            return false;
    }
    return true;
}

static bool error_is_ignored(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !evidence->method->estimate_error;
}

static bool no_two_such_classes(const Evidence *evidence, const GivenKey *key) {
    Texts names = text_split(evidence->arena, key->value, ",<>");
    return count_classes(evidence, names.items, names.count) < 2;
}

static bool lacks_an_end(const Evidence *evidence, const GivenKey *key) {
    Texts ends = text_split(evidence->arena, key->value, ">");
    EACH (end, ends)
        if (!count_classes(evidence, end, 1)) return true;
    return no_two_such_classes(evidence, key);
}

static bool samples_are_unread(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return evidence->method->net_areas_only && !evidence->method->estimate_error;
}

/* Conditions on the factors, the statistics and the results. */

static bool depends_on(const Evidence *evidence, Selector selector) {
    return chosen_rows_depend_on(&evidence->model->basis, selector);
}

static bool no_factor_by_soil(const Evidence *evidence, const GivenKey *key) {
    return no_land(evidence, key) && !depends_on(evidence, BY_SOIL);
}

static bool no_factor_by_condition(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !depends_on(evidence, BY_FOREST_CONDITION);
}

/* The zone gives the usual condition of forest, and the climate gives the usual zone. */
static bool no_factor_by_ecozone(const Evidence *evidence, const GivenKey *key) {
    return no_factor_by_condition(evidence, key) && !depends_on(evidence, BY_ECOZONE);
}

static bool no_factor_by_climate(const Evidence *evidence, const GivenKey *key) {
    return no_land(evidence, key) && no_factor_by_ecozone(evidence, key) && !depends_on(evidence, BY_CLIMATE);
}

static bool no_factor_by_livestock_region(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !depends_on(evidence, BY_LIVESTOCK_REGION);
}

static bool no_factor_by_continent(const Evidence *evidence, const GivenKey *key) {
    bool gives_livestock_region = !*evidence->model->basis.livestock_region;
    if (gives_livestock_region && !no_factor_by_livestock_region(evidence, key)) return false;
    return !depends_on(evidence, BY_CONTINENT);
}

static bool no_curve_by_site(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    EACH (list, evidence->model->basis.factors->lists)
        EACH (factor, *list)
            if ((*factor)->used && (*factor)->site_index_m > 0) return false;
    return true;
}

static bool no_soil_carbon(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    for (int year = 0; year < evidence->model->year_count; year++)
        if (evidence->totals[year].stock_t_c[MINERAL_SOIL] != 0) return false;
    return true;
}

static bool only_co2(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    for (int year = 1; year < evidence->model->year_count; year++)
        for (int sector = 0; sector < SECTOR_COUNT; sector++) {
            Line line = totals_line(&evidence->totals[year], sector, true, true);
            for (Item item = 0; item < ITEM_COUNT; item++)
                if (ITEMS[item]->gas != CO2 && line.tonnes[item] != 0) return false;
        }
    return true;
}

static bool no_statistics(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !evidence->method->tables[TABLES_ACTIVITY].count;
}

/* A flux that is given outright has no `reckon`, and follows no method. */
static bool follows_key(const Activity *series, const GivenKey *key) {
    for (const int *item = series->kind->gives; series->kind->reckon && item && *item != NO_ITEM; item++)
        if (ITEMS[*item]->method_keys && text_among(key->name, ITEMS[*item]->method_keys)) return true;
    return false;
}

static bool no_statistic_follows(const Evidence *evidence, const GivenKey *key) {
    EACH (series, evidence->model->basis.activities->series)
        if (follows_key(series, key)) return false;
    return true;
}

static bool landfill_begins_earlier(const Evidence *evidence, const GivenKey *key) {
    EACH (series, evidence->model->basis.activities->series) {
        bool is_deposit = series->kind->is_waste && follows_key(series, key);
        if (is_deposit && series->points.items[0].year > evidence->method->landfill_since) return false;
    }
    return true;
}

static bool no_waste_given_twice(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    EACH (series, evidence->model->basis.activities->series)
        if (series->is_repeated) return false;
    return true;
}

static bool no_draws(const Evidence *evidence, const GivenKey *key) {
    (void)key;
    return !evidence->method->draws;
}

/* A key may be in several entries, of which the first that holds gives the reason. */
typedef struct {
    const char *keys; /* "a|b" */
    bool (*is_idle)(const Evidence *evidence, const GivenKey *key);
    const char *reason;
    const char *warned_as; /* the identifier of a warning that may have said so already */
    bool (*is_idle_in_project)(Job *job, const Project *project, const GivenKey *key); /* in place of `is_idle` */
} IdleRule;

#define NO_FACTOR N_("none of the factors that the account needs depends on it")

static const IdleRule RULES[] = {
    /* These always have an effect, or are refused where they would have none. */
    {.keys = "epochs|areas|matrices|points|years|regions|boundary|align|align_to|factors|activity|official_areas|"
             "before_first_map|map_error|adjust|draws|confidence|name|language"},

    {.keys = "legend",
     .is_idle_in_project = all_have_own_legend,
     .reason = N_("every map or table has a legend of its own")},
    {.keys = "nodata", .is_idle_in_project = all_have_own_nodata, .reason = N_("every map has its own value for it")},
    {.keys = "unlisted", .is_idle_in_project = all_refuse_unlisted, .reason = N_("every map has its own value for it")},
    {.keys = "remainder",
     .is_idle_in_project = no_land_is_lacking,
     .reason = N_("the areas have the same total in every year")},

    {.keys = "timing|transition_years|soil_rule|forest_change|approach|management|forest_condition|species|site_index",
     .is_idle = no_land,
     .reason = N_("the project has no land")},
    {.keys = "nodata|unlisted|grid|area|overlay|allow_network|maps|clean.min_area_m2|clean.min_area_classes|"
             "clean.flicker|clean.forbid",
     .is_idle = no_maps,
     .reason = N_("the project has no maps")},
    {.keys = "overlay", .is_idle = no_polygons, .reason = N_("no layer is of polygons")},
    {.keys = "maps",
     .is_idle = by_approach_1,
     .reason = N_("Approach 1 does not know where land lies"),
     .warned_as = "no_maps_by_approach_1"},
    {.keys = "maps",
     .is_idle = no_unit_map,
     .reason = N_("units.tif is missing"),
     .warned_as = "no_maps_without_units"},
    {.keys = "stand_age|species|site_index|felling|fire|factor_maps",
     .is_idle = layer_by_approach_1,
     .reason = N_("Approach 1 does not know where land lies"),
     .warned_as = "stands_need_places"},
    {.keys = "approach", .is_idle = asks_other_approach, .reason = N_("the land data are of another approach")},
    {.keys = "soil|climate|ecozone|management|continent|forest_condition",
     .is_idle = all_land_has_another_value,
     .reason = N_("a layer or a table gives all the land its own value")},
    {.keys = "timing", .is_idle = years_are_consecutive, .reason = N_("the land is known in every year")},
    {.keys = "timing", .is_idle = no_change, .reason = N_("no land changes its class")},
    {.keys = "stand_age|species|site_index|felling|fire|forest_condition|forest_change",
     .is_idle = no_forest,
     .reason = N_("none of the land is ever forest")},
    {.keys = "forest_change", .is_idle = one_forest_class, .reason = N_("all the forest is of one class")},

    {.keys = "clean.min_area_m2",
     .is_idle = no_small_patch,
     .reason = N_("it removes no patch from a raster map"),
     .warned_as = "min_area_unused"},
    {.keys = "clean.flicker", .is_idle = no_flicker, .reason = N_("no land changes and changes back on the next map")},
    {.keys = "clean.forbid", .is_idle = no_such_change, .reason = N_("no land makes that change")},
    {.keys = "map_accuracy|error_persistence|source_changes|forbid|alternate",
     .is_idle = error_is_ignored,
     .reason = N_("it is only for `map_error: estimate`"),
     .warned_as = "error_settings_unused"},
    {.keys = "forbid", .is_idle = lacks_an_end, .reason = N_("the maps do not have two such classes")},
    {.keys = "alternate", .is_idle = no_two_such_classes, .reason = N_("the maps do not have two such classes")},
    {.keys = "samples",
     .is_idle = samples_are_unread,
     .reason = N_("Approach 1 does not use the samples of the maps"),
     .warned_as = "samples_unused"},

    {.keys = "soil", .is_idle = no_factor_by_soil, .reason = NO_FACTOR},
    {.keys = "climate", .is_idle = no_factor_by_climate, .reason = NO_FACTOR},
    {.keys = "ecozone", .is_idle = no_factor_by_ecozone, .reason = NO_FACTOR},
    {.keys = "continent", .is_idle = no_factor_by_continent, .reason = NO_FACTOR},
    {.keys = "forest_condition", .is_idle = no_factor_by_condition, .reason = NO_FACTOR},
    {.keys = "livestock_region", .is_idle = no_factor_by_livestock_region, .reason = NO_FACTOR},
    {.keys = "site_index", .is_idle = no_curve_by_site, .reason = N_("no forest follows a curve by site index")},
    {.keys = "soil_rule", .is_idle = by_approach_1, .reason = N_("Approach 1 has a rule of its own for soil")},
    {.keys = "soil_rule", .is_idle = no_soil_carbon, .reason = N_("no carbon in mineral soil is estimated")},
    {.keys = "gwp", .is_idle = only_co2, .reason = N_("the account has no gas but CO2")},
    {.keys = "activity_mean", .is_idle = no_statistics, .reason = N_("there are no statistics under `activity:`")},
    {.keys = "wood_approach",
     .is_idle = no_statistic_follows,
     .reason = N_("the statistics have no production or trade of wood")},
    {.keys = "landfill_method|landfill_since",
     .is_idle = no_statistic_follows,
     .reason = N_("the statistics have no landfill")},
    {.keys = "landfill_since",
     .is_idle = landfill_begins_earlier,
     .reason = N_("the statistics of landfill already go back to that year")},
    {.keys = "waste_basis",
     .is_idle = no_waste_given_twice,
     .reason = N_("no waste is given both where it arose and where it was treated")},
    {.keys = "seed", .is_idle = no_draws, .reason = N_("there are no `draws`")},
};

/* Such a key asks for nothing, so nothing that it asks for is left undone. */
static bool restates_default(Arena *arena, const GivenKey *key) {
    /* The defaults that `method_get` does not give, and other ways to write them. */
    static const char *const USUAL[][2] = {{"area", "ellipsoid"},
                                           {"overlay", "centre|center"},
                                           {"unlisted", "refuse"},
                                           {"allow_network", "no|false|off"},
                                           {"clean.flicker", "no|false|off"},
                                           {"remainder", NOT_REPORTED},
                                           {"soil", UNKNOWN},
                                           {"climate", UNKNOWN},
                                           {"maps", "none"},
                                           {"error_persistence", "auto"},
                                           {"source_changes", "auto"}};
    if (key->names_layer) return false;
    const char *value = text_keyword(arena, key->value);
    if (!*value) return true;
    for (size_t i = 0; i < G_N_ELEMENTS(USUAL); i++)
        if (text_equal(key->name, USUAL[i][0]) && text_among(value, USUAL[i][1])) return true;
    if (text_choice(key->name, METHOD_KEYS) < 0) return false;
    Method usual = method_default(arena);
    return text_equal(value, text_keyword(arena, method_get(arena, &usual, key->name)));
}

void keys_judge_by_project(Job *job, Project *project) {
    EACH (key, project->method.given_keys) {
        if (restates_default(job->arena, key)) continue;
        for (const IdleRule *rule = RULES; rule < RULES + G_N_ELEMENTS(RULES); rule++)
            if (rule->is_idle_in_project && text_among(key->name, rule->keys) &&
                rule->is_idle_in_project(job, project, key))
                key->idle_reason = rule->reason;
    }
}

/* One with no reason if the key has an effect. */
static IdleRule rule_that_holds(const Evidence *evidence, const GivenKey *key) {
    if (restates_default(evidence->arena, key)) return (IdleRule){0};
    if (*key->idle_reason) return (IdleRule){.reason = key->idle_reason};
    for (const IdleRule *rule = RULES; rule < RULES + G_N_ELEMENTS(RULES); rule++)
        if (rule->is_idle && text_among(key->name, rule->keys) && rule->is_idle(evidence, key)) return *rule;
    return (IdleRule){0};
}

static void note_classes(const Series *series, int year_count, Evidence *evidence) {
    SeriesKey key = series->key;
    bool is_between_maps = key.kind == SERIES_MAPS || key.kind == SERIES_CORRECTED;
    if (key.kind != SERIES_AREA && !is_between_maps) return;
    bool has_area = false;
    for (int year = 0; year < year_count; year++) has_area |= series->years[year] != 0;
    evidence->has_class[key.class_index] |= has_area;
    if (!is_between_maps) return;
    evidence->has_class[key.item] |= has_area;
    evidence->land_changes_class |= has_area && key.class_index != key.item;
}

static bool gather_evidence(Arena *arena, const Account *account, const YearTotals *totals, Evidence *evidence) {
    const Model *model = account->model;
    *evidence = (Evidence){.arena = arena,
                           .model = model,
                           .ledger = model->ledger,
                           .method = model->method,
                           .totals = totals,
                           .layers = ledger_get_table_like(model->ledger, "layers", LAYER_COLUMNS),
                           .cleaning = ledger_get_optional_table(model->ledger, "cleaning", CLEANING_COLUMNS)};
    for (size_t region = 0; region < model_region_count(model); region++)
        EACH (series, account->regions[region].list) note_classes(series, model->year_count, evidence);
    return evidence->layers && evidence->cleaning;
}

/* Each rule of a list of forbidden changes is judged by itself. */
static GivenKeys with_lists_split(Arena *arena, const GivenKeys *keys) {
    GivenKeys split = {0};
    EACH (key, *keys) {
        Texts values = text_split(arena, key->value, ",");
        if (!text_among(key->name, "forbid|clean.forbid") || !values.count) {
            PUSH(arena, split, *key);
            continue;
        }
        EACH (value, values) {
            PUSH(arena, split, *key);
            split.items[split.count - 1].value = *value;
        }
    }
    return split;
}

static const char *file_of(const GivenKey *key) {
    return *key->file ? key->file : _("command line");
}

static const char *name_as_written(Arena *arena, const GivenKey *key) {
    return *key->file ? key->name : option_of_key(arena, key->name);
}

static const char *as_written(Arena *arena, const GivenKey *key) {
    return arena_format(arena, "%s%s %s", name_as_written(arena, key), *key->file ? ":" : "", key->value);
}

static void leave_out(Job *job, const GivenKey *key, const char *reason) {
    const char *written = as_written(job->arena, key);
    const char *what = *key->file ? say(job->arena, "key `%s`", written) : say(job->arena, "option `%s`", written);
    receipt_add(job, (ReceiptRow){.file = file_of(key),
                                  .place = key->line ? say(job->arena, "line %d", key->line) : "",
                                  .what = what,
                                  .outcome = OUTCOME_LEFT_OUT,
                                  .amount = NAN,
                                  .reason = reason});
}

static void warn_of_idle_key(Job *job, const GivenKey *key, const IdleRule *rule) {
    if (has_warned(job, rule->warned_as)) return;
    const char *place = key->line ? say_place(job->arena, key->file, key->line) : file_of(key);
    job_warn(job, UNKNOWN_STAKE, "key_without_effect", "%s: `%s` has no effect, because %s", place,
             as_written(job->arena, key), _(rule->reason));
}

/* One row for the project file, and one for the command line. */
static void list_used(Job *job, const GivenKeys *used, bool of_options) {
    Names names = {0};
    const char *file = NULL;
    EACH (key, *used) {
        bool is_option = !*key->file;
        if (is_option != of_options) continue;
        names_add(job->arena, &names, name_as_written(job->arena, key));
        file = file_of(key);
    }
    if (!file) return;
    const char *list = text_join(job->arena, names.list.items, names.list.count, ", ");
    const char *what = of_options ? say(job->arena, "options: %s", list) : say(job->arena, "keys: %s", list);
    receipt_add(job, (ReceiptRow){.file = file, .what = what, .outcome = OUTCOME_USED, .amount = NAN});
}

bool keys_judge_by_account(const Account *account, const YearTotals *totals) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = account->model->job;
    Evidence evidence;
    TRY(gather_evidence(arena, account, totals, &evidence));
    GivenKeys keys = with_lists_split(arena, &evidence.method->given_keys);
    GivenKeys used = {0};
    EACH (key, keys) {
        /* That is what an option is for, so it needs no warning. */
        if (key->is_replaced) {
            leave_out(job, key, say(arena, "a later %s takes its place", option_of_key(arena, key->name)));
            continue;
        }
        IdleRule rule = rule_that_holds(&evidence, key);
        if (!rule.reason) {
            PUSH(arena, used, *key);
            continue;
        }
        leave_out(job, key, _(rule.reason));
        warn_of_idle_key(job, key, &rule);
    }
    list_used(job, &used, false);
    list_used(job, &used, true);
    return true;
}
