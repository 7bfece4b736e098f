/* The keys that a project file gives, and the options of a command that stand for keys. They are kept as written, so
 * that each can be answered for once the account is known; see inventory/idle_keys.h. */
#pragma once

#include "base/arena.h"

typedef struct {
    const char *name;        /* as in a project file: "soil_rule", "clean.flicker" */
    const char *value;       /* a list has commas */
    const char *file;        /* "" for an option */
    int line;                /* 0 for an option */
    bool names_layer;        /* and not one value for all land */
    bool is_replaced;        /* by a later option */
    const char *idle_reason; /* why it has no effect, where the project alone shows that; else "" */
} GivenKey;

typedef VECTOR(GivenKey) GivenKeys;

/* The option takes the place of any value that its key had. */
void given_keys_add_option(Arena *arena, GivenKeys *keys, const char *name, const char *value);
/* "--soil-rule" for "soil_rule". */
const char *option_of_key(Arena *arena, const char *name);
