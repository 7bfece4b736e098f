#include "correct/samples/labelled.h"

#include "base/text.h"
#include "correct/samples/sample_file.h"

#include <stdlib.h>

enum { MOST_LABELS = 1000 };
/* A sample that misses a mapped area by this many standard errors was not drawn as its file says. */
static const double MOST_DEVIATIONS = 5;

/* Of one period. */
typedef struct {
    Job *job;
    const SampleFile *file;
    const SamplePeriod *period;
    StratumAreas labels; /* with their mapped areas */
    MapSample *sample;   /* NULL for tables alone */
    GHashTable *met;     /* each text's label, plus 1 */
} Reader;

static int add_stratum(Reader *reader, size_t stratum, double mapped_ha) {
    Arena *arena = reader->job->arena;
    const char *label = stratum_label(arena, &reader->sample->strata, stratum);
    int known = stratum_areas_find(arena, &reader->labels, label);
    if (known >= 0) return known;
    PUSH(arena, reader->sample->stratum_of_label, stratum);
    return stratum_areas_add(arena, &reader->labels, label, mapped_ha);
}

/* -1 if there is no such label. */
static int find_label(Reader *reader, const char *text) {
    Arena *arena = reader->job->arena;
    if (reader->sample) {
        int stratum = stratum_named(&reader->sample->strata, text);
        return stratum < 0 ? -1 : add_stratum(reader, (size_t)stratum, 0);
    }
    int known = stratum_areas_find(arena, &reader->labels, text);
    /* The areas are then the strata's, and nothing lists the labels. */
    if (known < 0 && *text && reader->period->has_own_strata) return stratum_areas_add(arena, &reader->labels, text, 0);
    return known;
}

static bool read_label(Reader *reader, const LabelledPoint *point, bool of_map, size_t *label) {
    Job *job = reader->job;
    const char *text = of_map ? point->map : point->reference;
    int number = GPOINTER_TO_INT(g_hash_table_lookup(reader->met, text)) - 1;
    if (number < 0) number = find_label(reader, text);
    g_hash_table_insert(reader->met, (char *)text, GINT_TO_POINTER(number + 1));
    *label = (size_t)number;
    if (reader->labels.names.count > MOST_LABELS)
        return REFUSE(job, "too_many_strata", "%s: %zu strata are more than the limit of %d. Sample by category",
                      reader->file->sheet.name, reader->labels.names.count, MOST_LABELS);
    if (number < 0)
        return REFUSE(job, "sample_label_unknown", "%s: unknown %s '%s'. Use one of: %s%s",
                      sheet_place(job, &reader->file->sheet, point->row), of_map ? "map_class" : "reference_class",
                      text, text_some(job->arena, &reader->labels.names, 40),
                      reader->sample ? "" : _("; or list it in the areas, with 0 if the map lacks it"));
    bool knows_mapped_areas = reader->sample || !reader->period->has_own_strata;
    if (!of_map || !knows_mapped_areas || reader->labels.area_ha.items[number] > 0) return true;
    return REFUSE(job, "sample_without_area",
                  "%s: map_class '%s' has no mapped area, so no sample can come from it. Check the areas and the years",
                  sheet_place(job, &reader->file->sheet, point->row), text);
}

static bool read_points(Reader *reader, Arena *arena, PointRows *rows) {
    const SamplePeriod *period = reader->period;
    g_autoptr(GHashTable) met = g_hash_table_new(g_str_hash, g_str_equal);
    reader->met = met;
    size_t unlabelled = 0;
    EACH (point, period->points) {
        PointRow row = {.row = point->row, .stratum = point->stratum, .is_labelled = *point->reference};
        unlabelled += !row.is_labelled;
        if (!row.is_labelled && !(period->has_own_strata && *point->stratum)) continue;
        if (row.is_labelled && period->has_map_labels) TRY(read_label(reader, point, true, &row.labels[0]));
        if (row.is_labelled) TRY(read_label(reader, point, false, &row.labels[1]));
        if (!period->has_own_strata) row.stratum = reader->labels.names.items[row.labels[0]];
        PUSH(arena, *rows, row);
    }
    if (unlabelled)
        job_warn(reader->job, UNKNOWN_STAKE, "samples_unlabelled",
                 "%s: %zu samples have no reference_class and were left out, which biases the result if they were the "
                 "hard ones",
                 reader->file->sheet.name, unlabelled);
    return true;
}

/* `frame` has the areas of the period's own strata, if any are listed. */
static bool read_matrix(Reader *reader, PointFrame frame, ErrorMatrix *matrix) {
    g_autoptr(Arena) scratch = arena_open();
    Arena *arena = reader->job->arena;
    PointRows rows = {0};
    PointRows firsts;
    TRY(read_points(reader, scratch, &rows));
    frame.sheet = &reader->file->sheet;

    if (!reader->period->has_own_strata) frame = (PointFrame){frame.sheet, reader->labels, NAN};
    TRY(design_of_points(reader->job, &frame, &rows, &matrix->design, &firsts));
    EACH (name, reader->labels.names) names_add(arena, &matrix->labels, *name);
    matrix->mapped_ha = reader->labels.area_ha.items;
    matrix->has_map_labels = reader->period->has_map_labels;
    matrix->map_labels = NEW(arena, size_t, firsts.count);
    matrix->reference_labels = NEW(arena, size_t, firsts.count);
    for (size_t i = 0; i < firsts.count; i++) {
        matrix->map_labels[i] = firsts.items[i].labels[0];
        matrix->reference_labels[i] = firsts.items[i].labels[1];
    }
    return true;
}

static AreaInterval sampled_mapped_area(const ErrorMatrix *matrix, size_t label) {
    g_autoptr(Arena) arena = arena_open();
    double *is_mapped = NEW(arena, double, matrix->design.groups.count);
    for (size_t i = 0; i < matrix->design.groups.count; i++) is_mapped[i] = matrix->map_labels[i] == label;
    return design_interval(&matrix->design, is_mapped, MOST_DEVIATIONS);
}

/* Where the areas are the strata's, nothing lists the labels. A slip in one would make a class of its own. */
static bool check_free_labels(Job *job, const char *file_name, const ErrorMatrix *matrix) {
    enum { MOST_SLIPS = 2, LETTERS_A_SLIP = 6 };
    const char *const *labels = matrix->labels.list.items;
    for (size_t label = 0; label < matrix->labels.list.count; label++)
        for (size_t mapped = 0; matrix->mapped_ha[label] == 0 && mapped < matrix->labels.list.count; mapped++) {
            size_t most_slips = MIN(strlen(labels[label]) / LETTERS_A_SLIP, MOST_SLIPS);
            if (matrix->mapped_ha[mapped] > 0 && text_distance(labels[label], labels[mapped]) <= most_slips)
                return REFUSE(job, "sample_label_slip",
                              "%s: the reference '%s' is on no point's map, but is nearly '%s'. Correct it or, if it "
                              "is another class, give it a name less alike",
                              file_name, labels[label], labels[mapped]);
        }
    return true;
}

bool refuse_source_of_areas(Job *job) {
    return REFUSE(job, "mapped_areas_source",
                  "mapped areas come from a results folder or from --areas. Give one of them");
}

bool labelled_read_with_areas(Job *job, const Document *samples, const Document *areas, ErrorMatrices *matrices) {
    StratumAreas listed = {0};
    SampleFile file;
    *matrices = (ErrorMatrices){0};
    if (areas) TRY(stratum_areas_read(job, areas, &listed));
    TRY(sample_file_read(job, samples, NULL, &listed, &file));
    EACH (period, file.periods) {
        if (!areas && !(period->has_own_strata && sheet_fills(&file.sheet, POINT_STRATUM_AREA)))
            return refuse_source_of_areas(job);
        if (areas && file.periods.count > 1 && !period->has_own_strata)
            return REFUSE(job, "areas_of_one_period",
                          "%s has several years or periods, and %s can have the mapped areas of only one. Give the "
                          "results folder in place of --areas, or one period at a time",
                          samples->name, areas->name);
        Reader reader = {.job = job, .file = &file, .period = period};
        if (!period->has_own_strata) reader.labels = listed;
        ErrorMatrix matrix = {.from_year = period->from_year ? period->from_year : period->to_year,
                              .to_year = period->to_year};
        TRY(read_matrix(&reader, (PointFrame){.listed = listed, .land_ha = NAN}, &matrix));
        for (size_t label = 0; period->has_own_strata && label < matrix.labels.list.count; label++)
            matrix.mapped_ha[label] = matrix.has_map_labels ? sampled_mapped_area(&matrix, label).area_ha : NAN;
        if (period->has_own_strata) TRY(check_free_labels(job, samples->name, &matrix));
        PUSH(job->arena, *matrices, matrix);
    }
    return true;
}

static bool read_stratification(const Reader *reader, const Ledger *ledger) {
    g_autoptr(Arena) arena = arena_open();
    const SamplePeriod *period = reader->period;
    Names texts = {0};
    bool by_class = false;
    bool transitions = false;
    EACH (point, period->points) names_add(arena, &texts, period->has_map_labels ? point->map : point->reference);
    EACH (text, texts.list) {
        Texts ends = text_split(arena, *text, ">");
        transitions |= ends.count > 1;
        EACH (end, ends)
            by_class |= text_choice(*end, CATEGORY_NAMES) < 0 &&
                        classes_find(&ledger->classes, class_name_parse(*end)) > CLASS_NODATA;
    }
    int to_year = period->to_year ? period->to_year : ledger_last_year(ledger);
    int from_year = transitions ? ledger_first_year(ledger) : to_year;
    if (period->from_year) from_year = period->from_year;
    return stratification_make(reader->job, reader->file->sheet.name, ledger, from_year, to_year, by_class,
                               &reader->sample->strata);
}

/* The points also estimate the mapped areas, which are known. That tests their strata and weights. */
static bool check_against_maps(const Reader *reader) {
    const ErrorMatrix *matrix = &reader->sample->matrix;
    Arena *arena = reader->job->arena;
    for (size_t label = 0; label < matrix->labels.list.count; label++) {
        AreaInterval sampled = sampled_mapped_area(matrix, label);
        double mapped_ha = matrix->mapped_ha[label];
        double rounding_ha = 1e-9 * matrix->design.area_ha;
        if (mapped_ha >= sampled.low_ha - rounding_ha && mapped_ha <= sampled.high_ha + rounding_ha) continue;
        return REFUSE(reader->job, "sample_unlike_maps",
                      "%s: by its points, the maps show %s ha of %s in %d, but they show %s ha. So the points are not "
                      "weighed as they were drawn. Give each its stratum and stratum_area_ha, or its weight",
                      reader->file->sheet.name, text_amount(arena, round(sampled.area_ha)),
                      matrix->labels.list.items[label], matrix->to_year, text_amount(arena, round(mapped_ha)));
    }
    return true;
}

static bool read_period(Reader *reader, const Ledger *ledger) {
    g_autoptr(Arena) arena = arena_open();
    MapSample *sample = reader->sample;
    TRY(read_stratification(reader, ledger));
    const double *area_ha = stratum_areas_ha(arena, &sample->strata);
    TRY(area_ha);
    for (size_t stratum = 0; stratum < stratum_count(&sample->strata); stratum++)
        if (area_ha[stratum] > 0) add_stratum(reader, stratum, area_ha[stratum]);
    sample->matrix.from_year = ledger->years.items[sample->strata.from_epoch];
    sample->matrix.to_year = ledger->years.items[sample->strata.to_epoch];
    TRY(read_matrix(reader, (PointFrame){.land_ha = ledger->area_ha}, &sample->matrix));
    if (!reader->period->has_own_strata || !reader->period->has_map_labels) return true;
    return check_against_maps(reader);
}

static int compare_years(const void *left, const void *right) {
    const ErrorMatrix *a = &((const MapSample *)left)->matrix;
    const ErrorMatrix *b = &((const MapSample *)right)->matrix;
    return a->to_year != b->to_year ? COMPARE(a->to_year, b->to_year) : COMPARE(a->from_year, b->from_year);
}

bool labelled_read(Job *job, const Document *samples, const Ledger *ledger, MapSamples *read) {
    SampleFile file;
    *read = (MapSamples){0};
    TRY(sample_file_read(job, samples, &ledger->years, NULL, &file));
    EACH (period, file.periods) {
        MapSample sample = {0};
        TRY(read_period(&(Reader){.job = job, .file = &file, .period = period, .sample = &sample}, ledger));
        EACH (earlier, *read)
            if (!compare_years(earlier, &sample))
                return REFUSE(job, "sample_period_twice",
                              "%s: the samples of %d have their years written in two ways. Write them alike",
                              samples->name, sample.matrix.to_year);
        PUSH(job->arena, *read, sample);
    }
    SORT(*read, compare_years);
    return true;
}

ErrorMatrices sample_matrices(Arena *arena, const MapSamples *samples) {
    ErrorMatrices matrices = {0};
    EACH (sample, *samples) PUSH(arena, matrices, sample->matrix);
    return matrices;
}

Category sample_category(const MapSample *sample, size_t end) {
    return sample->strata.by_class ? sample->strata.ledger->classes.items[end].category : (Category)end;
}

void warn_of_unmapped_label(Job *job, const char *label, double area_ha) {
    job_warn(job, CHANGED_HA(area_ha), "sampled_class_unmapped",
             "the samples find %s ha of %s, which the maps never show, so adjusted emissions leave it out",
             text_amount(job->arena, area_ha), label);
}
