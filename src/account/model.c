#include "account/model.h"

#include "base/text.h"

/* 100-year potentials of CH4 and N2O, from the IPCC's assessment reports. AR6's methane is the non-fossil value. */
static const double GWPS[][GAS_COUNT] = {
    [GWP_SAR] = {1, 21, 310}, [GWP_AR4] = {1, 25, 298}, [GWP_AR5] = {1, 28, 265}, [GWP_AR6] = {1, 27, 273}};

int builtin_stand_in(const Model *model, const char *name) {
    return (int)model->ledger->classes.count + text_choice(name, BUILTIN_CLASS_NAMES);
}

static void trace_lineages(Pool *pool, Model *model) {
    const LandClasses *own = &model->ledger->classes;
    EACH (each, *own) PUSH(pool, model->classes, *each);
    for (const char *const *name = BUILTIN_CLASS_NAMES; *name; name++)
        PUSH(pool, model->classes, (LandClass){*name, (Category)builtin_class_category(*name), "", true, "", ""});
    model->lineages = NEW(pool, Texts, model->classes.count);
    for (size_t i = 0; i < model->classes.count; i++)
        model->lineages[i] = class_lineage(pool, i < own->count ? own : &(LandClasses){0}, model->classes.items[i].name,
                                           model->classes.items[i].category);
    /* Upland's factor must not pass for that of set-aside land. */
    model->lineages[builtin_stand_in(model, "set_aside")].count = 1;
}

bool class_is_like(const Model *model, int class_index, const char *builtin) {
    return texts_have(&model->lineages[class_index], builtin);
}

bool class_is_within(const Model *model, int class_index, const char *name) {
    return lineage_is_within(&model->lineages[class_index], model_class(model, class_index)->category, name);
}

static bool has_own_factors(const Model *model, size_t region) {
    for (int parameter = 0; parameter < PARAMETER_COUNT; parameter++)
        if (factors_name(model->factors, (Parameter)parameter, BY_REGION, model->keys[REGION][region])) return true;
    EACH (series, model->activities->series)
        if (activity_is_share(series->kind) && series->region == (int)region) return true;
    return false;
}

/* For each year, whether the region's own statistics replace its mapped paddy, and its crown cover. */
static const char *replaced_defaults(Pool *pool, const Model *model, size_t region) {
    char *years = pool_take(pool, g_strnfill(2 * (size_t)model->year_count, '-'));
    EACH (series, model->activities->series) {
        bool trees = series->kind == A_CROWN_AREA || series->kind == A_TREES;
        if (series->region != (int)region || (!trees && series->kind != A_RICE_AREA)) continue;
        for (int year = 1; year < model->year_count; year++)
            if (!isnan(series->amounts[year])) years[2 * year + trees] = '+';
    }
    return years;
}

static void join_regions(Job *job, Model *model) {
    g_autoptr(Pool) pool = pool_open();
    Names groups = {0};
    uint16_t *first_of_group = NEW(pool, uint16_t, model_region_count(model));
    model->factor_region = NEW(job->pool, uint16_t, model_region_count(model));
    for (size_t region = 0; region < model_region_count(model); region++) {
        model->factor_region[region] = (uint16_t)region;
        if (has_own_factors(model, region)) continue;
        size_t known = groups.list.count,
               group = (size_t)names_add(pool, &groups, replaced_defaults(pool, model, region));
        if (group == known) first_of_group[group] = (uint16_t)region;
        model->factor_region[region] = first_of_group[group];
    }
}

static bool name_strata(Job *job, Model *model) {
    const Ledger *ledger = model->ledger;
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++) {
        model->keys[stratum] = NEW(job->pool, const char *, ledger->strata[stratum].count);
        for (size_t i = 0; i < ledger->strata[stratum].count; i++) {
            const char *name = ledger->strata[stratum].items[i];
            model->keys[stratum][i] = stratum == REGION ? text_code(job->pool, name) : name;
            if (stratum == MANAGEMENT && *name && !practices_are_known(model->factors, name))
                return REFUSE(job,
                              "%s: the management '%s' is no known practice. Give the layer a legend that maps it to "
                              "one such as no_till+high_input",
                              ledger->project, name);
        }
    }
    join_regions(job, model);
    return true;
}

bool model_open_with(Job *job, const Ledger *ledger, const Method *method, Factors *factors,
                     const Activities *activities, const Correction *correction, Model *model) {
    *model =
        (Model){.job = job,
                .ledger = ledger,
                .method = method,
                .factors = factors,
                .activities = activities,
                .correction = correction,
                .units = correction->net_units,
                .units_are_mapped = true,
                .off_map = correction->off_map,
                .first_year = ledger_first_year(ledger),
                .timeline = timeline_make(job->pool, ledger->years.items, (int)ledger->years.count, method->timing),
                .net_areas = method->net_areas_only || ledger->approach == 1,
                .remarks = NEW(job->pool, Remarks, 1)};
    model->year_count = model->timeline.year_count;
    model->rules = (HectareRules){model->net_areas                     ? SOIL_STEP_AGGREGATE
                                  : method_uses_2019_soil_rule(method) ? SOIL_STEP_2019
                                                                       : SOIL_STEP_2006,
                                  method->transition_years, method->degrade_forest};
    for (int gas = 0; gas < GAS_COUNT; gas++) model->gwp[gas] = GWPS[method->gwp][gas];
    trace_lineages(job->pool, model);
    const Factor *lime = factors_choose(factors, P_LIME_IN_CROPLAND, &(FactorQuery){0}).factor;
    model->lime_in_cropland = lime && factor_value(lime, model->first_year, false) > 0;
    if (correction->map_error && !correction->net_units.count) model->posterior = &correction->map_error->posterior;
    return name_strata(job, model);
}

Model model_of_units(const Model *model, Units units) {
    Model of_units = *model;
    of_units.units = units;
    of_units.posterior = NULL;
    of_units.units_are_mapped = false;
    of_units.off_map = (Units){0};
    return of_units;
}

static ActivityScope activity_scope(const Ledger *ledger) {
    return (ActivityScope){&ledger->classes, &ledger->strata[REGION], ledger_first_year(ledger),
                           ledger_last_year(ledger) - ledger_first_year(ledger) + 1};
}

bool model_open(Job *job, const Ledger *ledger, const Method *method, Model *model) {
    Factors *factors = NEW(job->pool, Factors, 1);
    Activities *activities = NEW(job->pool, Activities, 1);
    ActivityScope scope = activity_scope(ledger);
    TRY(factors_read(job, &method->tables[TABLES_FACTORS], factors));
    TRY(activities_read(job, method, &scope, factors, activities));
    const Correction *correction = correction_make(job, ledger, method);
    TRY(correction);
    return model_open_with(job, ledger, method, factors, activities, correction, model);
}
