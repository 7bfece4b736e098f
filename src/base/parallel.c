#include "base/parallel.h"

#include <stdatomic.h>

typedef struct {
    Job *job;
    const char *stage;
    size_t count;
    ParallelTask task, then;
    void *state;
    atomic_size_t next, finished;
    atomic_int next_worker;
    atomic_bool failed;
    GMutex lock;
    GCond turn_passed;
    size_t turn;
} Loop;

static bool take_turn(Loop *loop, int worker, size_t index) {
    g_mutex_lock(&loop->lock);
    while (loop->turn != index && !loop->failed) g_cond_wait(&loop->turn_passed, &loop->lock);
    if (!loop->failed && !loop->then(loop->state, worker, index)) loop->failed = true;
    loop->turn++;
    g_cond_broadcast(&loop->turn_passed);
    g_mutex_unlock(&loop->lock);
    return !loop->failed;
}

static void stop(Loop *loop) {
    g_mutex_lock(&loop->lock);
    loop->failed = true;
    g_cond_broadcast(&loop->turn_passed);
    g_mutex_unlock(&loop->lock);
}

static void work(Loop *loop) {
    int worker = loop->next_worker++;
    for (size_t index = loop->next++; index < loop->count && !loop->failed; index = loop->next++) {
        bool ok = loop->task(loop->state, worker, index) && (!loop->then || take_turn(loop, worker, index));
        double done = (double)++loop->finished / (double)loop->count;
        if (!ok || (loop->stage && !job_progress(loop->job, loop->stage, done))) stop(loop);
    }
}

static void *work_in_thread(void *state) {
    Loop *loop = state;
    locale_t before = uselocale(loop->job->locale);
    phrasebook_use(loop->job->phrasebook);
    loop->job->enter_thread();
    work(loop);
    loop->job->leave_thread();
    uselocale(before);
    return NULL;
}

bool parallel_for(Job *job, const char *stage, size_t count, ParallelTask task, void *state) {
    return parallel_then_in_order(job, stage, count, task, NULL, state);
}

bool parallel_then_in_order(Job *job, const char *stage, size_t count, ParallelTask task, ParallelTask then,
                            void *state) {
    Loop loop = {.job = job, .stage = stage, .count = count, .task = task, .then = then, .state = state};
    g_mutex_init(&loop.lock);
    g_cond_init(&loop.turn_passed);
    g_autoptr(GPtrArray) threads = g_ptr_array_new();
    for (size_t i = 1; i < MIN(count, (size_t)job->thread_count); i++) {
        GThread *thread = g_thread_try_new("toji", work_in_thread, &loop, NULL);
        if (thread) g_ptr_array_add(threads, thread); /* fewer threads only take longer */
    }
    work(&loop);
    for (guint i = 0; i < threads->len; i++) g_thread_join(threads->pdata[i]);
    g_cond_clear(&loop.turn_passed);
    g_mutex_clear(&loop.lock);
    return !loop.failed;
}
