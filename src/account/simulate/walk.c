#include "account/simulate/walk.h"

#include "account/simulate/mixture.h"
#include "base/parallel.h"
#include "ledger/units.h"

#include <string.h>

enum { BATCH_UNITS = 4096, TASK_TRAJECTORIES = 64 };
/* With details, many more units share a history, and each is some work. */
enum { DETAILED_BATCH_UNITS = 32768, MOST_DETAILED_UNITS = 256 };

/* What the trajectories of one task point to. */
typedef struct {
    Columns columns, details;
    VECTOR(Portion) portions;
} Task;

typedef struct {
    Mixer *low, *high;
    Detailer *detailer;
} Worker;

typedef struct {
    Units units;
    Bytes histories;
    Trajectories trajectories;
    VECTOR(Task) by_task;
} Batch;

/* Three batches are in hand at once: one is read, one simulated and one visited. */
typedef struct {
    const Model *model;
    Arena *arena;
    BatchVisitor visitor;
    void *state;
    UnitCursor *cursor;
    SpellTable *spells;
    Worker *workers;
    Batch *reading, *simulating, *visiting;
    size_t units_read, lane_count;
} Walk;

static bool shares_details(const Model *model, const Trajectory *trajectory, const Unit *unit) {
    for (CellFactor factor = 0; factor < CELL_STOCK; factor++)
        if (hectare_span(model, &unit->traits, factor).low != trajectory->spans[factor].low) return false;
    return trajectory->unit_count < MOST_DETAILED_UNITS;
}

static bool joins(const Model *model, const Trajectory *trajectory, const Unit *unit) {
    const Unit *first = trajectory->units;
    return !memcmp(first->history, unit->history, model->ledger->years.count) && same_setting(model, first, unit) &&
           !memcmp(&first->past, &unit->past, sizeof unit->past) &&
           (!model->has_details || shares_details(model, trajectory, unit));
}

static Trajectory trajectory_from(const Model *model, const Unit *unit, size_t id) {
    Trajectory trajectory = {.units = unit, .first_id = id};
    for (CellFactor factor = 0; factor < CELL_STOCK; factor++)
        trajectory.spans[factor] = hectare_span(model, &unit->traits, factor);
    return trajectory;
}

static bool read_batch(Walk *walk, Batch *batch) {
    const Units *given = &walk->model->units;
    size_t most = walk->model->has_details ? DETAILED_BATCH_UNITS : BATCH_UNITS;
    if (walk->cursor)
        TRY(unit_cursor_next(walk->cursor, most, &batch->units, &batch->histories));
    else
        batch->units = (Units){given->items + walk->units_read, MIN(given->count - walk->units_read, most), 0};
    batch->trajectories.count = 0;
    EACH (unit, batch->units) {
        walk->units_read++;
        if (unit == batch->units.items ||
            !joins(walk->model, &batch->trajectories.items[batch->trajectories.count - 1], unit))
            PUSH(walk->arena, batch->trajectories, trajectory_from(walk->model, unit, walk->units_read));
        batch->trajectories.items[batch->trajectories.count - 1].unit_count++;
    }
    while (batch->by_task.count * TASK_TRAJECTORIES < batch->trajectories.count)
        PUSH(walk->arena, batch->by_task, (Task){0});
    return true;
}

static void open_worker(const Walk *walk, Worker *worker) {
    worker->low = mixer_open(walk->arena, walk->model, walk->spells);
    if (!walk->model->has_details) return;
    worker->high = mixer_open(walk->arena, walk->model, NULL);
    worker->detailer = detailer_open(walk->arena, walk->model, walk->spells, NULL);
}

static void simulate(const Walk *walk, const Worker *worker, Trajectory *trajectory, Columns *columns) {
    const Model *model = walk->model;
    Unit unit = *trajectory->units;
    bool has_spans = false;
    size_t before = columns->columns.count;
    for (CellFactor factor = 0; factor < CELL_STOCK; factor++)
        unit.traits.means[factor] = trajectory->spans[factor].low;
    mixer_run(worker->low, &unit, columns);
    if (model->units_are_mapped && !model->without_matrices)
        columns_add_matrices(walk->arena, columns, SERIES_MAPS, unit.history, model->timeline.epoch_count);
    trajectory->column_count = columns->columns.count - before;
    for (CellFactor factor = 0; factor < CELL_STOCK; factor++) {
        unit.traits.means[factor] = trajectory->spans[factor].high;
        has_spans |= trajectory->spans[factor].high > 0;
    }
    if (has_spans && worker->high && !model->measures_stands) mixer_run(worker->high, &unit, columns);
    trajectory->high_column_count = columns->columns.count - before - trajectory->column_count;
}

static void add_portions(const Walk *walk, Detailer *detailer, Trajectory *trajectory, Task *task) {
    const Unit *end = trajectory->units + trajectory->unit_count;
    detailer_enter(detailer, trajectory);
    for (const Unit *first = trajectory->units, *next = first; first < end; first = next) {
        while (next < end && next->strata[REGION] == first->strata[REGION]) next++;
        Portion portion = {.units = first, .unit_count = (size_t)(next - first)};
        size_t before = task->details.columns.count;
        detailer_add_columns(detailer, first, portion.unit_count, &task->details);
        portion.column_count = task->details.columns.count - before;
        PUSH(walk->arena, task->portions, portion);
        trajectory->portion_count++;
    }
}

static void add_details(const Walk *walk, Detailer *detailer, Trajectory *first, const Trajectory *end, Task *task) {
    task->details.columns.count = task->details.values.count = task->portions.count = 0;
    for (Trajectory *trajectory = first; trajectory < end; trajectory++) add_portions(walk, detailer, trajectory, task);
    size_t column = 0;
    EACH (portion, task->portions) {
        if (portion->column_count) portion->columns = task->details.columns.items + column;
        portion->values = task->details.values.items;
        column += portion->column_count;
    }
    const Portion *next = task->portions.items;
    for (Trajectory *trajectory = first; trajectory < end; next += trajectory++->portion_count)
        trajectory->portions = next;
}

static void simulate_some(Walk *walk, Worker *worker, size_t index) {
    Batch *batch = walk->simulating;
    Task *task = &batch->by_task.items[index];
    Columns *columns = &task->columns;
    Trajectory *first = batch->trajectories.items + index * TASK_TRAJECTORIES;
    Trajectory *end = batch->trajectories.items + MIN((index + 1) * TASK_TRAJECTORIES, batch->trajectories.count);
    if (!worker->low) open_worker(walk, worker);
    columns->columns.count = columns->values.count = 0;
    RESERVE(walk->arena, columns->columns, 1);
    for (Trajectory *trajectory = first; trajectory < end; trajectory++) simulate(walk, worker, trajectory, columns);
    const Column *next = columns->columns.items;
    for (Trajectory *trajectory = first; trajectory < end; trajectory++) {
        trajectory->columns = next;
        trajectory->high_columns = next + trajectory->column_count;
        trajectory->values = columns->values.items;
        next = trajectory->high_columns + trajectory->high_column_count;
    }
    if (worker->detailer) add_details(walk, worker->detailer, first, end, task);
}

static bool run_task(void *state, int worker, size_t task) {
    Walk *walk = state;
    if (task < walk->lane_count) {
        walk->visitor(walk->state, &walk->visiting->trajectories, task, walk->lane_count);
        return true;
    }
    if (task == walk->lane_count) return read_batch(walk, walk->reading);
    simulate_some(walk, &walk->workers[worker], task - walk->lane_count - 1);
    return true;
}

bool walk_units(const Model *model, const char *stage, BatchVisitor visitor, void *state) {
    g_autoptr(Arena) arena = arena_open();
    Batch batches[3] = {0};
    Walk walk = {.model = model,
                 .arena = arena,
                 .visitor = visitor,
                 .state = state,
                 .spells = spell_table_open(arena, model),
                 .workers = NEW(arena, Worker, model->job->thread_count),
                 .reading = batches,
                 .simulating = batches + 1,
                 .visiting = batches + 2,
                 .lane_count = (size_t)model->job->thread_count};
    Detailer **detailers = model->has_details ? NEW(arena, Detailer *, walk.lane_count) : NULL;
    for (size_t lane = 0; detailers && lane < walk.lane_count; lane++)
        detailers[lane] = detailer_open(arena, model, walk.spells, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(batches); i++) batches[i].trajectories.detailers = detailers;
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
