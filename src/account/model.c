#include "account/model.h"

#include "account/mapped_land.h"
#include "account/place.h"
#include "account/stands/setup.h"
#include "base/text.h"
#include "factors/factor_file.h"
#include "factors/statistics/activity_file.h"
#include "ledger/tables.h"
#include "sources/land/mineral_soil.h"
#include "sources/land/soil_practices.h"

/* 100-year potentials of CH4 and N2O, from the IPCC's assessment reports. AR6's methane is the non-fossil value. */
static const double GWPS[][GAS_COUNT] = {
    [GWP_SAR] = {1, 21, 310}, [GWP_AR4] = {1, 25, 298}, [GWP_AR5] = {1, 28, 265}, [GWP_AR6] = {1, 27, 273}};

static bool has_own_factors(const Model *model, size_t region) {
    const Factors *factors = model->basis.factors;
    EACH (parameter, factors->catalogue->parameters)
        if (factors_name(factors, *parameter, BY_REGION, model->basis.keys[REGION][region])) return true;
    EACH (series, model->basis.activities->series)
        if (activity_is_share(series->kind) && series->region == (int)region) return true;
    return false;
}

/* For each activity that the maps stand in for, a mark for each year in which the region's own statistics replace it.
 */
static const char *replaced_defaults(Arena *arena, const Model *model, size_t region) {
    const char *marks = "";
    EACH (kind, model->basis.factors->catalogue->kinds) {
        if (!(*kind)->mapped_amount) continue;
        char *years = arena_take(arena, g_strnfill((size_t)model->year_count, '-'));
        EACH (series, model->basis.activities->series) {
            if (series->region != (int)region || !activities_give_alike(series->kind, *kind)) continue;
            for (int year = 1; year < model->year_count; year++)
                if (!isnan(series->amounts[year])) years[year] = '+';
        }
        marks = arena_format(arena, "%s%s", marks, years);
    }
    return marks;
}

static void join_regions(Job *job, Model *model) {
    g_autoptr(Arena) arena = arena_open();
    Names groups = {0};
    uint16_t *first_of_group = NEW(arena, uint16_t, model_region_count(model));
    model->basis.factor_region = NEW(job->arena, uint16_t, model_region_count(model));
    for (size_t region = 0; region < model_region_count(model); region++) {
        model->basis.factor_region[region] = (uint16_t)region;
        if (has_own_factors(model, region)) continue;
        size_t known = groups.list.count;
        size_t group = (size_t)names_add(arena, &groups, replaced_defaults(arena, model, region));
        if (group == known) first_of_group[group] = (uint16_t)region;
        model->basis.factor_region[region] = first_of_group[group];
    }
}

static bool name_strata(Job *job, Model *model) {
    const Ledger *ledger = model->ledger;
    const RegionIndex *regions = region_index_open(job->arena, &ledger->strata[REGION]);
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++) {
        model->basis.keys[stratum] = NEW(job->arena, const char *, ledger->strata[stratum].count);
        for (size_t i = 0; i < ledger->strata[stratum].count; i++) {
            const char *name = ledger->strata[stratum].items[i];
            model->basis.keys[stratum][i] = stratum == REGION ? region_key(regions, i) : name;
            if (stratum == MANAGEMENT && *name && !practices_are_known(model->basis.factors, name))
                return REFUSE(job, "management_unknown",
                              "%s: the management '%s' is no known practice. Give the layer a legend that maps it to "
                              "one such as no_till+high_input",
                              ledger->project, name);
        }
    }
    join_regions(job, model);
    return true;
}

static SoilRule soil_rule_of(const Model *model) {
    if (model->net_areas) return SOIL_STEP_AGGREGATE;
    return method_uses_2019_soil_rule(model->method) ? SOIL_STEP_2019 : SOIL_STEP_2006;
}

static int sector_of(const Model *model, const ItemInfo *item) {
    if (!item->into_cropland) return item->sector;
    const Factor *moved = factors_choose(model->basis.factors, item->into_cropland, &(FactorQuery){0}).factor;
    return moved && factor_value(moved, model->first_year, false) > 0 ? WITH_ITS_LAND : item->sector;
}

static void choose_sectors(Model *model) {
    for (Item item = 0; item < ITEM_COUNT; item++) model->item_sectors[item] = sector_of(model, ITEMS[item]);
    for (int sector = 0; sector < SECTOR_COUNT; sector++)
        model->has_sector[sector] = sector != SECTOR_WASTE && ledger_has_land(model->ledger);
    EACH (series, model->basis.activities->series)
        for (const int *item = series->kind->gives; item && *item != NO_ITEM; item++)
            model->has_sector[model->item_sectors[*item]] |= model->item_sectors[*item] != WITH_ITS_LAND;
}

static void set_details(Job *job, Model *model) {
    const TraitLayers *layers = &model->ledger->trait_layers;
    const StandBasis *stands = &model->basis.stands;
    const TraitLayers none = {0};
    if (layers->traits && model->net_areas) {
        remark(&model->basis, WHOLE_SECTOR(FOREST), "stands_need_places",
               "Approach 1 does not know where land lies, so it takes the tables in place of the layers of stands, "
               "losses and factors. Remove `approach: 1` to use them");
        layers = &none;
    }
    basis_set_stands(job, model->ledger, layers, model->method, &model->basis);
    model->has_details = stands->of_class || factor_map_count(layers);
    model->soil_is_proportional = !factors_of(model->basis.factors, &P_SOC_STOCK)->count;
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++)
        model->items_of_map[factor] = items_of_map(stands, factor);
    if (stands->has_ages && !stands->has_curves)
        remark(&model->basis, WHOLE_SECTOR(FOREST), "ages_without_curves",
               "no factor has a curve by age, so stands over %d years old all take the same stock and growth. Add "
               "korea-yield to `factors:`, or rows with an `age`",
               model->rules.transition_years);
}

bool model_open_with(Job *job, const Ledger *ledger, const Method *method, Factors *factors,
                     const Activities *activities, const Correction *correction, Model *model) {
    *model =
        (Model){.job = job,
                .ledger = ledger,
                .method = method,
                .basis = {.factors = factors,
                          .chosen_rows = chosen_rows_open(job->arena),
                          .activities = activities,
                          .first_year = ledger_first_year(ledger)},
                .correction = correction,
                .units = correction->net_units,
                .units_are_mapped = true,
                .off_map = correction->off_map,
                .first_year = ledger_first_year(ledger),
                .timeline = timeline_make(job->arena, ledger->years.items, (int)ledger->years.count, method->timing),
                .net_areas = method->net_areas_only || ledger->approach == 1};
    model->basis.remarks = NEW(job->arena, Remarks, 1);
    model->basis.remarks->arena = job->arena;
    model->year_count = model->timeline.year_count;
    model->rules = (HectareRules){soil_rule_of(model), method->transition_years, method->degrade_forest};
    for (int gas = 0; gas < GAS_COUNT; gas++) model->gwp[gas] = GWPS[method->gwp][gas];
    basis_set_classes(job->arena, &ledger->classes, &model->basis);
    choose_sectors(model);
    if (correction->map_error && !correction->net_units.count) model->posterior = &correction->map_error->posterior;
    TRY(basis_set_place(job, ledger, method, &model->basis));
    set_details(job, model);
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

/* Those of the maps, as the ledger keeps them. The others have no classes, and do not read as such. */
static bool read_legends(Job *job, const Ledger *ledger, Legends *legends) {
    Documents documents = {0};
    if (ledger_has_table(ledger, "documents/legends")) TRY(ledger_get_documents(ledger, "legends", &documents));
    EACH (document, documents) {
        LandClasses classes = {0};
        classes_init(job->arena, &classes);
        EACH (each, ledger->classes)
            if (classes_find(&classes, each->name) < 0) PUSH(job->arena, classes, *each);
        const Legend *legend = legend_read(job_aside(job, job->arena), document, ROLE_EPOCH, &classes);
        if (legend) PUSH(job->arena, *legends, legend);
    }
    return true;
}

bool model_open(Job *job, const Ledger *ledger, const Method *method, Model *model) {
    Factors *factors = NEW(job->arena, Factors, 1);
    Activities *activities = NEW(job->arena, Activities, 1);
    ActivityScope scope = mapped_land_scope(job->arena, ledger);
    FactorScope land = {.regions = region_index_open(job->arena, scope.regions),
                        .transition_years = method->transition_years};
    TRY(read_legends(job, ledger, &land.legends));
    TRY(factors_read(job, catalogue_of(job->arena, SOURCES), &method->tables[TABLES_FACTORS], &land, factors));
    TRY(activities_read(job, method, &scope, factors, activities));
    factors_add_maps(job->arena, &ledger->trait_layers, factors);
    const Correction *correction = correction_make(job, ledger, method);
    TRY(correction);
    return model_open_with(job, ledger, method, factors, activities, correction, model);
}
