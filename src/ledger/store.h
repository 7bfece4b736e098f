/* SQLite, as the ledger's own files use it. */
#pragma once

#include "ledger/ledger.h"

#include <sqlite3.h>

bool store_connect(Ledger *ledger, bool writable);
/* Reports SQLite's last error: as a failure to write, or as a damaged ledger. Returns false. */
bool store_failed(const Ledger *ledger);
/* `what` ends "... is damaged: ". Returns false. */
bool store_damaged(const Ledger *ledger, const char *what);
/* The format is that of `sqlite3_mprintf`, where %Q quotes a value and "%w" a name. */
bool store_run(const Ledger *ledger, const char *format, ...);
sqlite3_stmt *store_prepare(const Ledger *ledger, Arena *arena, const char *format, ...);
/* Runs a statement that returns no rows, and readies it for the next values. */
bool store_step(const Ledger *ledger, sqlite3_stmt *statement);
/* Makes a table with an `id` and these columns, and lists it as the GeoPackage asks. */
bool store_create_table(const Ledger *ledger, const char *name, const char *columns);
bool store_put_checksum(const Ledger *ledger, const char *name, uint32_t checksum);
bool store_verify_checksum(const Ledger *ledger, const char *name, uint32_t checksum);
/* A table with a row of packed bytes for some blocks of the grid. Any thread may call these. A block with no row has no
 * bytes. */
bool store_put_block(Ledger *ledger, const char *table, size_t block, const void *data, size_t size);
bool store_get_block(const Ledger *ledger, const char *table, size_t block, Arena *arena, Bytes *bytes);
