#include "publish/tables/period_matrix.h"

typedef struct {
    const Model *model;
    PeriodMatrix *matrix;
    int from_year, to_year;
    bool by_class;
    uint8_t *bridged, *yearly_class;
} Counter;

static size_t kind_of(const Counter *counter, int year) {
    return counter->by_class ? counter->yearly_class[year] - (size_t)CLASS_UNCLASSIFIED
                             : model_class(counter->model, counter->yearly_class[year])->category;
}

static void count_unit(void *state, uint32_t id, const Unit *unit) {
    (void)id;
    const Counter *counter = state;
    const Timeline *timeline = &counter->model->timeline;
    history_bridge(unit->history, timeline->epoch_count, counter->bridged);
    for (int cohort = 0; cohort < timeline->cohort_count;) {
        double area_ha =
            unit->area_ha * timeline_next_cohort(timeline, counter->bridged, &cohort, counter->yearly_class);
        size_t cell =
            kind_of(counter, counter->from_year) * counter->matrix->names.count + kind_of(counter, counter->to_year);
        counter->matrix->area_ha[unit->strata[REGION]][cell] += area_ha;
        counter->matrix->area_ha[model_region_count(counter->model)][cell] += area_ha;
    }
}

bool period_matrix_make(const Model *model, Arena *arena, int from_year, int to_year, bool by_class,
                        PeriodMatrix *matrix) {
    *matrix = (PeriodMatrix){.area_ha = NEW(arena, double *, model_region_count(model) + 1)};
    for (size_t i = by_class ? CLASS_UNCLASSIFIED : 0; i < (by_class ? model->ledger->classes.count : CATEGORY_COUNT);
         i++)
        PUSH(arena, matrix->names, by_class ? model_class(model, (int)i)->name : CATEGORY_NAMES[i]);
    for (size_t region = 0; region <= model_region_count(model); region++)
        matrix->area_ha[region] = NEW(arena, double, matrix->names.count * matrix->names.count);
    Counter counter = {model,
                       matrix,
                       from_year,
                       to_year,
                       by_class,
                       NEW(arena, uint8_t, model->ledger->years.count),
                       NEW(arena, uint8_t, model->year_count)};
    TRY(each_true_unit(model->ledger, &model->units, model->posterior, count_unit, &counter));
    EACH (unit, model->off_map) count_unit(&counter, 0, unit);
    /* Where all of some land is taken away, rounding leaves a trace. */
    for (size_t region = 0; model->off_map.count && region <= model_region_count(model); region++) {
        int cells = (int)(matrix->names.count * matrix->names.count);
        double trace_ha = 1e-12 * row_sum(matrix->area_ha[region], cells);
        for (int cell = 0; cell < cells; cell++)
            if (matrix->area_ha[region][cell] < trace_ha) matrix->area_ha[region][cell] = 0;
    }
    return true;
}
