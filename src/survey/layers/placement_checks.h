#pragma once

#include "survey/layers/stack.h"

/* Refuses coordinates that cannot be in their system. Warns of unlikely ones, and of a grid that distorts areas. */
bool stack_check_placement(Job *job, const Stack *stack);
