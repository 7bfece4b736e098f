#include "survey/land_table.h"

#include "base/limits.h"
#include "base/text.h"
#include "ledger/ledger_file.h"
#include "ledger/point_groups.h"
#include "ledger/tables.h"
#include "ledger/unit_list.h"
#include "ledger/units.h"
#include "ledger/warnings.h"
#include "project/areas/area_figures.h"
#include "project/areas/land_rows.h"
#include "project/point_spec.h"
#include "survey/no_land.h"
#include "survey/point_table.h"

#include <stdlib.h>
#include <string.h>

/* Published tables are rounded. */
static const double ROUNDING = 1e-3;

typedef struct {
    Job *job;
    const Project *project;
    Ledger *ledger;
    Units *units;
    LandRows rows;
    size_t remainder; /* the class of missing land */
    double not_reported_ha;
} Reader;

static int compare_strata(const LandRow *a, const LandRow *b) {
    int sign = 0;
    for (int i = 0; !sign && i < STRATUM_COUNT; i++) sign = strcmp(a->strata[i], b->strata[i]);
    return sign;
}

static int compare_rows(const void *left, const void *right) {
    const LandRow *a = left;
    const LandRow *b = right;
    int sign = compare_strata(a, b);
    if (sign) return sign;
    if (a->year != b->year) return COMPARE(a->year, b->year);
    return a->move.from != b->move.from ? COMPARE(a->move.from, b->move.from) : COMPARE(a->move.to, b->move.to);
}

static bool list_years_and_strata(Reader *reader) {
    Ledger *ledger = reader->ledger;
    Arena *arena = reader->job->arena;
    const char *name = reader->project->land_tables.items->document.name;
    bool present[MAX_YEAR + 1] = {0};
    Names strata[STRATUM_COUNT] = {0};
    EACH (row, reader->rows) {
        present[row->year] = present[row->to_year] = true;
        for (int i = 0; i < STRATUM_COUNT; i++) names_add(arena, &strata[i], row->strata[i]);
    }
    for (int year = MIN_YEAR; year <= MAX_YEAR; year++)
        if (present[year]) PUSH(arena, ledger->years, year);
    for (int i = 0; i < STRATUM_COUNT; i++) {
        ledger->strata[i] = strata[i].list;
        SORT(ledger->strata[i], text_compare);
        if (strata[i].list.count > MAX_CODES)
            return REFUSE(reader->job, "too_many_regions", "%s has more than the limit of %d regions. Sum some", name,
                          MAX_CODES);
    }
    if (ledger->years.count < 2 || ledger->years.count > MAX_EPOCHS)
        return REFUSE(reader->job, "table_years_count",
                      "%s has %zu years. Give from 2 to %d, in one file or a list of them", name, ledger->years.count,
                      MAX_EPOCHS);
    return true;
}

static size_t epoch_of(const Ledger *ledger, int year) {
    size_t epoch = 0;
    while (ledger->years.items[epoch] != year) epoch++;
    return epoch;
}

static bool add_totals(Reader *reader, const LandRow *first, const LandRow *end, const uint16_t *strata) {
    const Ledger *ledger = reader->ledger;
    g_autoptr(Arena) arena = arena_open();
    size_t classes = ledger->classes.count;
    size_t epochs = ledger->years.count;
    double *area_ha = NEW(arena, double, epochs *classes);
    double *total_ha = NEW(arena, double, epochs);
    double largest_ha = 0;
    bool *given = NEW(arena, bool, epochs);
    for (const LandRow *row = first; row < end; row++) {
        size_t epoch = epoch_of(ledger, row->year);
        area_ha[epoch * classes + (size_t)row->move.from] += row->move.area_ha;
        largest_ha = fmax(largest_ha, total_ha[epoch] += row->move.area_ha);
        given[epoch] = true;
    }
    double most_lacking_ha = 0;
    for (size_t epoch = 0; epoch < epochs; epoch++) {
        if (!given[epoch])
            return REFUSE(reader->job, "year_missing",
                          "%s: this region and soil have no area in %d, which others have. Give every year for each",
                          first->place, ledger->years.items[epoch]);
        if (largest_ha - total_ha[epoch] <= 1e-12 * largest_ha) continue;
        area_ha[epoch * classes + reader->remainder] += largest_ha - total_ha[epoch];
        most_lacking_ha = fmax(most_lacking_ha, largest_ha - total_ha[epoch]);
    }
    reader->not_reported_ha += most_lacking_ha;
    units_add_totals(reader->job->arena, reader->units, strata, ledger, area_ha);
    return true;
}

static bool add_matrices(Reader *reader, const LandRow *row, const LandRow *end, const uint16_t *strata) {
    const Ledger *ledger = reader->ledger;
    Arena *arena = reader->job->arena;
    size_t classes = ledger->classes.count;
    Slices slices = {0};
    for (size_t epoch = 1; epoch < ledger->years.count; epoch++) {
        double before_ha[MAX_CLASSES + 1] = {0};
        double held_ha[MAX_CLASSES + 1] = {0};
        const char *place = row[row < end ? 0 : -1].place;
        int year = ledger->years.items[epoch - 1];
        Moves moves = {0};
        for (; row < end && row->year == year && row->to_year == ledger->years.items[epoch]; row++) {
            before_ha[row->move.from] += row->move.area_ha;
            PUSH(arena, moves, row->move);
        }
        if (!moves.count || (row < end && row->year == year))
            return REFUSE(reader->job, "matrices_not_consecutive",
                          "%s: the matrices must follow one another, and the next is from %d to %d. Give each interval "
                          "once, for every region",
                          place, year, ledger->years.items[epoch]);
        if (epoch == 1) slices = slices_start(arena, ledger->years.count, before_ha, classes);
        EACH (slice, slices.list) held_ha[slice->history[epoch]] += slice->area_ha;
        for (size_t i = 0; i < classes; i++)
            if (fabs(before_ha[i] - held_ha[i]) > ROUNDING * fmax(before_ha[i], held_ha[i]))
                return REFUSE(reader->job, "matrices_disagree",
                              "%s: in %d, %s ends one matrix with %.8g ha and starts the next with %.8g ha. Make them "
                              "agree, and include land that does not change",
                              place, year, ledger->classes.items[i].name, held_ha[i], before_ha[i]);
        slices_move(arena, &slices, &moves);
    }
    units_add_slices(arena, reader->units, strata, &slices);
    return true;
}

static const char *fingerprint_of(Arena *arena, const LandTables *tables) {
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    EACH (table, *tables) g_checksum_update(checksum, table->document.data, (gssize)table->document.size);
    return arena_text(arena, g_checksum_get_string(checksum));
}

bool land_table_read(Job *job, const Project *project, Ledger *ledger, Units *units) {
    Reader reader = {.job = job, .project = project, .ledger = ledger, .units = units};
    bool matrices = project->land_tables_have_matrices;
    *ledger = (Ledger){.job = job,
                       .arena = job->arena,
                       .approach = project_approach(project),
                       .project = arena_take(job->arena, g_canonicalize_filename(project->file.name, NULL)),
                       .fingerprint = fingerprint_of(job->arena, &project->land_tables)};
    EACH (each, project->classes) PUSH(job->arena, ledger->classes, *each);
    if (project->has_no_land) return no_land_frame(job, project, ledger);
    if (project->points) return point_table_read(job, project, ledger, units);
    const char *name = project->land_tables.items->document.name;
    int remainder = matrices ? 0 : remainder_class(job, project, &ledger->classes);
    TRY(remainder >= 0);
    reader.remainder = (size_t)remainder;
    TRY(land_rows_read(job, project, &ledger->classes, &reader.rows));
    SORT(reader.rows, compare_rows);
    TRY(list_years_and_strata(&reader));
    for (const LandRow *first = reader.rows.items, *end = first; first < reader.rows.items + reader.rows.count;
         first = end) {
        while (end < reader.rows.items + reader.rows.count && !compare_strata(first, end)) end++;
        uint16_t strata[STRATUM_COUNT];
        for (int i = 0; i < STRATUM_COUNT; i++)
            strata[i] = (uint16_t)texts_find_sorted(&ledger->strata[i], first->strata[i]);
        TRY((matrices ? add_matrices : add_totals)(&reader, first, end, strata));
    }
    if (reader.not_reported_ha > 0 && !project->remainder)
        job_warn(job, CHANGED_HA(reader.not_reported_ha), "total_area_differs",
                 "%s: the total area differs between years by up to %s ha, which is kept as the class not_reported. "
                 "`remainder:` names another",
                 name, text_amount(job->arena, reader.not_reported_ha));
    units_sort(units, ledger->years.count);
    EACH (unit, *units) ledger->area_ha += unit->area_ha;
    if (units->count) return true;
    return REFUSE(job, "table_without_land", "%s has no land. Give areas above 0", name);
}

static void add_input(Table *inputs, const char *key, const Document *document) {
    ADD_ROW(inputs, TEXT(key), TEXT(text_clean(inputs->arena, document->name)), NUMBER(document->size),
            TEXT(fingerprint_of(inputs->arena, &(LandTables){&(LandTable){.document = *document}, 1, 1})));
}

static Table *inputs_of(Arena *arena, const Project *project) {
    Table *inputs = table_open(arena, INPUT_COLUMNS);
    const char *key = project->land_tables_have_matrices ? "matrices" : "areas";
    EACH (table, project->land_tables) add_input(inputs, project->points ? "points" : key, &table->document);
    if (project->points && project->points->strata_file.name)
        add_input(inputs, "strata", &project->points->strata_file);
    return inputs;
}

bool land_table_write_ledger(Job *job, const Project *project, const char *path) {
    g_autoptr(Arena) arena = arena_open();
    Ledger ledger;
    Units units = {0};
    Outlines outlines = {0};
    TRY(land_table_read(job, project, &ledger, &units));
    EACH (region, ledger.strata[REGION]) PUSH(arena, outlines, (Outline){.region = *region});
    TRY(ledger_create(job, arena, path, &outlines, &ledger));
    EACH (unit, units) TRY(ledger_add_unit(&ledger, unit));
    TRY(ledger_put_points(&ledger));
    TRY(ledger_put_table(&ledger, "inputs", inputs_of(arena, project)));
    TRY(ledger_put_table(&ledger, "layers", table_open(arena, LAYER_COLUMNS)));
    TRY(ledger_put_warnings(&ledger, &job->warnings, &(Table){0}));
    return ledger_finish(&ledger);
}
