#include "correct/change/change_table.h"

#include "correct/error/expectation.h"

ChangeTable change_table_make(Arena *arena, const States *states, int epoch_count) {
    size_t size = row_offset(states, epoch_count, 0);
    return (ChangeTable){states, epoch_count, NEW(arena, double, size), size};
}

ChangeTable change_table_copy(Arena *arena, const ChangeTable *table) {
    ChangeTable copy = change_table_make(arena, table->states, table->epoch_count);
    memcpy(copy.cells, table->cells, table->size * sizeof *table->cells);
    return copy;
}

ChangeTable change_table_of_counts(Arena *arena, const Counts *counts) {
    ChangeTable table = change_table_make(arena, counts->states, counts->epoch_count);
    memcpy(table.cells, counts->transitions, table.size * sizeof *table.cells);
    for (int state = 0; state < table.states->count; state++) {
        *first_map_cell(&table, state) = counts->initial[state];
        for (int epoch = 1; epoch < table.epoch_count; epoch++) *change_cell(&table, epoch, state, state) = 0;
    }
    return table;
}

ChangeTable change_table_expected(Job *job, Arena *arena, const ErrorModel *model, const Observations *observations,
                                  double *log_likelihood) {
    g_autoptr(Arena) scratch = arena_open();
    Counts counts = expected_counts_once(job, scratch, model, observations, log_likelihood);
    return change_table_of_counts(arena, &counts);
}

ChangeTable change_table_mapped(Arena *arena, const MapSeries *series) {
    ChangeTable table = change_table_make(arena, series->states, series->epoch_count);
    EACH (observed, series->many) {
        uint8_t before = NO_STATE;
        for (int epoch = 0; epoch < series->epoch_count; epoch++) {
            uint8_t shown = observed->shown[epoch];
            if (shown == NO_STATE || shown == before) continue;
            double *cells =
                before == NO_STATE ? first_map_cell(&table, shown) : change_cell(&table, epoch, before, shown);
            *cells += observed->cells;
            before = shown;
        }
    }
    return table;
}

void change_table_add(ChangeTable *sum, double factor, const ChangeTable *term) {
    for (size_t i = 0; i < sum->size; i++) sum->cells[i] += factor * term->cells[i];
}

double change_table_sum(const ChangeTable *table, int later_epoch, uint64_t from_states, uint64_t to_states) {
    double cells = 0;
    for (int from = 0; from < table->states->count; from++)
        for (int to = 0; from_states >> from & 1 && to < table->states->count; to++)
            if (to_states >> to & 1) cells += *change_cell(table, later_epoch, from, to);
    return cells;
}

uint64_t states_of_category(const States *states, const LandClasses *classes, Category category) {
    uint64_t bits = 0;
    for (int state = 0; state < states->count; state++)
        if (classes->items[states->class_index[state]].category == category) bits |= (uint64_t)1 << state;
    return bits;
}
