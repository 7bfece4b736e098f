/* A source needs nothing but its descriptor, as a synthetic heap shows, which has no land and decays. */
#include "unit.h"

#include "account/compute.h"
#include "account/totals.h"
#include "api/call.h"
#include "factors/factor_file.h"
#include "factors/statistics/activity_file.h"
#include "inventory/results.h"
#include "sources/yearbook.h"

#include <string.h>

static const Parameter P_HEAP_DECAY = {"heap_decay", "-", .most = 1};

static bool decay(Yearbook *book) {
    EACH (record, book->records) {
        double heap_t = 0;
        for (int year = book->earliest; year < book->year_count; year++) {
            Entry entry = record_entry(book, record, year);
            heap_t += fmax(entry.amount, 0);
            double decayed_t = heap_t * entry_need(&entry, WOOD_PRODUCTS, &P_HEAP_DECAY);
            heap_t -= decayed_t;
            if (year > 0) entry_book(&entry, WOOD_PRODUCTS, decayed_t);
        }
    }
    return true;
}

static const ActivityKind A_HEAPED = {
    .name = "heaped",
    .aliases = "",
    .measure = MASS,
    .items = "wood",
    .has_history = true,
    .is_event = true,
    .gives = ITEM_LIST(WOOD_PRODUCTS),
    .reckon = decay,
};

static const Source HEAP_SOURCE = {.parameters = PARAMETER_LIST(&P_HEAP_DECAY), .activities = ACTIVITY_LIST(&A_HEAPED)};

static const Catalogue *catalogue_with_heap(Arena *arena) {
    VECTOR(const Source *) sources = {0};
    PUSH(arena, sources, &HEAP_SOURCE);
    for (const Source *const *source = SOURCES; *source; source++) PUSH(arena, sources, *source);
    PUSH(arena, sources, NULL);
    return catalogue_of(arena, sources.items);
}

static void add_table(Arena *arena, Documents *documents, const char *text) {
    PUSH(arena, *documents, (Document){.name = "heap.csv", .data = (const uint8_t *)text, .size = strlen(text)});
}

static void a_source_keeps_its_state_from_year_to_year_without_land(void **state) {
    const County *county = *state;
    county_run(county, "out");
    Call call;
    assert_true(call_begin(&call, county->context, NULL, ""));
    Job *job = call.job;
    Results results;
    assert_true(results_open(job, county_path(county, "out"), &results));
    Method *method = &results.method;
    add_table(job->arena, &method->tables[TABLES_FACTORS], "parameter,value\nheap_decay,0.5\n");
    add_table(job->arena, &method->tables[TABLES_ACTIVITY], "activity,year,amount\nheaped,1999,320\nheaped,2004,4\n");

    Factors factors;
    Activities activities;
    ActivityScope scope = {.classes = &results.ledger.classes,
                           .regions = &results.ledger.strata[REGION],
                           .first_year = 2000,
                           .year_count = 11};
    assert_true(factors_read(job, catalogue_with_heap(job->arena), &method->tables[TABLES_FACTORS],
                             &(FactorScope){.transition_years = 1}, &factors));
    assert_true(activities_read(job, method, &scope, &factors, &activities));
    Model model;
    Account account;
    const Correction *correction = correction_make(job, &results.ledger, method);
    assert_true(model_open_with(job, &results.ledger, method, &factors, &activities, correction, &model));
    assert_true(account_compute(&model, job->arena, NULL, NULL, NULL, &account));

    /* Two years before leave 80. Half of that, of 40, of 20, of 10 + 4, and of 7. */
    const double EXPECTED_T[] = {0, 40, 20, 10, 7, 3.5};
    const YearTotals *totals = account_totals(&account, job->arena, WHOLE_AREA);
    for (size_t year = 1; year < G_N_ELEMENTS(EXPECTED_T); year++) {
        assert_close(totals_sector_t_co2e(&model, &totals[year], SECTOR_WOOD_PRODUCTS), EXPECTED_T[year]);
        assert_close(totals[year].landless_t_co2e[WOOD_PRODUCTS], EXPECTED_T[year]);
    }
    assert_int_equal(call_end(&call, NULL), TOJI_OK);
}

static void a_source_with_no_rank_moves_no_other(void **state) {
    const County *county = *state;
    const Catalogue *plain = catalogue_of(county->arena, SOURCES);
    const Catalogue *longer = catalogue_with_heap(county->arena);
    assert_int_equal(longer->parameters.count, plain->parameters.count + 1);
    assert_memory_equal(longer->parameters.items, plain->parameters.items, plain->parameters.count * sizeof(void *));
    assert_memory_equal(longer->kinds.items, plain->kinds.items, plain->kinds.count * sizeof(void *));
}

static void every_descriptor_has_what_its_readers_need(void **state) {
    const County *county = *state;
    for (int item = 0; item < ITEM_COUNT; item++) {
        const ItemInfo *info = ITEMS[item];
        assert_true(item_is_mapped(item) ? info->tell && info->told_factors : info->equation != NULL);
        assert_int_equal(!info->not_in, !info->why_not);
    }
    const Catalogue *catalogue = catalogue_of(county->arena, SOURCES);
    EACH (each, catalogue->kinds) {
        const ActivityKind *kind = *each;
        assert_true(kind->aliases && kind->items);
        assert_int_equal(!kind->apply && !kind->reckon, !kind->gives);
        assert_int_equal(
            !!kind->apply + !!kind->reckon + !!kind->factor + kind->counts_people + activity_is_share(kind), 1);
    }
}

int run_sources_tests(void) {
    const struct CMUnitTest tests[] = {COUNTY_TEST(a_source_keeps_its_state_from_year_to_year_without_land),
                                       COUNTY_TEST(a_source_with_no_rank_moves_no_other),
                                       COUNTY_TEST(every_descriptor_has_what_its_readers_need)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
