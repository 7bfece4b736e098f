/* What the unit tests share. */
#pragma once

#include "base/arena.h"
#include "toji/toji.h"

/* cmocka.h needs these before it. */
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

int run_api_tests(void);
int run_changes_tests(void);
int run_checks_tests(void);
int run_decimal_tests(void);
int run_locale_tests(void);
int run_sources_tests(void);

/* A scratch folder with a project of four cells of 0.25 ha. Between 2000 and 2010 two stay forest, one stays upland,
 * and one turns from forest to upland. The soil holds 50.5 t C/ha, and 10.5 t of urea are spread each year. */
typedef struct {
    Arena *arena;
    toji_context *context;
    const char *folder, *project;
} County;

int county_setup(void **state);
int county_teardown(void **state);
#define COUNTY_TEST(test) cmocka_unit_test_setup_teardown(test, county_setup, county_teardown)

const char *county_path(const County *county, const char *name);
const char *county_read(const County *county, const char *name);
/* Runs the project into a folder of the county, and returns the summary. The county owns it. */
toji_table *county_run(const County *county, const char *output_name);
/* The county owns the table. */
toji_table *county_matrix(const County *county);

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

void assert_contains(const char *text, const char *part);
/* cmocka's own comparison has only single precision. */
void assert_close(double actual, double expected);
