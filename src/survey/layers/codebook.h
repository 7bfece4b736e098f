/* The codes met in one layer, each in a numbered slot. Cells hold slots; what a slot means is looked up only once
 * for each distinct combination of layers. */
#pragma once

#include "survey/layers/losses.h"
#include "survey/layers/stand_values.h"

/* Slot 0 is where the layer has nothing. */
enum { NO_SLOT = 0 };
/* A factor's raster has a slot for each level, and these for the values that the factor cannot have. */
enum { SLOT_TOO_LOW = LEVEL_COUNT, SLOT_TOO_HIGH };

typedef struct {
    const char *code;
    const char *label;
    const char *value;            /* a class or a stratum's value; NULL for no data */
    int class_index;              /* for an epoch with a legend */
    uint16_t traits[TRAIT_COUNT]; /* that the value gives, in a layer of ages or site indices */
    Losses losses;
    ValueReading reading; /* in a layer of stands */
    bool unlisted;
    uint16_t first_alike; /* the first slot with the same value */
} CodeSlot;

typedef struct {
    Job *job;
    const LayerSpec *spec;
    const LandClasses *classes;
    bool polygons;
    GMutex lock;
    Names codes;
    CodeSlot *slots; /* never moves, so that it is read without the lock */
    Texts nodata;
    const Legend *known_species; /* says what kind of forest a species makes, if its own legend does not */
    bool adds_up; /* as losses and a boundary do: where its files or polygons overlap, their order has no say */
    MapSpan span; /* of a layer of losses, as is the next */
    CountedYears counted_years;
} Codebook;

Codebook *codebook_open(Job *job, const LayerSpec *spec, const LandClasses *classes);
/* Sets up the slots of a factor's raster. */
void codebook_list_levels(Codebook *codebook, double most);
/* Sets up the slots of land with several losses, before any code is met. */
void codebook_list_losses(Codebook *codebook, MapSpan span);
/* Any thread may ask. False after a refusal, which names `path`. */
bool codebook_slot(Codebook *codebook, const char *path, const char *code, uint16_t *slot);
/* The slots met so far, NO_SLOT among them. */
size_t codebook_slot_count(Codebook *codebook);
/* What is looked up of a polygon's attribute: its first letters, or the 지목 that ends a lot number. */
const char *codebook_code_of(const Codebook *codebook, const char *text, bool lot_numbers, GString *scratch);

/* The slot of land that has both, in a layer that adds up. */
uint16_t codebook_join(const Codebook *codebook, uint16_t a, uint16_t b);

/* What a cell holds once a later raster is laid over an earlier one. A code that counts as no data hides nothing. */
static inline uint16_t codebook_lay_over(const Codebook *codebook, uint16_t later, uint16_t earlier) {
    if (later == earlier) return later;
    if (codebook->adds_up) return codebook_join(codebook, later, earlier);
    const CodeSlot *slots = codebook->slots;
    bool covers =
        slots[later].value || (slots[later].unlisted && !(codebook->spec->unlisted_is_nodata && slots[earlier].value));
    return covers ? later : earlier;
}
