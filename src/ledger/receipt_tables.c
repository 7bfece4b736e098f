#include "ledger/receipt_tables.h"

#include "base/names.h"
#include "io/receipt.h"
#include "ledger/tables.h"

#define RECEIPT_TABLE "receipt"
#define PHRASE_TABLE "receipt_phrases"
#define PHRASE_COLUMNS "english,korean"
#define KEY_TABLE "given_keys"
#define KEY_COLUMNS "key,value,file,#line,#names_layer,#replaced,idle_reason"

/* A file's name may hold any bytes, and the ledger and the results hold only UTF-8. */
static const char *valid_text(Arena *arena, const char *text) {
    return arena_take(arena, g_utf8_make_valid(text, -1));
}

static void add_if_new(Table *receipt, const Cell *row, Names *seen) {
    Arena *arena = receipt->arena;
    g_autoptr(GString) identity = g_string_new("");
    g_autofree Cell *cells = g_memdup2(row, receipt->names.count * sizeof *row);
    for (size_t i = 0; i < receipt->names.count; i++) {
        if (receipt->numeric[i]) {
            g_string_append_printf(identity, "%a\037", isnan(row[i].number) ? NAN : row[i].number + 0.0);
            continue;
        }
        cells[i].text = valid_text(arena, row[i].text);
        g_string_append_printf(identity, "%s\037", cells[i].text);
    }
    if (names_find(seen, identity->str) >= 0) return;
    names_add(arena, seen, identity->str);
    table_add(receipt, cells, receipt->names.count);
}

Table *receipt_by_file(Arena *arena, const Table *const *parts, size_t part_count) {
    Table *receipt = table_open(arena, RECEIPT_COLUMNS);
    Names seen = {0};
    for (size_t i = 0; i < part_count; i++)
        for (size_t row = 0; parts[i] && row < parts[i]->row_count; row++)
            add_if_new(receipt, table_row(parts[i], row), &seen);
    table_sort(receipt, 1);
    return receipt;
}

static Table *phrases_of(Arena *arena, const Table *table) {
    Table *phrases = table_open(arena, PHRASE_COLUMNS);
    EACH (cell, table->cells) {
        const char *korean = in_korean(cell->text);
        if (korean != cell->text) ADD_ROW(phrases, TEXT(cell->text), TEXT(valid_text(arena, korean)));
    }
    table_group(phrases, 2);
    return phrases;
}

bool ledger_put_receipt(Ledger *ledger, const Table *rows) {
    const Table *receipt = receipt_by_file(ledger->arena, &rows, 1);
    TRY(ledger_put_table(ledger, RECEIPT_TABLE, receipt));
    return ledger_put_table(ledger, PHRASE_TABLE, phrases_of(ledger->arena, receipt));
}

Table *ledger_whole_receipt(const Ledger *ledger) {
    const Table *of_tables = ledger_get_optional_table(ledger, RECEIPT_TABLE, RECEIPT_COLUMNS);
    const Table *of_layers = ledger_get_optional_table(ledger, LAYER_RECEIPT_TABLE, RECEIPT_COLUMNS);
    const Table *phrases = ledger_get_optional_table(ledger, PHRASE_TABLE, PHRASE_COLUMNS);
    TRY(of_tables && of_layers && phrases);
    for (size_t row = 0; row < phrases->row_count; row++)
        phrase_note(table_row(phrases, row)[0].text, table_row(phrases, row)[1].text);
    const Table *parts[] = {of_tables, of_layers, ledger->job->receipt};
    return receipt_by_file(ledger->job->arena, parts, G_N_ELEMENTS(parts));
}

bool ledger_put_given_keys(Ledger *ledger, const GivenKeys *keys) {
    Arena *arena = ledger->arena;
    Table *table = table_open(arena, KEY_COLUMNS);
    EACH (key, *keys)
        ADD_ROW(table, TEXT(key->name), TEXT(valid_text(arena, key->value)), TEXT(valid_text(arena, key->file)),
                NUMBER(key->line), NUMBER(key->names_layer), NUMBER(key->is_replaced), TEXT(key->idle_reason));
    return ledger_put_table(ledger, KEY_TABLE, table);
}

bool ledger_get_given_keys(const Ledger *ledger, GivenKeys *keys) {
    const Table *table = ledger_get_optional_table(ledger, KEY_TABLE, KEY_COLUMNS);
    TRY(table);
    for (size_t row = 0; row < table->row_count; row++) {
        const Cell *cells = table_row(table, row);
        PUSH(ledger->job->arena, *keys,
             (GivenKey){.name = cells[0].text,
                        .value = cells[1].text,
                        .file = cells[2].text,
                        .line = (int)fmin(fmax(cells[3].number, 0), G_MAXINT),
                        .names_layer = cells[4].number != 0,
                        .is_replaced = cells[5].number != 0,
                        .idle_reason = cells[6].text});
    }
    return true;
}
