#include "project/areas/point_strata.h"

#include "base/text.h"
#include "tables/measure.h"
#include "tables/sums.h"

#include <stdlib.h>

/* Strata may have been measured on the plane and the land on the ellipsoid, or with another outline. */
static const double MOST_AREA_MISMATCH = 0.02;

int stratum_areas_find(Arena *arena, const StratumAreas *areas, const char *name) {
    return names_find(&areas->keys, text_code(arena, name));
}

int stratum_areas_add(Arena *arena, StratumAreas *areas, const char *name, double area_ha) {
    PUSH(arena, areas->names, name);
    PUSH(arena, areas->area_ha, area_ha);
    return names_add(arena, &areas->keys, text_code(arena, name));
}

/* Of the column with the sheet's values, in the unit of its title or of its own cell. NaN if the cell is empty. */
static bool read_area_ha(Job *job, const Sheet *sheet, size_t row, size_t column, const char *unit, double *area_ha) {
    double hectares_a_unit = 1;
    TRY(sheet_amount(job, sheet, row, column, area_ha));
    if (isnan(*area_ha)) return true;
    if (!*unit) unit = sheet->value_units.items[row];
    if (!*unit) TRY(margins_unit(job, sheet->name, &sheet->frame.margins, AREA, &unit));
    TRY(area_unit_read(job, sheet->name, unit, &hectares_a_unit));
    *area_ha *= hectares_a_unit;
    return true;
}

bool stratum_areas_read(Job *job, const Document *document, StratumAreas *areas) {
    enum { CLASS, AREA_HA, UNIT };
    static const SheetColumn COLUMNS[] = {
        {"class", "map_class|stratum|분류|층", COLUMN_REQUIRED},
        {"area_ha", "area|mapped_ha|stratum_area_ha|면적", COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_VALUE},
        {"unit", "단위", 0},
        {0}};
    Sheet sheet;
    *areas = (StratumAreas){0};
    TRY(sheet_read(job, document, COLUMNS, TABLE_OF_POINTS, &sheet));
    const char *total_place = NULL;
    double total_ha = NAN;
    double parts_ha = 0;
    for (size_t row = 0; row < sheet.row_count; row++) {
        const char *label = sheet_text(&sheet, row, CLASS);
        double area_ha = 0;
        TRY(read_area_ha(job, &sheet, row, AREA_HA, sheet_text(&sheet, row, UNIT), &area_ha));
        ReceiptEntry *entry = sheet_enter_value(&sheet, row);
        *entry = (ReceiptEntry){.what = _("the areas of strata"), .unit = "ha", .amount = area_ha, .adds_up = true};
        entry_settle(entry, label_is_total(label) ? OUTCOME_TOTAL : OUTCOME_USED, NULL);
        if (label_is_total(label)) {
            total_place = sheet_place(job, &sheet, row);
            total_ha = area_ha;
            continue;
        }
        parts_ha += area_ha;
        if (!*label || isnan(area_ha) || stratum_areas_find(job->arena, areas, label) >= 0)
            return REFUSE(job, "mapped_area_malformed",
                          "%s: the class '%s' is empty, repeated or has no area. Give each class once, with its area",
                          sheet_place(job, &sheet, row), label);
        stratum_areas_add(job->arena, areas, label, area_ha);
    }
    if (fabs(total_ha - parts_ha) > sum_tolerance(total_ha, rounding_of(total_ha), areas->names.count))
        return REFUSE(
            job, "strata_total_differs",
            "%s: the total is %.8g ha, and the strata add up to %.8g ha. Give every stratum, or correct the total",
            total_place, total_ha, parts_ha);
    return sheet_close(&sheet, _("strata"));
}

typedef struct {
    PointRow row;
    size_t stratum;
    double count, weight;
} WeighedRow;

typedef struct {
    double weight, labelled_weight, labelled_count;
} StratumSums;

typedef struct {
    Job *job;
    Arena *arena;
    const PointFrame *frame;
    StratumAreas strata; /* an area is NaN until it is known */
    VECTOR(WeighedRow) rows;
    StratumSums *sums;
    bool has_weights;
} Reader;

/* Those that are not listed are numbered by name, so that the order of the rows changes nothing. */
static bool list_strata(Reader *reader, const PointRows *rows) {
    const PointFrame *frame = reader->frame;
    for (size_t i = 0; i < frame->listed.names.count; i++)
        stratum_areas_add(reader->arena, &reader->strata, frame->listed.names.items[i], frame->listed.area_ha.items[i]);
    Names met = {0};
    EACH (row, *rows) {
        if (!*row->stratum)
            return REFUSE(reader->job, "point_without_stratum",
                          "%s: the point has no stratum, while others have. Give each point its stratum",
                          sheet_place(reader->job, frame->sheet, row->row));
        if (names_find(&met, row->stratum) >= 0) continue;
        names_add(reader->arena, &met, row->stratum);
        int listed = stratum_areas_find(reader->arena, &frame->listed, row->stratum);
        if (frame->listed.names.count && listed < 0)
            return REFUSE(reader->job, "stratum_not_listed", "%s: the stratum '%s' has no area. Use one of: %s",
                          sheet_place(reader->job, frame->sheet, row->row), row->stratum,
                          text_some(reader->arena, &frame->listed.names, 40));
    }
    SORT(met.list, text_compare);
    EACH (name, met.list)
        if (stratum_areas_find(reader->arena, &reader->strata, *name) < 0)
            stratum_areas_add(reader->arena, &reader->strata, *name, NAN);
    return true;
}

static bool read_stratum_area(Reader *reader, const WeighedRow *point) {
    const Sheet *sheet = reader->frame->sheet;
    double *known_ha = &reader->strata.area_ha.items[point->stratum];
    double area_ha = 0;
    TRY(read_area_ha(reader->job, sheet, point->row.row, POINT_STRATUM_AREA, "", &area_ha));
    if (fabs(area_ha - *known_ha) > 1e-4 * *known_ha)
        return REFUSE(reader->job, "stratum_areas_differ",
                      "%s: the stratum '%s' has %.8g ha here, and %.8g ha elsewhere. Give it one area",
                      sheet_place(reader->job, sheet, point->row.row), point->row.stratum, area_ha, *known_ha);
    if (isnan(*known_ha)) *known_ha = area_ha;
    return true;
}

static bool read_row(Reader *reader, const PointRow *row) {
    Job *job = reader->job;
    const Sheet *sheet = reader->frame->sheet;
    WeighedRow point = {*row, (size_t)stratum_areas_find(reader->arena, &reader->strata, row->stratum), 1, 1};
    if (*sheet_text(sheet, row->row, POINT_COUNT)) TRY(sheet_amount(job, sheet, row->row, POINT_COUNT, &point.count));
    if (isnan(point.count)) point.count = 1;
    if (point.count != floor(point.count))
        return REFUSE(job, "sample_count_not_whole", "%s: a count of samples must be whole. Correct it",
                      sheet_place(job, sheet, row->row));
    if (reader->has_weights) TRY(sheet_amount(job, sheet, row->row, POINT_WEIGHT, &point.weight));
    if (!(point.weight > 0))
        return REFUSE(job, "point_weight_missing",
                      "%s: the point has no weight above 0, while others have. Give it one, or remove the point",
                      sheet_place(job, sheet, row->row));
    if (*sheet_text(sheet, row->row, POINT_STRATUM_AREA)) TRY(read_stratum_area(reader, &point));
    StratumSums *sums = &reader->sums[point.stratum];
    sums->weight += point.count * point.weight;
    if (!row->is_labelled || point.count == 0) return true;
    sums->labelled_weight += point.count * point.weight;
    sums->labelled_count += point.count;
    PUSH(reader->arena, reader->rows, point);
    return true;
}

static bool settle_areas(Reader *reader) {
    const PointFrame *frame = reader->frame;
    const char *name = frame->sheet->name;
    size_t count = reader->strata.names.count;
    double *area_ha = reader->strata.area_ha.items;
    Texts unknown = {0};
    double all_weight = 0;
    double all_ha = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(area_ha[i])) PUSH(reader->arena, unknown, reader->strata.names.items[i]);
        all_weight += reader->sums[i].weight;
        all_ha += area_ha[i];
    }
    if (!(all_weight > 0) && unknown.count)
        return REFUSE(reader->job, "no_points", "%s has no point that counts. Give rows with a count above 0", name);
    if (unknown.count && (unknown.count < count || (count > 1 && !reader->has_weights)))
        return REFUSE(
            reader->job, "stratum_area_missing",
            "%s: the stratum %s has no area, so its points cannot be weighed. Add a column stratum_area_ha, or "
            "a column weight",
            name, text_some(reader->arena, &unknown, 12));
    if (unknown.count && isnan(frame->land_ha))
        return REFUSE(reader->job, "points_area_missing",
                      "%s: nothing says how much land the points stand for. Give `area_ha:`, or the strata's areas",
                      name);
    if (!unknown.count && !(all_ha > 0))
        return REFUSE(reader->job, "no_mapped_area", "%s: no class has a mapped area. Give areas above 0", name);
    if (fabs(all_ha - frame->land_ha) > MOST_AREA_MISMATCH * frame->land_ha)
        return REFUSE(reader->job, "strata_not_the_land",
                      "%s: the strata add up to %s ha, and the land is %s ha. Give the areas in hectares, and points "
                      "in every stratum",
                      name, text_amount(reader->arena, all_ha), text_amount(reader->arena, frame->land_ha));
    for (size_t i = 0; i < count && !isnan(frame->land_ha); i++)
        area_ha[i] = frame->land_ha * (unknown.count ? reader->sums[i].weight / all_weight : area_ha[i] / all_ha);
    return true;
}

static bool check_strata(const Reader *reader) {
    const char *name = reader->frame->sheet->name;
    Texts empty = {0};
    Texts single = {0};
    for (size_t i = 0; i < reader->strata.names.count; i++) {
        const char *stratum = reader->strata.names.items[i];
        bool has_land = reader->strata.area_ha.items[i] > 0;
        double points = reader->sums[i].labelled_count;
        if (!has_land && points > 0)
            return REFUSE(reader->job, "stratum_without_land",
                          "%s: the stratum %s has points, but an area of 0. Give its area", name, stratum);
        if (has_land && points < 1) PUSH(reader->arena, empty, stratum);
        if (has_land && points == 1) PUSH(reader->arena, single, stratum);
    }
    if (empty.count)
        return REFUSE(
            reader->job, "stratum_without_samples",
            "%s: no labelled sample lies in the stratum %s, so its area cannot be judged. Label at least two in each",
            name, text_some(reader->arena, &empty, 12));
    if (!single.count) return true;
    return REFUSE(reader->job, "stratum_with_one_sample",
                  "%s: the stratum %s has only one sample, which gives no variance. Label at least two in each", name,
                  text_some(reader->arena, &single, 12));
}

static int compare_groups(const WeighedRow *a, const WeighedRow *b) {
    int sign = COMPARE(a->stratum, b->stratum);
    for (int i = 0; !sign && i < 2; i++) sign = COMPARE(a->row.labels[i], b->row.labels[i]);
    return sign;
}

static int compare_rows(const void *left, const void *right) {
    const WeighedRow *a = left;
    const WeighedRow *b = right;
    int sign = compare_groups(a, b);
    return sign ? sign : COMPARE(a->weight, b->weight);
}

static void gather_groups(Reader *reader, SampleDesign *design, PointRows *firsts) {
    Arena *arena = reader->job->arena;
    SORT(reader->rows, compare_rows);
    EACH (point, reader->rows) {
        if (point == reader->rows.items || compare_groups(point - 1, point)) {
            PUSH(arena, design->groups, (PointGroup){.stratum = point->stratum});
            PUSH(arena, *firsts, point->row);
        }
        PointGroup *group = &design->groups.items[design->groups.count - 1];
        group->point_count += point->count;
        group->area_ha += point->count * point->weight;
        group->squares_ha2 += point->count * point->weight * point->weight;
        group->largest_ha = point->weight;
    }
    /* So far those were weights. */
    EACH (group, design->groups) {
        double stratum_ha = reader->strata.area_ha.items[group->stratum];
        double stratum_weight = reader->sums[group->stratum].labelled_weight;
        group->area_ha = stratum_ha * group->area_ha / stratum_weight;
        group->squares_ha2 *= pow(stratum_ha / stratum_weight, 2);
        group->largest_ha *= stratum_ha / stratum_weight;
        design->area_ha += group->area_ha;
        design->point_count += group->point_count;
    }
}

bool design_of_points(Job *job, const PointFrame *frame, const PointRows *rows, SampleDesign *design,
                      PointRows *firsts) {
    g_autoptr(Arena) arena = arena_open();
    Reader reader = {.job = job, .arena = arena, .frame = frame};
    *design = (SampleDesign){0};
    *firsts = (PointRows){0};
    TRY(list_strata(&reader, rows));
    reader.sums = NEW(arena, StratumSums, reader.strata.names.count);
    EACH (row, *rows) reader.has_weights |= *sheet_text(frame->sheet, row->row, POINT_WEIGHT) != 0;
    EACH (row, *rows) TRY(read_row(&reader, row));
    TRY(settle_areas(&reader));
    TRY(check_strata(&reader));
    gather_groups(&reader, design, firsts);
    return true;
}
