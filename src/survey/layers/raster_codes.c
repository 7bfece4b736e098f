#include "survey/layers/raster_codes.h"

#include "base/text.h"
#include "geo/files/years.h"
#include "io/gdal_use.h"

/* Three maps of one place mostly agree, and a picture's colours mostly do not. */
bool raster_check_no_picture(Job *job, const LayerFile *file) {
    enum { SIDE = 64 };
    if (!file->is_tagged_as_colours) return true;
    g_autoptr(Arena) arena = arena_open();
    GDALDatasetH dataset = own_dataset(arena, GDALOpen(file->gdal_path, GA_ReadOnly));
    Window middle = {MAX(file->width - SIDE, 0) / 2, MAX(file->height - SIDE, 0) / 2, MIN(file->width, SIDE),
                     MIN(file->height, SIDE)};
    size_t count = window_cells(middle);
    double *levels = NEW(arena, double, 3 * count);
    if (!dataset || GDALDatasetRasterIO(dataset, GF_Read, middle.x, middle.y, middle.width, middle.height, levels,
                                        middle.width, middle.height, GDT_Float64, 3, NULL, 0, 0, 0) != CE_None)
        return true;
    size_t grey = 0;
    for (size_t i = 0; i < count; i++) grey += levels[i] == levels[count + i] && levels[i] == levels[2 * count + i];
    if (2 * grey >= count) return true;
    return REFUSE(job, "raster_is_picture",
                  "%s is a picture in colours (RGB), and holds no class codes. Download the map's classified version, "
                  "with one band",
                  file->path);
}

static bool choose_band(Job *job, const Project *project, const LayerSpec *spec, LayerFile *file) {
    if (spec->band || file->is_one_band_of_all || file->band_count <= 1 + file->has_alpha) return true;
    Years years = years_of_bands(job->arena, file);
    size_t matches = 0;
    EACH (year, years) {
        if (spec->role != ROLE_EPOCH || *year != project->years.items[spec->epoch]) continue;
        file->band = (int)(year - years.items) + 1;
        matches++;
    }
    if (matches == 1) {
        LayerSpec of_band = *spec;
        of_band.band = file->band;
        return layer_file_describe(job, &of_band, file);
    }
    TRY(raster_check_no_picture(job, file));
    if (role_is_of_losses(spec->role))
        return REFUSE(job, "loss_band_choice",
                      "%s: %s has %d bands. Choose one with `band:`, or add up their losses with `band: all`",
                      spec->place, file->path, file->band_count);
    return REFUSE(job, "band_choice", "%s: %s has %d bands. Choose one with `band:`", spec->place, file->path,
                  file->band_count);
}

/* A map that was cut to a boundary has its filler in the corners. */
static bool fills_corners(const LayerFile *file, double value) {
    g_autoptr(Arena) arena = arena_open();
    GDALDatasetH dataset = own_dataset(arena, GDALOpen(file->gdal_path, GA_ReadOnly));
    int filled = 0;
    for (int corner = 0; dataset && corner < 4; corner++) {
        double cell = 0;
        CPLErr result = GDALRasterIO(GDALGetRasterBand(dataset, file->band), GF_Read, corner & 1 ? file->width - 1 : 0,
                                     corner & 2 ? file->height - 1 : 0, 1, 1, &cell, 1, 1, GDT_Float64, 0, 0);
        filled += result == CE_None && cell == value;
    }
    return filled >= 3 && MIN(file->width, file->height) > 2;
}

/* NULL unless the legend lists that very number for a class, and `nodata:` does not. */
static const char *class_of(const Layer *layer, const char *code) {
    const Legend *legend = layer->spec->legend;
    if (!legend || names_find(&legend->codes, code) < 0 || texts_have(&layer->codebook->nodata, code)) return NULL;
    const char *value = legend_find(legend, code)->value;
    return text_equal(value, "nodata") ? NULL : value;
}

static void settle_nodata(Job *job, const Layer *layer, LayerFile *file) {
    if (texts_have(&layer->codebook->nodata, "none")) {
        file->has_nodata = false;
        return;
    }
    if (file->has_mask || file->is_read_by_names) return;
    const char *code = arena_format(job->arena, "%.15g", file->has_nodata ? file->nodata : 0);
    const char *name = class_of(layer, code);
    if (!name) return;
    const char *shown = layer_path(job->arena, layer);
    bool looks_like_filler = fills_corners(file, file->has_nodata ? file->nodata : 0);
    if (!file->has_nodata && looks_like_filler)
        job_warn(job, UNKNOWN_STAKE, "zero_may_be_nodata",
                 "%s has 0 in its corners, which the legend makes %s. If it marks no data, give `nodata: 0`; or "
                 "`nodata: none` if not",
                 shown, name);
    if (file->has_nodata && looks_like_filler)
        job_warn(job, UNKNOWN_STAKE, "class_taken_as_nodata",
                 "%s marks %s as no data and has it in its corners, so its %s, which has that code too, is left out. "
                 "To count it, "
                 "give `nodata: none` and a `boundary:`",
                 shown, code, name);
    if (!file->has_nodata || looks_like_filler) return;
    file->has_nodata = false;
    job_warn(
        job, UNKNOWN_STAKE, "nodata_taken_as_class",
        "%s marks %s as no data, but the legend makes it %s, so it is counted. If it is no data, give `nodata: %s`",
        shown, code, name, code);
}

bool layer_settle_raster(Job *job, const Project *project, const Layer *layer, LayerFile *file) {
    TRY(choose_band(job, project, layer->spec, file));
    settle_nodata(job, layer, file);
    return true;
}

typedef struct {
    const LayerFile *file;
    const Swatch *swatch;
} Naming;

typedef struct {
    Names keys;
    VECTOR(Naming) first;
    Naming earlier, later; /* the first two with one key that differ; no files if there are none */
} Namings;

static void meet(Arena *arena, Namings *namings, const char *key, Naming naming) {
    size_t number = (size_t)names_add(arena, &namings->keys, key);
    if (number == namings->first.count) PUSH(arena, namings->first, naming);
    Naming first = namings->first.items[number];
    bool differs = !text_equal(first.swatch->code, naming.swatch->code) ||
                   !text_equal(text_compact(arena, first.swatch->label), text_compact(arena, naming.swatch->label));
    if (!differs || first.file == naming.file || namings->later.file) return;
    namings->earlier = first;
    namings->later = naming;
}

static bool shares_codes(const Layer *layer, const Layer *leader) {
    return role_has_classes(layer->spec->role) && layer->spec->legend == leader->spec->legend && !layer->spec->field;
}

static bool read_by_names(Job *job, const Stack *stack, const Layer *leader, const Namings *by_code) {
    const Legend *legend = leader->spec->legend;
    bool can_be_named = true;
    EACH (layer, stack->layers)
        EACH (file, layer->files) {
            if (!shares_codes(layer, leader)) continue;
            file->is_read_by_names = file->attributes.count;
            can_be_named &= legend || file->attributes.count;
            EACH (swatch, file->attributes) can_be_named &= !legend || legend_find_name(legend, swatch->label);
        }
    const Swatch *earlier = by_code->earlier.swatch;
    if (!can_be_named)
        return REFUSE(
            job, "attribute_tables_differ",
            "the code %s is '%s' in %s and '%s' in %s, by their attribute tables. Give each map its own `legend:`; "
            "`toji legends MAP` drafts one",
            earlier->code, earlier->label, by_code->earlier.file->path, by_code->later.swatch->label,
            by_code->later.file->path);
    job_warn(job, NO_STAKE, "maps_read_by_names",
             "the code %s is '%s' in %s and '%s' in %s, so the maps are read by the names in their attribute tables",
             earlier->code, earlier->label, by_code->earlier.file->path, by_code->later.swatch->label,
             by_code->later.file->path);
    return true;
}

static bool compare_with(Job *job, const Stack *stack, const Layer *leader) {
    g_autoptr(Arena) arena = arena_open();
    Namings by_code = {0};
    Namings by_name = {0};
    EACH (layer, stack->layers)
        EACH (file, layer->files)
            EACH (swatch, file->attributes) {
                if (!shares_codes(layer, leader)) continue;
                meet(arena, &by_code, swatch->code, (Naming){file, swatch});
                meet(arena, &by_name, text_compact(arena, swatch->label), (Naming){file, swatch});
            }
    if (!by_code.later.file) return true;
    /* A name that only changed its wording keeps its code. */
    if (by_name.later.file) return read_by_names(job, stack, leader, &by_code);
    job_warn(job, ALL_THE_CHANGE, "code_renamed",
             "the code %s is '%s' in %s and '%s' in %s, and is taken to be one class. If it is not, give each map its "
             "own `legend:`",
             by_code.earlier.swatch->code, by_code.earlier.swatch->label, by_code.earlier.file->path,
             by_code.later.swatch->label, by_code.later.file->path);
    return true;
}

bool stack_compare_attributes(Job *job, const Stack *stack) {
    EACH (leader, stack->layers) {
        bool is_first = shares_codes(leader, leader);
        for (const Layer *earlier = stack->layers.items; earlier < leader; earlier++)
            is_first &= !shares_codes(earlier, leader);
        if (is_first) TRY(compare_with(job, stack, leader));
    }
    return true;
}
