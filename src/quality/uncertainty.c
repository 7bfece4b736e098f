#include "quality/uncertainty.h"

#include "base/parallel.h"
#include "base/text.h"
#include "base/work.h"
#include "quality/error_doubts.h"
#include "quality/sample_units.h"
#include "quality/trial.h"

#include <stdlib.h>
#include <string.h>

/* A difference below this share of the account's largest figure comes from rounding. */
static const double ROUNDING_SHARE = 1e-12;

/* Inputs with no stated uncertainty are tried with this one, only to find how far each figure rests on them. */
static const double PROBE_UNCERTAINTY_PCT = 10;
/* A figure gets no interval if more than this share of it, and of its interval, rests on them. */
static const double MOST_UNSTATED_SHARE = 0.1;

typedef struct {
    Job *job;
    Trials trials;
    double *central; /* the sample's figures, with every input at its estimate */
    double *slopes;  /* [input][value]: per unit of the multiplier, or per hectare */
    float *draws;    /* [value][draw], less the central figures */
    size_t draw_count;
    ErrorDoubts error_doubts;
    bool reweighted, has_several_periods;
    Units off_map; /* with the land that the samples move in a reweighted account */
} Study;

static double *scale_of(const Scales *scales, const Input *input) {
    double *const of_kind[] = {
        [INPUT_FACTOR] = scales->factors, [INPUT_ACTIVITY] = scales->activities, [INPUT_AREA] = scales->area_ha};
    return &of_kind[input->kind][input->index];
}

typedef struct {
    double low, high;
} Span;

/* A standard deviation either side of the estimate. A multiplier's is lognormal, as in the draws, to stay positive. */
static Span span_of(const Trials *trials, const Input *input, Arena *arena) {
    if (input->kind != INPUT_AREA) {
        double uncertainty_pct = isnan(input->uncertainty_pct) ? PROBE_UNCERTAINTY_PCT : input->uncertainty_pct;
        double deviation = sqrt(log1p(pow(uncertainty_pct / 100 / Z_95, 2)));
        return (Span){exp(-deviation), exp(deviation)};
    }
    const ErrorMatrix *matrix = &trials->map_sample->matrix;
    double *weights = NEW(arena, double, matrix->labels.list.count);
    weights[input->index] = 1;
    double area_ha = adjusted_ha(matrix, input->index);
    double deviation_ha = sqrt(adjusted_variance(matrix, weights));
    return (Span){fmax(area_ha - deviation_ha, 0), area_ha + deviation_ha};
}

/* A rule that switches at the estimate would make the slope over a tiny step huge. */
static bool find_slope(void *state, int worker, size_t index) {
    (void)worker;
    const Study *study = state;
    const Trials *trials = &study->trials;
    const Input *input = &trials->inputs.items[index];
    g_autoptr(Arena) arena = arena_open();
    Span span = span_of(trials, input, arena);
    if (!(span.high > span.low)) return true;
    Scales scales = scales_central(trials, arena);
    double *low = NEW(arena, double, trials->value_count);
    double *high = NEW(arena, double, trials->value_count);
    double largest = 0;
    *scale_of(&scales, input) = span.low;
    TRY(trial_run(trials, trials->sampled, &scales, input->phases, low));
    *scale_of(&scales, input) = span.high;
    TRY(trial_run(trials, trials->sampled, &scales, input->phases, high));
    for (size_t i = 0; i < trials->value_count; i++) largest = fmax(largest, fabs(high[i]));
    for (size_t i = 0; i < trials->value_count; i++)
        if (fabs(high[i] - low[i]) > ROUNDING_SHARE * largest)
            study->slopes[index * trials->value_count + i] = (high[i] - low[i]) / (span.high - span.low);
    return true;
}

static bool produce_draw(void *state, int worker, size_t draw, Arena *result_arena, Bytes *result) {
    (void)worker;
    const Study *study = state;
    const Trials *trials = &study->trials;
    g_autoptr(Arena) arena = arena_open();
    Scales scales = scales_central(trials, arena);
    Random random = random_stream((uint64_t)trials->sampled->method->seed, draw);
    EACH (input, trials->inputs)
        if (input->uncertainty_pct > 0)
            *scale_of(&scales, input) = random_lognormal(&random, input->uncertainty_pct / 100 / Z_95);
    if (trials->map_sample) adjusted_draw(&trials->map_sample->matrix, &random, scales.area_ha);
    double *values = NEW(arena, double, trials->value_count);
    TRY(trial_run(trials, trials->sampled, &scales, ALL_PHASES, values));
    bytes_append(result_arena, result, values, trials->value_count * sizeof *values);
    return true;
}

static bool consume_draw(void *state, size_t draw, const uint8_t *result, size_t size) {
    const Study *study = state;
    g_autofree double *values = g_memdup2(result, size);
    size_t count = size / sizeof *values;
    /* Places after the draws' own give streams that are apart from theirs. */
    Random random = random_stream((uint64_t)study->trials.sampled->method->seed, MAX_DRAWS + draw);
    EACH (doubt, study->error_doubts) {
        double half_widths = random_normal(&random) / Z_95;
        for (size_t i = 0; i < count; i++) values[i] += half_widths * doubt->half_widths[i];
    }
    for (size_t i = 0; i < count; i++)
        study->draws[i * study->draw_count + draw] = (float)(values[i] - study->central[i]);
    return true;
}

static Work draw_work(Study *study, const char *order) {
    return (Work){.stage = N_("draws"),
                  .order = order,
                  .count = study->draw_count,
                  .state = study,
                  .produce = produce_draw,
                  .consume = consume_draw};
}

/* Samples that went into the model of map error, or that official totals overrule, are not used again. */
static bool samples_set_areas(const Model *model, const MapSamples *samples) {
    return samples->count &&
           (model->method->adjust == ADJUST_SAMPLES || !correction_alters_matrices(model->correction));
}

/* A sample of one map scales each of its classes. Scaling a transition would multiply whatever else its few cells do,
 * such as flicker back, so other samples move land between histories, where the units are few enough. */
static bool samples_move_land(const Ledger *ledger, const MapSamples *samples) {
    return samples->count > 1 || (sample_is_of_change(samples->items) && ledger->unit_count <= MAX_ADJUSTED_UNITS);
}

static bool open_study(const Model *sampled, const MapSamples *samples, Study *study) {
    Job *job = sampled->job;
    bool set_areas = samples_set_areas(sampled, samples);
    *study = (Study){.job = job,
                     .draw_count = (size_t)sampled->method->draws,
                     .reweighted = set_areas && sampled->method->adjust != ADJUST_SAMPLES,
                     .has_several_periods = set_areas && samples->count > 1,
                     .off_map = sampled->off_map};
    bool moves_land = study->reweighted && samples_move_land(sampled->ledger, samples);
    if (moves_land) TRY(correction_off_map_by_samples(sampled->ledger, sampled->method, samples, &study->off_map));
    Model adjusted = *sampled;
    adjusted.off_map = study->off_map;
    Model *for_trials = NEW(job->arena, Model, 1);
    TRY(sampled_model_for_trials(&adjusted, job->arena, for_trials));
    const MapSample *only_sample = set_areas && samples->count == 1 ? samples->items : NULL;
    study->trials = trials_make(for_trials, only_sample, moves_land || !study->reweighted, job->arena);
    return true;
}

bool uncertainty_serve(const Model *sampled, const MapSamples *samples) {
    Job *job = sampled->job;
    Study study;
    TRY(open_study(sampled, samples, &study));
    Work work = draw_work(&study, NULL);
    work_serve(job, &work);
    return true;
}

/* Equations 3.1 and 3.2, in the general form that lets one input act in many places. Squared half-widths at 95 %.
 * The areas of a map sample depend on one another, so they count together, as the input after the last. */
static double contribution(const Study *study, size_t index, size_t value) {
    const Trials *trials = &study->trials;
    if (index < trials->inputs.count) {
        const Input *input = &trials->inputs.items[index];
        return input->uncertainty_pct > 0
                   ? pow(study->slopes[index * trials->value_count + value] * input->uncertainty_pct / 100, 2)
                   : 0;
    }
    if (!trials->map_sample) return 0;
    g_autoptr(Arena) arena = arena_open();
    double *weights = NEW(arena, double, trials->map_sample->matrix.labels.list.count);
    for (size_t i = 0; i < trials->inputs.count; i++)
        if (trials->inputs.items[i].kind == INPUT_AREA)
            weights[trials->inputs.items[i].index] = study->slopes[i * trials->value_count + value];
    return Z_95 * Z_95 * adjusted_variance(&trials->map_sample->matrix, weights);
}

static double quantile(const float *sorted, size_t count, double share) {
    double place = CLAMP(share * (double)(count + 1) - 1, 0, (double)count - 1);
    size_t below = (size_t)place;
    return sorted[below] + (place - (double)below) * (sorted[MIN(below + 1, count - 1)] - sorted[below]);
}

/* The squared half-width of one doubt about the map error, or of all if it is DOUBT_COUNT. */
static double doubt_contribution(const Study *study, DoubtKind kind, size_t value) {
    double squares = 0;
    EACH (doubt, study->error_doubts)
        if (kind == DOUBT_COUNT || doubt->doubt == kind) squares += pow(doubt->half_widths[value], 2);
    return squares;
}

static double stated_squares(const Study *study, size_t value) {
    double squares = doubt_contribution(study, DOUBT_COUNT, value);
    for (size_t i = 0; i <= study->trials.inputs.count; i++) squares += contribution(study, i, value);
    return squares;
}

static bool is_moved(const Study *study, size_t value) {
    if (doubt_contribution(study, DOUBT_COUNT, value) > 0) return true;
    for (size_t i = 0; i < study->trials.inputs.count; i++) {
        bool is_stated = !isnan(study->trials.inputs.items[i].uncertainty_pct);
        if (is_stated && study->slopes[i * study->trials.value_count + value] != 0) return true;
    }
    return false;
}

/* The errors of a trend's two ends may cancel, and its interval is then truly 0. */
static bool has_uncertain_input(const Study *study, size_t value) {
    if (value >= FIGURE_COUNT) return is_moved(study, value);
    return is_moved(study, FIGURE_COUNT + value) || is_moved(study, study->trials.value_count - FIGURE_COUNT + value);
}

/* How much of a figure is in proportion to inputs with no stated uncertainty. */
static double unstated_t_co2e(const Study *study, size_t value) {
    const Trials *trials = &study->trials;
    double sum = 0;
    for (size_t i = 0; i < trials->inputs.count; i++)
        if (isnan(trials->inputs.items[i].uncertainty_pct)) sum += fabs(study->slopes[i * trials->value_count + value]);
    return sum;
}

static void sum_up(const Study *study, size_t value, Figure *figure) {
    figure->ci95 = figure->low = figure->high = NAN;
    double squares = stated_squares(study, value);
    figure->withheld =
        unstated_t_co2e(study, value) > MOST_UNSTATED_SHARE * fmax(fabs(figure->estimate), sqrt(squares));
    if (figure->withheld || !has_uncertain_input(study, value)) return;
    figure->ci95 = sqrt(squares);
    if (!study->draw_count) return;
    float *draws = study->draws + value * study->draw_count;
    qsort(draws, study->draw_count, sizeof *draws, compare_floats);
    figure->low = figure->estimate + quantile(draws, study->draw_count, 0.025);
    figure->high = figure->estimate + quantile(draws, study->draw_count, 0.975);
}

static Table *figure_table(const Model *model, const Uncertainty *uncertainty, bool adjusted) {
    Table *table =
        table_open(model->job->arena,
                   "measure,#year,category,#t_co2e,#adjusted_t_co2e,#ci95_t_co2e,#ci95_pct,#low_t_co2e,#high_t_co2e,"
                   "#converted_t_co2e,#converted_ci95_t_co2e,#remaining_t_co2e,#remaining_ci95_t_co2e,#confidence_pct,"
                   "#ci_t_co2e");
    double confidence_pct = model->method->confidence_pct;
    double of_ci95 = z_of_confidence(confidence_pct) / Z_95;
    const Figure not_split = {.mapped = NAN, .ci95 = NAN};
    for (int year = 0; year < model->year_count; year++)
        for (int i = 0; i <= FIGURE_LULUCF; i++) {
            const Figure *figure = &uncertainty->figures[year][i];
            const Figure *converted = i == FIGURE_LULUCF ? &uncertainty->figures[year][FIGURE_CONVERTED] : &not_split;
            const Figure *remaining = i == FIGURE_LULUCF ? &uncertainty->figures[year][FIGURE_REMAINING] : &not_split;
            bool is_always_shown = i == FIGURE_LULUCF && ledger_has_land(model->ledger);
            if (figure->mapped == 0 && figure->estimate == 0 && !is_always_shown) continue;
            ADD_ROW(table, TEXT(year ? "level" : "trend"),
                    NUMBER(model->first_year + (year ? year : model->year_count - 1)), TEXT(figure_name(i)),
                    NUMBER(figure->mapped), NUMBER(adjusted ? figure->estimate : NAN), NUMBER(figure->ci95),
                    NUMBER(figure->estimate != 0 ? 100 * figure->ci95 / fabs(figure->estimate) : NAN),
                    NUMBER(figure->low), NUMBER(figure->high), NUMBER(converted->mapped), NUMBER(converted->ci95),
                    NUMBER(remaining->mapped), NUMBER(remaining->ci95), NUMBER(confidence_pct),
                    NUMBER(of_ci95 * figure->ci95));
        }
    table_group(table, 3);
    return table;
}

static void rank_error_doubts(const Study *study, double total_squares, Table *table) {
    size_t last_year = study->trials.value_count - FIGURE_COUNT;
    for (DoubtKind kind = 0; kind < DOUBT_COUNT; kind++) {
        bool raised = false;
        EACH (doubt, study->error_doubts) raised |= doubt->doubt == kind;
        if (!raised) continue;
        double squares = doubt_contribution(study, kind, last_year + FIGURE_LULUCF);
        ADD_ROW(table, NUMBER(-squares), TEXT(_(DOUBT_NAMES[kind])), TEXT("area"), NUMBER(NAN), NUMBER(sqrt(squares)),
                NUMBER(total_squares > 0 ? squares / total_squares : NAN),
                NUMBER(sqrt(doubt_contribution(study, kind, FIGURE_LULUCF))),
                NUMBER(sqrt(doubt_contribution(study, kind, last_year + SECTOR_AGRICULTURE))),
                NUMBER(sqrt(doubt_contribution(study, kind, last_year + SECTOR_WASTE))));
    }
}

static const char *const KIND_NAMES[] = {
    [INPUT_FACTOR] = "factor", [INPUT_ACTIVITY] = "activity", [INPUT_AREA] = "area"};

static Table *ranking_table(const Study *study) {
    const Trials *trials = &study->trials;
    Table *table =
        table_open(study->job->arena, "#rank,input,kind,#uncertainty_pct,#lulucf_ci95_t_co2e,#variance_share,"
                                      "#trend_ci95_t_co2e,#agriculture_ci95_t_co2e,#waste_ci95_t_co2e");
    size_t last_year = trials->value_count - FIGURE_COUNT;
    double total = stated_squares(study, last_year + FIGURE_LULUCF);
    for (size_t i = 0; i <= trials->inputs.count; i++) {
        const Input *input =
            i < trials->inputs.count ? &trials->inputs.items[i] : &(Input){INPUT_AREA, 0, _("map error"), NAN, 0};
        if (i < trials->inputs.count && input->kind == INPUT_AREA) continue;
        if (i == trials->inputs.count && !ledger_has_land(trials->sampled->ledger)) continue;
        if (i == trials->inputs.count && !trials->map_sample && study->error_doubts.count) continue;
        bool stated = input->kind == INPUT_AREA ? trials->map_sample != NULL : !isnan(input->uncertainty_pct);
        double squares = stated ? contribution(study, i, last_year + FIGURE_LULUCF) : NAN;
        ADD_ROW(table, NUMBER(stated ? -squares : 1), TEXT(input->name), TEXT(KIND_NAMES[input->kind]),
                NUMBER(input->uncertainty_pct), NUMBER(sqrt(squares)), NUMBER(total > 0 ? squares / total : NAN),
                NUMBER(stated ? sqrt(contribution(study, i, FIGURE_LULUCF)) : NAN),
                NUMBER(stated ? sqrt(contribution(study, i, last_year + SECTOR_AGRICULTURE)) : NAN),
                NUMBER(stated ? sqrt(contribution(study, i, last_year + SECTOR_WASTE)) : NAN));
    }
    rank_error_doubts(study, total, table);
    table_sort(table, 2);
    for (size_t row = 0; row < table->row_count; row++)
        table_row(table, row)->number = table_row(table, row)->number > 0 ? NAN : (double)row + 1;

    return table;
}

/* "soc_ref" for "soc_ref (LAC, mine.csv)". */
static const char *input_kind_name(Arena *arena, const Input *input) {
    return text_clean(arena, arena_format(arena, "%.*s", (int)strcspn(input->name, "(,"), input->name));
}

static void warn_of_unstated(const Study *study, const Uncertainty *uncertainty) {
    const Trials *trials = &study->trials;
    Job *job = study->job;
    Names unstated = {0};
    Names withheld = {0};
    EACH (input, trials->inputs)
        if (isnan(input->uncertainty_pct)) names_add(job->arena, &unstated, input_kind_name(job->arena, input));
    for (int year = 1; year < trials->sampled->year_count; year++)
        for (int figure = 0; figure <= FIGURE_LULUCF; figure++)
            if (uncertainty->figures[year][figure].withheld) names_add(job->arena, &withheld, figure_name(figure));
    if (withheld.list.count)
        job_warn(job, NO_STAKE, "intervals_withheld",
                 "there is no interval (ci95) for %s in the years in which it rests on inputs with no stated "
                 "uncertainty. Give uncertainty_pct for %s",
                 text_some(job->arena, &withheld.list, 10), text_some(job->arena, &unstated.list, 8));
    bool has_land = ledger_has_land(trials->sampled->ledger);
    if (has_land && !trials->map_sample && !study->error_doubts.count) names_add(job->arena, &unstated, _("map error"));
    if (unstated.list.count)
        job_warn(job, NO_STAKE, "intervals_too_narrow",
                 "the intervals (ci95) are too narrow, perhaps by far: they leave out %s, for which no "
                 "uncertainty is stated. uncertainty_inputs.csv lists them",
                 text_some(job->arena, &unstated.list, 8));
}

static void warn_of_unmapped_strata(const Study *study) {
    const MapSample *sample = study->trials.map_sample;
    if (!study->reweighted || study->trials.is_adjusted) return;
    for (size_t label = 0; label < sample->matrix.labels.list.count; label++)
        if (sample->matrix.mapped_ha[label] <= 0)
            warn_of_unmapped_label(study->job, sample->matrix.labels.list.items[label],
                                   adjusted_ha(&sample->matrix, label));
}

bool uncertainty_rehearse(const Model *sampled, const MapSamples *samples) {
    Study study;
    TRY(open_study(sampled, samples, &study));
    warn_of_unmapped_strata(&study);
    return true;
}

bool uncertainty_compute(const Account *account, const Model *sampled, const MapSamples *samples, const char *order,
                         Uncertainty *uncertainty) {
    g_autoptr(Arena) arena = arena_open();
    const Model *model = account->model;
    Study study;
    TRY(open_study(sampled, samples, &study));
    warn_of_unmapped_strata(&study);
    bool reweighted = study.reweighted;
    size_t count = study.trials.value_count;
    double *mapped = NEW(arena, double, count);
    double *estimate = reweighted ? NEW(arena, double, count) : mapped;
    study.central = NEW(arena, double, count);
    study.slopes = NEW(arena, double, count *study.trials.inputs.count);
    study.draws = NEW(arena, float, count *study.draw_count);
    Scales central = scales_central(&study.trials, arena);
    Work work = draw_work(&study, order);
    account_figures(account, mapped);
    if (reweighted) {
        Model adjusted = *model;
        adjusted.off_map = study.off_map;
        TRY(trial_run(&study.trials, &adjusted, &central, ALL_PHASES, estimate));
    }
    TRY(trial_run(&study.trials, study.trials.sampled, &central, ALL_PHASES, study.central));
    TRY(trials_keep_histories(&study.trials, arena));
    if (sampled->posterior) TRY(doubts_of_map_error(sampled, arena, &study.error_doubts));
    if (study.has_several_periods)
        TRY(doubts_of_sampled_periods(study.trials.sampled, samples, arena, &study.error_doubts));
    if (model->ledger->points) TRY(doubts_of_points(model, arena, &study.error_doubts));
    TRY(parallel_for(model->job, N_("uncertainty"), study.trials.inputs.count, find_slope, &study));
    if (study.draw_count) TRY(work_run(model->job, &work));
    uncertainty->figures = arena_alloc(model->job->arena, (size_t)model->year_count, sizeof *uncertainty->figures);
    for (size_t value = 0; value < count; value++) {
        Figure *figure = &uncertainty->figures[value / FIGURE_COUNT][value % FIGURE_COUNT];
        *figure = (Figure){.mapped = mapped[value], .estimate = estimate[value]};
        sum_up(&study, value, figure);
    }
    uncertainty->reweighted = reweighted;
    uncertainty->table = figure_table(model, uncertainty, reweighted);
    uncertainty->ranking = ranking_table(&study);
    warn_of_unstated(&study, uncertainty);
    return true;
}
