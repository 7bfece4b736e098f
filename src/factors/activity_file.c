#include "factors/activity_file.h"

#include "base/limits.h"
#include "base/text.h"
#include "factors/activity_years.h"
#include "io/sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ACTIVITY, YEAR, AMOUNT, ITEM, REGION_NAME, CLASS, UNIT, UNCERTAINTY, SOURCE };

static const SheetColumn COLUMNS[] = {
    {"activity", "활동|활동자료|구분", COLUMN_REQUIRED},
    {"year", "연도|년도|시점", COLUMN_REQUIRED | COLUMN_YEAR},
    {"amount", "value|quantity|양|수량|값|활동량|데이터", COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_BY_YEAR},
    {"item", "항목|품목|축종", 0},
    {"region", REGION_ALIASES, 0},
    {"class", "분류|클래스|임상", 0},
    {"unit", "units|단위", 0},
    {"uncertainty_pct", "uncertainty|불확도|불확실성", COLUMN_NUMBER},
    {"source", "출처", 0},
    {0}};

typedef struct {
    Job *job;
    const ActivityScope *scope;
    const Factors *factors;
    Activities *activities;
    Names regions, series;
    Texts korean_items; /* in pairs, each with its English name */
} Reader;

static bool read_kind(const Reader *reader, const char *place, const char *text, Activity *series) {
    const Catalogue *catalogue = reader->factors->catalogue;
    const char *keyword = text_keyword(reader->job->arena, text);
    EACH (kind, catalogue->kinds) {
        if (!text_equal(keyword, (*kind)->name) && !text_among(keyword, (*kind)->aliases)) continue;
        series->kind = *kind;
        series->kind_number = (size_t)(kind - catalogue->kinds.items);
        return true;
    }
    return REFUSE(reader->job, "activity_unknown", "%s: there is no activity '%s'. %s", place, text,
                  text_advice(reader->job->arena, text, catalogue->kind_names));
}

/* One activity's Korean names serve all, since several have the same crops. */
static void learn_korean_items(Reader *reader) {
    Arena *arena = reader->job->arena;
    EACH (kind, reader->factors->catalogue->kinds) {
        Texts words = text_split(arena, (*kind)->korean_items ? (*kind)->korean_items : "", "|=");
        EACH (word, words) PUSH(arena, reader->korean_items, *word);
    }
}

static const char *item_in_english(const Reader *reader, const char *item) {
    for (size_t i = 0; i < reader->korean_items.count; i += 2)
        if (text_equal(item, reader->korean_items.items[i])) return reader->korean_items.items[i + 1];
    return item;
}

static bool item_is_known(const Factors *factors, const ActivityKind *kind, const char *item) {
    if (kind->knows_item) return kind->knows_item(factors, item);
    if (text_among(item, kind->items)) return true;
    return kind->item_parameter && factors_name(factors, kind->item_parameter, BY_ITEM, item);
}

/* Ends with NULL. */
static const char *const *known_items(Arena *arena, const Factors *factors, const ActivityKind *kind) {
    const char *listed = kind->items;
    const FactorList *rows = kind->item_parameter ? factors_of(factors, kind->item_parameter) : &(FactorList){0};
    EACH (row, *rows) listed = arena_format(arena, "%s|%s", listed, (*row)->selectors[BY_ITEM]);
    Texts all = text_split(arena, listed, "|");
    Names known = {0};
    EACH (name, all) names_add(arena, &known, *name);
    PUSH(arena, known.list, NULL);
    return known.list.items;
}

static bool read_item(const Reader *reader, const char *place, const char *text, Activity *series) {
    Arena *arena = reader->job->arena;
    const ActivityKind *kind = series->kind;
    const char *item = text_equal(text, "-") ? "" : item_in_english(reader, text_keyword(arena, text));
    if (!kind->needs_item && (!*item || text_equal(item, kind->name))) item = activity_first_item(arena, kind);
    series->item = item;
    if (item_is_known(reader->factors, kind, item)) return true;
    return REFUSE(reader->job, "activity_item_unknown", "%s: %s has no item '%s'. %s", place, kind->name, text,
                  text_advice(arena, item, known_items(arena, reader->factors, kind)));
}

static bool read_land(Reader *reader, const char *place, const char *region, const char *land, Activity *series) {
    Job *job = reader->job;
    const Texts *regions = reader->scope->regions;
    const char *code = text_code(job->arena, region);
    series->region = names_find(&reader->regions, code);
    if (series->region < 0 && !means_whole_area(region)) {
        if (regions) {
            Texts choices = {0};
            EACH (name, *regions) PUSH(job->arena, choices, *name);
            PUSH(job->arena, choices, NULL);
            return REFUSE(job, "region_unknown", "%s: the project has no region '%s'. %s", place, region,
                          text_advice(job->arena, region, choices.items));
        }
        series->region = names_add(job->arena, &reader->regions, code);
    }
    int known = classes_find(reader->scope->classes, class_name_parse(land));
    int category = category_parse(land);
    series->land = text_equal(land, "-") ? "" : class_name_parse(land);
    if (known >= 0) series->land = reader->scope->classes->items[known].name;
    if (category >= 0) series->land = CATEGORY_NAMES[category];
    if (!*series->land || known > CLASS_UNCLASSIFIED || category >= 0 || builtin_class_category(series->land) >= 0)
        return true;
    return REFUSE(job, "activity_land_unknown", "%s: '%s' is neither a class of the legend nor a category. %s", place,
                  land, text_advice(job->arena, land, BUILTIN_CLASS_NAMES));
}

static bool add_point(Reader *reader, const Activity *like, ActivityPoint point) {
    Arena *arena = reader->job->arena;
    Activities *activities = reader->activities;
    g_autofree char *draw =
        g_strdup_printf("%s, %s%s%s", like->kind->name, like->item, *like->land ? ", " : "", like->land);
    g_autofree char *key = g_strdup_printf("%s %d", draw, like->region);
    size_t index = (size_t)names_add(arena, &reader->series, key);
    if (index == activities->series.count) PUSH(arena, activities->series, *like);
    Activity *series = &activities->series.items[index];
    series->draw = (size_t)names_add(arena, &activities->draws, draw);
    series->uncertainty_pct = fmax(series->uncertainty_pct, like->uncertainty_pct);
    EACH (other, series->points)
        if (other->year == point.year)
            return REFUSE(reader->job, "activity_repeated",
                          "%s: %s for %d is already given at %s. Keep one, or add them up", point.place, draw,
                          point.year, other->place);
    PUSH(arena, series->points, point);
    return true;
}

static bool read_row(Reader *reader, const Sheet *sheet, size_t row) {
    Job *job = reader->job;
    Activity series = {0};
    ActivityPoint point = {.place = sheet_place(job, sheet, row)};
    TRY(read_kind(reader, point.place, sheet_text(sheet, row, ACTIVITY), &series));
    TRY(read_item(reader, point.place, sheet_text(sheet, row, ITEM), &series));
    TRY(read_land(reader, point.place, sheet_text(sheet, row, REGION_NAME), sheet_text(sheet, row, CLASS), &series));
    if (series.kind->check_row) TRY(series.kind->check_row(job, point.place, &series));
    TRY(sheet_year(job, sheet, row, YEAR, &point.year));
    TRY(sheet_amount(job, sheet, row, UNCERTAINTY, &series.uncertainty_pct));
    if (series.kind->may_be_negative)
        TRY(sheet_number(job, sheet, row, AMOUNT, &point.amount));
    else
        TRY(sheet_amount(job, sheet, row, AMOUNT, &point.amount));
    const char *unit = *sheet_text(sheet, row, UNIT) ? sheet_text(sheet, row, UNIT) : sheet->units[AMOUNT];
    double scale = 1;
    if (!unit_scale(series.kind->measure, unit, &scale))
        return REFUSE(job, "activity_unit_unknown", "%s: '%s' is not a unit of %s. Use one such as %s", point.place,
                      unit, series.kind->name, unit_examples(series.kind->measure));
    if (strchr(sheet_text(sheet, row, AMOUNT), '%')) {
        if (!activity_is_share(series.kind))
            return REFUSE(job, "activity_not_share", "%s: %s is not a share. Give it in %s", point.place,
                          series.kind->name, unit_examples(series.kind->measure));
        scale = 1;
    }
    point.amount *= scale;
    if (isnan(point.amount)) return true;
    return add_point(reader, &series, point);
}

static int compare_series(const void *left, const void *right) {
    const Activity *a = left;
    const Activity *b = right;
    int sign = a->kind != b->kind ? COMPARE(a->kind_number, b->kind_number) : strcmp(a->land, b->land);
    if (!sign) sign = strcmp(a->item, b->item);
    return sign ? sign : COMPARE(a->region, b->region);
}

bool activities_read(Job *job, const Method *method, const ActivityScope *scope, Factors *factors,
                     Activities *activities) {
    *activities = (Activities){0};
    Reader reader = {.job = job, .scope = scope, .factors = factors, .activities = activities};
    for (size_t i = 0; scope->regions && i < scope->regions->count; i++) {
        const char *code = text_code(job->arena, scope->regions->items[i]);
        /* Names that differ only in case keep their numbers; the first takes the statistics. */
        names_add(job->arena, &reader.regions,
                  names_find(&reader.regions, code) < 0 ? code : arena_format(job->arena, "\n%zu", i));
    }
    learn_korean_items(&reader);
    bool ok = true;
    EACH (file, method->tables[TABLES_ACTIVITY]) {
        Sheet sheet = {0};
        if (!sheet_read(job, file, COLUMNS, &sheet)) {
            ok = false;
            sheet.row_count = 0;
        }
        for (size_t row = 0; row < sheet.row_count && job->faults.count < MAX_FAULTS; row++)
            ok &= read_row(&reader, &sheet, row);
    }
    SORT(activities->series, compare_series);
    TRY(ok);
    return activities_fill_years(job, activities, scope, method->activity_mean_years, &reader.regions.list, factors);
}
