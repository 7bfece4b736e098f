/* `toji init`: a commented project file, drafted from guesses. */
#pragma once

#include "base/job.h"
#include "io/table.h"

/* A row for each line. Paths below `folder`, which may be NULL, are written from there. */
Table *draft_project(Job *job, const char *const *paths, size_t count, const char *folder);
