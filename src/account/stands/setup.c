#include "account/stands/setup.h"

#include "base/text.h"
#include "sources/registry.h"

/* NULL where there is no such raster. */
static const Parameter *mapped_parameter(const Catalogue *catalogue, const TraitLayers *layers, CellFactor factor) {
    const char *name = layers->maps[factor].parameter;
    const Parameter *parameter = name ? parameter_named(catalogue, name) : NULL;
    return parameter && parameter->may_be_mapped && parameter->cell_factor == factor ? parameter : NULL;
}

void factors_add_maps(Arena *arena, const TraitLayers *layers, Factors *factors) {
    for (CellFactor kind = 0; kind < CELL_FACTOR_COUNT; kind++) {
        const FactorMap *map = &layers->maps[kind];
        const Parameter *parameter = mapped_parameter(factors->catalogue, layers, kind);
        if (!parameter) continue;
        /* The statistics count as the file after the last. */
        Factor factor = factor_for_all_land(parameter, factors->file_count + 1, map->file_name);
        factor.is_mapped = true;
        const char *of_year = map->year ? say(arena, " in %d", map->year) : "";
        const char *source = say(arena, "the raster's mean%s over %s ha; each cell has its own value", of_year,
                                 text_amount(arena, map->area_ha));
        factors_add(arena, factors, &factor, (FactorPoint){0, 0, map->mean, map->uncertainty_pct, source, "mapped", 0});
    }
}

static bool names_class(const Basis *basis, const Factor *curve, size_t class_index) {
    EACH (name, basis->lineages[class_index].names)
        if (text_among(*name, curve->selectors[BY_CLASS])) return true;
    return !*curve->selectors[BY_CLASS];
}

static void follow_class(Arena *arena, size_t class_index, Basis *basis) {
    if (class_index <= CLASS_UNCLASSIFIED || text_equal(basis->classes.items[class_index].name, NOT_REPORTED)) return;
    if (!basis->stands.of_class) basis->stands.of_class = NEW(arena, bool, basis->classes.count);
    basis->stands.of_class[class_index] = true;
}

void basis_follow_forest(Arena *arena, Basis *basis) {
    for (size_t i = 0; i < basis->own_class_count; i++)
        if (basis->classes.items[i].category == FOREST) follow_class(arena, i, basis);
}

static void follow_curves(Arena *arena, Basis *basis) {
    EACH (list, basis->factors->lists)
        EACH (factor, *list) {
            basis->stands.has_curves |= (*factor)->is_curve;
            for (size_t i = 0; (*factor)->is_curve && i < basis->own_class_count; i++)
                if (basis->classes.items[i].category != FOREST && names_class(basis, *factor, i))
                    follow_class(arena, i, basis);
        }
}

static Texts species_of(Job *job, const Ledger *ledger, const Method *method) {
    Texts species = {0};
    const char *usual = method->species;
    if (*usual) usual = species_with_kind(job->arena, builtin_legend(job, SPECIES_LEGEND), usual, "");
    PUSH(job->arena, species, usual);
    for (size_t i = 1; i < ledger->strata[SPECIES_NAMES].count; i++)
        PUSH(job->arena, species, ledger->strata[SPECIES_NAMES].items[i]);
    return species;
}

void basis_set_stands(Job *job, const Ledger *ledger, const TraitLayers *layers, const Method *method, Basis *basis) {
    StandBasis *stands = &basis->stands;
    *stands = (StandBasis){.has_ages = layers_give(layers, LEAST_AGE),
                           .has_losses = layers_give(layers, FELLING_YEAR) || layers_give(layers, FIRE_YEAR),
                           .ages_year = layers->ages_year - basis->first_year,
                           .stock_year = layers->maps[CELL_STOCK].year - basis->first_year,
                           .usual_site_index_dm = method->site_index_dm};
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++)
        stands->mapped[factor] = mapped_parameter(basis->factors->catalogue, layers, factor);
    Texts species = species_of(job, ledger, method);
    basis_set_species(job->arena, &species, basis);
    follow_curves(job->arena, basis);
    bool has_species = layers_give(layers, SPECIES) || *method->species;
    if (stands->has_ages || stands->has_curves || stands->has_losses || has_species || stands->mapped[CELL_GROWTH])
        basis_follow_forest(job->arena, basis);
    for (size_t i = 0; stands->mapped[CELL_STOCK] && i < basis->own_class_count; i++)
        follow_class(job->arena, i, basis);
}

ItemSet items_of_map(const StandBasis *stands, CellFactor factor) {
    ItemSet items = {0};
    for (int item = 0; stands->mapped[factor] && item < ITEM_COUNT; item++) {
        const ItemInfo *info = ITEMS[item];
        for (const Parameter *const *told = info->told_factors; told && *told; told++)
            items_add_if(&items, item, *told == stands->mapped[factor]);
        items_add_if(&items, item, factor == CELL_SOIL && info->needs_mineral_soil);
        items_add_if(&items, item,
                     factor_has_levels(factor) && info->from_stands && (stands->has_ages || stands->has_losses));
    }
    return items;
}
