#include "project/given_keys.h"

#include "base/text.h"

void given_keys_add_option(Arena *arena, GivenKeys *keys, const char *name, const char *value) {
    EACH (key, *keys) {
        /* One value is for the land that a layer misses, so the layer stays. */
        if (!text_equal(key->name, name) || key->names_layer || key->is_replaced) continue;
        if (text_equal(key->value, value)) return;
        key->is_replaced = true;
    }
    PUSH(arena, *keys, (GivenKey){.name = name, .value = value, .file = "", .idle_reason = ""});
}

const char *option_of_key(Arena *arena, const char *name) {
    return g_strdelimit(arena_format(arena, "--%s", name), "_", '-');
}
