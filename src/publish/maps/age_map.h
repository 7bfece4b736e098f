/* The map of the forest's age. */
#pragma once

#include "account/model.h"
#include "io/output/folder.h"

/* Writes maps/NAME.tif and its style. `year` counts from the first map. */
bool age_map_write(const Model *model, const Folder *folder, const char *name, int year);
