#include "account/mapped_land.h"

#include "land/series.h"
#include "ledger/units.h"
#include "project/project.h"

typedef struct {
    Arena *arena;
    const Ledger *ledger;
    SeriesSet areas_ha; /* by class and region, over the epochs */
} MappedLand;

static SeriesKey key_of(size_t class_index, size_t region) {
    return series_key(SERIES_AREA, (int)class_index, 0, 0, (uint32_t)region);
}

static void add_unit(void *state, uint32_t id, const Unit *unit) {
    (void)id;
    MappedLand *land = state;
    for (size_t epoch = 0; epoch < land->ledger->years.count; epoch++)
        series_of(&land->areas_ha, key_of(unit->history[epoch], unit->strata[REGION]))[epoch] += unit->area_ha;
}

static double in_year(const Years *years, const double *by_epoch, int year) {
    size_t after = 1;
    while (after + 1 < years->count && years->items[after] < year) after++;
    double part = (double)(year - years->items[after - 1]) / (years->items[after] - years->items[after - 1]);
    return by_epoch[after - 1] + (by_epoch[after] - by_epoch[after - 1]) * CLAMP(part, 0, 1);
}

static double land_ha(void *state, size_t region, const char *name, int year) {
    MappedLand *land = state;
    const Ledger *ledger = land->ledger;
    if (!land->areas_ha.year_count) {
        series_set_init(&land->areas_ha, land->arena, (int)ledger->years.count);
        /* A fault is the job's, and the account meets it again. */
        ledger_each_unit(ledger, add_unit, land);
    }
    double area_ha = 0;
    for (size_t i = CLASS_UNCLASSIFIED + 1; i < ledger->classes.count; i++) {
        const double *by_epoch = series_find(&land->areas_ha, key_of(i, region));
        if (by_epoch && (!name || class_matches(&ledger->classes.items[i], name)))
            area_ha += in_year(&ledger->years, by_epoch, year);
    }
    return area_ha;
}

ActivityScope mapped_land_scope(Arena *arena, const Ledger *ledger) {
    MappedLand *land = NEW(arena, MappedLand, 1);
    *land = (MappedLand){.arena = arena, .ledger = ledger};
    int first_year = ledger_first_year(ledger);
    bool has_forest = false;
    bool has_settlements = false;
    for (size_t region = 0; ledger->approach < 3 && region < ledger->strata[REGION].count; region++) {
        has_forest |= land_ha(land, region, CATEGORY_NAMES[FOREST], first_year) > 0;
        has_settlements |= land_ha(land, region, CATEGORY_NAMES[SETTLEMENTS], first_year) > 0;
    }
    return (ActivityScope){.classes = &ledger->classes,
                           .regions = &ledger->strata[REGION],
                           .first_year = first_year,
                           .year_count = ledger_last_year(ledger) - first_year + 1,
                           .land_ha = land_ha,
                           .land = land,
                           .has_no_land = !ledger_has_land(ledger),
                           .has_all_land = ledger->approach == 3 || (has_forest && has_settlements)};
}
