#include "io/files.h"

#include "base/pack.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool write_all(int file, const char *data, size_t size) {
    while (size) {
        ssize_t step = write(file, data, size);
        if (step < 0 && errno != EINTR) return false;
        data += MAX(step, 0);
        size -= (size_t)MAX(step, 0);
    }
    return true;
}

static bool close_written(Job *job, const char *path, int file, bool written) {
    written = written || job_write_failed(job, path);
    TRY(file < 0 || !close(file) || job_write_failed(job, path));
    return written;
}

/* The disk can start now on what must be safe before the folder appears. */
static void start_flush(int file) {
    sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
}

bool file_append(Job *job, const char *path, const void *data, size_t size, bool fresh) {
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | (fresh ? O_TRUNC : O_APPEND), 0666);
    bool written = file >= 0 && write_all(file, data, size);
    if (written) start_flush(file);
    return close_written(job, path, file, written);
}

void file_start_flush(const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return;
    start_flush(file);
    close(file);
}

bool file_copy(Job *job, const char *from, const char *to) {
    char buffer[1 << 16];
    int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0) return REFUSE(job, "file_not_found", "%s: %s. Check the path", from, g_strerror(errno));
    int target = open(to, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    ssize_t size = -1;
    while (target >= 0 && (size = read(source, buffer, sizeof buffer)) > 0 && write_all(target, buffer, (size_t)size))
        continue;
    bool ok = close_written(job, to, target, !size);
    close(source);
    return ok;
}

static bool flush(int file) {
    return !fsync(file) || errno == EINVAL || errno == EROFS;
}

bool file_flush(Job *job, const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    return close_written(job, path, file, file >= 0 && flush(file));
}

bool file_seal(const char *path, uint32_t *checksum) {
    char buffer[1 << 16];
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    ssize_t size = 0;
    for (*checksum = 0; (size = read(file, buffer, sizeof buffer)) > 0;)
        *checksum = checksum_add(*checksum, buffer, (size_t)size);
    bool ok = !size && flush(file);
    close(file);
    return ok;
}

Texts folder_names(Arena *arena, const char *path) {
    Texts names = {0};
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name = NULL; folder && (name = g_dir_read_name(folder));)
        PUSH(arena, names, arena_text(arena, name));
    SORT(names, text_compare);
    return names;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status;
    (void)kind;
    (void)walk;
    (void)remove(path);
    return 0;
}

void tree_remove(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

static void remove_draft(void *path) {
    tree_remove(path);
}

const char *draft_open(Job *job, Arena *arena, const char *path) {
    char *draft = arena_format(arena, "%s/.toji-draft-XXXXXX", (char *)arena_take(arena, g_path_get_dirname(path)));
    TRY(!g_file_test(path, G_FILE_TEST_IS_DIR) ||
        REFUSE(job, "file_is_folder", "%s is a folder. Give the name of a file", path));
    if (!mkdtemp(draft)) {
        job_write_failed(job, path);
        return NULL;
    }
    return arena_adopt(arena, draft, remove_draft);
}

const char *draft_path(Arena *arena, const char *draft, const char *path) {
    return arena_format(arena, "%s/%s", draft, (char *)arena_take(arena, g_path_get_basename(path)));
}

bool draft_commit(Job *job, const char *draft) {
    g_autoptr(Arena) arena = arena_open();
    Texts names = folder_names(arena, draft);
    uint32_t checksum = 0;
    for (int moving = 0; moving < 2; moving++)
        EACH (name, names) {
            const char *from = arena_format(arena, "%s/%s", draft, *name);
            const char *to = arena_format(arena, "%s/%s", (char *)arena_take(arena, g_path_get_dirname(draft)), *name);
            TRY((moving ? !rename(from, to) : file_seal(from, &checksum)) || job_write_failed(job, to));
        }
    return true;
}
