/* toji_accuracy: areas and accuracies from labelled points. */
#include "api/call.h"
#include "inventory/results.h"
#include "quality/change_intervals.h"

enum { SHOW_AREAS, SHOW_MATRIX, SHOW_CHANGE };
static const char *const SHOWN[] = {"areas", "matrix", "change", NULL};

static bool read_confidence(const Call *call, Method *method) {
    const char *text = call_option(call, "confidence");
    return !text || method_set(call->job, "--confidence", method, "confidence", text);
}

static bool show_change(Call *call, const MapSamples *samples, double confidence_pct) {
    Job *job = call->job;
    Table *table = change_intervals_of_samples(job->arena, samples, confidence_pct);
    if (!table->row_count)
        return REFUSE(job, "no_change_to_show",
                      "--show change needs a results folder, and samples of transitions. `toji accuracy DIR --years` "
                      "draws those");
    table->caption = say(job->arena, "low_ha and high_ha are the ends of a %g %% interval.", confidence_pct);
    call->result = table;
    return true;
}

static bool estimate(Call *call, const char *results_folder) {
    Job *job = call->job;
    const char *areas_path = call_option(call, "areas");
    int shown = SHOW_AREAS;
    TRY(call_needs(call, call_option(call, "samples"), N_("--samples FILE")));
    TRY(call_choice_option(call, "show", SHOWN, &shown));
    if (results_folder && areas_path) return refuse_source_of_areas(job);
    Document file;
    Results results = {.method = method_default(job->arena)};
    MapSamples samples = {0};
    ErrorMatrices matrices;
    TRY(document_find(job, "--samples", NULL, NULL, call_option(call, "samples"), &file));
    if (!results_folder) {
        Document areas;
        if (areas_path) TRY(document_find(job, "--areas", NULL, NULL, areas_path, &areas));
        TRY(labelled_read_with_areas(job, &file, areas_path ? &areas : NULL, &matrices));
    } else {
        TRY(results_open(job, results_folder, &results));
        TRY(labelled_read(job, &file, &results.ledger, &samples));
        matrices = sample_matrices(job->arena, &samples);
    }
    TRY(read_confidence(call, &results.method));
    double confidence_pct = results.method.confidence_pct;
    if (shown == SHOW_CHANGE) return show_change(call, &samples, confidence_pct);
    if (shown == SHOW_MATRIX) {
        call_warn_if_given(call, "confidence", _("the error matrix has no intervals"));
        call->result = error_matrix_table(job->arena, &matrices);
        call->result->caption = "";
        return true;
    }
    call->result = accuracy_table(job->arena, &matrices, confidence_pct);
    call->result->caption = say(job->arena,
                                "area_ha is adjusted for map error; each ci95 is half of a 95 %% interval.\nlow_ha and "
                                "high_ha are the ends of a %g %% interval, which also holds for a rare class.",
                                confidence_pct);
    return true;
}

toji_status toji_accuracy(toji_context *context, const char *results_folder, const char *const *options,
                          toji_table **estimates) {
    Call call;
    if (call_begin(&call, context, options, "samples areas show confidence")) estimate(&call, results_folder);
    return call_end(&call, estimates);
}
