/* `toji export` and `toji explain`, which both may lay parcels over the results. */
#include "publish/export/export.h"
#include "api/call.h"
#include "base/text.h"
#include "geo/area.h"
#include "inventory/results.h"
#include "ledger/unit_map.h"
#include "ledger/units.h"
#include "publish/explain/explain.h"

#include <string.h>

#define PARCEL_OPTIONS " parcels parcel-key parcel-crs"

static ParcelChoice parcel_choice(const Call *call) {
    return (ParcelChoice){call_option(call, "parcels"), call_option(call, "parcel-key"),
                          call_option(call, "parcel-crs")};
}

static bool open_model(Call *call, const char *results_folder, Results *results, Model *model) {
    call->job->quiet = true; /* the run has given these warnings */
    bool ok = call_needs(call, results_folder, N_("the results folder")) &&
              results_open(call->job, results_folder, results) &&
              model_open(call->job, &results->ledger, &results->method, model);
    call->job->quiet = false;
    return ok;
}

static bool export_results(Call *call, const char *results_folder, const char *path) {
    static const char *const NO_OR_YES[] = {"no", "yes", NULL};
    Results results;
    Model model;
    TRY(call_needs(call, path, N_("the file to write (-o FILE)")));
    TRY(open_model(call, results_folder, &results, &model));
    int from = model.first_year;
    int to = ledger_last_year(&results.ledger);
    int by_class = 0;
    int changes = 0;
    int parcels = call_option(call, "parcels") != NULL;
    TRY(call_years(call, from, to, &from, &to));
    TRY(call_choice_option(call, "level", LEVELS, &by_class));
    TRY(call_choice_option(call, "changes", NO_OR_YES, &changes));
    TRY(call_choice_option(call, "by-parcel", NO_OR_YES, &parcels));
    if (!parcels) call_warn_if_given(call, "parcels|parcel-key|parcel-crs", _("parcels need --by-parcel"));
    /* A later run could not use that folder. */
    if (text_among(arena_take(call->job->arena, g_path_get_basename(path)), LEDGER_FILE "|crt.xlsx"))
        return REFUSE(call->job, "export_over_result",
                      "%s would take the place of a run's own file. Choose another name", path);
    call->result = export_write(&model, &(ExportRequest){path, from - model.first_year, to - model.first_year, by_class,
                                                         changes, parcels, parcel_choice(call)});
    return call->result;
}

toji_status toji_export(toji_context *context, const char *results_folder, const char *path, const char *const *options,
                        toji_table **layers) {
    Call call;
    if (call_begin(&call, context, options, "years level changes by-parcel" PARCEL_OPTIONS))
        export_results(&call, results_folder, path);
    return call_end(&call, layers);
}

typedef struct {
    Arena *arena;
    VECTOR(Holding) list;
    size_t parcel_count;
} Holdings;

static bool hold_parcel(void *state, const Parcel *parcel) {
    Holdings *holdings = state;
    holdings->parcel_count++;
    EACH (part, parcel->parts) PUSH(holdings->arena, holdings->list, *part);
    return true;
}

static bool hold_cell(Job *job, const Ledger *ledger, const char *at, Holdings *holdings) {
    const Grid *grid = &ledger->grid;
    Texts parts = text_split(job->arena, at, ", ");
    double x = 0;
    double y = 0;
    if (parts.count != 2 || !text_to_number(parts.items[0], &x) || !text_to_number(parts.items[1], &y) ||
        (grid->crs && (fabs(x) > 360 || fabs(y) > 90)))
        return REFUSE(job, "place_malformed",
                      "--at is '%s'. Give longitude and then latitude in degrees, as in 127.5,36.3", at);
    UnitMap map;
    Operation to_degrees = {0};
    AreaModel area;
    TRY(unit_map_open(ledger, job->arena, &map));
    TRY(area_model_init(job, grid, ledger->plane_area, &area));
    if (grid->crs)
        TRY(operation_choose(job, "--at", grid->crs, crs_parse(job, "--at", "EPSG:4326"), grid_box(grid), &to_degrees));
    projector_move(projector_open(job->arena, &to_degrees), false, &x, &y, 1, 1);
    x = longitude_near(x, box_middle_x(grid_box(grid)), crs_turn(grid->crs));
    Box cell = grid_to_cells(grid, (Box){x, y, x, y});
    if (!(cell.min_x >= 0 && cell.min_x < grid->columns && cell.min_y >= 0 && cell.min_y < grid->rows))
        return REFUSE(job, "place_outside", "%s lies outside the maps. Give longitude first, then latitude", at);
    int column = (int)cell.min_x;
    int row = (int)cell.min_y;
    TRY(unit_map_read(&map, grid_block_at(grid, column, row)));
    uint32_t index = (uint32_t)(row % BLOCK_SIDE * BLOCK_SIDE + column % BLOCK_SIDE);
    double cell_ha = area_gauge_cell_m2(area_gauge_open(job->arena, &area), column, row) / 1e4;
    size_t count = 0;
    const UnitShare *shares = unit_map_parts(&map, index, &count);
    if (!map.units[index]) return true;
    Holding holding = {.unit = map.units[index], .area_ha = cell_ha};
    TRY(unit_map_read_values(&map));
    unit_map_cell_values(&map, index, holding.means);
    for (size_t i = 0; i < count; i++) {
        holding.unit = shares[i].unit;
        holding.area_ha = shares[i].share * cell_ha;
        PUSH(job->arena, holdings->list, holding);
    }
    if (!count) PUSH(job->arena, holdings->list, holding);
    return true;
}

static bool explain(Call *call, const char *results_folder) {
    Job *job = call->job;
    const char *at = call_option(call, "at");
    const char *parcel = call_option(call, "parcel");
    const char *row = call_option(call, "row");
    Results results;
    Model model;
    Holdings holdings = {.arena = job->arena};
    if (!!at + !!parcel + !!row != 1)
        return REFUSE(job, "explain_subject",
                      "explain takes one subject. Give --at LON,LAT, --parcel PNU or --row ROW");
    TRY(open_model(call, results_folder, &results, &model));
    if (!parcel) call_warn_if_given(call, "parcels|parcel-key|parcel-crs", _("it is only for --parcel"));
    call->result = table_open(job->arena, EXPLAIN_COLUMNS);
    if (row) return explain_row(&model, row, call->result);
    if (model.net_areas && results.ledger.approach == 3)
        return REFUSE(job, "explain_needs_places",
                      "%s is accounted by Approach 1, which does not know where land changed. Use --row",
                      results_folder);
    if (at)
        TRY(hold_cell(job, &results.ledger, at, &holdings));
    else
        TRY(parcels_visit(&results.ledger, parcel_choice(call), parcel, hold_parcel, &holdings));
    if (parcel && !holdings.parcel_count)
        return REFUSE(job, "parcel_not_found", "no parcel has the key %s. Check it, and --parcels and --parcel-key",
                      parcel);
    if (!holdings.list.count)
        return REFUSE(job, "place_not_land",
                      "%s is not land in any map, or lies outside the boundary. Choose another place",
                      at ? at : parcel);
    call->result->caption = say(job->arena, "%s %s. Emissions are positive and removals negative.",
                                at ? _("The cell at") : _("The parcel"), at ? at : parcel);
    return explain_land(&model, holdings.list.items, holdings.list.count, call->result);
}

toji_status toji_explain(toji_context *context, const char *results_folder, const char *const *options,
                         toji_table **steps) {
    Call call;
    if (call_begin(&call, context, options, "at parcel row" PARCEL_OPTIONS)) explain(&call, results_folder);
    return call_end(&call, steps);
}
