#include "api/call.h"
#include "base/limits.h"
#include "base/text.h"
#include "draft/file_names.h"
#include "ledger/ledger.h"
#include "survey/align/align.h"
#include "survey/layers/stack_open.h"
#include "survey/polygon/ingest.h"
#include "survey/tally/pairs.h"

#include <stdlib.h>

static bool read_layer_options(const Call *call, Project *project, LayerSpec *like) {
    static const char *const AREAS[] = {"ellipsoid", "plane", NULL};
    static const char *const UNLISTED[] = {"refuse", "nodata", NULL};
    const char *legend = call_option(call, "legend");
    const char *cell = call_option(call, "cell");
    int area = 0;
    int unlisted = 0;
    TRY(call_choice_option(call, "area", AREAS, &area));
    TRY(call_choice_option(call, "unlisted", UNLISTED, &unlisted));
    TRY(!cell || (text_to_number(cell, &project->grid_cell) && project->grid_cell > 0) ||
        REFUSE(call->job, "option_cell", "--cell is '%s'. Give a number above 0", cell));
    project->plane_area = area;
    *like = (LayerSpec){.place = "matrix",
                        .role = ROLE_EPOCH,
                        .nodata = call_options(call, "nodata"),
                        .unlisted_is_nodata = unlisted,
                        .crs = call_option(call, "crs"),
                        .field = call_option(call, "field")};
    if (!legend) return true;
    like->legend = project_legend(call->job, project, "--legend", NULL, legend, ROLE_EPOCH);
    return like->legend;
}

/* A single file is a stack, with a map in each band. */
static bool list_maps(Job *job, const char *const *paths, size_t count, LayerSpec like, Project *project) {
    for (size_t i = 0; i < count; i++) {
        like.patterns = (Texts){(const char **)&paths[i], 1, 1};
        like.epoch = year_in_path(job->arena, paths[i]);
        LayerFiles files = {0};
        TRY(layer_files_find(job, &like, &files));
        if (count <= 1) TRY(layer_file_describe(job, &like, files.items));
        Years bands = count == 1 && files.items->band_count > 1 ? years_of_bands(job->arena, files.items) : (Years){0};
        if (!bands.count) PUSH(job->arena, project->layers, like);
        EACH (year, bands) {
            like.epoch = *year;
            like.band++;
            PUSH(job->arena, project->layers, like);
        }
    }
    if (project->layers.count > MAX_EPOCHS)
        return REFUSE(job, "too_many_maps", "%zu maps are more than the limit of %d. Split the series",
                      project->layers.count, MAX_EPOCHS);
    if (project->layers.count >= 2) return true;
    return REFUSE(job, "too_few_maps", "%s: a matrix needs at least two maps. Give one for each year",
                  count ? paths[0] : "matrix");
}

static int compare_years(const void *a, const void *b) {
    return COMPARE(((const LayerSpec *)a)->epoch, ((const LayerSpec *)b)->epoch);
}

/* Until here a layer's `epoch` holds its year. */
static bool order_by_year(const Call *call, Project *project) {
    Job *job = call->job;
    Texts years = call_options(call, "years");
    if (years.count && years.count != project->layers.count)
        return REFUSE(job, "years_count", "--years has %zu years for %zu maps. Give one for each", years.count,
                      project->layers.count);
    for (size_t i = 0; i < project->layers.count; i++) {
        LayerSpec *layer = &project->layers.items[i];
        if (years.count && !text_to_int(years.items[i], 0, 9999, &layer->epoch))
            return REFUSE(job, "years_malformed", "--years has '%s'. Give whole years, as in 2000,2010",
                          years.items[i]);
        if (!years.count && !layer->epoch)
            return REFUSE(job, "map_without_year", "%s has no year in its %s. Give the years with --years",
                          layer->patterns.items[0], layer->band ? "bands' names" : "name");
    }
    SORT(project->layers, compare_years);
    EACH (layer, project->layers) {
        if (project->years.count && project->years.items[project->years.count - 1] == layer->epoch)
            return REFUSE(job, "maps_of_one_year",
                          "%s and %s are both for the year %d. Keep one, or give the years with --years",
                          layer[-1].patterns.items[0], layer->patterns.items[0], layer->epoch);
        layer->title = arena_format(job->arena, "epoch %d", layer->epoch);
        PUSH(job->arena, project->years, layer->epoch);
        layer->epoch = (int)project->years.count - 1;
    }
    return true;
}

static bool read_alignment(const Call *call, Project *project) {
    const char *reference = call_option(call, "align-to");
    int automatic = 0;
    TRY(call_choice_option(call, "align", ALIGN_NAMES, &automatic));
    project->alignment = (Alignment){.automatic = automatic, .epoch = (int)project->years.count - 1};
    if (!reference) return true;
    if (!automatic)
        return REFUSE(call->job, "option_align_to_alone",
                      "--align-to does nothing alone. Add --align auto, or remove it");
    return project_align_to_year(call->job, "matrix", "--align-to", reference, project);
}

/* With no folder for alignment.csv, the moves are told. */
static void tell_moves(Job *job, const Table *alignment) {
    for (size_t row = 0; row < alignment->row_count; row++) {
        const Cell *cells = table_row(alignment, row);
        if (!text_equal(cells[ALIGNMENT_OUTCOME].text, ALIGNMENT_MOVED)) continue;
        job_tell(job, "map_moved",
                 "%s was moved by %.0f m east and %.0f m north on average; its agreement with %s went "
                 "from %.1f %% to %.1f %%",
                 cells[ALIGNMENT_FILE].text, cells[ALIGNMENT_EAST_M].number, cells[ALIGNMENT_NORTH_M].number,
                 cells[ALIGNMENT_AGAINST].text, 100 * cells[ALIGNMENT_BEFORE].number,
                 100 * cells[ALIGNMENT_AFTER].number);
    }
}

static bool count_matrices(Call *call, const char *const *paths, size_t count) {
    Job *job = call->job;
    Project project = {.file.name = "matrix"};
    LayerSpec like;
    Stack stack;
    classes_init(job->arena, &project.classes);
    TRY(read_layer_options(call, &project, &like));
    TRY(list_maps(job, paths, count, like, &project));
    TRY(order_by_year(call, &project));
    TRY(read_alignment(call, &project));
    TRY(stack_open(job, &project, &stack));
    TRY(stack_ingest_polygons(job, &stack));
    const Table *alignment = stack_align(job, &stack);
    TRY(alignment);
    tell_moves(job, alignment);
    Lookout *lookout = project.alignment.automatic ? NULL : lookout_open(job, job->arena, &stack);
    call->result = stack_count_pairs(job, &stack, lookout);
    TRY(call->result);
    Messages findings = {0};
    if (lookout) TRY(lookout_findings(lookout, &findings));
    EACH (finding, findings) {
        Message warning = message_with_cure(job->arena, finding, "Add --align auto (in a project, `align: auto`)");
        job_pass_on(job, &warning);
    }
    call->result->caption = project.plane_area ? "Hectares on the plane of the map" : "Hectares on the ellipsoid";
    return true;
}

toji_status toji_matrix(toji_context *context, const char *const *map_paths, size_t map_count,
                        const char *const *options, toji_table **matrices) {
    Call call;
    if (call_begin(&call, context, options, "years legend area nodata unlisted crs field cell align align-to"))
        count_matrices(&call, map_paths, map_count);
    return call_end(&call, matrices);
}
