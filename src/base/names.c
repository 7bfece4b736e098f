#include "base/names.h"

int names_find(const Names *names, const char *name) {
    return names->numbers ? GPOINTER_TO_INT(g_hash_table_lookup(names->numbers, name)) - 1 : -1;
}

static void close_numbers(void *numbers) {
    g_hash_table_destroy(numbers);
}

int names_add(Arena *arena, Names *names, const char *name) {
    int number = names_find(names, name);
    if (number >= 0) return number;
    if (!names->numbers) names->numbers = arena_adopt(arena, g_hash_table_new(g_str_hash, g_str_equal), close_numbers);
    char *copy = arena_text(arena, name);
    PUSH(arena, names->list, copy);
    g_hash_table_insert(names->numbers, copy, GSIZE_TO_POINTER(names->list.count));
    return (int)names->list.count - 1;
}
