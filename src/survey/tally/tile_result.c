#include "survey/tally/tile_result.h"

#include "base/pack.h"
#include "base/text.h"

#include <string.h>

struct TileSurveyor {
    Job *job;
    Arena *arena;
    const Stack *stack;
    const Rules *rules;
    bool keep_cells;
    Scanner *scanner;
    Tally tally;
    FateCounter fates;
    uint16_t *slots;
    Bytes section;
    /* For the tile in hand. */
    Arena *result_arena;
    Bytes *result;
    Notes notes;
    KeySet name_addresses[NAME_LIST_COUNT];
    int64_t land_quanta;
};

TileSurveyor *tile_surveyor_open(Job *job, Arena *arena, const Stack *stack, const Rules *rules, Tiling tiling,
                                 bool keep_cells) {
    TileSurveyor *surveyor = NEW(arena, TileSurveyor, 1);
    *surveyor = (TileSurveyor){.job = job,
                               .arena = arena,
                               .stack = stack,
                               .rules = rules,
                               .keep_cells = keep_cells,
                               .scanner = scanner_open(job, arena, stack, tiling),
                               .fates = fate_counter_open(arena, stack),
                               .slots = NEW(arena, uint16_t, stack->layers.count)};
    tally_init(&surveyor->tally, arena, stack);
    for (int i = 0; i < NAME_LIST_COUNT; i++) keyset_init(&surveyor->name_addresses[i], arena, 1);
    return surveyor->scanner ? surveyor : NULL;
}

/* Names are told apart by address here, which is quick; the merge joins those that read the same. */
static uint16_t number_name(TileSurveyor *surveyor, int list, const char *name) {
    uint64_t address = 0;
    memcpy(&address, &name, sizeof name);
    return (uint16_t)keyset_add(&surveyor->name_addresses[list], &address);
}

static void write_traits(TileSurveyor *surveyor, size_t combination, EntryLayout layout, TileEntry *entry) {
    const Tally *tally = &surveyor->tally;
    uint16_t *traits = tile_entry_part(entry, layout.traits);
    const char *species = rules_read_traits(surveyor->rules, surveyor->slots, tile_entry_history(entry), traits);
    traits[SPECIES] = number_name(surveyor, SPECIES_NAMES, species);
    int64_t *sums = tile_entry_part(entry, layout.sums);
    size_t count = tally->summed_layers.count;
    for (size_t i = 0; i < count; i++) {
        sums[i] = tally->value_sums.items[combination * count + i];
        size_t layer = tally->summed_layers.items[i].layer;
        if (surveyor->fates.latest[layer] == FATE_USED)
            notes_add(&surveyor->notes, &(Note){NOTE_VALUE_SUM, layer, {0}, sums[i]});
    }
}

static void write_entries(TileSurveyor *surveyor, const Patch *patch) {
    const Tally *tally = &surveyor->tally;
    const Stack *stack = surveyor->stack;
    EntryLayout layout = entry_layout(stack->project->years.count, &stack->trait_layers);
    RESERVE(surveyor->arena, surveyor->section, layout.size * tally->amounts.count);
    surveyor->section.count = layout.size * tally->amounts.count;
    memset(surveyor->section.items, 0, surveyor->section.count);
    for (size_t i = 0; i < tally->amounts.count; i++) {
        TileEntry *entry = (TileEntry *)(surveyor->section.items + i * layout.size);
        const char *strata[STRATUM_COUNT];
        tally_slots(tally, patch, i, surveyor->slots);
        entry->amount = tally->amounts.items[i];
        entry->is_land = entry->amount.quanta > 0 &&
                         rules_apply(surveyor->rules, surveyor->slots, entry->amount.quanta, &surveyor->notes,
                                     &surveyor->fates, tile_entry_history(entry), strata);
        if (!entry->is_land) continue;
        surveyor->land_quanta += entry->amount.quanta;
        for (int stratum = 0; stratum < STRATUM_COUNT; stratum++)
            entry->strata[stratum] = number_name(surveyor, stratum, strata[stratum]);
        if (stack->trait_layers.traits) write_traits(surveyor, i, layout, entry);
    }
}

/* Returns the size of the section. */
static size_t write_values(TileSurveyor *surveyor, const Patch *patch) {
    if (!surveyor->tally.summed_layers.count) return 0;
    surveyor->section.count = 0;
    EACH (summed, surveyor->tally.summed_layers) {
        const Plane *plane = &patch->planes[summed->layer];
        for (size_t y = 0; y < (size_t)patch->window.height; y++)
            bytes_append(surveyor->arena, &surveyor->section, plane->values + y * plane->stride,
                         (size_t)patch->window.width * sizeof(float));
    }
    return pack_append(surveyor->result_arena, surveyor->result, surveyor->section.items, surveyor->section.count);
}

static void write_preview(TileSurveyor *surveyor, Window window) {
    int step = preview_step(&surveyor->stack->grid);
    int x = 0;
    int y = 0;
    int next_x = (step - window.x % step) % step;
    int first_x = next_x;
    bool wanted = window.y % step == 0;
    EACH (run, surveyor->tally.runs) {
        uint32_t entry = *run >> RUN_LENGTH_BITS;
        x += (int)(*run % BLOCK_SIDE) + 1;
        for (; wanted && next_x < x; next_x += step)
            bytes_append(surveyor->arena, &surveyor->section, &entry, sizeof entry);
        if (x == window.width) {
            x = 0;
            next_x = first_x;
            wanted = (window.y + ++y) % step == 0;
        }
    }
}

static bool survey_patch(void *state, Patch *patch) {
    TileSurveyor *surveyor = state;
    Tally *tally = &surveyor->tally;
    int64_t land_before = surveyor->land_quanta;
    tally_patch(tally, patch);
    if (tally->amounts.count > MOST_COMBINATIONS)
        return REFUSE(surveyor->job, "block_too_crowded",
                      "%s: too many polygons fall in one block of the grid. Set a smaller `cell:` under `grid:`",
                      surveyor->stack->project->file.name);
    write_entries(surveyor, patch);
    for (size_t layer = 0; layer < surveyor->stack->layers.count; layer++) {
        if (patch->overlap_quanta[layer])
            notes_add(&surveyor->notes, &(Note){NOTE_OVERLAP, layer, {0}, patch->overlap_quanta[layer]});
        patch->overlap_quanta[layer] = 0;
    }
    if (surveyor->land_quanta == land_before) return true;

    write_preview(surveyor, patch->window);
    PatchHead head = {.window = patch->window,
                      .entry_count = (uint32_t)tally->amounts.count,
                      .entries_size = (uint32_t)surveyor->section.count,
                      .run_count = (uint32_t)tally->runs.count,
                      .part_count = (uint32_t)tally->parts.count};
    size_t head_at = surveyor->result->count;
    bytes_append(surveyor->result_arena, surveyor->result, &head, sizeof head);
    bytes_append(surveyor->result_arena, surveyor->result, surveyor->section.items, surveyor->section.count);
    if (surveyor->keep_cells) {
        surveyor->section.count = 0;
        bytes_append(surveyor->arena, &surveyor->section, tally->parts.items, tally->parts.count * sizeof(SplitPart));
        bytes_append(surveyor->arena, &surveyor->section, tally->runs.items, tally->runs.count * sizeof(uint32_t));
        head.cells_size = (uint32_t)pack_append(surveyor->result_arena, surveyor->result, surveyor->section.items,
                                                surveyor->section.count);
        head.values_size = (uint32_t)write_values(surveyor, patch);
    }
    memcpy(surveyor->result->items + head_at, &head, sizeof head);
    return true;
}

static void put_number(Arena *arena, Bytes *bytes, uint64_t number) {
    bytes_append(arena, bytes, &number, sizeof number);
}

static void put_text(Arena *arena, Bytes *bytes, const char *text) {
    bytes_append(arena, bytes, text, strlen(text) + 1);
}

bool tile_survey(TileSurveyor *surveyor, size_t tile, Arena *arena, Bytes *result) {
    g_autoptr(Arena) tile_arena = arena_open();
    surveyor->result_arena = arena;
    surveyor->result = result;
    surveyor->land_quanta = 0;
    notes_init(&surveyor->notes, tile_arena);
    TRY(scanner_visit(surveyor->scanner, tile, survey_patch, surveyor));
    notes_add(&surveyor->notes, &(Note){NOTE_LAND, 0, {0}, surveyor->land_quanta});
    fates_hand_over(&surveyor->fates, &surveyor->notes);

    size_t patches_size = result->count;
    for (int stratum = 0; stratum < NAME_LIST_COUNT; stratum++) {
        KeySet *addresses = &surveyor->name_addresses[stratum];
        put_number(arena, result, addresses->count);
        for (size_t i = 0; i < addresses->count; i++) {
            const char *name = NULL;
            memcpy(&name, keyset_key(addresses, i), sizeof name);
            put_text(arena, result, name);
        }
        keyset_clear(addresses);
    }
    put_number(arena, result, surveyor->notes.list.count);
    EACH (note, surveyor->notes.list) {
        put_number(arena, result, note->layer << 8 | note->kind);
        put_number(arena, result, (uint64_t)note->quanta);
        for (size_t i = 0; i < NOTE_TEXTS; i++) put_text(arena, result, note->texts[i]);
    }
    put_number(arena, result, patches_size);
    return true;
}

static uint64_t get_number(const uint8_t **at) {
    uint64_t number = 0;
    memcpy(&number, *at, sizeof number);
    *at += sizeof number;
    return number;
}

static const char *get_text(const uint8_t **at) {
    const char *text = (const char *)*at;
    *at += strlen(text) + 1;
    return text;
}

TileIndex tile_index_read(Arena *arena, const uint8_t *result, size_t size) {
    const uint8_t *at = result + size - sizeof(uint64_t);
    TileIndex index = {.patches_size = get_number(&at)};
    at = result + index.patches_size;
    for (int stratum = 0; stratum < NAME_LIST_COUNT; stratum++)
        for (uint64_t left = get_number(&at); left; left--) PUSH(arena, index.strata[stratum], get_text(&at));
    for (uint64_t left = get_number(&at); left; left--) {
        uint64_t place = get_number(&at);
        Note note = {.kind = (NoteKind)(place & 0xff), .layer = place >> 8, .quanta = (int64_t)get_number(&at)};
        for (size_t i = 0; i < NOTE_TEXTS; i++) note.texts[i] = get_text(&at);
        PUSH(arena, index.notes, note);
    }
    return index;
}
