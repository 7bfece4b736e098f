/* Reading the parts of a project file that describe a layer. */
#pragma once

#include "io/yaml_tree.h"
#include "project/project.h"

typedef struct {
    Job *job;
    Project *project;
    const char *folder;
    LayerSpec epoch_defaults;
} ProjectReader;

const char *member_place(const ProjectReader *reader, const Member *member);
bool member_text(const ProjectReader *reader, const Member *member, const char **text);
/* One value or a list of them. */
bool member_texts(const ProjectReader *reader, const Member *member, Texts *texts);
bool member_choice(const ProjectReader *reader, const Member *member, const char *const *choices, int *choice);
bool member_positive(const ProjectReader *reader, const Member *member, double *number);
/* Checks that the value is a map with no key outside `keys`. */
bool member_keys(const ProjectReader *reader, const Member *member, const char *const *keys);

/* Reads one key of a layer, such as `nodata`. */
bool layer_key_read(const ProjectReader *reader, const Member *member, LayerSpec *layer);
/* Adds a layer, given as a path or as a map, to the project. `layer` holds its role, title and defaults. Each item
 * of a list of losses is a layer. */
bool layer_read(const ProjectReader *reader, const Member *member, LayerSpec layer);
/* For a key that would have no effect. `reason` ends with the cure. Is false. */
bool layer_refuse_idle_key(Job *job, const LayerSpec *layer, const char *key, const char *reason);
