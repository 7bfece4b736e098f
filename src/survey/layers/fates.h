/* What becomes of each layer's value on each piece of land. The areas are whole quanta, so their sums do not depend on
 * the tiles, the threads or the ranks. */
#pragma once

#include "survey/layers/notes.h"

/* Each piece has one for each layer, and land with several losses in one layer has one for those left out as well. */
typedef enum {
    FATE_USED,
    FATE_PLANTING_YEAR,
    FATE_BEFORE_THE_MAPS, /* a loss that only gives the stand its age */
    FATE_NO_LOSS,
    FATE_OTHER_SOURCE, /* of the same epoch gave the class */
    FATE_OTHER_LOSS,   /* is the one that the land holds */
    FATE_BURNT_TOO,    /* a felling in the year of a fire */
    FATE_AFTER_THE_MAPS,
    FATE_NOT_FOREST,
    FATE_OUTSIDE_THE_LAND,
    FATE_UNLISTED,
    FATE_UNDATED,
    FATE_NO_DATA,
    FATE_COUNT
} Fate;

/* The quanta of one layer. */
typedef int64_t FateAreas[FATE_COUNT];

/* For one thread. */
typedef struct {
    const Stack *stack;
    FateAreas *areas; /* by layer */
    Fate *latest;     /* of the piece that was counted last, by layer */
} FateCounter;

/* Whether it is more than no data or no loss, which are not counted off the land. */
static inline bool slot_says_something(const Layer *layer, const CodeSlot *slot) {
    if (slot->unlisted || slot->reading == READ_AS_BLANK) return true;
    return role_is_of_losses(layer->spec->role) ? slot->losses.year != 0 : slot->value != NULL;
}

/* The losses of all layers with the role, joined. `slots` has one for each layer. */
Losses losses_of_piece(const Stack *stack, const uint16_t *slots, int role);
bool history_has_forest(const Project *project, const uint8_t *history);

FateCounter fate_counter_open(Arena *arena, const Stack *stack);
void fates_count_outside(FateCounter *counter, const uint16_t *slots, int64_t quanta);
/* For a source of an epoch. `gave_class` says that no other source overruled it. */
void fates_count_source(FateCounter *counter, size_t layer, const CodeSlot *slot, bool gave_class, int64_t quanta);
/* For the layers from `first_layer` on, which are no epochs. What needs a warning goes to `notes`. */
void fates_count_land(FateCounter *counter, size_t first_layer, const uint16_t *slots, const uint8_t *history,
                      int64_t quanta, Notes *notes);
/* Moves the areas to the notes, and starts again from nothing. */
void fates_hand_over(FateCounter *counter, Notes *notes);
/* The same areas from the notes, by layer. */
FateAreas *fates_in_notes(Arena *arena, const Stack *stack, const Notes *notes);
