#include "survey/layers/codebook.h"

#include "base/limits.h"
#include "base/text.h"
#include "geo/field.h"

#include <string.h>

Codebook *codebook_open(Job *job, const LayerSpec *spec, const LandClasses *classes) {
    Codebook *codebook = NEW(job->arena, Codebook, 1);
    *codebook =
        (Codebook){.job = job, .spec = spec, .classes = classes, .slots = NEW(job->arena, CodeSlot, MAX_CODES + 2)};
    codebook->adds_up = spec->role == ROLE_BOUNDARY || role_is_of_losses(spec->role);
    codebook->slots[NO_SLOT] = (CodeSlot){.code = "", .label = ""};
    EACH (code, spec->nodata) PUSH(job->arena, codebook->nodata, text_code(job->arena, *code));
    return codebook;
}

void codebook_list_levels(Codebook *codebook, double most) {
    for (int level = 1; level < LEVEL_COUNT; level++)
        codebook->slots[level] = (CodeSlot){.code = "values", .label = "", .value = "values"};
    const char *too_high = say(codebook->job->arena, "above %g", most);
    codebook->slots[SLOT_TOO_LOW] = (CodeSlot){.code = _("below 0"), .label = "", .unlisted = true};
    codebook->slots[SLOT_TOO_HIGH] = (CodeSlot){.code = too_high, .label = "", .unlisted = true};
}

/* Land with several losses has three slots for each year that it may hold: for `repeats`, for `has_later` and for both.
 */
static uint16_t slot_of_several(Losses losses) {
    return (uint16_t)(3 * (losses.year - MIN_YEAR) + losses.repeats + 2 * losses.has_later);
}

void codebook_list_losses(Codebook *codebook, MapSpan span) {
    Arena *arena = codebook->job->arena;
    codebook->span = span;
    for (int year = MIN_YEAR; year <= MAX_YEAR; year++) {
        const char *shown = arena_format(arena, "%d+", year);
        for (int others = 1; others <= 3; others++) {
            Losses losses = {(uint16_t)year, others & 1, others & 2};
            uint16_t slot = slot_of_several(losses);
            /* It takes the slot's number under a name that no code has, since it is not UTF-8. */
            names_add(arena, &codebook->codes, arena_format(arena, "\xff%d", slot));
            codebook->slots[slot] =
                (CodeSlot){.code = shown, .label = "", .value = shown, .losses = losses, .first_alike = slot};
        }
    }
}

/* What must be refused comes first, so that nothing hides it. */
static int precedence(const Codebook *codebook, uint16_t slot) {
    const CodeSlot *described = &codebook->slots[slot];
    if (described->unlisted && !codebook->spec->unlisted_is_nodata) return 5;
    if (described->losses.year) return 4;
    if (described->unlisted || described->reading == READ_AS_BLANK) return 3;
    if (described->value) return 2;
    return slot != NO_SLOT;
}

uint16_t codebook_join(const Codebook *codebook, uint16_t a, uint16_t b) {
    const CodeSlot *slots = codebook->slots;
    if (slots[a].losses.year && slots[b].losses.year) {
        Losses joined = losses_join(codebook->span, slots[a].losses, slots[b].losses);
        if (joined.repeats || joined.has_later) return slot_of_several(joined);
        if (slots[a].losses.year != slots[b].losses.year) return slots[a].losses.year == joined.year ? a : b;
    }
    int sign = COMPARE(precedence(codebook, a), precedence(codebook, b));
    if (!sign) sign = strcmp(slots[b].code, slots[a].code);
    return sign > 0 ? a : b;
}

static const LegendEntry *entry_of(const Codebook *codebook, const char *code) {
    const Legend *legend = codebook->spec->legend;
    if (!legend) return NULL;
    return codebook->polygons ? legend_find(legend, code) : legend_find_name(legend, code);
}

/* A parcel with no 지목 is still land; a raster's stray code is a mistake. */
static const char *value_of(const Codebook *codebook, const char *code, bool *unlisted) {
    const LayerSpec *spec = codebook->spec;
    const LegendEntry *entry = entry_of(codebook, code);
    const char *value = NULL;
    if (entry)
        value = entry->value;
    else if (spec->legend && spec->legend->lists_jimok && codebook->polygons)
        value = codebook->classes->items[CLASS_UNCLASSIFIED].name;
    else if (spec->role == ROLE_BOUNDARY)
        value = "inside";
    else if (spec->takes_other_names && *code && !g_ascii_isdigit(*code))
        value = code;
    else if (!spec->legend && *code)
        value = spec->role < STRATUM_COUNT ? stratum_parse((Stratum)spec->role, code) : code;
    *unlisted = !value && *code;
    return text_equal(value, "nodata") ? NULL : value;
}

static void describe_stand(const Codebook *codebook, const LegendEntry *entry, CodeSlot *described) {
    const LayerSpec *spec = codebook->spec;
    const char *value = described->value;
    if (spec->role == ROLE_SPECIES)
        described->value =
            species_with_kind(codebook->job->arena, codebook->known_species, value, entry ? entry->like : "");
    described->reading = role_is_of_losses(spec->role)
                             ? loss_value_read(spec, codebook->counted_years, value, &described->losses.year)
                             : stand_value_read(spec, value, described->traits);
    described->unlisted = described->reading == NOT_READ;
    if (described->unlisted || described->reading == READ_AS_NO_DATA) described->value = NULL;
}

static CodeSlot describe(Codebook *codebook, const char *code, uint16_t slot) {
    const LayerSpec *spec = codebook->spec;
    Arena *arena = codebook->job->arena;
    CodeSlot described = {.code = text_clean(arena, code), .label = "", .first_alike = slot};
    bool is_nodata = codebook->nodata.count && texts_have(&codebook->nodata, text_code(arena, code));
    is_nodata |= spec->role == ROLE_BOUNDARY && !spec->nodata.count && text_equal(code, "0");
    if (!is_nodata) described.value = value_of(codebook, described.code, &described.unlisted);
    if (role_is_of_losses(spec->role) && !*described.code) described.reading = READ_AS_BLANK;
    const LegendEntry *entry = entry_of(codebook, code);
    if (entry) described.label = entry->label;
    if (described.value && role_is_of_stands(spec->role)) describe_stand(codebook, entry, &described);
    if (described.value && role_has_classes(spec->role) && spec->legend)
        described.class_index = classes_find(codebook->classes, described.value);
    if (!described.value && !described.unlisted) described.first_alike = NO_SLOT;
    for (uint16_t earlier = 1; spec->legend && described.value && earlier < slot && described.first_alike == slot;
         earlier++)
        if (text_equal(codebook->slots[earlier].value, described.value)) described.first_alike = earlier;
    return described;
}

bool codebook_slot(Codebook *codebook, const char *path, const char *code, uint16_t *slot) {
    g_mutex_lock(&codebook->lock);
    int number = names_find(&codebook->codes, code);
    if (number < 0 && codebook->codes.list.count < MAX_CODES) {
        number = names_add(codebook->job->arena, &codebook->codes, code);
        codebook->slots[number + 1] = describe(codebook, code, (uint16_t)(number + 1));
    }
    g_mutex_unlock(&codebook->lock);
    *slot = (uint16_t)(number + 1);
    if (number >= 0) return true;
    return REFUSE(codebook->job, "too_many_codes",
                  "%s has more than the limit of %d different codes. Check that it holds classes, and "
                  "check `field:` and `prefix:`",
                  path, MAX_CODES);
}

size_t codebook_slot_count(Codebook *codebook) {
    g_mutex_lock(&codebook->lock);
    size_t count = codebook->codes.list.count + 1;
    g_mutex_unlock(&codebook->lock);
    return count;
}

const char *codebook_code_of(const Codebook *codebook, const char *text, bool lot_numbers, GString *scratch) {
    const LayerSpec *spec = codebook->spec;
    if (spec->prefix && g_utf8_strlen(text, -1) > spec->prefix) {
        g_string_append_len(g_string_truncate(scratch, 0), text, g_utf8_offset_to_pointer(text, spec->prefix) - text);
        return scratch->str;
    }
    if (!spec->legend || !spec->legend->lists_jimok || !lot_numbers || !starts_as_lot_number(text)) return text;
    const char *end = text + strlen(text);
    while (end > text && !g_ascii_isdigit(end[-1])) end--;
    return end + strspn(end, " -");
}
