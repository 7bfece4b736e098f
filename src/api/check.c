/* toji_check. It first reads each input by itself, so as to list all their faults at once. If it finds none, it goes
 * the way of a run, into a scratch folder, and so meets whatever else would stop one. */
#include "api/call.h"
#include "base/text.h"
#include "inventory/inventory.h"
#include "inventory/preflight.h"
#include "ledger/receipt_tables.h"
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

/* The last cells of a row for a layer or a table. */
#define NOT_OF_THE_RECEIPT TEXT(""), TEXT(""), TEXT(""), NUMBER(NAN), TEXT(""), TEXT("")

static void list_layers(Job *job, const Stack *stack, const Notes *notes, Table *table) {
    int64_t land = notes_total(notes, NOTE_LAND, 0);
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        if (layer->sieved_from >= 0) continue;
        const LayerFile *file = layer->files.items;
        Texts codes = notes_with_areas(job->arena, stack, notes, NOTE_CODE, i);
        const char *crs = file->crs ? file->crs->name : "none";
        if (file->crs && file->to_grid.pipeline) crs = say(job->arena, "%s, by %s", crs, file->to_grid.description);
        ADD_ROW(table, TEXT(layer->spec->title), TEXT(layer_path(job->arena, layer)),
                TEXT(layer_kind(job->arena, layer)), TEXT(crs),
                NUMBER(land ? fmin(100.0 * (double)notes_total(notes, NOTE_CODE, i) / (double)land, 100) : NAN),
                TEXT(text_some(job->arena, &codes, 40)), TEXT(""), NOT_OF_THE_RECEIPT);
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

static void inspect_table_of_land(Job *job, const Project *project) {
    Ledger ledger;
    if (!land_table_read(job, project, &ledger, &(Units){0})) return;
    Project with_land = *project;
    with_land.years = ledger.years;
    with_land.classes = ledger.classes;
    method_preflight(job, &with_land, &ledger.strata[REGION]);
}

/* Goes on after a fault, as the survey does not. */
static void inspect_maps(Job *job, const Project *project, Table *table) {
    Stack stack = {.project = project};
    Notes notes = {0};
    if (project->layers.count) stack_open(job, project, &stack);
    if (stack.layers.count) stack_ingest_polygons(job, &stack);
    if (stack.layers.count && stack.layers.items->spec->role == ROLE_EPOCH && job->status != TOJI_FAILED) {
        if (stack_prepare_blocks(job, job->arena, &stack) && stack_align_or_warn(job, &stack))
            survey_inspect(job, &stack, &notes);
        list_layers(job, &stack, &notes, table);
    }
    method_preflight(job, project, notes.list.count ? regions_met(job, &stack) : NULL);
}

/* Sound maps are read only once: the survey tells all that `inspect_maps` would. */
static bool survey_maps(const Folder *folder, const Project *project, Table *table) {
    Job *job = folder->job;
    Stack stack;
    Provenance provenance;
    Notes notes;
    TRY(stack_open(job, project, &stack));
    TRY(provenance_make(job, &stack, &provenance));
    TRY(survey_run(job, &stack, &provenance, folder->stage, false, &notes));
    list_layers(job, &stack, &notes, table);
    method_preflight(job, project, regions_met(job, &stack));
    return true;
}

/* From where the survey of any maps is done. Returns the receipt. */
static Table *rehearse_run(const Folder *folder, Project *project) {
    Job *job = folder->job;
    TRY(method_preflight(job, project, NULL));
    if (!project_has_maps(project)) TRY(land_table_write_ledger(job, project, folder_path(folder, LEDGER_FILE)));
    TRY(inventory_keep_receipt(folder, project));
    return inventory_rehearse(folder, &project->method);
}

/* Returns the receipt, which after a fault has only what was read until then. */
static const Table *check_project(Job *job, const char *path, Table *table) {
    Project project;
    if (project_read(job, path, &project)) project_leave_cleaning_to_model(job, &project);
    const Folder *folder = job->status == TOJI_OK ? folder_open_scratch(job) : NULL;
    if (!project_has_maps(&project))
        inspect_table_of_land(job, &project);
    else if (!folder || !survey_maps(folder, &project, table))
        inspect_maps(job, &project, table);
    const Table *receipt = folder && job->status == TOJI_OK ? rehearse_run(folder, &project) : NULL;
    if (receipt) return receipt;
    const Table *so_far = job->receipt;
    return receipt_by_file(job->arena, &so_far, 1);
}

static void list_readings(Arena *arena, const Readings *readings, Table *table) {
    for (size_t i = 0; i < readings->files.list.count; i++) {
        const Texts *notes = &readings->notes.items[i].list;
        ADD_ROW(table, TEXT("table"), TEXT(readings->files.list.items[i]), TEXT("table"), TEXT(""), NUMBER(NAN),
                TEXT(""), TEXT(say_list(arena, notes->items, notes->count, "\n")), NOT_OF_THE_RECEIPT);
    }
}

static void list_receipt(const Table *receipt, Table *table) {
    for (size_t row = 0; row < receipt->row_count; row++) {
        const Cell *cells = table_row(receipt, row);
        ADD_ROW(table, TEXT("receipt"), cells[0], TEXT("receipt"), TEXT(""), NUMBER(NAN), TEXT(""), TEXT(""), cells[1],
                cells[2], cells[3], cells[4], cells[5], cells[6]);
    }
}

static Table *check_with_readings(Job *job, const char *path) {
    Table *table = table_open(job->arena, "layer,file,kind,crs,#covered_pct,codes,reading,"
                                          "place,what,outcome,#amount,unit,reason");
    Readings readings = {0};
    job->readings = &readings;
    const Table *receipt = check_project(job, path, table);
    job->readings = NULL;
    list_readings(job->arena, &readings, table);
    list_receipt(receipt, table);
    return table;
}

toji_status toji_check(toji_context *context, const char *project_path, const char *const *options,
                       toji_table **layers) {
    Call call;
    if (call_begin(&call, context, options, "") && call_needs(&call, project_path, N_("the project file")))
        call.result = check_with_readings(call.job, project_path);
    if (call.result && call.job->status == TOJI_OK)
        call.result->caption = *call.result->caption ? say(call.job->arena, "%s No faults found.", call.result->caption)
                                                     : _("No faults found.");
    call.all_faults = true;
    return call_end(&call, layers);
}
