/* The true histories that a mapped one may stand for, with their probabilities.
 *
 * There are far too many to list. So they are laid end to end along a line, each as long as it is likely, and evenly
 * spaced points are dropped on the line from a random start. A history's share is that of the points that hit it. A
 * likely one is thus never off by more than one point, an unlikely one is drawn with its own chance, and the shares add
 * up to exactly 1. The start depends only on the mapped history, so every command lists the same. */
#pragma once

#include "correct/error/evidence.h"
#include "correct/error/history_sample.h"

/* A fitted model, and how finely its answers are listed. Histories with much land get more points. */
typedef struct {
    Chain chain;
    const HistorySample *large_histories;
    double points_per_ha;
    int least_points;
} Posterior;

typedef struct {
    const uint8_t *classes; /* at each epoch */
    double share;
} TrueHistory;

typedef VECTOR(TrueHistory) TrueHistories;

/* For one thread. */
typedef struct HistoryLister HistoryLister;

/* With no posterior, every history is its own truth. */
HistoryLister *history_lister_open(Arena *arena, const Posterior *posterior, size_t epoch_count);
/* The list lasts until the next call. */
const TrueHistories *true_histories(HistoryLister *lister, const uint8_t *mapped);
/* The one that is right at the most epochs, on average. The likeliest alone would miss a change whose date is unsure.
 */
const uint8_t *most_typical_history(HistoryLister *lister, const uint8_t *mapped);

typedef void (*UnitVisitor)(void *state, uint32_t id, const Unit *unit);

/* Calls `visit` for each true history of each unit, with its share of the area. The units are the ledger's unless
 * `units` has any. */
bool each_true_unit(const Ledger *ledger, const Units *units, const Posterior *posterior, UnitVisitor visit,
                    void *state);
