#include "base/work.h"

#include "base/cluster.h"
#include "base/parallel.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { TAG_ORDER, TAG_REPORT, TAG_OUTCOME, TAG_FIRST_WORKER };

#define NO_TASK UINT64_MAX

/* Ends each message to rank 0. What goes before it is a result, or a fault's text. */
typedef struct {
    uint64_t index;
    int32_t worker; /* who waits for a task; -1 when the whole rank has finished */
    int32_t status;
} Report;

typedef struct {
    Job *job;
    const Work *work;
    GMutex lock;
    size_t next, finished;
    uint64_t *first_task; /* kept for each rank, which may be slow to start */
    atomic_bool failed;
} Dispatch;

static uint64_t take_task(Dispatch *dispatch) {
    const Work *work = dispatch->work;
    g_mutex_lock(&dispatch->lock);
    for (; work->done && dispatch->next < work->count && work->done[dispatch->next]; dispatch->next++)
        dispatch->finished++;
    uint64_t index = dispatch->next < work->count && !dispatch->failed ? dispatch->next++ : NO_TASK;
    g_mutex_unlock(&dispatch->lock);
    return index;
}

static void hand_in(Dispatch *dispatch, uint64_t index, const uint8_t *result, size_t size) {
    const Work *work = dispatch->work;
    g_mutex_lock(&dispatch->lock);
    double done = (double)++dispatch->finished / (double)work->count;
    if (!dispatch->failed &&
        !(work->consume(work->state, index, result, size) && job_progress(dispatch->job, work->stage, done)))
        dispatch->failed = true;
    g_mutex_unlock(&dispatch->lock);
}

static bool work_here(void *state, int worker, size_t unused) {
    (void)unused;
    Dispatch *dispatch = state;
    g_autoptr(Arena) arena = arena_open();
    Bytes result = {0};
    for (uint64_t index = take_task(dispatch); index != NO_TASK; index = take_task(dispatch)) {
        result.count = 0;
        if (dispatch->work->produce(dispatch->work->state, worker, index, arena, &result))
            hand_in(dispatch, index, result.items, result.count);
        else
            dispatch->failed = true;
    }
    return true;
}

/* The fault's Korean follows the zero that ends its English. */
static void add_fault_of_rank(Job *job, toji_status status, const char *fault, int rank) {
    phrase_note(fault, fault + strlen(fault) + 1);
    job_add_fault(job, status, "rank_failed", N_("%s (on rank %d)"), fault, rank);
}

static void *dispatch_to_ranks(void *state) {
    Dispatch *dispatch = state;
    const Cluster *cluster = dispatch->job->cluster;
    uselocale(dispatch->job->locale);
    phrasebook_use(dispatch->job->phrasebook);
    for (int busy_ranks = cluster->size - 1; busy_ranks;) {
        int sender = 0;
        size_t size = 0;
        Report report;
        uint8_t *message = cluster->receive(ANY_RANK, TAG_REPORT, &sender, &size);
        size -= sizeof report;
        memcpy(&report, message + size, sizeof report);
        if (report.status != TOJI_OK) {
            add_fault_of_rank(dispatch->job, (toji_status)report.status, (const char *)message, sender);
            dispatch->failed = true;
        }
        if (report.worker >= 0) {
            uint64_t next =
                dispatch->first_task[sender] == NO_TASK ? take_task(dispatch) : dispatch->first_task[sender];
            dispatch->first_task[sender] = NO_TASK;
            cluster->send(sender, TAG_FIRST_WORKER + report.worker, &next, sizeof next);
        }
        if (report.index != NO_TASK) hand_in(dispatch, report.index, message, size);
        busy_ranks -= report.worker < 0;
        free(message);
    }
    return NULL;
}

bool work_run(Job *job, const Work *work) {
    Dispatch dispatch = {.job = job, .work = work};
    GThread *dispatcher = NULL;
    if (job->cluster && work->order) {
        dispatch.first_task = NEW(job->arena, uint64_t, job->cluster->size);
        for (int rank = 1; rank < job->cluster->size; rank++) dispatch.first_task[rank] = take_task(&dispatch);
        work_give_order(job, work->order);
        dispatcher = g_thread_new("toji-ranks", dispatch_to_ranks, &dispatch);
    }
    parallel_for(job, NULL, MIN(work->count, (size_t)job->thread_count), work_here, &dispatch);
    if (dispatcher) g_thread_join(dispatcher);
    return !dispatch.failed;
}

static void send_to_ranks(const Job *job, int tag, const void *data, size_t size) {
    for (int rank = 1; job->cluster && rank < job->cluster->size; rank++) job->cluster->send(rank, tag, data, size);
}

void work_give_order(Job *job, const char *order) {
    send_to_ranks(job, TAG_ORDER, order, strlen(order) + 1);
}

void work_dismiss(Job *job) {
    work_give_order(job, "");
}

/* A last byte tells an empty outcome from a failure. */
void work_announce(Job *job, Arena *arena, const Bytes *outcome) {
    Bytes message = {0};
    if (outcome) {
        bytes_append(arena, &message, outcome->items, outcome->count);
        bytes_append(arena, &message, "", 1);
    }
    send_to_ranks(job, TAG_OUTCOME, message.items, message.count);
}

bool work_await_announcement(Job *job, Arena *arena, Bytes *outcome) {
    int sender = 0;
    size_t size = 0;
    const void *message = arena_adopt(arena, job->cluster->receive(0, TAG_OUTCOME, &sender, &size), free);
    TRY(size);
    bytes_append(arena, outcome, message, size - 1);
    return true;
}

const char *work_await_order(Job *job) {
    int sender = 0;
    size_t size = 0;
    const char *order = arena_adopt(job->arena, job->cluster->receive(0, TAG_ORDER, &sender, &size), free);
    return *order ? order : NULL;
}

static bool work_for_rank_0(void *state, int worker, size_t unused) {
    (void)unused;
    const Dispatch *dispatch = state;
    const Cluster *cluster = dispatch->job->cluster;
    g_autoptr(Arena) arena = arena_open();
    Bytes message = {0};
    Report report = {NO_TASK, worker, TOJI_OK};
    for (;;) {
        int sender = 0;
        size_t size = 0;
        bytes_append(arena, &message, &report, sizeof report);
        cluster->send(0, TAG_REPORT, message.items, message.count);
        uint64_t *task = cluster->receive(0, TAG_FIRST_WORKER + worker, &sender, &size);
        report.index = *task;
        free(task);
        if (report.index == NO_TASK) return true;
        message.count = 0;
        TRY(dispatch->work->produce(dispatch->work->state, worker, report.index, arena, &message));
    }
}

void work_serve(Job *job, const Work *work) {
    bool ok = work && parallel_for(job, NULL, (size_t)job->thread_count, work_for_rank_0,
                                   &(Dispatch){.job = job, .work = work});
    Bytes message = {0};
    if (!ok) {
        const char *fault = job->faults.items->text;
        bytes_append(job->arena, &message, fault, strlen(fault) + 1);
        bytes_append(job->arena, &message, in_korean(fault), strlen(in_korean(fault)) + 1);
    }
    bytes_append(job->arena, &message, &(Report){NO_TASK, -1, ok ? TOJI_OK : (int32_t)job->status}, sizeof(Report));
    job->cluster->send(0, TAG_REPORT, message.items, message.count);
}
