/* Work that threads share and, under MPI, ranks too. Each task turns into bytes, which come back to rank 0. */
#pragma once

#include "base/job.h"

typedef struct {
    const char *stage;
    const char *order; /* tells another rank how to set up the same work; NULL keeps it here */
    size_t count;
    const bool *done; /* tasks to leave out, or NULL */
    void *state;
    /* `result` starts empty and grows in `arena`. */
    bool (*produce)(void *state, int worker, size_t index, Arena *arena, Bytes *result);
    /* On rank 0, one at a time, in any order. */
    bool (*consume)(void *state, size_t index, const uint8_t *result, size_t size);
} Work;

bool work_run(Job *job, const Work *work);
/* On rank 0: an order that has no tasks, and so gets no answer. */
void work_give_order(Job *job, const char *order);
/* On rank 0: tells every rank the outcome of a piece of work. NULL says that it failed. */
void work_announce(Job *job, Arena *arena, const Bytes *outcome);
/* On any other rank. False if the work failed, which rank 0 reports. */
bool work_await_announcement(Job *job, Arena *arena, Bytes *outcome);

/* On any other rank: the next order, or NULL when rank 0 has finished. Each order must be served. */
const char *work_await_order(Job *job);
/* `work` is NULL if it could not be set up, and rank 0 then gets the job's fault. */
void work_serve(Job *job, const Work *work);
/* On rank 0: lets the other ranks go. */
void work_dismiss(Job *job);
