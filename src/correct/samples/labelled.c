#include "correct/samples/labelled.h"

#include "base/text.h"
#include "io/tables/measure.h"
#include "io/tables/sheet.h"

#include <string.h>

enum { MOST_LABELS = 1000 };
enum { MAP_CLASS, REFERENCE_CLASS, COUNT, FROM_YEAR, TO_YEAR };

static const SheetColumn SAMPLE_COLUMNS[] = {
    {"map_class", "map|stratum|지도분류", COLUMN_REQUIRED},
    {"reference_class", "reference|ref_class|참조분류|판독분류", COLUMN_REQUIRED},
    {"count", "표본수", COLUMN_NUMBER},
    {"from_year", "시작연도", 0},
    {"to_year", "year|연도|종료연도", 0},
    {"lon", "x", 0},
    {"lat", "y", 0},
    {"point", "", 0},
    {0}};

typedef struct {
    size_t mapped, reference;
    double count;
} Observation;

typedef struct {
    Job *job;
    Sheet sheet;
    ErrorMatrix *matrix;
    VECTOR(double) mapped_ha;
    MapSample *sample; /* NULL for tables alone */
    Names keys;
} Reader;

static int add_label(Reader *reader, const char *key, const char *label, double mapped_ha) {
    PUSH(reader->job->arena, reader->mapped_ha, mapped_ha);
    names_add(reader->job->arena, &reader->matrix->labels, label);
    return names_add(reader->job->arena, &reader->keys, key);
}

static int add_stratum(Reader *reader, size_t stratum, double mapped_ha) {
    const char *label = stratum_label(reader->job->arena, &reader->sample->strata, stratum);
    int known = names_find(&reader->keys, label);
    if (known < 0) PUSH(reader->job->arena, reader->sample->stratum_of_label, stratum);
    return known < 0 ? add_label(reader, label, label, mapped_ha) : known;
}

/* -1 if there is no such label. */
static int label_number(Reader *reader, const char *text) {
    if (!reader->sample) return names_find(&reader->keys, text_code(reader->job->arena, text));
    int stratum = stratum_named(&reader->sample->strata, text);
    return stratum < 0 ? -1 : add_stratum(reader, (size_t)stratum, 0);
}

static bool read_label(Reader *reader, size_t row, size_t column, size_t *label) {
    Job *job = reader->job;
    const char *text = sheet_text(&reader->sheet, row, column);
    const char *name = SAMPLE_COLUMNS[column].name;
    int number = label_number(reader, text);
    *label = (size_t)number;
    if (number >= 0 && (column == REFERENCE_CLASS || reader->mapped_ha.items[number] > 0)) return true;
    if (number >= 0)
        return REFUSE(
            job, "sample_without_area",
            "%s: map_class '%s' has no mapped area, so no sample can come from it. Check the areas and the years",
            sheet_place(job, &reader->sheet, row), text);
    return REFUSE(job, "sample_label_unknown", "%s: unknown %s '%s'. Use one of: %s%s",
                  sheet_place(job, &reader->sheet, row), name, text,
                  text_some(job->arena, &reader->matrix->labels.list, 40),
                  reader->sample ? "" : _("; or list it in the areas, with 0 if the map lacks it"));
}

static bool check_strata(const Reader *reader) {
    Texts empty = {0};
    Texts single = {0};
    const ErrorMatrix *matrix = reader->matrix;
    double total_ha = 0;
    for (size_t label = 0; label < matrix->labels.list.count; label++) {
        double samples = stratum_samples(matrix, label);
        total_ha += matrix->mapped_ha[label];
        if (matrix->mapped_ha[label] > 0 && samples < 1)
            PUSH(reader->job->arena, empty, matrix->labels.list.items[label]);
        if (matrix->mapped_ha[label] > 0 && samples == 1)
            PUSH(reader->job->arena, single, matrix->labels.list.items[label]);
    }
    if (empty.count)
        return REFUSE(
            reader->job, "stratum_without_samples",
            "%s: no labelled sample lies in the stratum %s, so its area cannot be judged. Label at least two in each",
            reader->sheet.name, text_some(reader->job->arena, &empty, 12));
    if (single.count)
        return REFUSE(reader->job, "stratum_with_one_sample",
                      "%s: the stratum %s has only one sample, which gives no variance. Label at least two in each",
                      reader->sheet.name, text_some(reader->job->arena, &single, 12));
    if (total_ha > 0) return true;
    return REFUSE(reader->job, "no_mapped_area", "%s: no class has a mapped area. Give areas above 0",
                  reader->sheet.name);
}

static bool count_samples(Reader *reader) {
    Job *job = reader->job;
    VECTOR(Observation) observations = {0};
    size_t unlabelled = 0;
    for (size_t row = 0; row < reader->sheet.row_count; row++) {
        Observation observation;
        unlabelled += !*sheet_text(&reader->sheet, row, REFERENCE_CLASS);
        if (!*sheet_text(&reader->sheet, row, REFERENCE_CLASS)) continue;
        TRY(read_label(reader, row, MAP_CLASS, &observation.mapped));
        TRY(read_label(reader, row, REFERENCE_CLASS, &observation.reference));
        TRY(sheet_amount(job, &reader->sheet, row, COUNT, &observation.count));
        if (isnan(observation.count)) observation.count = 1;
        if (observation.count != floor(observation.count))
            return REFUSE(job, "sample_count_not_whole", "%s: a count of samples must be whole. Correct it",
                          sheet_place(job, &reader->sheet, row));
        PUSH(job->arena, observations, observation);
    }
    size_t size = reader->mapped_ha.count;
    if (size > MOST_LABELS)
        return REFUSE(job, "too_many_strata", "%s: %zu strata are more than the limit of %d. Sample by category",
                      reader->sheet.name, size, MOST_LABELS);
    if (unlabelled)
        job_warn(job, UNKNOWN_STAKE, "samples_unlabelled",
                 "%s: %zu samples have no reference_class and were left out, which biases the result if they were the "
                 "hard ones",
                 reader->sheet.name, unlabelled);
    reader->matrix->mapped_ha = reader->mapped_ha.items;
    reader->matrix->counts = NEW(job->arena, double, size *size);
    EACH (observation, observations)
        reader->matrix->counts[observation->mapped * size + observation->reference] += observation->count;
    return check_strata(reader);
}

bool labelled_read_with_areas(Job *job, const Document *samples, const Document *areas, ErrorMatrix *matrix) {
    enum { CLASS, AREA_HA, UNIT };
    static const SheetColumn AREA_COLUMNS[] = {
        {"class", "map_class|stratum|분류", COLUMN_REQUIRED},
        {"area_ha", "area|mapped_ha|면적", COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_VALUE},
        {"unit", "단위", 0},
        {0}};
    Reader reader = {.job = job, .matrix = matrix};
    Sheet sheet;
    double scale = 1;
    *matrix = (ErrorMatrix){0};
    TRY(sheet_read(job, areas, AREA_COLUMNS, &sheet));
    for (size_t row = 0; row < sheet.row_count; row++) {
        const char *label = sheet_text(&sheet, row, CLASS);
        const char *key = text_code(job->arena, label);
        double area = 0;
        TRY(sheet_amount(job, &sheet, row, AREA_HA, &area));
        if (label_is_total(label)) continue;
        const char *unit =
            *sheet_text(&sheet, row, UNIT) ? sheet_text(&sheet, row, UNIT) : sheet.value_units.items[row];
        if (!*unit) TRY(margins_unit(job, sheet.name, &sheet.margins, AREA, &unit));
        TRY(area_unit_read(job, sheet.name, unit, &scale));
        if (!*label || isnan(area) || names_find(&reader.keys, key) >= 0)
            return REFUSE(job, "mapped_area_malformed",
                          "%s: the class '%s' is empty, repeated or has no area. Give each class once, with its area",
                          sheet_place(job, &sheet, row), label);
        add_label(&reader, key, label, area * scale);
    }
    TRY(sheet_read(job, samples, SAMPLE_COLUMNS, &reader.sheet));
    return count_samples(&reader);
}

static bool read_stratification(Reader *reader, const Ledger *ledger) {
    Job *job = reader->job;
    const Sheet *sheet = &reader->sheet;
    int years[2] = {0, 0};
    bool by_class = false;
    bool transitions = false;
    for (size_t row = 0; row < sheet->row_count; row++) {
        for (size_t i = 0; i < 2; i++) {
            int year = 0;
            TRY(sheet_year(job, sheet, row, FROM_YEAR + i, &year));
            if (row && year != years[i])
                return REFUSE(
                    job, "sample_years_differ",
                    "%s: the years differ from the first sample's. Keep each year or period in a file of its own",
                    sheet_place(job, sheet, row));
            years[i] = year;
        }
        Texts ends = text_split(job->arena, sheet_text(sheet, row, MAP_CLASS), ">");
        transitions |= ends.count > 1;
        EACH (end, ends)
            by_class |= text_choice(*end, CATEGORY_NAMES) < 0 &&
                        classes_find(&ledger->classes, class_name_parse(*end)) > CLASS_NODATA;
    }
    if (!years[1]) years[1] = ledger_last_year(ledger);
    if (!years[0]) years[0] = transitions ? ledger_first_year(ledger) : years[1];
    return stratification_make(job, sheet->name, ledger, years[0], years[1], by_class, &reader->sample->strata);
}

bool labelled_read(Job *job, const Document *samples, const Ledger *ledger, MapSample *sample) {
    *sample = (MapSample){0};
    Reader reader = {.job = job, .matrix = &sample->matrix, .sample = sample};
    TRY(sheet_read(job, samples, SAMPLE_COLUMNS, &reader.sheet));
    TRY(read_stratification(&reader, ledger));
    const double *area_ha = stratum_areas_ha(job->arena, &sample->strata);
    TRY(area_ha);
    for (size_t stratum = 0; stratum < stratum_count(&sample->strata); stratum++)
        if (area_ha[stratum] > 0) add_stratum(&reader, stratum, area_ha[stratum]);
    return count_samples(&reader);
}
