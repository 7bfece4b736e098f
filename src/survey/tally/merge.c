#include "survey/tally/merge.h"

#include "base/limits.h"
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
    const Stack *stack;
    Ledger *ledger;
    UnitMerger *merger;
    SortedUnits storing, merging;
    int64_t stored_quanta;
} Relay;

/* The most that each mapped factor can be; 0 for the others. */
static void list_factor_limits(const Stack *stack, double *most) {
    EACH (layer, stack->layers)
        if (layer->parameter) most[layer->parameter->cell_factor] = layer->parameter->most;
}

static bool store_batch(Relay *relay) {
    const uint8_t *key = relay->storing.keys.items;
    const int64_t *sums = relay->storing.sums.items;
    KeyLayout layout = key_layout(relay->ledger);
    double most[CELL_FACTOR_COUNT] = {0};
    list_factor_limits(relay->stack, most);
    int64_t quanta = 0;
    for (size_t i = 0; i < relay->storing.count; i++, key += 8 * layout.words) {
        Amount amount = {sums[0], sums[1]};
        sums += AMOUNT_WORDS;
        Unit unit = {.cells = amount.cells, .area_ha = area_hectares(&relay->stack->area, amount.quanta)};
        unit_key_read(&layout, key, &unit);
        for (CellFactor factor = 0; layout.trait_count && factor < CELL_FACTOR_COUNT; factor++) {
            if (most[factor] == 0) continue;
            double mean = (double)*sums++ / (double)amount.quanta * most[factor];
            if (unit.traits.of[level_trait(factor)]) unit.traits.means[factor] = (float)mean;
        }
        TRY(ledger_add_unit(relay->ledger, &unit));
        quanta += amount.quanta;
    }
    relay->stored_quanta += quanta;
    return true;
}

static bool store_or_merge(void *state, int worker, size_t task) {
    (void)worker;
    Relay *relay = state;
    return task ? unit_merger_next(relay->merger, BATCH_UNITS, &relay->merging) : store_batch(relay);
}

static bool store_units(const TileGroups *groups, const Stack *stack, int64_t surveyed_quanta, Ledger *ledger) {
    g_autoptr(Arena) arena = arena_open();
    Relay relay = {.stack = stack, .ledger = ledger, .merger = unit_merger_open(arena, groups->sorters, groups->count)};
    TRY(relay.merger);
    do {
        TRY(parallel_for(ledger->job, NULL, 2, store_or_merge, &relay));
        TRY(job_progress(ledger->job, N_("ledger"), (double)relay.stored_quanta / (double)surveyed_quanta));
        SortedUnits spent = relay.storing;
        relay.storing = relay.merging;
        relay.merging = spent;
    } while (relay.storing.count);
    if (relay.stored_quanta == surveyed_quanta) return true;
    return FAIL(ledger->job, "units_check_failed",
                "check failed: the land units do not add up to the land surveyed. Please report this");
}

bool journal_merge(Job *job, const Stack *stack, const Journal *journal, const char *path, const char *units_path,
                   Arena *ledger_arena, Ledger *ledger) {
    g_autoptr(Arena) arena = arena_open();
    PUSH(ledger_arena, ledger->strata[SPECIES_NAMES], "");
    for (int stratum = 0; stratum < NAME_LIST_COUNT; stratum++) {
        EACH (name, journal->strata[stratum].list)
            if (stratum != SPECIES_NAMES || **name) PUSH(ledger_arena, ledger->strata[stratum], *name);
        SORT(ledger->strata[stratum], text_compare);
    }
    if (ledger->strata[SPECIES_NAMES].count > MAX_SPECIES)
        return REFUSE(job, "too_many_species", "%s: its layer of species has more than the limit of %d. Check `field:`",
                      stack->project->file.name, MAX_SPECIES - 1);
    int64_t surveyed = notes_total(&journal->notes, NOTE_LAND, 0);
    ledger->area_ha = area_hectares(&stack->area, surveyed);
    TileGroups groups;
    Outlines outlines = {0};
    TRY(tile_groups_add_up(arena, journal, ledger, units_path, &groups));
    TRY(outlines_make(job, arena, stack, &ledger->strata[REGION], groups.preview_regions, &outlines));
    TRY(ledger_create(job, ledger_arena, path, &outlines, ledger));
    TRY(store_units(&groups, stack, surveyed, ledger));
    TRY(tile_groups_renumber(&groups));
    TRY(ledger_put_preview(ledger, groups.preview_units));
    StoredPatches patches = tile_groups_patches(&groups, arena);
    if (!units_path) return true;
    return unit_raster_write(job, units_path, ledger, &patches, journal->spool, groups.patch_units);
}
