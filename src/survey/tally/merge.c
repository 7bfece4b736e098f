#include "survey/tally/merge.h"

#include "base/parallel.h"
#include "base/text.h"
#include "ledger/ledger_file.h"
#include "ledger/units.h"
#include "survey/polygon/outlines.h"
#include "survey/tally/tile_groups.h"
#include "survey/tally/unit_key.h"

#include <stdlib.h>

enum { BATCH_UNITS = 1 << 14 };

/* One batch of units is stored while the next is merged. */
typedef struct {
    const AreaModel *area;
    Ledger *ledger;
    UnitMerger *merger;
    SortedUnits storing, merging;
    int64_t stored_quanta;
} Relay;

static bool store_batch(Relay *relay) {
    const uint8_t *key = relay->storing.keys.items;
    size_t epochs = relay->ledger->years.count;
    int64_t quanta = 0;
    EACH (amount, relay->storing.amounts) {
        Unit unit = {.cells = amount->cells, .area_ha = area_hectares(relay->area, amount->quanta)};
        unit.history = unit_key_read(key, epochs, unit.strata);
        TRY(ledger_add_unit(relay->ledger, &unit));
        quanta += amount->quanta;
        key += 8 * unit_key_words(epochs);
    }
    relay->stored_quanta += quanta;
    return true;
}

static bool store_or_merge(void *state, int worker, size_t task) {
    (void)worker;
    Relay *relay = state;
    return task ? unit_merger_next(relay->merger, BATCH_UNITS, &relay->merging) : store_batch(relay);
}

static bool store_units(const TileGroups *groups, const AreaModel *area, int64_t surveyed_quanta, Ledger *ledger) {
    g_autoptr(Arena) arena = arena_open();
    Relay relay = {.area = area, .ledger = ledger, .merger = unit_merger_open(arena, groups->sorters, groups->count)};
    TRY(relay.merger);
    do {
        TRY(parallel_for(ledger->job, NULL, 2, store_or_merge, &relay));
        TRY(job_progress(ledger->job, "ledger", (double)relay.stored_quanta / (double)surveyed_quanta));
        SortedUnits spent = relay.storing;
        relay.storing = relay.merging;
        relay.merging = spent;
    } while (relay.storing.amounts.count);
    if (relay.stored_quanta == surveyed_quanta) return true;
    return FAIL(ledger->job, "units_check_failed",
                "check failed: the land units do not add up to the land surveyed. Please report this");
}

bool journal_merge(Job *job, const Stack *stack, const Journal *journal, const char *path, const char *units_path,
                   Arena *ledger_arena, Ledger *ledger) {
    g_autoptr(Arena) arena = arena_open();
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++) {
        EACH (name, journal->strata[stratum].list) PUSH(ledger_arena, ledger->strata[stratum], *name);
        SORT(ledger->strata[stratum], text_compare);
    }
    int64_t surveyed = notes_total(&journal->notes, NOTE_LAND, 0);
    ledger->area_ha = area_hectares(&stack->area, surveyed);
    TileGroups groups;
    Outlines outlines = {0};
    TRY(tile_groups_add_up(arena, journal, ledger, units_path, &groups));
    TRY(outlines_make(job, arena, stack, &ledger->strata[REGION], groups.preview_regions, &outlines));
    TRY(ledger_create(job, ledger_arena, path, &outlines, ledger));
    TRY(store_units(&groups, &stack->area, surveyed, ledger));
    TRY(tile_groups_renumber(&groups));
    TRY(ledger_put_preview(ledger, groups.preview_units));
    StoredPatches patches = tile_groups_patches(&groups, arena);
    if (!units_path) return true;
    return unit_raster_write(job, units_path, ledger, &patches, journal->spool, groups.patch_units);
}
