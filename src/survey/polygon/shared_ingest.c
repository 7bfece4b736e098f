#include "survey/polygon/shared_ingest.h"

#include "base/cluster.h"
#include "base/work.h"
#include "survey/polygon/ingest.h"

#include <string.h>
#include <unistd.h>

/* What a rank tells of a stretch. Its bundles follow, then the layer's codes in the order of that rank's slots. */
typedef struct {
    size_t index, rank, bundle_count, code_count;
    PolygonCounts counts;
} Receipt;

typedef struct {
    Ingest ingest;
    const char *folder;
    Spool **spools; /* by rank, once opened */
    Bytes receipts;
} Sharing;

static char *spool_path(Arena *arena, const char *folder, size_t rank) {
    return arena_format(arena, "%s/polygons.%zu", folder, rank);
}

static void remove_spool(void *path) {
    unlink(path);
}

static bool open_sharing(Job *job, Arena *arena, Stack *stack, const char *folder, Sharing *sharing) {
    size_t rank = (size_t)job->cluster->rank;
    Spool *own = spool_open_named(job, job->arena, spool_path(arena, folder, rank));
    TRY(own && spool_truncate(own, 0));
    *sharing = (Sharing){.folder = folder, .spools = NEW(arena, Spool *, job->cluster->size)};
    sharing->spools[rank] = own;
    return ingest_open(job, arena, stack, own, &sharing->ingest);
}

static bool read_and_tell(void *state, int worker, size_t index, Arena *arena, Bytes *result) {
    Sharing *sharing = state;
    size_t rank = (size_t)sharing->ingest.job->cluster->rank;
    TRY(ingest_stretch(&sharing->ingest, worker, index));
    TRY(spool_flush(sharing->spools[rank]));
    const Stretch *stretch = &sharing->ingest.stretches.items[index];
    const Bundles *bundles = polygon_filer_stored(sharing->ingest.filers[worker]);
    Codebook *codebook = stretch->layer->codebook;
    g_mutex_lock(&codebook->lock);
    Receipt receipt = {index, rank, bundles->count, codebook->codes.list.count, stretch->counts};
    bytes_append(arena, result, &receipt, sizeof receipt);
    bytes_append(arena, result, bundles->items, bundles->count * sizeof(Bundle));
    EACH (code, codebook->codes.list) bytes_append(arena, result, *code, strlen(*code) + 1);
    g_mutex_unlock(&codebook->lock);
    return true;
}

static bool keep_receipt(void *state, size_t index, const uint8_t *result, size_t size) {
    (void)index;
    Sharing *sharing = state;
    bytes_append(sharing->ingest.arena, &sharing->receipts, result, size);
    return true;
}

/* Takes in what another rank read. Returns where the next receipt starts, or NULL after a fault. */
static const uint8_t *adopt_stretch(Sharing *sharing, const uint8_t *at) {
    Job *job = sharing->ingest.job;
    Receipt receipt;
    memcpy(&receipt, at, sizeof receipt);
    const uint8_t *bundles = at + sizeof receipt;
    const char *code = (const char *)bundles + receipt.bundle_count * sizeof(Bundle);
    Stretch *stretch = &sharing->ingest.stretches.items[receipt.index];
    const Layer *layer = stretch->layer;
    uint16_t *slots = NEW(job->arena, uint16_t, receipt.code_count + 1);
    for (size_t slot = 1; slot <= receipt.code_count; slot++, code += strlen(code) + 1)
        TRY(codebook_slot(layer->codebook, layer->files.items[stretch->file_index].path, code, &slots[slot]));
    if (receipt.rank == (size_t)job->cluster->rank) return (const uint8_t *)code;

    Spool **spool = &sharing->spools[receipt.rank];
    if (!*spool) *spool = spool_open_named(job, job->arena, spool_path(job->arena, sharing->folder, receipt.rank));
    TRY(*spool);
    stretch->counts = receipt.counts;
    for (size_t i = 0; i < receipt.bundle_count; i++) {
        Bundle bundle;
        memcpy(&bundle, bundles + i * sizeof bundle, sizeof bundle);
        polygon_store_add(layer->store, (BundleSource){receipt.index, *spool, slots}, bundle);
    }
    return (const uint8_t *)code;
}

static bool adopt_and_finish(Sharing *sharing) {
    const uint8_t *at = sharing->receipts.items;
    for (size_t i = 0; i < sharing->ingest.stretches.count; i++) {
        at = adopt_stretch(sharing, at);
        TRY(at);
    }
    return ingest_finish(&sharing->ingest);
}

static Work work_of(Sharing *sharing, const char *order) {
    return (Work){.stage = N_("polygons"),
                  .order = order,
                  .count = sharing->ingest.stretches.count,
                  .state = sharing,
                  .produce = read_and_tell,
                  .consume = keep_receipt};
}

bool stack_share_polygons(Job *job, Arena *arena, Stack *stack, const char *folder, const char *order) {
    g_autoptr(Arena) passing = arena_open();
    Sharing sharing;
    for (int rank = 0; rank < job->cluster->size; rank++)
        arena_adopt(arena, spool_path(job->arena, folder, (size_t)rank), remove_spool);
    TRY(open_sharing(job, passing, stack, folder, &sharing));
    Work work = work_of(&sharing, order);
    bool ok = work_run(job, &work);
    work_announce(job, passing, ok ? &sharing.receipts : NULL);
    return ok && adopt_and_finish(&sharing);
}

bool stack_serve_polygons(Job *job, Stack *stack, const char *folder) {
    g_autoptr(Arena) arena = arena_open();
    Sharing sharing = {0};
    bool ready = stack && open_sharing(job, arena, stack, folder, &sharing);
    Work work = work_of(&sharing, NULL);
    work_serve(job, ready ? &work : NULL);
    TRY(work_await_announcement(job, arena, &sharing.receipts));
    return ready && adopt_and_finish(&sharing);
}
