#include "io/output/swap.h"

#include "base/names.h"
#include "base/text.h"
#include "io/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* It has a line for each name, escaped, after a mark for whether a file of that name was there. What is set aside is
 * named by the number of its line. */
#define PLAN_FILE "plan"
enum { WAS_THERE = '-', IS_NEW = '+' };

static bool cannot_move(Job *job, const char *folder, const char *name) {
    int cause = errno;
    g_autofree char *path = g_build_filename(folder, name, NULL);
    errno = cause;
    if (cause != EACCES && cause != EPERM && cause != EBUSY && cause != ETXTBSY) return job_write_failed(job, path);
    return FAIL(job, "file_in_use",
                "%s cannot be replaced: %s. Close any program that has it open, check its permissions, and try again",
                path, system_reason(cause));
}

bool swap_undo(Job *job, const char *aside, const char *folder) {
    g_autoptr(Arena) arena = arena_open();
    const char *plan = arena_format(arena, "%s/" PLAN_FILE, aside);
    char *text = NULL;
    Texts lines = {0};
    if (g_file_get_contents(plan, &text, NULL, NULL)) lines = text_split(arena, arena_take(arena, text), "\n");
    /* All that is new goes before anything old comes back. */
    for (int restoring = 0; restoring < 2; restoring++)
        for (size_t i = 0; i < lines.count; i++) {
            const char *name = arena_take(arena, g_strcompress(lines.items[i] + 1));
            const char *path = arena_format(arena, "%s/%s", folder, name);
            const char *kept = arena_format(arena, "%s/%zu", aside, i);
            bool is_kept = path_exists(kept);
            if (strstr(name, "../")) continue;
            bool may_be_new = is_kept || *lines.items[i] == IS_NEW;
            if (!restoring && may_be_new && path_exists(path) && unlink(path)) return cannot_move(job, folder, name);
            if (restoring && is_kept && rename(kept, path)) return cannot_move(job, folder, name);
        }
    if (lines.count) TRY(file_flush(job, folder));
    tree_remove(aside);
    return true;
}

static Texts names_to_clear(Arena *arena, const Swap *swap) {
    Names names = {0};
    /* The last to come is the first to go. */
    for (size_t i = swap->incoming.count; i-- > 0;) names_add(arena, &names, swap->incoming.items[i]);
    EACH (name, swap->outgoing)
        if (path_exists(arena_format(arena, "%s/%s", swap->to, *name))) names_add(arena, &names, *name);
    return names.list;
}

static bool write_plan(Job *job, Arena *arena, const Swap *swap, const Texts *names) {
    g_autoptr(GString) text = g_string_new("");
    const char *plan = arena_format(arena, "%s/" PLAN_FILE, swap->aside);
    EACH (name, *names) {
        char mark = path_exists(arena_format(arena, "%s/%s", swap->to, *name)) ? WAS_THERE : IS_NEW;
        g_string_append_printf(text, "%c%s\n", mark, (char *)arena_take(arena, g_strescape(*name, NULL)));
    }
    TRY(!mkdir(swap->aside, 0777) || job_write_failed(job, swap->shown));
    TRY(file_append(job, plan, text->str, text->len, true));
    TRY(file_flush(job, plan));
    return file_flush(job, swap->aside);
}

static bool move_all(Job *job, Arena *arena, const Swap *swap, const Texts *names) {
    Names folders = {0};
    names_add(arena, &folders, swap->to);
    for (size_t i = 0; i < names->count; i++) {
        const char *path = arena_format(arena, "%s/%s", swap->to, names->items[i]);
        if (path_is_folder(path)) return REFUSE(job, "file_is_folder", "%s is a folder. Give the name of a file", path);
        if (path_exists(path) && rename(path, arena_format(arena, "%s/%zu", swap->aside, i)))
            return cannot_move(job, swap->shown, names->items[i]);
    }
    EACH (name, swap->incoming) {
        const char *path = arena_format(arena, "%s/%s", swap->to, *name);
        const char *folder = arena_take(arena, g_path_get_dirname(path));
        names_add(arena, &folders, folder);
        if (g_mkdir_with_parents(folder, 0777) || rename(arena_format(arena, "%s/%s", swap->from, *name), path))
            return cannot_move(job, swap->shown, *name);
    }
    EACH (folder, folders.list) TRY(file_flush(job, *folder));
    /* From here on the new files stand. */
    TRY(!unlink(arena_format(arena, "%s/" PLAN_FILE, swap->aside)) || job_write_failed(job, swap->shown));
    return file_flush(job, swap->aside);
}

/* One file takes the place of another in one step of the file system's own. */
static bool replace_one(Job *job, Arena *arena, const Swap *swap, const char *name) {
    if (rename(arena_format(arena, "%s/%s", swap->from, name), arena_format(arena, "%s/%s", swap->to, name)))
        return cannot_move(job, swap->shown, name);
    return file_flush(job, swap->to);
}

bool swap_files(Job *job, const Swap *swap) {
    g_autoptr(Arena) arena = arena_open();
    TRY(swap_undo(job, swap->aside, swap->to));
    Texts names = names_to_clear(arena, swap);
    if (names.count == 1 && swap->incoming.count == 1) return replace_one(job, arena, swap, swap->incoming.items[0]);
    bool moved = write_plan(job, arena, swap, &names) && move_all(job, arena, swap, &names);
    /* Without its plan, this only removes what was set aside. */
    return swap_undo(job, swap->aside, swap->to) && moved;
}
