#include "factors/statistics/activity_figures.h"

#include "base/limits.h"
#include "base/text.h"
#include "factors/statistics/activity_labels.h"
#include "factors/statistics/faostat.h"
#include "factors/statistics/missing_figures.h"
#include "tables/doubt.h"
#include "tables/reading.h"
#include "tables/regions/table_regions.h"
#include "tables/selection.h"
#include "tables/sums.h"

#include <math.h>
#include <string.h>

enum { ACTIVITY, YEAR, AMOUNT, ITEM, REGION_NAME, CLASS, UNIT, UNCERTAINTY, SOURCE, SYSTEM, FACILITY, BASIS };

static const SheetColumn COLUMNS[] = {
    {"activity", "활동|활동자료|구분", COLUMN_REQUIRED},
    {"year", YEAR_ALIASES, COLUMN_REQUIRED | COLUMN_YEAR},
    {"amount", "value|obs_value|quantity|양|수량|값|활동량|데이터", COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_VALUE},
    {"item", "항목|품목|축종", COLUMN_LEVELS},
    {"region", REGION_COLUMN, COLUMN_LEVELS},
    {"class", "분류|클래스|임상", COLUMN_LEVELS},
    {"unit", "units|단위|unit_measure|unit_of_measure", 0},
    {"uncertainty_pct", "uncertainty|불확도|불확실성", COLUMN_NUMBER},
    {"source", "출처", 0},
    {"system", SYSTEM_ALIASES, 0},
    {"site", SITE_ALIASES, COLUMN_PLAIN_WORD},
    {"basis", "집계기준", COLUMN_PLAIN_WORD},
    {0}};

typedef struct {
    Job *job;
    const Vocabulary *vocabulary;
    ActivityFigures *read;
    Facts facts;
    size_t noted;
} Reader;

static bool fits(Measure measure, const char *unit) {
    double scale = 0;
    return *unit && unit_scale(measure, unit, &scale);
}

/* Growing stock comes per hectare, or as a total. Its unit tells which, or else its label. */
static bool is_volume(const Facts *facts, const Fact *fact, const ActivityMeaning *meaning) {
    if (meaning->kind->measure != VOLUME_PER_AREA) return false;
    if (*fact->unit) return (meaning->is_total_volume || facts->names_columns) && fits(VOLUME, fact->unit);
    bool states_total = false;
    bool states_mean = false;
    EACH (unit, facts->frame.margins.units) {
        states_total |= fits(VOLUME, *unit);
        states_mean |= fits(VOLUME_PER_AREA, *unit);
    }
    if (facts->names_columns) return states_total && !states_mean;
    return meaning->is_total_volume && (states_total || !states_mean);
}

/* The unit without what it says of the mass, which `*is_dry` tells: "t dm", "dry t", "건조톤" or "t BOD". */
static const char *plain_mass_unit(Arena *arena, const ActivityKind *kind, const char *unit, bool *is_dry) {
    if (!kind || !(kind->dry_share || kind->substance)) return unit;
    const char *words = kind->dry_share ? "dry|dm|ds|건조|건량|wet|습량" : kind->substance;
    const char *word = text_capture(arena, words, unit);
    if (!word) return unit;
    *is_dry = kind->dry_share && !text_capture(arena, "wet|습", word);
    g_autoptr(GString) plain = g_string_new(unit);
    g_string_replace(plain, word, "", 1);
    g_string_replace(plain, "()", "", 1);
    return text_clean(arena, plain->str);
}

static bool make_wet(const Reader *reader, const Fact *fact, const Activity *like, double *scale) {
    const Parameter *parameter = like->kind->dry_share;
    FactorQuery query = {
        .values = {[BY_ITEM] = like->item, [BY_SYSTEM] = like->system, [BY_FACILITY] = like->facility}};
    const Factor *factor = factors_choose(reader->vocabulary->factors, parameter, &query).factor;
    double dry_share = factor ? factor_value(factor, fact->year, false) : NAN;
    *scale /= dry_share;
    if (dry_share > 0) return true;
    return REFUSE(reader->job, "dry_matter_unknown",
                  "%s: the tonnes are dry, and %s has no %s. Give that factor, or wet tonnes", fact->place, like->item,
                  parameter->name);
}

static Measure measure_of(const StatisticSeries *series) {
    if (series->figures == FIGURES_OF_VOLUME) return VOLUME;
    return series->like.kind ? series->like.kind->measure : AREA;
}

static bool read_scale(const Reader *reader, const Fact *fact, const StatisticSeries *series, double *scale,
                       bool *is_dry) {
    Job *job = reader->job;
    const Facts *facts = &reader->facts;
    const ActivityKind *kind = series->like.kind;
    const char *name = kind ? kind->name : _("forest area");
    Measure measure = measure_of(series);
    const char *unit = fact->unit;
    /* A mean's label may give just the volume's unit. */
    if (measure == VOLUME_PER_AREA && fits(VOLUME, unit)) measure = VOLUME;
    *scale = 1;
    if (strchr(fact->value, '%')) {
        if (measure == SHARE) return true;
        return REFUSE(job, "activity_not_share", "%s: %s is not a share. Give it in %s", fact->place, name,
                      unit_examples(measure));
    }
    TRY(fact_unit(facts, fact, measure, &unit));
    if (!*unit) facts_assume_unit(facts, name, measure_base_unit(measure));
    reading_note(job, facts->document, "unit of %s: %s", name, *unit ? unit : measure_base_unit(measure));
    const char *plain = plain_mass_unit(job->arena, kind, unit, is_dry);
    return activity_unit_read(job, fact->place, unit_scale(measure, plain, scale) ? plain : unit, name, measure, scale);
}

static bool read_amount(const Reader *reader, const Fact *fact, const ActivityKind *kind, double *amount) {
    NumberCell cell = fact_number(&reader->facts, fact, AMOUNT);
    TRY(kind && kind->may_be_negative ? numeral_read(reader->job, cell, amount)
                                      : numeral_read_amount(reader->job, cell, amount));
    /* In published statistics a dash is none. In toji's own form it is no figure. */
    bool is_mean = kind && kind->measure == VOLUME_PER_AREA;
    if (numeral_is_dash(fact->value) && !reader->facts.names_columns && !is_mean) *amount = 0;
    if (isnan(*amount) && missing_is_zero(reader->facts.document) && !is_mean) *amount = 0;
    return true;
}

/* The cell, or else the table's key; "" if the activity does not take it. */
static const char *handling_text(const Reader *reader, const Fact *fact, int column, bool is_taken) {
    const Document *document = reader->facts.document;
    const char *text = fact_cell(&reader->facts, fact, column);
    if (!*text) text = document_key(reader->job->arena, document, COLUMNS[column].name);
    if (!*text || text_equal(text, "-")) return "";
    if (is_taken) return text;
    job_warn(reader->job, NO_STAKE, "handling_unused",
             "%s: the column '%s' does not apply to some activities, and is not used there", document->name,
             COLUMNS[column].name);
    return "";
}

/* How and where it was handled. */
static bool read_handling(const Reader *reader, const Fact *fact, Activity *like) {
    static const char *const BASES[] = {"origin", "treatment", "발생지", "처리지", NULL};
    const ActivityKind *kind = like->kind;
    const char *system = handling_text(reader, fact, SYSTEM, kind->systems);
    const char *facility = handling_text(reader, fact, FACILITY, kind->has_facilities);
    const char *basis = handling_text(reader, fact, BASIS, kind->has_facilities);
    if (kind->systems) TRY(vocabulary_read_system(reader->vocabulary, fact->place, kind, system, &like->system));
    if (*facility) like->facility = text_compact(reader->job->arena, facility);
    int choice = *basis ? text_choice(basis, BASES) : *facility != '\0';
    like->by_treatment = kind->is_waste && choice % 2;
    if (choice >= 0) return true;
    return REFUSE(reader->job, "waste_basis_unknown", "%s: the basis is '%s'. Write origin or treatment", fact->place,
                  basis);
}

/* A fact as its cell gives it, before the totals are checked. */
typedef struct {
    StatisticSeries series;
    bool is_dry;
} FactReading;

static bool read_fact(const Reader *reader, const Fact *fact, const ActivityMeaning *meaning, FactReading *reading,
                      OutlineFigure *outline) {
    const ActivityKind *kind = meaning->kind;
    StatisticSeries *series = &reading->series;
    *series = (StatisticSeries){
        FIGURES_OF_AREA, {.kind = kind, .item = meaning->item, .land = meaning->land, .system = "", .facility = ""}};
    if (kind) series->figures = is_volume(&reader->facts, fact, meaning) ? FIGURES_OF_VOLUME : FIGURES_OF_ACTIVITY;
    if (kind && meaning->role == FIGURE_PART) {
        TRY(read_handling(reader, fact, &series->like));
        if (kind->check_row) TRY(kind->check_row(reader->job, fact->place, &series->like));
    }
    double amount = NAN;
    double scale = 1;
    TRY(read_amount(reader, fact, kind, &amount));
    TRY(read_scale(reader, fact, series, &scale, &reading->is_dry));
    /* The figures of toji's own form are the user's, and are not taken as rounded. */
    double rounding = reader->facts.names_columns || isnan(amount) ? 0 : rounding_of(amount) * scale;
    *outline = (OutlineFigure){meaning->role, kind, meaning->path, amount * scale, rounding};
    if (meaning->role == FIGURE_TOTAL)
        fact_describe(fact, meaning->title, outline->amount, measure_base_unit(measure_of(series)));
    return true;
}

/* An amount that flows, as lime or waste does, is less in a quarter than in the year. A date is that of the record. */
static bool is_for_part_of_year(const Fact *fact, const ActivityKind *kind) {
    bool flows = kind && (kind->is_event || kind->measure <= CARBON_DIOXIDE || kind->measure == VOLUME);
    return flows && *fact->period &&
           (kind->is_event || !text_matches("[0-9][-.월] ?[0-9]|[0-9]/[0-9]{2}", fact->period));
}

static bool add_figure(Reader *reader, const Fact *fact, const FactReading *reading, Figure figure) {
    Job *job = reader->job;
    const Activity *like = &reading->series.like;
    const ActivityKind *kind = like->kind;
    TRY(numeral_read_amount(job, fact_number(&reader->facts, fact, UNCERTAINTY), &figure.uncertainty_pct));
    double wet_a_dry_tonne = 1;
    if (reading->is_dry) TRY(make_wet(reader, fact, like, &wet_a_dry_tonne));
    figure.amount *= wet_a_dry_tonne;
    figure.series = statistic_series_number(reader->read, &reading->series);
    if (isnan(figure.amount)) {
        fact_warn_missing(&reader->facts, fact);
        PUSH(job->arena, reader->read->missing,
             (MissingFigure){figure, fact->value, fact_is_gap_in_row(&reader->facts, fact)});
        return true;
    }
    if (is_for_part_of_year(fact, kind)) {
        figure.label = arena_format(job->arena, "%s\n%s", figure.label, fact->period);
        figure.is_for_part_of_year = true;
    }
    /* Herds are counted each quarter. */
    if (kind && kind->measure == HEADS) figure.period = fact->period;
    PUSH(job->arena, reader->read->figures.list, figure);
    const char *what =
        kind ? activity_title(job->arena, like) : say(job->arena, "area of %s", *like->land ? like->land : "forest");
    Measure measure = measure_of(&reading->series);
    const char *title = *figure.period ? say(job->arena, "%s, count of %s", what, figure.period) : what;
    fact_describe(fact, title, figure.amount, measure_base_unit(measure));
    fact->entry->adds_up = measure != SHARE && measure != VOLUME_PER_AREA;
    if (!job->readings || ++reader->noted > ROWS_SHOWN) return true;
    const char *region = reader->read->figures.nodes.items[figure.node].name;
    reading_note(job, reader->facts.document, "%s: %s%s%d, %s: %s", say_line_of(job->arena, fact->place), region,
                 *region ? ", " : "", fact->year, what, text_amount(job->arena, figure.amount));
    return true;
}

static void leave_out(const Facts *facts, const Fact *fact, const ActivityMeaning *meaning) {
    if (!meaning->reason)
        fact_settle(facts, fact, meaning->title, OUTCOME_LEFT_OUT, _("toji has no use for this measure"));
    else
        fact_settle(facts, fact, meaning->title, *meaning->reason ? OUTCOME_LEFT_OUT : OUTCOME_TOTAL, meaning->reason);
}

/* Lists as many faults as it can. `placed` has each fact's region. */
static bool read_facts(Reader *reader, const ActivityMeaning *meanings, const Figure *placed) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = reader->job;
    const Facts *facts = &reader->facts;
    FactReading *readings = NEW(arena, FactReading, facts->list.count);
    OutlineFigure *outline = NEW(arena, OutlineFigure, facts->list.count);
    bool ok = true;
    for (size_t i = 0; i < facts->list.count && job->faults.count < MAX_FAULTS; i++) {
        const Fact *fact = &facts->list.items[i];
        if (placed[i].node < 0) continue;
        if (meanings[i].role == FIGURE_APART)
            leave_out(facts, fact, &meanings[i]);
        else if (meanings[i].role == FIGURE_TOTAL && table_is_from_old_ledger(facts->document))
            fact_settle(facts, fact, meanings[i].title, OUTCOME_TOTAL, NULL); /* its release never read it */
        else if (meanings[i].role == FIGURE_PART || cell_is_number(fact->value))
            ok &= read_fact(reader, fact, &meanings[i], &readings[i], &outline[i]);
    }
    TRY(ok && job->faults.count < MAX_FAULTS);
    TRY(facts_check_unused_columns(facts));
    TRY(totals_check(facts, outline));
    for (size_t i = 0; i < facts->list.count && job->faults.count < MAX_FAULTS; i++) {
        if (outline[i].role != FIGURE_PART) continue;
        Figure figure = placed[i];
        figure.amount = outline[i].amount;
        figure.rounding = outline[i].rounding;
        figure.label = meanings[i].addend;
        ok &= add_figure(reader, &facts->list.items[i], &readings[i], figure);
    }
    return ok;
}

static bool read_file(Reader *reader, const Document *file, const LandClasses *classes, const RegionIndex *regions) {
    Job *job = reader->job;
    if (is_faostat_table(reader->vocabulary, file)) return faostat_read(reader->vocabulary, file, reader->read);
    Facts *facts = &reader->facts;
    size_t faults_before = job->faults.count;
    size_t figures_before = reader->read->figures.list.count;
    LandClasses unchanged = *classes;
    TRY(facts_read_selected(job, file, COLUMNS, facts));
    Texts labels = facts_labels(facts);
    ClassNamer namer = class_namer_open(job, NULL, &unchanged, &labels);
    ActivityColumns columns = {ACTIVITY, ITEM, CLASS, REGION_NAME};
    const ActivityMeaning *meanings = activity_labels_read(facts, columns, reader->vocabulary, &namer, regions);
    TRY(meanings);
    const Figure *placed = table_regions_read(facts, REGION_NAME, NULL, &reader->read->figures);
    TRY(placed);
    TRY(read_facts(reader, meanings, placed) && job->faults.count == faults_before);
    TRY(years_check_whole(reader->read, figures_before));
    return reader->read->figures.list.count > figures_before || doubt_no_figures(facts);
}

static bool refuse_repeat(void *state, const Figure *figure, const Figure *earlier) {
    const ActivityFigures *read = state;
    Job *job = read->figures.job;
    const Activity *like = &read->series.items[figure->series].like;
    return REFUSE(job, "activity_repeated",
                  "%s: %s for %d is already given at %s. Keep one, or add them up. If a column tells them apart, pick "
                  "with `{path: FILE, columns: NAME}`",
                  figure->where, like->kind ? activity_title(job->arena, like) : _("the area"), figure->year,
                  earlier->where);
}

bool activity_figures_read(Job *job, const Documents *files, const LandClasses *classes, const RegionIndex *regions,
                           const Factors *factors, ActivityFigures *read) {
    Vocabulary vocabulary = vocabulary_open(job, factors);
    bool ok = true;
    *read = (ActivityFigures){.figures = figures_open(job)};
    /* A population is the first series, since it shares out the others. */
    EACH (kind, factors->catalogue->kinds) {
        if (!(*kind)->counts_people) continue;
        Activity like = {.kind = *kind, .item = (*kind)->items, .land = "", .system = "", .facility = ""};
        statistic_series_number(read, &(StatisticSeries){FIGURES_OF_ACTIVITY, like});
    }
    EACH (file, *files)
        ok &= read_file(&(Reader){.job = job, .vocabulary = &vocabulary, .read = read}, file, classes, regions);
    return ok && figures_merge(&read->figures, refuse_repeat, read);
}
