#include "ledger/warnings.h"

#include "ledger/tables.h"

#include <string.h>

#define DETAIL_TABLE "survey_warning_details"
#define DETAIL_COLUMNS "identifier,arguments"
#define STAKE_TABLE "survey_warning_stakes"
#define STAKE_COLUMNS "#kind,#amount"
#define PHRASE_TABLE "survey_phrases"
#define PHRASE_COLUMNS "english,korean"

static void add_phrase(Table *phrases, const char *english) {
    const char *korean = in_korean(english);
    if (korean != english) ADD_ROW(phrases, TEXT(english), TEXT(korean));
}

bool ledger_put_warnings(Ledger *ledger, const Messages *warnings, const Table *layers) {
    Table *texts = table_open(ledger->arena, "warning");
    Table *details = table_open(ledger->arena, DETAIL_COLUMNS);
    Table *stakes = table_open(ledger->arena, STAKE_COLUMNS);
    Table *phrases = table_open(ledger->arena, PHRASE_COLUMNS);
    EACH (warning, *warnings) {
        const char *lines = "";
        EACH (argument, warning->arguments) lines = arena_format(ledger->arena, "%s%s\n", lines, *argument);
        ADD_ROW(texts, TEXT(warning->text));
        ADD_ROW(details, TEXT(warning->id), TEXT(lines));
        ADD_ROW(stakes, NUMBER(warning->stake.kind), NUMBER(warning->stake.amount));
        add_phrase(phrases, warning->text);
    }
    EACH (cell, layers->cells) add_phrase(phrases, cell->text);
    table_group(phrases, 2);
    TRY(ledger_put_table(ledger, "survey_warnings", texts));
    TRY(ledger_put_table(ledger, DETAIL_TABLE, details));
    TRY(ledger_put_table(ledger, STAKE_TABLE, stakes));
    return ledger_put_table(ledger, PHRASE_TABLE, phrases);
}

static Texts lines_of(Arena *arena, const char *text) {
    Texts lines = {0};
    for (const char *end = strchr(text, '\n'); end; end = strchr(text, '\n')) {
        PUSH(arena, lines, arena_take(arena, g_strndup(text, (size_t)(end - text))));
        text = end + 1;
    }
    return lines;
}

static Stake stake_in(const Cell *cells) {
    bool is_known = cells[0].number >= 0 && cells[0].number < STAKE_KIND_COUNT && cells[1].number >= 0;
    return is_known ? (Stake){(StakeKind)cells[0].number, cells[1].number} : UNKNOWN_STAKE;
}

bool ledger_repeat_warnings(const Ledger *ledger) {
    const Table *texts = ledger_get_table_like(ledger, "survey_warnings", "warning");
    TRY(texts);
    /* Earlier releases kept fewer tables; the first had only the English words. */
    const Table *details = ledger_get_optional_table(ledger, DETAIL_TABLE, DETAIL_COLUMNS);
    const Table *stakes = ledger_get_optional_table(ledger, STAKE_TABLE, STAKE_COLUMNS);
    const Table *phrases = ledger_get_optional_table(ledger, PHRASE_TABLE, PHRASE_COLUMNS);
    TRY(details && stakes && phrases);
    for (size_t row = 0; row < phrases->row_count; row++)
        phrase_note(table_row(phrases, row)[0].text, table_row(phrases, row)[1].text);
    for (size_t row = 0; row < texts->row_count; row++) {
        Message warning = {.id = "survey_warning", .text = table_row(texts, row)->text};
        if (row < details->row_count) {
            warning.id = table_row(details, row)[0].text;
            warning.arguments = lines_of(ledger->arena, table_row(details, row)[1].text);
        }
        if (row < stakes->row_count) warning.stake = stake_in(table_row(stakes, row));
        job_pass_on(ledger->job, &warning);
    }
    return true;
}
