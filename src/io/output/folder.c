#include "io/output/folder.h"

#include "base/parallel.h"
#include "base/text.h"
#include "io/files.h"
#include "io/output/companions.h"
#include "io/output/guard.h"
#include "io/output/lock.h"
#include "io/output/run_list.h"
#include "io/output/swap.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define STAGE_ENDING ".toji-partial"
#define ASIDE_FOLDER ".toji-previous"
#define LOCK_ENDING ".toji-lock"

static const char *join(const Folder *folder, const char *a, const char *b) {
    return *a ? arena_format(folder->job->arena, "%s/%s", a, b) : b;
}

static void clear_stage(const Folder *folder, bool keep) {
    g_autoptr(Arena) arena = arena_open();
    Texts names = folder_names(arena, folder->stage);
    EACH (name, names)
        if (!keep || !text_equal(*name, folder->kept_file))
            tree_remove(arena_format(arena, "%s/%s", folder->stage, *name));
}

static bool holds_stage(const Folder *folder) {
    struct stat held;
    struct stat named;
    return !fstat(folder->stage_lock, &held) && !lstat(folder->stage, &named) && held.st_ino == named.st_ino;
}

static void folder_close(void *state) {
    const Folder *folder = state;
    /* After a first run the stage has become the folder, and its name may be another run's by now. */
    if (folder->stage_lock >= 0 && holds_stage(folder)) {
        clear_stage(folder, folder->job->cancelled);
        rmdir(folder->stage);
    }
    if (folder->stage_lock >= 0) close(folder->stage_lock);
    if (folder->target_lock >= 0) close(folder->target_lock);
}

/* The working folder and a mount point must stay the folders that they are, and so must one that no folder of this
 * user's making could stand in for. */
static bool can_exchange(const char *target, const char *parent) {
    struct stat own;
    struct stat above;
    g_autofree char *working = g_get_current_dir();
    g_autofree char *real = realpath(working, NULL);
    g_autofree char *inside = g_strconcat(target, "/", NULL);
    if (stat(target, &own)) return true;
    TRY(!geteuid() || (own.st_uid == geteuid() && (own.st_gid == getegid() || group_member(own.st_gid))));
    TRY(!stat(parent, &above) && own.st_dev == above.st_dev && !access(parent, W_OK));
    return real && !text_equal(real, target) && !g_str_has_prefix(real, inside);
}

static const char *hidden_beside(const Folder *folder, const char *ending) {
    const char *name = strrchr(folder->target, '/') + 1;
    return arena_format(folder->job->arena, "%.*s.%s%s", (int)(name - folder->target), folder->target, name, ending);
}

/* Sets `descriptor` if it holds the lock, or must do without one. */
static LockResult lock_folder(const char *path, int *descriptor) {
    *descriptor = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    LockResult result = *descriptor < 0 ? LOCK_HELD : lock_descriptor(*descriptor);
    if (result != LOCK_BUSY) return result;
    close(*descriptor);
    *descriptor = -1;
    return LOCK_BUSY;
}

static bool lock_target_by_file(const Folder *folder) {
    const char *beside = hidden_beside(folder, LOCK_ENDING);
    bool may_lie_beside = !access(arena_take(folder->job->arena, g_path_get_dirname(beside)), W_OK);
    return lock_by_file(folder->job, folder->job->arena,
                        may_lie_beside ? beside : join(folder, folder->target, LOCK_ENDING), folder->shown);
}

/* Runs from within a folder and from outside it have different stages, so the folder is locked too. */
static bool lock_stage(Folder *folder) {
    if (lock_folder(folder->target, &folder->target_lock) == LOCK_BUSY) return lock_refuse(folder->job, folder->shown);
    /* The run before may remove the stage between the making and the locking. */
    for (int attempt = 0; attempt < 100; attempt++) {
        if (mkdir(folder->stage, 0777) && errno != EEXIST) break;
        LockResult result = lock_folder(folder->stage, &folder->stage_lock);
        if (result == LOCK_BUSY) return lock_refuse(folder->job, folder->shown);
        if (folder->stage_lock < 0) continue;
        bool is_current = holds_stage(folder);
        if (is_current && (result == LOCK_HELD || lock_target_by_file(folder))) return true;
        close(folder->stage_lock);
        folder->stage_lock = -1;
        if (is_current) return false;
    }
    return job_write_failed(folder->job, folder->shown);
}

Folder *folder_open(Job *job, const char *path, const char *kept_file) {
    char *real = arena_adopt(job->arena, realpath(path, NULL), free);
    const char *target = real ? real : arena_take(job->arena, g_canonicalize_filename(path, NULL));
    const char *parent = arena_take(job->arena, g_path_get_dirname(target));
    TRY((*path && (!path_exists(target) || path_is_folder(target))) ||
        REFUSE(job, "not_a_folder", "'%s' is not a folder. Give a folder for the results", path));
    TRY((real ? !access(real, W_OK) : !g_mkdir_with_parents(parent, 0777)) || job_write_failed(job, path));
    Folder *folder = NEW(job->arena, Folder, 1);
    *folder = (Folder){.job = job,
                       .shown = path,
                       .target = target,
                       .kept_file = kept_file,
                       .stage_lock = -1,
                       .target_lock = -1,
                       .exchangeable = can_exchange(target, parent)};
    folder->stage = folder->exchangeable ? hidden_beside(folder, STAGE_ENDING) : join(folder, target, STAGE_ENDING);
    bool is_locked = lock_stage(folder);
    /* Adopted after a lock file is, so as to be closed before that goes. */
    arena_adopt(job->arena, folder, folder_close);
    TRY(is_locked);
    TRY(swap_undo(job, join(folder, target, ASIDE_FOLDER), target));
    RunList earlier = run_list_read(job->arena, target);
    EACH (file, earlier) TRY(output_spares_inputs(job, join(folder, path, file->name), true));
    clear_stage(folder, true);
    /* What is made in the stage then gets the group and the access lists that it would get in the folder. */
    if (real && folder->exchangeable) folder->exchangeable = path_copy_access(target, folder->stage);
    job->scratch_folder = folder->stage;
    job->scratch_shown_as = path;
    return folder;
}

static void remove_scratch(void *path) {
    tree_remove(path);
}

Folder *folder_open_scratch(Job *job) {
    const char *parent = g_get_tmp_dir();
    char *path = arena_format(job->arena, "%s/toji-scratch-XXXXXX", parent);
    TRY(g_mkdtemp(path) || job_write_failed(job, parent));
    arena_adopt(job->arena, path, remove_scratch);
    Folder *folder = NEW(job->arena, Folder, 1);
    *folder = (Folder){.job = job, .shown = parent, .target = path, .stage = path, .stage_lock = -1, .target_lock = -1};
    job->scratch_folder = path;
    job->scratch_shown_as = parent;
    return folder;
}

bool folder_recover(Job *job, const char *path) {
    g_autoptr(Arena) arena = arena_open();
    if (!path_exists(arena_format(arena, "%s/" ASIDE_FOLDER, path))) return true;
    Job *aside = job_aside(job, arena);
    if (folder_open(aside, path, NULL)) return true;
    return FAIL(job, "results_unfinished", "%s holds unfinished results: %s", path, aside->faults.items[0].text);
}

const char *folder_path(const Folder *folder, const char *name) {
    const char *within = arena_take(folder->job->arena, g_path_get_dirname(name));
    const char *subfolder = join(folder, folder->stage, within);
    /* If it fails, so will the writing. */
    if (!mkdir(subfolder, 0777)) path_copy_access(join(folder, folder->target, within), subfolder);
    return join(folder, folder->stage, name);
}

bool folder_holds_intact(const Folder *folder, const char *name) {
    uint32_t checksum = 0;
    RunList list = run_list_read(folder->job->arena, folder->target);
    const RunFile *file = run_list_find(&list, name);
    return file && file_seal(join(folder, folder->target, name), &checksum) && checksum == file->checksum;
}

static void list_tree(const Folder *folder, const char *root, const char *within, Texts *files, Texts *folders) {
    Texts names = folder_names(folder->job->arena, join(folder, root, within));
    EACH (name, names) {
        const char *relative = join(folder, within, *name);
        bool nested = path_is_folder(join(folder, root, relative));
        if (text_equal(relative, STAGE_ENDING)) continue;
        PUSH(folder->job->arena, *(nested ? folders : files), relative);
        if (nested) list_tree(folder, root, relative, files, folders);
    }
}

/* The user's files get a second name in the stage, so that they are in the folder before and after the exchange. */
static bool carry_over(const Folder *folder, const Swap *swap) {
    Texts files = {0};
    Texts folders = {0};
    list_tree(folder, folder->target, "", &files, &folders);
    EACH (name, folders) {
        const char *old = join(folder, folder->target, *name);
        const char *new = join(folder, folder->stage, *name);
        TRY(!access(old, R_OK | W_OK | X_OK));
        if (text_equal(*name, "maps")) continue;
        TRY(!mkdir(new, 0777) && path_copy_access(old, new));
    }
    EACH (name, files)
        if (!texts_have(&swap->outgoing, *name) && !texts_have(&swap->incoming, *name))
            TRY(!linkat(AT_FDCWD, join(folder, folder->target, *name), AT_FDCWD, folder_path(folder, *name), 0));
    return true;
}

static bool flush_stage(const Folder *folder) {
    Texts files = {0};
    Texts folders = {0};
    list_tree(folder, folder->stage, "", &files, &folders);
    EACH (name, folders) TRY(file_flush(folder->job, join(folder, folder->stage, *name)));
    return file_flush(folder->job, folder->stage);
}

/* False if the file system cannot do it. */
static bool exchange(Folder *folder) {
    if (!path_exists(folder->target)) return !rename(folder->stage, folder->target);
    TRY(folder->target_lock >= 0 && !renameat2(AT_FDCWD, folder->stage, AT_FDCWD, folder->target, RENAME_EXCHANGE));
    int old_folder = folder->target_lock;
    folder->target_lock = folder->stage_lock;
    folder->stage_lock = old_folder;
    return true;
}

static bool put_in_place(Folder *folder, const Swap *swap, bool may_exchange) {
    may_exchange = may_exchange && carry_over(folder, swap);
    TRY(flush_stage(folder));
    /* The old results go with the stage, and the disk must have the new ones by then. */
    if (may_exchange && exchange(folder))
        return file_flush(folder->job, arena_take(folder->job->arena, g_path_get_dirname(folder->target)));
    TRY(!g_mkdir_with_parents(folder->target, 0777) || job_write_failed(folder->job, folder->shown));
    return swap_files(folder->job, swap);
}

typedef struct {
    const Folder *folder;
    RunList *list;
} Sealing;

static bool seal(void *state, int worker, size_t index) {
    (void)worker;
    const Sealing *sealing = state;
    const Folder *folder = sealing->folder;
    RunFile *file = &sealing->list->items[index];
    const char *path = join(folder, folder->stage, file->name);
    if (!file_seal(path, &file->checksum)) return job_write_failed(folder->job, folder->shown);
    path_copy_access(join(folder, folder->target, file->name), path);
    return true;
}

static RunList staged_files(const Folder *folder, bool add) {
    Texts files = {0};
    Texts folders = {0};
    RunList list = {0};
    list_tree(folder, folder->stage, "", &files, &folders);
    EACH (name, files) {
        bool is_scratch = text_equal(*name, folder->kept_file) || g_str_has_prefix(*name, "toji-scratch-");
        if (is_scratch && !add) unlink(join(folder, folder->stage, *name));
        if (!is_scratch) PUSH(folder->job->arena, list, (RunFile){.name = *name});
    }
    return list;
}

bool folder_commit(Folder *folder, bool add) {
    Job *job = folder->job;
    Arena *arena = job->arena;
    RunList earlier = run_list_read(arena, folder->target);
    RunList list = staged_files(folder, add);
    Swap swap = {.from = folder->stage,
                 .to = folder->target,
                 .shown = folder->shown,
                 .aside = join(folder, folder->target, ASIDE_FOLDER)};
    EACH (file, list) {
        PUSH(arena, swap.incoming, file->name);
        companions_add(arena, file->name, &swap.outgoing);
    }
    EACH (name, swap.incoming)
        if (!run_list_find(&earlier, *name) && !texts_have(&swap.outgoing, *name) &&
            path_exists(join(folder, folder->target, *name)))
            return REFUSE(job, "file_in_the_way",
                          "%s/%s is in the way, and toji did not write it. Move it, or choose another folder",
                          folder->shown, *name);
    TRY(parallel_for(job, NULL, list.count, seal, &(Sealing){folder, &list}));
    EACH (file, earlier) {
        if (texts_have(&swap.incoming, file->name) || texts_have(&swap.outgoing, file->name)) continue;
        if (add) {
            PUSH(arena, list, *file);
            continue;
        }
        PUSH(arena, swap.outgoing, file->name);
        companions_add(arena, file->name, &swap.outgoing);
    }
    TRY(job_progress(job, N_("finishing"), 1));
    const char *text = run_list_text(arena, &list);
    TRY(file_append(job, folder_path(folder, RUN_LIST_FILE), text, strlen(text), true));
    TRY(file_flush(job, folder_path(folder, RUN_LIST_FILE)));
    PUSH(arena, swap.incoming, RUN_LIST_FILE);
    return put_in_place(folder, &swap, !add && folder->exchangeable);
}
