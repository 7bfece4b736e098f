#include "project/areas/area_figures.h"

#include "base/limits.h"
#include "base/text.h"
#include "project/areas/area_units.h"
#include "tables/doubt.h"
#include "tables/reading.h"
#include "tables/regions/table_regions.h"
#include "tables/selection.h"
#include "tables/sums.h"
#include "tables/totals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { YEAR, CLASS, AREA_HA, UNIT, FIRST_STRATUM, NAME = FIRST_STRATUM + STRATUM_COUNT, MEASURE };
enum { TO_YEAR = NAME, TO_CLASS, CELLS };

// clang-format off
#define SHARED_COLUMNS \
    {"area_ha", AREA_ALIASES, COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_VALUE}, {"unit", "단위", 0}, \
    {"region", REGION_COLUMN, COLUMN_LEVELS | COLUMN_DITTO}, STRATUM_COLUMNS_AFTER_REGION
// clang-format on

static const SheetColumn AREA_COLUMNS[] = {{"year", YEAR_ALIASES, COLUMN_REQUIRED | COLUMN_YEAR},
                                           {"class", CLASS_ALIASES, COLUMN_REQUIRED | COLUMN_LEVELS | COLUMN_DITTO},
                                           SHARED_COLUMNS,
                                           {"name", NAME_ALIASES, 0},
                                           {"measure", MEASURE_ALIASES, 0},
                                           {0}};
static const SheetColumn MATRIX_COLUMNS[] = {{"from_year", "시작연도", COLUMN_REQUIRED | COLUMN_NUMBER},
                                             {"from_class", "from_category|from|이전분류", COLUMN_REQUIRED},
                                             SHARED_COLUMNS,
                                             {"to_year", "종료연도", COLUMN_REQUIRED | COLUMN_NUMBER},
                                             {"to_class", "to_category|to|이후분류", COLUMN_REQUIRED},
                                             {"cells", "", COLUMN_NUMBER},
                                             {0}};

/* What a region's classes add up to in a year, beside the table's own total. */
typedef struct {
    Figure total;
    LandSeries of;
    size_t total_count, part_count;
    double parts_ha;
    const Fact *blank; /* the first of its figures that is missing */
} Whole;

typedef struct {
    Job *job;
    const Project *project;
    LandFigures *land;
    Facts facts;
    ClassNamer namer;
    Names whole_keys;
    VECTOR(Whole) wholes;
    OutlineFigure *outline;  /* for each fact */
    const char *total_label; /* of the total that is over all the table's classes; or NULL */
} Reader;

int remainder_class(Job *job, const Project *project, LandClasses *classes) {
    const char *given = project->remainder ? project->remainder : "";
    ClassNamer namer = class_namer_open(job, project->legend, classes, &(Texts){&given, 1, 1});
    const char *name = *given ? class_namer_read(&namer, given) : NOT_REPORTED;
    if (!name || (*given && class_namer_category(&namer, name) < 0)) {
        refuse_unknown_class(job, arena_format(job->arena, "%s, remainder", project->file.name), given);
        return -1;
    }
    int number = *given ? class_namer_number(&namer, name) : classes_ensure(job->arena, classes, name, OTHER_LAND);
    if (number < 0)
        (void)REFUSE(job, "no_room_for_class", "%s: the legend has too many classes. Let several codes share one",
                     project->file.name);
    return number;
}

static bool number_class(const Reader *reader, const char *place, const char *name, int *number) {
    *number = class_namer_number(&reader->namer, name);
    if (*number == CLASS_UNCLASSIFIED && !reader->project->land_tables_have_matrices)
        *number = classes_ensure(reader->job->arena, reader->namer.classes, NOT_REPORTED, OTHER_LAND);
    return *number >= 0 || refuse_unknown_class(reader->job, place, name);
}

/* `is_total` if one of them says so. */
static bool read_strata(const Reader *reader, const Fact *fact, LandSeries *series, bool *is_total) {
    for (int i = REGION + 1; i < STRATUM_COUNT; i++) {
        const char *text = fact_cell(&reader->facts, fact, FIRST_STRATUM + i);
        series->strata[i] = *text ? stratum_parse((Stratum)i, text) : stratum_fallback(reader->project, (Stratum)i);
        *is_total |= *text && label_is_total(text);
        if (!series->strata[i] && !*is_total)
            return REFUSE(reader->job, "stratum_value_unknown", "%s: '%s' is not a %s. %s", fact->place, text,
                          STRATUM_NAMES[i], text_advice(reader->job->arena, text, stratum_choices((Stratum)i)));
    }
    return true;
}

static char *zone_key(const LandSeries *series, int first, int second, int third) {
    GString *key = g_string_new("");
    g_string_printf(key, "%d %d %d", first, second, third);
    for (int i = REGION + 1; i < STRATUM_COUNT; i++) g_string_append_printf(key, "\n%s", series->strata[i]);
    return g_string_free(key, false);
}

static void add_figure(const Reader *reader, const LandSeries *series, Figure figure) {
    LandFigures *land = reader->land;
    Arena *arena = reader->job->arena;
    g_autofree char *key = zone_key(series, series->from, series->to, series->to_year);
    figure.series = names_add(arena, &land->keys, key);
    if ((size_t)figure.series == land->series.count) PUSH(arena, land->series, *series);
    PUSH(arena, land->figures.list, figure);
}

static Whole *whole_of(Reader *reader, const LandSeries *series, const Figure *figure) {
    g_autofree char *key = zone_key(series, figure->node, figure->year, 0);
    size_t index = (size_t)names_add(reader->job->arena, &reader->whole_keys, key);
    if (index == reader->wholes.count) PUSH(reader->job->arena, reader->wholes, (Whole){.of = *series});
    return &reader->wholes.items[index];
}

static bool refuse_missing_area(Job *job, const Fact *fact) {
    return REFUSE(job, "area_missing",
                  "%s: the area is '%s'. Give a number, or 0 for none. If all such cells are 0, give `{path: FILE, "
                  "missing: zero}`",
                  fact->place, fact->value);
}

static void note_figure(const Reader *reader, const Figure *figure, const char *land, size_t *noted) {
    if (!reader->job->readings || ++*noted > ROWS_SHOWN) return;
    const char *region = reader->land->figures.nodes.items[figure->node].name;
    reading_note(reader->job, reader->facts.document, "%s: %s%s%d, %s, %s ha",
                 say_line_of(reader->job->arena, figure->where), region, *region ? ", " : "", figure->year, land,
                 text_amount(reader->job->arena, figure->amount));
}

/* A subtotal serves only to check its parts, so it may be written in any way. */
static void read_subtotal(const Reader *reader, const Fact *fact, const AreaMeaning *meaning) {
    const Facts *facts = &reader->facts;
    OutlineFigure *subtotal = &reader->outline[fact - facts->list.items];
    Figure figure = {.amount = NAN};
    if (cell_is_number(fact->value) && !strchr(fact->value, '%') && unit_scale(AREA, fact->unit, &(double){0}))
        fact_area_ha(facts, fact, AREA_HA, &figure);
    *subtotal = (OutlineFigure){FIGURE_TOTAL, NULL, meaning->path, figure.amount, figure.rounding};
    if (isnan(figure.amount))
        fact_settle(facts, fact, meaning->label, OUTCOME_LEFT_OUT, _("it is a total in another unit"));
    else
        fact_describe(fact, meaning->label, figure.amount, "ha");
}

static bool read_class_area(Reader *reader, const Fact *fact, const AreaMeaning *meaning, Figure figure,
                            size_t *noted) {
    LandSeries series = {0};
    bool is_subtotal = meaning->role == AREA_TOTAL && !text_equal(meaning->label, reader->total_label);
    TRY(read_strata(reader, fact, &series, &is_subtotal));
    if (is_subtotal) {
        read_subtotal(reader, fact, meaning);
        return true;
    }
    TRY(fact_area_ha(&reader->facts, fact, AREA_HA, &figure));
    fact_describe(fact, meaning->role == AREA_TOTAL ? meaning->label : meaning->land, figure.amount, "ha");
    if (meaning->role == AREA_OF_CLASS)
        reader->outline[fact - reader->facts.list.items] =
            (OutlineFigure){FIGURE_PART, NULL, meaning->path, figure.amount, figure.rounding};
    if (meaning->land) TRY(number_class(reader, fact->place, meaning->land, &series.from));
    series.to = series.from;
    figure.label = meaning->label;
    Whole *whole = whole_of(reader, &series, &figure);
    if (meaning->role == AREA_TOTAL) {
        whole->total = figure;
        whole->of = series;
        if (!isnan(figure.amount)) whole->total_count++;
        entry_settle(figure.entry, OUTCOME_TOTAL, NULL);
    } else if (isnan(figure.amount)) {
        if (!whole->blank) whole->blank = fact;
    } else {
        whole->parts_ha += figure.amount;
        whole->part_count++;
        if (series.from == CLASS_NODATA)
            entry_settle(figure.entry, OUTCOME_LEFT_OUT, _("its class is nodata"));
        else
            add_figure(reader, &series, figure);
        note_figure(reader, &figure, meaning->land, noted);
    }
    return true;
}

/* What a total has beyond its classes goes to the class that it is the total of, or else to the remainder. */
static bool settle_whole(const Reader *reader, const Whole *whole) {
    Job *job = reader->job;
    Figure rest = whole->total;
    bool has_total = whole->total_count == 1;
    double tolerance_ha = sum_tolerance(rest.amount, rest.rounding, whole->part_count);
    rest.amount -= whole->parts_ha;
    bool is_complete = has_total && fabs(rest.amount) <= tolerance_ha;
    /* A region with no figure at all lacks that year, which is settled with the other regions. */
    bool lacks_year = !whole->part_count && !has_total && !reader->project->land_tables_need_areas &&
                      reader->land->figures.nodes.count > 1;
    if (whole->blank && !is_complete && !lacks_year) return refuse_missing_area(job, whole->blank);
    if (!has_total || is_complete) return true;
    if (rest.amount < 0) {
        return REFUSE(
            job, "classes_exceed_total",
            "%s: the classes of %d add up to %.8g ha, more than their total of %.8g ha, so some land is given "
            "twice. Pick the classes with `{path: FILE, columns: [...]}`, or correct the figures",
            rest.where, rest.year, whole->parts_ha, whole->total.amount);
    }
    LandSeries series = whole->of;
    if (series.from == CLASS_NODATA)
        series.from = series.to = remainder_class(job, reader->project, reader->namer.classes);
    TRY(series.from >= 0);
    rest.rounding = tolerance_ha;
    entry_split(job->arena, rest.entry, rest.amount, OUTCOME_USED, NULL);
    rest.entry = rest.entry->rest;
    rest.entry->what = say(job->arena, "%s, which is what '%s' has beyond its classes",
                           reader->namer.classes->items[series.from].name, rest.label);
    add_figure(reader, &series, rest);
    job_warn(job, UNKNOWN_STAKE, "total_beyond_classes",
             "%s: '%s' is more than its classes add up to. The rest is kept as the class %s",
             reader->facts.document->name, rest.label, reader->namer.classes->items[series.from].name);
    return true;
}

/* A plain 소계 is that of all land only if the table has one such row, and no other total of all land. */
static bool is_among_classes(const Facts *facts, const AreaMeaning *meanings, const AreaMeaning *total) {
    if (!label_is_subtotal(total->label)) return false;
    const Fact *fact = &facts->list.items[total - meanings];
    for (size_t i = 0; i < facts->list.count; i++) {
        const Fact *other = &facts->list.items[i];
        if (other == fact || meanings[i].role != AREA_TOTAL || meanings[i].land) continue;
        bool is_twin = !memcmp(other->labels, fact->labels, facts->dimensions.count * sizeof *fact->labels);
        if (is_twin || !label_is_subtotal(meanings[i].label)) return true;
    }
    return false;
}

/* The total of all land or, in a table of forest, the only one there is. */
static const char *grand_total_label(const Facts *facts, const AreaMeaning *meanings) {
    const AreaMeaning *first_total = NULL;
    const char *passed_over = NULL;
    bool is_only = true;
    for (const AreaMeaning *meaning = meanings; meaning < meanings + facts->list.count; meaning++) {
        if (meaning->role != AREA_TOTAL) continue;
        if (text_equal(meaning->label, passed_over)) continue;
        if (!meaning->land && !is_among_classes(facts, meanings, meaning)) return meaning->label;
        if (!meaning->land) {
            passed_over = meaning->label;
            continue;
        }
        if (!first_total) first_total = meaning;
        is_only &= text_equal(meaning->label, first_total->label);
    }
    if (!first_total || !is_only) return NULL;
    const char *of = first_total->label;
    for (const AreaMeaning *meaning = meanings; meaning < meanings + facts->list.count; meaning++)
        if (meaning->role == AREA_OF_CLASS && strncmp(meaning->label, of, strcspn(of, " ")) != 0) return NULL;
    return of;
}

static bool read_areas(Reader *reader) {
    Facts *facts = &reader->facts;
    AreaColumns columns = {CLASS, NAME, MEASURE, FIRST_STRATUM + REGION, .keeps_sums = false};
    const AreaMeaning *meanings = area_labels_read(facts, columns, &reader->namer, NULL);
    TRY(meanings);
    const Figure *figures =
        table_regions_read(facts, columns.region, reader->project->constant[REGION], &reader->land->figures);
    TRY(figures);
    TRY(area_units_settle(facts, meanings, figures, &reader->land->figures, reader->project->constant[REGION]));
    reader->total_label = grand_total_label(facts, meanings);
    size_t figures_before = reader->land->figures.list.count;
    bool ok = true;
    size_t noted = 0;
    for (size_t i = 0; i < facts->list.count && reader->job->faults.count < MAX_FAULTS; i++)
        if (meanings[i].role != AREA_UNUSED && figures[i].node >= 0)
            ok &= read_class_area(reader, &facts->list.items[i], &meanings[i], figures[i], &noted);
    EACH (whole, reader->wholes)
        if (reader->job->faults.count < MAX_FAULTS) ok &= settle_whole(reader, whole);
    TRY(ok && totals_check(facts, reader->outline));
    return reader->land->figures.list.count > figures_before || doubt_no_figures(facts);
}

static const char **path_of_move(const Facts *facts, const Fact *fact) {
    const char **path = NEW(facts->job->arena, const char *, facts->dimensions.count);
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        int column = facts->dimensions.items[i].column;
        bool tells_apart = column != NO_COLUMN && column != UNIT && column != CELLS;
        if (!tells_apart || (column != FIRST_STRATUM + REGION && label_is_total(fact_label(facts, fact, i)->written)))
            path[i] = "";
    }
    return path;
}

static bool read_move(const Reader *reader, const Fact *fact, Figure figure, size_t *noted) {
    Job *job = reader->job;
    const Facts *facts = &reader->facts;
    const char *const ends[] = {fact_cell(facts, fact, CLASS), fact_cell(facts, fact, TO_CLASS)};
    LandSeries series = {0};
    bool is_total = label_is_total(ends[0]) || label_is_total(ends[1]);
    TRY(read_strata(reader, fact, &series, &is_total));
    AreaMeaning meaning = {.label = _("the margins of the matrix"), .path = path_of_move(facts, fact)};
    if (is_total) {
        read_subtotal(reader, fact, &meaning);
        return true;
    }
    TRY(numeral_read_year(job, fact_number(facts, fact, YEAR), &figure.year));
    TRY(numeral_read_year(job, fact_number(facts, fact, TO_YEAR), &series.to_year));
    if (series.to_year <= figure.year)
        return REFUSE(job, "interval_reversed", "%s: to_year %d is not after from_year %d. Correct one", fact->place,
                      series.to_year, figure.year);
    if (series.to_year > figure.year + 1 && text_matches("/\\s*(yr|year|년)$", fact->unit))
        TRY(DOUBT(job, facts->document, "matrix_of_rates",
                  "%s: the unit is '%s', and a matrix holds the areas of its whole interval. Multiply the rates by its "
                  "years, or give `{path: FILE, unit: ha}` if they are areas",
                  fact->place, fact->unit));
    TRY(fact_area_ha(facts, fact, AREA_HA, &figure));
    if (isnan(figure.amount)) return refuse_missing_area(job, fact);
    reader->outline[fact - facts->list.items] =
        (OutlineFigure){FIGURE_PART, NULL, meaning.path, figure.amount, figure.rounding};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        const char *name = class_namer_read(&reader->namer, ends[i]);
        if (!name) return refuse_unknown_class(job, fact->place, ends[i]);
        TRY(number_class(reader, fact->place, name, i ? &series.to : &series.from));
    }
    figure.label = arena_format(job->arena, "%s > %s", ends[0], ends[1]);
    fact_describe(fact, say(job->arena, "the matrix from %d to %d", figure.year, series.to_year), figure.amount, "ha");
    add_figure(reader, &series, figure);
    note_figure(reader, &figure, figure.label, noted);
    return true;
}

static bool read_matrices(Reader *reader) {
    Facts *facts = &reader->facts;
    for (int column = 0; MATRIX_COLUMNS[column].name && !facts->names_columns; column++) {
        bool is_there = false;
        EACH (dimension, facts->dimensions) is_there |= dimension->column == column;
        if (!is_there && MATRIX_COLUMNS[column].flags & COLUMN_REQUIRED)
            return refuse_missing_column(reader->job, facts->document, MATRIX_COLUMNS[column].name, MATRIX_COLUMNS);
    }
    EACH (dimension, facts->dimensions)
        if (dimension->column == NO_COLUMN) TRY(dimension_leave_out(facts, dimension));
    Figure *figures =
        table_regions_read(facts, FIRST_STRATUM + REGION, reader->project->constant[REGION], &reader->land->figures);
    TRY(figures);
    /* A year that cannot be read is refused with its row. */
    for (size_t i = 0; i < facts->list.count; i++)
        numeral_year(fact_cell(facts, &facts->list.items[i], YEAR), &figures[i].year);
    TRY(area_units_settle(facts, NULL, figures, &reader->land->figures, reader->project->constant[REGION]));
    bool ok = true;
    size_t noted = 0;
    for (size_t i = 0; i < facts->list.count && reader->job->faults.count < MAX_FAULTS; i++)
        if (figures[i].node >= 0) ok &= read_move(reader, &facts->list.items[i], figures[i], &noted);
    return ok && totals_check(facts, reader->outline);
}

bool refuse_repeated_land(void *job, const Figure *figure, const Figure *earlier) {
    return REFUSE(
        job, "land_repeated",
        "%s: the same land is already given at %s. Keep one, or add them up. If a column tells them apart, name "
        "it, as `{path: FILE, columns: {region: TITLE}}`",
        figure->where, earlier->where);
}

static int compare_classes(const void *a, const void *b) {
    return strcmp(((const LandClass *)a)->name, ((const LandClass *)b)->name);
}

/* Which land moves first goes by the classes' numbers, so these must not follow the order of rows and columns. */
static void sort_added_classes(Arena *arena, LandClasses *classes, size_t first_added, LandFigures *land) {
    const LandClass *as_met = arena_take(arena, g_memdup2(classes->items, classes->count * sizeof(LandClass)));
    qsort(classes->items + first_added, classes->count - first_added, sizeof(LandClass), compare_classes);
    EACH (series, land->series) {
        series->from = classes_find(classes, as_met[series->from].name);
        series->to = classes_find(classes, as_met[series->to].name);
    }
}

bool land_figures_read(Job *job, const Project *project, LandClasses *classes, LandFigures *land) {
    bool matrices = project->land_tables_have_matrices;
    bool ok = true;
    size_t first_added = classes->count;
    *land = (LandFigures){.figures = figures_open(job)};
    EACH (table, project->land_tables) {
        Reader reader = {.job = job, .project = project, .land = land};
        if (!facts_read_selected(job, &table->document, matrices ? MATRIX_COLUMNS : AREA_COLUMNS, &reader.facts)) {
            ok = false;
            continue;
        }
        Texts labels = facts_labels(&reader.facts);
        reader.namer = class_namer_open(job, table->legend, classes, &labels);
        reader.outline = NEW(job->arena, OutlineFigure, reader.facts.list.count);
        ok &= matrices ? read_matrices(&reader) : read_areas(&reader);
    }
    sort_added_classes(job->arena, classes, first_added, land);
    return ok && figures_merge(&land->figures, refuse_repeated_land, job);
}

bool table_has_matrices(const Job *job, const Document *table) {
    return table_has_columns_named(job, table, MATRIX_COLUMNS);
}
