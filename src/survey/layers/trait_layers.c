#include "survey/layers/trait_layers.h"

#include "base/text.h"
#include "factors/factor_file.h"
#include "geo/field.h"
#include "sources/registry.h"

/* A shapefile cuts names to ten letters. Of two fields for one role, the first says more. */
static const struct {
    int role;
    const char *field, *legend;
} FOREST_MAP_FIELDS[] = {
    {ROLE_STAND_AGE, "^(?:agcls|영급)", "kr-age-class"},
    {ROLE_SPECIES, "^(?:koftr|수종)", SPECIES_LEGEND},
    {ROLE_SPECIES, "^(?:frtp|임상)", "kr-forest-type"},
};

static Texts fields_to_choose_from(Job *job, const LayerSpec *spec, const LayerFile *file) {
    Texts names = {0};
    if (spec->field) PUSH(job->arena, names, spec->field);
    if (spec->field || !file->polygons) return names;
    g_autoptr(Arena) arena = arena_open();
    OGRLayerH layer = layer_file_open_polygons(job, arena, file);
    return layer ? field_names(job->arena, layer) : names;
}

static const char *field_like(Arena *arena, const Texts *names, const char *pattern) {
    EACH (name, *names)
        if (text_capture(arena, pattern, *name)) return *name;
    return NULL;
}

const char *forest_map_field(Arena *arena, const Texts *names, int role) {
    const char *field = NULL;
    for (size_t i = 0; !field && i < G_N_ELEMENTS(FOREST_MAP_FIELDS); i++)
        if (FOREST_MAP_FIELDS[i].role == role) field = field_like(arena, names, FOREST_MAP_FIELDS[i].field);
    return field;
}

/* Read as they stand, the codes of 영급 would pass for ages of 1 to 9 years. */
static void recognise_forest_map(Job *job, const LayerFile *file, LayerSpec *spec) {
    Texts names = fields_to_choose_from(job, spec, file);
    bool is_builtin = spec->legend && spec->legend->document.builtin;
    for (size_t i = 0; i < G_N_ELEMENTS(FOREST_MAP_FIELDS); i++) {
        const char *legend = FOREST_MAP_FIELDS[i].legend;
        const char *field = field_like(job->arena, &names, FOREST_MAP_FIELDS[i].field);
        if (!field || FOREST_MAP_FIELDS[i].role != spec->role) continue;
        if (is_builtin && !text_equal(spec->legend->document.name, legend)) continue;
        spec->field = field;
        if (!spec->legend) spec->legend = builtin_legend(job, legend);
        spec->takes_other_names = spec->role == ROLE_SPECIES && spec->legend->document.builtin;
        return;
    }
}

void stand_layer_prepare(Job *job, const Project *project, Layer *layer) {
    LayerSpec *spec = arena_take(job->arena, g_memdup2(layer->spec, sizeof *spec));
    recognise_forest_map(job, layer->files.items, spec);
    layer->spec = spec;
    layer->codebook = codebook_open(job, spec, &project->classes);
    if (spec->role == ROLE_SPECIES) layer->codebook->known_species = builtin_legend(job, SPECIES_LEGEND);
}

bool factor_layer_settle(Job *job, Layer *layer) {
    const LayerSpec *spec = layer->spec;
    const Catalogue *catalogue = catalogue_of(job->arena, SOURCES);
    Texts names = {0};
    EACH (parameter, catalogue->parameters)
        if ((*parameter)->may_be_mapped) PUSH(job->arena, names, (*parameter)->name);
    layer->parameter = parameter_named(catalogue, spec->parameter);
    if (!layer->parameter || !layer->parameter->may_be_mapped)
        return REFUSE(job, "factor_not_mapped", "%s: a raster cannot give '%s'. Use one of: %s", spec->place,
                      spec->parameter, text_join(job->arena, names.items, names.count, ", "));
    if (layer->polygons || spec->field)
        return REFUSE(job, "factor_map_of_polygons",
                      "%s: %s takes a raster of its values, and no polygons or `field:`. Make one with gdal_rasterize",
                      spec->place, spec->parameter);
    codebook_list_levels(layer->codebook, layer->parameter->most);
    return true;
}

static int year_of_stocks(Job *job, const Project *project, const Layer *layer) {
    const LayerSpec *spec = layer->spec;
    bool has_a_year = layer->parameter->cell_factor == CELL_STOCK;
    if (spec->year && !has_a_year)
        job_warn(job, NO_STAKE, "factor_map_year_unused", "%s: %s holds in every year, so its `year:` does nothing",
                 spec->place, spec->parameter);
    if (!has_a_year || !project->years.count) return 0;
    if (spec->year) return spec->year;
    job_warn(job, ALL_THE_CHANGE, "factor_map_year_assumed",
             "%s: %s has no `year:`, so it is taken to show %d, the year of the first map. If it is later, land "
             "cleared before then loses too little",
             spec->place, spec->parameter, project->years.items[0]);
    return project->years.items[0];
}

static bool describe_map(Job *job, Stack *stack, const Layer *layer) {
    const LayerSpec *spec = layer->spec;
    CellFactor factor = layer->parameter->cell_factor;
    FactorMap *map = &stack->trait_layers.maps[factor];
    if (map->parameter)
        return REFUSE(job, "factor_maps_rival", "%s: %s and %s give the same thing. Keep one", spec->place,
                      map->parameter, spec->parameter);
    *map = (FactorMap){.parameter = layer->parameter->name,
                       .file_name = arena_take(job->arena, g_filename_display_basename(layer_path(job->arena, layer))),
                       .year = year_of_stocks(job, stack->project, layer),
                       .scale = layer->files.items->scale,
                       .uncertainty_pct = spec->has_uncertainty ? spec->uncertainty_pct : NAN};
    stack->trait_layers.traits |= 1U << level_trait(factor);
    return true;
}

bool stack_describe_traits(Job *job, Stack *stack) {
    static const unsigned TRAITS_OF[ROLE_COUNT] = {[ROLE_STAND_AGE] = 1U << LEAST_AGE | 1U << AGE_COUNT,
                                                   [ROLE_SPECIES] = 1U << SPECIES,
                                                   [ROLE_SITE_INDEX] = 1U << SITE_INDEX_DM,
                                                   [ROLE_FELLING] = 1U << FELLING_YEAR,
                                                   [ROLE_FIRE] = 1U << FIRE_YEAR};
    EACH (layer, stack->layers) {
        stack->trait_layers.traits |= TRAITS_OF[layer->spec->role];
        if (layer->spec->role == ROLE_STAND_AGE) stack->trait_layers.ages_year = layer->spec->year;
        if (layer->parameter) TRY(describe_map(job, stack, layer));
    }
    return true;
}
