#include "api/call.h"
#include "base/text.h"
#include "inventory/preflight.h"
#include "project/project_file.h"
#include "survey/align/align.h"
#include "survey/land_table.h"
#include "survey/layers/rules.h"
#include "survey/layers/stack_open.h"
#include "survey/polygon/ingest.h"
#include "survey/raster/large_blocks.h"
#include "survey/survey.h"
#include "tables/reading.h"

#include <stdlib.h>

static void list_layers(Job *job, const Stack *stack, const Notes *notes, Table *table) {
    int64_t land = notes_total(notes, NOTE_LAND, 0);
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        const LayerFile *file = layer->files.items;
        Texts codes = notes_with_areas(job->arena, stack, notes, NOTE_CODE, i);
        const char *crs = file->crs ? file->crs->name : "none";
        if (file->crs && file->to_grid.pipeline) crs = say(job->arena, "%s, by %s", crs, file->to_grid.description);
        ADD_ROW(table, TEXT(layer->spec->title), TEXT(layer_path(job->arena, layer)),
                TEXT(layer_kind(job->arena, layer)), TEXT(crs),
                NUMBER(land ? fmin(100.0 * (double)notes_total(notes, NOTE_CODE, i) / (double)land, 100) : NAN),
                TEXT(text_some(job->arena, &codes, 40)), TEXT(""));
    }
    const Grid *grid = &stack->grid;
    table->caption = say(job->arena, "The grid is %d by %d cells of %.6g in %s, with %s ha of land.", grid->columns,
                         grid->rows, grid->cell_width, grid->crs ? grid->crs->name : _("no CRS"),
                         text_amount(job->arena, area_hectares(&stack->area, land)));
}

/* NULL if the regions' layer could not be read. */
static const Texts *regions_met(Job *job, const Stack *stack) {
    Names *names = NEW(job->arena, Names, 1);
    bool known = !project_has_layer(stack->project, REGION);
    names_add(job->arena, names, stratum_fallback(stack->project, REGION));
    EACH (layer, stack->layers) {
        known |= layer->spec->role == REGION;
        for (size_t slot = 1; layer->spec->role == REGION && slot <= layer->codebook->codes.list.count; slot++)
            if (layer->codebook->slots[slot].value) names_add(job->arena, names, layer->codebook->slots[slot].value);
    }
    return known ? &names->list : NULL;
}

static void check_project(Call *call, const char *path) {
    Job *job = call->job;
    Project project;
    Stack stack = {.project = &project};
    Notes notes = {0};
    call->result = table_open(job->arena, "layer,file,kind,crs,#covered_pct,codes,reading");
    if (project_read(job, path, &project)) project_leave_cleaning_to_model(job, &project);
    if (!project_has_maps(&project)) {
        Ledger ledger;
        if (!land_table_read(job, &project, &ledger, &(Units){0})) return;
        project.years = ledger.years;
        project.classes = ledger.classes;
        method_preflight(job, &project, &ledger.strata[REGION]);
        return;
    }
    if (project.layers.count) stack_open(job, &project, &stack);
    if (stack.layers.count) stack_ingest_polygons(job, &stack);
    if (stack.layers.count && stack.layers.items->spec->role == ROLE_EPOCH && job->status != TOJI_FAILED) {
        if (stack_prepare_blocks(job, job->arena, &stack) && stack_align_or_warn(job, &stack))
            survey_inspect(job, &stack, &notes);
        list_layers(job, &stack, &notes, call->result);
    }
    method_preflight(job, &project, notes.list.count ? regions_met(job, &stack) : NULL);
}

static void check_with_readings(Call *call, const char *path) {
    Job *job = call->job;
    Readings readings = {0};
    job->readings = &readings;
    check_project(call, path);
    job->readings = NULL;
    for (size_t i = 0; i < readings.files.list.count; i++) {
        const Texts *notes = &readings.notes.items[i].list;
        ADD_ROW(call->result, TEXT("table"), TEXT(readings.files.list.items[i]), TEXT("table"), TEXT(""), NUMBER(NAN),
                TEXT(""), TEXT(say_list(job->arena, notes->items, notes->count, "\n")));
    }
}

toji_status toji_check(toji_context *context, const char *project_path, const char *const *options,
                       toji_table **layers) {
    Call call;
    if (call_begin(&call, context, options, "") && call_needs(&call, project_path, N_("the project file")))
        check_with_readings(&call, project_path);
    if (call.result && call.job->status == TOJI_OK)
        call.result->caption = *call.result->caption ? say(call.job->arena, "%s No faults found.", call.result->caption)
                                                     : _("No faults found.");
    call.all_faults = true;
    return call_end(&call, layers);
}
