#include "survey/point_table.h"

#include "base/keyset.h"
#include "base/limits.h"
#include "base/text.h"
#include "io/year_scan.h"
#include "ledger/unit_list.h"
#include "project/areas/table_classes.h"
#include "project/point_spec.h"
#include "tables/reading.h"

#include <stdlib.h>

enum { FIRST_STRATUM = POINT_COLUMN_COUNT, POINT_NAME = FIRST_STRATUM + STRATUM_COUNT, LIKE_A_WEIGHT };

static const SheetColumn COLUMNS[] = {
    POINT_COLUMNS,
    {"region", REGION_ALIASES, 0},
    STRATUM_COLUMNS_AFTER_REGION,
    {"point", "id|plot_id|plotid|표본점|표본점번호", COLUMN_PLAIN_WORD},
    {"area_ha", "area|면적|probability|inclusion_probability|추출확률", COLUMN_PLAIN_WORD},
    {"lon", "x|longitude|location_x|경도", COLUMN_PLAIN_WORD},
    {"lat", "y|latitude|location_y|위도", COLUMN_PLAIN_WORD},
    {"class_YEAR", "", COLUMN_REQUIRED | COLUMN_DATED},
    {0}};

typedef struct {
    Job *job;
    Arena *arena;
    const Project *project;
    Ledger *ledger;
    Sheet sheet;
    VECTOR(const DatedColumn *) years;
    Units points; /* one for each row */
} Reader;

static int compare_years(const void *a, const void *b) {
    return COMPARE((*(const DatedColumn *const *)a)->year, (*(const DatedColumn *const *)b)->year);
}

static bool choose_years(Reader *reader) {
    const char *prefix = reader->project->points->prefix;
    const char *name = reader->sheet.name;
    const char *stem = "";
    if (prefix) year_at_end(reader->arena, arena_format(reader->arena, "%s_2000", prefix), &stem);
    EACH (column, reader->sheet.dated) {
        if (prefix && !text_equal(column->stem, stem)) {
            sheet_leave_out_dated(&reader->sheet, column, _("the key `prefix` does not name it"));
            continue;
        }
        const DatedColumn *first = reader->years.count ? reader->years.items[0] : column;
        if (!text_equal(first->stem, column->stem))
            return REFUSE(reader->job, "point_columns_unlike",
                          "%s: the columns '%s' and '%s' both end in a year, but begin differently. Say which are the "
                          "labels, as in `prefix: %s`",
                          name, first->title, column->title, *first->stem ? first->stem : column->stem);
        PUSH(reader->arena, reader->years, column);
    }
    SORT(reader->years, compare_years);
    if (reader->years.count < 2 || reader->years.count > MAX_EPOCHS)
        return REFUSE(reader->job, "point_years_count",
                      "%s has %zu columns of labels. Give from 2 to %d, each with a title that ends in its year and "
                      "begins with any `prefix`",
                      name, reader->years.count, MAX_EPOCHS);
    EACH (column, reader->years) {
        if (column > reader->years.items && column[-1]->year == (*column)->year)
            return refuse_repeated_column(reader->job, name, (*column)->title);
        PUSH(reader->job->arena, reader->ledger->years, (*column)->year);
    }
    return true;
}

/* A point that is there twice would count twice. */
static bool check_names(const Reader *reader) {
    Names names = {0};
    for (size_t row = 0; row < reader->sheet.row_count; row++) {
        const char *name = sheet_text(&reader->sheet, row, POINT_NAME);
        if (*name && names_find(&names, name) >= 0)
            return REFUSE(reader->job, "point_repeated",
                          "%s: the point '%s' has a row already. Keep one row for each point, or give it another name",
                          sheet_place(reader->job, &reader->sheet, row), name);
        names_add(reader->arena, &names, name);
    }
    return true;
}

/* An area may be the plot's own or that which it stands for, and a probability is the inverse of a weight. */
static bool check_weights_are_named(const Reader *reader) {
    const Sheet *sheet = &reader->sheet;
    if (sheet_fills(sheet, POINT_WEIGHT)) return true;
    for (size_t row = 1; row < sheet->row_count; row++)
        if (!text_equal(sheet_text(sheet, row, LIKE_A_WEIGHT), sheet_text(sheet, 0, LIKE_A_WEIGHT)))
            return REFUSE(reader->job, "point_weight_unnamed",
                          "%s: the points differ in an area or a probability, which may be their weight. Give the land "
                          "that each stands for in a column named weight, or remove that column",
                          sheet_place(reader->job, sheet, row));
    return true;
}

static bool class_of_label(const Reader *reader, const ClassNamer *namer, size_t row, const char *label, int *number) {
    const char *name = *label ? class_namer_read(namer, label) : reader->ledger->classes.items[CLASS_NODATA].name;
    *number = name ? class_namer_number(namer, name) : -1;
    if (*number >= 0) return true;
    return REFUSE(reader->job, "point_label_unknown",
                  "%s: the label '%s' is no class, no category and no code of the legend. Correct it, or list it in a "
                  "`legend:`, as nodata if the point was not seen",
                  sheet_place(reader->job, &reader->sheet, row), label);
}

static bool read_histories(Reader *reader) {
    const Sheet *sheet = &reader->sheet;
    Names labels = {0};
    for (size_t row = 0; row < sheet->row_count; row++)
        EACH (column, reader->years) names_add(reader->arena, &labels, sheet_dated_text(sheet, row, *column));
    ClassNamer namer = class_namer_open(reader->job, reader->project->land_tables.items->legend,
                                        &reader->ledger->classes, &labels.list);
    int *class_numbers = NEW(reader->arena, int, labels.list.count);
    size_t known_count = 0; /* the labels are numbered as they are met */
    for (size_t row = 0; row < sheet->row_count; row++) {
        uint8_t *history = NEW(reader->job->arena, uint8_t, reader->years.count);
        for (size_t epoch = 0; epoch < reader->years.count; epoch++) {
            const char *text = sheet_dated_text(sheet, row, reader->years.items[epoch]);
            size_t label = (size_t)names_find(&labels, text);
            if (label == known_count) TRY(class_of_label(reader, &namer, row, text, &class_numbers[known_count++]));
            history[epoch] = (uint8_t)class_numbers[label];
        }
        PUSH(reader->arena, reader->points, (Unit){.history = history});
    }
    return true;
}

/* A row with a count of 0 is none. */
static bool is_point(const Reader *reader, size_t row) {
    double count = 1;
    return !text_to_number(sheet_text(&reader->sheet, row, POINT_COUNT), &count) || count != 0;
}

static bool is_labelled(const Reader *reader, size_t row) {
    if (!is_point(reader, row)) return false;
    for (size_t epoch = 0; epoch < reader->years.count; epoch++)
        if (reader->points.items[row].history[epoch] != CLASS_NODATA) return true;
    return false;
}

/* NULL after a refusal. */
static const char *stratum_value(const Reader *reader, size_t row, Stratum stratum, bool is_filled) {
    const char *text = sheet_text(&reader->sheet, row, FIRST_STRATUM + stratum);
    if (!*text) return stratum == REGION && is_filled ? UNASSIGNED : stratum_fallback(reader->project, stratum);
    const char *value = stratum_parse(stratum, text);
    TRY(value || REFUSE(reader->job, "stratum_value_unknown", "%s: '%s' is not a %s. %s",
                        sheet_place(reader->job, &reader->sheet, row), text, STRATUM_NAMES[stratum],
                        text_advice(reader->arena, text, stratum_choices(stratum))));
    return value;
}

static bool read_stratum(const Reader *reader, Stratum stratum) {
    bool is_filled = sheet_fills(&reader->sheet, FIRST_STRATUM + stratum);
    const char **values = NEW(reader->arena, const char *, reader->points.count);
    Names names = {0};
    for (size_t row = 0; row < reader->points.count; row++) {
        if (!is_labelled(reader, row)) continue;
        values[row] = stratum_value(reader, row, stratum, is_filled);
        TRY(values[row]);
        names_add(reader->job->arena, &names, values[row]);
    }
    if (names.list.count > MAX_CODES)
        return REFUSE(reader->job, "too_many_regions", "%s has more than the limit of %d regions. Sum some",
                      reader->sheet.name, MAX_CODES);
    Texts *sorted = &reader->ledger->strata[stratum];
    *sorted = names.list;
    SORT(*sorted, text_compare);
    for (size_t row = 0; row < reader->points.count; row++)
        if (values[row]) reader->points.items[row].strata[stratum] = (uint16_t)texts_find_sorted(sorted, values[row]);
    return true;
}

/* The number of the unit with this one's strata and history. A new unit gets the next. */
static size_t number_unit(KeySet *keys, const Unit *unit, size_t epoch_count) {
    uint64_t key[WORDS_FOR(sizeof unit->strata + MAX_EPOCHS)] = {0};
    memcpy(mempcpy(key, unit->strata, sizeof unit->strata), unit->history, epoch_count);
    return keyset_add(keys, key);
}

static PointRows merge_into_units(const Reader *reader, Units *units) {
    size_t epoch_count = reader->years.count;
    Units sorted = {0};
    for (size_t row = 0; row < reader->points.count; row++)
        if (is_labelled(reader, row)) PUSH(reader->arena, sorted, reader->points.items[row]);
    units_sort(&sorted, epoch_count);
    KeySet keys;
    keyset_init(&keys, reader->arena, WORDS_FOR(sizeof sorted.items->strata + epoch_count));
    EACH (point, sorted)
        if (number_unit(&keys, point, epoch_count) == units->count) PUSH(reader->job->arena, *units, *point);
    bool has_strata = sheet_fills(&reader->sheet, POINT_STRATUM);
    PointRows rows = {0};
    for (size_t row = 0; row < reader->points.count; row++) {
        PointRow point = {row,
                          has_strata ? sheet_text(&reader->sheet, row, POINT_STRATUM) : ONE_STRATUM,
                          is_labelled(reader, row),
                          {0}};
        if (point.is_labelled) point.labels[0] = number_unit(&keys, &reader->points.items[row], epoch_count);
        PUSH(reader->arena, rows, point);
    }
    return rows;
}

static void warn_of_gaps(const Reader *reader, const Units *units) {
    size_t unlabelled = 0;
    for (size_t row = 0; row < reader->points.count; row++)
        unlabelled += is_point(reader, row) && !is_labelled(reader, row);
    if (unlabelled)
        job_warn(reader->job, LAND_HA(reader->ledger->area_ha * (double)unlabelled / (double)reader->points.count),
                 "points_unlabelled",
                 "%s: %zu points have no label in any year. Their land is taken to be like the rest of their stratum",
                 reader->sheet.name, unlabelled);
    double with_gaps_ha = 0;
    EACH (unit, *units)
        if (memchr(unit->history, CLASS_NODATA, reader->years.count)) with_gaps_ha += unit->area_ha;
    if (with_gaps_ha > 0)
        job_warn(reader->job, LAND_HA(with_gaps_ha), "points_with_gaps",
                 "%s: points that stand for %s ha lack a label in some years, and keep their class through those",
                 reader->sheet.name, text_amount(reader->arena, with_gaps_ha));
}

static bool weigh_units(const Reader *reader, const PointRows *rows, Units *units) {
    const PointSpec *spec = reader->project->points;
    PointSample *sample = NEW(reader->job->arena, PointSample, 1);
    PointRows firsts;
    if (spec->strata.names.count && !sheet_fills(&reader->sheet, POINT_STRATUM))
        return REFUSE(reader->job, "points_without_strata",
                      "%s: `strata` gives areas, but no point has a stratum. Add a column stratum", reader->sheet.name);
    PointFrame frame = {.sheet = &reader->sheet, .listed = spec->strata, .land_ha = spec->area_ha};
    TRY(design_of_points(reader->job, &frame, rows, &sample->design, &firsts));
    sample->units = NEW(reader->job->arena, uint32_t, firsts.count);
    for (size_t i = 0; i < firsts.count; i++) {
        sample->units[i] = (uint32_t)firsts.items[i].labels[0];
        units->items[sample->units[i]].area_ha += sample->design.groups.items[i].area_ha;
    }
    EACH (unit, *units) reader->ledger->area_ha += unit->area_ha;
    reader->ledger->points = sample;
    return true;
}

bool point_table_read(Job *job, const Project *project, Ledger *ledger, Units *units) {
    g_autoptr(Arena) arena = arena_open();
    const Document *document = &project->land_tables.items->document;
    Reader reader = {.job = job, .arena = arena, .project = project, .ledger = ledger};
    TRY(sheet_read(job, document, COLUMNS, TABLE_OF_POINTS, &reader.sheet));
    TRY(choose_years(&reader));
    TRY(check_names(&reader));
    TRY(check_weights_are_named(&reader));
    TRY(read_histories(&reader));
    for (Stratum stratum = 0; stratum < STRATUM_COUNT; stratum++) TRY(read_stratum(&reader, stratum));
    PointRows rows = merge_into_units(&reader, units);
    TRY(weigh_units(&reader, &rows, units));
    warn_of_gaps(&reader, units);
    reading_note(job, document, "%s labelled points stand for %s ha, in %zu years from %d to %d",
                 text_amount(arena, ledger->points->design.point_count), text_amount(arena, ledger->area_ha),
                 ledger->years.count, ledger_first_year(ledger), ledger_last_year(ledger));
    return sheet_close(&reader.sheet, _("labelled points"));
}
