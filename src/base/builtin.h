/* Files that the build copies into the library. */
#pragma once

#include "base/arena.h"

typedef struct {
    const char *folder, *name; /* "legends", "kr-jimok" */
    const char *text;
} Builtin;

/* Generated; ends with a NULL folder. */
extern const Builtin BUILTINS[];

/* NULL if there is none. */
const char *builtin_text(const char *folder, const char *name);
/* A NULL follows the last name. */
Texts builtin_names(Arena *arena, const char *folder);
