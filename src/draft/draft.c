#include "draft/draft.h"

#include "base/text.h"
#include "draft/epoch_guess.h"
#include "draft/legend_guess.h"
#include "io/files.h"
#include "io/paths.h"
#include "survey/align/detect.h"
#include "survey/layers/stack_open.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Arena *arena;
    const char *folder;
    Guesses guesses;
    SourceGuesses epochs;
    Table *lines;
} Draft;

static void add_line(const Draft *draft, const char *format, ...) G_GNUC_PRINTF(2, 3);

static void add_line(const Draft *draft, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    /* A line break in a file's values must not end a comment. */
    ADD_ROW(draft->lines, TEXT(say_one_line(draft->arena, NULL, format, arguments)));
    va_end(arguments);
}

static const char *quoted(const Draft *draft, const char *text) {
    g_autoptr(GString) doubled = g_string_new(text);
    g_string_replace(doubled, "'", "''", 0);
    return arena_format(draft->arena, "'%s'", doubled->str);
}

/* Relative below the project's folder, and otherwise absolute. */
static const char *path_text(const Draft *draft, const char *path) {
    const char *full = arena_take(draft->arena, g_canonicalize_filename(path, NULL));
    size_t length = strlen(draft->folder);
    return quoted(draft, !strncmp(full, draft->folder, length) && full[length] == '/' ? full + length + 1 : full);
}

/* With its doubts, so that CHECK stands on the line to change. */
static const char *layer_text(const Draft *draft, const SourceGuess *source) {
    const Guess *first = source->first;
    Texts paths = {0};
    EACH (path, source->paths) PUSH(draft->arena, paths, path_text(draft, *path));
    GString *text = g_string_new("");
    g_string_printf(text, paths.count > 1 ? "{path: [%s]" : "{path: %s",
                    text_join(draft->arena, paths.items, paths.count, ", "));
    if (first->layer) g_string_append_printf(text, ", layer: %s", quoted(draft, first->layer));
    if (source->band) g_string_append_printf(text, ", band: %d", source->band);
    if (first->field) g_string_append_printf(text, ", field: %s", quoted(draft, first->field));
    if (first->role == ROLE_STAND_AGE) g_string_append_printf(text, ", year: %d", source->year);
    if (first->legend) g_string_append_printf(text, ", legend: %s", first->legend);
    if (first->crs) g_string_append_printf(text, ", crs: '%s'", first->crs);
    if (first->nodata) g_string_append_printf(text, ", nodata: %s", first->nodata);
    g_string_append_c(text, '}');
    const char *layer = arena_take(draft->arena, g_string_free(text, false));
    if (!source->doubts.count) return layer;
    return say(draft->arena, "%s  # CHECK: %s", layer,
               say_list(draft->arena, source->doubts.items, source->doubts.count, "; "));
}

static int compare_guesses(const void *left, const void *right) {
    return strcmp(((const Guess *)left)->path, ((const Guess *)right)->path);
}

static void add_epochs(const Draft *draft) {
    const SourceGuesses *sources = &draft->epochs;
    const char *last_remark = NULL;
    add_line(draft, "epochs:");
    EACH (source, *sources) {
        bool continues = source > sources->items && source->year && source[-1].year == source->year;
        bool goes_on = source + 1 < sources->items + sources->count && source->year && source[1].year == source->year;
        if (!text_equal(source->first->remark, last_remark)) add_line(draft, "  # %s", source->first->remark);
        last_remark = source->first->remark;
        if (goes_on && !continues)
            add_line(draft, "  %d:  # later sources fill gaps; `rule: override` or `rule: refine` does more",
                     source->year);
        if (goes_on || continues)
            add_line(draft, "    - %s", layer_text(draft, source));
        else if (source->year)
            add_line(draft, "  %d: %s", source->year, layer_text(draft, source));
        else
            add_line(draft, "  # YEAR: %s", layer_text(draft, source));
    }
}

static void add_forest_map(const Draft *draft, const Guess *guess, const char *lead) {
    SourceGuess source = source_of_file(draft->arena, guess);
    source.year = guess->year.year;
    if (!source.year && draft->epochs.count) source.year = draft->epochs.items[draft->epochs.count - 1].year;
    if (!guess->year.year) PUSH(draft->arena, source.doubts, _("give the year in which the stands had these ages"));
    add_line(draft, "%sstand_age: %s", lead, layer_text(draft, &source));
    if (!guess->species_field) return;
    Guess of_species = *guess;
    of_species.role = ROLE_SPECIES;
    of_species.field = guess->species_field;
    source = source_of_file(draft->arena, &of_species);
    add_line(draft, "%sspecies: %s", lead, layer_text(draft, &source));
}

static void add_strata(const Draft *draft, bool in_korea) {
    for (int role = 0; role <= ROLE_FELLING; role++) {
        bool given = role == ROLE_EPOCH;
        EACH (guess, draft->guesses) {
            if (role == ROLE_EPOCH || guess->role != role) continue;
            SourceGuess source = source_of_file(draft->arena, guess);
            add_line(draft, "# %s", guess->remark);
            if (role == ROLE_STAND_AGE)
                add_forest_map(draft, guess, given ? "# " : "");
            else
                add_line(draft, "%s%s: %s", given ? "# " : "", ROLE_KEYS[role], layer_text(draft, &source));
            given = true;
        }
        if (!given && role == SOIL)
            add_line(draft, "# soil: LAC  # a layer, or one of HAC LAC Sandy Spodic Volcanic Wetland Organic; without "
                            "it soil carbon is NE");
        if (!given && role == CLIMATE)
            add_line(draft, "%sclimate: warm_temperate_moist  # CHECK: a layer, or one zone", in_korea ? "" : "# ");
    }
}

static void add_raster_epoch(Job *job, Project *project, int year, LayerSpec layer) {
    if (!year) return;
    if (!project->years.count || project->years.items[project->years.count - 1] != year)
        PUSH(job->arena, project->years, year);
    layer.epoch = (int)project->years.count - 1;
    layer.title = say(job->arena, "epoch %d", year);
    PUSH(job->arena, project->layers, layer);
}

/* The draft's raster epochs, as far as their legends are known. */
static Project raster_epochs(Job *job, const Draft *draft) {
    Project project = {.file.name = "init"};
    bool all_have_legends = true;
    EACH (source, draft->epochs) all_have_legends &= source->first->legend != NULL;
    classes_init(job->arena, &project.classes);
    EACH (source, draft->epochs) {
        const Guess *guess = source->first;
        if (guess->file.polygons) continue;
        LayerSpec layer = {.place = "init",
                           .role = ROLE_EPOCH,
                           .patterns = source->paths,
                           .band = source->band,
                           .layer = guess->layer,
                           .crs = guess->crs,
                           .unlisted_is_nodata = true};
        if (guess->nodata) PUSH(job->arena, layer.nodata, guess->nodata);
        if (all_have_legends) layer.legend = project_legend(job, &project, "init", NULL, guess->legend, ROLE_EPOCH);
        add_raster_epoch(job, &project, source->year, layer);
    }
    return project;
}

/* Maps that cannot be read together yet are left for `toji check` to complain of. */
static void add_alignment(const Job *job, const Draft *draft) {
    g_autoptr(Arena) arena = arena_open();
    Job *aside = job_aside(job, arena);
    Project project = raster_epochs(aside, draft);
    Stack stack;
    Messages findings = {0};
    if (project.years.count < 2 || !stack_open(aside, &project, &stack)) return;
    EACH (layer, stack.layers)
        if (layer->polygons) return;
    stack_find_displacements(aside, &stack, &findings);
    EACH (finding, findings) add_line(draft, "# %s", finding->text);
    if (findings.count) add_line(draft, "align: auto  # moves such maps onto the latest; `align_to:` names another");
}

static Texts tables_for(const Draft *draft, const char *key) {
    Texts paths = {0};
    EACH (guess, draft->guesses)
        if (text_equal(guess->table.key, key) || text_equal(guess->table.second_key, key))
            PUSH(draft->arena, paths, path_text(draft, guess->path));
    return paths;
}

static void add_tables(const Draft *draft, const char *key, const Texts *paths, const char *comment) {
    if (paths->count)
        add_line(draft, "%s: [%s]%s", key, text_join(draft->arena, paths->items, paths->count, ", "), comment);
}

/* The key under which the project's land comes. */
static const char *land_key(const Draft *draft) {
    if (draft->epochs.count) return "epochs";
    if (tables_for(draft, "matrices").count) return "matrices";
    return tables_for(draft, "areas").count ? "areas" : "epochs";
}

/* NULL if it is used. */
static const char *why_left_out(const Draft *draft, const Guess *guess) {
    const char *land = land_key(draft);
    const char *key = guess->table.key;
    if (guess->why_not) return guess->why_not;
    if (guess->role >= 0) return text_equal(land, "epochs") ? NULL : _("a project with no maps has no layers");
    if (!key) return guess->table.why_not;
    if (text_equal(key, "legend") && !text_equal(path_text(draft, guess->path), tables_for(draft, key).items[0]))
        return _("a project has one legend; give this one to a layer");
    bool holds_land = text_equal(key, "matrices") || (text_equal(key, "areas") && !text_equal(land, "epochs"));
    return holds_land && !text_equal(key, land) ? say(draft->arena, "the land comes from `%s:`", land) : NULL;
}

static void add_land(const Job *job, const Draft *draft, bool in_korea) {
    const char *land = land_key(draft);
    bool parcels = false;
    EACH (guess, draft->guesses) parcels |= guess->parcels;
    if (!text_equal(land, "epochs")) {
        Texts tables = tables_for(draft, land);
        add_tables(draft, land, &tables, _("  # CHECK: `toji check` shows the units and years that were read"));
        add_strata(&(Draft){.arena = draft->arena, .lines = draft->lines}, in_korea);
        return;
    }
    add_epochs(draft);
    add_alignment(job, draft);
    add_strata(draft, in_korea);
    add_line(draft, "overlay: %s  # exact splits cells by true fractions, which small parcels need",
             parcels ? "exact" : "centre");
    Texts official = tables_for(draft, "areas");
    add_tables(draft, TABLE_KEYS[TABLES_OFFICIAL_AREAS], &official, "");
}

/* A folder of unlike maps, such as one with a folder for each date, stands for what is in it. */
static bool guess_path(Job *job, const char *path, int depth, Draft *draft) {
    enum { DEEPEST_FOLDER = 4 };
    Guess guess;
    if (path_is_sidecar(path) || g_str_has_suffix(path, ".yaml")) return true;
    TRY(guess_file(job, path, &guess));
    bool holds_unlike_maps = guess.layer && g_file_test(path, G_FILE_TEST_IS_DIR) && !path_has_extension(path, "gdb");
    if (!holds_unlike_maps || depth == DEEPEST_FOLDER) {
        if (!guess.dated_fields.count) PUSH(job->arena, draft->guesses, guess);
        EACH (field, guess.dated_fields) PUSH(job->arena, draft->guesses, guess_of_dated_field(job, &guess, field));
        return true;
    }
    Texts names = folder_names(job->arena, path);
    EACH (name, names)
        if (**name != '.')
            TRY(guess_path(job, arena_take(job->arena, g_build_filename(path, *name, NULL)), depth + 1, draft));
    return true;
}

static bool guess_all(Job *job, const char *const *paths, size_t count, Draft *draft) {
    const char *own_legend = NULL;
    const Guess *unusable = NULL;
    bool has_use = false;
    for (size_t i = 0; i < count; i++) TRY(guess_path(job, paths[i], 0, draft));
    SORT(draft->guesses, compare_guesses);
    EACH (guess, draft->guesses) {
        if (!own_legend && text_equal(guess->table.key, "legend")) own_legend = guess->path;
        if (!unusable && guess->why_not) unusable = guess;
        has_use |= !guess->why_not;
    }
    if (unusable && !has_use)
        return REFUSE(job, "init_without_maps", "none of the files can be used: %s", unusable->why_not);
    guess_legends(job, &draft->guesses, own_legend);
    draft->epochs = guess_epochs(job->arena, &draft->guesses);
    return true;
}

static const char *sets_for(const Draft *draft, bool in_korea) {
    EACH (guess, draft->guesses)
        if (guess->role == ROLE_STAND_AGE) return "ipcc2006, korea, korea-yield";
    return in_korea ? "ipcc2006, korea" : "ipcc2019";
}

Table *draft_project(Job *job, const char *const *paths, size_t count, const char *folder) {
    Arena *arena = job->arena;
    Draft draft = {.arena = arena,
                   .folder = arena_take(arena, g_canonicalize_filename(folder ? folder : ".", NULL)),
                   .lines = table_open(arena, "line")};
    bool in_korea = false;
    const char *legend_doubt = NULL;
    TRY(count ||
        REFUSE(job, "init_without_files", "init needs files. Give the maps, polygon layers and tables of the project"));
    TRY(guess_all(job, paths, count, &draft));
    EACH (guess, draft.guesses) in_korea |= guess->in_korea || guess->table.in_korea;
    EACH (source, draft.epochs)
        if (source->first->legend_doubt) legend_doubt = source->first->legend_doubt;
    Texts legends = tables_for(&draft, "legend");
    Texts factors = tables_for(&draft, "factors");
    add_line(&draft, "# A draft from `toji init`. Legends and roles are guesses: read each line, then run `toji check` "
                     "on this file.");
    if (spoken_language() == LANGUAGE_KOREAN) add_line(&draft, "language: ko");
    if (legends.count) add_line(&draft, "legend: %s", legends.items[0]);
    if (legend_doubt)
        add_line(&draft,
                 "legend: legend.csv  # CHECK: %s. Name a built-in one, or write this file; `toji legends MAP` drafts "
                 "it from an attribute table",
                 legend_doubt);
    add_land(job, &draft, in_korea);
    add_line(&draft, "factors: [%s%s%s]  # later ones win", sets_for(&draft, in_korea), factors.count ? ", " : "",
             text_join(arena, factors.items, factors.count, ", "));
    for (int kind = TABLES_ACTIVITY; kind <= TABLES_SAMPLES; kind++) {
        Texts tables = tables_for(&draft, TABLE_KEYS[kind]);
        add_tables(&draft, TABLE_KEYS[kind], &tables, "");
    }
    EACH (guess, draft.guesses) {
        const char *reason = why_left_out(&draft, guess);
        /* A map that cannot be opened would leave a gap in the series. */
        bool is_unread_map = guess->why_not && !guess->remark && year_of_map(arena, guess->path, NULL).year &&
                             !path_has_extension(guess->path, "txt|md|pdf|htm|html|xml|doc|docx|hwp");
        if (reason)
            add_line(&draft, "# Not used%s: %s: %s", is_unread_map ? ", CHECK" : "", path_text(&draft, guess->path),
                     reason);
    }
    add_line(&draft, "timing: spread  # when, between two maps, a change happens: spread, start, middle or end");
    return draft.lines;
}
