#include "quality/sample_units.h"

#include "base/random.h"
#include "correct/land_set.h"
#include "ledger/unit_list.h"

#include <string.h>

enum { SAMPLED_HISTORIES = 3000, LEAST_POINTS_OF_A_SAMPLE = 32 };

typedef struct {
    double priority, weight;
    Unit unit;
} Candidate;

struct UnitSampler {
    const Model *model;
    Arena *arena;
    VECTOR(Candidate) heap; /* the lowest priority first; it only sets the threshold */
};

UnitSampler *unit_sampler_open(const Model *model, Arena *arena) {
    UnitSampler *sampler = NEW(arena, UnitSampler, 1);
    *sampler = (UnitSampler){.model = model, .arena = arena};
    return sampler;
}

static void sift(UnitSampler *sampler, size_t at) {
    Candidate *heap = sampler->heap.items;
    Candidate moved = heap[at];
    for (; at && heap[(at - 1) / 2].priority > moved.priority; at = (at - 1) / 2) heap[at] = heap[(at - 1) / 2];
    for (size_t child = 2 * at + 1; child < sampler->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < sampler->heap.count && heap[child + 1].priority < heap[child].priority;
        if (moved.priority <= heap[child].priority) break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

static double sum_of_fluxes(const Column *columns, size_t count, const double *values) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t year = 0; columns[i].key.kind == SERIES_FLUX && year < columns[i].year_count; year++)
            sum += fabs(values[columns[i].first_value + year]);
    return sum;
}

/* The unit stands for so much land. */
static void offer(UnitSampler *sampler, const Unit *unit, size_t id, double area_ha, double t_per_ha) {
    const Model *model = sampler->model;
    Random random = random_stream(0, id);
    double weight = fabs(area_ha) * t_per_ha;
    double priority = weight / random_uniform(&random);
    bool full = sampler->heap.count > SAMPLED_HISTORIES;
    if (full && priority <= sampler->heap.items[0].priority) return;
    Candidate candidate = {priority, weight, *unit};
    candidate.unit.area_ha = area_ha;
    candidate.unit.strata[REGION] = model->basis.factor_region[unit->strata[REGION]];
    size_t epochs = model->ledger->years.count;
    candidate.unit.history =
        memcpy(full ? (uint8_t *)sampler->heap.items[0].unit.history : NEW(sampler->arena, uint8_t, epochs),
               candidate.unit.history, epochs);
    if (full)
        sampler->heap.items[0] = candidate;
    else
        PUSH(sampler->arena, sampler->heap, candidate);
    sift(sampler, full ? 0 : sampler->heap.count - 1);
}

static double area_of(const Unit *units, size_t count) {
    double area_ha = 0;
    for (size_t i = 0; i < count; i++) area_ha += units[i].area_ha;
    return area_ha;
}

static void offer_trajectory(UnitSampler *sampler, const Trajectory *trajectory) {
    /* Quiet land counts too, since regional sources are spread over it. */
    double t_per_ha =
        sampler->model->year_count + sum_of_fluxes(trajectory->columns, trajectory->column_count, trajectory->values);
    if (!trajectory->portion_count)
        offer(sampler, trajectory->units, trajectory->first_id, area_of(trajectory->units, trajectory->unit_count),
              t_per_ha);
    for (size_t i = 0; i < trajectory->portion_count; i++) {
        const Portion *portion = &trajectory->portions[i];
        double area_ha = fabs(area_of(portion->units, portion->unit_count));
        double own_t_per_ha =
            area_ha > 0 ? sum_of_fluxes(portion->columns, portion->column_count, portion->values) / area_ha : 0;
        for (const Unit *unit = portion->units; unit < portion->units + portion->unit_count; unit++)
            offer(sampler, unit, trajectory->first_id + (size_t)(unit - trajectory->units), unit->area_ha,
                  t_per_ha + own_t_per_ha);
    }
}

void unit_sampler_visit(void *sampler, const Trajectories *batch, size_t lane, size_t lane_count) {
    for (size_t i = 0; lane + 1 == lane_count && i < batch->count; i++) offer_trajectory(sampler, &batch->items[i]);
}

Model unit_sampler_model(UnitSampler *sampler) {
    Model model = *sampler->model;
    bool partial = sampler->heap.count > SAMPLED_HISTORIES;
    double threshold = partial ? sampler->heap.items[0].priority : 0;
    model.units = (Units){0};
    for (size_t i = partial; i < sampler->heap.count; i++) {
        Unit unit = sampler->heap.items[i].unit;
        unit.area_ha *= fmax(threshold / sampler->heap.items[i].weight, 1);
        PUSH(sampler->arena, model.units, unit);
    }
    units_sort(&model.units, model.ledger->years.count);
    model.region_map = model.basis.factor_region;
    model.basis.remarks = NULL;
    return model;
}

static void add_to_set(void *set, uint32_t id, const Unit *unit) {
    (void)id;
    land_set_add(set, unit);
}

Units true_units_of_sample(const Model *sampled, const Posterior *posterior, Arena *arena) {
    g_autoptr(Arena) scratch = arena_open();
    LandSet set = land_set_make(scratch, sampled->ledger);
    /* Each of these histories stands for many. */
    Posterior even = *posterior;
    even.least_points = LEAST_POINTS_OF_A_SAMPLE;
    even.points_per_ha /= LEAST_POINTS_OF_A_SAMPLE;
    each_true_unit(sampled->ledger, &sampled->units, &even, add_to_set, &set);
    return land_set_units(&set, arena, false);
}

static bool thin_units(const Model *model, Arena *arena, Units *units) {
    Model of_units = model_of_units(model, *units);
    UnitSampler *sampler = unit_sampler_open(&of_units, arena);
    TRY(walk_units(&of_units, NULL, unit_sampler_visit, sampler));
    *units = unit_sampler_model(sampler).units;
    return true;
}

bool sampled_model_for_trials(const Model *sampled, Arena *arena, Model *for_trials) {
    *for_trials = *sampled;
    for_trials->posterior = NULL;
    if (sampled->posterior) {
        for_trials->units = true_units_of_sample(sampled, sampled->posterior, arena);
        TRY(thin_units(sampled, arena, &for_trials->units));
    }
    if (!sampled->off_map.count) return true;
    return thin_units(sampled, arena, &for_trials->off_map);
}
