#include "inventory/comparison.h"

#include "account/compute.h"
#include "account/totals.h"
#include "base/text.h"

#include <string.h>

typedef struct {
    Job *job;
    int first_year, last_year;
    /* The mixture of the two accounts that stands at present. */
    const Ledger *ledger;
    Method method;
    Factors factors;
    const Activities *activities;
    const Correction *correction;
    double (*t_co2e)[SECTOR_COUNT][ITEM_COUNT];
    Table *differences;
} Comparison;

/* `cause` is NULL for the start. */
static bool take_step(Comparison *comparison, const char *cause) {
    g_autoptr(Arena) arena = arena_open();
    Model model;
    Account account;
    TRY(model_open_with(comparison->job, comparison->ledger, &comparison->method, &comparison->factors,
                        comparison->activities, comparison->correction, &model));
    model.basis.remarks = NULL;
    TRY(account_compute(&model, arena, cause ? cause : N_("first account"), NULL, NULL, &account));
    const YearTotals *totals = account_totals(&account, arena, WHOLE_AREA);
    for (int year = comparison->first_year; year <= comparison->last_year; year++)
        for (int sector = 0; sector < SECTOR_COUNT; sector++) {
            Line line = totals_line(&totals[year - model.first_year], sector, true, true);
            for (Item item = 0; item < ITEM_COUNT; item++) {
                double *before = &comparison->t_co2e[year - comparison->first_year][sector][item];
                double now = line.tonnes[item] * item_gwp(&model, item);
                /* What is only rounding is left for a later cause to take up. */
                if (cause && fabs(now - *before) <= 1e-11 * fabs(now)) continue;
                if (cause)
                    ADD_ROW(comparison->differences, NUMBER(year), TEXT(SECTORS[sector].name),
                            TEXT(ITEMS[item]->source), TEXT(cause), NUMBER(now - *before));
                *before = now;
            }
        }
    return true;
}

static bool same_factor(const Factor *a, const Factor *b) {
    bool same = a->points.count == b->points.count && a->is_mapped == b->is_mapped && a->is_curve == b->is_curve &&
                a->site_index_m == b->site_index_m;
    for (int i = 0; same && i < SELECTOR_COUNT; i++) same = text_equal(a->selectors[i], b->selectors[i]);
    for (size_t i = 0; same && i < a->points.count; i++) {
        const FactorPoint *p = &a->points.items[i];
        const FactorPoint *q = &b->points.items[i];
        same = p->year == q->year && p->age == q->age && (p->value == q->value || (isnan(p->value) && isnan(q->value)));
    }
    return same;
}

static bool swap_parameter(Comparison *comparison, const Factors *second, size_t parameter) {
    FactorList *before = &comparison->factors.lists.items[parameter];
    const FactorList *after = &second->lists.items[parameter];
    bool same = before->count == after->count;
    for (size_t i = 0; same && i < after->count; i++) same = same_factor(before->items[i], after->items[i]);
    *before = *after;
    if (same) return true;
    return take_step(comparison,
                     arena_format(comparison->job->arena, "factor:%s", second->catalogue->parameter_names[parameter]));
}

/* A parameter that goes away goes before those that it used, and one that arrives comes after them. */
static bool swap_factors(Comparison *comparison, const Factors *second) {
    for (size_t parameter = second->lists.count; parameter-- > 0;) {
        if (!second->lists.items[parameter].count) TRY(swap_parameter(comparison, second, parameter));
    }
    for (size_t parameter = 0; parameter < second->lists.count; parameter++) {
        if (second->lists.items[parameter].count) TRY(swap_parameter(comparison, second, parameter));
    }
    return true;
}

static bool same_documents(const Documents *a, const Documents *b) {
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = a->items[i].size == b->items[i].size && !memcmp(a->items[i].data, b->items[i].data, a->items[i].size);
    return same;
}

static bool swap_areas(Comparison *comparison, const Results *first, const Results *second, const Model *second_model) {
    comparison->ledger = &second->ledger;
    if (text_equal(first->ledger.fingerprint, second->ledger.fingerprint) &&
        first->ledger.area_ha == second->ledger.area_ha && first->ledger.approach == 3)
        return true;
    /* The first's statistics are read again for the second's years and regions. If they do not fit, they change with
     * the land. */
    Model refitted;
    bool fits =
        model_open(job_aside(comparison->job, comparison->job->arena), &second->ledger, &first->method, &refitted);
    if (!fits)
        job_warn(comparison->job, NO_STAKE, "causes_mixed",
                 "the first account's statistics or corrections do not fit the second's land, so "
                 "`areas` includes the change of those");
    comparison->correction = fits ? refitted.correction : second_model->correction;
    if (!fits) comparison->method.net_areas_only = second->method.net_areas_only;
    comparison->activities = fits ? refitted.basis.activities : second_model->basis.activities;
    return take_step(comparison, "areas");
}

Table *compare_accounts(Job *job, const Results *first, const Results *second, int first_year, int last_year) {
    Model first_model;
    Model second_model;
    TRY(model_open(job, &first->ledger, &first->method, &first_model));
    TRY(model_open(job, &second->ledger, &second->method, &second_model));
    Comparison comparison = {.job = job,
                             .first_year = first_year,
                             .last_year = last_year,
                             .ledger = &first->ledger,
                             .method = first->method,
                             .factors = *first_model.basis.factors,
                             .activities = first_model.basis.activities,
                             .correction = first_model.correction,
                             .differences = table_open(job->arena, "#year,category,source,cause,#t_co2e")};
    comparison.t_co2e = arena_alloc(job->arena, (size_t)(last_year - first_year) + 1, sizeof *comparison.t_co2e);
    /* The soil rule follows the factor set, but changes with the method. */
    comparison.method.soil_rule = method_uses_2019_soil_rule(&first->method) ? SOIL_RULE_2019 : SOIL_RULE_2006;

    TRY(take_step(&comparison, NULL));
    TRY(swap_areas(&comparison, first, second, &second_model));
    comparison.activities = second_model.basis.activities;
    bool same_statistics =
        same_documents(&first->method.tables[TABLES_ACTIVITY], &second->method.tables[TABLES_ACTIVITY]) &&
        first->method.activity_mean_years == second->method.activity_mean_years;
    if (!same_statistics) TRY(take_step(&comparison, "activity"));
    TRY(swap_factors(&comparison, second_model.basis.factors));
    comparison.method = second->method;
    comparison.method.gwp = first->method.gwp;
    comparison.correction = second_model.correction;
    TRY(take_step(&comparison, "method"));
    comparison.method.gwp = second->method.gwp;
    if (first->method.gwp != second->method.gwp) TRY(take_step(&comparison, "gwp"));
    table_group(comparison.differences, 4);
    return comparison.differences;
}
