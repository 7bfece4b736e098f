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
    if (correction_alters_matrices(model->correction) && model->ledger->points)
        return say(arena, "Adjusted: %s ha change category, where the points give %s ha.\n",
                   text_amount(arena, round(changed_ha(report->account, AS_ACCOUNTED))), mapped);
    if (correction_alters_matrices(model->correction) && !model->net_areas && isnan(report->false_share))
        return say(arena, "Corrected: %s ha change category, where the maps show %s ha.\n",
                   text_amount(arena, round(changed_ha(report->account, AS_ACCOUNTED))), mapped);
    if (isnan(report->false_share)) return "";
    return say(arena,
               "The maps look noisy: about %.0f %% of the %s ha that change category is probably false,\nand the "
               "figures above count it. `map_error: estimate` corrects for that.\n",
               100 * report->false_share, mapped);
}

/* The tables then keep the mapped figures, but the intervals are around the adjusted ones; or "". */
static const char *note_on_samples(const Report *report) {
    const Model *model = report->account->model;
    Arena *arena = model->job->arena;
    if (!report->uncertainty.reweighted) return "";
    const Figure *figures = report->uncertainty.figures[model->year_count - 1];
    return say(arena,
               "Those figures are as mapped. By the samples, the net of land is %s t CO2e and land-use change %s,\nand "
               "the intervals are around these. `adjust: samples` puts them in the tables.\n",
               text_amount(arena, figures[FIGURE_LULUCF].estimate),
               text_amount(arena, figures[FIGURE_CONVERTED].estimate));
}

static const char *note_on_width(const Report *report) {
    const LatestChange *latest = &report->change.latest;
    if (!latest->is_wide) return "";
    if (latest->basis == RESTS_ON_POINTS) return _("The interval is wide, because few of the points changed.\n");
    return _("The interval is wide: the maps cannot tell error from change here. Labelled points can;\n`toji accuracy` "
             "draws them.\n");
}

/* The last interval is the one that gets reported; or "". */
static const char *note_on_latest_change(const Report *report) {
    const Model *model = report->account->model;
    Arena *arena = model->job->arena;
    const LatestChange *latest = &report->change.latest;
    if (latest->basis == RESTS_ON_NOTHING) return "";
    const char *mapped = "";
    if (!model->ledger->points)
        mapped = say(arena, "; the maps show %s ha", text_amount(arena, round(latest->mapped_ha)));
    return say(arena, "%s in %d-%d: %s ha (%g %% interval: %s to %s ha)%s.\n%s",
               latest->is_forest_loss ? _("Forest loss") : _("All change"), latest->from_year, latest->to_year,
               text_amount(arena, round(latest->area.area_ha)), model->method->confidence_pct,
               text_amount(arena, round(latest->area.low_ha)), text_amount(arena, round(latest->area.high_ha)), mapped,
               note_on_width(report));
}

/* A flux of 0 is NE, and left empty, if anything is missing from it. */
static double shown_t_co2e(const Line *line, double t_co2e) {
    bool any_missing = false;
    for (int item = 0; item < ITEM_COUNT; item++) any_missing |= line->missing_ha[item] > 0;
    return any_missing && t_co2e == 0 ? NAN : t_co2e;
}

static void add_figure(const Report *report, int figure, const Line *remaining, const Line *converted, Table *summary) {
    const Model *model = report->account->model;
    const Figure *estimate = &report->uncertainty.figures[model->year_count - 1][figure];
    bool has_land = sector_is_land(figure) || figure == FIGURE_LULUCF;
    bool is_always_shown =
        has_land ? ledger_has_land(model->ledger) : figure == SECTOR_WASTE && model->has_sector[figure];
    if (!is_always_shown && estimate->mapped == 0) return;
    Line all = *remaining;
    line_add(&all, converted);
    double converted_t_co2e = shown_t_co2e(converted, line_t_co2e(model, converted));
    double remaining_t_co2e = shown_t_co2e(remaining, line_t_co2e(model, remaining));
    bool in_lulucf = figure == FIGURE_LULUCF || SECTORS[figure].in_lulucf;
    ADD_ROW(summary, NUMBER(ledger_last_year(model->ledger)), TEXT(figure_name(figure)),
            NUMBER(has_land ? all.area_ha : NAN), NUMBER(has_land ? converted->area_ha : NAN),
            NUMBER(shown_t_co2e(&all, estimate->mapped)), NUMBER(estimate->ci95 > 0 ? estimate->ci95 : NAN),
            NUMBER(has_land ? converted_t_co2e : NAN), NUMBER(in_lulucf ? remaining_t_co2e : NAN));
}

/* The sectors of LULUCF and then their total, or else the other sectors. */
static void add_sectors(const Report *report, bool lulucf, Table *summary) {
    const YearTotals *last = &report->totals[report->account->model->year_count - 1];
    Line all_remaining = {0};
    Line all_converted = {0};
    for (int sector = 0; sector < SECTOR_COUNT; sector++) {
        if (SECTORS[sector].in_lulucf != lulucf) continue;
        Line remaining = totals_line(last, sector, true, false);
        Line converted = totals_line(last, sector, false, true);
        add_figure(report, sector, &remaining, &converted, summary);
        line_add(&all_remaining, &remaining);
        line_add(&all_converted, &converted);
    }
    if (lulucf && ledger_has_land(report->account->model->ledger))
        add_figure(report, FIGURE_LULUCF, &all_remaining, &all_converted, summary);
}

static const char *figure_text(const Report *report, int figure) {
    const Model *model = report->account->model;
    Arena *arena = model->job->arena;
    const Figure *part = &report->uncertainty.figures[model->year_count - 1][figure];
    const char *amount = text_amount(arena, part->mapped);
    return part->ci95 > 0 ? arena_format(arena, "%s +/- %s", amount, text_amount(arena, part->ci95)) : amount;
}

static const char *note_on_parts(const Report *report) {
    return say(report->account->model->job->arena,
               "Land-use change: %s t CO2e. Land remaining in its use: %s t CO2e,\nwhich rests on the "
               "growth that the factors assume, and not on the maps.\n",
               figure_text(report, FIGURE_CONVERTED), figure_text(report, FIGURE_REMAINING));
}

static const char *note_on_continent(const Model *model) {
    const char *continent = model->basis.usual_continent;
    bool is_used = !*model->ledger->strata[CONTINENT].items[0] && !text_equal(continent, UNKNOWN);
    return is_used ? say(model->job->arena, "; continent %s", continent) : "";
}

Table *summary_of(const Model *model, const Report *report, const Folder *folder) {
    Arena *arena = model->job->arena;
    Table *summary = table_open(
        arena, "#year,category,#area_ha,#converted_ha,#t_co2e,#ci95_t_co2e,#converted_t_co2e,#remaining_t_co2e");
    add_sectors(report, true, summary);
    add_sectors(report, false, summary);
    const char *closing = say(arena,
                              "Removals are negative. A figure that rests on inputs with no stated uncertainty has no "
                              "95 %% interval.\nResults are in %s; start with report.html.",
                              folder->shown);
    size_t regions = model_region_count(model);
    if (!ledger_has_land(model->ledger)) {
        summary->caption = say(arena, "%d-%d: statistics with no land; GWP %s.\n%s", model->first_year + 1,
                               ledger_last_year(model->ledger), GWP_NAMES[model->method->gwp], closing);
        return summary;
    }
    const char *surface = model->ledger->plane_area ? _(" on the plane") : _(" on the ellipsoid");
    summary->caption =
        say(arena, "%s%s%s%s%d-%d: %s ha%s in %zu region%s%s; Approach %d; GWP %s.\n%s", note_on_parts(report),
            note_on_samples(report), note_on_change(report), note_on_latest_change(report), model->first_year,
            ledger_last_year(model->ledger), text_amount(arena, model->ledger->area_ha + model->correction->added_ha),
            model->ledger->approach == 3 ? surface : "", regions, regions == 1 ? "" : "s", note_on_continent(model),
            model->net_areas ? 1 : ledger_ipcc_approach(model->ledger), GWP_NAMES[model->method->gwp], closing);
    return summary;
}
