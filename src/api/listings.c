/* `toji factors` and `toji legends`. */
#include "api/call.h"
#include "base/builtin.h"
#include "base/limits.h"
#include "base/text.h"
#include "factors/factor_file.h"
#include "factors/listing.h"
#include "geo/files/layer_files.h"
#include "inventory/results.h"
#include "io/paths.h"
#include "ledger/tables.h"
#include "project/legend_draft.h"
#include "sources/registry.h"

#include <string.h>

static bool read_filter(const Call *call, const Catalogue *catalogue, FactorFilter *filter) {
    static const char *const OPTIONS[SELECTOR_COUNT] = {
        "class",   "item",      "converted-from",   "region", "soil", "climate",
        "ecozone", "continent", "forest-condition", "system", "site", "livestock-region"};
    Arena *arena = call->job->arena;
    *filter = (FactorFilter){0};
    int parameter = -1;
    TRY(call_choice_option(call, "parameter", catalogue->parameter_names, &parameter));
    if (parameter >= 0) filter->parameter = catalogue->parameters.items[parameter];
    TRY(call_whole_option(call, "year", MIN_YEAR, MAX_YEAR, &filter->year));
    for (int i = 0; i < SELECTOR_COUNT; i++) {
        const char *text = call_option(call, OPTIONS[i]);
        if (!text) continue;
        filter->query.values[i] = selector_parse(arena, (Selector)i, text);
        if (!filter->query.values[i])
            return REFUSE(call->job, "option_choice", "--%s is '%s'. %s", OPTIONS[i], text,
                          text_advice(arena, text, selector_choices((Selector)i)));
    }
    const char *name = filter->query.values[BY_CLASS];
    const char *climate = filter->query.values[BY_CLIMATE];
    int category = name ? MAX(builtin_class_category(name), category_parse(name)) : -1;
    if (category >= 0) filter->query.classes = class_lineage(arena, &(LandClasses){0}, name, (Category)category);
    if (name && category < 0) PUSH(arena, filter->query.classes.names, name);
    if (climate && !filter->query.values[BY_ECOZONE])
        filter->query.values[BY_ECOZONE] = default_ecozone(climate, false);
    return true;
}

static bool has_selector(const FactorFilter *filter) {
    for (int i = 0; i < SELECTOR_COUNT; i++)
        if (filter->query.values[i]) return true;
    return false;
}

static bool list_factors(Call *call) {
    Job *job = call->job;
    const Catalogue *catalogue = catalogue_of(job->arena, SOURCES);
    FactorFilter filter;
    Results results = {.method = method_default(job->arena)};
    Texts names = call_options(call, "factors");
    TRY(read_filter(call, catalogue, &filter));
    bool of_results =
        names.count == 1 && g_file_test(names.items[0], G_FILE_TEST_IS_DIR) && !builtin_text("factors", names.items[0]);
    filter.with_losers = !names.count && !has_selector(&filter);
    if (filter.with_losers) names = builtin_names(job->arena, "factors");
    if (of_results)
        TRY(results_open(job, names.items[0], &results));
    else if (names.count)
        TRY(method_set_tables(job, "factors", &results.method, TABLES_FACTORS, NULL, &names, NULL));
    if (of_results && !has_selector(&filter) && !filter.parameter && !filter.year) {
        call->result = ledger_get_table(&results.ledger, "factors_used");
        return call->result;
    }
    Factors factors;
    TRY(factors_read(job, catalogue, &results.method.tables[TABLES_FACTORS],
                     &(FactorScope){.transition_years = results.method.transition_years}, &factors));
    call->result = factors_list(job->arena, &factors, &filter);
    if (filter.with_losers)
        call->result->caption =
            _("Every built-in set. Name sets, files and selectors to see only the values that apply.");
    else if (!call->result->row_count)
        call->result->caption = _("No factor applies: the item is NE.");
    return true;
}

toji_status toji_factors(toji_context *context, const char *const *options, toji_table **factors) {
    Call call;
    if (call_begin(
            &call, context, options,
            "factors parameter class converted-from climate ecozone soil region item year continent forest-condition "
            "system site livestock-region"))
        list_factors(&call);
    return call_end(&call, factors);
}

static bool draft_from_map(Call *call, const char *path) {
    LayerSpec spec = {.place = "legends", .title = _("a legend"), .patterns = {&path, 1, 1}, .crs = "EPSG:3857"};
    LayerFiles files;
    TRY(layer_files_open(call->job, &spec, &files, NULL));
    call->result = legend_draft(call->job, path, &files.items->attributes);
    return call->result;
}

static bool list_legend(Call *call, const char *name) {
    Job *job = call->job;
    Document document;
    LandClasses classes = {0};
    classes_init(job->arena, &classes);
    if (path_has_extension(name, "tif|tiff|img|vrt|asc|zip")) return draft_from_map(call, name);
    TRY(document_find(job, "legends", "legends", NULL, name, &document));
    if (!document.builtin && path_is_palette(name)) {
        Swatches swatches = palette_read(job, &document);
        call->result = legend_draft(job, name, &swatches);
        return call->result;
    }
    int role = document.builtin ? builtin_legend_role(name) : ROLE_EPOCH;
    const Legend *legend = legend_read(job, &document, role, &classes);
    TRY(legend);
    TRY(classes_check(job, document.name, &classes));
    call->result = table_open(job->arena, "code,class,category,like,managed,label,colour");
    EACH (entry, legend->entries) {
        int known = role == ROLE_EPOCH ? classes_find(&classes, entry->value) : CLASS_NODATA;
        const LandClass *land_class = &classes.items[known];
        ADD_ROW(call->result, TEXT(entry->codes), TEXT(entry->value),
                TEXT(known ? CATEGORY_NAMES[land_class->category] : ""), TEXT(known ? land_class->like : entry->like),
                TEXT(land_class->managed ? "" : "no"), TEXT(entry->label), TEXT(entry->colour));
    }
    if (document.builtin) call->result->caption = builtin_legend_description(job->arena, name);
    return true;
}

static void list_legends(Call *call) {
    Arena *arena = call->job->arena;
    Texts names = builtin_names(arena, "legends");
    call->result = table_open(arena, "legend,for,description");
    EACH (name, names) {
        int role = builtin_legend_role(*name);
        ADD_ROW(call->result, TEXT(*name), TEXT(ROLE_KEYS[role]), TEXT(builtin_legend_description(arena, *name)));
    }
    call->result->caption =
        _("The land legends' IPCC categories are model-labelled, not official. `toji legends NAME` shows one.");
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
