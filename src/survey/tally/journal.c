#include "survey/tally/journal.h"

#include "base/pack.h"

#include <string.h>

typedef struct {
    char fingerprint[72];
    int32_t tile_width, tile_height;
    uint64_t checksum; /* of the above: tiles of another size would be other land */
} JournalHead;

typedef struct {
    uint64_t tile, size, checksum;
} RecordHead;

static uint64_t head_checksum(const JournalHead *head) {
    return checksum_add(1, head, offsetof(JournalHead, checksum));
}

static uint64_t record_checksum(uint64_t tile, const uint8_t *result, size_t size) {
    return checksum_add((uint32_t)tile + 1, result, size);
}

static void take_in(Journal *journal, size_t tile, const uint8_t *result, Extent extent) {
    g_autoptr(Arena) arena = arena_open();
    TileIndex index = tile_index_read(arena, result, extent.size);
    for (int stratum = 0; stratum < NAME_LIST_COUNT; stratum++)
        EACH (name, index.strata[stratum]) names_add(journal->notes.arena, &journal->strata[stratum], *name);
    EACH (note, index.notes) notes_add(&journal->notes, note);
    journal->tiles[tile] = extent;
    journal->done[tile] = true;
}

/* Leaves `bytes` empty, for the record that follows. */
static bool read_head(const Journal *journal, uint64_t offset, Arena *arena, Bytes *bytes, RecordHead *head) {
    bytes->count = 0;
    TRY(spool_read(journal->spool, (Extent){offset, sizeof *head}, arena, bytes));
    memcpy(head, bytes->items, sizeof *head);
    bytes->count = 0;
    return true;
}

/* Reads records up to the first that a kill cut short. */
static bool replay(Journal *journal) {
    g_autoptr(Arena) arena = arena_open();
    Bytes bytes = {0};
    uint64_t size = spool_size(journal->spool);
    uint64_t offset = sizeof(JournalHead);
    size_t count = 0;
    for (RecordHead head; offset + sizeof head <= size; offset += sizeof head + head.size, count++) {
        TRY(read_head(journal, offset, arena, &bytes, &head));
        Extent extent = {offset + sizeof head, head.size};
        if (head.tile >= journal->tiling.count || journal->done[head.tile] || !head.size ||
            head.size > size - extent.offset)
            break;
        TRY(spool_read(journal->spool, extent, arena, &bytes));
        if (head.checksum != record_checksum(head.tile, bytes.items, bytes.count)) break;
        take_in(journal, head.tile, bytes.items, extent);
    }
    if (count)
        job_tell(journal->job, "survey_resumed", "resuming an interrupted run: %zu of %zu tiles are already surveyed",
                 count, journal->tiling.count);
    return spool_truncate(journal->spool, offset);
}

bool journal_open(Job *job, Arena *arena, const char *path, const char *fingerprint, const Grid *grid, Tiling tiling,
                  Journal *journal) {
    *journal = (Journal){.job = job};
    notes_init(&journal->notes, arena);
    JournalHead head = {.tile_width = tiling.width, .tile_height = tiling.height};
    JournalHead found = {0};
    Bytes bytes = {0};
    if (path) {
        g_strlcpy(head.fingerprint, fingerprint, sizeof head.fingerprint);
        head.checksum = head_checksum(&head);
        journal->spool = spool_open_named(job, arena, path);
        TRY(journal->spool);
        if (spool_size(journal->spool) > sizeof head)
            TRY(spool_read(journal->spool, (Extent){0, sizeof head}, arena, &bytes));
    }
    if (bytes.count) memcpy(&found, bytes.items, sizeof found);
    bool resumes = bytes.count && !memcmp(found.fingerprint, head.fingerprint, sizeof head.fingerprint) &&
                   found.checksum == head_checksum(&found);
    journal->tiling = resumes ? tiling_of(grid, found.tile_width, found.tile_height) : tiling;
    journal->done = NEW(arena, bool, journal->tiling.count);
    journal->tiles = NEW(arena, Extent, journal->tiling.count);
    if (resumes) return replay(journal);
    if (bytes.count)
        job_tell(job, "survey_restarted",
                 "not resuming the interrupted run, because an input or a setting has changed since; the survey "
                 "starts again");
    if (!path) return true;
    TRY(spool_truncate(journal->spool, 0));
    return spool_append(journal->spool, &head, sizeof head, &(Extent){0});
}

bool journal_add(Journal *journal, size_t tile, const uint8_t *result, size_t size) {
    Extent extent = {0, size};
    if (journal->spool) {
        RecordHead head = {tile, size, record_checksum(tile, result, size)};
        TRY(spool_append(journal->spool, &head, sizeof head, &extent));
        TRY(spool_append(journal->spool, result, size, &extent));
    }
    take_in(journal, tile, result, extent);
    return true;
}

bool journal_read(const Journal *journal, size_t tile, Arena *arena, Bytes *result) {
    Extent extent = journal->tiles[tile];
    RecordHead head;
    TRY(read_head(journal, extent.offset - sizeof head, arena, result, &head));
    TRY(spool_read(journal->spool, extent, arena, result));
    if (head.checksum == record_checksum(tile, result->items, result->count)) return true;
    return FAIL(journal->job, "scratch_damaged", "%s: a scratch file was damaged. Check the disk",
                journal->job->scratch_folder);
}
