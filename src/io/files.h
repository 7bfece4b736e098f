/* Plain file operations that report their failures. */
#pragma once

#include "base/job.h"

/* Adds to the end of a file, or with `fresh` starts it. */
bool file_append(Job *job, const char *path, const void *data, size_t size, bool fresh);
bool file_copy(Job *job, const char *from, const char *to);
/* Writing a file out to the disk: the first only starts it, and the second waits for it. */
void file_start_flush(const char *path);
bool file_flush(Job *job, const char *path);
/* Flushes it, and gives its CRC-32. False if it cannot be read or written. */
bool file_seal(const char *path, uint32_t *checksum);
/* The names in a folder, sorted. */
Texts folder_names(Arena *arena, const char *path);
/* Removes a folder with all in it. Links are not followed. */
void tree_remove(const char *path);

/* A hidden folder beside `path`, removed with the arena, in which to make a file and its sidecars. */
const char *draft_open(Job *job, Arena *arena, const char *path);
/* Where to write the file that is to become `path`. */
const char *draft_path(Arena *arena, const char *draft, const char *path);
/* Moves the draft's files to the folder that holds it. */
bool draft_commit(Job *job, const char *draft);
