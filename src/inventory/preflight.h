#pragma once

#include "project/project.h"

/* Reads the factors, statistics and map years, so that a slip in them is found before a long survey and not after it.
 * `regions` is NULL if they are not known yet. */
bool method_preflight(Job *job, const Project *project, const Texts *regions);
