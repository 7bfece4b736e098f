#include "ledger/point_groups.h"

#include "ledger/store.h"
#include "ledger/tables.h"

#define TABLE_NAME "point_groups"
#define COLUMNS "#stratum,#unit,#points,#area_ha,#squares_ha2,#largest_ha"
enum { STRATUM, UNIT, POINTS, AREA_HA, SQUARES_HA2, LARGEST_HA };

bool ledger_put_points(Ledger *ledger) {
    const PointSample *points = ledger->points;
    if (!points) return true;
    Table *table = table_open(ledger->arena, COLUMNS);
    for (size_t i = 0; i < points->design.groups.count; i++) {
        const PointGroup *group = &points->design.groups.items[i];
        ADD_ROW(table, NUMBER(group->stratum + 1), NUMBER(points->units[i] + 1), NUMBER(group->point_count),
                NUMBER(group->area_ha), NUMBER(group->squares_ha2), NUMBER(group->largest_ha));
    }
    return ledger_put_table(ledger, TABLE_NAME, table);
}

static bool is_sound(const Ledger *ledger, const Cell *cells, double stratum_before) {
    for (int column = STRATUM; column <= LARGEST_HA; column++)
        if (!(cells[column].number > 0 && isfinite(cells[column].number))) return false;
    bool has_unit = cells[UNIT].number >= 1 && cells[UNIT].number <= (double)ledger->unit_count;
    return has_unit && cells[STRATUM].number >= stratum_before && cells[STRATUM].number < UINT32_MAX;
}

bool ledger_get_points(Ledger *ledger) {
    if (ledger->approach != 2 || !ledger_has_table(ledger, TABLE_NAME)) return true;
    const Table *table = ledger_get_table_like(ledger, TABLE_NAME, COLUMNS);
    TRY(table);
    PointSample *points = NEW(ledger->arena, PointSample, 1);
    points->units = NEW(ledger->arena, uint32_t, table->row_count);
    for (size_t row = 0; row < table->row_count; row++) {
        const Cell *cells = table_row(table, row);
        if (!is_sound(ledger, cells, row ? table_row(table, row - 1)[STRATUM].number : 1))
            return store_damaged(ledger, N_("its groups of points make no sense"));
        PointGroup group = {(size_t)cells[STRATUM].number - 1, cells[POINTS].number, cells[AREA_HA].number,
                            cells[SQUARES_HA2].number, cells[LARGEST_HA].number};
        PUSH(ledger->arena, points->design.groups, group);
        points->units[row] = (uint32_t)cells[UNIT].number - 1;
        points->design.area_ha += group.area_ha;
        points->design.point_count += group.point_count;
    }
    ledger->points = points;
    return true;
}
