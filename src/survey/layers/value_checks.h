/* Whether the values that the survey met can be believed. What is impossible, or can be read two ways, is refused, and
 * what is unlikely is warned of. */
#pragma once

#include "survey/layers/notes.h"

/* `regions` are the names of those that have land. */
bool layers_check_values(Job *job, const Stack *stack, const Notes *notes, const Texts *regions);
