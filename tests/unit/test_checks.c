/* No input makes an account fail its own checks, so these tests tamper with one. */
#include "unit.h"

#include "account/checks.h"
#include "account/compute.h"
#include "api/call.h"
#include "inventory/results.h"
#include "publish/maps/carbon_map.h"

enum { YEAR_2005 = 5, YEAR_2010 = 10 };

typedef struct {
    const County *county;
    Call call;
    Results results;
    Model model;
    Account account;
    Table *checks;
} Audit;

static void audit_begin(Audit *audit, const County *county) {
    audit->county = county;
    assert_true(call_begin(&audit->call, county->context, NULL, ""));
    Job *job = audit->call.job;
    assert_true(results_open(job, county_path(county, "out"), &audit->results));
    assert_true(model_open(job, &audit->results.ledger, &audit->results.method, &audit->model));
    assert_true(account_compute(&audit->model, job->arena, NULL, NULL, NULL, &audit->account));
    audit->checks = table_open(job->arena, CHECK_COLUMNS);
}

static void tamper(Audit *audit, SeriesKind kind, int item, int year, double amount) {
    int forest = classes_find(&audit->model.basis.classes, "forest");
    series_of(&audit->account.regions[0], series_key(kind, forest, REMAINING, item, 0))[year] += amount;
}

static void assert_passed(Audit *audit, bool passed, size_t check_count) {
    assert_true(passed);
    assert_int_equal(audit->checks->row_count, check_count);
    assert_int_equal(call_end(&audit->call, NULL), TOJI_OK);
}

static void assert_failed(Audit *audit, bool passed, const char *saying) {
    assert_false(passed);
    assert_int_equal(audit->checks->row_count, 0);
    assert_int_equal(call_end(&audit->call, NULL), TOJI_FAILED);
    assert_contains(toji_context_error(audit->county->context), saying);
}

static bool check_account(Audit *audit) {
    return account_check(&audit->account, audit->checks);
}

static bool check_map(Audit *audit) {
    Job *job = audit->call.job;
    const Folder *folder = folder_open(job, county_path(audit->county, "map"), NULL);
    CarbonMap *map = carbon_map_open(&audit->model, job->arena, standard_emission_bands(&audit->model, YEAR_2010));
    assert_true(folder && map);
    return carbon_map_write(map, &audit->account, folder, "emissions_2010", NULL, audit->checks);
}

static void an_untouched_account_passes(void **state) {
    Audit audit;
    audit_begin(&audit, *state);
    assert_passed(&audit, check_account(&audit), POOL_COUNT + 1);
}

static void closure_misses_no_kilogram_in_any_pool(void **state) {
    const County *county = *state;
    static const char *const POOLS[] = {"biomass", "dead_wood", "litter", "mineral_soil"};
    static const SeriesKind SIDES[] = {SERIES_STOCK, SERIES_FLUX};
    for (int pool = 0; pool < POOL_COUNT; pool++)
        for (size_t side = 0; side < G_N_ELEMENTS(SIDES); side++) {
            Audit audit;
            audit_begin(&audit, county);
            tamper(&audit, SIDES[side], pool, YEAR_2005, 1e-3);
            assert_failed(&audit, check_account(&audit), arena_format(county->arena, "%s of all in 2005", POOLS[pool]));
        }
}

static void closure_fails_on_a_harvest_that_leaves_the_stock_whole(void **state) {
    Audit audit;
    audit_begin(&audit, *state);
    tamper(&audit, SERIES_ALLOCATED, HARVEST, YEAR_2010, 44);
    assert_failed(&audit, check_account(&audit), "biomass of all in 2010");
}

static void closure_passes_a_harvest_of_44_t_co2_that_takes_12_t_c(void **state) {
    Audit audit;
    audit_begin(&audit, *state);
    tamper(&audit, SERIES_ALLOCATED, HARVEST, YEAR_2010, 44);
    tamper(&audit, SERIES_STOCK_TAKEN, BIOMASS, YEAR_2010, 12);
    assert_passed(&audit, check_account(&audit), POOL_COUNT + 1);
}

static void closure_fails_on_nan(void **state) {
    Audit audit;
    audit_begin(&audit, *state);
    tamper(&audit, SERIES_FLUX, LITTER, YEAR_2005, NAN);
    assert_failed(&audit, check_account(&audit), "litter of all in 2005");
}

static void constant_area_fails_when_a_square_metre_of_the_hectare_vanishes(void **state) {
    Audit audit;
    audit_begin(&audit, *state);
    tamper(&audit, SERIES_AREA, 0, YEAR_2005, -1e-4);
    assert_failed(&audit, check_account(&audit), "the area of all in 2005 is off by 0.0001 of itself");
}

static void land_added_to_every_year_disagrees_with_the_ledger(void **state) {
    Audit audit;
    audit_begin(&audit, *state);
    for (int year = 0; year <= YEAR_2010; year++) tamper(&audit, SERIES_AREA, 0, year, 0.25);
    assert_failed(&audit, check_account(&audit), "the tables hold 1.25 ha and the ledger 1 ha");
}

static void an_untouched_map_passes_in_each_of_its_eight_bands(void **state) {
    Audit audit;
    audit_begin(&audit, *state);
    assert_passed(&audit, check_map(&audit), 8);
}

static void map_total_fails_when_the_table_has_a_kilogram_more(void **state) {
    Audit audit;
    audit_begin(&audit, *state);
    tamper(&audit, SERIES_FLUX, MINERAL_SOIL, YEAR_2010, 1e-3);
    assert_failed(&audit, check_map(&audit), "the band net of emissions_2010 adds up to");
}

static int run_county(void **state) {
    county_setup(state);
    county_run(*state, "out");
    return 0;
}

int run_checks_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_untouched_account_passes),
        cmocka_unit_test(closure_misses_no_kilogram_in_any_pool),
        cmocka_unit_test(closure_fails_on_a_harvest_that_leaves_the_stock_whole),
        cmocka_unit_test(closure_passes_a_harvest_of_44_t_co2_that_takes_12_t_c),
        cmocka_unit_test(closure_fails_on_nan),
        cmocka_unit_test(constant_area_fails_when_a_square_metre_of_the_hectare_vanishes),
        cmocka_unit_test(land_added_to_every_year_disagrees_with_the_ledger),
        cmocka_unit_test(an_untouched_map_passes_in_each_of_its_eight_bands),
        cmocka_unit_test(map_total_fails_when_the_table_has_a_kilogram_more)};
    return cmocka_run_group_tests(tests, run_county, county_teardown);
}
