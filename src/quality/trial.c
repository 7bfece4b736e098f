#include "quality/trial.h"

#include "account/compute.h"
#include "account/statistic.h"
#include "base/text.h"

static const char *factor_title(Arena *arena, const Factor *factor) {
    Texts selectors = {0};
    for (int i = 0; i < SELECTOR_COUNT; i++) {
        Texts values = text_split(arena, factor->selectors[i], "|");
        /* Long lists of climates would drown the name. */
        if (i != BY_REGION && i != BY_FACILITY && values.count)
            PUSH(arena, selectors, values.count > 1 ? say(arena, "%s etc.", values.items[0]) : values.items[0]);
    }
    PUSH(arena, selectors, arena_take(arena, g_filename_display_basename(factor->file_name)));
    return say(arena, "%s%s (%s)", factor->parameter->name, factor->is_curve ? _(" by age") : "",
               say_list(arena, selectors.items, selectors.count, ", "));
}

static void add_input(Arena *arena, Trials *trials, Input input) {
    EACH (other, trials->inputs)
        if (other->kind == input.kind && other->index == input.index) {
            other->uncertainty_pct = fmax(other->uncertainty_pct, input.uncertainty_pct);
            other->phases |= input.phases;
            return;
        }
    PUSH(arena, trials->inputs, input);
}

/* The level against which a scaling factor's other rows are measured is 1 by definition. */
static bool is_reference_level(const Factor *factor) {
    bool is_exact = !(factor_uncertainty_pct(factor) > 0);
    return factor->parameter->is_scaling && factor->builtin && factor->points.items[0].value == 1 && is_exact;
}

/* Switches, and values of 0 or with no limit, cannot be scaled. */
static bool is_quantity(const Factor *factor) {
    bool scalable = false;
    EACH (point, factor->points) scalable |= isfinite(point->value) && point->value != 0;
    return scalable && !factor->parameter->is_switch;
}

/* Losses and wood products follow from what the histories hold. */
static unsigned phases_after(unsigned phases) {
    return phases & PHASE_HISTORIES ? phases | PHASE_LAND_STATISTICS : phases;
}

Trials trials_make(const Model *sampled, const MapSample *map_sample, bool is_adjusted, Arena *arena) {
    Trials trials = {.sampled = sampled,
                     .map_sample = map_sample,
                     .is_adjusted = is_adjusted,
                     .value_count = (size_t)sampled->year_count * FIGURE_COUNT};
    EACH (list, sampled->basis.factors->lists)
        EACH (factor, *list)
            if ((*factor)->used && is_quantity(*factor) && !is_reference_level(*factor))
                add_input(arena, &trials,
                          (Input){INPUT_FACTOR, (*factor)->draw, factor_title(arena, *factor),
                                  factor_uncertainty_pct(*factor), phases_after((*factor)->used)});
    EACH (series, sampled->basis.activities->series)
        if (series->kind->gives)
            add_input(arena, &trials,
                      (Input){INPUT_ACTIVITY, series->draw, sampled->basis.activities->draws.list.items[series->draw],
                              series->uncertainty_pct, phase_of(series->kind)});
    for (size_t label = 0; map_sample && label < map_sample->matrix.labels.list.count; label++)
        if (map_sample->matrix.mapped_ha[label] > 0 || is_adjusted)
            PUSH(arena, trials.inputs,
                 (Input){INPUT_AREA, label, map_sample->matrix.labels.list.items[label], 0, ALL_PHASES});
    return trials;
}

static double *ones(Arena *arena, size_t count) {
    double *values = NEW(arena, double, count);
    for (size_t i = 0; i < count; i++) values[i] = 1;
    return values;
}

Scales scales_central(const Trials *trials, Arena *arena) {
    size_t labels = trials->map_sample ? trials->map_sample->matrix.labels.list.count : 0;
    Scales scales = {ones(arena, trials->sampled->basis.factors->draws.list.count),
                     ones(arena, trials->sampled->basis.activities->draws.list.count), NEW(arena, double, labels)};
    for (size_t label = 0; label < labels; label++)
        scales.area_ha[label] = adjusted_ha(&trials->map_sample->matrix, label);
    return scales;
}

static Model model_of_trial(const Trials *trials, const Model *base, const Scales *scales, Arena *arena) {
    const MapSample *sample = trials->map_sample;
    Model model = *base;
    model.basis.stands.scales = NULL;
    if (base == trials->sampled) model.job = job_aside(base->job, arena);
    model.without_matrices = !model.net_areas;
    model.basis.remarks = NULL;
    model.basis.factor_scales = scales->factors;
    model.activity_scales = scales->activities;
    if (sample) {
        /* Each stratum keeps its mean flux per hectare, on its adjusted area. */
        double *weights = ones(arena, stratum_count(&sample->strata));

        for (size_t label = 0; label < sample->stratum_of_label.count; label++) {
            double accounted_ha =
                trials->is_adjusted ? adjusted_ha(&sample->matrix, label) : sample->matrix.mapped_ha[label];
            if (accounted_ha > 0)
                weights[sample->stratum_of_label.items[label]] = scales->area_ha[label] / accounted_ha;
        }
        model.area_weights = (AreaWeights){stratum_of_unit, &sample->strata, weights};
    }
    return model;
}

bool trials_keep_histories(Trials *trials, Arena *arena) {
    Scales central = scales_central(trials, arena);
    Model model = model_of_trial(trials, trials->sampled, &central, arena);
    Account account;
    TRY(account_follow_histories(&model, arena, NULL, NULL, NULL, &account));
    trials->histories = account.regions;
    return true;
}

bool trial_run(const Trials *trials, const Model *base, const Scales *scales, unsigned phases, double *values) {
    g_autoptr(Arena) arena = arena_open();
    Model model = model_of_trial(trials, base, scales, arena);
    model.phases_left_out = ALL_PHASES & ~phases;
    model.histories = trials->histories;
    Account account;
    TRY(account_compute(&model, arena, NULL, NULL, NULL, &account));
    account_figures(&account, values);
    return true;
}
