#include "inventory/summary.h"

#include "base/text.h"
#include "quality/intensity.h"

static double changed_ha(const Account *account, Reading reading) {
    const Interval *intervals = account_intervals(account, reading, account->model->job->arena);
    double area_ha = 0;
    for (size_t i = 0; i + 1 < account->model->ledger->years.count; i++) area_ha += interval_changed_ha(&intervals[i]);
    return area_ha;
}

/* What a reader of the headline must know of the change behind it; or "". */
static const char *note_on_change(const Report *report) {
    const Model *model = report->account->model;
    Arena *arena = model->job->arena;
    const char *mapped = text_amount(arena, round(changed_ha(report->account, AS_MAPPED)));
    if (correction_alters_matrices(model->correction) && !model->net_areas && isnan(report->false_share))
        return arena_format(arena, "Corrected: %s ha change category, where the maps show %s ha.\n",
                            text_amount(arena, round(changed_ha(report->account, AS_ACCOUNTED))), mapped);
    if (isnan(report->false_share)) return "";
    return arena_format(
        arena,
        "The maps look noisy: about %.0f %% of the %s ha that change category is probably false,\nand the "
        "figures above count it. `map_error: estimate` corrects for that.\n",
        100 * report->false_share, mapped);
}

static void add_figure(const Report *report, int figure, const Line *all, double converted_ha, Table *summary) {
    const Model *model = report->account->model;
    const Figure *estimate = &report->uncertainty.figures[model->year_count - 1][figure];
    bool has_land = sector_is_land(figure) || figure == FIGURE_LULUCF;
    if (!has_land && estimate->mapped == 0) return;
    bool any_missing = false;
    for (int item = 0; item < ITEM_COUNT; item++) any_missing |= all->missing_ha[item] > 0;
    ADD_ROW(summary, NUMBER(ledger_last_year(model->ledger)), TEXT(figure_name(figure)),
            NUMBER(has_land ? all->area_ha : NAN), NUMBER(has_land ? converted_ha : NAN),
            NUMBER(any_missing && estimate->mapped == 0 ? NAN : estimate->mapped),
            NUMBER(estimate->ci95 > 0 ? estimate->ci95 : NAN));
}

/* The sectors of LULUCF and then their total, or else the other sectors. */
static void add_sectors(const Report *report, bool lulucf, Table *summary) {
    const YearTotals *last = &report->totals[report->account->model->year_count - 1];
    Line land = {0};
    double land_converted_ha = 0;
    for (int sector = 0; sector < SECTOR_COUNT; sector++) {
        if (SECTORS[sector].in_lulucf != lulucf) continue;
        Line all = totals_line(last, sector, true, true);
        double converted_ha = totals_line(last, sector, false, true).area_ha;
        add_figure(report, sector, &all, converted_ha, summary);
        if (!sector_is_land(sector)) continue;
        line_add(&land, &all);
        land_converted_ha += converted_ha;
    }
    if (lulucf) add_figure(report, FIGURE_LULUCF, &land, land_converted_ha, summary);
}

Table *summary_of(const Model *model, const Report *report, const Folder *folder) {
    Arena *arena = model->job->arena;
    Table *summary = table_open(arena, "#year,category,#area_ha,#converted_ha,#t_co2e,#ci95_t_co2e");
    add_sectors(report, true, summary);
    add_sectors(report, false, summary);
    size_t regions = model_region_count(model);
    const char *surface = model->ledger->plane_area ? " on the plane" : " on the ellipsoid";
    summary->caption = arena_format(
        arena,
        "%s%d-%d: %s ha%s in %zu region%s; Approach %d; GWP %s. Removals are negative.\nThe 95 %% intervals "
        "leave out inputs with no stated uncertainty.\nResults are in %s; "
        "start with report.html.",
        note_on_change(report), model->first_year, ledger_last_year(model->ledger),
        text_amount(arena, model->ledger->area_ha + model->correction->added_ha),
        model->ledger->approach == 3 ? surface : "", regions, regions == 1 ? "" : "s",
        model->net_areas ? 1 : model->ledger->approach, GWP_NAMES[model->method->gwp], folder->shown);
    return summary;
}
