/* The logarithms of the factors minimise a convex function: the log-likelihood of the maps, less each logarithm times
 * its wanted amount. Its gradient is the expected amounts less the wanted ones. The search is L-BFGS (Nocedal 1980),
 * and its first guess of a step is that of proportional fitting. */
#include "correct/change/calibrate.h"

#include "correct/error/expectation.h"

#include <math.h>

enum { MOST_REMEMBERED_STEPS = 60, LEAST_REMEMBERED_STEPS = 4, MOST_REMEMBERED_NUMBERS = 1 << 21 };
/* It ends when no amount is off by more than this share of itself, or of the mean amount if that is larger. */
static const double TOLERANCE = 2e-4;
/* Amounts below this share of the land count as nothing. */
static const double NOTHING_SHARE = 1e-12;
/* These are logarithms. The second stops the search for an amount that the land cannot give. */
static const double LONGEST_STEP = 3, LARGEST_FACTOR = 45;

typedef struct {
    size_t cell; /* of the table */
    double *chance;
    double first_chance, wanted_cells;
} Target;

/* Each array has a number for each target. */
typedef struct {
    double *log_factors, *excess_cells;
    double objective;
} Point;

typedef struct {
    double *moved, *excess_grown;
    double curvature;
} PastStep;

typedef struct {
    Arena *arena;
    const Observations *observations;
    Expectation *expectation;
    ErrorModel *model;
    VECTOR(Target) targets;
    double nothing_cells, mean_cells;
    VECTOR(PastStep) past;
} Search;

static double *new_numbers(const Search *search) {
    return NEW(search->arena, double, search->targets.count);
}

static double dot(const Search *search, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < search->targets.count; i++) sum += a[i] * b[i];
    return sum;
}

static void add_multiple(const Search *search, double *sum, double factor, const double *term) {
    for (size_t i = 0; i < search->targets.count; i++) sum[i] += factor * term[i];
}

static void list_targets(Search *search, const ChangeTable *wanted) {
    ErrorModel *model = search->model;
    double changed_cells = 0;
    for (int epoch = 0; epoch < wanted->epoch_count; epoch++)
        for (int from = 0; from < wanted->states->count; from++)
            for (int to = 0; to < wanted->states->count; to++) {
                bool is_amount = epoch ? from != to : from == to;
                double *chance = epoch ? &transition_row(model, epoch, from)[to] : &model->initial[from];
                const double *cells = change_cell(wanted, epoch, from, to);
                if (!is_amount || isnan(*cells) || !(*chance > 0)) continue;
                PUSH(search->arena, search->targets,
                     (Target){(size_t)(cells - wanted->cells), chance, *chance, fmax(*cells, search->nothing_cells)});
                if (epoch) changed_cells += *cells;
            }
    search->mean_cells = changed_cells / (double)MAX(search->targets.count, 1) + search->nothing_cells;
}

static void set_chances(const Search *search, const Point *point) {
    for (size_t i = 0; i < search->targets.count; i++)
        *search->targets.items[i].chance = search->targets.items[i].first_chance * exp(point->log_factors[i]);
}

static void evaluate(const Search *search, Point *point) {
    g_autoptr(Arena) arena = arena_open();
    set_chances(search, point);
    const Counts *counts = expected_counts(search->expectation, search->model, search->observations, &point->objective);
    ChangeTable expected = change_table_of_counts(arena, counts);
    for (size_t i = 0; i < search->targets.count; i++) {
        const Target *target = &search->targets.items[i];
        point->excess_cells[i] = expected.cells[target->cell] - target->wanted_cells;
        point->objective -= point->log_factors[i] * target->wanted_cells;
    }
}

static bool is_met(const Search *search, const Point *point) {
    for (size_t i = 0; i < search->targets.count; i++)
        if (fabs(point->excess_cells[i]) > TOLERANCE * fmax(search->targets.items[i].wanted_cells, search->mean_cells))
            return false;
    return true;
}

/* The excess that a step of 1 removes, if an amount is in proportion to its factor. */
static double stiffness_cells(const Search *search, const Point *point, size_t index) {
    double wanted_cells = search->targets.items[index].wanted_cells;
    double expected_cells = fmax(wanted_cells + point->excess_cells[index], search->nothing_cells);
    double log_ratio = log(expected_cells / wanted_cells);
    return fabs(log_ratio) > 1e-6 ? (expected_cells - wanted_cells) / log_ratio : wanted_cells;
}

/* How much longer than proportional fitting's the last step had to be. */
static double latest_scale(const Search *search, const Point *point) {
    if (!search->past.count) return 1;
    const PastStep *step = &search->past.items[search->past.count - 1];
    double squares = 0;
    for (size_t i = 0; i < search->targets.count; i++)
        squares += pow(step->excess_grown[i], 2) / stiffness_cells(search, point, i);
    return step->curvature / squares;
}

/* The step to take back, by the two loops of L-BFGS. */
static void find_direction(const Search *search, const Point *point, double *direction) {
    double shares[MOST_REMEMBERED_STEPS] = {0};
    memcpy(direction, point->excess_cells, search->targets.count * sizeof *direction);
    for (size_t i = search->past.count; i--;) {
        const PastStep *step = &search->past.items[i];
        shares[i] = dot(search, step->moved, direction) / step->curvature;
        add_multiple(search, direction, -shares[i], step->excess_grown);
    }
    double scale = latest_scale(search, point);
    for (size_t i = 0; i < search->targets.count; i++) direction[i] *= scale / stiffness_cells(search, point, i);
    for (size_t i = 0; i < search->past.count; i++) {
        const PastStep *step = &search->past.items[i];
        add_multiple(search, direction, shares[i] - dot(search, step->excess_grown, direction) / step->curvature,
                     step->moved);
    }
}

static void remember(Search *search, const Point *before, const Point *after) {
    PastStep step = {new_numbers(search), new_numbers(search), 0};
    for (size_t i = 0; i < search->targets.count; i++) {
        step.moved[i] = after->log_factors[i] - before->log_factors[i];
        step.excess_grown[i] = after->excess_cells[i] - before->excess_cells[i];
    }
    step.curvature = dot(search, step.moved, step.excess_grown);
    if (!(step.curvature > 0)) return;
    size_t room = MOST_REMEMBERED_NUMBERS / (2 * search->targets.count + 1);
    if (search->past.count >= CLAMP(room, LEAST_REMEMBERED_STEPS, MOST_REMEMBERED_STEPS)) {
        arena_release(search->arena, search->past.items->moved);
        arena_release(search->arena, search->past.items->excess_grown);
        memmove(search->past.items, search->past.items + 1, --search->past.count * sizeof step);
    }
    PUSH(search->arena, search->past, step);
}

bool calibrate(Job *job, const Observations *observations, const ChangeTable *wanted, int most_passes,
               ErrorModel *model) {
    static const double SHORTEST_STRIDE = 0.02;
    g_autoptr(Arena) arena = arena_open();
    Search search = {.arena = arena,
                     .observations = observations,
                     .expectation = expectation_open(job, arena, model),
                     .model = model};
    EACH (observed, *observations) search.nothing_cells += NOTHING_SHARE * observed->cells;
    list_targets(&search, wanted);
    Point best = {new_numbers(&search), new_numbers(&search), 0};
    Point tried = {new_numbers(&search), new_numbers(&search), 0};
    double *direction = new_numbers(&search);
    double stride = 1;
    evaluate(&search, &best);
    for (int pass = 1; pass < most_passes && !is_met(&search, &best); pass++) {
        find_direction(&search, &best, direction);
        for (size_t i = 0; i < search.targets.count; i++) {
            /* Far from its amount, a factor may stride. Near it, a long step is the past steps' mistake. */
            double longest = CLAMP(fabs(best.excess_cells[i]) / stiffness_cells(&search, &best, i), 1, LONGEST_STEP);
            double step = stride * CLAMP(direction[i], -longest, longest);
            tried.log_factors[i] = CLAMP(best.log_factors[i] - step, -LARGEST_FACTOR, LARGEST_FACTOR);
        }
        evaluate(&search, &tried);
        TRY(job_progress(job, N_("map error"), (double)pass / most_passes));
        if (!(tried.objective <= best.objective)) {
            stride /= 3;
            /* The past steps mislead. */
            if (stride < SHORTEST_STRIDE) search.past.count = 0;
            continue;
        }
        remember(&search, &best, &tried);
        Point before = best;
        best = tried;
        tried = before;
        stride = 1;
    }
    set_chances(&search, &best);
    return true;
}
