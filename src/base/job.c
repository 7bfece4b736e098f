#include "base/job.h"

#include <errno.h>
#include <string.h>
#include <sys/statvfs.h>

Job *job_aside(const Job *parent, Arena *arena) {
    Job *aside = NEW(arena, Job, 1);
    *aside = (Job){.context = NEW(arena, toji_context, 1),
                   .arena = arena,
                   .thread_count = 1,
                   .memory_mb = parent->memory_mb,
                   .scratch_folder = parent->scratch_folder,
                   .may_use_network = parent->may_use_network,
                   .quiet = true,
                   .enter_thread = parent->enter_thread,
                   .leave_thread = parent->leave_thread,
                   .locale = parent->locale,
                   .phrasebook = parent->phrasebook,
                   .parsed_files = parent->parsed_files};
    return aside;
}

void job_add_fault(Job *job, toji_status status, const char *id, const char *format, ...) {
    va_list values;
    va_start(values, format);
    Message fault = message_make_from(job->arena, NO_STAKE, id, format, values);
    va_end(values);
    g_mutex_lock(&job->lock);
    const char *shown = status == TOJI_BAD_INPUT && job->copied_from ? job->copied_from : job->scratch_shown_as;
    if (shown) fault = message_replace(job->arena, &fault, job->scratch_folder, shown);
    if (!messages_have(&job->faults, &fault)) PUSH(job->arena, job->faults, fault);
    if (job->status == TOJI_OK) job->status = status;
    g_mutex_unlock(&job->lock);
}

void job_deliver(Job *job, toji_message_kind kind, const Message *message) {
    toji_context *context = job->context;
    toji_message told = {kind, message->id, in_spoken_language(message->text), message->arguments.items,
                         message->arguments.count};
    g_mutex_lock(&job->lock);
    context->last_spoken = spoken_language();
    if (context->on_warning && kind != TOJI_ERROR) context->on_warning(told.text, context->warning_data);
    if (context->on_message) context->on_message(&told, context->message_data);
    g_mutex_unlock(&job->lock);
}

void job_pass_on(Job *job, const Message *warning) {
    if (job->quiet) return;
    Message kept = message_copy(job->arena, warning);
    g_mutex_lock(&job->lock);
    bool is_new = !messages_have(&job->warnings, &kept);
    if (is_new) PUSH(job->arena, job->warnings, kept);
    g_mutex_unlock(&job->lock);
    if (is_new) job_deliver(job, TOJI_WARNING, &kept);
}

void job_warn(Job *job, Stake stake, const char *id, const char *format, ...) {
    if (job->quiet) return;
    g_autoptr(Arena) arena = arena_open();
    va_list values;
    va_start(values, format);
    Message warning = message_make_from(arena, stake, id, format, values);
    va_end(values);
    job_pass_on(job, &warning);
}

void job_tell(Job *job, const char *id, const char *format, ...) {
    va_list values;
    va_start(values, format);
    Message notice = message_make_from(job->arena, NO_STAKE, id, format, values);
    va_end(values);
    job_deliver(job, TOJI_NOTICE, &notice);
}

bool job_progress(Job *job, const char *stage, double done) {
    if (!job->context->on_progress) return true;
    g_mutex_lock(&job->lock);
    job->context->last_spoken = spoken_language();
    int cancelled = job->context->on_progress(stage, done, job->context->progress_data);
    g_mutex_unlock(&job->lock);
    if (cancelled) job->cancelled = true;
    if (!cancelled) return true;
    return FAIL(job, "cancelled", "cancelled; nothing was changed");
}

void job_note_input(Job *job, InputFile input) {
    input.path = arena_take(job->arena, g_canonicalize_filename(input.path, NULL));
    g_mutex_lock(&job->lock);
    PUSH(job->arena, job->inputs, input);
    g_mutex_unlock(&job->lock);
}

bool disk_is_full(const char *path) {
    enum { LEAST_ROOM_BYTES = 1 << 16 };
    g_autofree char *folder = g_path_get_dirname(path);
    struct statvfs disk;
    if (statvfs(path, &disk) && statvfs(folder, &disk)) return false;
    return disk.f_blocks && disk.f_bavail * disk.f_frsize < LEAST_ROOM_BYTES;
}

const char *system_reason(int error) {
    static const struct {
        int error;
        const char *reason;
    } COMMON[] = {{ENOENT, N_("No such file or directory")},
                  {EACCES, N_("Permission denied")},
                  {EPERM, N_("Operation not permitted")},
                  {ENOSPC, N_("No space left on device")},
                  {EDQUOT, N_("Disk quota exceeded")},
                  {EFBIG, N_("File too large")},
                  {EIO, N_("Input/output error")},
                  {EROFS, N_("Read-only file system")},
                  {EISDIR, N_("Is a directory")},
                  {ENOTDIR, N_("Not a directory")}};
    for (size_t i = 0; i < G_N_ELEMENTS(COMMON); i++)
        if (COMMON[i].error == error) return _(COMMON[i].reason);
    return g_strerror(error);
}

bool job_write_failed(Job *job, const char *path) {
    /* A library that cleans up after its failure leaves one of these in the place of the cause. */
    bool is_unknown = !errno || errno == EINVAL || errno == ENOTTY || errno == EBADF;
    int cause = is_unknown ? EIO : errno;
    if ((cause == EIO || cause == ENOENT) && disk_is_full(path)) cause = ENOSPC;
    const char *cure = _("Choose a place that you can write to");
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG) cure = _("Free some disk space or write somewhere else");
    if (cause == EIO) cure = _("Check that the disk is sound and has space");
    return FAIL(job, "write_failed", "%s: cannot write: %s. %s", path, system_reason(cause), cure);
}
