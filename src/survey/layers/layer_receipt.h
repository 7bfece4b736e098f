/* The receipt of the layers: on how many hectares each one's values were used, and why the others were left out. */
#pragma once

#include "survey/layers/notes.h"

/* A few rows for each layer, with the RECEIPT_COLUMNS of io/receipt.h. */
Table *layer_receipt(Arena *arena, const Stack *stack, const Notes *notes);
/* Warns of each layer none of whose values is used. */
void layers_warn_of_unused(Job *job, const Stack *stack, const Notes *notes);
