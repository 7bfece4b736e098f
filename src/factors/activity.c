#include "factors/activity.h"

#include "base/limits.h"
#include "base/text.h"
#include "factors/activity_years.h"
#include "io/sheet.h"
#include "project/activity_unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const ACTIVITY_NAMES[] = {
    "lime",           "urea",           "fertiliser",  "residue", "manure_applied",      "livestock",  "rice_area",
    "harvest",        "fuelwood",       "disturbance", "fire",    "crown_area",          "trees",      "wood_products",
    "growing_stock",  "tillage",        "input",       "fallow",  "grassland_condition", "management", "rice_water",
    "rice_preseason", "rice_amendment", NULL};

#define CROPS "synthetic|paddy|upland|pepper|soybean|potato|spring_cabbage|autumn_cabbage"
#define NO_PARAMETER PARAMETER_COUNT

/* An item is known if it is listed here, or if a row of the parameter names it. An empty one is the first, if
 * `optional`. */
static const struct {
    const char *aliases;
    Measure measure;
    const char *items;
    Parameter parameter;
    bool optional;
} KINDS[ACTIVITY_COUNT] = {
    [A_LIME] = {"liming|석회|석회시용", MASS, "limestone|dolomite", P_CARBON_CONTENT, false},
    [A_UREA] = {"요소|요소시용", MASS, "urea", NO_PARAMETER, true},
    [A_FERTILISER] = {"fertilizer|화학비료|비료", NITROGEN, CROPS, P_EF1, true},
    [A_RESIDUE] = {"residues|작물잔사", NITROGEN, "residue|" CROPS, P_EF1, true},
    [A_MANURE_APPLIED] = {"분뇨시용", NITROGEN, "manure", NO_PARAMETER, true},
    [A_LIVESTOCK] = {"가축|사육두수", HEADS,
                     "dairy|korean_cattle|beef|buffalo|pig|young_pig|chicken|young_chicken|duck|turkey|sheep|goat|"
                     "horse|deer|rabbit",
                     P_ENTERIC_EF, false},
    [A_RICE_AREA] = {"벼재배면적", AREA, "rice", NO_PARAMETER, true},
    [A_HARVEST] = {"fellings|벌채", VOLUME, "roundwood", NO_PARAMETER, true},
    [A_FUELWOOD] = {"연료재", VOLUME, "fuelwood", NO_PARAMETER, true},
    [A_DISTURBANCE] = {"교란|재해", AREA, "other|typhoon|storm|landslide|flood|drought|frost|insects|disease|removal",
                       P_DISTURBED_SHARE, true},
    [A_FIRE] = {"산불|화재", AREA, "wildfire|controlled", P_FUEL_BURNT, true},
    [A_CROWN_AREA] = {"수관면적", AREA, "trees", P_CROWN_GROWTH, true},
    [A_TREES] = {"수목본수", HEADS, "trees", P_TREE_GROWTH, true},
    [A_WOOD_PRODUCTS] = {"hwp|목제품", CARBON_DIOXIDE, "net_emission", NO_PARAMETER, true},
    [A_GROWING_STOCK] = {"임목축적", VOLUME_PER_AREA, "volume", NO_PARAMETER, true},
    [A_TILLAGE] = {"경운", SHARE, "full_tillage|reduced_tillage|no_till", P_F_MG, false},
    [A_INPUT] = {"투입", SHARE, "low_input|medium_input|high_input|high_input_manure", P_F_I, false},
    [A_FALLOW] = {"휴경", SHARE, "cropped|fallow", P_F_LU, false},
    [A_GRASSLAND_CONDITION] = {"초지상태", SHARE, "nominal|moderately_degraded|severely_degraded|improved", P_F_MG,
                               false},
    [A_MANAGEMENT] = {"관리", SHARE, "full_tillage+low_input", NO_PARAMETER, false},
    [A_RICE_WATER] = {"물관리", SHARE, "continuous", P_RICE_SFW, false},
    [A_RICE_PRESEASON] = {"작기전물관리", SHARE, "dry_short", P_RICE_SFP, false},
    [A_RICE_AMENDMENT] = {"유기물시용", SHARE, "no_amendment|straw|late_straw|compost|farmyard_manure|green_manure",
                          P_RICE_SFO, false},
};

static const char *const KOREAN_ITEMS[][2] = {{"석회고토", "dolomite"},
                                              {"백운석", "dolomite"},
                                              {"석회석", "limestone"},
                                              {"요소", "urea"},
                                              {"논", "paddy"},
                                              {"밭", "upland"},
                                              {"고추", "pepper"},
                                              {"콩", "soybean"},
                                              {"감자", "potato"},
                                              {"봄배추", "spring_cabbage"},
                                              {"가을배추", "autumn_cabbage"},
                                              {"젖소", "dairy"},
                                              {"한우", "korean_cattle"},
                                              {"육우", "beef"},
                                              {"돼지", "pig"},
                                              {"닭", "chicken"},
                                              {"오리", "duck"},
                                              {"칠면조", "turkey"},
                                              {"면양", "sheep"},
                                              {"염소", "goat"},
                                              {"산양", "goat"},
                                              {"말", "horse"},
                                              {"사슴", "deer"},
                                              {"토끼", "rabbit"},
                                              {"태풍", "typhoon"},
                                              {"병해충", "insects"},
                                              {"산사태", "landslide"},
                                              {"상시담수", "continuous"},
                                              {"볏짚", "straw"},
                                              {"무경운", "no_till"}};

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
} Reader;

const char *activity_base_unit(ActivityKind kind) {
    static const char *const UNITS[] = {"t", "t N", "t CO2", "ha", "m3", "m3/ha", "head", "share"};
    return UNITS[KINDS[kind].measure];
}

bool practices_are_known(const Factors *factors, const char *practices) {
    g_autoptr(Pool) pool = pool_open();
    Texts each = text_split(pool, text_keyword(pool, practices), "+");
    EACH (practice, each) {
        const char *name = g_strdelimit(g_strstrip(g_strdelimit(pool_text(pool, *practice), "_", ' ')), " ", '_');
        if (!text_equal(name, "cropped") && !factors_name(factors, P_F_LU, BY_ITEM, name) &&
            !factors_name(factors, P_F_MG, BY_ITEM, name) && !factors_name(factors, P_F_I, BY_ITEM, name))
            return false;
    }
    return each.count;
}

static bool read_kind(const Reader *reader, const char *place, const char *text, Activity *series) {
    const char *keyword = text_keyword(reader->job->pool, text);
    for (int kind = 0; kind < ACTIVITY_COUNT; kind++)
        if (text_equal(keyword, ACTIVITY_NAMES[kind]) || text_among(keyword, KINDS[kind].aliases)) {
            series->kind = (ActivityKind)kind;
            return true;
        }
    return REFUSE(reader->job, "%s: there is no activity '%s'. %s", place, text,
                  text_advice(reader->job->pool, text, ACTIVITY_NAMES));
}

static bool read_item(const Reader *reader, const char *place, const char *text, Activity *series) {
    Pool *pool = reader->job->pool;
    const char *item = text_equal(text, "-") ? "" : text_keyword(pool, text), *listed = KINDS[series->kind].items;
    Parameter parameter = KINDS[series->kind].parameter;
    for (size_t i = 0; i < G_N_ELEMENTS(KOREAN_ITEMS); i++)
        if (text_equal(item, KOREAN_ITEMS[i][0])) item = KOREAN_ITEMS[i][1];
    if (KINDS[series->kind].optional && (!*item || text_equal(item, ACTIVITY_NAMES[series->kind])))
        item = pool_format(pool, "%.*s", (int)strcspn(listed, "|"), listed);
    series->item = item;
    if (series->kind == A_MANAGEMENT
            ? practices_are_known(reader->factors, item)
            : text_among(item, listed) ||
                  (parameter != NO_PARAMETER && factors_name(reader->factors, parameter, BY_ITEM, item)))
        return series->kind != A_LIME || !text_equal(item, "urea") ||
               REFUSE(reader->job, "%s: urea is not lime. Write the activity urea", place);
    Names known = {0};
    for (size_t i = 0; parameter != NO_PARAMETER && i < reader->factors->of[parameter].count; i++)
        listed = pool_format(pool, "%s|%s", listed, reader->factors->of[parameter].items[i]->selectors[BY_ITEM]);
    Texts all = text_split(pool, listed, "|");
    EACH (name, all) names_add(pool, &known, *name);
    PUSH(pool, known.list, NULL);
    return REFUSE(reader->job, "%s: %s has no item '%s'. %s", place, ACTIVITY_NAMES[series->kind], text,
                  text_advice(pool, item, known.list.items));
}

static bool read_land(Reader *reader, const char *place, const char *region, const char *land, Activity *series) {
    Job *job = reader->job;
    const Texts *regions = reader->scope->regions;
    const char *code = text_code(job->pool, region);
    series->region = names_find(&reader->regions, code);
    if (series->region < 0 && !means_whole_area(region)) {
        if (regions) {
            Texts choices = {0};
            EACH (name, *regions) PUSH(job->pool, choices, *name);
            PUSH(job->pool, choices, NULL);
            return REFUSE(job, "%s: the project has no region '%s'. %s", place, region,
                          text_advice(job->pool, region, choices.items));
        }
        series->region = names_add(job->pool, &reader->regions, code);
    }
    int known = classes_find(reader->scope->classes, class_name_parse(land)), category = category_parse(land);
    series->land = category >= 0           ? CATEGORY_NAMES[category]
                   : known >= 0            ? reader->scope->classes->items[known].name
                   : text_equal(land, "-") ? ""
                                           : class_name_parse(land);
    return !*series->land || known > CLASS_UNCLASSIFIED || category >= 0 || builtin_class_category(series->land) >= 0 ||
           REFUSE(job, "%s: '%s' is neither a class of the legend nor a category. %s", place, land,
                  text_advice(job->pool, land, BUILTIN_CLASS_NAMES));
}

/* Without a class, `management` is for cropland, where a grassland's condition would mean nothing. */
static bool check_management(Job *job, const char *place, const Activity *series) {
    if (series->kind != A_MANAGEMENT || *series->land) return true;
    Texts conditions = text_split(job->pool, KINDS[A_GRASSLAND_CONDITION].items, "|");
    EACH (condition, conditions)
        if (strstr(series->item, *condition))
            return REFUSE(
                job, "%s: management with no class is for cropland, but %s is a state of grassland. Give the class",
                place, *condition);
    return true;
}

static bool add_point(Reader *reader, const Activity *like, ActivityPoint point) {
    Pool *pool = reader->job->pool;
    Activities *activities = reader->activities;
    g_autofree char *draw = g_strdup_printf("%s, %s%s%s", ACTIVITY_NAMES[like->kind], like->item,
                                            *like->land ? ", " : "", like->land),
                    *key = g_strdup_printf("%s %d", draw, like->region);
    size_t index = (size_t)names_add(pool, &reader->series, key);
    if (index == activities->series.count) PUSH(pool, activities->series, *like);
    Activity *series = &activities->series.items[index];
    series->draw = (size_t)names_add(pool, &activities->draws, draw);
    series->uncertainty_pct = fmax(series->uncertainty_pct, like->uncertainty_pct);
    EACH (other, series->points)
        if (other->year == point.year)
            return REFUSE(reader->job, "%s: %s for %d is already given at %s. Keep one, or add them up", point.place,
                          draw, point.year, other->place);
    PUSH(pool, series->points, point);
    return true;
}

static bool read_row(Reader *reader, const Sheet *sheet, size_t row) {
    Job *job = reader->job;
    Activity series = {0};
    ActivityPoint point = {.place = sheet_place(job, sheet, row)};
    TRY(read_kind(reader, point.place, sheet_text(sheet, row, ACTIVITY), &series) &&
        read_item(reader, point.place, sheet_text(sheet, row, ITEM), &series) &&
        read_land(reader, point.place, sheet_text(sheet, row, REGION_NAME), sheet_text(sheet, row, CLASS), &series) &&
        check_management(job, point.place, &series));
    TRY(sheet_year(job, sheet, row, YEAR, &point.year) &&
        sheet_amount(job, sheet, row, UNCERTAINTY, &series.uncertainty_pct));
    /* Wood products may take carbon up. */
    TRY((series.kind == A_WOOD_PRODUCTS ? sheet_number : sheet_amount)(job, sheet, row, AMOUNT, &point.amount));
    const char *unit = *sheet_text(sheet, row, UNIT) ? sheet_text(sheet, row, UNIT) : sheet->units[AMOUNT];
    double scale = 1;
    if (!unit_scale(KINDS[series.kind].measure, unit, &scale))
        return REFUSE(job, "%s: '%s' is not a unit of %s. Use one such as %s", point.place, unit,
                      ACTIVITY_NAMES[series.kind], unit_examples(KINDS[series.kind].measure));
    if (strchr(sheet_text(sheet, row, AMOUNT), '%')) {
        if (!activity_is_share(series.kind))
            return REFUSE(job, "%s: %s is not a share. Give it in %s", point.place, ACTIVITY_NAMES[series.kind],
                          unit_examples(KINDS[series.kind].measure));
        scale = 1;
    }
    point.amount *= scale;
    return isnan(point.amount) || add_point(reader, &series, point);
}

static int compare_series(const void *left, const void *right) {
    const Activity *a = left, *b = right;
    int sign = a->kind != b->kind ? COMPARE(a->kind, b->kind) : strcmp(a->land, b->land);
    if (!sign) sign = strcmp(a->item, b->item);
    return sign ? sign : COMPARE(a->region, b->region);
}

bool activities_read(Job *job, const Method *method, const ActivityScope *scope, Factors *factors,
                     Activities *activities) {
    *activities = (Activities){0};
    Reader reader = {.job = job, .scope = scope, .factors = factors, .activities = activities};
    for (size_t i = 0; scope->regions && i < scope->regions->count; i++) {
        const char *code = text_code(job->pool, scope->regions->items[i]);
        /* Names that differ only in case keep their numbers; the first takes the statistics. */
        names_add(job->pool, &reader.regions,
                  names_find(&reader.regions, code) < 0 ? code : pool_format(job->pool, "\n%zu", i));
    }
    bool ok = true;
    EACH (file, method->tables[TABLES_ACTIVITY]) {
        Sheet sheet = {0};
        if (!sheet_read(job, file, COLUMNS, &sheet)) ok = false, sheet.row_count = 0;
        for (size_t row = 0; row < sheet.row_count && job->faults.count < MAX_FAULTS; row++)
            ok &= read_row(&reader, &sheet, row);
    }
    SORT(activities->series, compare_series);
    return ok &&
           activities_fill_years(job, activities, scope, method->activity_mean_years, &reader.regions.list, factors);
}
