#include "base/job.h"

#include <errno.h>
#include <string.h>

Job *job_aside(const Job *parent, Pool *pool) {
    Job *aside = NEW(pool, Job, 1);
    *aside = (Job){.context = NEW(pool, toji_context, 1),
                   .pool = pool,
                   .thread_count = 1,
                   .memory_mb = parent->memory_mb,
                   .scratch_folder = parent->scratch_folder,
                   .quiet = true,
                   .enter_thread = parent->enter_thread,
                   .leave_thread = parent->leave_thread,
                   .c_locale = parent->c_locale};
    return aside;
}

static const char *add_once(Job *job, Texts *messages, char *raw) {
    /* Messages quote users' files, which may hold any bytes. */
    char *message = pool_take(job->pool, g_strdelimit(g_utf8_make_valid(raw, -1), "\r\n\033", ' '));
    g_free(raw);
    EACH (earlier, *messages)
        if (!strcmp(*earlier, message)) return NULL;
    PUSH(job->pool, *messages, message);
    return message;
}

void job_add_fault(Job *job, toji_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_mutex_lock(&job->lock);
    GString *message = g_string_new("");
    g_string_append_vprintf(message, format, arguments);
    const char *shown = status == TOJI_BAD_INPUT && job->copied_from ? job->copied_from : job->scratch_shown_as;
    if (shown) g_string_replace(message, job->scratch_folder, shown, 0);
    add_once(job, &job->faults, g_string_free(message, false));
    if (job->status == TOJI_OK) job->status = status;
    g_mutex_unlock(&job->lock);
    va_end(arguments);
}

void job_warn(Job *job, const char *format, ...) {
    if (job->quiet) return;
    va_list arguments;
    va_start(arguments, format);
    g_mutex_lock(&job->lock);
    const char *message = add_once(job, &job->warnings, g_strdup_vprintf(format, arguments));
    if (message && job->context->on_warning) job->context->on_warning(message, job->context->warning_data);
    g_mutex_unlock(&job->lock);
    va_end(arguments);
}

void job_tell(Job *job, const char *message) {
    g_mutex_lock(&job->lock);
    if (job->context->on_warning) job->context->on_warning(message, job->context->warning_data);
    g_mutex_unlock(&job->lock);
}

bool job_progress(Job *job, const char *stage, double done) {
    if (!job->context->on_progress) return true;
    g_mutex_lock(&job->lock);
    int cancelled = job->context->on_progress(stage, done, job->context->progress_data);
    g_mutex_unlock(&job->lock);
    if (cancelled) job->cancelled = true;
    return !cancelled || FAIL(job, "cancelled; nothing was changed");
}

bool job_write_failed(Job *job, const char *path) {
    int cause = errno;
    bool full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    return FAIL(job, "%s: cannot write: %s. %s", path, g_strerror(cause ? cause : EIO),
                full                    ? "Free some disk space or write somewhere else"
                : cause && cause != EIO ? "Choose a place that you can write to"
                                        : "Check that the disk is sound and has space");
}
