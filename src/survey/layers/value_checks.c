#include "survey/layers/value_checks.h"

#include "base/text.h"
#include "survey/layers/fates.h"

#include <stdlib.h>

/* A layer after the survey. */
typedef struct {
    Job *job;
    const Stack *stack;
    const Notes *notes;
    size_t number;
    const LayerSpec *spec;
    const char *path;
    const int64_t *areas; /* by Fate */
} Surveyed;

/* Wide bounds on a raster's mean, in the factor's unit. They are toji's own, and are meant to catch a wrong unit. */
static const struct {
    const char *parameter;
    double least, most;
} LIKELY_MEANS[] = {
    {"soc_ref", 5, 250},     {"agb_stock", 2, 700},        {"biomass_stock", 1, 450},  {"growing_stock", 3, 1200},
    {"agb_growth", 0.1, 40}, {"biomass_growth", 0.05, 25}, {"litter_stock", 0.2, 100}, {"dead_wood_stock", 0.1, 150},
};
/* A mean of so many times the most that is likely is impossible. */
enum { IMPOSSIBLE_MULTIPLE = 4 };

static double hectares(const Surveyed *layer, int64_t quanta) {
    return area_hectares(&layer->stack->area, quanta);
}

static const char *hectares_text(const Surveyed *layer, int64_t quanta) {
    return text_amount(layer->job->arena, hectares(layer, quanta));
}

static bool check_factor(const Surveyed *layer, const Parameter *parameter) {
    int64_t used = layer->areas[FATE_USED];
    if (!used) return true;
    double mean = (double)notes_total(layer->notes, NOTE_VALUE_SUM, layer->number) / (double)used * parameter->most;
    for (size_t i = 0; i < G_N_ELEMENTS(LIKELY_MEANS); i++) {
        double least = LIKELY_MEANS[i].least;
        double most = LIKELY_MEANS[i].most;
        if (!text_equal(LIKELY_MEANS[i].parameter, parameter->name) || (mean >= least && mean <= most)) continue;
        if (mean > IMPOSSIBLE_MULTIPLE * most && layer->spec->scale == 0)
            return REFUSE(layer->job, "factor_map_impossible",
                          "%s gives %s a mean of %.4g %s, where more than %g is rare. Give the `scale:` that turns its "
                          "values into that unit, or name a mark for no data with `nodata:`",
                          layer->path, parameter->name, mean, parameter->unit, most);
        job_warn(layer->job, LAND_HA(hectares(layer, used)), "factor_map_unlikely",
                 "%s gives %s a mean of %.4g %s, where %g to %g is usual. Check its `scale:` and `nodata:`",
                 layer->path, parameter->name, mean, parameter->unit, least, most);
    }
    return true;
}

static void warn_of_unlikely_stands(const Surveyed *layer) {
    Job *job = layer->job;
    Texts codes = notes_with_areas(job->arena, layer->stack, layer->notes, NOTE_UNLIKELY, layer->number);
    if (!codes.count) return;
    Stake stake = LAND_HA(hectares(layer, notes_total(layer->notes, NOTE_UNLIKELY, layer->number)));
    const char *listed = text_some(job->arena, &codes, 8);
    if (layer->spec->role == ROLE_STAND_AGE)
        job_warn(job, stake, "ages_unlikely",
                 "%s has stands of an unlikely age: %s. If that marks no data, name it with `nodata:`; if it is right, "
                 "give `holds: ages`",
                 layer->path, listed);
    else
        job_warn(job, stake, "site_index_unlikely",
                 "%s has site indices that are unlikely in metres: %s. If they are classes, give a `legend:`; if they "
                 "are in another unit, give `scale:`",
                 layer->path, listed);
}

/* Beside planting years, a 0 or an 85 is no age. */
static bool check_planting_years(const Surveyed *layer) {
    int64_t planted = layer->areas[FATE_PLANTING_YEAR];
    if (!planted || layer->spec->age_form != HOLDS_EITHER) return true;
    if (layer->areas[FATE_USED] && !layer->spec->legend)
        return REFUSE(layer->job, "ages_among_planting_years",
                      "%s holds what look like planting years on %s ha, and ages on %s ha. Say which it holds with "
                      "`holds: planting_years`, where 0 is no data, or `holds: ages`",
                      layer->path, hectares_text(layer, planted), hectares_text(layer, layer->areas[FATE_USED]));
    job_warn(layer->job, NO_STAKE, "ages_are_planting_years",
             "%s holds years and not ages, so they are taken as the years of planting, on %s ha. `holds: "
             "planting_years` confirms it",
             layer->path, hectares_text(layer, planted));
    return true;
}

/* With `year`, any number but 0 is a loss. But 255 beside a mask's 1, or 65535 beside days, may as well be no data. */
static bool check_marks_of_losses(const Surveyed *layer) {
    enum { MOST_CLASSES = 9 };
    const char *mark = NULL;
    double least = INFINITY;
    double most_of_others = 0;
    EACH (note, layer->notes->list) {
        double number = 0;
        if (note->kind != NOTE_CODE || note->layer != layer->number || !text_to_number(note->texts[0], &number))
            continue;
        bool is_mark = text_among(note->texts[0], "255|999|9999|32767|65535|2147483647|4294967295");
        if (is_mark && number < least) {
            mark = note->texts[0];
            least = number;
        }
        if (!is_mark) most_of_others = fmax(most_of_others, number);
    }
    bool may_be_a_day = least == UINT8_MAX && most_of_others > MOST_CLASSES;
    if (!mark || most_of_others == 0 || may_be_a_day) return true;
    return REFUSE(layer->job, "loss_mark_unclear",
                  "%s holds %s beside much smaller numbers. If it marks no data, give `nodata: %s`; if it is a loss, "
                  "say so in a `legend:`",
                  layer->path, mark, mark);
}

static bool check_losses(const Surveyed *layer, const Layer *opened) {
    Job *job = layer->job;
    int64_t undated = layer->areas[FATE_UNDATED];
    if (undated)
        job_warn(job, UNKNOWN_ON_HA(hectares(layer, undated)), "losses_undated",
                 "%s (%s): polygons on %s ha have no date, and count as no loss. Give them one if they were lost",
                 layer->path, layer->spec->title, hectares_text(layer, undated));
    bool is_assumed = false;
    EACH (file, opened->files) is_assumed |= file->counting_is_assumed;
    if (is_assumed)
        job_warn(job, UNKNOWN_ON_HA(hectares(layer, layer->areas[FATE_USED])), "loss_years_counted",
                 "%s holds small numbers, which are taken as years from 2000 on; `years_from: 2000` confirms it. If "
                 "they are the days or classes of one year, give `year:`",
                 layer->path);
    if (!layer->spec->year || layer->spec->legend || opened->polygons) return true;
    return check_marks_of_losses(layer);
}

static void warn_of_repeats(Job *job, const Stack *stack, const Notes *notes, NoteKind kind, int role) {
    double area_ha = area_hectares(&stack->area, notes_total(notes, kind, 0));
    if (area_ha > 0)
        job_warn(job, UNKNOWN_ON_HA(area_ha), "losses_repeated",
                 "%s: %s ha of forest were lost in more than one year, and a cell holds one such loss. The earliest "
                 "after %d counts; the others are left out",
                 ROLE_KEYS[role], text_amount(job->arena, area_ha), stack_span(stack).first);
}

/* A legend that lists both says what is meant. */
static bool legend_spells(Arena *arena, const Legend *legend, const char *name) {
    if (!legend) return false;
    EACH (entry, legend->entries) {
        Texts codes = text_split(arena, entry->codes, "|");
        if (texts_have(&codes, name)) return true;
    }
    return false;
}

/* Tables and legends find a name whatever its case and spaces, so they could not tell two such apart. */
static bool check_region_names(const Surveyed *layer, const Texts *names, const Legend *legend) {
    g_autoptr(Arena) arena = arena_open();
    Texts sorted = {0};
    EACH (name, *names) PUSH(arena, sorted, *name);
    SORT(sorted, text_compare);
    Names alike = {0};
    const char **firsts = NEW(arena, const char *, sorted.count);
    EACH (name, sorted) {
        size_t number = (size_t)names_add(arena, &alike, text_compact(arena, *name));
        if (!firsts[number]) firsts[number] = *name;
        const char *first = firsts[number];
        if (text_equal(first, *name) || (legend_spells(arena, legend, first) && legend_spells(arena, legend, *name)))
            continue;
        return REFUSE(layer->job, "regions_differ_in_case",
                      "%s has the regions '%s' and '%s', which differ only in case or spacing. If they are one, "
                      "give both one name in a `legend:`; if they are two, rename one, or choose another `field:`",
                      layer->path, first, *name);
    }
    return true;
}

static bool check_regions(const Surveyed *layer, Codebook *codebook, const Texts *regions) {
    Texts codes = {0};
    size_t count = codebook->polygons && layer->spec->legend ? codebook_slot_count(codebook) : 0;
    for (size_t slot = 1; slot < count; slot++)
        if (codebook->slots[slot].value) PUSH(layer->job->arena, codes, codebook->slots[slot].code);
    return check_region_names(layer, &codes, layer->spec->legend) && check_region_names(layer, regions, NULL);
}

bool layers_check_values(Job *job, const Stack *stack, const Notes *notes, const Texts *regions) {
    FateAreas *areas = fates_in_notes(job->arena, stack, notes);
    bool ok = true;
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        int role = layer->spec->role;
        Surveyed surveyed = {job, stack, notes, i, layer->spec, layer_path(job->arena, layer), areas[i]};
        if (role == REGION) ok &= check_regions(&surveyed, layer->codebook, regions);
        if (role == ROLE_FACTOR) ok &= check_factor(&surveyed, layer->parameter);
        if (role == ROLE_STAND_AGE) ok &= check_planting_years(&surveyed);
        if (role == ROLE_STAND_AGE || role == ROLE_SITE_INDEX) warn_of_unlikely_stands(&surveyed);
        if (role_is_of_losses(role)) ok &= check_losses(&surveyed, layer);
    }
    warn_of_repeats(job, stack, notes, NOTE_FELLED_AGAIN, ROLE_FELLING);
    warn_of_repeats(job, stack, notes, NOTE_BURNT_AGAIN, ROLE_FIRE);
    return ok;
}
