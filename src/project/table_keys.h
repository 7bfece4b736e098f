/* Tables as a project file names them: by a path, or as `{path: FILE, ...}` with keys that say how to read it. */
#pragma once

#include "project/layer_spec.h"

typedef struct {
    Texts paths;
    Texts keys; /* for each, as a Document has them; or NULL */
} TableList;

/* One table or a list of them. `allowed` ends with NULL. */
bool table_list_read(const ProjectReader *reader, const Member *member, const char *const *allowed, TableList *list);
/* Those of a table's keys that are among "a|b", as a Document has them. `keys` is NULL if there are none. */
bool table_keys_read(const ProjectReader *reader, const Member *member, const char *wanted, const char **keys);
