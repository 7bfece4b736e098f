#include "quality/stakes.h"

#include "base/text.h"
#include "quality/intensity.h"

#include <stdlib.h>

/* A warning could change the headline if this share of it is at stake. A rule of thumb. */
static const double WEIGHTY_SHARE = 0.05;

/* What stakes are measured against. Fluxes are the last year's, and gross: added up whatever their sign. */
typedef struct {
    const Model *model;
    const YearTotals *last;
    double headline_t_co2e; /* the size of the net flux of land, and of each other sector's */
    double land_ha, land_t_co2e;
    double changed_ha, converted_ha, converted_t_co2e;
} Scale;

static double gross_t_co2e(const Model *model, Line line) {
    double sum = 0;
    for (Item item = 0; item < ITEM_COUNT; item++) sum += fabs(line.tonnes[item]) * item_gwp(model, item);
    return sum;
}

static Scale scale_of(const Account *account, const YearTotals *totals) {
    const Model *model = account->model;
    Scale scale = {.model = model, .last = &totals[model->year_count - 1], .land_ha = model->ledger->area_ha};
    scale.headline_t_co2e = fabs(totals_lulucf_t_co2e(model, scale.last));
    for (int sector = 0; sector < SECTOR_COUNT; sector++) {
        if (!SECTORS[sector].in_lulucf) scale.headline_t_co2e += fabs(totals_sector_t_co2e(model, scale.last, sector));
        if (!sector_is_land(sector)) continue;
        scale.converted_ha += totals_line(scale.last, sector, false, true).area_ha;
        scale.converted_t_co2e += gross_t_co2e(model, totals_line(scale.last, sector, false, true));
        scale.land_t_co2e += gross_t_co2e(model, totals_line(scale.last, sector, true, false));
    }
    scale.land_t_co2e += scale.converted_t_co2e;
    const Interval *intervals = account_intervals(account, AS_MAPPED, model->job->arena);
    for (size_t i = 0; i + 1 < model->ledger->years.count; i++) scale.changed_ha += interval_changed_ha(&intervals[i]);
    return scale;
}

static double source_t_co2e(const Scale *scale, Item of_source) {
    double sum = 0;
    for (int sector = 0; sector < SECTOR_COUNT; sector++) {
        Line line = totals_line(scale->last, sector, true, true);
        for (Item item = 0; item < ITEM_COUNT; item++)
            if (text_equal(ITEMS[item]->source, ITEMS[of_source]->source))
                sum += fabs(line.tonnes[item]) * item_gwp(scale->model, item);
    }
    return sum;
}

typedef enum { WEIGHS_YES, WEIGHS_UNKNOWN, WEIGHS_NO } Weighs;

typedef struct {
    const Message *warning;
    double t_co2e, area_ha; /* NaN where they are not known */
    Weighs weighs;
} Weighed;

/* Hectares are taken to have the mean flux of their kind. Where that is nothing, as when all is NE, their share counts.
 */
static void weigh_land(Weighed *weighed, double all_ha, double all_t_co2e) {
    double area_ha = weighed->warning->stake.amount;
    weighed->area_ha = area_ha < G_MAXFLOAT ? area_ha : all_ha;
    double share = all_ha > 0 ? fmin(area_ha / all_ha, 1) : 0;
    weighed->t_co2e = share * all_t_co2e;
    if (all_t_co2e == 0 && share >= WEIGHTY_SHARE) {
        weighed->t_co2e = NAN;
        weighed->weighs = WEIGHS_YES;
    }
}

static Weighed weigh(const Scale *scale, const Message *warning) {
    Stake stake = warning->stake;
    Weighed weighed = {warning, NAN, NAN, stake.kind == STAKE_UNKNOWN ? WEIGHS_UNKNOWN : WEIGHS_NO};
    if (stake.kind == STAKE_UNKNOWN && stake.amount > 0) weighed.area_ha = stake.amount;
    if (stake.kind == STAKE_TONNES) weighed.t_co2e = stake.amount;
    if (stake.kind == STAKE_LAND) weigh_land(&weighed, scale->land_ha, scale->land_t_co2e);
    if (stake.kind == STAKE_CHANGE) weigh_land(&weighed, scale->changed_ha, scale->converted_t_co2e);
    if (stake.kind == STAKE_CONVERTED) weigh_land(&weighed, scale->converted_ha, scale->converted_t_co2e);
    if (stake.kind == STAKE_SOURCE && stake.amount < ITEM_COUNT)
        weighed.t_co2e = source_t_co2e(scale, (Item)stake.amount);
    if (stake.kind == STAKE_SECTOR && stake.amount < SECTOR_COUNT)
        weighed.t_co2e = gross_t_co2e(scale->model, totals_line(scale->last, (int)stake.amount, true, true));
    /* New forest always does, and the rest unless it has factors of its own. */
    bool has_defaults = scale->model->basis.remarks->any_default_forest_growth;
    if (stake.kind == STAKE_DEFAULT_FOREST)
        weighed.t_co2e = gross_t_co2e(scale->model, totals_line(scale->last, FOREST, has_defaults, true));
    if (weighed.t_co2e > WEIGHTY_SHARE * scale->headline_t_co2e) weighed.weighs = WEIGHS_YES;
    return weighed;
}

static int compare_weightiest_first(const void *left, const void *right) {
    const Weighed *a = left;
    const Weighed *b = right;
    int sign = COMPARE(a->weighs, b->weighs);
    if (!sign) sign = COMPARE(fmax(b->t_co2e, 0), fmax(a->t_co2e, 0));
    if (!sign) sign = COMPARE(fmax(b->area_ha, 0), fmax(a->area_ha, 0));
    if (!sign) sign = COMPARE(a->warning->stake.kind, b->warning->stake.kind);
    return sign ? sign : g_strcmp0(a->warning->text, b->warning->text);
}

Table *warnings_ranked(const Account *account, const YearTotals *totals) {
    static const char *const ANSWERS[] = {[WEIGHS_YES] = "yes", [WEIGHS_UNKNOWN] = "unknown", [WEIGHS_NO] = "no"};
    Job *job = account->model->job;
    Scale scale = scale_of(account, totals);
    VECTOR(Weighed) all = {0};
    EACH (warning, job->warnings) PUSH(job->arena, all, weigh(&scale, warning));
    SORT(all, compare_weightiest_first);
    Table *table = table_open(job->arena, WARNING_COLUMNS);
    EACH (each, all)
        ADD_ROW(table, NUMBER(table->row_count + 1), TEXT(each->warning->id), NUMBER(each->t_co2e),
                NUMBER(each->area_ha), TEXT(ANSWERS[each->weighs]), TEXT(each->warning->text));
    return table;
}
