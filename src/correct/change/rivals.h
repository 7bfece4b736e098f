/* The doubts about a plain fit that holds: how far the change moves under other models that the maps bear as well. */
#pragma once

#include "correct/change/doubts.h"
#include "correct/error/plain_fit.h"

/* False if the job is cancelled. */
bool rival_doubts_add(Arena *arena, const PlainFit *plain, ChangeDoubts *doubts);
