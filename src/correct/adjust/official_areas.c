#include "correct/adjust/official_areas.h"

#include "base/text.h"
#include "project/areas/area_figures.h"
#include "project/areas/area_units.h"
#include "tables/regions/allotment.h"
#include "tables/regions/table_regions.h"
#include "tables/selection.h"

enum { YEAR, LAND, AREA_HA, REGION_NAME, UNIT, TOLERANCE, NAME, MEASURE };

static const SheetColumn COLUMNS[] = {{"year", YEAR_ALIASES, COLUMN_REQUIRED | COLUMN_YEAR},
                                      {"category", "class|" CLASS_ALIASES, COLUMN_REQUIRED | COLUMN_LEVELS},
                                      {"area_ha", AREA_ALIASES, COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_VALUE},
                                      {"region", REGION_COLUMN, COLUMN_LEVELS},
                                      {"unit", "단위", 0},
                                      {"tolerance_pct", "허용오차", COLUMN_NUMBER},
                                      {"name", NAME_ALIASES, 0},
                                      {"measure", MEASURE_ALIASES, 0},
                                      {"source", "출처", 0},
                                      {0}};

typedef struct {
    Job *job;
    const Ledger *ledger;
    const RegionIndex *regions;
    Figures figures;
    Names lands;  /* a series for each; "" is all land */
    Names places; /* of the rows that give a tolerance */
    VECTOR(double) tolerances_pct;
    bool has_some_year; /* the table in hand has a year of the project */
    OfficialAreas *areas;
} Reader;

static bool read_fact(Reader *reader, const Facts *facts, const Fact *fact, const AreaMeaning *meaning, Figure figure) {
    Job *job = reader->job;
    double tolerance_pct = NAN;
    TRY(fact_area_ha(facts, fact, AREA_HA, &figure));
    TRY(numeral_read_amount(job, fact_number(facts, fact, TOLERANCE), &tolerance_pct));
    /* A dash may mean that there is no figure. Such an area is neither compared nor met. */
    if (numeral_is_dash(fact->value) && !missing_is_zero(facts->document)) figure.amount = NAN;
    fact_describe(fact, meaning->land ? meaning->land : meaning->label, figure.amount, "ha");
    bool in_years = figure.year >= ledger_first_year(reader->ledger) && figure.year <= ledger_last_year(reader->ledger);
    if (!in_years) entry_settle(fact->entry, OUTCOME_LEFT_OUT, _("it is outside the years of the project"));
    reader->has_some_year |= in_years;
    if (in_years && isnan(figure.amount) && !fact_is_gap_in_row(facts, fact)) {
        TRY(doubt_missing_figure(job, facts->document, fact->place, fact->year, fact->value));
        fact_warn_missing(facts, fact);
    }
    if (!in_years || isnan(figure.amount)) return true;
    const char *land = meaning->land ? meaning->land : "";
    if (category_parse(land) >= 0) land = CATEGORY_NAMES[category_parse(land)];
    figure.series = names_add(job->arena, &reader->lands, land);
    /* In toji's own form, two names for one land are a slip. */
    figure.label = facts->names_columns && *land && category_parse(meaning->label) >= 0 ? "" : meaning->label;
    PUSH(job->arena, reader->figures.list, figure);
    if ((size_t)names_add(job->arena, &reader->places, fact->place) == reader->tolerances_pct.count)
        PUSH(job->arena, reader->tolerances_pct, tolerance_pct);
    return true;
}

static bool read_table(Reader *reader, const Document *document) {
    Job *job = reader->job;
    Facts facts;
    LandClasses classes = reader->ledger->classes;
    TRY(facts_read_selected(job, document, COLUMNS, &facts));
    Texts labels = facts_labels(&facts);
    ClassNamer namer = class_namer_open(job, NULL, &classes, &labels);
    AreaColumns columns = {LAND, NAME, MEASURE, REGION_NAME, .keeps_sums = true};
    const AreaMeaning *meanings = area_labels_read(&facts, columns, &namer, reader->regions);
    TRY(meanings);
    const Figure *figures = table_regions_read(&facts, REGION_NAME, NULL, &reader->figures);
    TRY(figures);
    TRY(area_units_settle(&facts, meanings, figures, &reader->figures, NULL));
    reader->has_some_year = false;
    for (size_t i = 0; i < facts.list.count; i++) {
        /* The total of a table of cropland is not that of all land. */
        bool is_usable = meanings[i].role == AREA_OF_CLASS ||
                         (meanings[i].role == AREA_TOTAL && (meanings[i].land || facts.names_columns));
        if (meanings[i].role == AREA_UNUSED || figures[i].node < 0) continue;
        if (is_usable)
            TRY(read_fact(reader, &facts, &facts.list.items[i], &meanings[i], figures[i]));
        else
            fact_settle(&facts, &facts.list.items[i], meanings[i].label, OUTCOME_LEFT_OUT,
                        _("it is not clear which land it is the total of"));
    }
    if (!reader->has_some_year)
        job_warn(job, UNKNOWN_STAKE, "official_areas_unused",
                 "%s has no area for a year from %d to %d, and is not used", document->name,
                 ledger_first_year(reader->ledger), ledger_last_year(reader->ledger));
    return true;
}

static void take_area(void *state, int region, const Figure *from, double area_ha) {
    const Reader *reader = state;
    const char *land = reader->lands.list.items[from->series];
    double tolerance_pct = reader->tolerances_pct.items[names_find(&reader->places, from->where)];
    PUSH(reader->job->arena, *reader->areas,
         (OfficialArea){from->where, from->year, region, *land ? land : NULL, area_ha, tolerance_pct});
}

bool official_areas_read(Job *job, const Ledger *ledger, const Documents *documents, OfficialAreas *areas) {
    *areas = (OfficialAreas){0};
    if (!documents->count) return true;
    g_autoptr(Arena) arena = arena_open();
    Reader reader = {.job = job,
                     .ledger = ledger,
                     .regions = region_index_open(arena, &ledger->strata[REGION]),
                     .figures = figures_open(job),
                     .areas = areas};
    EACH (document, *documents) TRY(read_table(&reader, document));
    TRY(figures_merge(&reader.figures, refuse_repeated_land, job));
    Allotment *allotment = allotment_open(arena, &reader.figures, reader.regions);
    TRY(allotment);
    SeriesRule rule = {.what = "area", .adds_up = true, .take = take_area, .state = &reader};
    while (allotment_peek(allotment)) TRY(allotment_next_series(allotment, &rule));
    return allotment_close(allotment) && figures_close_receipts(&reader.figures);
}
