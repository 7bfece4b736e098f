/* An output folder that appears whole or not at all.
 *
 * Results are made in a hidden stage beside the folder, and the two are then exchanged in one step. A list in the
 * folder says which files are toji's; all others are carried over. Where folders cannot be exchanged, the files are
 * swapped. */
#pragma once

#include "base/job.h"

typedef struct {
    Job *job;
    const char *shown, *target, *stage;
    const char *kept_file;       /* survives in the stage when a run is killed or cancelled */
    int stage_lock, target_lock; /* descriptors, or -1 */
    bool exchangeable;
} Folder;

/* Refuses if another run is writing there. The job's scratch files then go to the stage, and its arena removes that. */
Folder *folder_open(Job *job, const char *path, const char *kept_file);
/* For results that nobody will see: a stage among the system's temporary files, which is never committed. The job's
 * scratch files go there too, and its arena removes it. */
Folder *folder_open_scratch(Job *job);
/* Before reading results: undoes what a killed run left half done, or refuses if that run is still at it. */
bool folder_recover(Job *job, const char *path);
/* Where to write a file such as "maps/emissions_2020.tif". */
const char *folder_path(const Folder *folder, const char *name);
/* Whether an earlier run wrote the file, and it is still as written. */
bool folder_holds_intact(const Folder *folder, const char *name);
/* The stage's files replace the earlier results or, with `add`, join them. */
bool folder_commit(Folder *folder, bool add);
