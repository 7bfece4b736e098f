#include "correct/change/doubts.h"

#include <math.h>

const char *const DOUBT_NAMES[] = {
    [DOUBT_CHANCE] = N_("map error (chance)"),
    [DOUBT_MODEL] = N_("map error (the model's assumptions)"),
    [DOUBT_END_MAPS] = N_("map error (the first and last maps)"),
    [DOUBT_OUTSIDE_ERROR] = N_("map error (the stated or sampled accuracy)"),
    [DOUBT_FITS] = N_("map error (fits that the maps cannot tell apart)"),
    [DOUBT_LABELS] = N_("map error (the sample of labelled points)"),
    [DOUBT_POINTS] = N_("sampling error of the points"),
};

ChangeDoubt *doubts_add(Arena *arena, ChangeDoubts *doubts, DoubtKind kind, const ChangeTable *like) {
    PUSH(arena, *doubts,
         (ChangeDoubt){kind, change_table_make(arena, like->states, like->epoch_count),
                       change_table_make(arena, like->states, like->epoch_count)});
    return &doubts->items[doubts->count - 1];
}

void selection_add(ChangeSelection *selection, uint64_t from_states, uint64_t to_states) {
    for (int from = 0; from < MAX_ERROR_CLASSES; from++)
        if (from_states >> from & 1) selection->to_states[from] |= to_states;
}

double selected_cells(const ChangeTable *table, const ChangeSelection *selection) {
    double cells = 0;
    for (int epoch = selection->first_epoch; epoch <= selection->last_epoch; epoch++)
        for (int from = 0; from < table->states->count; from++)
            cells += change_table_sum(table, epoch, (uint64_t)1 << from, selection->to_states[from]);
    return cells;
}

HalfWidths doubts_half_widths(const ChangeDoubts *doubts, const ChangeSelection *selection, double cells) {
    double above_cells = 0;
    double log_factor = 0;
    EACH (doubt, *doubts) {
        double below_cells = fabs(selected_cells(&doubt->downward, selection));
        above_cells = hypot(above_cells, selected_cells(&doubt->upward, selection));
        log_factor = below_cells < cells ? hypot(log_factor, log1p(-below_cells / cells)) : INFINITY;
    }
    return (HalfWidths){-cells * expm1(-log_factor), above_cells};
}
