#include "account/simulate/walk.h"

#include "account/simulate/mixture.h"
#include "base/parallel.h"
#include "ledger/units.h"

#include <string.h>

enum { BATCH_UNITS = 4096, TASK_TRAJECTORIES = 64 };

typedef struct {
    Units units;
    Bytes histories;
    Trajectories trajectories;
    VECTOR(Columns) by_task;
} Batch;

/* Three batches are in hand at once: one is read, one simulated and one visited. */
typedef struct {
    const Model *model;
    Arena *arena;
    BatchVisitor visitor;
    void *state;
    UnitCursor *cursor;
    Mixer **mixers;
    Batch *reading, *simulating, *visiting;
    size_t units_read, lane_count;
} Walk;

static bool share_trajectory(const Model *model, const Unit *a, const Unit *b) {
    return same_factors(model, a->strata, b->strata) && !memcmp(&a->past, &b->past, sizeof a->past) &&
           !memcmp(a->history, b->history, model->ledger->years.count);
}

static bool read_batch(Walk *walk, Batch *batch) {
    const Units *given = &walk->model->units;
    if (walk->cursor)
        TRY(unit_cursor_next(walk->cursor, BATCH_UNITS, &batch->units, &batch->histories));
    else
        batch->units = (Units){given->items + walk->units_read, MIN(given->count - walk->units_read, BATCH_UNITS), 0};
    batch->trajectories.count = 0;
    EACH (unit, batch->units) {
        walk->units_read++;
        if (unit == batch->units.items || !share_trajectory(walk->model, unit - 1, unit))
            PUSH(walk->arena, batch->trajectories, (Trajectory){.units = unit, .first_id = walk->units_read});
        batch->trajectories.items[batch->trajectories.count - 1].unit_count++;
    }
    while (batch->by_task.count * TASK_TRAJECTORIES < batch->trajectories.count)
        PUSH(walk->arena, batch->by_task, (Columns){0});
    return true;
}

static void simulate_some(Walk *walk, int worker, size_t task) {
    Batch *batch = walk->simulating;
    Columns *columns = &batch->by_task.items[task];
    Trajectory *first = batch->trajectories.items + task * TASK_TRAJECTORIES;
    Trajectory *end = batch->trajectories.items + MIN((task + 1) * TASK_TRAJECTORIES, batch->trajectories.count);
    const Model *model = walk->model;
    if (!walk->mixers[worker]) walk->mixers[worker] = mixer_open(walk->arena, model);
    columns->columns.count = columns->values.count = 0;
    for (Trajectory *trajectory = first; trajectory < end; trajectory++) {
        size_t before = columns->columns.count;
        mixer_run(walk->mixers[worker], trajectory->units, columns);
        if (model->units_are_mapped && !model->without_matrices)
            columns_add_matrices(walk->arena, columns, SERIES_MAPS, trajectory->units->history,
                                 model->timeline.epoch_count);
        trajectory->column_count = columns->columns.count - before;
    }
    const Column *next = columns->columns.items;
    for (Trajectory *trajectory = first; trajectory < end; next += trajectory++->column_count) {
        trajectory->columns = next;
        trajectory->values = columns->values.items;
    }
}

static bool run_task(void *state, int worker, size_t task) {
    Walk *walk = state;
    if (task < walk->lane_count) {
        walk->visitor(walk->state, &walk->visiting->trajectories, task, walk->lane_count);
        return true;
    }
    if (task == walk->lane_count) return read_batch(walk, walk->reading);
    simulate_some(walk, worker, task - walk->lane_count - 1);
    return true;
}

bool walk_units(const Model *model, const char *stage, BatchVisitor visitor, void *state) {
    g_autoptr(Arena) arena = arena_open();
    Batch batches[3] = {0};
    Walk walk = {model,
                 arena,
                 visitor,
                 state,
                 NULL,
                 NEW(arena, Mixer *, model->job->thread_count),
                 batches,
                 batches + 1,
                 batches + 2,
                 0,
                 (size_t)model->job->thread_count};
    if (!model->units.count) {
        walk.cursor = unit_cursor_open(model->ledger, arena);
        TRY(walk.cursor);
    }
    do {
        size_t simulations = (walk.simulating->trajectories.count + TASK_TRAJECTORIES - 1) / TASK_TRAJECTORIES;
        TRY(parallel_for(model->job, NULL, walk.lane_count + 1 + simulations, run_task, &walk));
        if (stage)
            TRY(job_progress(model->job, stage,
                             (double)walk.units_read /
                                 (double)(walk.cursor ? model->ledger->unit_count : model->units.count)));
        Batch *spent = walk.visiting;
        walk.visiting = walk.simulating;
        walk.simulating = walk.reading;
        walk.reading = spent;
    } while (walk.simulating->trajectories.count || walk.visiting->trajectories.count);
    return true;
}
