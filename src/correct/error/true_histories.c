#include "correct/error/true_histories.h"

#include "base/random.h"
#include "ledger/units.h"

#include <string.h>

enum { MOST_POINTS = 1 << 18 };

struct HistoryLister {
    Arena *arena;
    const Posterior *posterior;
    size_t epoch_count;
    Step *steps;
    uint8_t mapped[MAX_EPOCHS], shown[MAX_EPOCHS], path[MAX_EPOCHS];
    double point_count;
    TrueHistories list;
    Bytes classes;
    VECTOR(double) votes; /* [epoch][state] */
};

/* A stretch of the line. The points are the whole numbers above its start, up to its end. */
typedef struct {
    double start, end;
} Stretch;

static bool holds_a_point(Stretch stretch) {
    return (int64_t)stretch.start < (int64_t)stretch.end;
}

HistoryLister *history_lister_open(Arena *arena, const Posterior *posterior, size_t epoch_count) {
    HistoryLister *lister = NEW(arena, HistoryLister, 1);
    *lister = (HistoryLister){.arena = arena, .posterior = posterior, .epoch_count = epoch_count};
    if (posterior) lister->steps = steps_make(arena, posterior->chain.model);
    return lister;
}

static void follow(HistoryLister *lister, int epoch, int state, Stretch stretch);

/* Shares a stretch out among the states that the land may enter at an epoch, by their weights. */
static void branch(HistoryLister *lister, int epoch, const double *entering, Stretch stretch) {
    const Step *step = &lister->steps[epoch];
    int count = lister->posterior->chain.model->states->count;
    double running_sums[MAX_ERROR_CLASSES];
    double sum = 0;
    for (int state = 0; state < count; state++) {
        sum += entering[state] * step->after_change[state] * step->later[state];
        running_sums[state] = sum;
    }
    Stretch part = {.end = stretch.start};
    for (int state = 0; state < count; state++) {
        part.start = part.end;
        part.end = stretch.end;
        if (running_sums[state] < sum)
            part.end = fmin(stretch.start + (stretch.end - stretch.start) * running_sums[state] / sum, stretch.end);
        if (holds_a_point(part)) follow(lister, epoch, state, part);
    }
}

static bool may_leave(const double *leaving, const Step *step, int count) {
    for (int state = 0; state < count; state++)
        if (leaving[state] * step->after_change[state] * step->later[state] > 0) return true;
    return false;
}

/* Lists the histories that begin as the path does up to `epoch`, where the land is in `state`. */
static void follow(HistoryLister *lister, int epoch, int state, Stretch stretch) {
    const Chain *chain = &lister->posterior->chain;
    const States *states = chain->model->states;
    lister->path[epoch] = states->class_index[state];
    while (++epoch < (int)lister->epoch_count) {
        const Step *step = &lister->steps[epoch];
        const Step *before = step - 1;
        double stays = step->after_staying[state] * step->later[state] * before->scale / before->later[state];
        Stretch leaves = {stretch.start, fmax(stretch.end - (stretch.end - stretch.start) * stays, stretch.start)};
        const double *leaving = chain->leaving + row_offset(states, epoch, state);
        if (holds_a_point(leaves)) {
            /* Rounding must not send a point down a forbidden change. */
            if (may_leave(leaving, step, states->count))
                branch(lister, epoch, leaving, leaves);
            else
                leaves.end = stretch.start;
        }
        stretch.start = leaves.end;
        if (!holds_a_point(stretch)) return;
        lister->path[epoch] = states->class_index[state];
    }
    bytes_append(lister->arena, &lister->classes, lister->path, lister->epoch_count);
    PUSH(lister->arena, lister->list,
         (TrueHistory){.share = (floor(stretch.end) - floor(stretch.start)) / lister->point_count});
}

/* In whole 2^-20ths, so that adding the number of points to it is exact. */
static double random_start(const uint8_t *history, size_t epoch_count) {
    uint64_t hash = 0;
    for (size_t epoch = 0; epoch < epoch_count; epoch++) hash = hash * 1099511628211U + history[epoch];
    return ((double)(random_mix(hash + 1) >> 44) + 0.5) * 0x1p-20;
}

/* False if no map gives the land a class. */
static bool read_states(HistoryLister *lister) {
    const States *states = lister->posterior->chain.model->states;
    bool any = false;
    for (size_t epoch = 0; epoch < lister->epoch_count; epoch++) {
        lister->shown[epoch] = states->of_class[lister->mapped[epoch]];
        any |= lister->shown[epoch] != NO_STATE;
    }
    return any;
}

const TrueHistories *true_histories(HistoryLister *lister, const uint8_t *mapped) {
    const Posterior *posterior = lister->posterior;
    size_t epoch_count = lister->epoch_count;
    if (lister->list.count && !memcmp(lister->mapped, mapped, epoch_count)) return &lister->list;
    memcpy(lister->mapped, mapped, epoch_count);
    lister->list.count = lister->classes.count = 0;
    if (!posterior || !read_states(lister)) {
        PUSH(lister->arena, lister->list, (TrueHistory){lister->mapped, 1});
        return &lister->list;
    }
    double area_ha = history_sample_area_ha(posterior->large_histories, mapped, epoch_count);
    double start = random_start(mapped, epoch_count);
    lister->point_count = CLAMP(floor(area_ha * posterior->points_per_ha), posterior->least_points, MOST_POINTS);
    weigh_evidence(&posterior->chain, &(Observed){.shown = lister->shown}, lister->steps);
    branch(lister, 0, posterior->chain.model->initial, (Stretch){start, start + lister->point_count});
    for (size_t i = 0; i < lister->list.count; i++)
        lister->list.items[i].classes = lister->classes.items + i * epoch_count;
    return &lister->list;
}

static double *votes_for(const HistoryLister *lister, const TrueHistory *history, size_t epoch) {
    const States *states = lister->posterior->chain.model->states;
    return &lister->votes.items[epoch * (size_t)states->count + states->of_class[history->classes[epoch]]];
}

const uint8_t *most_typical_history(HistoryLister *lister, const uint8_t *mapped) {
    const TrueHistories *list = true_histories(lister, mapped);
    const uint8_t *best = list->items[0].classes;
    if (list->count == 1) return best;
    size_t vote_count = lister->epoch_count * (size_t)lister->posterior->chain.model->states->count;
    RESERVE(lister->arena, lister->votes, vote_count);
    memset(lister->votes.items, 0, vote_count * sizeof(double));
    EACH (history, *list)
        for (size_t epoch = 0; epoch < lister->epoch_count; epoch++)
            *votes_for(lister, history, epoch) += history->share;
    double most_votes = 0;
    EACH (history, *list) {
        double votes = 0;
        for (size_t epoch = 0; epoch < lister->epoch_count; epoch++) votes += *votes_for(lister, history, epoch);
        if (votes <= most_votes) continue;
        most_votes = votes;
        best = history->classes;
    }
    return best;
}

typedef struct {
    HistoryLister *lister;
    UnitVisitor visit;
    void *state;
} Splitter;

static void split_unit(void *state, uint32_t id, const Unit *mapped) {
    const Splitter *splitter = state;
    const TrueHistories *list = true_histories(splitter->lister, mapped->history);
    EACH (history, *list) {
        Unit part = *mapped;
        part.history = history->classes;
        part.area_ha *= history->share;
        splitter->visit(splitter->state, id, &part);
    }
}

bool each_true_unit(const Ledger *ledger, const Units *units, const Posterior *posterior, UnitVisitor visit,
                    void *state) {
    g_autoptr(Arena) arena = arena_open();
    Splitter splitter = {history_lister_open(arena, posterior, ledger->years.count), visit, state};
    if (!units || !units->count) return ledger_each_unit(ledger, split_unit, &splitter);
    EACH (unit, *units) split_unit(&splitter, 0, unit);
    return true;
}
