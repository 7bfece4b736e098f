#include "api/call.h"
#include "api/ranks.h"
#include "base/cluster.h"
#include "base/text.h"
#include "base/work.h"
#include "inventory/inventory.h"
#include "inventory/preflight.h"
#include "inventory/results.h"
#include "ledger/ledger_file.h"
#include "ledger/receipt_tables.h"
#include "ledger/tables.h"
#include "ledger/unit_map.h"
#include "project/project_file.h"
#include "survey/land_table.h"
#include "survey/layers/stack_open.h"
#include "survey/survey.h"

/* Other ranks open the layers and take their checksums while rank 0 does. */
#define ORDER_OPEN "open"

static bool holds_same_survey(const Folder *folder, const char *ledger_path, const char *fingerprint, bool with_units) {
    g_autoptr(Arena) arena = arena_open();
    Ledger earlier;
    TRY(g_file_test(ledger_path, G_FILE_TEST_EXISTS));
    TRY(ledger_open(job_aside(folder->job, arena), arena, ledger_path, false, &earlier));
    TRY(text_equal(earlier.fingerprint, fingerprint));
    TRY(folder_holds_intact(folder, LEDGER_FILE));
    return !with_units || folder_holds_intact(folder, UNITS_FILE);
}

/* The same files may have moved since. */
static bool renew_provenance(const Folder *folder, const Provenance *provenance) {
    g_autoptr(Arena) arena = arena_open();
    Ledger ledger;
    TRY(ledger_open(folder->job, arena, folder_path(folder, LEDGER_FILE), true, &ledger));
    TRY(ledger_put_table(&ledger, "inputs", provenance->inputs));
    TRY(ledger_put_table(&ledger, "layers", provenance->layers));
    return ledger_commit(&ledger);
}

static bool survey_into(const Folder *folder, const Project *project, Stack *stack) {
    Job *job = folder->job;
    const char *earlier = arena_format(job->arena, "%s/" LEDGER_FILE, folder->target);
    bool with_units = !text_equal(project->method.maps, "none");
    Provenance provenance;
    TRY(provenance_make(job, stack, &provenance));
    if (!provenance.complete || !holds_same_survey(folder, earlier, provenance.fingerprint, with_units))
        return survey_run(job, stack, &provenance, folder->stage, with_units, NULL);
    job_tell(job, "survey_skipped", "the maps are unchanged since the last run, so the survey is skipped");
    TRY(results_copy_survey(earlier, folder, with_units));
    return renew_provenance(folder, &provenance);
}

static bool read_project(const Call *call, const char *path, Project *project) {
    TRY(project_read(call->job, path, project));
    TRY(call_change_method(call, &project->method));
    return project_leave_cleaning_to_model(call->job, project);
}

static bool run_project(Call *call, const char *project_path, const char *output_folder) {
    Job *job = call->job;
    Project project;
    Stack stack;
    TRY(ranks_call_roll(job, output_folder));
    TRY(read_project(call, project_path, &project));
    TRY(method_preflight(job, &project, NULL));
    if (project_has_maps(&project)) {
        work_give_order(job, ORDER_OPEN);
        TRY(stack_open(job, &project, &stack));
    }
    Folder *folder = folder_open(job, output_folder, JOURNAL_FILE);
    TRY(folder);
    if (!project_has_maps(&project))
        TRY(land_table_write_ledger(job, &project, folder_path(folder, LEDGER_FILE)));
    else
        TRY(survey_into(folder, &project, &stack));
    TRY(inventory_keep_receipt(folder, &project));
    call->result = inventory_publish(folder, &project.method);
    return call->result;
}

/* What a rank other than 0 keeps from one order to the next. */
typedef struct {
    const Call *call;
    const char *project_path, *output_folder;
    Project project;
    Stack stack;
    Provenance provenance;
    bool has_stack;
} Servant;

static bool open_layers(Servant *servant) {
    Job *job = servant->call->job;
    TRY(read_project(servant->call, servant->project_path, &servant->project));
    TRY(stack_open(job, &servant->project, &servant->stack));
    return provenance_make(job, &servant->stack, &servant->provenance);
}

/* False if it could not start, and the order is still to be served. */
static bool serve_order(Servant *servant, const char *order) {
    Job *job = servant->call->job;
    Stack *stack = servant->has_stack ? &servant->stack : NULL;
    if (g_str_has_prefix(order, ORDER_ROLL)) return ranks_answer_roll(job, order, servant->output_folder);
    if (text_equal(order, ORDER_OPEN))
        servant->has_stack = open_layers(servant);
    else if (g_str_has_prefix(order, ORDER_PREPARE))
        servant->has_stack = survey_serve_preparation(job, stack, &servant->provenance, order);
    else if (g_str_has_prefix(order, ORDER_SURVEY))
        survey_serve(job, stack, order);
    else
        return inventory_serve(job, order);
    return true;
}

/* A rank other than 0 sets up each piece of work for itself, and reports any fault to rank 0. */
static void serve_rank_0(const Call *call, const char *project_path, const char *output_folder) {
    Job *job = call->job;
    job->quiet = true;
    toji_context *callers = job->context;
    job->context = NEW(job->arena, toji_context, 1);
    Servant *servant = NEW(job->arena, Servant, 1);
    *servant = (Servant){.call = call, .project_path = project_path, .output_folder = output_folder};
    for (const char *order = work_await_order(job); order; order = work_await_order(job))
        if (!serve_order(servant, order)) work_serve(job, NULL);
    job->status = TOJI_OK;
    job->faults.count = 0;
    job->context = callers;
}

/* Rank 0 leads, and any others serve it. */
static void work_on_all_ranks(Call *call, bool (*lead)(Call *call, const char *input, const char *output_folder),
                              const char *input, const char *output_folder) {
    if (!ranks_join(call->job)) return;
    if (call->job->cluster && call->job->cluster->rank) {
        serve_rank_0(call, input, output_folder);
        return;
    }
    lead(call, input, output_folder);
    work_dismiss(call->job);
}

toji_status toji_run(toji_context *context, const char *project_path, const char *output_folder,
                     const char *const *options, toji_table **summary) {
    Call call;
    if (call_begin(&call, context, options, METHOD_OPTIONS) &&
        call_needs(&call, project_path, N_("the project file")) &&
        call_needs(&call, output_folder, N_("the output folder (-o DIR)")))
        work_on_all_ranks(&call, run_project, project_path, output_folder);
    return call_end(&call, summary);
}

static bool recalculate(Call *call, const char *results_folder, const char *output_folder) {
    Job *job = call->job;
    Results results;
    TRY(ranks_call_roll(job, output_folder));
    TRY(results_open(job, results_folder, &results));
    TRY(ledger_get_given_keys(&results.ledger, &results.method.given_keys));
    TRY(call_change_method(call, &results.method));
    bool with_units = unit_map_exists(&results.ledger);
    if (with_units) TRY(unit_map_open(&results.ledger, job->arena, &(UnitMap){0}));
    Folder *folder = folder_open(job, output_folder, JOURNAL_FILE);
    TRY(folder);
    TRY(results_copy_survey(results.ledger.path, folder, with_units));
    job->copied_from = arena_take(job->arena, g_path_get_dirname(results.ledger.path));
    call->result = inventory_publish(folder, &results.method);
    return call->result;
}

toji_status toji_account(toji_context *context, const char *results_folder, const char *output_folder,
                         const char *const *options, toji_table **summary) {
    Call call;
    if (call_begin(&call, context, options, METHOD_OPTIONS) &&
        call_needs(&call, results_folder, N_("the results folder")) &&
        call_needs(&call, output_folder, N_("the output folder (-o DIR)")))
        work_on_all_ranks(&call, recalculate, results_folder, output_folder);
    return call_end(&call, summary);
}
