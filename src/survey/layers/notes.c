#include "survey/layers/notes.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

void notes_init(Notes *notes, Arena *arena) {
    *notes = (Notes){.arena = arena};
    keyset_init(&notes->keys, arena, 1 + NOTE_TEXTS / 2);
}

void notes_add(Notes *notes, const Note *note) {
    uint64_t key[1 + NOTE_TEXTS / 2] = {note->layer << 8 | note->kind};
    Note own = {note->kind, note->layer, {"", "", "", ""}, 0};
    for (size_t i = 0; i < NOTE_TEXTS; i++) {
        if (text_empty(note->texts[i])) continue;
        int number = names_add(notes->arena, &notes->texts, note->texts[i]);
        own.texts[i] = notes->texts.list.items[number];
        key[1 + i / 2] |= (uint64_t)(number + 1) << (i % 2 * 32);
    }
    uint32_t number = keyset_add(&notes->keys, key);
    if (number == notes->list.count) PUSH(notes->arena, notes->list, own);
    notes->list.items[number].quanta += note->quanta;
}

int64_t notes_total(const Notes *notes, NoteKind kind, size_t layer) {
    int64_t quanta = 0;
    EACH (note, notes->list)
        if (note->kind == kind && note->layer == layer) quanta += note->quanta;
    return quanta;
}

static const char *hectares(Arena *arena, const Stack *stack, int64_t quanta) {
    return arena_format(arena, "%s ha", text_amount(arena, area_hectares(&stack->area, quanta)));
}

static int compare_codes(const void *left, const void *right) {
    const char *a = *(const char *const *)left;
    const char *b = *(const char *const *)right;
    int sign = COMPARE(g_ascii_strtod(a, NULL), g_ascii_strtod(b, NULL));
    return sign ? sign : strcmp(a, b);
}

Texts notes_with_areas(Arena *arena, const Stack *stack, const Notes *notes, NoteKind kind, size_t layer) {
    Texts texts = {0};
    EACH (note, notes->list)
        if (note->kind == kind && note->layer == layer) {
            const char *area = hectares(arena, stack, note->quanta);
            PUSH(arena, texts,
                 *note->texts[0] ? say(arena, "%s (%s)", note->texts[0], area) : say(arena, "none (%s)", area));
        }
    SORT(texts, compare_codes);
    return texts;
}

static const char *unlisted_cure(Arena *arena, const LayerSpec *spec, const Texts *codes) {
    if (spec->role == ROLE_FACTOR)
        return _("If it is stored in another unit, give `scale:`; if a value marks no data, name it with `nodata:`. "
                 "`unlisted: nodata` leaves such cells to the tables");
    const char *suspect = NULL;
    EACH (code, *codes) {
        const char *bare = arena_format(arena, "%.*s", (int)strcspn(*code, " "), *code);
        if (!suspect && text_among(bare, "0|255|-1|-128|128|-9999|-32768|65535")) suspect = bare;
    }
    const char *hint = suspect ? say(arena, "If %s marks no data, set `nodata: %s`. ", suspect, suspect) : "";
    if (role_is_of_stands(spec->role) && !spec->legend)
        return say(arena, "%s%sOr give the layer a `legend:`, or accept them with `unlisted: nodata`", hint,
                   stand_value_cure(spec));
    if (spec->legend) return say(arena, "%sAdd the codes to the legend, or accept them with `unlisted: nodata`", hint);
    const char *const *choices = stratum_choices((Stratum)spec->role);
    return say(arena, "%sGive the layer a `legend:`, or accept them with `unlisted: nodata`. %s", hint,
               text_advice(arena, "", choices));
}

static const char *what_codes_lack(Arena *arena, const Layer *layer) {
    if (layer->parameter) return say(arena, "out of range, in %s", layer->parameter->unit);
    if (layer->spec->legend) return say(arena, "not in the legend %s", layer->spec->legend->document.name);
    if (role_is_of_losses(layer->spec->role) && layer->spec->year) return say(arena, "not of %d", layer->spec->year);
    return say(arena, "not a %s", role_noun(layer->spec->role));
}

bool notes_check_unlisted(Job *job, const Stack *stack, const Notes *notes) {
    Texts faults = {0};
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        Texts codes = notes_with_areas(job->arena, stack, notes, NOTE_UNLISTED, i);
        if (!codes.count) continue;
        const char *lack = what_codes_lack(job->arena, layer);
        Message fault =
            message_make(job->arena, LAND_HA(area_hectares(&stack->area, notes_total(notes, NOTE_UNLISTED, i))),
                         "codes_taken_as_nodata", "%s (%s) has codes that are %s: %s", layer_path(job->arena, layer),
                         layer->spec->title, lack, text_some(job->arena, &codes, 300));
        bool accepted = layer->spec->unlisted_is_nodata;
        fault = message_with_cure(
            job->arena, &fault, accepted ? _("They count as no data") : unlisted_cure(job->arena, layer->spec, &codes));
        if (accepted)
            job_pass_on(job, &fault);
        else
            PUSH(job->arena, faults, fault.text);
    }
    /* One message, so that a series is mended in one go and not map by map. */
    if (!faults.count) return true;
    return REFUSE(job, "codes_unlisted", "%s", say_list(job->arena, faults.items, faults.count, N_(". Also: ")));
}

static void warn_of_gaps(Job *job, const Stack *stack, const Notes *notes) {
    Texts epochs = {0};
    int64_t largest_gap_quanta = 0;
    for (size_t i = 0; i < stack->layers.count; i++) {
        const LayerSpec *spec = stack->layers.items[i].spec;
        int64_t quanta = notes_total(notes, NOTE_UNCOVERED, i);
        if (!quanta) continue;
        const char *area = hectares(job->arena, stack, quanta);
        if (spec->role == ROLE_EPOCH) largest_gap_quanta = MAX(largest_gap_quanta, quanta);
        if (spec->role == ROLE_EPOCH)
            PUSH(job->arena, epochs,
                 arena_format(job->arena, "%d (%s)", stack->project->years.items[spec->epoch], area));
        else if (spec->role < STRATUM_COUNT && (spec->role == ECOZONE || !stratum_has_default((Stratum)spec->role)))
            job_warn(job, spec->role == REGION ? NO_STAKE : LAND_HA(area_hectares(&stack->area, quanta)), "stratum_gap",
                     "%s leaves a gap of %s, where the %s is %s. Extend the layer, or cut the gap off with `boundary:`",
                     layer_path(job->arena, &stack->layers.items[i]), area, STRATUM_NAMES[spec->role],
                     spec->role == REGION ? UNASSIGNED : UNKNOWN);
        else if (spec->role == ROLE_FACTOR)
            job_warn(job, LAND_HA(area_hectares(&stack->area, quanta)), "factor_map_gap",
                     "%s leaves a gap of %s, where the tables give %s", layer_path(job->arena, &stack->layers.items[i]),
                     area, spec->parameter);
    }
    if (epochs.count)
        job_warn(job, LAND_HA(area_hectares(&stack->area, largest_gap_quanta)), "map_gaps",
                 "gaps: land has no class in %s. Yearly tables carry its last class forward, or its first back. Fill "
                 "them from another source, or cut them off with `boundary:`",
                 text_some(job->arena, &epochs, 12));
}

static void warn_of_cleaning(Job *job, const Stack *stack, const Notes *notes) {
    Table *steps = table_open(job->arena, "step,#area_ha");
    EACH (note, notes->list)
        if (note->kind == NOTE_CLEANING)
            ADD_ROW(steps, TEXT(note->texts[0]), NUMBER(area_hectares(&stack->area, note->quanta)));
    table_group(steps, 1);
    for (size_t row = 0; row < steps->row_count; row++)
        job_warn(job, CHANGED_HA(table_row(steps, row)[1].number), "maps_cleaned",
                 "cleaning (%s) changed %s ha, summed over the maps; cleaning.csv lists it",
                 table_row(steps, row)[0].text, text_amount(job->arena, table_row(steps, row)[1].number));
    if (stack->project->cleaning.flicker)
        job_warn(job, ALL_THE_CHANGE, "flicker_biases",
                 "`clean: {flicker: yes}` biases the last interval, and the first: it cannot clean the maps at the "
                 "ends, and takes an error there for change. `map_error: estimate` does not");
}

void notes_warn(Job *job, const Stack *stack, const Notes *notes) {
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        const char *path = layer_path(job->arena, layer);
        int64_t overlap = notes_total(notes, NOTE_OVERLAP, i);
        int64_t unclassified = notes_total(notes, NOTE_UNCLASSIFIED, i);
        if (overlap && !layer->codebook->adds_up)
            job_warn(job, LAND_HA(area_hectares(&stack->area, overlap)), "polygons_overlap",
                     "%s: polygons overlap on %s m2, where the later one counts. Remove those that should not", path,
                     text_amount(job->arena, area_hectares(&stack->area, overlap) * 1e4));
        Texts endings = notes_with_areas(job->arena, stack, notes, NOTE_UNCLASSIFIED, i);
        if (unclassified)
            job_warn(job, LAND_HA(area_hectares(&stack->area, unclassified)), "parcels_unclassified",
                     "%s: %s is unclassified land, with no 지목: %s. Give them one, or a map as an earlier source",
                     path, hectares(job->arena, stack, unclassified), text_some(job->arena, &endings, 8));
    }
    warn_of_gaps(job, stack, notes);
    warn_of_cleaning(job, stack, notes);
}

Table *notes_table(Arena *arena, const Stack *stack, const Notes *notes, NoteKind kind) {
    static const char *const COLUMNS[] = {
        [NOTE_JIMOK] = "region,#year,#source,jimok,class,soil,#area_ha",
        [NOTE_DISAGREEMENT] = "region,#year,#source,earlier_class,source_class,final_class,#area_ha",
        [NOTE_CLEANING] = CLEANING_COLUMNS,
    };
    Table *table = table_open(arena, COLUMNS[kind]);
    EACH (note, notes->list) {
        if (note->kind != kind) continue;
        const Layer *layer = &stack->layers.items[note->layer];
        int year = stack->project->years.items[layer->spec->epoch];
        int source = 1;
        for (const Layer *earlier = stack->layers.items; earlier < layer; earlier++)
            source += earlier->spec->epoch == layer->spec->epoch;
        double area_ha = area_hectares(&stack->area, note->quanta);
        if (kind == NOTE_CLEANING)
            ADD_ROW(table, TEXT(note->texts[0]), NUMBER(year), TEXT(note->texts[1]), TEXT(note->texts[2]),
                    NUMBER(area_ha));
        else
            ADD_ROW(table, TEXT(note->texts[0]), NUMBER(year), NUMBER(source), TEXT(note->texts[1]),
                    TEXT(note->texts[2]), TEXT(note->texts[3]), NUMBER(area_ha));
    }
    table_group(table, table->names.count - 1);
    return table;
}
