/* What a survey was made from. */
#pragma once

#include "ledger/ledger.h"
#include "survey/layers/stack.h"

typedef struct {
    Table *inputs, *layers;
    /* Changes with anything that could change a land unit, and with nothing else. */
    const char *fingerprint;
    bool complete; /* if not, an input has no checksum, and no earlier work may be reused */
} Provenance;

bool provenance_make(Job *job, const Stack *stack, Provenance *provenance);
