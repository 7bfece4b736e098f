/* Opening the layers, and choosing their grid. */
#pragma once

#include "survey/layers/stack.h"

/* Reads no cell or polygon yet. After a fault, `stack` holds the layers that were sound, if a grid could be made. */
bool stack_open(Job *job, const Project *project, Stack *stack);
