#include "correct/error/regroup.h"

#include <math.h>
#include <string.h>

/* Two rates differ if they are this far apart, as a share and in standard deviations. */
static const double UNLIKE_SHARE = 0.1, UNLIKE_DEVIATIONS = 4;
/* A class may truly be larger than it is mapped by this share. */
static const double MOST_INFLATION = 0.3;

/* What each map or interval would have alone, over what it has in its group; and on how many cells that rests. */
typedef struct {
    double ratio[MAX_EPOCHS], cells[MAX_EPOCHS];
} Pulls;

static bool are_unlike(double ratio, double other, double cells, double grain_cells) {
    double apart = fabs(ratio - other) / fmax(ratio, other);
    return apart > UNLIKE_SHARE && apart > UNLIKE_DEVIATIONS * sqrt(grain_cells / cells);
}

/* Cuts each group into runs of like pulls, among the epochs from `first` up to `end`. */
static bool split_groups(const Pulls *pulls, int first, int end, double grain_cells, int *groups) {
    int old_groups[MAX_EPOCHS];
    int latest_run[MAX_EPOCHS] = {0}; /* of each old group */
    double sums[MAX_EPOCHS] = {0};
    double members[MAX_EPOCHS] = {0};
    bool any = false;
    memcpy(old_groups, groups, sizeof old_groups);
    for (int epoch = first; epoch < end; epoch++) {
        int old = old_groups[epoch];
        int run = members[old] > 0 ? latest_run[old] : old;
        if (members[run] > 0 &&
            are_unlike(pulls->ratio[epoch], sums[run] / members[run], pulls->cells[epoch], grain_cells)) {
            run = epoch;
            any = true;
        }
        groups[epoch] = latest_run[old] = run;
        sums[run] += pulls->ratio[epoch];
        members[run]++;
    }
    return any;
}

/* The first and the last map cannot be judged alone, so they stay with a neighbour of their group. */
static bool split_maps(Pulls *pulls, int epoch_count, double grain_cells, int *groups) {
    int last = epoch_count - 1;
    if (groups[0] == groups[1]) pulls->ratio[0] = pulls->ratio[1];
    bool last_follows = groups[last] == groups[last - 1];
    bool any = split_groups(pulls, 0, last, grain_cells, groups);
    if (last_follows) groups[last] = groups[last - 1];
    return any;
}

bool regroup(const ErrorModel *model, const Counts *counts, double grain_cells, FitRules *rules) {
    g_autoptr(Arena) arena = arena_open();
    int epoch_count = model->epoch_count;
    FitRules apart = *rules;
    for (int epoch = 0; epoch < epoch_count; epoch++)
        apart.confusion_group[epoch] = apart.persistence_group[epoch] = epoch;
    ErrorModel alone = error_model_copy(arena, model);
    maximise(&apart, counts, &alone);

    const double *shares = error_model_shares(arena, model);
    double all_cells = row_sum(counts->initial, model->states->count);
    Pulls of_maps = {0};
    Pulls of_intervals = {0};
    for (int epoch = 0; epoch < epoch_count; epoch++, shares += model->states->width) {
        double error = error_model_error(model, epoch, shares);
        double own_error = error_model_error(&alone, epoch, shares);
        of_maps.ratio[epoch] = own_error / error;
        of_maps.cells[epoch] = all_cells * fmax(error, own_error);
        if (!epoch) continue;
        double afresh = chance_afresh(model, epoch, false);
        double own_afresh = chance_afresh(&alone, epoch, false);
        of_intervals.ratio[epoch] = isnan(rules->given_persistence[epoch]) ? own_afresh / afresh : 1;
        of_intervals.cells[epoch] = of_maps.cells[epoch] * fmax(afresh, own_afresh);
    }
    bool maps_differ = split_maps(&of_maps, epoch_count, grain_cells, rules->confusion_group);
    bool intervals_differ = split_groups(&of_intervals, 1, epoch_count, grain_cells, rules->persistence_group);
    return maps_differ || intervals_differ;
}

static bool is_inflated(const Counts *counts, int state) {
    double mapped_cells = 0;
    double excess_cells = 0;
    for (int epoch = 0; epoch < counts->epoch_count; epoch++) {
        double truly = 0;
        double mapped = 0;
        for (int other = 0; other < counts->states->count; other++) {
            truly += counts_shown(counts, epoch, state, other);
            mapped += counts_shown(counts, epoch, other, state);
        }
        mapped_cells += mapped;
        excess_cells += fmax(truly - mapped, 0);
    }
    return excess_cells > MOST_INFLATION * mapped_cells;
}

bool rein_in_inflated_classes(const Counts *counts, FitRules *rules) {
    bool any = false;
    for (int state = 0; state < counts->states->count; state++) {
        if (rules->seldom_missed[state] || !is_inflated(counts, state)) continue;
        rules->seldom_missed[state] = true;
        any = true;
    }
    return any;
}

double unevenness_of_errors(const MapSeries *series) {
    g_autoptr(Arena) arena = arena_open();
    const States *states = series->states;
    int inner_maps = series->epoch_count - 2;
    double *undone = NEW(arena, double, row_offset(states, series->epoch_count, 0));
    EACH (observed, series->many)
        for (int epoch = 1; epoch <= inner_maps; epoch++) {
            const uint8_t *shown = observed->shown + epoch;
            bool is_undone = shown[-1] == shown[1] && shown[0] != shown[1];
            if (is_undone && shown[0] != NO_STATE && shown[1] != NO_STATE)
                undone[row_offset(states, epoch, shown[1]) + shown[0]] += observed->cells;
        }
    double all_cells = 0;
    double uneven_cells = 0;
    for (size_t pair = 0; pair < row_offset(states, 1, 0); pair++) {
        double mean_cells = 0;
        for (int epoch = 1; epoch <= inner_maps; epoch++)
            mean_cells += undone[row_offset(states, epoch, 0) + pair] / inner_maps;
        for (int epoch = 1; epoch <= inner_maps; epoch++) {
            double apart_cells = fabs(undone[row_offset(states, epoch, 0) + pair] - mean_cells);
            uneven_cells += fmax(apart_cells - sqrt(series->smallest_cells * mean_cells), 0);
            all_cells += mean_cells;
        }
    }
    return all_cells > 0 ? uneven_cells / all_cells : 0;
}
