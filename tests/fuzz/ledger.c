/* The input is a digit for how far to go, and a list of edits to the fixture's ledger. They go through SQL, and
 * checksums are not verified, since mutated bytes would otherwise only exercise SQLite and the CRC. */
#include "fuzz.h"

#include "account/checks.h"
#include "account/compute.h"
#include "base/limits.h"
#include "base/pack.h"
#include "base/text.h"
#include "inventory/inventory.h"
#include "inventory/results.h"
#include "io/files.h"
#include "ledger/ledger_file.h"
#include "ledger/store.h"
#include "ledger/tables.h"
#include "ledger/unit_map.h"
#include "ledger/units.h"
#include "ledger/warnings.h"
#include "publish/explain/explain.h"

#include <string.h>

typedef enum {
    SET_TEXT,
    SET_BLOB,
    SET_PACKED,
    SET_SMALL_INTEGER,
    SET_EXTREME,
    SET_NULL,
    DELETE_ROW,
    COPY_ROW,
    DROP_COLUMN,
    RENAME_COLUMN,
    ACTION_COUNT
} Action;

/* `length` bytes of a value follow. The other fields wrap around. */
typedef struct {
    uint8_t table, row, column, action, length;
} Edit;

enum { MOST_EDITS = 8, LONGEST_VALUE = 40 };

static const char *const TABLES[] = {"toji",      "epochs",      "classes",  "strata",      "units",
                                     "documents", "split_cells", "settings", "inputs",      "layers",
                                     "regions",   "checksums",   "cleaning", "jimok_areas", "factors_used"};
static const char *const EXTREMES[] = {"-1",   "255",   "256",    "65535", "65536", "4000000", "4294967294",
                                       "1e19", "1e308", "1e-308", "9e999", "0.5",   "1800",    "2300"};

static Results fixture;

/* The linker sends the library's calls of store_verify_checksum here. */
bool any_checksum(const Ledger *ledger, const char *name, uint32_t checksum) __asm__("__wrap_store_verify_checksum");

bool any_checksum(const Ledger *ledger G_GNUC_UNUSED, const char *name G_GNUC_UNUSED, uint32_t checksum G_GNUC_UNUSED) {
    return true;
}

bool fuzz_prepare(Job *job) {
    TRY(results_open(job, FIXTURE_FOLDER, &fixture));
    return file_copy(job, FIXTURE_FOLDER "/" UNITS_FILE, scratch_path(job->arena, UNITS_FILE));
}

static const char *blob_literal(Arena *arena, const Bytes *bytes) {
    GString *literal = g_string_new("x'");
    EACH (byte, *bytes) g_string_append_printf(literal, "%02x", *byte);
    return arena_take(arena, g_string_free(g_string_append_c(literal, '\''), false));
}

static const char *value_literal(Arena *arena, Action action, const Bytes *value) {
    uint8_t first = value->count ? value->items[0] : 0;
    Bytes packed = {0};
    switch (action) {
    case SET_TEXT:
        return arena_format(arena, "CAST(%s AS TEXT)", blob_literal(arena, value));
    case SET_BLOB:
        return blob_literal(arena, value);
    case SET_PACKED:
        pack_append(arena, &packed, value->items, value->count);
        return blob_literal(arena, &packed);
    case SET_SMALL_INTEGER:
        return arena_format(arena, "%d", first);
    case SET_EXTREME:
        return EXTREMES[first % G_N_ELEMENTS(EXTREMES)];
    default:
        return "NULL";
    }
}

/* An edit that SQLite refuses is simply not made. */
static void apply_edit(const Ledger *ledger, Edit edit, const Bytes *value) {
    g_autoptr(Arena) arena = arena_open();
    const char *table = TABLES[edit.table % G_N_ELEMENTS(TABLES)];
    sqlite3_stmt *query = store_prepare(ledger, arena, "SELECT * FROM %s", table);
    Texts columns = {0};
    for (int i = 1; i < sqlite3_column_count(query); i++)
        PUSH(arena, columns, arena_format(arena, "\"%s\"", sqlite3_column_name(query, i)));
    if (!columns.count) return;
    const char *column = columns.items[edit.column % columns.count];
    const char *all = text_join(arena, columns.items, columns.count, ",");
    const char *row = arena_format(arena, "rowid = 1 + %d %% (SELECT max(rowid) FROM %s)", edit.row, table);
    Action action = edit.action % ACTION_COUNT;
    if (action == DELETE_ROW)
        store_run(ledger, "DELETE FROM %s WHERE %s", table, row);
    else if (action == COPY_ROW)
        store_run(ledger, "INSERT INTO %s (%s) SELECT %s FROM %s WHERE %s", table, all, all, table, row);
    else if (action == DROP_COLUMN)
        store_run(ledger, "ALTER TABLE %s DROP COLUMN %s", table, column);
    else if (action == RENAME_COLUMN)
        store_run(ledger, "ALTER TABLE %s RENAME COLUMN %s TO '%c'", table, column, "x,# "[edit.row % 4]);
    else
        store_run(ledger, "UPDATE %s SET %s = %s WHERE %s", table, column, value_literal(arena, action, value), row);
}

/* GDAL may take other text for a file or an address to read the system from. */
static bool has_own_crs_or_none(const Ledger *ledger) {
    const Table *about = ledger_get_table_like(ledger, "toji", "key,value");
    for (size_t row = 0; about && row < about->row_count; row++) {
        const Cell *cells = table_row(about, row);
        if (text_equal(cells[0].text, "crs") && *cells[1].text &&
            !text_equal(cells[1].text, fixture.ledger.grid.crs->wkt))
            return false;
    }
    return true;
}

/* False if the ledger is not safe to open. */
static bool write_edited_ledger(const Job *job, const char *path, const uint8_t *data, const uint8_t *end) {
    g_autoptr(Arena) arena = arena_open();
    Ledger ledger = {.job = job_aside(job, arena), .arena = arena, .path = path};
    REQUIRE(file_copy(ledger.job, fixture.ledger.path, path) && store_connect(&ledger, true));
    /* The spatial index's triggers call functions that only GDAL defines. */
    sqlite3_db_config(ledger.database, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    for (int count = 0; count < MOST_EDITS && (size_t)(end - data) >= sizeof(Edit); count++) {
        Edit edit;
        memcpy(&edit, data, sizeof edit);
        data += sizeof edit;
        Bytes value = {0};
        bytes_append(arena, &value, data, (size_t)MIN(edit.length % (LONGEST_VALUE + 1), end - data));
        data += value.count;
        apply_edit(&ledger, edit, &value);
    }
    TRY(ledger_commit(&ledger));
    return has_own_crs_or_none(&ledger);
}

static bool read_all(const Ledger *ledger) {
    Units units = {0};
    UnitCursor *cursor = unit_cursor_open(ledger, ledger->arena);
    TRY(cursor);
    TRY(unit_cursor_next(cursor, 100, &units, &(Bytes){0}));
    TRY(ledger_get_unit(ledger, 1, &(Unit){0}));
    TRY(ledger_get_split_cells(ledger, 0, ledger->arena, &(UnitShares){0}));
    TRY(ledger_repeat_warnings(ledger));
    if (ledger->approach != 3) return true;
    return ledger_get_preview(ledger);
}

static bool account_and_explain(Job *job, const Results *results) {
    Model model;
    Account account;
    Unit unit;
    TRY(ledger_get_unit(&results->ledger, 1, &unit));
    TRY(model_open(job, &results->ledger, &results->method, &model));
    TRY(account_compute(&model, job->arena, NULL, NULL, NULL, &account));
    TRY(account_check(&account, table_open(job->arena, CHECK_COLUMNS)));
    explain_unit(&model, &unit, "unit", items_first(ITEM_COUNT), table_open(job->arena, EXPLAIN_COLUMNS));
    return true;
}

static bool publish(Job *job, Results *results) {
    TRY(ledger_get_outlines(&results->ledger, job->arena, &(Outlines){0}));
    results->method.draws = MIN(results->method.draws, MIN_DRAWS);
    Folder *folder = folder_open(job, scratch_path(job->arena, "out"), NULL);
    TRY(folder);
    TRY(results_copy_survey(results->ledger.path, folder, true));
    return inventory_publish(folder, &results->method);
}

/* Each depth is several times slower than the one before. */
static bool use_ledger(Job *job, const char *path, uint8_t depth) {
    Results results;
    TRY(results_open(job, path, &results));
    if (depth == '2') return publish(job, &results);
    return depth == '1' ? account_and_explain(job, &results) : read_all(&results.ledger);
}

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    g_autoptr(Arena) arena = arena_open();
    const char *path = scratch_path(arena, LEDGER_FILE);
    if (!size || !write_edited_ledger(job, path, data + 1, data + size)) return true;
    Job *aside = job_aside(job, arena);
    bool accepted = use_ledger(aside, path, data[0]);
    /* Without checksums it may fall to the account's own checks to notice, so any fault will do. */
    REQUIRE(accepted == !aside->faults.count);
    return true;
}
