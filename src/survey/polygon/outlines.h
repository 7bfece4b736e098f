#pragma once

#include "ledger/ledger.h"
#include "ledger/ledger_file.h"
#include "survey/layers/stack.h"

/* An outline for each region: its polygons where the layer has few, else traced from `preview`, which holds a
 * region's number plus one for every `preview_step`th cell. */
bool outlines_make(Job *job, Arena *arena, const Stack *stack, const Texts *regions, uint16_t *preview,
                   Outlines *outlines);
