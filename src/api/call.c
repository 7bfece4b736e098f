#include "api/call.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/gdal_use.h"
#include "io/warning_table.h"
#include "tables/formats/cells.h"

#include <sched.h>
#include <string.h>

/* On the noisiest maps a thread's tile takes about 40 MB, however small the budget is. */
enum { DEFAULT_MEMORY_MB = 1024, MB_FOR_A_THREAD = 48 };

const char *const LEVELS[] = {"category", "class", NULL};

static int core_count(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) ? (int)g_get_num_processors() : CPU_COUNT(&allowed);
}

/* First, so that any other option is refused in it. */
static void read_language(const char *const *options) {
    Language language = LANGUAGE_AUTO;
    for (; options && *options; options++)
        if (g_str_has_prefix(*options, "language="))
            language = (Language)MAX(text_choice(strchr(*options, '=') + 1, LANGUAGE_NAMES), 0);
    speak_language(language, true);
}

/* The values of these add up. Of any other option the last counts; `years` is a list only for `toji matrix`. */
#define LIST_OPTIONS "factors|activity|samples|official-areas|before-first-map|forbid|alternate|map-accuracy|nodata"

static void tell_if_repeated(const Call *call, const char *key) {
    const char *last = call_option(call, key);
    for (size_t i = 0; i < call->keys.count; i++)
        if (text_equal(call->keys.items[i], key) && !text_equal(call->values.items[i], last))
            job_tell(call->job, "option_repeated", "`--%s %s` has no effect, because a later --%s takes its place", key,
                     call->values.items[i], key);
}

static bool read_options(Call *call, const char *const *options, const char *known) {
    Arena *arena = call->job->arena;
    Texts keys = text_split(arena, arena_format(arena, "%s threads memory allow-network language", known), " ");
    PUSH(arena, keys, NULL);
    for (; options && *options; options++) {
        char *key = arena_text(arena, *options);
        char *equals = strchr(key, '=');
        if (equals) *equals = '\0';
        int choice = text_choice(g_strdelimit(key, "_", '-'), keys.items);
        if (choice < 0)
            return REFUSE(call->job, "option_unknown", "there is no option --%s here. %s", key,
                          text_advice(arena, key, keys.items));
        if (!equals) return REFUSE(call->job, "option_without_value", "--%s needs a value. Give it one", key);
        PUSH(arena, call->keys, keys.items[choice]);
        PUSH(arena, call->values, equals + 1);
    }
    EACH (key, keys)
        if (*key && !text_among(*key, LIST_OPTIONS "|years")) tell_if_repeated(call, *key);
    int memory_mb = DEFAULT_MEMORY_MB;
    TRY(call_whole_option(call, "memory", 1, 1 << 24, &memory_mb));
    call->job->memory_mb = (size_t)memory_mb;
    call->job->thread_count = MIN(call->job->thread_count, MAX(memory_mb / MB_FOR_A_THREAD, 1));
    TRY(call_choice_option(call, "language", LANGUAGE_NAMES, &(int){0}));
    int online = 0;
    TRY(call_choice_option(call, "allow-network", (const char *const[]){"no", "yes", NULL}, &online));
    if (online) gdal_allow_network(call->job);
    return call_whole_option(call, "threads", 1, MAX_THREADS, &call->job->thread_count);
}

bool call_begin(Call *call, toji_context *context, const char *const *options, const char *known) {
    Arena *arena = arena_open();
    *call = (Call){.job = NEW(arena, Job, 1)};
    /* GDAL, PROJ and printf must all read and write 0.5, whatever the caller's locale is. */
    *call->job = (Job){.context = context,
                       .arena = arena,
                       .thread_count = MIN(core_count(), MAX_THREADS),
                       .phrasebook = phrasebook_open(arena, context->language),
                       .parsed_files = parsed_files_open(arena),
                       .scratch_folder = g_get_tmp_dir(),
                       .enter_thread = gdal_enter_thread,
                       .leave_thread = gdal_leave_thread,
                       .locale = newlocale(LC_NUMERIC_MASK, "C", duplocale(uselocale((locale_t)0)))};
    call->caller_locale = uselocale(call->job->locale);
    call->caller_phrasebook = phrasebook_use(call->job->phrasebook);
    read_language(options);
    gdal_enter_thread();
    return read_options(call, options, known);
}

static void report_faults(Job *job, size_t count) {
    Texts lines = {0};
    for (size_t i = 0; i < count; i++) {
        job_deliver(job, TOJI_ERROR, &job->faults.items[i]);
        PUSH(job->arena, lines, in_spoken_language(job->faults.items[i].text));
    }
    g_free(job->context->error);
    job->context->error = count ? g_strdup(text_join(job->arena, lines.items, lines.count, "\n")) : NULL;
}

static void keep_warnings(Job *job) {
    const Table *warnings = job->ranked_warnings ? job->ranked_warnings : warnings_unranked(job->arena, &job->warnings);
    toji_table_close(job->context->warnings);
    job->context->warnings = table_export(warnings_as_spoken(job->arena, warnings));
}

static void keep_inputs(const Job *job, Table *table) {
    EACH (input, job->inputs)
        PUSH(table->arena, table->inputs, (InputFile){arena_text(table->arena, input->path), input->size_bytes, false});
}

toji_status call_end(Call *call, toji_table **result) {
    Job *job = call->job;
    toji_status status = job->status;
    locale_t locale = job->locale;
    report_faults(job, call->all_faults ? job->faults.count : MIN(job->faults.count, 1));
    if (result) *result = call->result && (status == TOJI_OK || call->all_faults) ? table_export(call->result) : NULL;
    if (result && *result) keep_inputs(job, *result);
    keep_warnings(job);
    job->context->last_spoken = spoken_language();
    phrasebook_use(call->caller_phrasebook);
    arena_close(job->arena);
    gdal_leave_thread();
    uselocale(call->caller_locale);
    freelocale(locale);
    return status;
}

const char *call_option(const Call *call, const char *key) {
    for (size_t i = call->keys.count; i-- > 0;)
        if (text_equal(call->keys.items[i], key)) return call->values.items[i];
    return NULL;
}

Texts call_options(const Call *call, const char *key) {
    Texts all = {0};
    for (size_t i = 0; i < call->keys.count; i++) {
        if (!text_equal(call->keys.items[i], key)) continue;
        const char *value = call->values.items[i];
        Texts parts =
            g_file_test(value, G_FILE_TEST_EXISTS) ? (Texts){&value, 1, 1} : text_split(call->job->arena, value, ",");
        EACH (part, parts) PUSH(call->job->arena, all, *part);
    }
    return all;
}

bool call_whole_option(const Call *call, const char *key, int least, int most, int *number) {
    const char *text = call_option(call, key);
    if (!text || text_to_int(text, least, most, number)) return true;
    return REFUSE(call->job, "option_not_whole", "--%s is '%s'. Give a whole number from %d to %d", key, text, least,
                  most);
}

bool call_choice_option(const Call *call, const char *key, const char *const *choices, int *choice) {
    const char *text = call_option(call, key);
    if (!text) return true;
    *choice = text_choice(text, choices);
    if (*choice >= 0) return true;
    return REFUSE(call->job, "option_choice", "--%s is '%s'. %s", key, text,
                  text_advice(call->job->arena, text, choices));
}

bool call_years(const Call *call, int least, int most, int *from_year, int *to_year) {
    const char *period = call_option(call, "years");
    if (period && call_option(call, "year"))
        return REFUSE(call->job, "year_and_years", "--year and --years are both given. Keep one");
    tell_if_repeated(call, "years");
    TRY(call_whole_option(call, "year", least, most, from_year));
    TRY(call_whole_option(call, "year", least, most, to_year));
    Texts ends = text_split(call->job->arena, period ? period : "", ",-:");
    if (!period || (ends.count == 2 && text_to_int(ends.items[0], least, most, from_year) &&
                    text_to_int(ends.items[1], least, most, to_year) && *from_year < *to_year))
        return true;
    return REFUSE(call->job, "option_years",
                  "--years is '%s'. Give two years from %d to %d, the earlier first, as in %d,%d", period, least, most,
                  least, most);
}

bool call_needs(const Call *call, const char *argument, const char *what) {
    if (!text_empty(argument)) return true;
    return REFUSE(call->job, "argument_missing", "%s is missing. Give one", _(what));
}

void call_warn_if_given(const Call *call, const char *keys, const char *reason) {
    for (size_t i = 0; i < call->keys.count; i++)
        if (text_among(call->keys.items[i], keys))
            job_warn(call->job, NO_STAKE, "option_without_effect", "`--%s %s` has no effect, because %s",
                     call->keys.items[i], call->values.items[i], reason);
}

bool call_change_method(const Call *call, Method *method) {
    Job *job = call->job;
    EACH (key, call->keys) {
        const char *place = arena_format(job->arena, "--%s", *key);
        int kind = text_choice(*key, TABLE_KEYS);
        int setting = text_choice(*key, METHOD_KEYS);
        Texts names = call_options(call, *key);
        if (names.count == 1 && text_equal(names.items[0], "none")) names.count = 0;
        const char *text = call_option(call, *key);
        if (text_among(*key, LIST_OPTIONS)) text = text_join(job->arena, names.items, names.count, ",");
        if (kind >= 0) {
            TRY(method_set_tables(job, place, method, (TableKind)kind, NULL, &names, NULL));
            given_keys_add_option(job->arena, &method->given_keys, TABLE_KEYS[kind], text);
        }
        if (setting < 0) continue;
        TRY(method_set(job, place, method, METHOD_KEYS[setting], text));
        /* The tables of results are the same in either language. */
        if (!text_equal(*key, "language"))
            given_keys_add_option(job->arena, &method->given_keys, METHOD_KEYS[setting], text);
    }
    return true;
}
