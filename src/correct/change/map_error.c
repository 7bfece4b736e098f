#include "correct/change/map_error.h"

#include "base/text.h"
#include "correct/change/calibrate.h"
#include "correct/change/ensemble_doubts.h"
#include "correct/change/labelled_change.h"
#include "correct/change/rivals.h"
#include "correct/error/expectation.h"
#include "correct/error/fit.h"

#include <string.h>

/* True histories are listed with about this many points in all, and the small mapped ones with at least so many each.
 */
static const double ALL_POINTS = 4e6;
enum { LEAST_POINTS = 8, MOST_LEAST_POINTS = 1024 };

/* A map that is wrong on more of the land than this, or more change in every interval, leaves too little to go by. */
static const double MOST_ERROR = 0.4, MOST_CHANGE = 0.5;

static const double WORK_OF_CALIBRATING = 2e10, WORK_OF_MOVING = 4e8;
enum { LEAST_PASSES = 80, MOST_PASSES = 400 };

double map_error_accuracy(const MapError *map_error, int epoch) {
    const Counts *counts = &map_error->counts;
    double right_cells = 0;
    double all_cells = 0;
    for (int state = 0; state < counts->states->count; state++) {
        right_cells += counts_shown(counts, epoch, state, state);
        for (int shown = 0; shown < counts->states->count; shown++)
            all_cells += counts_shown(counts, epoch, state, shown);
    }
    return right_cells / all_cells;
}

static bool check_fit(const MapError *map_error, const Setting *setting) {
    const Ledger *ledger = map_error->ledger;
    const Counts *counts = &map_error->counts;
    double changed_share = 0;
    for (int epoch = 1; epoch < counts->epoch_count; epoch++)
        changed_share +=
            counts_changed(counts, epoch) / row_sum(counts->initial, counts->states->count) / (counts->epoch_count - 1);
    if (counts->epoch_count > 2 && changed_share > MOST_CHANGE)
        return REFUSE(ledger->job, "fit_too_much_change",
                      "%s: %.0f %% of the land would change from each map to the next, which leaves too little to tell "
                      "error from change. Check the legends, or try `align: auto`",
                      ledger->project, 100 * changed_share);
    for (int epoch = 0; epoch < map_error->model.epoch_count; epoch++) {
        double error = 1 - map_error_accuracy(map_error, epoch);
        if (error > MOST_ERROR)
            return REFUSE(ledger->job, "fit_too_much_error",
                          "%s: the map of %d would be wrong on %.0f %% of the land or more, which leaves too little to "
                          "tell error from change. Check its legend, try `align: auto`, or leave it out",
                          ledger->project, ledger->years.items[epoch], 100 * error);
        const OutsideError *outside = &setting->outside[epoch];
        if (error < outside->error - 3 * outside->deviation && error < outside->error / 1.5 && !outside->relied_on)
            job_warn(
                ledger->job, UNKNOWN_STAKE, "errors_last",
                "the series shows less error than the samples or `map_accuracy` give the maps. The rest is taken to "
                "be the same on every map: it causes no false change, and stays in the areas unless `adjust:` is "
                "set");
    }
    return true;
}

/* Labels may find change that no map shows. A model can read that in only if the maps may be wrong, and stay so. */
static void allow_unseen_change(ErrorModel *model) {
    static const double LEAST_CONFUSION = 1e-4;
    static const double LEAST_PERSISTENCE = 0.3;
    for (int epoch = 0; epoch < model->epoch_count; epoch++) {
        double *persistence = persistence_pair(model, epoch);
        persistence[REPEATED] = fmax(persistence[REPEATED], LEAST_PERSISTENCE);
        persistence[AFRESH] = 1 - persistence[REPEATED];
        for (int state = 0; state < model->states->count; state++)
            for (int shown = 0; shown < model->states->count; shown++) {
                double *chance = &confusion_row(model, epoch, state)[shown];
                *chance = fmax(*chance, LEAST_CONFUSION);
            }
    }
}

static void warn_if_brief(const MapSeries *series) {
    int span_years = map_series_span_years(series);
    if (span_years < UNSEEN_RETURN_YEARS)
        job_warn(series->job, UNKNOWN_STAKE, "series_spans_few_years",
                 "the maps span only %d years, and errors that last as long look like change. The corrected change may "
                 "still be two or three times too high; see the low ends in change_intervals.csv. Add earlier maps, or "
                 "labelled `samples:`",
                 span_years);
}

/* Sets the model, the doubts and the amounts, as far as the maps give them. */
static bool judge_from_maps(Arena *scratch, const HistorySample *histories, const MapSamples *samples, Setting *setting,
                            MapError *map_error, ChangeTable *amounts) {
    const MapSeries *series = &map_error->series;
    Arena *arena = series->job->arena;
    PlainFit plain;
    TRY(plain_fit_make(scratch, series, setting, samples, &plain));
    if (!plain.holds && setting->distinct_maps < LEAST_MAPS_TO_IDENTIFY) {
        setting_keep_only_limits(setting, series->epoch_count);
        if (plain.cells_a_label > 0) TRY(plain_fit_make(scratch, series, setting, samples, &plain));
    }
    map_error->taken_as_right = plain.taken_as_right;
    map_error->is_mean_of_fits = !plain.holds;
    if (plain.holds) {
        *setting = plain.setting;
        map_error->model = error_model_copy(arena, &plain.model);
        *amounts = change_table_expected(series->job, scratch, &plain.model, &series->many, NULL);
        return rival_doubts_add(arena, &plain, &map_error->doubts);
    }
    Ensemble ensemble;
    TRY(ensemble_fit(scratch, &plain, histories, setting, &ensemble));
    map_error->model = error_model_copy(arena, &ensemble.dating_model);
    *amounts = ensemble.mean;
    warn_if_brief(series);
    ensemble_doubts_add(arena, &plain, &ensemble, &map_error->ledger->classes, &map_error->doubts);
    return true;
}

static bool meet_amounts(MapError *map_error, ChangeTable *amounts) {
    const MapSeries *series = &map_error->series;
    ErrorModel *model = &map_error->model;
    /* The classes' areas follow from the maps. */
    for (int state = 0; state < series->states->count; state++) *first_map_cell(amounts, state) = NAN;
    int passes = passes_for(WORK_OF_CALIBRATING, model, &series->many, LEAST_PASSES, MOST_PASSES);
    return calibrate(series->job, &series->many, amounts, passes, model);
}

/* The land may be too little for the amounts, as where labels find more loss than the maps have forest. */
static void warn_if_unmet(const MapError *map_error, const ChangeTable *amounts) {
    static const double MOST_UNMET_SHARE = 0.05;
    g_autoptr(Arena) arena = arena_open();
    const MapSeries *series = &map_error->series;
    ChangeTable met = change_table_of_counts(arena, &map_error->counts);
    double unmet_cells = 0;
    double wanted_cells = 0;
    for (size_t i = row_offset(series->states, 1, 0); i < met.size; i++) {
        unmet_cells += fabs(met.cells[i] - amounts->cells[i]);
        wanted_cells += amounts->cells[i];
    }
    if (unmet_cells > MOST_UNMET_SHARE * wanted_cells + 1)
        job_warn(series->job, CHANGED_HA(unmet_cells * series->cell_ha), "change_not_placed",
                 "no reading of the maps was found with the change that the fits or the labels give, and %s ha differ "
                 "from it. Check that the labels are of these maps, or let several codes share a class",
                 text_amount(arena, round(unmet_cells * series->cell_ha)));
}

static const HistorySample *read_series(const Ledger *ledger, MapError *map_error) {
    g_autoptr(Arena) scratch = arena_open();
    Arena *arena = ledger->job->arena;
    int epoch_count = (int)ledger->years.count;
    LedgerHistories all;
    TRY(ledger_histories(ledger, scratch, &all));
    const States *states = states_make(ledger, arena, &all);
    TRY(states);
    TRY(states->count || REFUSE(ledger->job, "no_land_for_map_error",
                                "%s: no land has a class. Set `map_error: ignore`", ledger->project));
    HistorySample *large = NEW(arena, HistorySample, 1);
    *large = history_sample_thin(arena, &all.sample, most_fitted_histories(states, epoch_count), 1);
    map_error->series =
        map_series_make(ledger->job, arena, states, ledger->years.items, epoch_count, large, all.cell_ha);
    map_error->posterior =
        (Posterior){.large_histories = large,
                    .points_per_ha = ALL_POINTS / ledger->area_ha,
                    .least_points = (int)CLAMP(ALL_POINTS / (double)all.run_count, LEAST_POINTS, MOST_LEAST_POINTS)};
    return large;
}

const MapError *map_error_estimate(const Ledger *ledger, const Knowledge *knowledge, const MapSamples *samples) {
    g_autoptr(Arena) scratch = arena_open();
    Arena *arena = ledger->job->arena;
    MapError *map_error = NEW(arena, MapError, 1);
    map_error->ledger = ledger;
    const MapSeries *series = &map_error->series;
    const HistorySample *histories = read_series(ledger, map_error);
    TRY(histories);
    Setting setting;
    TRY(identify(ledger, series, knowledge, samples, &setting));
    ChangeTable amounts;
    TRY(judge_from_maps(scratch, histories, samples, &setting, map_error, &amounts));
    bool is_labelled = labels_correct_change(arena, series, samples, &amounts, &map_error->doubts);
    if (is_labelled) allow_unseen_change(&map_error->model);
    bool is_calibrated = is_labelled || map_error->is_mean_of_fits;
    if (is_calibrated) TRY(meet_amounts(map_error, &amounts));
    map_error->counts = expected_counts_once(ledger->job, arena, &map_error->model, &series->many, NULL);
    if (is_calibrated) warn_if_unmet(map_error, &amounts);
    TRY(check_fit(map_error, &setting));
    map_error->posterior.chain = chain_make(arena, &map_error->model);
    return map_error;
}

bool map_error_moved(Job *job, Arena *arena, const MapError *map_error, const ChangeDoubt *doubt, double half_widths,
                     ErrorModel *moved) {
    /* An amount near 0 would take long to reach, and says little more than this share of it. */
    static const double LEAST_KEPT_SHARE = 0.05;
    const Observations *few = &map_error->series.few;
    *moved = error_model_copy(arena, &map_error->model);
    ChangeTable wanted = change_table_expected(job, arena, moved, few, NULL);
    double map_cells = change_table_sum(&wanted, 0, UINT64_MAX, UINT64_MAX);
    for (size_t i = 0; doubt && i < wanted.size; i++) {
        double move_cells = half_widths * (doubt->upward.cells[i] + doubt->downward.cells[i]) / 2;
        wanted.cells[i] = fmax(wanted.cells[i] + move_cells, LEAST_KEPT_SHARE * wanted.cells[i]);
    }
    double to_all_land = map_cells / change_table_sum(&wanted, 0, UINT64_MAX, UINT64_MAX);
    for (int state = 0; state < wanted.states->count; state++) *first_map_cell(&wanted, state) *= to_all_land;
    if (map_error->taken_as_right) allow_unseen_change(moved);
    return calibrate(job, few, &wanted, passes_for(WORK_OF_MOVING, moved, few, LEAST_PASSES, MOST_PASSES), moved);
}

static void add_true_class(const MapError *map_error, int epoch, int state, Table *table) {
    /* Less is only the floor that keeps every reading possible. */
    static const double LEAST_SHARE = 1e-7;
    static const double LEAST_CELLS = 1e-3;
    const Ledger *ledger = map_error->ledger;
    const States *states = map_error->model.states;
    double accuracy = map_error_accuracy(map_error, epoch);
    double persistence =
        epoch && !map_error->taken_as_right ? persistence_pair(&map_error->model, epoch)[REPEATED] : NAN;
    double true_cells = 0;
    for (int shown = 0; shown < states->count; shown++)
        true_cells += counts_shown(&map_error->counts, epoch, state, shown);
    for (int shown = 0; shown < states->count; shown++) {
        double cells = counts_shown(&map_error->counts, epoch, state, shown);
        if (cells < fmax(LEAST_SHARE * true_cells, LEAST_CELLS)) continue;
        ADD_ROW(table, NUMBER(ledger->years.items[epoch]), TEXT(ledger->classes.items[states->class_index[state]].name),
                TEXT(ledger->classes.items[states->class_index[shown]].name), NUMBER(cells / true_cells),
                NUMBER(cells * map_error->series.cell_ha), NUMBER(accuracy), NUMBER(round(1e6 * persistence) / 1e6));
    }
}

Table *map_error_table(const MapError *map_error, Arena *arena) {
    Table *table = table_open(arena, "#year,true_class,map_class,#share,#area_ha,#overall_accuracy,#persistence");
    for (int epoch = 0; epoch < map_error->model.epoch_count; epoch++)
        for (int state = 0; state < map_error->model.states->count; state++)
            add_true_class(map_error, epoch, state, table);
    table_sort(table, 3);
    return table;
}
