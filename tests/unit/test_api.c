/* The promises of the public header that the command never leans on. */
#include "unit.h"

#include "base/text.h"
#include "base/words/message.h"

#include <math.h>
#include <string.h>

enum { FROM_CLASS = 2, AREA_HA = 4, MATRIX_COLUMNS = 6 };
enum { SUMMARY_CATEGORY = 1, SUMMARY_T_CO2E = 4 };

static void closing_null_is_fine(void **state G_GNUC_UNUSED) {
    toji_table_close(NULL);
    toji_context_close(NULL);
}

static void a_cell_is_text_or_a_number(void **state) {
    const toji_table *matrix = county_matrix(*state);
    assert_string_equal(toji_table_column_name(matrix, AREA_HA), "area_ha");
    assert_close(toji_table_number(matrix, 0, AREA_HA), 0.5);
    assert_null(toji_table_text(matrix, 0, AREA_HA));
    assert_string_equal(toji_table_text(matrix, 0, FROM_CLASS), "1");
    assert_true(isnan(toji_table_number(matrix, 0, FROM_CLASS)));
}

static void out_of_range_is_null_or_nan(void **state) {
    const toji_table *matrix = county_matrix(*state);
    assert_int_equal(toji_table_row_count(matrix), 3);
    assert_int_equal(toji_table_column_count(matrix), MATRIX_COLUMNS);
    assert_null(toji_table_column_name(matrix, MATRIX_COLUMNS));
    assert_null(toji_table_text(matrix, 3, FROM_CLASS));
    assert_null(toji_table_text(matrix, 0, MATRIX_COLUMNS + FROM_CLASS));
    assert_null(toji_table_text(matrix, SIZE_MAX, SIZE_MAX));
    assert_true(isnan(toji_table_number(matrix, 3, AREA_HA)));
    assert_true(isnan(toji_table_number(matrix, 0, MATRIX_COLUMNS)));
    assert_true(isnan(toji_table_number(matrix, SIZE_MAX, SIZE_MAX)));
}

static void a_table_outlives_its_context(void **state) {
    County *county = *state;
    toji_table *matrix = county_matrix(county);
    g_clear_pointer(&county->context, toji_context_close);
    assert_string_equal(toji_table_csv(matrix), "from_year,to_year,from_class,to_class,area_ha,cells\n"
                                                "2000,2010,1,1,0.5,2\n2000,2010,1,2,0.25,1\n2000,2010,2,2,0.25,1\n");
}

static void a_bad_option_is_refused_and_the_next_call_starts_afresh(void **state) {
    const County *county = *state;
    static const char *const CASES[][2] = {{"treads=2", "Did you mean 'threads'?"},
                                           {"gwp=AR5", "there is no option --gwp"},
                                           {"", "there is no option"},
                                           {"threads", "--threads needs a value"},
                                           {"threads=0", "--threads is '0'"}};
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        toji_table *table = county_matrix(county);
        assert_int_equal(toji_factors(county->context, OPTIONS(CASES[i][0]), &table), TOJI_BAD_INPUT);
        assert_null(table);
        assert_contains(toji_context_error(county->context), CASES[i][1]);
    }
}

static void missing_arguments_are_bad_input(void **state) {
    const County *county = *state;
    toji_context *context = county->context;
    const char *const no_paths[] = {NULL, NULL};
    assert_int_equal(toji_run(context, NULL, county_path(county, "out"), NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_run(context, county->project, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_matrix(context, no_paths, 0, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_account(context, NULL, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_compare(context, NULL, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_map(context, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_export(context, NULL, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_explain(context, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_sample(context, NULL, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_accuracy(context, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_init(context, NULL, 0, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_check(context, NULL, NULL, NULL), TOJI_BAD_INPUT);
    assert_int_equal(toji_save_text(context, NULL, ""), TOJI_BAD_INPUT);
}

static int cancel_at_zero(const char *stage G_GNUC_UNUSED, double done G_GNUC_UNUSED, void *reports_left) {
    return (*(int *)reports_left)-- == 0;
}

static void cancelling_at_any_report_of_progress_leaves_no_results(void **state) {
    const County *county = *state;
    for (int allowed = 0;; allowed++) {
        int reports_left = allowed;
        const char *output = county_path(county, arena_format(county->arena, "out_%d", allowed));
        toji_context_on_progress(county->context, cancel_at_zero, &reports_left);
        toji_status status = toji_run(county->context, county->project, output, OPTIONS("threads=2"), NULL);
        bool cancelled = reports_left < 0;
        assert_int_equal(status, cancelled ? TOJI_FAILED : TOJI_OK);
        assert_int_equal(g_file_test(output, G_FILE_TEST_EXISTS), !cancelled);
        if (!cancelled) {
            assert_true(allowed >= 3);
            return;
        }
        assert_contains(toji_context_error(county->context), "cancelled");
    }
}

typedef struct {
    const char *project, *output, *activity;
    toji_context *context;
    toji_table *summary;
} Runner;

static void *run_on_thread(void *state) {
    Runner *runner = state;
    toji_run(runner->context, runner->project, runner->output, OPTIONS(runner->activity), &runner->summary);
    return NULL;
}

static double agriculture_t_co2e(const toji_table *summary) {
    for (size_t row = 0; row < toji_table_row_count(summary); row++)
        if (!strcmp(toji_table_text(summary, row, SUMMARY_CATEGORY), "agriculture"))
            return toji_table_number(summary, row, SUMMARY_T_CO2E);
    return NAN;
}

static void contexts_on_separate_threads_keep_their_own_results_and_errors(void **state) {
    const County *county = *state;
    enum { RUNNERS = 3 };
    static const char *const UREA_T[RUNNERS] = {"15", "30", "much"};
    Runner runners[RUNNERS];
    GThread *threads[RUNNERS];
    for (int i = 0; i < RUNNERS; i++) {
        const char *output = county_path(county, UREA_T[i]);
        const char *table = arena_format(county->arena, "%s.csv", output);
        const char *rows = arena_format(county->arena, "year,activity,amount,unit\n2010,urea,%s,t\n", UREA_T[i]);
        assert_true(g_file_set_contents(table, rows, -1, NULL));
        runners[i] = (Runner){county->project, output, arena_format(county->arena, "activity=%s", table),
                              toji_context_open(), NULL};
    }
    for (int i = 0; i < RUNNERS; i++) threads[i] = g_thread_new(NULL, run_on_thread, &runners[i]);
    for (int i = 0; i < RUNNERS; i++) g_thread_join(threads[i]);

    assert_string_equal(toji_context_error(runners[0].context), "");
    assert_string_equal(toji_context_error(runners[1].context), "");
    assert_contains(toji_context_error(runners[2].context), "'much'");
    /* A tonne of urea gives 0.2 × 44/12 t CO2. */
    assert_close(agriculture_t_co2e(runners[0].summary), 11);
    assert_close(agriculture_t_co2e(runners[1].summary), 22);
    for (int i = 0; i < RUNNERS; i++) {
        toji_table_close(runners[i].summary);
        toji_context_close(runners[i].context);
    }
}

typedef struct {
    Arena *arena;
    Texts lines;
} Heard;

static void hear(const toji_message *message, void *state) {
    Heard *heard = state;
    const char *arguments = text_join(heard->arena, message->arguments, message->argument_count, "|");
    PUSH(heard->arena, heard->lines, arena_format(heard->arena, "%d %s [%s]", message->kind, message->id, arguments));
}

static void an_error_has_an_identifier_and_its_arguments(void **state) {
    const County *county = *state;
    Heard heard = {.arena = county->arena};
    toji_context_on_message(county->context, hear, &heard);
    assert_int_equal(toji_check(county->context, county->project, OPTIONS("threads=5%s\n"), NULL), TOJI_BAD_INPUT);
    assert_int_equal(heard.lines.count, 1);
    assert_string_equal(heard.lines.items[0], "2 option_not_whole [threads|5%s |1|1024]");
}

static void a_percent_sign_is_no_argument(void **state) {
    const County *county = *state;
    Message message = message_make(county->arena, UNKNOWN_STAKE, "test", "%.1f %% of %zu, '%.*s'%s", 2.25001, (size_t)7,
                                   2, "abc", "");
    assert_string_equal(message.text, "2.3 % of 7, 'ab'");
    assert_string_equal(text_join(county->arena, message.arguments.items, message.arguments.count, "|"), "2.3|7|ab|");
}

static void a_warning_of_the_survey_keeps_its_arguments_in_the_ledger(void **state) {
    const County *county = *state;
    const char *project =
        arena_format(county->arena, "%sclean: {flicker: yes}\nnodata: 2\n", county_read(county, "project.yaml"));
    assert_true(g_file_set_contents(county->project, project, -1, NULL));
    Heard first = {.arena = county->arena};
    toji_context_on_message(county->context, hear, &first);
    county_run(county, "out");
    Heard again = {.arena = county->arena};
    toji_context_on_message(county->context, hear, &again);
    assert_int_equal(
        toji_account(county->context, county_path(county, "out"), county_path(county, "again"), NULL, NULL), TOJI_OK);
    const char *heard = text_join(county->arena, again.lines.items, again.lines.count, "\n");
    assert_contains(heard, "1 map_gaps [2010");
    assert_string_equal(heard, text_join(county->arena, first.lines.items, first.lines.count, "\n"));
}

int run_api_tests(void) {
    /* The threads come first, so that they also race to set GDAL up. */
    const struct CMUnitTest tests[] = {COUNTY_TEST(contexts_on_separate_threads_keep_their_own_results_and_errors),
                                       cmocka_unit_test(closing_null_is_fine),
                                       COUNTY_TEST(a_cell_is_text_or_a_number),
                                       COUNTY_TEST(out_of_range_is_null_or_nan),
                                       COUNTY_TEST(a_table_outlives_its_context),
                                       COUNTY_TEST(a_bad_option_is_refused_and_the_next_call_starts_afresh),
                                       COUNTY_TEST(missing_arguments_are_bad_input),
                                       COUNTY_TEST(an_error_has_an_identifier_and_its_arguments),
                                       COUNTY_TEST(a_percent_sign_is_no_argument),
                                       COUNTY_TEST(a_warning_of_the_survey_keeps_its_arguments_in_the_ledger),
                                       COUNTY_TEST(cancelling_at_any_report_of_progress_leaves_no_results)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
