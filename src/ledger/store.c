#include "ledger/store.h"

#include "base/pack.h"

#include <errno.h>

static void close_database(void *database) {
    sqlite3_close_v2(database);
}

static void close_statement(void *statement) {
    sqlite3_finalize(statement);
}

bool store_damaged(const Ledger *ledger, const char *what) {
    return REFUSE(ledger->job, "ledger_damaged",
                  "%s is damaged, or is not a toji ledger: %s. Restore it, or run the project again", ledger->path,
                  _(what));
}

bool store_failed(const Ledger *ledger) {
    int code = sqlite3_errcode(ledger->database) & 0xff;
    bool writing = sqlite3_db_readonly(ledger->database, "main") == 0;
    if (!writing || code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR)
        return store_damaged(ledger, sqlite3_errmsg(ledger->database));
    errno = code == SQLITE_FULL ? ENOSPC : sqlite3_system_errno(ledger->database);
    return job_write_failed(ledger->job, ledger->path);
}

bool store_connect(Ledger *ledger, bool writable) {
    /* A path that starts with "file:" is still a path. */
    const char *path =
        g_path_is_absolute(ledger->path) ? ledger->path : arena_format(ledger->arena, "./%s", ledger->path);
    int result = sqlite3_open_v2(path, &ledger->database,
                                 (writable ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY) | SQLITE_OPEN_NOMUTEX, NULL);
    arena_adopt(ledger->arena, ledger->database, close_database);
    if (result != SQLITE_OK) return store_failed(ledger);
    sqlite3_db_config(ledger->database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_busy_timeout(ledger->database, 10000);
    /* A ledger is only written in a folder that is thrown away on failure, so it needs no journal. */
    if (!writable) return true;
    return store_run(ledger, "PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF; BEGIN");
}

bool store_run(const Ledger *ledger, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *sql = sqlite3_vmprintf(format, arguments);
    va_end(arguments);
    bool ok = sqlite3_exec(ledger->database, sql, NULL, NULL, NULL) == SQLITE_OK;
    sqlite3_free(sql);
    if (ok) return true;
    return store_failed(ledger);
}

sqlite3_stmt *store_prepare(const Ledger *ledger, Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *sql = sqlite3_vmprintf(format, arguments);
    va_end(arguments);
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(ledger->database, sql, -1, &statement, NULL) != SQLITE_OK) store_failed(ledger);
    sqlite3_free(sql);
    return arena_adopt(arena, statement, close_statement);
}

bool store_step(const Ledger *ledger, sqlite3_stmt *statement) {
    bool ok = sqlite3_step(statement) == SQLITE_DONE || store_failed(ledger);
    sqlite3_reset(statement);
    return ok;
}

bool store_create_table(const Ledger *ledger, const char *name, const char *columns) {
    return store_run(
        ledger,
        "DROP TABLE IF EXISTS \"%w\"; CREATE TABLE \"%w\" (id INTEGER PRIMARY KEY, %s);"
        "INSERT OR REPLACE INTO gpkg_contents (table_name, data_type, identifier) VALUES (%Q, 'attributes', %Q)",
        name, name, columns, name, name);
}

bool store_put_checksum(const Ledger *ledger, const char *name, uint32_t checksum) {
    return store_run(ledger,
                     "DELETE FROM checksums WHERE name = %Q; INSERT INTO checksums (name, crc32) VALUES (%Q, %u)", name,
                     name, checksum);
}

bool store_verify_checksum(const Ledger *ledger, const char *name, uint32_t checksum) {
    g_autoptr(Arena) arena = arena_open();
    sqlite3_stmt *query = store_prepare(ledger, arena, "SELECT crc32 FROM checksums WHERE name = %Q", name);
    TRY(query);
    if (sqlite3_step(query) == SQLITE_ROW && sqlite3_column_int64(query, 0) == checksum) return true;
    return store_damaged(ledger, say(arena, "'%s' does not match its checksum", name));
}

bool store_put_block(Ledger *ledger, const char *table, size_t block, const void *data, size_t size) {
    g_autoptr(Arena) packing = arena_open();
    Bytes packed = {0};
    pack_append(packing, &packed, data, size);
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&ledger->lock);
    g_autoptr(Arena) arena = arena_open();
    sqlite3_stmt *insert =
        store_prepare(ledger, arena, "INSERT INTO \"%w\" VALUES (%llu, ?)", table, (unsigned long long)block + 1);
    TRY(insert);
    sqlite3_bind_blob64(insert, 1, packed.items, packed.count, SQLITE_STATIC);
    return store_step(ledger, insert);
}

static bool get_packed_block(const Ledger *ledger, const char *table, size_t block, Arena *arena, Bytes *packed) {
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new((GMutex *)&ledger->lock);
    g_autoptr(Arena) statements = arena_open();
    sqlite3_stmt *query =
        store_prepare(ledger, statements, "SELECT * FROM \"%w\" WHERE id = %llu", table, (unsigned long long)block + 1);
    TRY(query);
    int result = sqlite3_step(query);
    const void *blob = result == SQLITE_ROW ? sqlite3_column_blob(query, 1) : NULL;
    if (blob) bytes_append(arena, packed, blob, (size_t)sqlite3_column_bytes(query, 1));
    if (result == SQLITE_ROW || result == SQLITE_DONE) return true;
    return store_failed(ledger);
}

bool store_get_block(const Ledger *ledger, const char *table, size_t block, Arena *arena, Bytes *bytes) {
    g_autoptr(Arena) scratch = arena_open();
    Bytes packed = {0};
    bytes->count = 0;
    TRY(get_packed_block(ledger, table, block, scratch, &packed));
    if (!packed.count || unpack(arena, packed.items, packed.count, bytes)) return true;
    return store_damaged(ledger,
                         say(scratch, "its %s cannot be read", g_strdelimit(arena_text(scratch, table), "_", ' ')));
}
