#include "correct/error/rate_pulls.h"

#include <math.h>

/* An interval's weight as a neighbour falls by a factor of e over this many years. */
static const double NEARNESS_YEARS = 5;
static const double LEAST_STAYING = 0.01;

static void pull_to_all_kinds(double weight, const Counts *all, double *transitions) {
    const States *states = all->states;
    for (int epoch = 1; epoch < all->epoch_count; epoch++)
        for (int from = 0; from < states->count; from++) {
            double *row = transitions + row_offset(states, epoch, from);
            const double *of_all = all->transitions + row_offset(states, epoch, from);
            double all_cells = row_sum(of_all, states->count);
            double scale = all_cells > 0 ? weight * row_sum(row, states->count) / all_cells : 0;
            for (int to = 0; to < states->count; to++) row[to] += scale * of_all[to];
        }
}

/* For each interval, adds up those on one side of it by their nearness. The diagonal gets their land times their years,
 * so that a row's other cells over it are yearly rates. `step` is 1 for the earlier intervals, and -1 for the later. */
static void add_neighbours(const Counts *shape, const int *years, const double *transitions, int step, double *sums) {
    const States *states = shape->states;
    int first = step > 0 ? 1 : shape->epoch_count - 1;
    for (int from = 0; from < states->count; from++) {
        double running[MAX_ERROR_CLASSES] = {0};
        for (int epoch = first; epoch + step >= 1 && epoch + step < shape->epoch_count; epoch += step) {
            int next = epoch + step;
            double span_years = years[epoch] - years[epoch - 1];
            double apart_years = (span_years + years[next] - years[next - 1]) / 2;
            double nearness = exp(-apart_years / NEARNESS_YEARS);
            const double *row = transitions + row_offset(states, epoch, from);
            for (int to = 0; to < states->count; to++) {
                running[to] += to == from ? row_sum(row, states->count) * span_years : row[to];
                running[to] *= nearness;
                sums[row_offset(states, next, from) + (size_t)to] += running[to];
            }
        }
    }
}

static void pull_to_neighbours(const RatePulls *pulls, const Counts *shape, double *transitions) {
    g_autoptr(Arena) arena = arena_open();
    const States *states = shape->states;
    double *sums = NEW(arena, double, row_offset(states, shape->epoch_count, 0));
    add_neighbours(shape, pulls->years, transitions, 1, sums);
    add_neighbours(shape, pulls->years, transitions, -1, sums);
    for (int epoch = 1; epoch < shape->epoch_count; epoch++)
        for (int from = 0; from < states->count; from++) {
            double *row = transitions + row_offset(states, epoch, from);
            const double *near = sums + row_offset(states, epoch, from);
            if (!(near[from] > 0)) continue;
            double imaginary_cells = pulls->to_neighbours * row_sum(row, states->count);
            double staying = 1;
            for (int to = 0; to < states->count; to++) {
                if (to == from) continue;
                double share = near[to] / near[from] * (pulls->years[epoch] - pulls->years[epoch - 1]);
                row[to] += imaginary_cells * share;
                staying -= share;
            }
            row[from] += imaginary_cells * fmax(staying, LEAST_STAYING);
        }
}

double *pulled_transitions(Arena *arena, const RatePulls *pulls, const Counts *of_kinds, int kind_count, int kind) {
    const Counts *own = &of_kinds[kind];
    size_t size = row_offset(own->states, own->epoch_count, 0) * sizeof(double);
    double *transitions = arena_take(arena, g_memdup2(own->transitions, size));
    if (pulls->to_all_kinds > 0) {
        Counts all = counts_sum(arena, of_kinds, kind_count);
        pull_to_all_kinds(pulls->to_all_kinds, &all, transitions);
    }
    if (pulls->to_neighbours > 0) pull_to_neighbours(pulls, own, transitions);
    return transitions;
}
