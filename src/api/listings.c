/* `toji factors` and `toji legends`. */
#include "api/call.h"
#include "base/builtin.h"
#include "base/limits.h"
#include "base/text.h"
#include "factors/factors.h"
#include "inventory/results.h"
#include "ledger/tables.h"

#include <string.h>

typedef struct {
    FactorQuery query;
    int parameter, year;
    bool selective;
} Filter;

static bool read_filter(const Call *call, Filter *filter) {
    static const char *const OPTIONS[SELECTOR_COUNT] = {"class", "item",    "converted-from", "region",
                                                        "soil",  "climate", "ecozone"};
    Pool *pool = call->job->pool;
    *filter = (Filter){.parameter = -1};
    TRY(call_choice_option(call, "parameter", PARAMETER_NAMES, &filter->parameter) &&
        call_whole_option(call, "year", MIN_YEAR, MAX_YEAR, &filter->year));
    for (int i = 0; i < SELECTOR_COUNT; i++) {
        const char *text = call_option(call, OPTIONS[i]);
        filter->selective |= text != NULL;
        if (text && !(filter->query.values[i] = selector_parse(pool, (Selector)i, text)))
            return REFUSE(call->job, "--%s is '%s'. %s", OPTIONS[i], text,
                          text_advice(pool, text, selector_choices((Selector)i)));
    }
    const char *name = filter->query.values[BY_CLASS], *climate = filter->query.values[BY_CLIMATE];
    int category = name ? MAX(builtin_class_category(name), category_parse(name)) : -1;
    if (category >= 0) filter->query.classes = class_lineage(pool, &(LandClasses){0}, name, (Category)category);
    if (name && category < 0) PUSH(pool, filter->query.classes, name);
    if (climate && !filter->query.values[BY_ECOZONE]) filter->query.values[BY_ECOZONE] = default_ecozone(climate);
    return true;
}

/* Whether the row wins for some land that fits the filter. Selectors that the filter leaves open are the row's own. */
static bool ever_wins(const Factors *factors, const Factor *factor, FactorQuery query, int selector) {
    g_autoptr(Pool) pool = pool_open();
    if (selector == SELECTOR_COUNT) {
        FactorChoice own = factors_choose(factors, factor->parameter, &query);
        static const Parameter RIVALS[][2] = {{P_AGB_STOCK, P_GROWING_STOCK},
                                              {P_AGB_STOCK, P_BIOMASS_STOCK},
                                              {P_GROWING_STOCK, P_BIOMASS_STOCK},
                                              {P_AGB_GROWTH, P_BIOMASS_GROWTH}};
        for (size_t i = 0; i < 2 * G_N_ELEMENTS(RIVALS); i++)
            if (RIVALS[i / 2][i % 2] == factor->parameter &&
                choice_beats(factors_choose(factors, RIVALS[i / 2][1 - i % 2], &query), own))
                return false;
        static const Parameter YIELDING[][2] = {{P_SOC_STOCK, P_F_LU}, {P_BIOMASS_MAX, P_BIOMASS_STOCK}};
        for (size_t i = 0; i < G_N_ELEMENTS(YIELDING); i++)
            if (YIELDING[i][0] == factor->parameter &&
                choice_is_nearer(factors_choose(factors, YIELDING[i][1], &query), own))
                return false;
        return own.factor == factor;
    }
    if (query.values[selector] || !*factor->selectors[selector]) return ever_wins(factors, factor, query, selector + 1);
    Texts values = text_split(pool, factor->selectors[selector], "|");
    EACH (value, values) {
        query.values[selector] = *value;
        if (selector == BY_CLASS) query.classes = (Texts){value, 1, 1};
        query.item_only |= selector == BY_ITEM;
        if (ever_wins(factors, factor, query, selector + 1)) return true;
    }
    return false;
}

static void add_factor(Table *table, const Factor *factor, int year) {
    if (!year || factor->points.count == 1) {
        EACH (point, factor->points) factor_add_row(table, factor, point);
        return;
    }
    FactorPoint point = factor->points.items[0];
    EACH (other, factor->points)
        if (other->year <= year) point = *other;
    point.year = year;
    point.value = factor_value(factor, year,
                               factor->parameter == P_GROWING_STOCK || factor->parameter == P_AGB_STOCK ||
                                   factor->parameter == P_BIOMASS_STOCK);
    factor_add_row(table, factor, &point);
}

static bool list_factors(Call *call) {
    Job *job = call->job;
    Filter filter;
    Results results = {.method = method_default(job->pool)};
    Texts names = call_options(call, "factors");
    TRY(read_filter(call, &filter));
    bool of_results = names.count == 1 && g_file_test(names.items[0], G_FILE_TEST_IS_DIR) &&
                      !builtin_text("factors", names.items[0]),
         every_set = !names.count && !filter.selective;
    if (every_set) names = builtin_names(job->pool, "factors");
    TRY(of_results ? results_open(job, names.items[0], &results)
                   : !names.count || method_set_tables(job, "factors", &results.method, TABLES_FACTORS, NULL, &names));
    if (of_results && !filter.selective && filter.parameter < 0 && !filter.year)
        return (call->result = ledger_get_table(&results.ledger, "factors_used"));
    Factors factors;
    TRY(factors_read(job, &results.method.tables[TABLES_FACTORS], &factors));
    call->result = table_open(job->pool, FACTOR_COLUMNS);
    for (int parameter = 0; parameter < PARAMETER_COUNT; parameter++)
        EACH (factor, factors.of[parameter])
            if ((filter.parameter < 0 || filter.parameter == parameter) &&
                (every_set || ever_wins(&factors, *factor, filter.query, 0)))
                add_factor(call->result, *factor, filter.year);
    call->result->caption =
        every_set ? "Every built-in set. Name sets, files and selectors to see only the values that apply."
        : call->result->row_count ? ""
                                  : "No factor applies: the item is NE.";
    return true;
}

toji_status toji_factors(toji_context *context, const char *const *options, toji_table **factors) {
    Call call;
    if (call_begin(&call, context, options,
                   "factors parameter class converted-from climate ecozone soil region item year"))
        list_factors(&call);
    return call_end(&call, factors);
}

static bool list_legend(Call *call, const char *name) {
    Job *job = call->job;
    Document document;
    LandClasses classes = {0};
    classes_init(job->pool, &classes);
    TRY(document_find(job, "legends", "legends", NULL, name, &document));
    int role = document.builtin ? builtin_legend_role(name) : ROLE_EPOCH;
    const Legend *legend = legend_read(job, &document, role, &classes);
    TRY(legend && classes_check(job, document.name, &classes));
    call->result = table_open(job->pool, "code,class,category,like,managed,label,colour");
    EACH (entry, legend->entries) {
        int known = role == ROLE_EPOCH ? classes_find(&classes, entry->value) : CLASS_NODATA;
        const LandClass *land_class = &classes.items[known];
        ADD_ROW(call->result, TEXT(entry->codes), TEXT(entry->value),
                TEXT(known ? CATEGORY_NAMES[land_class->category] : ""), TEXT(land_class->like),
                TEXT(land_class->managed ? "" : "no"), TEXT(entry->label), TEXT(entry->colour));
    }
    if (document.builtin) call->result->caption = builtin_legend_description(job->pool, name);
    return true;
}

static void list_legends(Call *call) {
    Pool *pool = call->job->pool;
    Texts names = builtin_names(pool, "legends");
    call->result = table_open(pool, "legend,for,description");
    EACH (name, names) {
        int role = builtin_legend_role(*name);
        ADD_ROW(call->result, TEXT(*name), TEXT(role == ROLE_EPOCH ? "epochs" : STRATUM_NAMES[role]),
                TEXT(builtin_legend_description(pool, *name)));
    }
    call->result->caption =
        "The land legends' IPCC categories are model-labelled, not official. `toji legends NAME` shows one.";
}

toji_status toji_legends(toji_context *context, const char *legend, toji_table **rows) {
    Call call;
    call_begin(&call, context, NULL, "");
    if (legend)
        list_legend(&call, legend);
    else
        list_legends(&call);
    return call_end(&call, rows);
}
