#include "ledger/tables.h"

#include "base/pack.h"
#include "base/text.h"
#include "ledger/store.h"
#include "tables/doubt.h"
#include "tables/labels.h"

#include <string.h>

static uint32_t text_checksum(uint32_t checksum, const char *text) {
    return checksum_add(checksum, text, strlen(text) + 1);
}

static uint32_t table_checksum(const Table *table) {
    uint32_t checksum = 0;
    for (size_t i = 0; i < table->names.count; i++)
        checksum = text_checksum(checksum + table->numeric[i], table->names.items[i]);
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    EACH (cell, table->cells) {
        const char *text = cell->text;
        if (!text) text = isnan(cell->number) ? "" : g_ascii_dtostr(digits, sizeof digits, cell->number + 0.0);
        checksum = text_checksum(checksum, text);
    }
    return checksum;
}

static const char *column_type(const Table *table, size_t column) {
    bool whole = !g_str_has_suffix(table->names.items[column], "_ha");
    for (size_t row = 0; whole && row < table->row_count; row++)
        whole = table_row(table, row)[column].number == floor(table_row(table, row)[column].number);
    if (!table->numeric[column]) return "TEXT";
    return whole ? "INTEGER" : "REAL";
}

bool ledger_put_table(Ledger *ledger, const char *name, const Table *table) {
    g_autoptr(Arena) arena = arena_open();
    Texts columns = {0};
    Texts marks = {0};
    for (size_t i = 0; i < table->names.count; i++) {
        PUSH(arena, columns, arena_format(arena, "\"%s\" %s", table->names.items[i], column_type(table, i)));
        PUSH(arena, marks, "?");
    }
    TRY(store_create_table(ledger, name, text_join(arena, columns.items, columns.count, ", ")));
    sqlite3_stmt *insert = store_prepare(ledger, arena, "INSERT INTO \"%w\" VALUES (NULL, %s)", name,
                                         text_join(arena, marks.items, marks.count, ", "));
    TRY(insert);
    for (size_t row = 0; row < table->row_count; row++) {
        for (int i = 0; i < (int)table->names.count; i++) {
            const Cell *cell = &table_row(table, row)[i];
            (void)(cell->text ? sqlite3_bind_text(insert, i + 1, cell->text, -1, SQLITE_STATIC)
                              : sqlite3_bind_double(insert, i + 1, cell->number));
        }
        TRY(store_step(ledger, insert));
    }
    return store_put_checksum(ledger, name, table_checksum(table));
}

static const char *column_text(Arena *arena, sqlite3_stmt *query, int column) {
    const char *text = (const char *)sqlite3_column_text(query, column);
    return arena_take(arena, g_utf8_make_valid(text ? text : "", -1));
}

Table *ledger_get_table(const Ledger *ledger, const char *name) {
    g_autoptr(Arena) arena = arena_open();
    sqlite3_stmt *query = store_prepare(ledger, arena, "SELECT * FROM \"%w\" ORDER BY id", name);
    TRY(query);
    Texts columns = {0};
    for (int i = 1; i < sqlite3_column_count(query); i++)
        PUSH(arena, columns,
             arena_format(arena, "%s%s", text_equal(sqlite3_column_decltype(query, i), "TEXT") ? "" : "#",
                          sqlite3_column_name(query, i)));
    Table *table = table_open(ledger->arena, text_join(arena, columns.items, columns.count, ","));
    if (table->names.count != columns.count) {
        store_damaged(ledger, name);
        return NULL;
    }
    Cell *row = NEW(arena, Cell, columns.count);
    int result = SQLITE_OK;
    while ((result = sqlite3_step(query)) == SQLITE_ROW) {
        for (int i = 0; i < (int)columns.count; i++)
            row[i] = !table->numeric[i] ? (Cell)TEXT(column_text(ledger->arena, query, i + 1))
                                        : (Cell)NUMBER(sqlite3_column_type(query, i + 1) == SQLITE_NULL
                                                           ? NAN
                                                           : sqlite3_column_double(query, i + 1));
        table_add(table, row, columns.count);
    }
    if (result != SQLITE_DONE) {
        store_failed(ledger);
        return NULL;
    }
    return store_verify_checksum(ledger, name, table_checksum(table)) ? table : NULL;
}

Table *ledger_get_table_like(const Ledger *ledger, const char *name, const char *columns) {
    Table *table = ledger_get_table(ledger, name);
    TRY(table);
    if (!table_has_columns(table, columns)) {
        store_damaged(ledger, say(ledger->arena, "'%s' has other columns", name));
        return NULL;
    }
    return table;
}

bool ledger_has_table(const Ledger *ledger, const char *name) {
    g_autoptr(Arena) arena = arena_open();
    sqlite3_stmt *query = store_prepare(ledger, arena, "SELECT 1 FROM checksums WHERE name = %Q", name);
    return query && sqlite3_step(query) == SQLITE_ROW;
}

Table *ledger_get_optional_table(const Ledger *ledger, const char *name, const char *columns) {
    if (!ledger_has_table(ledger, name)) return table_open(ledger->arena, columns);
    return ledger_get_table_like(ledger, name, columns);
}

static uint32_t documents_checksum(const Documents *documents) {
    uint32_t checksum = 0;
    EACH (document, *documents)
        checksum =
            checksum_add(text_checksum(checksum + document->builtin, document->name), document->data, document->size);
    return checksum;
}

bool ledger_put_documents(Ledger *ledger, const char *kind, const Documents *documents) {
    g_autoptr(Arena) arena = arena_open();
    TRY(store_run(ledger, "DELETE FROM documents WHERE kind = %Q", kind));
    sqlite3_stmt *insert = store_prepare(ledger, arena, "INSERT INTO documents VALUES (NULL, %Q, ?, ?, ?)", kind);
    Documents kept = {0};
    TRY(insert);
    EACH (document, *documents) {
        PUSH(arena, kept, *document);
        const char *name = kept.items[kept.count - 1].name = arena_take(arena, g_utf8_make_valid(document->name, -1));
        sqlite3_bind_text(insert, 1, name, -1, SQLITE_STATIC);
        sqlite3_bind_int(insert, 2, document->builtin);
        sqlite3_bind_blob64(insert, 3, document->data, document->size, SQLITE_STATIC);
        TRY(store_step(ledger, insert));
    }
    return store_put_checksum(ledger, arena_format(arena, "documents/%s", kind), documents_checksum(&kept));
}

bool ledger_get_documents(const Ledger *ledger, const char *kind, Documents *documents) {
    g_autoptr(Arena) arena = arena_open();
    sqlite3_stmt *query =
        store_prepare(ledger, arena, "SELECT name, builtin, content FROM documents WHERE kind = %Q ORDER BY id", kind);
    TRY(query);
    *documents = (Documents){0};
    int result = SQLITE_OK;
    while ((result = sqlite3_step(query)) == SQLITE_ROW) {
        const void *content = sqlite3_column_blob(query, 2);
        size_t size = (size_t)sqlite3_column_bytes(query, 2);
        uint8_t *data = NEW(ledger->job->arena, uint8_t, size + 1);
        if (content) memcpy(data, content, size);
        Document document = {column_text(ledger->job->arena, query, 0), data, size, sqlite3_column_int(query, 1) != 0,
                             NULL};
        /* The survey accepted its legends, under whichever release made it. */
        if (text_equal(kind, "legends")) document.keys = OLD_LEDGER_KEY;
        PUSH(ledger->job->arena, *documents, document);
    }
    if (result != SQLITE_DONE) return store_failed(ledger);
    return store_verify_checksum(ledger, arena_format(arena, "documents/%s", kind), documents_checksum(documents));
}

static bool raise_format_version(Ledger *ledger) {
    Table *about = ledger_get_table_like(ledger, "toji", "key,value");
    TRY(about);
    for (size_t row = 0; row < about->row_count; row++)
        if (text_equal(table_row(about, row)[0].text, "format_version"))
            table_row(about, row)[1].text = G_STRINGIFY(LEDGER_FORMAT_VERSION);
    return ledger_put_table(ledger, "toji", about);
}

#define TABLE_KEY_COLUMNS "kind,#number,keys"

static bool put_table_keys(Ledger *ledger, const Method *method) {
    Table *table = table_open(ledger->arena, TABLE_KEY_COLUMNS);
    for (int kind = 0; kind < TABLES_COUNT; kind++)
        EACH (document, method->tables[kind])
            if (document->keys)
                ADD_ROW(table, TEXT(TABLE_KEYS[kind]), NUMBER(document - method->tables[kind].items + 1),
                        TEXT(document->keys));
    return ledger_put_table(ledger, "table_keys", table);
}

static bool get_table_keys(const Ledger *ledger, Method *method) {
    const Table *table = ledger_get_table_like(ledger, "table_keys", TABLE_KEY_COLUMNS);
    TRY(table);
    for (size_t row = 0; row < table->row_count; row++) {
        const Cell *cells = table_row(table, row);
        int kind = text_choice(cells[0].text, TABLE_KEYS);
        bool is_there = kind >= 0 && cells[1].number >= 1 && cells[1].number <= (double)method->tables[kind].count;
        if (!is_there) return store_damaged(ledger, N_("table_keys names a document that is not there"));
        method->tables[kind].items[(size_t)cells[1].number - 1].keys = arena_text(ledger->job->arena, cells[2].text);
    }
    return true;
}

bool ledger_put_method(Ledger *ledger, const Method *method) {
    Table *settings = table_open(ledger->arena, "key,value");
    for (const char *const *key = METHOD_KEYS; *key; key++)
        if (method->language != LANGUAGE_AUTO || !text_equal(*key, "language"))
            ADD_ROW(settings, TEXT(*key), TEXT(method_get(ledger->arena, method, *key)));
    for (int kind = 0; kind < TABLES_COUNT; kind++)
        TRY(ledger_put_documents(ledger, TABLE_KEYS[kind], &method->tables[kind]));
    TRY(put_table_keys(ledger, method));
    TRY(raise_format_version(ledger));
    return ledger_put_table(ledger, "settings", settings);
}

/* The titles of columns that a release of this format passed over, and that now have a meaning. */
static const char *columns_added_since(int version, TableKind kind) {
#define OF_WASTE "system|site|" SYSTEM_ALIASES "|" SITE_ALIASES
#define OF_VERSION_4 OF_WASTE "|age|stand_age|임령|site_index|지위지수|지위|species|livestock_region"
    if (version >= 4) return "";
    if (kind == TABLES_ACTIVITY) return OF_WASTE "|basis|집계기준";
    if (kind != TABLES_FACTORS) return "";
    return version == 3 ? OF_VERSION_4 : OF_VERSION_4 "|continent|대륙|forest_condition|산림상태";
}

/* Releases before version 5 passed over a sample's columns of strata and weights, and much that is now a doubt in any
 * table. The keys that say so are stored with the table when the ledger is accounted for again. */
static bool keep_reading_of_old_tables(const Ledger *ledger, Method *method) {
    Arena *arena = ledger->job->arena;
    const Table *about = ledger_get_table_like(ledger, "toji", "key,value");
    TRY(about);
    int version = 0;
    for (size_t row = 0; row < about->row_count; row++)
        if (text_equal(table_row(about, row)[0].text, "format_version"))
            text_to_int(table_row(about, row)[1].text, 1, LEDGER_FORMAT_VERSION, &version);
    for (TableKind kind = 0; version < 5 && kind < TABLES_COUNT; kind++)
        EACH (table, method->tables[kind]) {
            if (table->builtin) continue;
            g_autoptr(GString) keys = g_string_new(table->keys);
            if (kind == TABLES_SAMPLES) g_string_append(keys, "strata=" STRATA_OF_THE_MAP "\n");
            g_string_append(keys, OLD_LEDGER_KEY);
            Texts titles = text_split(arena, columns_added_since(version, kind), "|");
            EACH (title, titles) g_string_append_printf(keys, "ignore=%s\n", *title);
            table->keys = arena_text(arena, keys->str);
        }
    return true;
}

bool ledger_get_method(const Ledger *ledger, Method *method) {
    const Table *settings = ledger_get_table_like(ledger, "settings", "key,value");
    TRY(settings);
    *method = method_default(ledger->job->arena);
    for (size_t row = 0; row < settings->row_count; row++)
        TRY(method_set(ledger->job, ledger->path, method, table_row(settings, row)[0].text,
                       table_row(settings, row)[1].text));
    for (int kind = 0; kind < TABLES_COUNT; kind++) {
        const char *key = TABLE_KEYS[kind];
        /* Version 1 has none of these. */
        if (kind == TABLES_BEFORE_FIRST_MAP &&
            !ledger_has_table(ledger, arena_format(ledger->arena, "documents/%s", key)))
            continue;
        TRY(ledger_get_documents(ledger, key, &method->tables[kind]));
    }
    if (ledger_has_table(ledger, "table_keys")) TRY(get_table_keys(ledger, method));
    return keep_reading_of_old_tables(ledger, method);
}

const char **ledger_map_sources(const Ledger *ledger, Arena *arena) {
    const Table *layers = ledger_get_table_like(ledger, "layers", LAYER_COLUMNS);
    TRY(layers);
    const char **sources = NEW(arena, const char *, ledger->years.count);
    for (size_t epoch = 0; epoch < ledger->years.count; epoch++) {
        sources[epoch] = "";
        for (size_t row = 0; row < layers->row_count && !*sources[epoch]; row++) {
            const Cell *cells = table_row(layers, row);
            if (cells[LAYER_YEAR].number != ledger->years.items[epoch]) continue;
            sources[epoch] =
                say(arena, "%s, %s, %s", cells[LAYER_KIND].text, cells[LAYER_LEGEND].text, cells[LAYER_CRS].text);
        }
    }
    return sources;
}
