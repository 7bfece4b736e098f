#include "quality/official.h"

#include "correct/adjust/official_areas.h"

static const double DEFAULT_TOLERANCE_PCT = 5;

/* `land` is NULL for all land. */
static double mapped_ha(const Account *account, int region, const char *land, int year) {
    double area_ha = 0;
    for (int each = 0; each < (int)model_region_count(account->model); each++)
        EACH (series, account->regions[each].list) {
            if (region != NO_REGION && region != each) break;
            if (series->key.kind == SERIES_AREA &&
                (!land || class_is_within(&account->model->basis, series->key.class_index, land)))
                area_ha += series->years[year];
        }
    return area_ha;
}

static void check_row(const Account *account, const OfficialArea *official, Table *checks) {
    const Model *model = account->model;
    Arena *arena = model->job->arena;
    double area_ha = mapped_ha(account, official->region, official->land, official->year - model->first_year);
    double limit_pct = isnan(official->tolerance_pct) ? DEFAULT_TOLERANCE_PCT : official->tolerance_pct;
    const char *subject = official->land ? official->land : _("all land");
    if (official->region != NO_REGION)
        subject = say(arena, "%s in %s", subject, model->ledger->strata[REGION].items[official->region]);
    const char *detail = "ha";
    if (official->area_ha > 0)
        detail = say(arena, "ha; differs by %+.1f %%, against a tolerance of %g %%",
                     100 * (area_ha / official->area_ha - 1), limit_pct);
    bool flagged = fabs(area_ha - official->area_ha) > limit_pct / 100 * official->area_ha;
    ADD_ROW(checks, TEXT("official_area"), TEXT(arena_format(arena, "%d", official->year)), TEXT(subject),
            NUMBER(area_ha), NUMBER(official->area_ha), TEXT(flagged ? "flagged" : "passed"), TEXT(detail));
}

bool check_official_areas(const Account *account, Table *checks) {
    const Model *model = account->model;
    OfficialAreas areas;
    TRY(official_areas_read(model->job, model->ledger, &model->method->tables[TABLES_OFFICIAL_AREAS], &areas));
    EACH (official, areas) check_row(account, official, checks);
    return true;
}
