#include "factors/factor_file.h"

#include "base/limits.h"
#include "base/text.h"
#include "factors/pools.h"
#include "project/method.h"
#include "tables/numeral.h"
#include "tables/selection.h"
#include "tables/sheet.h"

#include <math.h>
#include <string.h>

const char *const SELECTOR_NAMES[] = {"class",   "item",      "converted_from",   "region", "soil", "climate",
                                      "ecozone", "continent", "forest_condition", "system", "site", "livestock_region",
                                      NULL};

enum { PARAMETER, VALUE, YEAR, UNCERTAINTY, UNIT, SOURCE, STATUS, AGE, SITE_INDEX, SPECIES_COLUMN, FIRST_SELECTOR };

static const SheetColumn COLUMNS[] = {{"parameter", "factor|계수|계수명|매개변수|파라미터", COLUMN_REQUIRED},
                                      {"value", "값|계수값|데이터", COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_VALUE},
                                      {"year", "연도|년도|시점", COLUMN_YEAR},
                                      {"uncertainty_pct", "uncertainty|불확도|불확실성", COLUMN_NUMBER},
                                      {"unit", "units|단위", 0},
                                      {"source", "reference|출처", 0},
                                      {"status", "상태", 0},
                                      {"age", "stand_age|임령", COLUMN_NUMBER},
                                      {"site_index", "지위지수|지위", COLUMN_NUMBER},
                                      {"species", "", 0},
                                      {"class", "분류|클래스|임상|수종", 0},
                                      {"item", "항목|품목", 0},
                                      {"converted_from", "convertedfrom|전용전|이전범주", 0},
                                      {"region", REGION_ALIASES, 0},
                                      {"soil", "토양", 0},
                                      {"climate", CLIMATE_ALIASES, 0},
                                      {"ecozone", ECOZONE_ALIASES, 0},
                                      {"continent", "대륙", 0},
                                      {"forest_condition", "산림상태", 0},
                                      {"system", SYSTEM_ALIASES, 0},
                                      {"site", SITE_ALIASES, COLUMN_PLAIN_WORD},
                                      {"livestock_region", "", 0},
                                      {0}};

/* REGION for a selector that takes any name. */
static const Stratum STRATUM_OF[SELECTOR_COUNT] = {[BY_SOIL] = SOIL,
                                                   [BY_CLIMATE] = CLIMATE,
                                                   [BY_ECOZONE] = ECOZONE,
                                                   [BY_CONTINENT] = CONTINENT,
                                                   [BY_FOREST_CONDITION] = FOREST_CONDITION};

const char *const *selector_choices(Selector selector) {
    if (selector == BY_LIVESTOCK_REGION) return LIVESTOCK_REGIONS;
    return selector == BY_ORIGIN ? CATEGORY_NAMES : stratum_choices(STRATUM_OF[selector]);
}

const char *selector_parse(Arena *arena, Selector selector, const char *text) {
    switch (selector) {
    case BY_CLASS:
        return text_code(arena, class_name_parse(text));
    case BY_ITEM:
    case BY_SYSTEM:
        return text_keyword(arena, text);
    case BY_FACILITY:
        return text_compact(arena, text);
    case BY_LIVESTOCK_REGION:
        return text_choice(text, LIVESTOCK_REGIONS) < 0 ? NULL : text_keyword(arena, text);
    case BY_REGION:
        return text_code(arena, text);
    case BY_ORIGIN:
        if (!g_ascii_strcasecmp(text, "remaining")) return "remaining";
        return category_parse(text) < 0 ? NULL : CATEGORY_NAMES[category_parse(text)];
    default:
        return stratum_parse(STRATUM_OF[selector], text);
    }
}

static bool read_selectors(Job *job, const Sheet *sheet, size_t row, const RegionIndex *regions, Factor *factor) {
    for (size_t i = 0; i < SELECTOR_COUNT; i++) {
        const char *text = sheet_text(sheet, row, FIRST_SELECTOR + i);
        if (i == BY_CLASS && *sheet_text(sheet, row, SPECIES_COLUMN)) text = sheet_text(sheet, row, SPECIES_COLUMN);
        factor->selectors[i] = "";
        if (!*text || text_equal(text, "-") || (i == BY_REGION && means_whole_area(text))) continue;
        Texts values = text_split(job->arena, text, "|");
        EACH (value, values) {
            const char *given = *value;
            const char *keys = i == BY_REGION && regions ? region_keys_within(regions, given) : "";
            *value = *keys ? keys : selector_parse(job->arena, (Selector)i, given);
            if (!*value)
                return REFUSE(job, "selector_unknown", "%s: there is no %s '%s'. %s", sheet_place(job, sheet, row),
                              SELECTOR_NAMES[i], given, text_advice(job->arena, given, selector_choices((Selector)i)));
        }
        factor->selectors[i] = text_join(job->arena, values.items, values.count, "|");
    }
    return true;
}

static bool read_value(Job *job, const Sheet *sheet, size_t row, const Parameter *parameter, FactorPoint *point) {
    const char *text = sheet_text(sheet, row, VALUE);
    const char *name = parameter->name;
    const char *unit = *sheet_text(sheet, row, UNIT) ? sheet_text(sheet, row, UNIT) : sheet->value_units.items[row];
    /* One unit in the margins is that of every value. */
    if (!*unit && sheet->frame.margins.units.count == 1) unit = sheet->frame.margins.units.items[0];
    if (parameter->may_be_none && text_choice(text, (const char *const[]){"none", "inf", NULL}) >= 0)
        point->value = INFINITY;
    else
        TRY(sheet_number(job, sheet, row, VALUE, &point->value));
    if (isnan(point->value) && missing_is_zero(sheet->frame.document) && g_ascii_strcasecmp(text, "NE"))
        point->value = 0;
    if (isnan(point->value)) {
        bool is_gap = point->year && (!*text || numeral_is_dash(text));
        if (point->year && !is_gap) {
            TRY(doubt_missing_figure(job, sheet->frame.document, sheet_place(job, sheet, row), point->year, text));
            job_warn(job, NO_STAKE, "factor_year_missing", "%s: %s is '%s' in %d, so the years around it stand in",
                     sheet_place(job, sheet, row), name, text, point->year);
        }
        if (point->year || !g_ascii_strcasecmp(text, "NE")) return true;
        return REFUSE(job, "factor_without_value",
                      "%s: %s has no value. Give a number, or NE to say that it is not known",
                      sheet_place(job, sheet, row), name);
    }
    if (*unit && parameter_unit_conflicts(parameter, unit))
        return REFUSE(job, "factor_unit_conflict", "%s: %s is given in '%s'. Convert it to %s",
                      sheet_place(job, sheet, row), name, unit,
                      text_equal(parameter->unit, "-") ? _("a plain ratio") : parameter->unit);
    if (parameter_allows(parameter, point->value)) return true;
    return REFUSE(job, "factor_out_of_range", "%s: %s cannot be %s. Give a value from %g to %g (%s)",
                  sheet_place(job, sheet, row), name, text, parameter->least, parameter->most, parameter->unit);
}

static bool read_age(Job *job, const Sheet *sheet, size_t row, Factor *factor, FactorPoint *point) {
    double age = NAN;
    double site_index_m = NAN;
    TRY(sheet_amount(job, sheet, row, AGE, &age));
    TRY(sheet_amount(job, sheet, row, SITE_INDEX, &site_index_m));
    factor->is_curve = !isnan(age);
    if (!factor->is_curve && !isnan(site_index_m))
        return REFUSE(job, "site_index_without_age",
                      "%s: a site index chooses among curves. Give the row an age, or no site index",
                      sheet_place(job, sheet, row));
    if (!factor->is_curve) return true;
    if (!factor->parameter->may_have_ages)
        return REFUSE(job, "factor_without_curve",
                      "%s: %s has no curve by age. Remove the age, or give growing_stock, agb_stock or biomass_stock",
                      sheet_place(job, sheet, row), factor->parameter->name);
    if (point->year)
        return REFUSE(job, "age_with_year", "%s: a row is of an age or of a year. Remove one",
                      sheet_place(job, sheet, row));
    if (age != floor(age) || age > MAX_STAND_AGE)
        return REFUSE(job, "age_malformed", "%s: the age is %s. Give whole years, from 0 to %d",
                      sheet_place(job, sheet, row), sheet_text(sheet, row, AGE), MAX_STAND_AGE);
    point->age = (int)age;
    factor->site_index_m = fmax(site_index_m, 0);
    return true;
}

static bool same_rows(const Factor *a, const Factor *b, int year) {
    return !a->points.items[0].year == !year && a->site_index_m == b->site_index_m && factors_select_alike(a, b);
}

static Factor *add_factor(Arena *arena, Factors *factors, const Factor *like, int year) {
    Factor *factor = NEW(arena, Factor, 1);
    *factor = *like;
    g_autoptr(GString) draw = g_string_new("");
    g_string_printf(draw, "%d %s %d", factor->file, factor->parameter->name, factor->is_curve);
    /* More selectors win; then the earlier kinds of selector; then fewer values in them. */
    int count = year != 0;
    int kinds = 0;
    int alternatives = 0;
    for (int i = 0; i < SELECTOR_COUNT; i++) {
        count += *factor->selectors[i] != 0;
        kinds = kinds * 2 + (*factor->selectors[i] != 0);
        for (const char *bar = factor->selectors[i]; (bar = strchr(bar, '|')); bar++) alternatives++;
        if (i != BY_REGION && i != BY_FACILITY) g_string_append_printf(draw, ",%s", factor->selectors[i]);
    }
    factor->specificity = (count << SELECTOR_COUNT | kinds) * 256 - MIN(alternatives, 255);
    factor->draw = (size_t)names_add(arena, &factors->draws, draw->str);
    FactorList *list = factors_of(factors, factor->parameter);
    PUSH(arena, *list, factor);
    return factor;
}

const Factor *factors_add(Arena *arena, Factors *factors, const Factor *like, FactorPoint point) {
    const FactorList *list = factors_of(factors, like->parameter);
    size_t index = list->count;
    while (index && !same_rows(list->items[index - 1], like, point.year)) index--;
    Factor *factor = index ? list->items[index - 1] : add_factor(arena, factors, like, point.year);
    EACH (other, factor->points)
        if (other->year == point.year && other->age == point.age) return other->value == point.value ? factor : NULL;
    PUSH(arena, factor->points, point);
    for (FactorPoint *at = &factor->points.items[factor->points.count - 1];
         at > factor->points.items && (at[-1].year > point.year || at[-1].age > point.age); at--) {
        at[0] = at[-1];
        at[-1] = point;
    }
    return factor;
}

static void enter_row(Job *job, const Sheet *sheet, size_t row, const Factor *factor, const FactorPoint *point,
                      Factors *factors) {
    ReceiptEntry *entry = sheet_enter_value(sheet, row);
    if (!entry) return;
    const char *what = factor->parameter->name;
    for (int i = 0; i < SELECTOR_COUNT; i++)
        if (*factor->selectors[i]) what = arena_format(job->arena, "%s, %s", what, factor->selectors[i]);
    *entry = (ReceiptEntry){.what = what, .unit = factor->parameter->unit, .amount = point->value, .year = point->year};
    entry_settle(entry, OUTCOME_USED, NULL);
    PUSH(job->arena, factors->user_rows, (UserFactorRow){factor, point->year, point->age, point->line, entry});
}

static bool read_row(Job *job, const Sheet *sheet, size_t row, const RegionIndex *regions, Factor factor,
                     Factors *factors) {
    const char *name = sheet_text(sheet, row, PARAMETER);
    const Catalogue *catalogue = factors->catalogue;
    int parameter = text_choice(name, catalogue->parameter_names);
    if (parameter < 0)
        return REFUSE(job, "parameter_unknown", "%s: there is no parameter '%s'. %s", sheet_place(job, sheet, row),
                      name, text_advice(job->arena, name, catalogue->parameter_names));
    factor.parameter = catalogue->parameters.items[parameter];
    FactorPoint point = {.line = sheet->lines.items[row],
                         .source = sheet_text(sheet, row, SOURCE),
                         .status = sheet_text(sheet, row, STATUS)};
    TRY(read_selectors(job, sheet, row, regions, &factor));
    TRY(sheet_year(job, sheet, row, YEAR, &point.year));
    TRY(read_age(job, sheet, row, &factor, &point));
    TRY(read_value(job, sheet, row, factor.parameter, &point));
    TRY(sheet_amount(job, sheet, row, UNCERTAINTY, &point.uncertainty_pct));
    if (isnan(point.value) && point.year) return true;
    if (factors->lists.items[parameter].count >= MAX_FACTOR_SERIES)
        return REFUSE(
            job, "too_many_factor_series",
            "%s: more than the limit of %d sets of selectors for %s. Leave out selectors that make no difference",
            sheet_place(job, sheet, row), MAX_FACTOR_SERIES, name);
    const Factor *added = factors_add(job->arena, factors, &factor, point);
    if (added) {
        enter_row(job, sheet, row, added, &point, factors);
        return true;
    }
    return REFUSE(job, "factor_repeated", "%s: an earlier row gives %s another value for the same selectors. Keep one",
                  sheet_place(job, sheet, row), name);
}

static void share_draw(const Factors *factors, Factor *factor) {
    const FactorList *others = factors_of(factors, factor->parameter->same_error_as);
    EACH (other, *others) {
        const FactorPoint *own = factor->points.items;
        const FactorPoint *theirs = (*other)->points.items;
        bool same_figures = own->value == theirs->value && own->uncertainty_pct == theirs->uncertainty_pct;
        if (same_figures && same_rows(factor, *other, theirs->year)) factor->draw = (*other)->draw;
    }
}

const Parameter *parameter_named(const Catalogue *catalogue, const char *name) {
    int number = text_choice(name, catalogue->parameter_names);
    return number < 0 ? NULL : catalogue->parameters.items[number];
}

Factor factor_for_all_land(const Parameter *parameter, int file, const char *file_name) {
    Factor factor = {.parameter = parameter, .file = file, .file_name = file_name};
    for (int i = 0; i < SELECTOR_COUNT; i++) factor.selectors[i] = "";
    return factor;
}

static bool read_rows(Job *job, const Document *file, const RegionIndex *regions, Factors *factors) {
    Sheet sheet = {0};
    Factor factor = {.file = factors->file_count, .file_name = file->name, .builtin = file->builtin};
    TRY(sheet_read(job, file, COLUMNS, TABLE_OF_FACTORS, &sheet));
    bool ok = true;
    for (size_t row = 0; row < sheet.row_count && job->faults.count < MAX_FAULTS; row++)
        ok &= read_row(job, &sheet, row, regions, factor, factors);
    PUSH(job->arena, factors->receipts, sheet.frame.receipt);
    return ok && sheet_check(&sheet);
}

/* InVEST's dead matter is dead wood and litter together. It has no rates, so new cover takes the transition to grow. */
static bool read_pools(Job *job, const Document *file, const FactorScope *scope, Factors *factors) {
    Pools pools;
    TRY(pools_read(job, file, &scope->legends, &pools));
    EACH (row, pools.rows) {
        double biomass = row->t_c_per_ha[C_ABOVE] + row->t_c_per_ha[C_BELOW];
        const struct {
            const char *parameter;
            double value;
            const char *status;
        } values[] = {{"biomass_stock", biomass, ""},
                      {"biomass_growth", biomass / scope->transition_years, "derived"},
                      {"soc_stock", row->t_c_per_ha[C_SOIL], ""},
                      {"dead_wood_stock", row->t_c_per_ha[C_DEAD], ""},
                      {"litter_stock", 0, "derived"}};
        for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
            const Parameter *parameter = parameter_named(factors->catalogue, values[i].parameter);
            Factor factor = factor_for_all_land(parameter, factors->file_count, file->name);
            factor.selectors[BY_CLASS] = row->classes;
            const char *source = say(job->arena, "InVEST's table of pools, line %d", row->line);
            factors_add(job->arena, factors, &factor,
                        (FactorPoint){0, 0, values[i].value, NAN, source, values[i].status, 0});
        }
    }
    return true;
}

bool factors_read(Job *job, const Catalogue *catalogue, const Documents *files, const FactorScope *scope,
                  Factors *factors) {
    size_t count = catalogue->parameters.count;
    *factors = (Factors){.catalogue = catalogue, .lists = {NEW(job->arena, FactorList, count), count, count}};
    bool ok = true;
    EACH (file, *files) {
        ok &= is_table_of_pools(job, file) ? read_pools(job, file, scope, factors)
                                           : read_rows(job, file, scope->regions, factors);
        factors->file_count++;
    }
    EACH (list, factors->lists)
        EACH (factor, *list)
            if ((*factor)->parameter->same_error_as) share_draw(factors, *factor);
    return ok;
}
