/* The MPI side of base/cluster.h, built as a plug-in. MPI's own error handler ends the job on any failure. */
#include "base/cluster.h"

#include <limits.h>
#include <mpi.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

/* MPI is one per process, and serves one thread at a time. */
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
static Cluster cluster;
/* A copy of the world, so that toji's messages never meet those of a program that calls it. */
static MPI_Comm ranks;

/* MPI's own waits spin, which would take a core from the work. */
static void pause_briefly(void) {
    nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
}

static void send_message(int rank, int tag, const void *data, size_t size) {
    MPI_Request request = MPI_REQUEST_NULL;
    int sent = 0;
    pthread_mutex_lock(&turn);
    if (size > INT_MAX) MPI_Abort(ranks, 1);
    MPI_Isend(data, (int)size, MPI_BYTE, rank, tag, ranks, &request);
    while (MPI_Request_get_status(request, &sent, MPI_STATUS_IGNORE) == MPI_SUCCESS && !sent) {
        pthread_mutex_unlock(&turn);
        pause_briefly();
        pthread_mutex_lock(&turn);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    pthread_mutex_unlock(&turn);
}

static void *receive_message(int rank, int tag, int *sender, size_t *size) {
    MPI_Status status;
    int waiting = 0;
    int count = 0;
    pthread_mutex_lock(&turn);
    while (MPI_Iprobe(rank == ANY_RANK ? MPI_ANY_SOURCE : rank, tag, ranks, &waiting, &status) == MPI_SUCCESS &&
           !waiting) {
        pthread_mutex_unlock(&turn);
        pause_briefly();
        pthread_mutex_lock(&turn);
    }
    MPI_Get_count(&status, MPI_BYTE, &count);
    void *message = malloc((size_t)count + 1);
    if (!message) MPI_Abort(ranks, 1);
    MPI_Recv(message, count, MPI_BYTE, status.MPI_SOURCE, tag, ranks, MPI_STATUS_IGNORE);
    pthread_mutex_unlock(&turn);
    *sender = status.MPI_SOURCE;
    *size = (size_t)count;
    return message;
}

static void leave(void) {
    MPI_Finalize();
}

__attribute__((visibility("default"))) const Cluster *toji_mpi_join(void) {
    int started = 0;
    int provided = MPI_THREAD_SINGLE;
    MPI_Initialized(&started);
    if (!started && MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided) == MPI_SUCCESS) atexit(leave);
    MPI_Query_thread(&provided);
    if (provided < MPI_THREAD_SERIALIZED) return NULL;
    if (cluster.size) return &cluster;
    MPI_Comm_dup(MPI_COMM_WORLD, &ranks);
    MPI_Comm_set_errhandler(ranks, MPI_ERRORS_ARE_FATAL);
    cluster = (Cluster){.send = send_message, .receive = receive_message};
    MPI_Comm_rank(ranks, &cluster.rank);
    MPI_Comm_size(ranks, &cluster.size);
    return &cluster;
}
