#include "api/call.h"
#include "base/text.h"
#include "draft/series.h"
#include "factors/pools.h"
#include "io/paths.h"
#include "ledger/ledger.h"
#include "survey/align/align.h"
#include "survey/layers/stack_open.h"
#include "survey/polygon/ingest.h"
#include "survey/raster/large_blocks.h"
#include "survey/tally/pairs.h"

#include <string.h>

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
                        .layer = call_option(call, "layer")};
    like->has_own_nodata = like->nodata.count;
    TRY(call_whole_option(call, "band", 1, G_MAXUINT16, &like->band));
    if (!legend) return true;
    like->legend = project_legend(call->job, project, "--legend", NULL, legend, ROLE_EPOCH);
    return like->legend;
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

static bool read_pools(const Call *call, const Legend *legend, Pools *pools) {
    const char *path = call_option(call, "pools");
    Document document;
    if (!path) return true;
    TRY(document_find(call->job, "--pools", NULL, NULL, path, &document));
    return pools_read(call->job, &document, &(Legends){&legend, legend != NULL, 1}, pools);
}

static bool is_sidecar_of_another(Arena *arena, const char *path, const char *const *paths, size_t count) {
    for (size_t i = 0; path_is_sidecar(path) && i < count; i++) {
        const char *ending = strrchr(paths[i], '.');
        if (!ending || path_is_sidecar(paths[i])) continue;
        if (g_str_has_prefix(path, arena_format(arena, "%.*s.", (int)(ending - paths[i]), paths[i]))) return true;
    }
    return false;
}

/* A shell's pattern brings them along. */
static Texts without_sidecars(Arena *arena, const char *const *paths, size_t count) {
    Texts maps = {0};
    for (size_t i = 0; i < count; i++)
        if (!is_sidecar_of_another(arena, paths[i], paths, count)) PUSH(arena, maps, paths[i]);
    return maps;
}

static bool count_matrices(Call *call, const char *const *paths, size_t count) {
    Job *job = call->job;
    Project project = {.file.name = "matrix", .only_counts = true};
    LayerSpec like;
    Stack stack;
    classes_init(job->arena, &project.classes);
    TRY(read_layer_options(call, &project, &like));
    Pools pools = {0};
    TRY(read_pools(call, like.legend, &pools));
    SeriesRequest request = {.paths = without_sidecars(job->arena, paths, count),
                             .years = call_options(call, "years"),
                             .fields = call_options(call, "field"),
                             .like = like};
    TRY(series_of_maps(job, &request, &project));
    TRY(read_alignment(call, &project));
    TRY(stack_open(job, &project, &stack));
    TRY(stack_ingest_polygons(job, &stack));
    TRY(stack_prepare_blocks(job, job->arena, &stack));
    const Table *alignment = stack_align(job, &stack);
    TRY(alignment);
    tell_moves(job, alignment);
    Lookout *lookout = project.alignment.automatic ? NULL : lookout_open(job, job->arena, &stack);
    call->result = stack_count_pairs(job, &stack, lookout);
    TRY(call->result);
    if (pools.file_name) call->result = pools_apply(job, &pools, call->result);
    TRY(call->result);
    Messages findings = {0};
    if (lookout) TRY(lookout_findings(lookout, &findings));
    EACH (finding, findings) {
        Message warning = message_with_cure(job->arena, finding, _("Add --align auto (in a project, `align: auto`)"));
        job_pass_on(job, &warning);
    }
    call->result->caption = project.plane_area ? _("Hectares on the plane of the map") : _("Hectares on the ellipsoid");
    return true;
}

toji_status toji_matrix(toji_context *context, const char *const *map_paths, size_t map_count,
                        const char *const *options, toji_table **matrices) {
    Call call;
    if (call_begin(&call, context, options,
                   "years legend area nodata unlisted crs field layer band cell align align-to pools"))
        count_matrices(&call, map_paths, map_count);
    return call_end(&call, matrices);
}
