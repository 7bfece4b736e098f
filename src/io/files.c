#include "io/files.h"

#include "base/pack.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/xattr.h>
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
    if (source < 0) return REFUSE(job, "file_not_found", "%s: %s. Check the path", from, system_reason(errno));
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

bool path_exists(const char *path) {
    struct stat status;
    return !lstat(path, &status);
}

bool path_is_folder(const char *path) {
    struct stat status;
    return !lstat(path, &status) && S_ISDIR(status.st_mode);
}

static bool copy_access_list(const char *model, const char *path, const char *name) {
    char list[1 << 16];
    ssize_t size = getxattr(model, name, list, sizeof list);
    if (size >= 0) return !setxattr(path, name, list, (size_t)size, 0);
    removexattr(path, name);
    return true;
}

bool path_copy_access(const char *model, const char *path) {
    static const char *const LISTS[] = {"system.posix_acl_access", "system.posix_acl_default", "system.nfs4_acl"};
    struct stat wanted;
    struct stat own;
    TRY(!lstat(model, &wanted) && !lstat(path, &own) && (wanted.st_mode & S_IFMT) == (own.st_mode & S_IFMT));
    bool whole = wanted.st_gid == own.st_gid || !chown(path, (uid_t)-1, wanted.st_gid);
    whole &= wanted.st_uid == own.st_uid || !chown(path, wanted.st_uid, (gid_t)-1);
    for (size_t i = 0; i < G_N_ELEMENTS(LISTS); i++) whole &= copy_access_list(model, path, LISTS[i]);
    return !chmod(path, wanted.st_mode & 07777) && whole;
}
