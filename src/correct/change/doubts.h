/* What is left unsure about the amounts of change. The intervals in hectares and in tonnes both come from here. */
#pragma once

#include "correct/change/change_table.h"

typedef enum {
    DOUBT_CHANCE,
    DOUBT_MODEL,
    DOUBT_END_MAPS,
    DOUBT_OUTSIDE_ERROR,
    DOUBT_FITS,
    DOUBT_LABELS,
    DOUBT_POINTS,
    DOUBT_COUNT
} DoubtKind;

/* For uncertainty_inputs.csv. */
extern const char *const DOUBT_NAMES[DOUBT_COUNT];

/* One way in which the amounts may be wrong together, apart from all other ways. At the ends of a 95 % interval, they
 * are `upward` more, or `downward` less. */
typedef struct {
    DoubtKind kind;
    ChangeTable upward, downward;
} ChangeDoubt;

typedef VECTOR(ChangeDoubt) ChangeDoubts;

/* Adds one that is all zeros. The pointer lasts until the next is added. */
ChangeDoubt *doubts_add(Arena *arena, ChangeDoubts *doubts, DoubtKind kind, const ChangeTable *like);

/* Changes are doubted in two groups: those towards a later category in the IPCC's order, such as all loss of forest,
 * and those towards an earlier one. If all rose and fell together, their emissions and removals would cancel. */
enum { CHANGE_DIRECTIONS = 2 };

static inline int change_direction(Category from, Category to) {
    return from > to;
}

/* Some of the transitions in some intervals. */
typedef struct {
    int first_epoch, last_epoch;           /* at which the first and the last interval end */
    uint64_t to_states[MAX_ERROR_CLASSES]; /* for each state, a bit for each that it changes to */
} ChangeSelection;

/* Adds the transitions from any of some states to any of others. */
void selection_add(ChangeSelection *selection, uint64_t from_states, uint64_t to_states);
double selected_cells(const ChangeTable *table, const ChangeSelection *selection);

typedef struct {
    double below_cells, above_cells;
} HalfWidths;

/* How far the 95 % interval reaches on either side of a selection's sum, which is `cells`. Above, the doubts add in
 * squares. Below, they do so as factors, since together they cannot take away more than there is. */
HalfWidths doubts_half_widths(const ChangeDoubts *doubts, const ChangeSelection *selection, double cells);
