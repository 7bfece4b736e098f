/* From what the layers say of a piece of land to its history and strata: the sources of each epoch, then cleaning. */
#pragma once

#include "survey/layers/fates.h"

typedef struct Rules Rules;

/* With `list_codes`, every code's area is noted too. */
Rules *rules_open(Arena *arena, const Stack *stack, bool list_codes);
/* `slots` has one for each layer. False if it is not land. What the rules did goes to `notes`, and what became
 * of each layer's value to `fates`. */
bool rules_apply(const Rules *rules, const uint16_t *slots, int64_t quanta, Notes *notes, FateCounter *fates,
                 uint8_t *history, const char **strata);
/* For land with that history: writes its traits, but for the species, whose name it returns. */
const char *rules_read_traits(const Rules *rules, const uint16_t *slots, const uint8_t *history, uint16_t *traits);
