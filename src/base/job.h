/* One call into the library: its memory, threads and messages.
 *
 * The error convention: a function that can fail returns false (or NULL) after giving the job its reason. */
#pragma once

#include "base/words/message.h"
#include "toji/toji.h"

#include <locale.h>

struct toji_context {
    toji_warning_handler on_warning;
    toji_progress_handler on_progress;
    toji_message_handler on_message;
    void *warning_data, *progress_data, *message_data;
    Language language, last_spoken;
    char *error;
    toji_table *warnings; /* of the last call */
};

/* A file that no output may take the place of. */
typedef struct {
    const char *path;
    double size_bytes;   /* for one that may have moved, and is also known by its name and size; else 0 */
    bool may_be_renewed; /* by a run into its own folder */
} InputFile;

typedef VECTOR(InputFile) InputFiles;

typedef struct {
    toji_context *context;
    Arena *arena;
    int thread_count;
    size_t memory_mb;
    const char *scratch_folder;
    /* The user never sees the scratch folder. A fault names these in its place: the first for bad input. */
    const char *copied_from, *scratch_shown_as;
    const struct Cluster *cluster; /* NULL without MPI */
    bool may_use_network;
    bool quiet; /* for work on the side, whose warnings are not the user's concern */
    /* Each of the job's threads calls these as it starts and ends. */
    void (*enter_thread)(void), (*leave_thread)(void);
    locale_t locale; /* the caller's, but with decimal points */
    Phrasebook *phrasebook;
    GMutex lock;
    _Atomic toji_status status;
    _Atomic bool cancelled;
    Messages faults, warnings;
    toji_table *ranked_warnings; /* once there is an account to weigh them by */
    InputFiles inputs;
    /* Shared with jobs aside, so that a call parses each table once (tables/formats/cells.h). */
    struct ParsedFiles *parsed_files;
    GHashTable *crs_by_tags;   /* the coordinate systems that GeoTIFFs have had; or NULL */
    toji_table *receipt;       /* what became of each input so far (io/receipt.h); or NULL */
    struct Readings *readings; /* where `toji check` gathers how tables were read; else NULL */
} Job;

/* For work on the side, whose faults and warnings are its own. It runs on one thread. */
Job *job_aside(const Job *parent, Arena *arena);

/* Bytes in one of so many equal parts of the budget. */
static inline size_t job_memory_share(const Job *job, size_t parts) {
    return (job->memory_mb << 20) / parts;
}

#define TRY(call)                                                                                                      \
    do {                                                                                                               \
        if (!(call)) return 0;                                                                                         \
    } while (0)

/* Every message has an identifier before its format; see Message. */
void job_add_fault(Job *job, toji_status status, const char *id, const char *format, ...) G_GNUC_PRINTF(4, 5);
/* Bad input: name the file, the place and the cure. Is false. */
#define REFUSE(job, ...) (job_add_fault(job, TOJI_BAD_INPUT, __VA_ARGS__), false)
/* Anything else. Is false. */
#define FAIL(job, ...) (job_add_fault(job, TOJI_FAILED, __VA_ARGS__), false)

/* The same words are passed on only once. */
void job_warn(Job *job, Stake stake, const char *id, const char *format, ...) G_GNUC_PRINTF(4, 5);
/* For a warning that is already made. */
void job_pass_on(Job *job, const Message *warning);
/* Tells the user about this run, and not about its results: unlike a warning, it is not kept. */
void job_tell(Job *job, const char *id, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Hands a message to the caller's handlers. */
void job_deliver(Job *job, toji_message_kind kind, const Message *message);
/* False if the caller cancelled. */
bool job_progress(Job *job, const char *stage, double done);
void job_note_input(Job *job, InputFile input);
/* Whether the disk that would hold the path has next to no room. */
bool disk_is_full(const char *path);
/* The system's words for an `errno`, as a phrase. */
const char *system_reason(int error);
/* Reports `errno` for a file that could not be written. Returns false. */
bool job_write_failed(Job *job, const char *path);
