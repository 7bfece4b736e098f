#include "survey/layers/rules.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

typedef bool ClassSet[MAX_CLASSES + 1];

struct Rules {
    const Stack *stack;
    bool list_codes;
    const LandClass *classes;
    size_t epoch_layers, *first_layer; /* of each epoch */
    int *sieved_copy, stratum_layer[STRATUM_COUNT], boundary_layer;
    const char *fallback[STRATUM_COUNT];
    ClassSet *within, sieved, *forbidden;
};

static void match_classes(const LandClasses *classes, const char *const *names, size_t count, bool *set) {
    for (size_t i = 0; i < classes->count; i++) {
        set[i] |= !count;
        for (size_t j = 0; i > CLASS_UNCLASSIFIED && j < count; j++)
            set[i] |= class_matches(&classes->items[i], names[j]);
    }
}

Rules *rules_open(Arena *arena, const Stack *stack, bool list_codes) {
    const Project *project = stack->project;
    const LandClasses *classes = &project->classes;
    Rules *rules = NEW(arena, Rules, 1);
    *rules = (Rules){.stack = stack,
                     .list_codes = list_codes,
                     .classes = classes->items,
                     .boundary_layer = -1,
                     .first_layer = NEW(arena, size_t, project->years.count),
                     .sieved_copy = NEW(arena, int, stack->layers.count),
                     .within = NEW(arena, ClassSet, stack->layers.count),
                     .forbidden = NEW(arena, ClassSet, classes->count)};
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++) {
        rules->stratum_layer[stratum] = -1;
        rules->fallback[stratum] = stratum_fallback(project, (Stratum)stratum);
    }
    for (int i = (int)stack->layers.count - 1; i >= 0; i--) {
        const Layer *layer = &stack->layers.items[i];
        if (layer->sieved_from >= 0) {
            rules->sieved_copy[layer->sieved_from] = i;
        } else if (layer->spec->role == ROLE_EPOCH) {
            rules->epoch_layers++;
            rules->first_layer[layer->spec->epoch] = (size_t)i;
            match_classes(classes, layer->spec->within.items, layer->spec->within.count, rules->within[i]);
        } else if (layer->spec->role == ROLE_BOUNDARY) {
            rules->boundary_layer = i;
        } else if (layer->spec->role < STRATUM_COUNT) {
            rules->stratum_layer[layer->spec->role] = i;
        }
    }
    match_classes(classes, project->cleaning.min_area_classes.items, project->cleaning.min_area_classes.count,
                  rules->sieved);
    EACH (transition, project->cleaning.forbidden)
        for (size_t from = CLASS_UNCLASSIFIED + 1; from < classes->count; from++)
            if (class_matches(&classes->items[from], transition->from))
                match_classes(classes, &transition->to, 1, rules->forbidden[from]);
    return rules;
}

/* One piece of land on its way through the rules. */
typedef struct {
    const Rules *rules;
    const uint16_t *slots;
    int64_t quanta;
    Notes *notes;
    uint8_t *history;
    const char **strata;
} Piece;

static const CodeSlot *slot_in(const Piece *piece, size_t layer) {
    return &piece->rules->stack->layers.items[layer].codebook->slots[piece->slots[layer]];
}

static void note(const Piece *piece, NoteKind kind, size_t layer, const char *a, const char *b, const char *c,
                 const char *d) {
    notes_add(piece->notes, &(Note){kind, layer, {a, b, c, d}, piece->quanta});
}

static int cleaned(const Piece *piece, const char *step, size_t layer, int from, int to) {
    if (from != to)
        note(piece, NOTE_CLEANING, layer, step, piece->rules->classes[from].name, piece->rules->classes[to].name, NULL);
    return to;
}

static int source_class(const Piece *piece, size_t layer) {
    const Rules *rules = piece->rules;
    const CodeSlot *slot = slot_in(piece, layer);
    const Legend *legend = rules->stack->layers.items[layer].spec->legend;
    if (legend->lists_jimok && slot->value) {
        bool unclassified = slot->class_index == CLASS_UNCLASSIFIED;
        if (unclassified) note(piece, NOTE_UNCLASSIFIED, layer, slot->code, NULL, NULL, NULL);
        const char *jimok = *slot->label ? slot->label : slot->code;
        note(piece, NOTE_JIMOK, layer, piece->strata[REGION], unclassified ? slot->value : jimok, slot->value,
             piece->strata[SOIL]);
    }
    if (!rules->sieved_copy[layer] || !rules->sieved[slot->class_index]) return slot->class_index;
    int sieved = slot_in(piece, (size_t)rules->sieved_copy[layer])->class_index;
    /* At the edge of a moved map, only one of the two may have a class. */
    if (sieved == CLASS_NODATA || slot->class_index == CLASS_NODATA) return slot->class_index;
    return cleaned(piece, "min_area", layer, slot->class_index, sieved);
}

/* Unclassified land never displaces a class, and any class displaces it. */
static void merge_source(const Piece *piece, size_t layer) {
    const LandClass *classes = piece->rules->classes;
    const LayerSpec *spec = piece->rules->stack->layers.items[layer].spec;
    int earlier = piece->history[spec->epoch];
    int offered = source_class(piece, layer);
    int outcome = earlier;
    bool allowed = piece->rules->within[layer][spec->rule == RULE_FILL ? offered : earlier];
    if (earlier <= CLASS_UNCLASSIFIED || offered <= CLASS_UNCLASSIFIED) {
        if (allowed && spec->rule != RULE_REFINE) outcome = MAX(earlier, offered);
    } else if (offered != earlier) {
        if (allowed && (spec->rule == RULE_OVERRIDE ||
                        (spec->rule == RULE_REFINE && classes[offered].category == classes[earlier].category)))
            outcome = offered;
        note(piece, NOTE_DISAGREEMENT, layer, piece->strata[REGION], classes[earlier].name, classes[offered].name,
             classes[outcome].name);
    }
    piece->history[spec->epoch] = (uint8_t)outcome;
}

static void clean_history(const Piece *piece) {
    const Rules *rules = piece->rules;
    const Project *project = rules->stack->project;
    uint8_t *history = piece->history;
    for (size_t i = 1; project->cleaning.flicker && i + 1 < project->years.count; i++)
        if (history[i - 1] == history[i + 1] && MIN(history[i - 1], history[i]) > CLASS_UNCLASSIFIED)
            history[i] = (uint8_t)cleaned(piece, "flicker", rules->first_layer[i], history[i], history[i - 1]);
    for (size_t i = 0, last = CLASS_NODATA; project->cleaning.forbidden.count && i < project->years.count; i++) {
        if (rules->forbidden[last][history[i]])
            history[i] = (uint8_t)cleaned(piece, "forbid", rules->first_layer[i], history[i], (int)last);
        if (history[i] > CLASS_UNCLASSIFIED) last = history[i];
    }
}

/* Their codes are all that can tell a mark for no data from a loss. */
static bool marks_losses_of_one_year(const Layer *layer) {
    return role_is_of_losses(layer->spec->role) && layer->spec->year && !layer->polygons;
}

/* False if it is not land. */
static bool read_history(Piece piece) {
    const Rules *rules = piece.rules;
    uint8_t *history = piece.history;
    const char **strata = piece.strata;
    size_t epochs = rules->stack->project->years.count;
    if (rules->boundary_layer >= 0 && !slot_in(&piece, (size_t)rules->boundary_layer)->value) return false;
    for (int i = 0; i < STRATUM_COUNT; i++) {
        const char *value =
            rules->stratum_layer[i] < 0 ? NULL : slot_in(&piece, (size_t)rules->stratum_layer[i])->value;
        strata[i] = value ? value : rules->fallback[i];
    }
    memset(history, CLASS_NODATA, epochs);
    for (size_t layer = 0; layer < rules->epoch_layers; layer++) merge_source(&piece, layer);
    bool land = false;
    for (size_t i = 0; i < epochs; i++) land |= history[i] != CLASS_NODATA;
    /* A stray soil code out at sea does no harm. */
    for (size_t layer = 0; layer < (land ? rules->stack->layers.count : rules->epoch_layers); layer++) {
        const CodeSlot *slot = slot_in(&piece, layer);
        if (slot->unlisted) note(&piece, NOTE_UNLISTED, layer, slot->code, NULL, NULL, NULL);
        bool lists_codes =
            rules->list_codes || (slot->losses.year && marks_losses_of_one_year(&rules->stack->layers.items[layer]));
        if (lists_codes && (slot->value || slot->unlisted))
            note(&piece, NOTE_CODE, layer, slot->code, NULL, NULL, NULL);
        if (!slot->value && layer >= rules->epoch_layers && rules->stack->layers.items[layer].sieved_from < 0)
            note(&piece, NOTE_UNCOVERED, layer, NULL, NULL, NULL, NULL);
    }
    if (!land) return false;
    for (size_t i = 0; i < epochs; i++)
        if (history[i] == CLASS_NODATA) note(&piece, NOTE_UNCOVERED, rules->first_layer[i], NULL, NULL, NULL, NULL);
    return true;
}

static void count_sources(const Piece *piece, FateCounter *fates) {
    const Rules *rules = piece->rules;
    for (size_t layer = 0; layer < rules->epoch_layers; layer++) {
        const CodeSlot *slot = slot_in(piece, layer);
        int outcome = piece->history[rules->stack->layers.items[layer].spec->epoch];
        bool gave_class = slot->class_index == outcome;
        if (rules->sieved_copy[layer])
            gave_class |= slot_in(piece, (size_t)rules->sieved_copy[layer])->class_index == outcome;
        fates_count_source(fates, layer, slot, gave_class, piece->quanta);
    }
}

bool rules_apply(const Rules *rules, const uint16_t *slots, int64_t quanta, Notes *notes, FateCounter *fates,
                 uint8_t *history, const char **strata) {
    Piece piece = {rules, slots, quanta, notes, history, strata};
    if (!read_history(piece)) {
        fates_count_outside(fates, slots, quanta);
        return false;
    }
    count_sources(&piece, fates);
    clean_history(&piece);
    fates_count_land(fates, rules->epoch_layers, slots, history, quanta, notes);
    return true;
}

const char *rules_read_traits(const Rules *rules, const uint16_t *slots, const uint8_t *history, uint16_t *traits) {
    const Stack *stack = rules->stack;
    const char *species = "";
    /* What bears on forest alone would split other land for nothing. */
    bool has_stands = history_has_forest(stack->project, history);
    memset(traits, 0, TRAIT_COUNT * sizeof *traits);
    for (size_t i = rules->epoch_layers; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        const CodeSlot *slot = &layer->codebook->slots[slots[i]];
        if (!slot->value || (!has_stands && layer_is_of_forest(layer))) continue;
        if (layer->parameter) {
            traits[level_trait(layer->parameter->cell_factor)] = slots[i];
        } else if (role_is_of_stands(layer->spec->role)) {
            for (Trait trait = 0; trait < TRAIT_COUNT; trait++) traits[trait] |= slot->traits[trait];
            if (layer->spec->role == ROLE_SPECIES) species = slot->value;
        }
    }
    if (!has_stands) return species;
    traits[FELLING_YEAR] = losses_of_piece(stack, slots, ROLE_FELLING).year;
    traits[FIRE_YEAR] = losses_of_piece(stack, slots, ROLE_FIRE).year;
    return species;
}
