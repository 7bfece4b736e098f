#include "account/warnings.h"

#include "base/text.h"
#include "factors/factor_use.h"

#include <stdlib.h>

/* Threads add remarks in any order. */
static Texts in_order(Arena *arena, const Names *remarks) {
    Texts texts = {0};
    EACH (text, remarks->list) PUSH(arena, texts, *text);
    SORT(texts, text_compare);
    return texts;
}

static const char *lacking_text(Arena *arena, const Model *model, Item item) {
    Texts lacking = in_order(arena, &model->basis.remarks->lacking[item]);
    return lacking.count ? say(arena, "no %s", text_some(arena, &lacking, 4)) : NULL;
}

/* No factor can match land whose soil or climate is not known. */
static const char *cure_for_lack(const Model *model, Item item) {
    const Remarks *remarks = model->basis.remarks;
    if (remarks->lacks_soil[item] && remarks->lacks_climate[item])
        return _("Set `soil:` and `climate:` in the project, for all its land");
    if (remarks->lacks_soil[item])
        return _("Set `soil:` in the project, to a layer of all its land or to one type such as LAC");
    if (remarks->lacks_climate[item])
        return _(
            "Set `climate:` in the project, to a layer of all its land or to one zone such as warm_temperate_moist");
    return _("Add a factor file");
}

/* Only a pool's flux is like that of other land. Soil and dead matter change only where the land does; but land with no
 * soil may hide peat. */
static Stake stake_of_lack(const Model *model, Item item, double area_ha) {
    if (!item_is_pool((int)item) && !ITEMS[item]->needs_mineral_soil) return UNKNOWN_ON_HA(area_ha);
    if (item == BIOMASS || model->basis.remarks->lacks_soil[item]) return LAND_HA(area_ha);
    return CHANGED_HA(area_ha);
}

static void warn_not_estimated(const Model *model, const YearTotals *totals, Item item) {
    Job *job = model->job;
    double flux_ha = 0;
    double stock_ha = 0;
    double wetlands_ha = 0;
    for (int year = 0; year < model->year_count; year++) {
        double sum_ha = 0;
        for (int sector = 0; sector < SECTOR_COUNT; sector++)
            sum_ha += totals_line(&totals[year], sector, true, true).missing_ha[item];
        flux_ha = fmax(flux_ha, sum_ha);
        wetlands_ha = fmax(
            wetlands_ha, item == MINERAL_SOIL ? totals_line(&totals[year], WETLANDS, false, true).missing_ha[item] : 0);
        if (item_is_pool((int)item)) stock_ha = fmax(stock_ha, totals[year].stock_missing_ha[item]);
    }
    const char *lacking = lacking_text(job->arena, model, item);
    const char *name = ITEMS[item]->gas == CO2
                           ? ITEMS[item]->source
                           : arena_format(job->arena, "%s (%s)", ITEMS[item]->source, GAS_NAMES[ITEMS[item]->gas]);

    const char *cure = cure_for_lack(model, item);
    if (lacking && flux_ha > 0 && (!item_has_land(item) || !ledger_has_land(model->ledger)))
        job_warn(job, UNKNOWN_STAKE, "source_not_estimated", "%s is NE (not estimated), wholly or in part: %s. %s",
                 name, lacking, cure);
    else if (lacking && flux_ha > 0)
        job_warn(job, stake_of_lack(model, item, flux_ha), "flux_not_estimated",
                 "%s is NE (not estimated) on up to %s ha a year%s: %s. %s", name, text_amount(job->arena, flux_ha),
                 stock_ha > flux_ha * (1 + 1e-9)
                     ? say(job->arena, ", and its stock on %s ha", text_amount(job->arena, stock_ha))
                     : "",
                 lacking, cure);
    else if (lacking && stock_ha > 0)
        job_warn(job, NO_STAKE, "stock_not_estimated", "the %s stock is NE (not estimated) on up to %s ha: %s. %s",
                 name, text_amount(job->arena, stock_ha), lacking, cure);
    if (wetlands_ha > 0)
        job_warn(job, CHANGED_HA(wetlands_ha), "wetland_soil_not_estimated",
                 "mineral_soil is NE (not estimated) on up to %s ha converted to wetlands, for which the IPCC has no "
                 "method. A factor file may give them a soc_stock",
                 text_amount(job->arena, wetlands_ha));
}

static bool has_felling(const Model *model, int year) {
    if (model_maps_felling(model, year)) return true;
    for (int item = 0; item < ITEM_COUNT; item++)
        if (ITEMS[item]->is_felling && activities_give(model->basis.activities, item, NULL, year)) return true;
    return false;
}

static void warn_of_forest(const Model *model, const YearTotals *totals) {
    Job *job = model->job;
    const YearTotals *last = &totals[model->year_count - 1];
    Line forest = totals_line(last, FOREST, true, true);
    double last_included_t_co2 = 0;
    for (int item = 0; item < ITEM_COUNT; item++) last_included_t_co2 += last->included_t_co2[item];
    double at_stake_t_c = 0;
    double included_t_co2 = 0;
    int years_without_harvest = 0;
    for (int year = 1; year < model->year_count; year++) {
        at_stake_t_c += totals[year].at_stake_t_c;
        for (int item = 0; item < ITEM_COUNT; item++) included_t_co2 += totals[year].included_t_co2[item];
        years_without_harvest += !has_felling(model, year);
    }
    if (model->basis.remarks->default_forest_growth && years_without_harvest)
        job_warn(job, TONNES_A_YEAR(fabs(forest.tonnes[BIOMASS])), "forest_sink_is_gross",
                 "forest grows by IPCC defaults with no harvest data%s, so its sink is gross and overstates the net "
                 "removal. Add `harvest` activity data or a stock series",
                 years_without_harvest + 1 < model->year_count
                     ? say(job->arena, " in %d of the years", years_without_harvest)
                     : "");
    double without_age_ha = last->without_age_ha;
    if (without_age_ha > 0)
        job_warn(job, TONNES_A_YEAR(fabs(forest.tonnes[BIOMASS]) * without_age_ha / forest.area_ha),
                 "forest_without_age",
                 "%s ha of the last year's forest have no age, so they follow the tables and not a curve. Give them "
                 "one under `stand_age:`",
                 text_amount(job->arena, without_age_ha));
    if (at_stake_t_c > 0)
        job_warn(job, TONNES_A_YEAR(last->at_stake_t_c * CO2_PER_C), "forest_relabelled",
                 "forest that changed to a class with less biomass kept its stock; %s t C are at stake. "
                 "`forest_change: degrade` books them as lost",
                 text_amount(job->arena, at_stake_t_c));
    if (included_t_co2 > 0)
        job_warn(job, TONNES_A_YEAR(last_included_t_co2), "losses_overlap_clearing",
                 "%s t CO2 of the losses in the statistics are left out, as the maps already count them as clearing or "
                 "felling; "
                 "the factor clearing_overlap sets this for clearing",
                 text_amount(job->arena, included_t_co2));
}

static void warn_of_not_reported(const Account *account) {
    const Model *model = account->model;
    int not_reported = classes_find(&model->ledger->classes, NOT_REPORTED);
    double lost_t_co2 = 0;
    for (size_t region = 0; not_reported >= 0 && region < model_region_count(model); region++)
        EACH (series, account->regions[region].list) {
            SeriesKey key = series->key;
            bool flux = key.kind == SERIES_FLUX || key.kind == SERIES_ALLOCATED;
            bool above_soil = item_is_pool(key.item) && key.item != MINERAL_SOIL;
            if (!flux || key.class_index != not_reported || !above_soil) continue;
            for (int year = 1; year < model->year_count; year++) lost_t_co2 += series->years[year];
        }
    if (lost_t_co2 > 0)
        job_warn(
            model->job, TONNES_A_YEAR(lost_t_co2 / (model->year_count - 1)), "land_not_reported",
            "land that enters not_reported loses its biomass and dead matter, as it would to any other use: "
            "%s t CO2 in all, under other_land. Its soil and what grows on it next are NE. Give all land to avoid this",
            text_amount(model->job->arena, lost_t_co2));
}

static bool series_overlap(const Model *model, const Activity *a, const Activity *b) {
    if (a->region != b->region && a->region != WHOLE_AREA && b->region != WHOLE_AREA) return false;
    for (int year = 1; year < model->year_count; year++)
        if (a->amounts[year] > 0 && b->amounts[year] > 0) return true;
    return false;
}

static bool given_together(const Model *model, const ActivityKind *first, const ActivityKind *second) {
    EACH (a, model->basis.activities->series) {
        if (a->kind != first) continue;
        EACH (b, model->basis.activities->series)
            if (b->kind == second && series_overlap(model, a, b)) return true;
    }
    return false;
}

static void warn_of_double_counting(const Model *model) {
    EACH (kind, model->basis.factors->catalogue->kinds)
        if (given_together(model, *kind, (*kind)->overlaps)) job_pass_on(model->job, &(*kind)->overlap_warning);
}

static FactorUse factor_use_of(const Model *model) {
    return (FactorUse){model->basis.factors, model->first_year, ledger_last_year(model->ledger)};
}

static void warn_of_factors(const Model *model) {
    Job *job = model->job;
    FactorUse use = factor_use_of(model);
    Names unverified = {0};
    EACH (list, model->basis.factors->lists)
        EACH (each, *list) {
            const Factor *factor = *each;
            EACH (point, factor->points)
                if (factor_point_is_used(&use, factor, point) && g_str_has_prefix(point->status, "unverified"))
                    names_add(job->arena, &unverified,
                              point->year ? say(job->arena, "%s of %d", factor->parameter->name, point->year)
                                          : factor->parameter->name);
        }
    if (unverified.list.count)
        job_warn(job, UNKNOWN_STAKE, "factors_unverified",
                 "unverified factors are used: %s. `toji factors` shows their sources",
                 text_some(job->arena, &unverified.list, 8));
    Texts passed_over = in_order(job->arena, &model->basis.remarks->passed_over);
    if (passed_over.count)
        job_warn(job, UNKNOWN_STAKE, "factor_passed_over",
                 "a row for a plain class does not set %s, since an earlier file has a row for that very class. "
                 "If it should, list the class too, as in forest|conifer",
                 text_some(job->arena, &passed_over, 6));
    factor_use_tell(job, &use);
}

static int compare_messages(const void *left, const void *right) {
    return g_strcmp0(((const Message *)left)->text, ((const Message *)right)->text);
}

static void pass_on_remarks(const Model *model) {

    Messages remarks = {0};
    EACH (warning, model->basis.remarks->warnings) PUSH(model->job->arena, remarks, *warning);
    SORT(remarks, compare_messages);
    EACH (warning, remarks) job_pass_on(model->job, warning);
}

void account_warn(const Account *account, const YearTotals *totals) {
    const Model *model = account->model;
    pass_on_remarks(model);
    for (int item = 0; item < ITEM_COUNT; item++) warn_not_estimated(model, totals, (Item)item);
    warn_of_forest(model, totals);
    warn_of_not_reported(account);
    warn_of_double_counting(model);
    warn_of_factors(model);
}

Table *factors_used(const Model *model, Arena *arena) {
    FactorUse use = factor_use_of(model);
    return factor_use_table(&use, arena);
}
