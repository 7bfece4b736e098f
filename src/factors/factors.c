#include "factors/factors.h"

#include "base/text.h"

#include <math.h>

FactorList *factors_of(const Factors *factors, const Parameter *parameter) {
    size_t number = 0;
    while (factors->catalogue->parameters.items[number] != parameter) number++;
    return &factors->lists.items[number];
}

/* Adds a class, and returns what it is like. */
static const char *add_ancestor(Arena *arena, const LandClasses *classes, const char *name, Lineage *lineage) {
    const char *code = text_code(arena, name);
    const BuiltinClass *builtin = builtin_class_find(name);
    int known = classes_find(classes, name);
    const char *like = known < 0 ? "" : classes->items[known].like;
    PUSH(arena, lineage->names, code);
    if (!builtin) return like;
    if (known >= 0 && !builtin_class_fits(builtin, classes->items[known].category)) {
        PUSH(arena, lineage->namesakes, code);
        return like;
    }
    if (!text_equal(code, builtin->name)) PUSH(arena, lineage->names, builtin->name);
    /* A legend may have turned the built-in order round. */
    return *like || texts_have(&lineage->names, builtin->like) ? like : builtin->like;
}

Lineage class_lineage(Arena *arena, const LandClasses *classes, const char *name, Category category) {
    Lineage lineage = {0};
    while (*name) name = add_ancestor(arena, classes, name, &lineage);
    if (!texts_have(&lineage.names, plain_class_name(category))) PUSH(arena, lineage.names, plain_class_name(category));
    return lineage;
}

bool lineage_is_within(const Lineage *lineage, Category category, const char *name) {
    if (text_choice(name, CATEGORY_NAMES) >= 0) return text_equal(name, CATEGORY_NAMES[category]);
    EACH (ancestor, lineage->names) {
        if (!g_ascii_strcasecmp(*ancestor, name)) return true;
        /* Every class of a category ends up like its plain class, but paddy is not upland. */
        const BuiltinClass *builtin = builtin_class_named(*ancestor);
        bool is_last = ancestor + 2 >= lineage->names.items + lineage->names.count;
        if (builtin && is_last && !texts_have(&lineage->namesakes, *ancestor)) break;
    }
    return false;
}

static bool matches_but_for_class(const Factor *factor, const FactorQuery *query) {
    if (factor->is_curve != query->curves || (factor->is_mapped && !query->with_map)) return false;
    if (query->item_only && !*factor->selectors[BY_ITEM]) return false;
    for (int i = factor->parameter->item_is_value ? BY_ORIGIN : BY_ITEM; i < SELECTOR_COUNT; i++)
        if (*factor->selectors[i] && !(query->values[i] && text_among(query->values[i], factor->selectors[i])))
            return false;
    return true;
}

static int depth_named(const Factor *factor, const Lineage *lineage) {
    for (size_t depth = 0; depth < lineage->names.count; depth++) {
        const char *name = lineage->names.items[depth];
        if (!text_among(name, factor->selectors[BY_CLASS])) continue;
        if (!factor->builtin || !texts_have(&lineage->namesakes, name)) return (int)depth;
    }
    return -1;
}

static bool row_beats(const Factor *a, const Factor *b) {
    return !b || (a->file != b->file ? a->file > b->file : a->specificity >= b->specificity);
}

/* A class borrows only what it lacks, so the nearest class that has a row decides which rows are in the running. */
FactorChoice factors_choose(const Factors *factors, const Parameter *parameter, const FactorQuery *query) {
    FactorChoice named = {NULL, -1};
    Factor *general = NULL;
    const FactorList *rows = factors_of(factors, parameter);
    EACH (each, *rows) {
        Factor *factor = *each;
        if (!matches_but_for_class(factor, query)) continue;
        if (!*factor->selectors[BY_CLASS]) {
            if (row_beats(factor, general)) general = factor;
            continue;
        }
        int depth = depth_named(factor, &query->classes);
        if (depth >= 0 &&
            (!named.factor || depth < named.depth || (depth == named.depth && row_beats(factor, named.factor))))
            named = (FactorChoice){factor, depth};
    }
    return general && row_beats(general, named.factor) ? (FactorChoice){general, -1} : named;
}

bool choice_is_nearer(FactorChoice a, FactorChoice b) {
    return a.depth >= 0 && a.depth < b.depth;
}

bool choice_beats(FactorChoice a, FactorChoice b) {
    if (!a.factor || !b.factor) return a.factor;
    if (choice_is_nearer(a, b) || choice_is_nearer(b, a)) return a.depth < b.depth;
    return a.factor->file != b.factor->file ? a.factor->file > b.factor->file
                                            : a.factor->specificity > b.factor->specificity;
}

double factor_value(const Factor *factor, int year, bool extend) {
    const FactorPoint *before = factor->points.items;
    const FactorPoint *last = before + factor->points.count - 1;
    if (before == last) return before->value;
    if (!extend) year = CLAMP(year, before->year, last->year);
    while (before + 1 < last && before[1].year <= year) before++;
    if (year == before->year || year == before[1].year) return before[year != before->year].value;
    return before->value + (before[1].value - before->value) * (year - before->year) / (before[1].year - before->year);
}

double curve_value(const Factor *curve, int age) {
    FactorPoint before = {0};
    EACH (point, curve->points) {
        if (point->age == age) return point->value;
        if (point->age > age)
            return before.value + (point->value - before.value) * (age - before.age) / (point->age - before.age);
        before = *point;
    }
    return before.value;
}

bool factors_select_alike(const Factor *a, const Factor *b) {
    bool same = a->file == b->file && a->is_curve == b->is_curve;
    for (int i = 0; same && i < SELECTOR_COUNT; i++) same = text_equal(a->selectors[i], b->selectors[i]);
    return same;
}

bool factor_point_bears_on(const Factor *factor, const FactorPoint *point, int first_year, int last_year) {
    if (factor->is_curve) return true;
    size_t index = (size_t)(point - factor->points.items);
    return (index < 2 || point[-1].year < last_year) &&
           (index + 2 >= factor->points.count || point[1].year > first_year);
}

double factor_uncertainty_pct(const Factor *factor) {
    double largest = NAN;
    EACH (point, factor->points) largest = fmax(largest, point->uncertainty_pct);
    return largest;
}

bool factors_name(const Factors *factors, const Parameter *parameter, Selector selector, const char *value) {
    const FactorList *rows = factors_of(factors, parameter);
    EACH (factor, *rows)
        if (*(*factor)->selectors[selector] && text_among(value, (*factor)->selectors[selector])) return true;
    return false;
}

void factor_add_row(Table *table, const Factor *factor, const FactorPoint *point) {
    const char *const *selectors = factor->selectors;
    const char *status = point->status;
    if (isnan(point->value)) status = "NE";
    if (isinf(point->value)) status = "no limit";
    ADD_ROW(
        table, TEXT(factor->parameter->name), TEXT(selectors[BY_CLASS]), TEXT(selectors[BY_ITEM]),
        TEXT(selectors[BY_ORIGIN]), TEXT(selectors[BY_REGION]), TEXT(selectors[BY_SOIL]), TEXT(selectors[BY_CLIMATE]),
        TEXT(selectors[BY_ECOZONE]), NUMBER(point->year ? (double)point->year : NAN),
        NUMBER(isinf(point->value) ? NAN : point->value), TEXT(factor->parameter->unit), NUMBER(point->uncertainty_pct),
        TEXT(status), TEXT(*point->source ? point->source : say(table->arena, "line %d; no source given", point->line)),
        TEXT(arena_take(table->arena, g_filename_display_basename(factor->file_name))), TEXT(selectors[BY_CONTINENT]),
        TEXT(selectors[BY_FOREST_CONDITION]), NUMBER(factor->is_curve ? (double)point->age : NAN),
        NUMBER(factor->site_index_m > 0 ? factor->site_index_m : NAN), TEXT(selectors[BY_SYSTEM]),
        TEXT(selectors[BY_FACILITY]), TEXT(selectors[BY_LIVESTOCK_REGION]));
}
