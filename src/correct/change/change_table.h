/* How many cells change from each class to each other, in each interval between the maps. */
#pragma once

#include "correct/error/counts.h"
#include "correct/error/observations.h"

typedef struct {
    const States *states;
    int epoch_count;
    /* [later epoch][from][to], with 0 for staying. The diagonal of epoch 0 has each class's cells on the first map. */
    double *cells;
    size_t size;
} ChangeTable;

/* All zeros. */
ChangeTable change_table_make(Arena *arena, const States *states, int epoch_count);
ChangeTable change_table_copy(Arena *arena, const ChangeTable *table);
ChangeTable change_table_of_counts(Arena *arena, const Counts *counts);
/* What a model expects of these histories. `log_likelihood` may be NULL. */
ChangeTable change_table_expected(Job *job, Arena *arena, const ErrorModel *model, const Observations *observations,
                                  double *log_likelihood);
/* As the maps show it. A change across a gap counts where it is first seen. */
ChangeTable change_table_mapped(Arena *arena, const MapSeries *series);
/* Adds a multiple of another table. */
void change_table_add(ChangeTable *sum, double factor, const ChangeTable *term);

static inline double *change_cell(const ChangeTable *table, int later_epoch, int from, int to) {
    return table->cells + row_offset(table->states, later_epoch, from) + to;
}

static inline double *first_map_cell(const ChangeTable *table, int state) {
    return change_cell(table, 0, state, state);
}

/* The cells that change from any of some states to any of others, each set with a bit for a state. */
double change_table_sum(const ChangeTable *table, int later_epoch, uint64_t from_states, uint64_t to_states);
/* A bit for each state of the category. */
uint64_t states_of_category(const States *states, const LandClasses *classes, Category category);
