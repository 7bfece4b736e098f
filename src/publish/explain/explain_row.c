#include "publish/explain/explain.h"

#include "account/compute.h"
#include "account/totals.h"
#include "base/text.h"
#include "publish/tables/csv_files.h"
#include "tables/formats/delimited.h"

#include <string.h>

enum { LISTED_UNITS = 10, STEP_VALUE = 3 };
enum { ROW_REGION, ROW_YEAR, ROW_CATEGORY, ROW_ORIGIN, ROW_SOURCE, ROW_GAS, ROW_TONNES, ROW_T_CO2E };

typedef struct {
    Unit unit;
    size_t id;
    double tonnes;
} Contributor;

typedef struct {
    const Model *model;
    Arena *arena;
    const Cell *cells;
    int region, year;
    VECTOR(Contributor) largest;
    size_t other_count;
    double other_tonnes;
    Columns details; /* of the unit in hand, while the units are walked */
} Row;

static bool is_in_row(const Row *row, SeriesKey key) {
    int sector = 0;
    int origin = 0;
    if (key.kind != SERIES_FLUX && key.kind != SERIES_ALLOCATED) return false;
    series_reporting(row->model, key, &sector, &origin);
    return text_equal(ITEMS[key.item]->source, row->cells[ROW_SOURCE].text) &&
           text_equal(GAS_NAMES[ITEMS[key.item]->gas], row->cells[ROW_GAS].text) &&
           text_equal(SECTORS[sector].name, row->cells[ROW_CATEGORY].text) &&
           text_equal(origin_name(origin), row->cells[ROW_ORIGIN].text);
}

static void offer(Row *row, Contributor contributor) {
    if (row->largest.count < LISTED_UNITS ||
        fabs(contributor.tonnes) > fabs(row->largest.items[LISTED_UNITS - 1].tonnes)) {
        contributor.unit.history =
            arena_take(row->arena, g_memdup2(contributor.unit.history, row->model->ledger->years.count));
        PUSH(row->arena, row->largest, contributor);
        for (Contributor *at = &row->largest.items[row->largest.count - 1];
             at > row->largest.items && fabs(at[-1].tonnes) < fabs(contributor.tonnes); at--) {
            at[0] = at[-1];
            at[-1] = contributor;
        }
        if (row->largest.count <= LISTED_UNITS) return;
        contributor = row->largest.items[--row->largest.count];
    }
    row->other_count++;
    row->other_tonnes += contributor.tonnes;
}

static double sum_in_row(const Row *row, const Column *columns, size_t count, const double *values) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        if (is_in_row(row, columns[i].key)) sum += column_value(&columns[i], values, row->year);
    return sum;
}

static double details_in_row(Row *row, Detailer *detailer, const Unit *unit) {
    Columns *details = &row->details;
    details->columns.count = details->values.count = 0;
    detailer_add_columns(detailer, unit, 1, details);
    return sum_in_row(row, details->columns.items, details->columns.count, details->values.items);
}

static void find_contributors(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    (void)lane_count;
    Row *row = state;
    if (lane) return;
    EACH (trajectory, *batch)
        for (size_t i = 0; i < trajectory->unit_count; i++) {
            const Unit *unit = &trajectory->units[i];
            if (unit->strata[REGION] != row->region) continue;
            double tonnes =
                unit->area_ha * sum_in_row(row, trajectory->columns, trajectory->column_count, trajectory->values);
            if (batch->detailers) {
                detailer_enter(batch->detailers[0], trajectory);
                tonnes += details_in_row(row, batch->detailers[0], unit);
            }
            if (tonnes != 0) offer(row, (Contributor){*unit, trajectory->first_id + i, tonnes});
        }
}

static bool row_is_named(const Cell *cells, const Texts *named) {
    int year = 0;
    bool same = named->count > ROW_SOURCE && text_to_int(named->items[ROW_YEAR], 0, 9999, &year) &&
                year == cells[ROW_YEAR].number;
    for (size_t i = 0; same && i < MIN(named->count, ROW_GAS + 1); i++)
        same = i == ROW_YEAR || text_equal(cells[i].text, named->items[i]);
    return same;
}

static bool find_row(const Account *account, const char *text, Row *row) {
    CellGrid parsed = delimited_read(row->arena, text, ',', 1);
    int line = 0;
    int lines = 1;
    bool by_number = text_to_int(text, 0, G_MAXINT, &line);
    for (row->region = 0; parsed.rows.count && row->region < (int)model_region_count(account->model); row->region++) {
        g_autoptr(Arena) scratch = arena_open();
        const Table *table = region_table(account, scratch, TABLE_EMISSIONS, (size_t)row->region);
        for (size_t i = 0; i < table->row_count; i++) {
            if (by_number ? ++lines != line : !row_is_named(table_row(table, i), &parsed.rows.items->cells)) continue;
            row->cells = arena_take(row->arena, g_memdup2(table_row(table, i), table->names.count * sizeof(Cell)));
            row->year = (int)row->cells[ROW_YEAR].number - account->model->first_year;
            return true;
        }
    }
    return REFUSE(
        account->model->job, "row_not_found",
        "emissions.csv has no row '%s'. Give a line number from 2, or region,year,category,converted_from,source,gas",
        text);
}

static ItemSet tell_parts(const Row *row, const Account *account, Table *steps) {
    const Model *model = row->model;
    const char *unit = arena_format(row->arena, "t %s", row->cells[ROW_GAS].text);
    ItemSet items = {0};
    Table *parts = table_open(row->arena, "class,basis,#tonnes");
    EACH (series, account->regions[row->region].list) {
        if (!is_in_row(row, series->key) || series->years[row->year] == 0) continue;
        bool allocated = series->key.kind == SERIES_ALLOCATED;
        items_add_if(&items, series->key.item, true);
        if (allocated) model->tracer->item = series->key.item;
        ADD_ROW(parts, TEXT(series->key.class_index ? model_class(model, series->key.class_index)->name : _("no land")),
                TEXT(allocated ? say(row->arena, "allocated: %s", _(ITEMS[series->key.item]->equation))
                               : _("from the land's history")),
                NUMBER(series->years[row->year]));
    }
    table_group(parts, 2);
    for (size_t i = 0; i < parts->row_count; i++) {
        const Cell *part = table_row(parts, i);
        ADD_ROW(steps, TEXT(_("Parts, by class")), TEXT(""), part[0], part[2], TEXT(unit), part[1]);
    }
    ADD_ROW(steps, TEXT(_("Parts, by class")), TEXT(""), TEXT(_("total")), NUMBER(row->cells[ROW_TONNES].number),
            TEXT(unit),
            TEXT(arena_format(row->arena, "x %.6g = %.10g t CO2e",
                              row->cells[ROW_T_CO2E].number / row->cells[ROW_TONNES].number,
                              row->cells[ROW_T_CO2E].number)));
    return items;
}

static void tell_statistics(const Tracer *tracer, Table *steps) {
    Names told = {0};
    size_t first_row = steps->row_count;
    /* Like amounts add up, in the order of the calculation. */
    for (size_t i = 0; i < tracer->amounts->row_count; i++) {
        const Cell *cells = table_row(tracer->amounts, i);
        g_autofree char *key = g_strjoin("\n", cells[0].text, cells[1].text, cells[2].text, NULL);
        size_t row = first_row + (size_t)names_add(steps->arena, &told, key);
        if (row == steps->row_count)
            ADD_ROW(steps, TEXT(_("The region's activity")), TEXT(""), cells[0], cells[3], cells[2], cells[1]);
        else
            table_row(steps, row)[STEP_VALUE].number += cells[3].number;
    }
    explain_factors(&tracer->factors.factors, _("Factors of the activity"), steps);
}

static void tell_off_map(const Row *row, const Account *account, const char *section, const char *unit, Table *steps) {
    if (!account->off_map) return;
    double tonnes = 0;
    EACH (series, account->off_map[row->region].list)
        if (series->key.kind == SERIES_FLUX && is_in_row(row, series->key)) tonnes += series->years[row->year];
    if (tonnes != 0)
        ADD_ROW(steps, TEXT(section), TEXT(""), TEXT(_("off the map")), NUMBER(tonnes), TEXT(unit),
                TEXT(_("from `adjust` and `before_first_map`; it is in unmapped.csv")));
}

bool explain_row(Model *model, const char *text, Table *steps) {
    Arena *arena = steps->arena;
    Row row = {.model = model, .arena = arena};
    Account account;
    TRY(account_compute(model, arena, N_("account"), NULL, NULL, &account));
    TRY(find_row(&account, text, &row));
    model->tracer = NEW(arena, Tracer, 1);
    *model->tracer =
        (Tracer){row.region, row.year, BIOMASS, table_open(arena, "what,detail,unit,#amount"), {.arena = arena}};
    ItemSet items = tell_parts(&row, &account, steps);
    TRY(account_compute(model, arena, N_("account"), find_contributors, &row, &account));
    tell_statistics(model->tracer, steps);
    const char *section = _("Land units, largest first");
    const char *unit = arena_format(arena, "t %s", row.cells[ROW_GAS].text);
    EACH (each, row.largest)
        ADD_ROW(steps, TEXT(section), TEXT(""), TEXT(say(arena, "unit %zu", each->id)), NUMBER(each->tonnes),
                TEXT(unit),
                TEXT(say(arena, "%.6g ha x %.6g; %s soil; %s", each->unit.area_ha, each->tonnes / each->unit.area_ha,
                         model->basis.keys[SOIL][each->unit.strata[SOIL]], history_text(arena, model, &each->unit))));
    if (row.other_count)
        ADD_ROW(steps, TEXT(section), TEXT(""), TEXT(say(arena, "%zu others", row.other_count)),
                NUMBER(row.other_tonnes), TEXT(unit), TEXT(""));
    tell_off_map(&row, &account, section, unit, steps);
    if (row.largest.count)
        explain_unit(account.model, &row.largest.items->unit, say(arena, "Unit %zu", row.largest.items->id), items,
                     steps);
    steps->caption = say(arena, "%s, %.0f: %s from %s in %s%s%s is %.10g t CO2e.", row.cells[ROW_REGION].text,
                         row.cells[ROW_YEAR].number, row.cells[ROW_GAS].text, row.cells[ROW_SOURCE].text,
                         row.cells[ROW_CATEGORY].text, *row.cells[ROW_ORIGIN].text ? _(" converted from ") : "",
                         row.cells[ROW_ORIGIN].text, row.cells[ROW_T_CO2E].number);
    return true;
}
