#include "project/project_file.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/files.h"
#include "io/gdal_use.h"
#include "io/output/folder.h"
#include "io/output/run_list.h"
#include "io/paths.h"
#include "project/layer_spec.h"
#include "project/point_spec.h"
#include "project/table_keys.h"

#include <stdlib.h>
#include <string.h>

static const char *const NO_OR_YES[] = {"no", "yes", "false", "true", "off", "on", NULL};

static bool check_class_names(const ProjectReader *reader, const char *place, const Texts *names) {
    EACH (name, *names)
        if (!name_matches_land(&reader->project->classes, *name))
            return REFUSE(reader->job, "class_unknown", "%s: '%s' is neither a class of the legends nor a category. %s",
                          place, *name, text_advice(reader->job->arena, *name, CATEGORY_NAMES));
    return true;
}

static bool read_epoch(const ProjectReader *reader, const Member *member) {
    Job *job = reader->job;
    Project *project = reader->project;
    int year = 0;
    if (!text_to_int(member->key, MIN_YEAR, MAX_YEAR, &year))
        return REFUSE(job, "epoch_not_year", "%s: the epoch '%s' is not a year. Give one from %d to %d",
                      member_place(reader, member), member->key, MIN_YEAR, MAX_YEAR);
    if (project->years.count && project->years.items[project->years.count - 1] == year)
        return REFUSE(job, "epoch_repeated", "%s: the year %d is given twice. List its sources under one year",
                      member_place(reader, member), year);
    LayerSpec layer = reader->epoch_defaults;
    layer.epoch = (int)project->years.count;
    layer.title = say(job->arena, "epoch %d", year);
    PUSH(job->arena, project->years, year);
    if (member->value->kind != NODE_LIST || !member->value->members.count) return layer_read(reader, member, layer);
    bool ok = true;
    EACH (source, member->value->members) {
        layer.title = say(job->arena, "epoch %d, source %td", year, source - member->value->members.items + 1);
        ok &= layer_read(reader, source, layer);
    }
    return ok;
}

static int compare_years(const void *a, const void *b) {
    return COMPARE(g_ascii_strtod(((const Member *)a)->key, NULL), g_ascii_strtod(((const Member *)b)->key, NULL));
}

static bool read_epochs(const ProjectReader *reader, const Member *member, bool legend_is_named) {
    const char *place = member_place(reader, member);
    size_t count = member->value->members.count;
    if (member->value->kind != NODE_MAP || count < 2)
        return REFUSE(reader->job, "too_few_epochs",
                      "%s: change needs at least two epochs. List each as `YEAR: FILE` under `epochs:`", place);
    if (count > MAX_EPOCHS)
        return REFUSE(reader->job, "too_many_epochs", "%s: %zu epochs are more than the limit of %d. Split the series",
                      place, count, MAX_EPOCHS);
    Node sorted = *member->value;
    sorted.members.items = arena_take(reader->job->arena, g_memdup2(sorted.members.items, count * sizeof(Member)));
    SORT(sorted.members, compare_years);
    bool ok = true;
    EACH (epoch, sorted.members) ok &= read_epoch(reader, epoch);
    size_t kept = 0;
    EACH (layer, reader->project->layers) {
        if (layer->legend) reader->project->layers.items[kept++] = *layer;
        if (!layer->legend && !legend_is_named)
            ok = REFUSE(reader->job, "legend_missing",
                        "%s: %s has no legend. Add `legend:` with a file, or a name from `toji legends`", layer->place,
                        layer->title);
        ok &= check_class_names(reader, layer->place, &layer->within);
    }
    reader->project->layers.count = kept;
    return ok;
}

/* A name may be that of a folder by chance: the one with the results, or with the maps. */
static bool is_folder_of_layer(const ProjectReader *reader, const char *path) {
    Arena *arena = reader->job->arena;
    const char *inside = arena_format(arena, "%s/", path);
    bool has_layers = false;
    Texts names = folder_names(arena, path);
    EACH (name, names)
        has_layers |= path_has_extension(*name, "shp|gpkg|geojson|json|fgb|kml|zip|tif|tiff|img|asc|adf|gdbtable");
    EACH (layer, reader->project->layers)
        EACH (pattern, layer->patterns) has_layers &= layer->role != ROLE_EPOCH || !g_str_has_prefix(*pattern, inside);
    return has_layers && !folder_has_results(path);
}

/* `is_choice` says that the text is known as a value. */
static bool names_layer(const ProjectReader *reader, const char *text, bool is_choice) {
    const char *path = path_resolve(reader->job->arena, reader->folder, text);
    if (!*text || g_file_test(path, G_FILE_TEST_IS_REGULAR)) return true;
    return !is_choice && (strpbrk(text, "./\\") || is_folder_of_layer(reader, path));
}

static bool read_layer(const ProjectReader *reader, const Member *member, int role) {
    return layer_read(reader, member, (LayerSpec){.role = role, .title = ROLE_KEYS[role]});
}

static bool read_stand_key(const ProjectReader *reader, const Member *member, int role) {
    const char *text = member->value->text;
    bool may_be_value = text_choice(member->key, METHOD_KEYS) >= 0;
    if (!may_be_value || names_layer(reader, text, text_to_number(text, &(double){0})))
        return read_layer(reader, member, role);
    return method_set(reader->job, member_place(reader, member), &reader->project->method, member->key, text);
}

static bool read_factor_maps(const ProjectReader *reader, const Member *member) {
    if (member->value->kind != NODE_MAP)
        return REFUSE(reader->job, "keys_expected", "%s: keys and values are expected here. Write them as `%s: ...`",
                      member_place(reader, member), "soc_ref");
    bool ok = true;
    EACH (map, member->value->members)
        ok &= layer_read(reader, map, (LayerSpec){.role = ROLE_FACTOR, .title = map->key, .parameter = map->key});
    return ok;
}

static bool read_stratum(const ProjectReader *reader, const Member *member, Stratum stratum) {
    const char *text = member->value->text;
    Arena *arena = reader->job->arena;
    bool is_choice = stratum_choices(stratum) && stratum_parse(stratum, text);
    if (names_layer(reader, text, is_choice)) return read_layer(reader, member, (int)stratum);
    /* One value for all land needs no new survey. */
    if (text_choice(member->key, METHOD_KEYS) >= 0)
        return method_set(reader->job, member_place(reader, member), &reader->project->method, member->key, text);
    reader->project->constant[stratum] = stratum_parse(stratum, text);
    if (reader->project->constant[stratum]) return true;
    return REFUSE(reader->job, "stratum_unknown", "%s: '%s' is neither a file nor a %s. %s",
                  member_place(reader, member), text, STRATUM_NAMES[stratum],
                  text_advice(arena, text, stratum_choices(stratum)));
}

static bool read_grid(const ProjectReader *reader, const Member *member) {
    static const char *const KEYS[] = {"crs", "cell", NULL};
    TRY(member_keys(reader, member, KEYS));
    const Member *crs = node_member(member->value, "crs");
    const Member *cell = node_member(member->value, "cell");
    if (crs) TRY(member_text(reader, crs, &reader->project->grid_crs));
    if (!cell) return true;
    return member_positive(reader, cell, &reader->project->grid_cell);
}

static bool read_forbidden(const ProjectReader *reader, const Member *member) {
    Texts rules;
    TRY(member_texts(reader, member, &rules));
    EACH (rule, rules) {
        Texts ends = text_split(reader->job->arena, *rule, ">");
        if (ends.count != 2)
            return REFUSE(reader->job, "transition_malformed",
                          "%s: '%s' is not a transition. Write it as `settlements > forest`",
                          member_place(reader, member), *rule);
        TRY(check_class_names(reader, member_place(reader, member), &ends));
        PUSH(reader->job->arena, reader->project->cleaning.forbidden, (Transition){ends.items[0], ends.items[1]});
    }
    return true;
}

static bool read_cleaning(const ProjectReader *reader, const Member *member) {
    static const char *const KEYS[] = {"min_area_m2", "min_area_classes", "flicker", "forbid", NULL};
    TRY(member_keys(reader, member, KEYS));
    Cleaning *cleaning = &reader->project->cleaning;
    const Member *area = node_member(member->value, KEYS[0]);
    const Member *classes = node_member(member->value, KEYS[1]);
    const Member *flicker = node_member(member->value, KEYS[2]);
    const Member *forbid = node_member(member->value, KEYS[3]);
    int choice = 0;
    if (area) TRY(member_positive(reader, area, &cleaning->min_area_m2));
    if (classes && !area)
        return REFUSE(reader->job, "min_area_missing", "%s: min_area_classes needs a size. Add `min_area_m2:`",
                      member_place(reader, classes));
    if (classes) {
        TRY(member_texts(reader, classes, &cleaning->min_area_classes));
        TRY(check_class_names(reader, member_place(reader, classes), &cleaning->min_area_classes));
    }
    if (flicker) TRY(member_choice(reader, flicker, NO_OR_YES, &choice));
    cleaning->flicker = choice % 2;
    if (!forbid) return true;
    return read_forbidden(reader, forbid);
}

static bool read_flag(const ProjectReader *reader, const Member *member, const char *const *choices, bool *second) {
    int choice = 0;
    TRY(member_choice(reader, member, choices, &choice));
    *second = choice > 0;
    return true;
}

/* A year, or a layer that serves only as the reference. */
static bool read_reference(const ProjectReader *reader, const Member *member) {
    Project *project = reader->project;
    const char *place = member_place(reader, member);
    int year = 0;
    if (!project->alignment.automatic)
        return REFUSE(reader->job, "align_to_alone", "%s: align_to does nothing alone. Add `align: auto`, or remove it",
                      place);
    if (text_to_int(member->value->text, 0, G_MAXINT, &year))
        return project_align_to_year(reader->job, place, member->key, member->value->text, project);
    LayerSpec layer = reader->epoch_defaults;
    layer.role = ROLE_ALIGNMENT;
    layer.title = member->key;
    TRY(layer_read(reader, member, layer));
    if (project->layers.items[project->layers.count - 1].legend) return true;
    project->layers.count--;
    return REFUSE(reader->job, "reference_without_legend",
                  "%s: align_to has no legend. Add `legend:` with a file, or a name from `toji legends`", place);
}

static bool read_alignment(const ProjectReader *reader, const Node *root) {
    Project *project = reader->project;
    const Member *align = node_member(root, "align");
    const Member *reference = node_member(root, "align_to");
    project->alignment.epoch = (int)project->years.count - 1;
    if (align) TRY(read_flag(reader, align, ALIGN_NAMES, &project->alignment.automatic));
    if (project->alignment.automatic && !node_member(root, "epochs"))
        return REFUSE(reader->job, "nothing_to_align",
                      "%s: a project with no maps has nothing to align. Remove `align`", member_place(reader, align));
    if (!reference) return true;
    return read_reference(reader, reference);
}

#define TABLE_KEYS_OF_ALL "path", "sheet", "unit", "range", "ignore", "comments"
#define TABLE_KEYS_OF_STATISTICS                                                                                       \
    TABLE_KEYS_OF_ALL, "columns", "column", "year", "region", "class", "total", "missing", "header_rows", "indented",  \
        "check_totals", "letter_case"

static bool read_land_tables(const ProjectReader *reader, const Member *member) {
    static const char *const KEYS[] = {TABLE_KEYS_OF_STATISTICS, "legend", NULL};
    Job *job = reader->job;
    Project *project = reader->project;
    const char *place = member_place(reader, member);
    TableList list;
    project->land_tables_have_matrices = text_equal(member->key, "matrices");
    TRY(table_list_read(reader, member, KEYS, &list));
    if (!list.paths.count || list.paths.count > MAX_LAND_TABLES)
        return REFUSE(job, "land_table_count", "%s: %s names %zu files. Give from 1 to the limit of %d", place,
                      member->key, list.paths.count, MAX_LAND_TABLES);
    for (size_t i = 0; i < list.paths.count; i++) {
        LandTable table = {.legend = project->legend};
        TRY(document_find(job, place, NULL, reader->folder, list.paths.items[i], &table.document));
        table.document.keys = list.keys.items[i];
        const char *legend = document_key(job->arena, &table.document, "legend");
        if (*legend) table.legend = project_legend(job, project, place, reader->folder, legend, ROLE_EPOCH);
        TRY(!*legend || table.legend);
        PUSH(job->arena, project->land_tables, table);
    }
    return true;
}

static bool read_method_tables(const ProjectReader *reader, const Member *member, TableKind kind) {
    static const char *const FACTORS[] = {TABLE_KEYS_OF_ALL, "missing", NULL};
    static const char *const SAMPLES[] = {TABLE_KEYS_OF_ALL, "strata", NULL};
    static const char *const AREAS[] = {TABLE_KEYS_OF_STATISTICS, NULL};
    static const char *const ACTIVITY[] = {
        TABLE_KEYS_OF_STATISTICS, "activity", "item", "system", "site", "basis", NULL};
    static const char *const *const KEYS[TABLES_COUNT] = {FACTORS, ACTIVITY, SAMPLES, AREAS, AREAS};
    TableList list;
    TRY(table_list_read(reader, member, KEYS[kind], &list));
    return method_set_tables(reader->job, member_place(reader, member), &reader->project->method, kind, reader->folder,
                             &list.paths, list.keys.items);
}

/* A list is joined with commas, as the command's flags take it; so is `YEAR: accuracy`. */
static bool read_method_setting(const ProjectReader *reader, const Member *member) {
    Arena *arena = reader->job->arena;
    Texts texts = {0};
    if (member->value->kind == NODE_MAP && text_equal(member->key, "map_accuracy")) {
        EACH (entry, member->value->members)
            PUSH(arena, texts, arena_format(arena, "%s:%s", entry->key, entry->value->text));
    } else {
        TRY(member_texts(reader, member, &texts));
    }
    return method_set(reader->job, member_place(reader, member), &reader->project->method, member->key,
                      text_join(arena, texts.items, texts.count, ","));
}

static bool read_network(const ProjectReader *reader, const Member *member) {
    int choice = 0;
    TRY(member_choice(reader, member, NO_OR_YES, &choice));
    if (choice % 2) gdal_allow_network(reader->job);
    return true;
}

/* The first and the last that are reported. The year before them takes the place of the first map. */
static bool read_years(const ProjectReader *reader, const Member *member) {
    Job *job = reader->job;
    const char *place = member_place(reader, member);
    if (!reader->project->has_no_land)
        return REFUSE(job, "years_with_land",
                      "%s: the years follow from the maps or the table of land. Remove `years:`", place);
    Texts texts;
    TRY(member_texts(reader, member, &texts));
    if (texts.count == 1) texts = text_split(job->arena, texts.items[0], "-~");
    int first = 0;
    int last = 0;
    if (!texts.count || texts.count > 2 || !text_to_int(texts.items[0], MIN_YEAR + 1, MAX_YEAR, &first) ||
        !text_to_int(texts.items[texts.count - 1], first, MAX_YEAR, &last))
        return REFUSE(job, "span_malformed", "%s: give the first and the last year, as `years: [1990, 2020]`", place);
    PUSH(job->arena, reader->project->years, first - 1);
    PUSH(job->arena, reader->project->years, last);
    return true;
}

static bool read_setting(const ProjectReader *reader, const Member *member) {
    static const char *const AREAS[] = {"ellipsoid", "plane", NULL};
    static const char *const OVERLAYS[] = {"centre", "exact", NULL};
    Project *project = reader->project;
    const char *key = member->key;
    int role = text_choice(key, ROLE_KEYS);
    int kind = text_choice(key, TABLE_KEYS);
    if (role >= 0 && role < STRATUM_COUNT) return read_stratum(reader, member, (Stratum)role);
    if (role_is_of_stands(role)) return read_stand_key(reader, member, role);
    if (role == ROLE_FACTOR) return read_factor_maps(reader, member);
    if (role == ROLE_BOUNDARY) return read_layer(reader, member, role);
    if (kind >= 0) return read_method_tables(reader, member, (TableKind)kind);
    if (text_choice(key, METHOD_KEYS) >= 0) return read_method_setting(reader, member);

    if (text_equal(key, "grid")) return read_grid(reader, member);
    if (text_equal(key, "clean")) return read_cleaning(reader, member);
    if (text_equal(key, "area")) return read_flag(reader, member, AREAS, &project->plane_area);
    if (text_equal(key, "overlay")) {
        if (text_equal(member->value->text, "center")) return true;
        return read_flag(reader, member, OVERLAYS, &project->exact_overlay);
    }
    if (text_equal(key, "allow_network")) return read_network(reader, member);
    if (text_equal(key, "remainder")) return member_text(reader, member, &project->remainder);
    if (text_equal(key, "years")) return read_years(reader, member);
    if (text_equal(key, "points")) return point_spec_read(reader, member);
    if (!text_among(key, "areas|matrices")) return true;
    return read_land_tables(reader, member);
}

static const char *const *project_keys(Arena *arena) {
    Texts keys = text_split(arena,
                            "epochs legend nodata unlisted boundary grid area overlay clean areas matrices remainder "
                            "align align_to allow_network years points",
                            " ");
    const char *const *lists[] = {ROLE_KEYS, TABLE_KEYS, METHOD_KEYS};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        for (const char *const *key = lists[i]; *key; key++)
            if (!texts_have(&keys, *key)) PUSH(arena, keys, *key);
    PUSH(arena, keys, NULL);
    return keys.items;
}

/* Enough of a value to know it by. */
static const char *value_text(Arena *arena, const Node *value) {
    if (value->kind == NODE_TEXT) return value->text;
    if (value->kind == NODE_MAP) return value->members.count ? "{...}" : "";
    Texts items = {0};
    EACH (item, value->members) PUSH(arena, items, value_text(arena, item->value));
    return text_join(arena, items.items, items.count, ",");
}

static void note_given_key(const ProjectReader *reader, const Member *member, const char *name) {
    Arena *arena = reader->job->arena;
    Project *project = reader->project;
    PUSH(arena, project->method.given_keys,
         (GivenKey){.name = name,
                    .value = value_text(arena, member->value),
                    .file = project->file.name,
                    .line = member->line,
                    .names_layer = project_has_layer(project, text_choice(name, ROLE_KEYS)),
                    .idle_reason = ""});
}

static void note_given_keys(const ProjectReader *reader, const Node *root) {
    EACH (member, root->members) {
        if (!text_equal(member->key, "clean")) {
            note_given_key(reader, member, member->key);
            continue;
        }
        EACH (step, member->value->members)
            note_given_key(reader, step, arena_format(reader->job->arena, "clean.%s", step->key));
    }
}

bool project_parse(Job *job, const Document *file, Project *project) {
    *project = (Project){.file = *file, .method = method_default(job->arena)};
    classes_init(job->arena, &project->classes);
    const Node *root = yaml_tree_read(job, file);
    TRY(root);
    ProjectReader reader = {job, project, arena_take(job->arena, g_path_get_dirname(file->name)), {.role = ROLE_EPOCH}};
    /* First, so that all else is told in it. */
    const Member *language = root->kind == NODE_MAP ? node_member(root, "language") : NULL;
    if (language) read_method_setting(&reader, language);
    bool ok = member_keys(&reader, &(Member){.line = 1, .value = root}, project_keys(job->arena));
    TRY(root->kind == NODE_MAP);

    EACH (member, root->members)
        if (text_among(member->key, "legend|nodata|unlisted"))
            ok &= layer_key_read(&reader, member, &reader.epoch_defaults);
    project->legend = reader.epoch_defaults.legend;
    const Member *epochs = node_member(root, "epochs");
    int land_sources =
        !!epochs + !!node_member(root, "areas") + !!node_member(root, "matrices") + !!node_member(root, "points");
    project->has_no_land = !land_sources && node_member(root, "activity") && !node_member(root, "legend");
    if (land_sources != 1 && !project->has_no_land)
        ok = REFUSE(job, "land_source",
                    "%s: a project takes its land from maps or from one table. Give one of `epochs:`, `areas:`, "
                    "`matrices:` and `points:`; or, for waste and the like, `activity:` with no legend",
                    file->name);
    if (epochs) ok &= read_epochs(&reader, epochs, node_member(root, "legend"));
    EACH (member, root->members) ok &= read_setting(&reader, member);
    ok &= read_alignment(&reader, root);
    if (project->remainder && !node_member(root, "areas"))
        ok = REFUSE(job, "remainder_without_areas", "%s: only totals under `areas:` can lack land. Remove `remainder:`",
                    member_place(&reader, node_member(root, "remainder")));
    if (!epochs && project->layers.count)
        ok = REFUSE(job, "layers_without_maps",
                    "%s: a project with no maps has no layers. Give %s as one value, or as a column of the table",
                    project->layers.items[0].place, project->layers.items[0].title);
    TRY(classes_check(job, file->name, &project->classes));
    if (ok) note_given_keys(&reader, root);
    return ok;
}

bool project_read(Job *job, const char *path, Project *project) {
    Document file;
    *project = (Project){0};
    TRY(document_read(job, NULL, path, (size_t)MAX_PROJECT_KB << 10, &file));
    return project_parse(job, &file, project);
}
