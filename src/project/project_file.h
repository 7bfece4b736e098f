/* Reading the project file. */
#pragma once

#include "project/project.h"

/* Goes on after a fault where it can, so that `project` holds all that was sound. */
bool project_read(Job *job, const char *path, Project *project);
bool project_parse(Job *job, const Document *file, Project *project);
