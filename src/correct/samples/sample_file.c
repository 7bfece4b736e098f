#include "correct/samples/sample_file.h"

#include "base/limits.h"
#include "base/text.h"

enum { MAP_CLASS = POINT_COLUMN_COUNT, REFERENCE_CLASS, FROM_YEAR, TO_YEAR };

#define REFERENCE_ALIASES "reference|ref_class|참조분류|판독분류"
// clang-format off
#define YEAR_AND_PLACE_COLUMNS \
    {"from_year", "시작연도", 0}, {"to_year", "year|연도|종료연도", 0}, {"lon", "x", 0}, {"lat", "y", 0}, {"point", "", 0}
// clang-format on

static const SheetColumn COLUMNS[] = {POINT_COLUMNS,
                                      {"map_class", "map|지도분류", 0},
                                      {"reference_class", REFERENCE_ALIASES, COLUMN_REQUIRED | COLUMN_DATED},
                                      YEAR_AND_PLACE_COLUMNS,
                                      {0}};

/* Under `strata: map_class`, which is also how ledgers before version 5 were read. No title is the first three's. */
static const SheetColumn COLUMNS_OF_MAP_STRATA[] = {{"its stratum", "", COLUMN_PLAIN_WORD},
                                                    {"its area", "", COLUMN_PLAIN_WORD},
                                                    {"its weight", "", COLUMN_PLAIN_WORD},
                                                    {"count", "표본수", COLUMN_NUMBER},
                                                    {"map_class", "map|stratum|지도분류", COLUMN_REQUIRED},
                                                    {"reference_class", REFERENCE_ALIASES, COLUMN_REQUIRED},
                                                    YEAR_AND_PLACE_COLUMNS,
                                                    {0}};

#define MAP_STEMS "map|map_class|지도|지도분류"
#define REFERENCE_STEMS "reference|reference_class|ref|ref_class|label|참조|참조분류|판독|판독분류"

static SamplePeriod *period_of(Arena *arena, SampleFile *file, int from_year, int to_year) {
    EACH (period, file->periods)
        if (period->from_year == from_year && period->to_year == to_year) return period;
    PUSH(arena, file->periods, (SamplePeriod){.from_year = from_year, .to_year = to_year});
    return &file->periods.items[file->periods.count - 1];
}

/* Whether the strata only give other names to the map's labels. */
static bool strata_rename_map_labels(const SamplePeriod *period) {
    g_autoptr(Arena) arena = arena_open();
    Names strata = {0};
    Names labels = {0};
    EACH (point, period->points)
        if (names_add(arena, &strata, point->stratum) != names_add(arena, &labels, point->map)) return false;
    return true;
}

static bool is_listed(Arena *arena, const StratumAreas *listed, const char *name) {
    return listed && stratum_areas_find(arena, listed, name) >= 0;
}

/* In a file with no `map_class`, `stratum` is another name for that column, unless the strata are plainly their own. */
static bool strata_are_map_labels(Arena *arena, const Sheet *sheet, const StratumAreas *listed,
                                  const SamplePeriod *period) {
    if (sheet_fills(sheet, POINT_STRATUM_AREA) || sheet_fills(sheet, POINT_WEIGHT)) return false;
    bool is_one_stratum = true;
    bool lists_a_label = !listed || !listed->names.count;
    EACH (point, period->points) {
        is_one_stratum &= text_equal(point->stratum, ONE_STRATUM);
        lists_a_label = lists_a_label || is_listed(arena, listed, point->reference);
    }
    return lists_a_label && !is_one_stratum;
}

static bool choose_strata(Job *job, const Sheet *sheet, const StratumAreas *listed, SamplePeriod *period) {
    bool has_strata = false;
    EACH (point, period->points) {
        has_strata |= *point->stratum != 0;
        period->has_map_labels |= *point->map != 0;
    }
    if (!period->has_map_labels && !has_strata)
        return refuse_missing_column(job, &(Document){.name = sheet->name}, COLUMNS[MAP_CLASS].name, COLUMNS);
    if (!period->has_map_labels) {
        period->has_map_labels = strata_are_map_labels(job->arena, sheet, listed, period);
        period->has_own_strata = !period->has_map_labels;
        EACH (point, period->points) point->map = period->has_map_labels ? point->stratum : "";
        return true;
    }
    const LabelledPoint *first = period->points.items;
    bool only_strata_are_listed =
        is_listed(job->arena, listed, first->stratum) && !is_listed(job->arena, listed, first->map);
    bool have_own_areas = only_strata_are_listed || sheet_fills(sheet, POINT_STRATUM_AREA);
    period->has_own_strata = has_strata && (have_own_areas || !strata_rename_map_labels(period));
    return true;
}

static bool read_rows_of_periods(Job *job, const StratumAreas *listed, SampleFile *file) {
    const Sheet *sheet = &file->sheet;
    for (size_t row = 0; row < sheet->row_count; row++) {
        int from_year = 0;
        int to_year = 0;
        TRY(sheet_year(job, sheet, row, FROM_YEAR, &from_year));
        TRY(sheet_year(job, sheet, row, TO_YEAR, &to_year));
        if (row && !to_year != !file->periods.items->to_year)
            return REFUSE(job, "sample_years_differ",
                          "%s: some samples have a year and others have none. Give each its year or period",
                          sheet_place(job, sheet, row));
        SamplePeriod *period = period_of(job->arena, file, from_year, to_year);
        PUSH(job->arena, period->points,
             (LabelledPoint){row, sheet_text(sheet, row, MAP_CLASS), sheet_text(sheet, row, REFERENCE_CLASS),
                             sheet_text(sheet, row, POINT_STRATUM)});
        if (file->periods.count > MAX_EPOCHS)
            return REFUSE(job, "too_many_periods", "%s has more than the limit of %d periods. Keep fewer", sheet->name,
                          MAX_EPOCHS);
    }
    EACH (period, file->periods) TRY(choose_strata(job, sheet, listed, period));
    return true;
}

/* The columns of one year. */
typedef struct {
    const DatedColumn *map, *reference;
} YearColumns;

static bool years_have(const Years *years, int year) {
    EACH (each, *years)
        if (*each == year) return true;
    return false;
}

/* As the column of a year that has not been labelled yet is. */
static bool is_empty(const Sheet *sheet, const DatedColumn *column) {
    for (size_t row = 0; row < sheet->row_count; row++)
        if (*sheet_dated_text(sheet, row, column)) return false;
    return true;
}

/* `by_year` has a place for every year. */
static bool sort_dated_columns(Job *job, const Sheet *sheet, const Years *map_years, YearColumns *by_year) {
    Texts unmapped = {0};
    EACH (column, sheet->dated) {
        bool is_map = text_among(column->stem, MAP_STEMS);
        const DatedColumn **place = is_map ? &by_year[column->year].map : &by_year[column->year].reference;
        if (!is_map && !text_among(column->stem, REFERENCE_STEMS))
            return REFUSE(job, "sample_column_unknown",
                          "%s: the column '%s' ends in a year, but is neither the map's nor the reference's. Name it "
                          "map_%d or reference_%d, or remove it",
                          sheet->name, column->title, column->year, column->year);
        if (*place) return refuse_repeated_column(job, sheet->name, column->title);
        if (is_empty(sheet, column)) continue;
        if (!map_years || years_have(map_years, column->year)) {
            *place = column;
            continue;
        }
        sheet_leave_out_dated(sheet, column, _("its year has no map"));
        if (!is_map) PUSH(job->arena, unmapped, column->title);
    }
    if (unmapped.count)
        job_warn(job, NO_STAKE, "sample_years_unmapped", "%s: %s are of years that have no map, and are not used",
                 sheet->name, text_some(job->arena, &unmapped, 4));
    return true;
}

/* "" unless both years have a label. */
static const char *label_between(Arena *arena, const Sheet *sheet, size_t row, const DatedColumn *from,
                                 const DatedColumn *to) {
    if (!from || !to) return "";
    const char *earlier = sheet_dated_text(sheet, row, from);
    const char *later = sheet_dated_text(sheet, row, to);
    if (from == to || !*later) return later;
    return *earlier ? arena_format(arena, "%s > %s", earlier, later) : "";
}

static void add_period(Arena *arena, YearColumns from, YearColumns to, SampleFile *file) {
    const Sheet *sheet = &file->sheet;
    bool has_strata = sheet_fills(sheet, POINT_STRATUM);
    SamplePeriod *period = period_of(arena, file, from.reference->year, to.reference->year);
    period->has_map_labels = from.map && to.map;
    period->has_own_strata = true;
    for (size_t row = 0; row < sheet->row_count; row++)
        PUSH(arena, period->points,
             (LabelledPoint){row, label_between(arena, sheet, row, from.map, to.map),
                             label_between(arena, sheet, row, from.reference, to.reference),
                             has_strata ? sheet_text(sheet, row, POINT_STRATUM) : ONE_STRATUM});
}

static bool read_columns_of_years(Job *job, const Years *map_years, SampleFile *file) {
    g_autoptr(Arena) arena = arena_open();
    const Sheet *sheet = &file->sheet;
    YearColumns *by_year = NEW(arena, YearColumns, MAX_YEAR + 1);
    TRY(sort_dated_columns(job, sheet, map_years, by_year));
    YearColumns before = {0};
    for (int year = MIN_YEAR; year <= MAX_YEAR; year++) {
        if (!by_year[year].reference) continue;
        if (before.reference) add_period(job->arena, before, by_year[year], file);
        before = by_year[year];
    }
    if (!before.reference)
        return REFUSE(job, "no_year_labelled",
                      "%s: no column has reference labels for the year of a map. Name one as in reference_2020",
                      sheet->name);
    if (!file->periods.count) add_period(job->arena, before, before, file);
    if (!sheet_fills(sheet, POINT_STRATUM) && !sheet_fills(sheet, POINT_WEIGHT) && !file->periods.items->has_map_labels)
        return REFUSE(job, "sample_design_unsaid",
                      "%s: nothing says how the points were drawn. Add the columns stratum and stratum_area_ha, or "
                      "weight. For a simple random sample or a grid, give every point the stratum `all`",
                      sheet->name);
    return true;
}

bool sample_file_read(Job *job, const Document *document, const Years *map_years, const StratumAreas *listed,
                      SampleFile *file) {
    const char *strata = document_key(job->arena, document, "strata");
    if (*strata && !text_equal(strata, STRATA_OF_THE_MAP))
        return REFUSE(job, "sample_strata_key",
                      "%s: `strata` is '%s'. Write `strata: map_class`, or give the strata in the columns stratum and "
                      "stratum_area_ha",
                      document->name, strata);
    *file = (SampleFile){0};
    /* The key says how the points were drawn, so no other column is in doubt. */
    TablePurpose purpose = *strata ? TABLE_OF_CODES : TABLE_OF_POINTS;
    TRY(sheet_read(job, document, *strata ? COLUMNS_OF_MAP_STRATA : COLUMNS, purpose, &file->sheet));
    if (file->sheet.dated.count)
        TRY(read_columns_of_years(job, map_years, file));
    else
        TRY(read_rows_of_periods(job, listed, file));
    return sheet_close(&file->sheet, _("labelled points"));
}
