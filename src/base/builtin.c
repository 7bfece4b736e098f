#include "base/builtin.h"

#include <string.h>

const char *builtin_text(const char *folder, const char *name) {
    for (const Builtin *file = BUILTINS; file->folder; file++)
        if (!strcmp(file->folder, folder) && !g_ascii_strcasecmp(file->name, name)) return file->text;
    return NULL;
}

Texts builtin_names(Arena *arena, const char *folder) {
    Texts names = {0};
    for (const Builtin *file = BUILTINS; file->folder; file++)
        if (!strcmp(file->folder, folder)) PUSH(arena, names, file->name);
    PUSH(arena, names, NULL);
    names.count--;
    return names;
}
