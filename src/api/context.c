#include "api/call.h"
#include "base/text.h"
#include "io/files.h"
#include "io/output/draft.h"
#include "io/paths.h"

#include <math.h>
#include <string.h>

const char *toji_version(void) {
    return TOJI_VERSION;
}

toji_context *toji_context_open(void) {
    return g_new0(toji_context, 1);
}

void toji_context_close(toji_context *context) {
    if (!context) return;
    g_free(context->error);
    toji_table_close(context->warnings);
    g_free(context);
}

void toji_context_on_warning(toji_context *context, toji_warning_handler handler, void *user_data) {
    context->on_warning = handler;
    context->warning_data = user_data;
}

void toji_context_on_message(toji_context *context, toji_message_handler handler, void *user_data) {
    context->on_message = handler;
    context->message_data = user_data;
}

void toji_context_on_progress(toji_context *context, toji_progress_handler handler, void *user_data) {
    context->on_progress = handler;
    context->progress_data = user_data;
}

const char *toji_context_error(const toji_context *context) {
    return context->error ? context->error : "";
}

const toji_table *toji_context_warnings(const toji_context *context) {
    return context->warnings;
}

toji_status toji_context_set_language(toji_context *context, const char *language) {
    int choice = text_choice(language, LANGUAGE_NAMES);
    if (choice < 0) return TOJI_BAD_INPUT;
    context->language = choice == LANGUAGE_AUTO ? language_of_environment() : (Language)choice;
    context->last_spoken = context->language;
    return TOJI_OK;
}

const char *toji_translate(const toji_context *context, const char *english) {
    return catalogue_text(context->last_spoken, english);
}

void toji_table_close(toji_table *table) {
    if (table) arena_close(table->arena);
}

size_t toji_table_row_count(const toji_table *table) {
    return table->row_count;
}

size_t toji_table_column_count(const toji_table *table) {
    return table->names.count;
}

const char *toji_table_column_name(const toji_table *table, size_t column) {
    return column < table->names.count ? table->names.items[column] : NULL;
}

const char *toji_table_text(const toji_table *table, size_t row, size_t column) {
    return row < table->row_count && column < table->names.count ? table_row(table, row)[column].text : NULL;
}

const char *toji_table_translation(const toji_table *table, size_t row, size_t column) {
    const char *text = toji_table_text(table, row, column);
    return text && table->spoken.count ? table->spoken.items[row * table->names.count + column] : text;
}

double toji_table_number(const toji_table *table, size_t row, size_t column) {
    return row < table->row_count && column < table->names.count ? table_row(table, row)[column].number : NAN;
}

const char *toji_table_caption(const toji_table *table) {
    return table->caption;
}

const char *toji_table_csv(toji_table *table) {
    GString *csv = g_string_new("");
    table_append_csv_header(table, csv);
    table_append_csv_rows(table, csv);
    return arena_take(table->arena, g_string_free(csv, false));
}

const char *toji_table_json(toji_table *table) {
    GString *json = g_string_new("");
    table_append_json(table, json);
    return arena_take(table->arena, g_string_free(g_string_append_c(json, '\n'), false));
}

static bool save_text(Job *job, const char *path, const char *text) {
    /* A pipe or a device cannot be replaced. */
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR))
        return file_append(job, path, text, strlen(text), true);
    const char *draft = draft_open(job, job->arena, path);
    TRY(draft);
    TRY(file_append(job, draft_path(job->arena, draft, path), text, strlen(text), true));
    return draft_commit(job, draft);
}

static toji_status save_sparing(toji_context *context, const InputFiles *inputs, const char *path, const char *text) {
    Call call;
    call_begin(&call, context, NULL, "");
    speak_language(context->last_spoken, true);
    EACH (input, *inputs) job_note_input(call.job, *input);
    /* A ledger does not say which project file it came from, and a table is never one. */
    if (inputs->count && path && path_has_extension(path, "yaml|yml"))
        job_note_input(call.job, (InputFile){.path = path});
    if (call_needs(&call, path, N_("the file's path"))) save_text(call.job, path, text);
    return call_end(&call, NULL);
}

toji_status toji_table_save_csv(toji_context *context, toji_table *table, const char *path) {
    return save_sparing(context, &table->inputs, path, toji_table_csv(table));
}

toji_status toji_table_save_json(toji_context *context, toji_table *table, const char *path) {
    return save_sparing(context, &table->inputs, path, toji_table_json(table));
}

toji_status toji_save_text(toji_context *context, const char *path, const char *text) {
    return save_sparing(context, &(InputFiles){0}, path, text);
}
