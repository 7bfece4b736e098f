/* A host such as QGIS may have set a locale in which printf writes 0,5 and strtod stops at a point. */
#include "unit.h"

#include "io/files.h"

#include <langinfo.h>
#include <locale.h>

static void assert_decimal_commas(void) {
    char half[8];
    g_snprintf(half, sizeof half, "%.1f", 0.5);
    assert_string_equal(half, "0,5");
}

static void use_decimal_commas(void) {
    g_setenv("LOCPATH", LOCALES_FOLDER, true);
    assert_non_null(setlocale(LC_ALL, "de_DE.UTF-8"));
    g_unsetenv("LOCPATH");
    assert_decimal_commas();
}

static int leave_locale(void **state) {
    setlocale(LC_ALL, "C");
    return county_teardown(state);
}

static void a_run_writes_the_same_tables(void **state) {
    const County *county = *state;
    toji_table *summary = county_run(county, "points");
    const char *csv = toji_table_csv(summary);
    const char *json = toji_table_json(summary);
    use_decimal_commas();
    summary = county_run(county, "commas");
    assert_string_equal(toji_table_csv(summary), csv);
    assert_string_equal(toji_table_json(summary), json);

    Texts names = folder_names(county->arena, county_path(county, "points"));
    int compared = 0;
    EACH (name, names) {
        if (!g_str_has_suffix(*name, ".csv")) continue;
        assert_string_equal(county_read(county, arena_format(county->arena, "commas/%s", *name)),
                            county_read(county, arena_format(county->arena, "points/%s", *name)));
        compared++;
    }
    assert_true(compared >= 5);
    /* 10.5 t of urea × 0.2 t C/t × 44/12 */
    assert_contains(county_read(county, "commas/emissions.csv"), ",urea,CO2,7.7,");
}

static void a_table_is_written_with_points_outside_any_call(void **state) {
    use_decimal_commas();
    toji_table *matrix = county_matrix(*state);
    assert_contains(toji_table_csv(matrix), "\n2000,2010,1,2,0.25,1\n");
    assert_contains(toji_table_json(matrix), "0.25");
    assert_decimal_commas();
}

static void a_run_leaves_the_locale_as_it_was(void **state) {
    use_decimal_commas();
    county_run(*state, "out");
    assert_decimal_commas();
}

static int note_locale(const char *stage G_GNUC_UNUSED, double done G_GNUC_UNUSED, void *seen) {
    g_snprintf(seen, 32, "%s %.1f", nl_langinfo(DAY_2), 0.5);
    return 0;
}

static void a_call_sets_only_the_numeric_locale(void **state) {
    const County *county = *state;
    char seen[32] = "";
    use_decimal_commas();
    toji_context_on_progress(county->context, note_locale, seen);
    county_run(county, "out");
    assert_string_equal(seen, "Montag 0.5");
}

int run_locale_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_call_sets_only_the_numeric_locale, county_setup, leave_locale),
        cmocka_unit_test_setup_teardown(a_run_writes_the_same_tables, county_setup, leave_locale),
        cmocka_unit_test_setup_teardown(a_run_leaves_the_locale_as_it_was, county_setup, leave_locale),
        cmocka_unit_test_setup_teardown(a_table_is_written_with_points_outside_any_call, county_setup, leave_locale)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
