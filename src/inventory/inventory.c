#include "inventory/inventory.h"

#include "account/checks.h"
#include "account/completeness.h"
#include "account/compute.h"
#include "account/warnings.h"
#include "base/parallel.h"
#include "base/text.h"
#include "inventory/idle_keys.h"
#include "inventory/summary.h"
#include "io/files.h"
#include "ledger/ledger_file.h"
#include "ledger/receipt_tables.h"
#include "ledger/tables.h"
#include "ledger/unit_map.h"
#include "ledger/warnings.h"
#include "publish/crt/crt.h"
#include "publish/maps/carbon_map.h"
#include "publish/report/report.h"
#include "publish/tables/csv_files.h"
#include "publish/tables/region_totals.h"
#include "quality/intensity.h"
#include "quality/key_categories.h"
#include "quality/lost_change.h"
#include "quality/plausibility.h"
#include "quality/sample_units.h"
#include "quality/stakes.h"
#include "survey/survey.h"

#include <stdlib.h>
#include <string.h>

/* An account, and all that looks on while it is worked out. */
typedef struct {
    Arena *arena;
    Model model;
    Account account;
    UnitSampler *sampler;
    Reversals reversals;
    CarbonMap *map;
    ReportMaps *report_maps;
    MapSamples samples;
    Years map_years;
    bool is_rehearsal; /* nobody will see its results */
} Inventory;

static void look_on(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    Inventory *inventory = state;
    unit_sampler_visit(inventory->sampler, batch, lane, lane_count);
    reversals_visit(&inventory->reversals, batch, lane, lane_count);
    if (inventory->map) carbon_map_visit(inventory->map, batch, lane, lane_count);
    if (inventory->report_maps) report_maps_visit(inventory->report_maps, batch, lane, lane_count);
}

static bool open_inventory(Job *job, Arena *arena, const Ledger *ledger, const Method *method, Inventory *inventory) {
    *inventory = (Inventory){
        .arena = arena, .reversals.model = &inventory->model, .sampler = unit_sampler_open(&inventory->model, arena)};
    TRY(model_open(job, ledger, method, &inventory->model));
    return correction_samples(ledger, method, inventory->model.correction, &inventory->samples);
}

static bool compute(Inventory *inventory) {
    return account_compute(&inventory->model, inventory->arena, N_("account"), look_on, inventory, &inventory->account);
}

static const char *order_for(const Inventory *inventory, const char *work, int year) {
    return arena_format(inventory->arena, "%s %d %s", work, year, inventory->model.ledger->path);
}

bool inventory_serve(Job *job, const char *order) {
    g_autoptr(Arena) arena = arena_open();
    char *path = NULL;
    int year = (int)strtol(strchr(order, ' '), &path, 10);
    Ledger ledger;
    Method method;
    Inventory inventory;
    TRY(ledger_open(job, arena, path + 1, false, &ledger));
    TRY(ledger_get_method(&ledger, &method));
    TRY(open_inventory(job, arena, &ledger, &method, &inventory));
    if (g_str_has_prefix(order, ORDER_MAP)) {
        inventory.map = carbon_map_open(&inventory.model, arena, standard_emission_bands(&inventory.model, year));
        TRY(inventory.map);
        TRY(compute(&inventory));
        return carbon_map_serve(inventory.map, &inventory.account);
    }
    TRY(compute(&inventory));
    Model sampled = unit_sampler_model(inventory.sampler);
    return uncertainty_serve(&sampled, &inventory.samples);
}

static bool choose_map_years(Inventory *inventory) {
    const Model *model = &inventory->model;
    const Ledger *ledger = model->ledger;
    Years *years = &inventory->map_years;
    TRY(method_map_years(model->job, model->method, ledger_first_year(ledger), ledger_last_year(ledger), years));
    if (years->count && ledger->approach == 3 && model->net_areas)
        job_warn(model->job, NO_STAKE, "no_maps_by_approach_1",
                 "Approach 1 does not know where land changed, so there are no emission maps");
    if (inventory->is_rehearsal) years->count = 0;
    if (years->count && ledger->approach == 3 && !model->net_areas && !unit_map_exists(ledger))
        job_warn(model->job, NO_STAKE, "no_maps_without_units",
                 "there are no emission maps, because units.tif is missing");
    if (model->net_areas || !unit_map_exists(ledger)) years->count = 0;
    return true;
}

static bool open_maps(Inventory *inventory) {
    const Model *model = &inventory->model;
    TRY(choose_map_years(inventory));
    if (inventory->map_years.count) {
        Quantity bands = standard_emission_bands(model, inventory->map_years.items[0] - model->first_year);
        inventory->map = carbon_map_open(model, inventory->arena, bands);
        TRY(inventory->map);
    }
    if (model->ledger->approach != 3 || model->net_areas || inventory->is_rehearsal) return true;
    inventory->report_maps = report_maps_open(model, inventory->arena);
    return inventory->report_maps;
}

static bool write_maps(Inventory *inventory, const Folder *folder, Table *checks) {
    const Years *years = &inventory->map_years;
    EACH (year, *years) {
        arenas_trim();
        /* The first map's values came with the account. Later ones take its memory. */
        int index = *year - inventory->model.first_year;
        if (year > years->items) {
            inventory->map->quantity = standard_emission_bands(&inventory->model, index);
            inventory->map->has_histories = false;
        }
        TRY(carbon_map_write(inventory->map, &inventory->account, folder,
                             arena_format(inventory->arena, "emissions_%d", *year),
                             order_for(inventory, ORDER_MAP, index), checks));
    }
    return true;
}

static bool write_survey_tables(const Ledger *ledger, const Folder *folder) {
    for (const char *const *name = SURVEY_TABLES; *name; name++) {
        if (!ledger_has_table(ledger, *name)) continue;
        const Table *table = ledger_get_table(ledger, *name);
        TRY(table);
        if (table->row_count) TRY(write_table(folder, *name, table));
    }
    return true;
}

static bool assess(Inventory *inventory, Report *report) {
    const Model *model = &inventory->model;
    const Account *account = &inventory->account;
    const MapSamples *samples = &inventory->samples;
    Arena *arena = inventory->arena;
    Model sampled = unit_sampler_model(inventory->sampler);
    if (inventory->is_rehearsal)
        TRY(uncertainty_rehearse(&sampled, samples));
    else
        TRY(uncertainty_compute(account, &sampled, samples, order_for(inventory, ORDER_DRAWS, 0),
                                &report->uncertainty));
    report->key_categories = key_category_table(model, report->totals, arena);
    report->intensity = intensity_table(model, account_intervals(account, AS_ACCOUNTED, arena), arena);
    report->completeness = completeness_table(model, report->totals, arena);
    return change_intervals_make(account, samples, arena, &report->change);
}

static bool write_assessment(const Inventory *inventory, const Folder *folder, Report *report) {
    const Model *model = &inventory->model;
    Arena *arena = inventory->arena;
    if (inventory->samples.count) {
        ErrorMatrices matrices = sample_matrices(arena, &inventory->samples);
        report->accuracy = accuracy_table(arena, &matrices, model->method->confidence_pct);
        TRY(write_table(folder, "adjusted_areas", report->accuracy));
        TRY(write_table(folder, "error_matrix", error_matrix_table(arena, &matrices)));
    }
    if (report->change.table) TRY(write_table(folder, "change_intervals", report->change.table));
    const Correction *correction = model->correction;
    if (correction->map_error) TRY(write_table(folder, "map_error", map_error_table(correction->map_error, arena)));
    if (correction->adjustments) TRY(write_table(folder, "adjustments", correction->adjustments));
    TRY(write_table(folder, "uncertainty", report->uncertainty.table));
    TRY(write_table(folder, "uncertainty_inputs", report->uncertainty.ranking));
    TRY(write_table(folder, "key_categories", report->key_categories));
    TRY(write_table(folder, "intensity", report->intensity));
    return write_table(folder, "completeness", report->completeness);
}

static void *flush_region_tables(void *state) {
    const Folder *folder = state;
    for (int kind = 0; kind < TABLE_CORRECTED; kind++)
        TRY(file_flush(folder->job, table_path(folder, REGION_TABLE_NAMES[kind])));
    return state;
}

/* The large tables must be on the disk before the folder appears, and waiting for that needs no processor. */
static bool assess_while_flushing(Inventory *inventory, const Folder *folder, Report *report) {
    GThread *flusher = g_thread_try_new("toji-flush", flush_region_tables, (void *)folder, NULL);
    bool assessed = assess(inventory, report) && write_assessment(inventory, folder, report);
    return (!flusher || g_thread_join(flusher)) && assessed;
}

typedef struct {
    const Report *report;
    const Folder *folder;
} Finished;

static bool write_document(void *state, int worker, size_t index) {
    (void)worker;
    const Finished *finished = state;
    const Report *report = finished->report;
    return index ? report_write(report, folder_path(finished->folder, "report.html"))
                 : crt_write(report->account, report->totals, report->change.table,
                             folder_path(finished->folder, "crt.xlsx"));
}

static bool open_ledger(const Folder *folder, Arena *arena, const Method *method, Ledger *ledger) {
    TRY(ledger_open(folder->job, arena, folder_path(folder, LEDGER_FILE), true, ledger));
    TRY(ledger_repeat_warnings(ledger));
    /* The method is committed first, since other ranks read it from the ledger. */
    TRY(ledger_put_method(ledger, method));
    TRY(ledger_put_given_keys(ledger, &method->given_keys));
    return ledger_commit(ledger);
}

/* The account, with its checks and its warnings. */
static bool work_out(Inventory *inventory, Report *report) {
    const Model *model = &inventory->model;
    Arena *arena = inventory->arena;
    TRY(open_maps(inventory));
    *report = (Report){
        .account = &inventory->account, .maps = inventory->report_maps, .checks = table_open(arena, CHECK_COLUMNS)};
    TRY(compute(inventory));
    TRY(account_check(&inventory->account, report->checks));
    report->totals = account_totals(&inventory->account, arena, WHOLE_AREA);
    double false_share = false_change_share(&inventory->reversals);
    bool is_noisy = false_share > MOST_FALSE_SHARE && !correction_removes_noise(model->correction, model->ledger);
    report->false_share = is_noisy ? false_share : NAN;
    report->factors = factors_used(model, arena);
    account_warn(&inventory->account, report->totals);
    warn_of_lost_change(&inventory->account);
    TRY(keys_judge_by_account(&inventory->account, report->totals));
    return check_plausibility(&inventory->account, report->totals, &inventory->reversals, report->checks);
}

static Table *write_results(const Folder *folder, const Method *method) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = folder->job;
    Ledger ledger;
    Inventory inventory;
    Report report;
    file_start_flush(folder_path(folder, LEDGER_FILE));
    TRY(open_ledger(folder, arena, method, &ledger));
    TRY(open_inventory(job, arena, &ledger, method, &inventory));
    TRY(work_out(&inventory, &report));
    TRY(write_region_tables(&inventory.account, folder));
    const Table *region_totals = region_totals_table(&inventory.account, arena);
    if (region_totals) TRY(write_table(folder, "region_totals", region_totals));
    TRY(write_survey_tables(&ledger, folder));
    TRY(assess_while_flushing(&inventory, folder, &report));
    TRY(write_maps(&inventory, folder, report.checks));
    TRY(write_table(folder, "checks", report.checks));
    report.receipt = ledger_whole_receipt(&ledger);
    TRY(report.receipt);
    TRY(write_table(folder, "inputs", report.receipt));
    report.warnings = warnings_ranked(&inventory.account, report.totals);
    TRY(parallel_for(job, NULL, 2, write_document, &(Finished){&report, folder}));
    /* Writing those may have added one. */
    job->ranked_warnings = warnings_ranked(&inventory.account, report.totals);
    TRY(write_table(folder, "warnings", warnings_as_spoken(arena, job->ranked_warnings)));
    TRY(ledger_put_table(&ledger, "factors_used", report.factors));
    TRY(ledger_commit(&ledger));
    return summary_of(&inventory.model, &report, folder);
}

Table *inventory_publish(Folder *folder, const Method *method) {
    arenas_trim();
    Table *summary = write_results(folder, method);
    return summary && folder_commit(folder, false) ? summary : NULL;
}

Table *inventory_rehearse(const Folder *folder, const Method *method) {
    g_autoptr(Arena) arena = arena_open();
    Ledger ledger;
    Inventory inventory;
    Report report;
    arenas_trim();
    TRY(open_ledger(folder, arena, method, &ledger));
    TRY(open_inventory(folder->job, arena, &ledger, method, &inventory));
    inventory.is_rehearsal = true;
    TRY(work_out(&inventory, &report));
    TRY(assess(&inventory, &report));
    folder->job->ranked_warnings = warnings_ranked(&inventory.account, report.totals);
    return ledger_whole_receipt(&ledger);
}

bool inventory_keep_receipt(const Folder *folder, Project *project) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = folder->job;
    Ledger ledger;
    keys_judge_by_project(job, project);
    /* With no land, only the method's tables have been read so far. Each account reads its own. */
    if (project->has_no_land) job->receipt = NULL;
    TRY(ledger_open(job, arena, folder_path(folder, LEDGER_FILE), true, &ledger));
    TRY(ledger_put_receipt(&ledger, job->receipt));
    return ledger_commit(&ledger);
}
