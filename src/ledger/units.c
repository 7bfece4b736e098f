#include "ledger/units.h"

#include "base/limits.h"
#include "base/pack.h"
#include "base/text.h"
#include "ledger/store.h"
#include "ledger/tables.h"
#include "ledger/trait_tables.h"

#include <string.h>

#define EARLIER_UNIT_COLUMNS "history, cells, area_ha, region, soil, climate, ecozone, management"
#define UNIT_COLUMNS EARLIER_UNIT_COLUMNS ", continent, forest_condition"
#define TRAIT_UNIT_COLUMNS UNIT_COLUMNS ", records, id"
enum {
    COLUMN_HISTORY,
    COLUMN_CELLS,
    COLUMN_AREA,
    COLUMN_FIRST_STRATUM,
    COLUMN_RECORDS = COLUMN_FIRST_STRATUM + STRATUM_COUNT,
    COLUMN_ID
};

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN && sizeof(UnitShare) == 16);

/* Inserting many rows with one statement is several times quicker. They share a zone, which is bound once. */
enum { ZONE_VALUES = STRATUM_COUNT - 1, QUEUED_ROWS = 100, MOST_RECORDS_IN_A_ROW = 4096 };

/* Units that differ only in their traits share a row, which has their sums and a record of each. */
typedef struct {
    Unit sum;
    size_t first_id, first_record, record_count;
} Row;

typedef struct UnitQueue {
    Row rows[QUEUED_ROWS];
    uint8_t histories[QUEUED_ROWS][MAX_EPOCHS];
    int count;
    Bytes records, summed;
    size_t record_size;
    sqlite3_stmt *insert_many, *insert_one;
} UnitQueue;

/* What the checksum takes of a row: its history, its strata, cells and area as little-endian numbers, its records. */
static void append_for_checksum(const Ledger *ledger, const Unit *sum, const void *records, size_t records_size,
                                Arena *arena, Bytes *summed) {
    RESERVE(arena, *summed, summed->count + MAX_EPOCHS + sizeof *sum + records_size);
    uint8_t *at = summed->items + summed->count;
    at = mempcpy(at, sum->history, ledger->years.count);
    at = mempcpy(at, sum->strata, (size_t)ledger->stored_strata * sizeof *sum->strata);
    at = mempcpy(at, &sum->cells, sizeof sum->cells);
    at = mempcpy(at, &sum->area_ha, sizeof sum->area_ha);
    if (records_size) at = mempcpy(at, records, records_size);
    summed->count = (size_t)(at - summed->items);
}

static const char *stored_columns(const Ledger *ledger) {
    if (ledger->trait_layers.traits) return TRAIT_UNIT_COLUMNS;
    return ledger->stored_strata == STRATUM_COUNT ? UNIT_COLUMNS : EARLIER_UNIT_COLUMNS;
}

static int values_of_a_row(const Ledger *ledger) {
    return ledger->trait_layers.traits ? 6 : 4;
}

static sqlite3_stmt *prepare_insert(const Ledger *ledger, int rows) {
    Texts values = {0};
    for (int i = 0; i < rows; i++)
        PUSH(ledger->arena, values,
             arena_format(ledger->arena, "(?%d, ?, ?, ?, ?1, ?2, ?3, ?4, ?5, ?6%s)",
                          ZONE_VALUES + i * values_of_a_row(ledger) + 1, ledger->trait_layers.traits ? ", ?, ?" : ""));
    return store_prepare(ledger, ledger->arena, "INSERT INTO units (%s) VALUES %s", stored_columns(ledger),
                         text_join(ledger->arena, values.items, values.count, ", "));
}

/* `value` is the number of the one before the row's first. */
static void bind_row(const Ledger *ledger, sqlite3_stmt *insert, int value, const Row *row) {
    UnitQueue *queue = ledger->queue;
    const Unit *sum = &row->sum;
    const uint8_t *records = row->record_count ? queue->records.items + row->first_record : NULL;
    size_t records_size = row->record_count * queue->record_size;
    append_for_checksum(ledger, sum, records, records_size, ledger->arena, &queue->summed);
    for (int stratum = 1; value == ZONE_VALUES && stratum < STRATUM_COUNT; stratum++)
        sqlite3_bind_int(insert, stratum, sum->strata[stratum]);
    sqlite3_bind_blob(insert, ++value, sum->history, (int)ledger->years.count, SQLITE_STATIC);
    sqlite3_bind_int64(insert, ++value, sum->cells);
    sqlite3_bind_double(insert, ++value, sum->area_ha);
    sqlite3_bind_int(insert, ++value, sum->strata[REGION]);
    if (!records) return;
    sqlite3_bind_blob64(insert, ++value, records, records_size, SQLITE_STATIC);
    sqlite3_bind_int64(insert, ++value, (sqlite3_int64)row->first_id);
}

bool ledger_flush_units(Ledger *ledger) {
    UnitQueue *queue = ledger->queue;
    if (!queue) return true;
    bool full = queue->count == QUEUED_ROWS;
    for (int i = 0; i < queue->count; i++) {
        sqlite3_stmt *insert = full ? queue->insert_many : queue->insert_one;
        bind_row(ledger, insert, ZONE_VALUES + (full ? i * values_of_a_row(ledger) : 0), &queue->rows[i]);
        TRY((full && i + 1 < QUEUED_ROWS) || store_step(ledger, insert));
    }
    ledger->units_checksum = checksum_add(ledger->units_checksum, queue->summed.items, queue->summed.count);
    queue->count = 0;
    queue->records.count = queue->summed.count = 0;
    return true;
}

static bool open_queue(Ledger *ledger) {
    UnitQueue *queue = ledger->queue = NEW(ledger->arena, UnitQueue, 1);
    queue->record_size = unit_record_size(&ledger->trait_layers);
    queue->insert_many = prepare_insert(ledger, QUEUED_ROWS);
    TRY(queue->insert_many);
    queue->insert_one = prepare_insert(ledger, 1);
    return queue->insert_one;
}

static bool joins_last_row(const Ledger *ledger, const Unit *unit) {
    const UnitQueue *queue = ledger->queue;
    if (!ledger->trait_layers.traits || !queue->count) return false;
    const Row *row = &queue->rows[queue->count - 1];
    return row->record_count < MOST_RECORDS_IN_A_ROW && !memcmp(row->sum.strata, unit->strata, sizeof unit->strata) &&
           !memcmp(row->sum.history, unit->history, ledger->years.count);
}

static bool start_row(Ledger *ledger, const Unit *unit) {
    UnitQueue *queue = ledger->queue;
    if (queue->count == QUEUED_ROWS || !same_zone(queue->rows->sum.strata, unit->strata))
        TRY(ledger_flush_units(ledger));
    Row *row = &queue->rows[queue->count];
    *row = (Row){.first_id = ledger->unit_count + 1, .first_record = queue->records.count};
    row->sum.history = memcpy(queue->histories[queue->count], unit->history, ledger->years.count);
    memcpy(row->sum.strata, unit->strata, sizeof unit->strata);
    queue->count++;
    return true;
}

bool ledger_add_unit(Ledger *ledger, const Unit *unit) {
    if (!ledger->queue) TRY(open_queue(ledger));
    UnitQueue *queue = ledger->queue;
    if (!joins_last_row(ledger, unit)) TRY(start_row(ledger, unit));
    Row *row = &queue->rows[queue->count - 1];
    row->sum.cells += unit->cells;
    row->sum.area_ha += unit->area_ha;
    ledger->unit_count++;
    if (!ledger->trait_layers.traits) return true;
    RESERVE(ledger->arena, queue->records, queue->records.count + queue->record_size);
    unit_record_write(&ledger->trait_layers, unit, queue->records.items + queue->records.count);
    queue->records.count += queue->record_size;
    row->record_count++;
    trait_layers_count(&ledger->trait_layers, unit);
    return true;
}

/* A row as it is read. It points into the query's result. */
typedef struct {
    Unit sum;
    const uint8_t *records; /* NULL in a ledger with no traits, whose rows are its units */
    size_t record_size, unit_count;
} StoredRow;

struct UnitCursor {
    const Ledger *ledger;
    Arena *arena;
    sqlite3_stmt *query;
    StoredRow row;
    size_t count, count_in_row;
    Bytes summed;
    uint32_t checksum;
};

UnitCursor *unit_cursor_open(const Ledger *ledger, Arena *arena) {
    UnitCursor *cursor = NEW(arena, UnitCursor, 1);
    cursor->ledger = ledger;
    cursor->arena = arena;
    cursor->query = store_prepare(ledger, arena, "SELECT %s FROM units ORDER BY id", stored_columns(ledger));
    return cursor->query ? cursor : NULL;
}

static bool refuse_unit(const Ledger *ledger) {
    return store_damaged(ledger, N_("a land unit makes no sense"));
}

static bool read_row(const Ledger *ledger, sqlite3_stmt *query, StoredRow *row) {
    const uint8_t *history = sqlite3_column_blob(query, COLUMN_HISTORY);
    bool sound = history && (size_t)sqlite3_column_bytes(query, COLUMN_HISTORY) == ledger->years.count;
    for (size_t i = 0; sound && i < ledger->years.count; i++) sound = history[i] < ledger->classes.count;
    Unit *sum = &row->sum;
    sum->history = history;
    sum->cells = sqlite3_column_int64(query, COLUMN_CELLS);
    sum->area_ha = sqlite3_column_double(query, COLUMN_AREA);
    for (int i = 0; i < ledger->stored_strata; i++) {
        sum->strata[i] = (uint16_t)sqlite3_column_int(query, COLUMN_FIRST_STRATUM + i);
        sound &= sum->strata[i] < ledger->strata[i].count;
    }
    row->unit_count = 1;
    if (ledger->trait_layers.traits) {
        row->records = sqlite3_column_blob(query, COLUMN_RECORDS);
        row->record_size = unit_record_size(&ledger->trait_layers);
        row->unit_count = (size_t)sqlite3_column_bytes(query, COLUMN_RECORDS) / row->record_size;
    }
    return (sound && row->unit_count) || refuse_unit(ledger);
}

static bool read_unit(const Ledger *ledger, const StoredRow *row, size_t index, Unit *unit, uint8_t *history) {
    *unit = row->sum;
    unit->history = memcpy(history, row->sum.history, ledger->years.count);
    bool sound = !row->records || unit_record_read(ledger, row->records + index * row->record_size, unit);
    return (sound && unit->area_ha > 0 && isfinite(unit->area_ha)) || refuse_unit(ledger);
}

static bool next_row(UnitCursor *cursor) {
    const Ledger *ledger = cursor->ledger;
    StoredRow *row = &cursor->row;
    int result = sqlite3_step(cursor->query);
    if (result != SQLITE_ROW)
        return result == SQLITE_DONE ? store_damaged(ledger, N_("land units are missing")) : store_failed(ledger);
    TRY(read_row(ledger, cursor->query, row));
    append_for_checksum(ledger, &row->sum, row->records, row->unit_count * row->record_size, cursor->arena,
                        &cursor->summed);
    cursor->count_in_row = 0;
    return true;
}

bool unit_cursor_next(UnitCursor *cursor, size_t most, Units *units, Bytes *histories) {
    const Ledger *ledger = cursor->ledger;
    size_t epochs = ledger->years.count;
    RESERVE(cursor->arena, *units, most);
    RESERVE(cursor->arena, *histories, most * epochs);
    cursor->summed.count = 0;
    for (units->count = 0; units->count < most && cursor->count < ledger->unit_count; units->count++) {
        if (cursor->count_in_row == cursor->row.unit_count) TRY(next_row(cursor));
        uint8_t *history = histories->items + units->count * epochs;
        TRY(read_unit(ledger, &cursor->row, cursor->count_in_row++, &units->items[units->count], history));
        cursor->count++;
    }
    if (!units->count) return true;
    cursor->checksum = checksum_add(cursor->checksum, cursor->summed.items, cursor->summed.count);
    if (cursor->count < ledger->unit_count) return true;
    return store_verify_checksum(ledger, "units", cursor->checksum);
}

bool ledger_each_unit(const Ledger *ledger, void (*visit)(void *state, uint32_t id, const Unit *unit), void *state) {
    g_autoptr(Arena) arena = arena_open();
    UnitCursor *cursor = unit_cursor_open(ledger, arena);
    Units units = {0};
    Bytes histories = {0};
    uint32_t id = 0;
    do {
        TRY(cursor);
        TRY(unit_cursor_next(cursor, 4096, &units, &histories));
        EACH (unit, units) visit(state, ++id, unit);
    } while (units.count);
    return true;
}

typedef struct {
    Arena *arena;
    size_t epoch_count;
    Units *units;
} UnitCopies;

static void copy_unit(void *state, uint32_t id, const Unit *unit) {
    (void)id;
    const UnitCopies *copies = state;
    Unit copy = *unit;
    copy.history = arena_take(copies->arena, g_memdup2(unit->history, copies->epoch_count));
    PUSH(copies->arena, *copies->units, copy);
}

bool ledger_get_all_units(const Ledger *ledger, Arena *arena, Units *units) {
    *units = (Units){0};
    return ledger_each_unit(ledger, copy_unit, &(UnitCopies){arena, ledger->years.count, units});
}

bool ledger_get_unit(const Ledger *ledger, uint32_t id, Unit *unit) {
    g_autoptr(Arena) arena = arena_open();
    StoredRow row = {0};
    sqlite3_stmt *query = store_prepare(ledger, arena, "SELECT %s, id FROM units WHERE id <= %u ORDER BY id DESC",
                                        stored_columns(ledger), id);
    TRY(query);
    bool is_there = sqlite3_step(query) == SQLITE_ROW;
    if (is_there) TRY(read_row(ledger, query, &row));
    size_t index = is_there ? id - (size_t)sqlite3_column_int64(query, sqlite3_column_count(query) - 1) : 0;
    if (index >= row.unit_count) return store_damaged(ledger, N_("a land unit is missing"));
    return read_unit(ledger, &row, index, unit, NEW(ledger->arena, uint8_t, ledger->years.count));
}

bool ledger_put_split_cells(Ledger *ledger, size_t block, const UnitShares *parts) {
    return store_put_block(ledger, "split_cells", block, parts->items, parts->count * sizeof(UnitShare));
}

bool ledger_get_split_cells(const Ledger *ledger, size_t block, Arena *arena, UnitShares *parts) {
    g_autoptr(Arena) scratch = arena_open();
    Bytes bytes = {0};
    parts->count = 0;
    if (ledger->exact_overlay) TRY(store_get_block(ledger, "split_cells", block, scratch, &bytes));
    bool sound = true;
    for (size_t i = 0; sound && i < bytes.count / sizeof(UnitShare); i++) {
        UnitShare part = ((const UnitShare *)bytes.items)[i];
        sound = part.cell < BLOCK_CELLS && part.unit >= 1 && part.unit <= ledger->unit_count &&
                (!i || part.cell >= parts->items[i - 1].cell);
        PUSH(arena, *parts, part);
    }
    if (sound) return true;
    return store_damaged(ledger, N_("its split cells cannot be read"));
}

bool ledger_put_preview(Ledger *ledger, const uint32_t *units) {
    Bytes packed = {0};
    pack_append(ledger->arena, &packed, units, window_cells(preview_window(&ledger->grid)) * sizeof *units);
    return ledger_put_documents(ledger, "preview",
                                &(Documents){&(Document){"units", packed.items, packed.count, false, NULL}, 1, 1});
}

const uint32_t *ledger_get_preview(const Ledger *ledger) {
    Documents stored;
    Bytes bytes = {0};
    size_t count = window_cells(preview_window(&ledger->grid));
    TRY(ledger_get_documents(ledger, "preview", &stored));
    bool sound = stored.count == 1 && unpack(ledger->arena, stored.items->data, stored.items->size, &bytes) &&
                 bytes.count == count * sizeof(uint32_t);
    const uint32_t *units = (const uint32_t *)bytes.items;
    for (size_t i = 0; sound && i < count; i++) sound = units[i] <= ledger->unit_count;
    return sound || store_damaged(ledger, N_("its preview cannot be read")) ? units : NULL;
}
