#include "api/call.h"
#include "base/text.h"
#include "correct/samples/labelled.h"
#include "inventory/results.h"
#include "io/files.h"
#include "io/output/draft.h"
#include "quality/draw_points.h"

enum { DEFAULT_POINTS = 50 };

static bool draw_sample(Call *call, const char *results_folder, const char *path) {
    Job *job = call->job;
    Results results;
    Stratification strata;
    TRY(results_open(job, results_folder, &results));
    int to = ledger_last_year(&results.ledger);
    int from = to;
    int by_class = 0;
    int points = DEFAULT_POINTS;
    int seed = 1;
    TRY(call_years(call, ledger_first_year(&results.ledger), to, &from, &to));
    TRY(call_choice_option(call, "level", LEVELS, &by_class));
    TRY(call_whole_option(call, "points", 2, 10000, &points));
    TRY(call_whole_option(call, "seed", 0, G_MAXINT, &seed));
    TRY(stratification_make(job, results_folder, &results.ledger, from, to, by_class, &strata));
    if (!g_str_has_suffix(path, ".gpkg"))
        return REFUSE(job, "points_format", "%s: points are written as a GeoPackage. Give a name that ends in .gpkg",
                      path);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return REFUSE(job, "points_file_exists", "%s exists, and may hold labels. Choose another name, or remove it",
                      path);
    const char *draft = draft_open(job, job->arena, path);
    TRY(draft);
    call->result = sample_points_write(job, &strata, points, seed, draft_path(job->arena, draft, path));
    TRY(call->result);
    call->result->caption = say(job->arena, "Fill in reference_class in %s, then run: toji accuracy %s --samples %s",
                                path, results_folder, path);
    return draft_commit(job, draft);
}

toji_status toji_sample(toji_context *context, const char *results_folder, const char *path, const char *const *options,
                        toji_table **strata) {
    Call call;
    if (call_begin(&call, context, options, "year years level points seed") &&
        call_needs(&call, results_folder, N_("the results folder")) &&
        call_needs(&call, path, N_("--samples FILE, or -o FILE.gpkg to draw points,")))
        draw_sample(&call, results_folder, path);
    return call_end(&call, strata);
}

static bool estimate(Call *call, const char *results_folder) {
    static const char *const SHOWN[] = {"areas", "matrix", NULL};
    Job *job = call->job;
    const char *areas_path = call_option(call, "areas");
    Document samples;
    Document areas;
    Results results;
    MapSample sample;
    int matrix = 0;
    TRY(call_needs(call, call_option(call, "samples"), N_("--samples FILE")));
    TRY(call_choice_option(call, "show", SHOWN, &matrix));
    if (!results_folder == !areas_path)
        return REFUSE(job, "mapped_areas_source",
                      "mapped areas come from a results folder or from --areas. Give one of them");
    TRY(document_find(job, "--samples", NULL, NULL, call_option(call, "samples"), &samples));
    if (areas_path) {
        TRY(document_find(job, "--areas", NULL, NULL, areas_path, &areas));
        TRY(labelled_read_with_areas(job, &samples, &areas, &sample.matrix));
    } else {
        TRY(results_open(job, results_folder, &results));
        TRY(labelled_read(job, &samples, &results.ledger, &sample));
    }
    call->result = (matrix ? error_matrix_table : accuracy_table)(job->arena, &sample.matrix);
    call->result->caption =
        matrix
            ? ""
            : /* xgettext: no-c-format */ _("area_ha is adjusted for map error; each ci95 is half of a 95 % interval.");
    return true;
}

toji_status toji_accuracy(toji_context *context, const char *results_folder, const char *const *options,
                          toji_table **estimates) {
    Call call;
    if (call_begin(&call, context, options, "samples areas show")) estimate(&call, results_folder);
    return call_end(&call, estimates);
}
