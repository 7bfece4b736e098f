#include "correct/change/labelled_change.h"

#include "base/text.h"

/* Over several intervals, one change may follow another, so the amounts are approached in rounds. */
enum { ROUNDS = 12 };

/* One period. A kind is a category or a class, as its labels go. */
typedef struct {
    Arena *arena;
    const MapSeries *series;
    const MapSample *sample;
    ChangeTable *amounts;
    ChangeDoubts *doubts;
    const bool *is_settled; /* for each later epoch: a shorter period has corrected its interval */
} Period;

typedef struct {
    size_t from, to; /* kinds */
    ChangeSelection selection;
    double wanted_cells;
} LabelPair;

typedef VECTOR(LabelPair) LabelPairs;

/* The cells of each state on one map. */
static void land_at(const ChangeTable *amounts, int epoch, double *cells) {
    for (int state = 0; state < amounts->states->count; state++) {
        uint64_t bit = (uint64_t)1 << state;
        cells[state] = *first_map_cell(amounts, state);
        for (int later = 1; later <= epoch; later++)
            cells[state] +=
                change_table_sum(amounts, later, UINT64_MAX, bit) - change_table_sum(amounts, later, bit, UINT64_MAX);
        cells[state] = fmax(cells[state], 0);
    }
}

/* The cells by their states at the period's two ends, as the one interval of a table. A change is taken to befall any
 * land of its class alike. */
static ChangeTable end_to_end(Arena *arena, const Period *period) {
    const ChangeTable *amounts = period->amounts;
    const Stratification *strata = &period->sample->strata;
    int count = amounts->states->count;
    ChangeTable ends = change_table_make(arena, amounts->states, 2);
    double land_cells[MAX_ERROR_CLASSES];
    land_at(amounts, strata->from_epoch, land_cells);
    for (int state = 0; state < count; state++) *change_cell(&ends, 1, state, state) = land_cells[state];
    for (int epoch = strata->from_epoch + 1; epoch <= strata->to_epoch; epoch++) {
        ChangeTable before = change_table_copy(arena, &ends);
        land_at(amounts, epoch - 1, land_cells);
        for (int first = 0; first < count; first++)
            for (int from = 0; from < count; from++)
                for (int to = 0; land_cells[from] > 0 && to < count; to++) {
                    double share = *change_cell(amounts, epoch, from, to) / land_cells[from];
                    double moved_cells = share * *change_cell(&before, 1, first, from);
                    *change_cell(&ends, 1, first, from) -= moved_cells;
                    *change_cell(&ends, 1, first, to) += moved_cells;
                }
    }
    return ends;
}

static double cells_between_ends(const ChangeTable *ends, const LabelPair *transition) {
    ChangeSelection selection = transition->selection;
    selection.first_epoch = selection.last_epoch = 1;
    return selected_cells(ends, &selection);
}

/* What the labels give for these transitions together. */
static AreaInterval labelled_area(const Period *period, const LabelPair *transitions, size_t count) {
    const MapSample *sample = period->sample;
    g_autoptr(Arena) arena = arena_open();
    double *is_counted = NEW(arena, double, sample->stratum_of_label.count);
    for (size_t label = 0; label < sample->stratum_of_label.count; label++) {
        StratumEnds ends = sample_label_ends(sample, label);
        for (size_t i = 0; i < count; i++)
            if (ends.from == transitions[i].from && ends.to == transitions[i].to) is_counted[label] = 1;
    }
    return adjusted_interval(&sample->matrix, is_counted, Z_95);
}

static double combined_cells(const Period *period, const LabelPair *transition, double fitted_cells) {
    double cell_ha = period->series->cell_ha;
    AreaInterval labelled = labelled_area(period, transition, 1);
    HalfWidths of_fit = doubts_half_widths(period->doubts, &transition->selection, fitted_cells);
    double apart_ha = fitted_cells * cell_ha - labelled.area_ha;
    /* Each is taken on the side where the other lies. */
    double labels_reach_ha = apart_ha > 0 ? labelled.high_ha - labelled.area_ha : labelled.area_ha - labelled.low_ha;
    double fit_reach_ha = cell_ha * (apart_ha > 0 ? of_fit.below_cells : of_fit.above_cells);
    double labels_variance = pow(labels_reach_ha / Z_95, 2);
    double both_variances = fmax(labels_variance + pow(fit_reach_ha / Z_95, 2), apart_ha * apart_ha);
    double fit_weight = both_variances > 0 ? labels_variance / both_variances : 0;
    return (labelled.area_ha + fit_weight * apart_ha) / cell_ha;
}

static LabelPairs list_transitions(Arena *arena, const Period *period) {
    const MapSample *sample = period->sample;
    const States *states = period->series->states;
    ChangeTable ends = end_to_end(arena, period);
    LabelPairs transitions = {0};
    for (size_t from = 0; from < stratum_kind_count(&sample->strata); from++)
        for (size_t to = 0; to < stratum_kind_count(&sample->strata); to++) {
            if (from == to) continue;
            LabelPair transition = {from, to, {sample->strata.from_epoch + 1, sample->strata.to_epoch, {0}}, 0};
            selection_add(&transition.selection, states_of_label(states, sample, from),
                          states_of_label(states, sample, to));
            if (selected_cells(period->amounts, &transition.selection) > 0) {
                transition.wanted_cells = combined_cells(period, &transition, cells_between_ends(&ends, &transition));
                PUSH(arena, transitions, transition);
                continue;
            }
            double area_ha = labelled_area(period, &transition, 1).area_ha;
            if (area_ha > 0)
                job_warn(period->series->job, CHANGED_HA(area_ha), "labelled_change_impossible",
                         "the samples find %s ha of %s > %s by %d, which is forbidden or needs a class that no map "
                         "shows, so the correction leaves it out",
                         text_amount(arena, area_ha), stratum_kind_name(&sample->strata, from),
                         stratum_kind_name(&sample->strata, to), sample->matrix.to_year);
        }
    return transitions;
}

/* How cells are shared among a transition's classes and open intervals. Change that the maps missed goes by the
 * classes' areas and the intervals' years; all else goes by the amounts. The shares add up to 1, or are all 0. */
static ChangeTable shares_of(Arena *arena, const Period *period, const ChangeSelection *selection, bool was_missed) {
    const ChangeTable *amounts = period->amounts;
    const int *years = period->series->years;
    ChangeTable weights = change_table_make(arena, amounts->states, amounts->epoch_count);
    for (int epoch = selection->first_epoch; epoch <= selection->last_epoch; epoch++) {
        if (period->is_settled[epoch]) continue;
        double land_cells[MAX_ERROR_CLASSES];
        land_at(amounts, epoch - 1, land_cells);
        for (int from = 0; from < amounts->states->count; from++)
            for (int to = 0; to < amounts->states->count; to++) {
                double cells = *change_cell(amounts, epoch, from, to);
                if (!(selection->to_states[from] >> to & 1) || cells <= 0) continue;
                double by_land = land_cells[from] * (land_cells[to] + 1) * (years[epoch] - years[epoch - 1]);
                *change_cell(&weights, epoch, from, to) = was_missed ? by_land : cells;
            }
    }
    double sum = selected_cells(&weights, selection);
    for (size_t i = 0; sum > 0 && i < weights.size; i++) weights.cells[i] /= sum;
    return weights;
}

static void approach(const Period *period, const LabelPair *transition, double lacking_cells) {
    /* An amount of exactly 0 would mean that it is forbidden. */
    static const double LEAST_KEPT_SHARE = 1e-9;
    g_autoptr(Arena) arena = arena_open();
    ChangeTable shares = shares_of(arena, period, &transition->selection, lacking_cells > 0);
    double *cells = period->amounts->cells;
    for (size_t i = 0; i < shares.size; i++)
        cells[i] = fmax(cells[i] + lacking_cells * shares.cells[i], LEAST_KEPT_SHARE * cells[i]);
}

/* The labels' interval takes the place of the fit's. */
static void drop_doubts(const Period *period, const LabelPair *transition) {
    int epoch = transition->selection.last_epoch;
    EACH (doubt, *period->doubts)
        for (int from = 0; from < period->series->states->count; from++)
            for (int to = 0; to < period->series->states->count; to++)
                if (transition->selection.to_states[from] >> to & 1)
                    *change_cell(&doubt->upward, epoch, from, to) = *change_cell(&doubt->downward, epoch, from, to) = 0;
}

/* Forest holds most of the carbon, so its changes are doubted apart from the others. */
static void add_doubt(const Period *period, const LabelPairs *transitions, int direction, bool of_forest) {
    g_autoptr(Arena) arena = arena_open();
    LabelPairs together = {0};
    ChangeSelection selection = {period->sample->strata.from_epoch + 1, period->sample->strata.to_epoch, {0}};
    EACH (transition, *transitions) {
        Category from = sample_category(period->sample, transition->from);
        Category to = sample_category(period->sample, transition->to);
        if (change_direction(from, to) != direction || (from == FOREST || to == FOREST) != of_forest) continue;
        PUSH(arena, together, *transition);
        for (int state = 0; state < MAX_ERROR_CLASSES; state++)
            selection.to_states[state] |= transition->selection.to_states[state];
    }
    if (!together.count) return;
    AreaInterval labelled = labelled_area(period, together.items, together.count);
    ChangeTable shares = shares_of(arena, period, &selection, labelled.area_ha <= 0);
    ChangeDoubt *doubt = doubts_add(period->arena, period->doubts, DOUBT_LABELS, &shares);
    change_table_add(&doubt->upward, (labelled.high_ha - labelled.area_ha) / period->series->cell_ha, &shares);
    change_table_add(&doubt->downward, (labelled.area_ha - labelled.low_ha) / period->series->cell_ha, &shares);
}

static void correct_period(const Period *period) {
    g_autoptr(Arena) arena = arena_open();
    const Stratification *strata = &period->sample->strata;
    bool is_one_interval = strata->to_epoch == strata->from_epoch + 1;
    LabelPairs transitions = list_transitions(arena, period);
    for (int round = 0; round < (is_one_interval ? 1 : ROUNDS); round++) {
        g_autoptr(Arena) scratch = arena_open();
        ChangeTable ends = end_to_end(scratch, period);
        EACH (transition, transitions)
            approach(period, transition, transition->wanted_cells - cells_between_ends(&ends, transition));
    }
    EACH (transition, transitions)
        if (is_one_interval) drop_doubts(period, transition);
    for (int direction = 0; direction < CHANGE_DIRECTIONS; direction++) {
        add_doubt(period, &transitions, direction, true);
        add_doubt(period, &transitions, direction, false);
    }
}

bool labels_correct_change(Arena *arena, const MapSeries *series, const MapSamples *samples, ChangeTable *amounts,
                           ChangeDoubts *doubts) {
    bool is_settled[MAX_EPOCHS] = {0};
    bool any = false;
    /* Shorter periods say more about their intervals, and longer ones then leave those alone. */
    for (int intervals = 1; intervals < series->epoch_count; intervals++)
        EACH (sample, *samples) {
            if (sample->strata.to_epoch - sample->strata.from_epoch != intervals) continue;
            correct_period(&(Period){arena, series, sample, amounts, doubts, is_settled});
            for (int epoch = sample->strata.from_epoch + 1; epoch <= sample->strata.to_epoch; epoch++)
                is_settled[epoch] = true;
            any = true;
        }
    return any;
}
