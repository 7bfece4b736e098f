/* The ledger's small tables and its documents. */
#pragma once

#include "ledger/ledger.h"

/* Tables are checksummed, so that damage is refused and not read. Putting one replaces it. */
bool ledger_put_table(Ledger *ledger, const char *name, const Table *table);
Table *ledger_get_table(const Ledger *ledger, const char *name);
bool ledger_has_table(const Ledger *ledger, const char *name);
/* Like `ledger_get_table`, but refuses a table whose columns are not these. */
Table *ledger_get_table_like(const Ledger *ledger, const char *name, const char *columns);
/* The same, but empty if the ledger has no such table, as one of an earlier release may not. */
Table *ledger_get_optional_table(const Ledger *ledger, const char *name, const char *columns);
bool ledger_put_method(Ledger *ledger, const Method *method);
bool ledger_get_method(const Ledger *ledger, Method *method);
/* What kind of map each epoch is: its first source's kind, cell size, legend and system. */
const char **ledger_map_sources(const Ledger *ledger, Arena *arena);
/* A file kept whole, such as the project file, under a kind. */
bool ledger_put_documents(Ledger *ledger, const char *kind, const Documents *documents);
bool ledger_get_documents(const Ledger *ledger, const char *kind, Documents *documents);
