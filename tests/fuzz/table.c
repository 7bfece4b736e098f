/* The input is a character that says what a table is for, and then the table. */
#include "fuzz.h"

#include "account/checks.h"
#include "account/compute.h"
#include "account/mapped_land.h"
#include "account/warnings.h"
#include "base/text.h"
#include "correct/samples/labelled.h"
#include "factors/factor_file.h"
#include "factors/statistics/activity_file.h"
#include "inventory/results.h"
#include "project/point_spec.h"
#include "quality/official.h"
#include "survey/land_table.h"

static Results fixture;

bool fuzz_prepare(Job *job) {
    return results_open(job, FIXTURE_FOLDER, &fixture);
}

/* The fixture's ledger, with its messages and memory in this job. */
static Ledger *ledger_for(Job *job) {
    Ledger *ledger = NEW(job->arena, Ledger, 1);
    *ledger = fixture.ledger;
    ledger->job = job;
    ledger->arena = job->arena;
    return ledger;
}

static Method method_with(Arena *arena, TableKind kind, const Document *table) {
    Method method = fixture.method;
    method.tables[kind] = (Documents){0};
    EACH (held, fixture.method.tables[kind])
        if (kind == TABLES_FACTORS) PUSH(arena, method.tables[kind], *held);
    PUSH(arena, method.tables[kind], *table);
    return method;
}

static bool read_legend(Job *job, const Document *table, int role) {
    LandClasses classes = {0};
    classes_init(job->arena, &classes);
    const Legend *legend = legend_read(job, table, role, &classes);
    TRY(legend);
    TRY(classes_check(job, table->name, &classes));
    EACH (entry, legend->entries) REQUIRE(role != ROLE_EPOCH || classes_find(&classes, entry->value) >= 0);
    return true;
}

static bool read_activity(Job *job, const Document *table) {
    Method method = method_with(job->arena, TABLES_ACTIVITY, table);
    const Ledger *ledger = ledger_for(job);
    ActivityScope scope = mapped_land_scope(job->arena, ledger);
    Factors factors;
    TRY(factors_read(job, catalogue_of(job->arena, SOURCES), &(Documents){0}, &(FactorScope){.transition_years = 1},
                     &factors));
    return activities_read(job, &method, &scope, &factors, &(Activities){0});
}

static bool read_units(Job *job, Project *project) {
    classes_init(job->arena, &project->classes);
    Ledger ledger;
    Units units = {0};
    TRY(land_table_read(job, project, &ledger, &units));
    EACH (unit, units) REQUIRE(unit->area_ha > 0 && isfinite(unit->area_ha));
    return true;
}

static bool read_land(Job *job, const Document *table, bool matrices) {
    Project project = {.file.name = "project.yaml",
                       .land_tables = {&(LandTable){*table, NULL}, 1, 1},
                       .land_tables_have_matrices = matrices};
    return read_units(job, &project);
}

static bool read_points(Job *job, const Document *table) {
    Project project = {.file.name = "project.yaml",
                       .land_tables = {&(LandTable){*table, NULL}, 1, 1},
                       .points = &(PointSpec){.area_ha = 1000}};
    return read_units(job, &project);
}

/* Whatever factors or statistics are accepted, the account must pass its own checks. */
static bool account_with(Job *job, TableKind kind, const Document *table) {
    Method method = method_with(job->arena, kind, table);
    Table *checks = table_open(job->arena, CHECK_COLUMNS);
    Model model;
    Account account;
    TRY(model_open(job, ledger_for(job), &method, &model));
    TRY(account_compute(&model, job->arena, NULL, NULL, NULL, &account));
    TRY(account_check(&account, checks));
    const YearTotals *totals = account_totals(&account, job->arena, WHOLE_AREA);
    for (int year = 0; year < model.year_count; year++)
        for (int sector = 0; sector < SECTOR_COUNT; sector++)
            REQUIRE(isfinite(totals_sector_t_co2e(&model, &totals[year], sector)));
    account_warn(&account, totals);
    if (kind != TABLES_OFFICIAL_AREAS) return true;
    return check_official_areas(&account, checks);
}

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    if (!size) return true;
    Document table = document_of(job->arena, "table.csv", data + 1, size - 1);
    switch (data[0]) {
    case '0':
        return read_legend(job, &table, ROLE_EPOCH);
    case '1':
        return read_legend(job, &table, SOIL);
    case '2':
        return factors_read(job, catalogue_of(job->arena, SOURCES), &(Documents){&table, 1, 1},
                            &(FactorScope){.transition_years = 1}, &(Factors){0});
    case '3':
        return read_activity(job, &table);
    case '4':
    case '5':
        return read_land(job, &table, data[0] == '5');
    case '6':
        return labelled_read(job, &table, ledger_for(job), NEW(job->arena, MapSamples, 1));
    /* The rest are far slower, since they read the built-in factors as well. */
    case '7':
        return account_with(job, TABLES_FACTORS, &table);
    case '8':
        return account_with(job, TABLES_ACTIVITY, &table);
    case '9':
        return account_with(job, TABLES_OFFICIAL_AREAS, &table);
    case 'p':
        return read_points(job, &table);
    default:
        return true;
    }
}
