#include "correct/error/fit_rules.h"

#include <math.h>
#include <string.h>

/* Nothing that is allowed gets a chance of 0, so that every mapped history has a reading. */
static const double LEAST_CHANCE = 1e-10, LEAST_AFRESH = 0.001;
/* A sample of the histories may miss a rare event at one epoch. It keeps this share of its rate over all epochs. */
static const double LEAST_SHARE_OF_USUAL = 0.01;

static const double SELDOM_SHARE = 0.15;

static bool has_bit(uint64_t bits, int state) {
    return bits >> state & 1;
}

/* The sum of one state's rows over all epochs, as shares. */
static void usual_row(const Counts *counts, const double *matrices, int state, double *usual) {
    const States *states = counts->states;
    memset(usual, 0, (size_t)states->count * sizeof *usual);
    for (int epoch = 0; epoch < counts->epoch_count; epoch++)
        for (int other = 0; other < states->count; other++)
            usual[other] += matrices[row_offset(states, epoch, state) + (size_t)other];
    usual[state] += LEAST_CHANCE;
    double sum = row_sum(usual, states->count);
    for (int other = 0; other < states->count; other++) usual[other] /= sum;
}

/* From counts to shares. A row with no counts takes the usual one. */
static void to_shares(double *row, const double *usual, int count) {
    double sum = row_sum(row, count);
    for (int i = 0; i < count; i++) {
        double share = sum > 0 ? row[i] / sum : usual[i];
        row[i] = fmax(share, fmax(LEAST_SHARE_OF_USUAL * usual[i], LEAST_CHANCE));
    }
}

static void fit_chain(const FitRules *rules, const Counts *counts, const double *transitions, ErrorModel *model) {
    int count = model->states->count;
    double all_cells = row_sum(counts->initial, count);
    *model->land_share = all_cells + LEAST_CHANCE;
    for (int from = 0; from < count; from++) {
        double usual[MAX_ERROR_CLASSES];
        usual_row(counts, counts->transitions, from, usual);
        model->initial[from] = counts->initial[from] + LEAST_CHANCE * all_cells;
        for (int epoch = 1; epoch < model->epoch_count; epoch++) {
            double *row = transition_row(model, epoch, from);
            memcpy(row, transitions + row_offset(model->states, epoch, from), (size_t)count * sizeof *row);
            to_shares(row, usual, count);
            for (int to = 0; to < count; to++)
                if (has_bit(rules->forbidden[from], to)) row[to] = 0;
        }
    }
}

/* Maps that differ on unchanged land were drawn afresh, and the model expects so many of them for each that is the
 * same. The likeliest chance of a fresh draw is the one at which the two numbers agree. */
static double excess_of_differing(const Counts *counts, const ErrorModel *model, int epoch, int context) {
    const States *states = model->states;
    double afresh = chance_afresh(model, epoch, context == FILTERED);
    double expected = 0;
    for (int shown = 0; shown < states->count; shown++)
        for (int state = 0; state < states->count; state++) {
            double differs = afresh * (1 - confusion_row(model, epoch, state)[shown]);
            expected +=
                counts->same[context][row_offset(states, epoch, shown) + (size_t)state] * differs / (1 - differs);
        }
    return counts->differing[context][epoch] - expected;
}

static void set_afresh(double *pair, double chance) {
    pair[AFRESH] = fmax(chance, LEAST_AFRESH);
    pair[REPEATED] = 1 - pair[AFRESH];
}

enum { THE_FILTER = -1 };

/* `group` is one of intervals, or THE_FILTER. Returns the excess that this chance leaves. */
static double try_afresh(const FitRules *rules, const Counts *counts, int group, double chance, ErrorModel *model) {
    double excess = 0;
    if (group == THE_FILTER) set_afresh(model->filter, chance);
    for (int epoch = 1; epoch < model->epoch_count; epoch++) {
        if (group != THE_FILTER && rules->persistence_group[epoch] != group) continue;
        if (group != THE_FILTER) {
            set_afresh(persistence_pair(model, epoch), chance);
            excess += excess_of_differing(counts, model, epoch, UNFILTERED);
        }
        excess += excess_of_differing(counts, model, epoch, FILTERED);
    }
    return excess;
}

static void solve_afresh(const FitRules *rules, const Counts *counts, int group, ErrorModel *model) {
    enum { HALVINGS = 30 };
    double low = 0;
    double high = 1;
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (low + high) / 2;
        if (try_afresh(rules, counts, group, middle, model) > 0)
            low = middle;
        else
            high = middle;
    }
}

static void fit_persistence(const FitRules *rules, const Counts *counts, ErrorModel *model) {
    for (int epoch = 1; epoch < model->epoch_count; epoch++) {
        if (!isnan(rules->given_persistence[epoch]))
            set_afresh(persistence_pair(model, epoch), 1 - rules->given_persistence[epoch]);
        else if (rules->persistence_group[epoch] == epoch)
            solve_afresh(rules, counts, epoch, model);
    }
    if (rules->filtered)
        solve_afresh(rules, counts, THE_FILTER, model);
    else
        set_afresh(model->filter, 1);
}

/* The cells that were drawn afresh, as [epoch][true][shown]. A map that is the same as the one before may have been. */
static double *fresh_draws(Arena *arena, const Counts *counts, const ErrorModel *model) {
    const States *states = model->states;
    double *draws = NEW(arena, double, row_offset(states, model->epoch_count, 0));
    for (int epoch = 0; epoch < model->epoch_count; epoch++)
        for (int state = 0; state < states->count; state++)
            for (int shown = 0; shown < states->count; shown++) {
                size_t at = row_offset(states, epoch, shown) + (size_t)state;
                double cells = counts->afresh[at];
                for (int context = 0; epoch && context < CONTEXT_COUNT; context++) {
                    double afresh = chance_afresh(model, epoch, context == FILTERED);
                    double drawn = afresh * confusion_row(model, epoch, state)[shown];
                    if (drawn > 0) cells += counts->same[context][at] * drawn / (drawn + 1 - afresh);
                }
                draws[row_offset(states, epoch, state) + (size_t)shown] = cells;
            }
    return draws;
}

static uint64_t counted_as_wrong(const FitRules *rules, ErrorBounds bounds, int state) {
    return bounds.by_category ? ~rules->same_category[state] : ~((uint64_t)1 << state);
}

static double true_cells_of(const Counts *counts, int epoch, int state) {
    if (!epoch) return counts->initial[state];
    double cells = 0;
    for (int from = 0; from < counts->states->count; from++)
        cells += counts->transitions[row_offset(counts->states, epoch, from) + (size_t)state];
    return cells;
}

/* The share of the land, of all kinds, that a map shows wrongly in the sense of its bounds. */
static double error_of(const FitRules *rules, const Counts *of_kinds, const ErrorModel *model, int epoch) {
    int count = model->states->count;
    double wrong_cells = 0;
    double all_cells = 0;
    for (int kind = 0; kind < model->kind_count; kind++) {
        ErrorModel of_kind = error_model_kind(model, kind);
        for (int state = 0; state < count; state++) {
            double true_cells = true_cells_of(&of_kinds[kind], epoch, state);
            all_cells += true_cells;
            for (int shown = 0; shown < count; shown++)
                if (has_bit(counted_as_wrong(rules, rules->bounds[epoch], state), shown))
                    wrong_cells += true_cells * confusion_row(&of_kind, epoch, state)[shown];
        }
    }
    return wrong_cells / all_cells;
}

/* Scales the errors of a map, and of those that must have the same. */
static void scale_alike(const FitRules *rules, int epoch, double factor, ErrorModel *model) {
    int count = model->states->count;
    for (int other = 0; other < model->epoch_count; other++) {
        bool is_alike = !rules->own_levels && rules->confusion_group[other] == rules->confusion_group[epoch];
        for (int state = 0; (other == epoch || is_alike) && state < count; state++)
            confusion_scale_errors(confusion_row(model, other, state), state,
                                   counted_as_wrong(rules, rules->bounds[epoch], state), factor, count);
    }
}

static void keep_within_bounds(const FitRules *rules, const Counts *of_kinds, int epoch, ErrorModel *model) {
    /* A class at its limit takes no more, so the others are scaled again. */
    enum { ROUNDS = 4 };
    ErrorBounds bounds = rules->bounds[epoch];
    for (int round = 0; round < ROUNDS && (bounds.least > 0 || bounds.most < 1); round++) {
        double error = error_of(rules, of_kinds, model, epoch);
        if (!(error > 0) || (error >= bounds.least && error <= bounds.most)) return;
        double factor = fmax(CLAMP(error, bounds.least, bounds.most), LEAST_CHANCE) / error;
        for (int kind = 0; kind < model->kind_count; kind++) {
            ErrorModel of_kind = error_model_kind(model, kind);
            scale_alike(rules, epoch, factor, &of_kind);
        }
    }
}

static void limit_errors(const FitRules *rules, int state, int count, double *row) {
    double error = row_sum(row, count) - row[state];
    bool too_often = rules->seldom_missed[state] && error > SELDOM_SHARE;
    confusion_scale_errors(row, state, UINT64_MAX, too_often ? SELDOM_SHARE / error : 1, count);
}

static void fit_confusion_row(const FitRules *rules, const double *draws, const double *usual, int first, int state,
                              ErrorModel *model) {
    int count = model->states->count;
    double *row = confusion_row(model, first, state);
    memset(row, 0, (size_t)count * sizeof *row);
    for (int epoch = first; epoch < model->epoch_count; epoch++)
        for (int shown = 0; rules->confusion_group[epoch] == first && shown < count; shown++)
            row[shown] += draws[row_offset(model->states, epoch, state) + (size_t)shown];
    to_shares(row, usual, count);
    for (int shown = 0; shown < count; shown++)
        if (has_bit(rules->never_confused[state], shown)) row[shown] = LEAST_CHANCE;
    limit_errors(rules, state, count, row);
}

/* Evens out the errors between each two classes. Each class keeps its draws, as far as it has enough. */
static void balance_draws(const States *states, int epoch, double *draws) {
    for (int state = 0; state < states->count; state++)
        for (int other = 0; other < state; other++) {
            double *row = draws + row_offset(states, epoch, state);
            double *other_row = draws + row_offset(states, epoch, other);
            double moved = (other_row[state] - row[other]) / 2;
            row[other] += moved;
            row[state] -= moved;
            other_row[state] -= moved;
            other_row[other] += moved;
        }
    for (int state = 0; state < states->count; state++) {
        double *right = draws + row_offset(states, epoch, state) + state;
        *right = fmax(*right, 0);
    }
}

/* Scales a map's errors from those of its group to its own. */
static void fit_level(const double *draws, int epoch, ErrorModel *model) {
    double wrong_cells = 0;
    double expected_cells = 0;
    for (int state = 0; state < model->states->count; state++) {
        const double *row = draws + row_offset(model->states, epoch, state);
        double cells = row_sum(row, model->states->count);
        wrong_cells += cells - row[state];
        expected_cells += cells * (1 - confusion_row(model, epoch, state)[state]);
    }
    if (expected_cells > 0) error_model_scale_errors(model, epoch, fmax(wrong_cells / expected_cells, LEAST_CHANCE));
}

/* Moves a map's errors from those of its group towards its own. */
static void fit_own_errors(const FitRules *rules, const double *draws, int epoch, ErrorModel *model) {
    int count = model->states->count;
    for (int state = 0; state < count; state++) {
        const double *own = draws + row_offset(model->states, epoch, state);
        double *row = confusion_row(model, epoch, state);
        double cells = row_sum(own, count);
        if (!(cells > 0)) continue;
        for (int shown = 0; shown < count; shown++)
            if (!has_bit(rules->never_confused[state], shown))
                row[shown] = (own[shown] / cells + rules->errors_pull * row[shown]) / (1 + rules->errors_pull);
        limit_errors(rules, state, count, row);
    }
}

static void fit_confusion(const FitRules *rules, const Counts *counts, ErrorModel *model) {
    g_autoptr(Arena) arena = arena_open();
    const States *states = model->states;
    double *draws = fresh_draws(arena, counts, model);
    for (int epoch = 0; rules->balanced && epoch < model->epoch_count; epoch++) balance_draws(states, epoch, draws);
    for (int state = 0; state < states->count; state++) {
        double usual[MAX_ERROR_CLASSES];
        usual_row(counts, draws, state, usual);
        for (int epoch = 0; epoch < model->epoch_count; epoch++)
            if (rules->confusion_group[epoch] == epoch) fit_confusion_row(rules, draws, usual, epoch, state, model);
    }
    for (int epoch = 0; epoch < model->epoch_count; epoch++)
        memmove(confusion_row(model, epoch, 0), confusion_row(model, rules->confusion_group[epoch], 0),
                row_offset(states, 1, 0) * sizeof(double));
    for (int epoch = 0; rules->own_levels && epoch < model->epoch_count; epoch++) fit_level(draws, epoch, model);
    for (int epoch = 1; rules->errors_pull > 0 && epoch + 1 < model->epoch_count; epoch++)
        fit_own_errors(rules, draws, epoch, model);
}

void maximise(const FitRules *rules, const Counts *counts, ErrorModel *model) {
    g_autoptr(Arena) arena = arena_open();
    ErrorModel kinds[MOST_CELL_KINDS];
    for (int kind = 0; kind < model->kind_count; kind++) {
        kinds[kind] = error_model_kind(model, kind);
        const double *transitions = pulled_transitions(arena, &rules->pulls, counts, model->kind_count, kind);
        fit_chain(rules, &counts[kind], transitions, &kinds[kind]);
    }
    /* Confusion and persistence each depend on the other. */
    for (int round = 0; round < 2 && !rules->errors_held; round++) {
        for (int kind = 0; kind < model->kind_count; kind++) fit_confusion(rules, &counts[kind], &kinds[kind]);
        for (int epoch = 0; epoch < model->epoch_count; epoch++) keep_within_bounds(rules, counts, epoch, model);
        for (int kind = 0; kind < model->kind_count; kind++) fit_persistence(rules, &counts[kind], &kinds[kind]);
    }
    error_model_normalise(model);
}
