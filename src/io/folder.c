#include "io/folder.h"

#include "base/parallel.h"
#include "base/text.h"
#include "io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define LIST_FILE ".toji-files"
#define STAGE_ENDING ".toji-partial"

/* Each line of the list is a CRC-32 in hexadecimal, a blank and a path. */
enum { PATH_AT = 9 };

static const char *join(const Folder *folder, const char *a, const char *b) {
    return *a ? arena_format(folder->job->arena, "%s/%s", a, b) : b;
}

static bool exists(const char *path) {
    struct stat status;
    return !lstat(path, &status);
}

static bool is_folder(const char *path) {
    struct stat status;
    return !lstat(path, &status) && S_ISDIR(status.st_mode);
}

static void clear_stage(const Folder *folder, bool keep) {
    g_autoptr(Arena) arena = arena_open();
    Texts names = folder_names(arena, folder->stage);
    EACH (name, names)
        if (!keep || !text_equal(*name, folder->kept_file))
            tree_remove(arena_format(arena, "%s/%s", folder->stage, *name));
}

static void folder_close(void *state) {
    const Folder *folder = state;
    struct stat held;
    struct stat named;
    /* After a first run the stage has become the folder, and its name may be another run's by now. */
    if (!fstat(folder->lock, &held) && !lstat(folder->stage, &named) && held.st_ino == named.st_ino) {
        clear_stage(folder, folder->job->cancelled);
        rmdir(folder->stage);
    }
    close(folder->lock);
}

static Texts read_list(const Folder *folder) {
    char *text = NULL;
    Texts lines = {0};
    Texts sound = {0};
    if (g_file_get_contents(join(folder, folder->target, LIST_FILE), &text, NULL, NULL))
        lines = text_split(folder->job->arena, arena_take(folder->job->arena, text), "\n");
    EACH (line, lines)
        if (strlen(*line) > PATH_AT && !strstr(*line, "..")) PUSH(folder->job->arena, sound, *line);
    return sound;
}

static bool lists(const Texts *lines, const char *name) {
    EACH (line, *lines)
        if (text_equal(*line + PATH_AT, name)) return true;
    return false;
}

/* The working folder and a mount point must stay the folders that they are. */
static bool can_exchange(const char *target, const char *parent) {
    struct stat own;
    struct stat above;
    g_autofree char *working = g_get_current_dir();
    g_autofree char *real = realpath(working, NULL);
    g_autofree char *inside = g_strconcat(target, "/", NULL);
    if (stat(target, &own)) return true;
    return !stat(parent, &above) && own.st_dev == above.st_dev && !access(parent, W_OK) && real &&
           !text_equal(real, target) && !g_str_has_prefix(real, inside);
}

static bool lock_stage(Folder *folder) {
    struct stat held;
    struct stat named;
    /* The run before may remove the stage between the making and the locking. */
    for (int attempt = 0; attempt < 100; attempt++) {
        if (mkdir(folder->stage, 0777) && errno != EEXIST) return job_write_failed(folder->job, folder->shown);
        folder->lock = open(folder->stage, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (folder->lock < 0) continue;
        bool busy = flock(folder->lock, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK;
        if (!busy && !fstat(folder->lock, &held) && !lstat(folder->stage, &named) && held.st_ino == named.st_ino)
            return true;
        close(folder->lock);
        if (busy)
            return FAIL(folder->job, "folder_locked",
                        "%s: another toji is writing there. Wait for it, or choose another folder", folder->shown);
    }
    return job_write_failed(folder->job, folder->shown);
}

Folder *folder_open(Job *job, const char *path, const char *kept_file) {
    char *real = arena_adopt(job->arena, realpath(path, NULL), free);
    const char *target = real ? real : arena_take(job->arena, g_canonicalize_filename(path, NULL));
    const char *parent = arena_take(job->arena, g_path_get_dirname(target));
    TRY((*path && (!exists(target) || is_folder(target))) ||
        REFUSE(job, "not_a_folder", "'%s' is not a folder. Give a folder for the results", path));
    TRY((real ? !access(real, W_OK) : !g_mkdir_with_parents(parent, 0777)) || job_write_failed(job, path));
    Folder *folder = NEW(job->arena, Folder, 1);
    *folder = (Folder){.job = job,
                       .shown = path,
                       .target = target,
                       .kept_file = kept_file,
                       .exchangeable = can_exchange(target, parent)};
    folder->stage = folder->exchangeable
                        ? arena_format(job->arena, "%s/.%s" STAGE_ENDING, parent, strrchr(target, '/') + 1)
                        : join(folder, target, STAGE_ENDING);
    TRY(lock_stage(folder));
    clear_stage(folder, true);
    job->scratch_folder = folder->stage;
    job->scratch_shown_as = path;
    return arena_adopt(job->arena, folder, folder_close);
}

const char *folder_path(const Folder *folder, const char *name) {
    const char *path = join(folder, folder->stage, name);
    mkdir(arena_take(folder->job->arena, g_path_get_dirname(path)), 0777); /* if it fails, so will the writing */
    return path;
}

bool folder_holds_intact(const Folder *folder, const char *name) {
    uint32_t checksum = 0;
    Texts lines = read_list(folder);
    return lists(&lines, name) && file_seal(join(folder, folder->target, name), &checksum) &&
           texts_have(&lines, arena_format(folder->job->arena, "%08x %s", checksum, name));
}

static void list_tree(const Folder *folder, const char *root, const char *within, Texts *files, Texts *folders) {
    Texts names = folder_names(folder->job->arena, join(folder, root, within));
    EACH (name, names) {
        const char *relative = join(folder, within, *name);
        bool nested = is_folder(join(folder, root, relative));
        if (nested) PUSH(folder->job->arena, *folders, relative);
        if (nested)
            list_tree(folder, root, relative, files, folders);
        else
            PUSH(folder->job->arena, *files, relative);
    }
}

static bool write_list(const Folder *folder, const char *path, const Texts *lines) {
    const char *text =
        arena_format(folder->job->arena, "%s\n", text_join(folder->job->arena, lines->items, lines->count, "\n"));
    return file_append(folder->job, path, text, strlen(text), true);
}

/* The user's files get a second name in the stage, so that they are in the folder before and after the exchange.
 * False if the file system cannot do that. */
static bool exchange(Folder *folder, const Texts *earlier) {
    Texts files = {0};
    Texts folders = {0};
    struct stat status;
    list_tree(folder, folder->target, "", &files, &folders);
    EACH (name, folders) {
        const char *path = join(folder, folder->target, *name);
        bool own = text_equal(*name, "maps");
        TRY(!access(path, R_OK | W_OK | X_OK) && !stat(path, &status) &&
            (own || !mkdir(join(folder, folder->stage, *name), status.st_mode & 07777)));
    }
    EACH (name, files)
        if (!lists(earlier, *name) && !text_equal(*name, LIST_FILE))
            TRY(!linkat(AT_FDCWD, join(folder, folder->target, *name), AT_FDCWD, folder_path(folder, *name), 0));
    if (stat(folder->target, &status)) return !rename(folder->stage, folder->target);
    /* The old folder becomes the stage, and must be locked as one. */
    int old = open(folder->target, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (old >= 0) flock(old, LOCK_EX | LOCK_NB);
    bool exchanged = old >= 0 && !chmod(folder->stage, status.st_mode & 07777) &&
                     !renameat2(AT_FDCWD, folder->stage, AT_FDCWD, folder->target, RENAME_EXCHANGE);
    close(exchanged ? folder->lock : old);
    if (exchanged) folder->lock = old;
    return exchanged;
}

/* Where no exchange is possible, finished files are moved in one by one, which takes an instant. */
static bool move_in(const Folder *folder, const Texts *lines, const Texts *earlier) {
    Texts both = {0};
    EACH (line, *lines) PUSH(folder->job->arena, both, *line);
    EACH (line, *earlier) PUSH(folder->job->arena, both, *line);
    const char *interim = folder_path(folder, LIST_FILE ".both");
    TRY(write_list(folder, interim, &both));
    bool moved =
        !g_mkdir_with_parents(folder->target, 0777) && !rename(interim, join(folder, folder->target, LIST_FILE));
    EACH (line, *lines) {
        const char *from = join(folder, folder->stage, *line + PATH_AT);
        const char *to = join(folder, folder->target, *line + PATH_AT);
        moved = moved && (!exists(from) ||
                          (!g_mkdir_with_parents(arena_take(folder->job->arena, g_path_get_dirname(to)), 0777) &&
                           !rename(from, to)));
    }
    EACH (line, *earlier)
        if (moved && !lists(lines, *line + PATH_AT)) unlink(join(folder, folder->target, *line + PATH_AT));
    if (moved && !rename(folder_path(folder, LIST_FILE), join(folder, folder->target, LIST_FILE))) return true;
    return job_write_failed(folder->job, folder->shown);
}

typedef struct {
    const Folder *folder;
    Texts *files;
} Sealing;

/* Turns a file's name into its line of the list. */
static bool seal(void *state, int worker, size_t index) {
    (void)worker;
    const Sealing *sealing = state;
    const Folder *folder = sealing->folder;
    const char **name = &sealing->files->items[index];
    uint32_t checksum = 0;
    if (!file_seal(join(folder, folder->stage, *name), &checksum)) return job_write_failed(folder->job, folder->shown);
    *name = arena_format(folder->job->arena, "%08x %s", checksum, *name);
    return true;
}

bool folder_commit(Folder *folder, bool add) {
    Arena *arena = folder->job->arena;
    Texts earlier = read_list(folder);
    Texts files = {0};
    Texts folders = {0};
    Texts lines = {0};
    list_tree(folder, folder->stage, "", &files, &folders);
    EACH (name, files) {
        if (text_equal(*name, folder->kept_file) || g_str_has_prefix(*name, "toji-scratch-")) {
            if (!add) unlink(join(folder, folder->stage, *name));
            continue;
        }
        if (!lists(&earlier, *name) && exists(join(folder, folder->target, *name)))
            return REFUSE(folder->job, "file_in_the_way",
                          "%s/%s is in the way, and toji did not write it. Move it, or choose another folder",
                          folder->shown, *name);
        PUSH(arena, lines, *name);
    }
    TRY(parallel_for(folder->job, NULL, lines.count, seal, &(Sealing){folder, &lines}));
    EACH (line, earlier)
        if (add && !lists(&lines, *line + PATH_AT)) PUSH(arena, lines, *line);
    TRY(job_progress(folder->job, "finishing", 1));
    TRY(write_list(folder, folder_path(folder, LIST_FILE), &lines));
    if (!add && folder->exchangeable && exchange(folder, &earlier)) return true;
    return move_in(folder, &lines, &earlier);
}
