#include "factors/listing.h"

#include "base/text.h"

static bool wins(const Factors *factors, const Factor *factor, const FactorQuery *query) {
    const Parameter *parameter = factor->parameter;
    FactorChoice own = factors_choose(factors, parameter, query);
    EACH (other, factors->catalogue->parameters) {
        bool is_rival =
            *other != parameter && parameter->quantity && text_equal((*other)->quantity, parameter->quantity);
        if (is_rival && choice_beats(factors_choose(factors, *other, query), own)) return false;
    }
    if (parameter->yields_to && choice_is_nearer(factors_choose(factors, parameter->yields_to, query), own))
        return false;
    return own.factor == factor || (factor->is_curve && own.factor && factors_select_alike(own.factor, factor));
}

/* Whether the row wins for some land that fits the filter. Selectors that the filter leaves open are the row's own. */
static bool ever_wins(const Factors *factors, const Factor *factor, FactorQuery query, int selector) {
    if (selector == SELECTOR_COUNT) return wins(factors, factor, &query);
    g_autoptr(Arena) arena = arena_open();
    if (query.values[selector] || !*factor->selectors[selector]) return ever_wins(factors, factor, query, selector + 1);
    Texts values = text_split(arena, factor->selectors[selector], "|");
    EACH (value, values) {
        query.values[selector] = *value;
        if (selector == BY_CLASS) query.classes = (Lineage){.names = {value, 1, 1}};
        query.item_only |= selector == BY_ITEM && factor->parameter->is_scaling;
        if (ever_wins(factors, factor, query, selector + 1)) return true;
    }
    return false;
}

static void add_factor(Table *table, const Factor *factor, int year) {
    if (!year || factor->points.count == 1 || factor->is_curve) {
        EACH (point, factor->points) factor_add_row(table, factor, point);
        return;
    }
    FactorPoint point = factor->points.items[0];
    EACH (other, factor->points)
        if (other->year <= year) point = *other;
    point.year = year;
    point.value = factor_value(factor, year, factor->parameter->series_goes_on);
    factor_add_row(table, factor, &point);
}

Table *factors_list(Arena *arena, const Factors *factors, const FactorFilter *filter) {
    Table *table = table_open(arena, FACTOR_COLUMNS);
    EACH (list, factors->lists)
        EACH (factor, *list) {
            if (filter->parameter && filter->parameter != (*factor)->parameter) continue;
            FactorQuery query = filter->query;
            query.curves = (*factor)->is_curve;
            if (filter->with_losers || ever_wins(factors, *factor, query, 0)) add_factor(table, *factor, filter->year);
        }
    return table;
}
