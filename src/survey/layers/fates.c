#include "survey/layers/fates.h"

/* One piece of land, after the rules. */
typedef struct {
    const Stack *stack;
    const uint8_t *history;
    bool has_forest;
    Losses fellings, fires;
} Land;

static const CodeSlot *slot_in(const Stack *stack, const uint16_t *slots, size_t layer) {
    return &stack->layers.items[layer].codebook->slots[slots[layer]];
}

Losses losses_of_piece(const Stack *stack, const uint16_t *slots, int role) {
    Losses joined = {0};
    if (!layers_give(&stack->trait_layers, role == ROLE_FIRE ? FIRE_YEAR : FELLING_YEAR)) return joined;
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        if (layer->spec->role == role)
            joined = losses_join(layer->codebook->span, joined, slot_in(stack, slots, i)->losses);
    }
    return joined;
}

bool history_has_forest(const Project *project, const uint8_t *history) {
    for (size_t epoch = 0; epoch < project->years.count; epoch++)
        if (project->classes.items[history[epoch]].category == FOREST) return true;
    return false;
}

FateCounter fate_counter_open(Arena *arena, const Stack *stack) {
    return (FateCounter){stack, NEW(arena, FateAreas, stack->layers.count), NEW(arena, Fate, stack->layers.count)};
}

void fates_count_outside(FateCounter *counter, const uint16_t *slots, int64_t quanta) {
    const Stack *stack = counter->stack;
    for (size_t i = 0; i < stack->layers.count; i++) {
        const Layer *layer = &stack->layers.items[i];
        if (layer->spec->role != ROLE_BOUNDARY && slot_says_something(layer, slot_in(stack, slots, i)))
            counter->areas[i][FATE_OUTSIDE_THE_LAND] += quanta;
    }
}

static Fate fate_without_value(const CodeSlot *slot) {
    if (slot->unlisted) return FATE_UNLISTED;
    return slot->reading == READ_AS_BLANK ? FATE_UNDATED : FATE_NO_DATA;
}

void fates_count_source(FateCounter *counter, size_t layer, const CodeSlot *slot, bool gave_class, int64_t quanta) {
    Fate fate = gave_class ? FATE_USED : FATE_OTHER_SOURCE;
    if (!slot->value) fate = fate_without_value(slot);
    counter->areas[layer][fate] += quanta;
}

/* By the nearest maps on either side that give it a class. Forest that is not managed counts only if it is cleared. */
static bool may_be_lost_in(const Land *land, int year) {
    const Project *project = land->stack->project;
    const LandClass *before = NULL;
    const LandClass *after = NULL;
    for (size_t epoch = 0; epoch < project->years.count && !after; epoch++) {
        if (land->history[epoch] <= CLASS_UNCLASSIFIED) continue;
        const LandClass *land_class = &project->classes.items[land->history[epoch]];
        if (project->years.items[epoch] < year)
            before = land_class;
        else
            after = land_class;
    }
    if (after && after->category == FOREST && after->managed) return true;
    if (!before || before->category != FOREST) return false;
    return before->managed || (after && after->category != FOREST);
}

static Fate fate_of_loss(const Land *land, const Layer *layer, int year) {
    MapSpan span = layer->codebook->span;
    int held_year = layer->spec->role == ROLE_FIRE ? land->fires.year : land->fellings.year;
    if (!year) return FATE_NO_LOSS;
    if (year > span.last) return FATE_AFTER_THE_MAPS;
    if (!may_be_lost_in(land, year)) return FATE_NOT_FOREST;
    if (year != held_year) return FATE_OTHER_LOSS;
    if (year <= span.first) return FATE_BEFORE_THE_MAPS;
    return layer->spec->role == ROLE_FELLING && year == land->fires.year ? FATE_BURNT_TOO : FATE_USED;
}

static Fate fate_on_land(const Land *land, const Layer *layer, const CodeSlot *slot) {
    if (!slot->value) return fate_without_value(slot);
    if (role_is_of_losses(layer->spec->role)) return fate_of_loss(land, layer, slot->losses.year);
    if (layer_is_of_forest(layer) && !land->has_forest) return FATE_NOT_FOREST;
    return slot->reading == READ_AS_PLANTING_YEAR ? FATE_PLANTING_YEAR : FATE_USED;
}

void fates_count_land(FateCounter *counter, size_t first_layer, const uint16_t *slots, const uint8_t *history,
                      int64_t quanta, Notes *notes) {
    const Stack *stack = counter->stack;
    Land land = {stack, history, stack->trait_layers.traits && history_has_forest(stack->project, history),
                 losses_of_piece(stack, slots, ROLE_FELLING), losses_of_piece(stack, slots, ROLE_FIRE)};
    for (size_t i = first_layer; i < stack->layers.count; i++) {
        const CodeSlot *slot = slot_in(stack, slots, i);
        Fate fate = counter->latest[i] = fate_on_land(&land, &stack->layers.items[i], slot);
        counter->areas[i][fate] += quanta;
        if (slot->losses.repeats && land.has_forest && fate != FATE_OTHER_LOSS)
            counter->areas[i][FATE_OTHER_LOSS] += quanta;
        if (slot->losses.has_later && fate != FATE_AFTER_THE_MAPS) counter->areas[i][FATE_AFTER_THE_MAPS] += quanta;
        if (fate == FATE_USED && slot->reading == READ_BUT_UNLIKELY)
            notes_add(notes, &(Note){NOTE_UNLIKELY, i, {slot->code}, quanta});
    }
    if (!land.has_forest) return;
    if (land.fellings.repeats) notes_add(notes, &(Note){NOTE_FELLED_AGAIN, 0, {0}, quanta});
    if (land.fires.repeats) notes_add(notes, &(Note){NOTE_BURNT_AGAIN, 0, {0}, quanta});
}

void fates_hand_over(FateCounter *counter, Notes *notes) {
    for (size_t layer = 0; layer < counter->stack->layers.count; layer++)
        for (Fate fate = 0; fate < FATE_COUNT; fate++) {
            int64_t *quanta = &counter->areas[layer][fate];
            if (*quanta) notes_add(notes, &(Note){(NoteKind)(NOTE_FATE + fate), layer, {0}, *quanta});
            *quanta = 0;
        }
}

FateAreas *fates_in_notes(Arena *arena, const Stack *stack, const Notes *notes) {
    FateAreas *areas = NEW(arena, FateAreas, stack->layers.count);
    EACH (note, notes->list)
        if (note->kind >= NOTE_FATE) areas[note->layer][note->kind - NOTE_FATE] += note->quanta;
    return areas;
}
