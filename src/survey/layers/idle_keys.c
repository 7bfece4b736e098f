#include "survey/layers/idle_keys.h"

#include "base/text.h"
#include "project/layer_spec.h"

static bool check_raster_keys(Job *job, const Layer *layer) {
    const LayerSpec *spec = layer->spec;
    if (spec->prefix)
        return layer_refuse_idle_key(job, spec, "prefix",
                                     _("it cuts a field of polygons. For a raster, give ranges of codes in a legend"));
    bool has_names = false;
    EACH (file, layer->files) has_names |= file->attributes.count > 0;
    EACH (code, layer->codebook->nodata) {
        bool is_number = text_to_number(*code, &(double){0}) || text_among(*code, "none|nan|.nan|inf|-inf");
        if (spec->has_own_nodata && !is_number && !has_names)
            return layer_refuse_idle_key(
                job, spec, "nodata",
                say(job->arena, "a raster holds numbers, and '%s' is none. List each number", *code));
    }
    return true;
}

static bool check_polygon_keys(Job *job, const LayerSpec *spec) {
    if (spec->all_bands) return layer_refuse_idle_key(job, spec, "band", _("polygons have no bands. Remove it"));
    if (!layer_spec_is_outline(spec)) return true;
    const char *key = NULL;
    if (spec->has_own_unlisted) key = "unlisted";
    if (spec->date_order) key = "date_order";
    if (spec->encoding) key = "encoding";
    if (spec->prefix) key = "prefix";
    if (!key) return true;
    return layer_refuse_idle_key(job, spec, key, _("no field of its polygons is read. Remove it"));
}

bool layer_check_keys(Job *job, const Layer *layer) {
    const LayerSpec *spec = layer->spec;
    bool takes_any_value = spec->role == ROLE_BOUNDARY || spec->role == REGION || spec->role == ROLE_SPECIES;
    if (spec->has_own_unlisted && takes_any_value && !spec->legend)
        return layer_refuse_idle_key(job, spec, "unlisted", _("it has no legend that could lack a code. Remove it"));
    return layer->polygons ? check_polygon_keys(job, spec) : check_raster_keys(job, layer);
}

bool layer_check_nodata_met(Job *job, const Layer *layer, bool some_are_off_grid) {
    const LayerSpec *spec = layer->spec;
    const Codebook *codebook = layer->codebook;
    if (!spec->has_own_nodata || (some_are_off_grid && spec->role != ROLE_BOUNDARY)) return true;
    g_autoptr(Arena) arena = arena_open();
    Names met = {0};
    for (size_t slot = 1; slot <= codebook->codes.list.count; slot++)
        if (!codebook->slots[slot].value) names_add(arena, &met, text_code(arena, codebook->slots[slot].code));
    Texts unmet = {0};
    EACH (code, spec->nodata)
        if (names_find(&met, text_code(arena, *code)) < 0) PUSH(arena, unmet, *code);
    if (!unmet.count) return true;
    const char *path = layer_path(job->arena, layer);
    const char *listed = text_some(job->arena, &unmet, 8);
    if (spec->role == ROLE_BOUNDARY)
        return REFUSE(job, "boundary_value_absent",
                      "%s: no polygon of %s has the value %s, so `nodata` would not leave it out. Check its spelling, "
                      "and `field:`",
                      spec->place, path, listed);
    job_warn(job, UNKNOWN_STAKE, "nodata_never_met",
             "%s: no polygon of %s has the value %s, so listing it under `nodata` does nothing", spec->place, path,
             listed);
    return true;
}
