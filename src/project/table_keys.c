#include "project/table_keys.h"

#include "base/text.h"

static bool add_values(const ProjectReader *reader, const Member *member, const char *key, GString *keys) {
    Texts values;
    TRY(member_texts(reader, member, &values));
    EACH (value, values)
        g_string_append_printf(keys, "%s=%s\n", key, g_strdelimit(arena_text(reader->job->arena, *value), "\n", ' '));
    return true;
}

/* `columns: {region: 시군, amount: 시용량}` says what each title stands for. */
static bool add_columns(const ProjectReader *reader, const Member *member, GString *keys) {
    static const char *const ROLES[] = {
        "amount", "area",     "area_ha", "value", "year",    "region",  "class",           "name",
        "item",   "activity", "unit",    "soil",  "climate", "ecozone", "uncertainty_pct", NULL};
    if (member->value->kind != NODE_MAP) return add_values(reader, member, "columns", keys);
    TRY(member_keys(reader, member, ROLES));
    EACH (role, member->value->members) {
        bool holds_figures = text_among(role->key, "amount|area|area_ha|value");
        TRY(add_values(reader, role,
                       holds_figures ? "columns" : arena_format(reader->job->arena, "column %s", role->key), keys));
    }
    return true;
}

static bool add_table(const ProjectReader *reader, const Member *member, const char *const *allowed, TableList *list) {
    Arena *arena = reader->job->arena;
    g_autoptr(GString) keys = g_string_new("");
    const Member *path = member;
    if (member->value->kind == NODE_MAP) {
        TRY(member_keys(reader, member, allowed));
        path = node_member(member->value, "path");
        if (!path)
            return REFUSE(reader->job, "table_without_path", "%s: the table has no `path:`. Add its file",
                          member_place(reader, member));
        EACH (key, member->value->members) {
            if (key == path) continue;
            TRY(text_among(key->key, "column|columns") ? add_columns(reader, key, keys)
                                                       : add_values(reader, key, key->key, keys));
        }
    }
    Texts paths;
    TRY(member_texts(reader, path, &paths));
    EACH (each, paths) {
        PUSH(arena, list->paths, *each);
        PUSH(arena, list->keys, keys->len ? arena_text(arena, keys->str) : NULL);
    }
    return true;
}

bool table_list_read(const ProjectReader *reader, const Member *member, const char *const *allowed, TableList *list) {
    *list = (TableList){0};
    if (member->value->kind != NODE_LIST) return add_table(reader, member, allowed, list);
    EACH (entry, member->value->members) {
        Member named = {member->key, entry->line, entry->value};
        TRY(add_table(reader, &named, allowed, list));
    }
    return true;
}

bool table_keys_read(const ProjectReader *reader, const Member *member, const char *wanted, const char **keys) {
    g_autoptr(GString) lines = g_string_new("");
    EACH (key, member->value->members)
        if (text_among(key->key, wanted)) TRY(add_values(reader, key, key->key, lines));
    *keys = lines->len ? arena_text(reader->job->arena, lines->str) : NULL;
    return true;
}
