#include "publish/report/report.h"

#include "base/builtin.h"
#include "base/names.h"
#include "base/text.h"
#include "io/files.h"
#include "io/json.h"
#include "ledger/tables.h"
#include "publish/maps/style.h"
#include "quality/intensity.h"

#include <string.h>

/* Beyond this many years of regions, only the largest regions are in the page. */
enum { MOST_REGION_YEARS = 10000, MOST_TABLE_ROWS = 600, REGION_DIGITS = 7, WHOLE_DIGITS = 12 };

static void put_text(GString *json, const char *key, const char *text) {
    json_key(json, key);
    json_text(json, text);
}

static void put_number(GString *json, const char *key, double number) {
    json_key(json, key);
    json_number(json, number, WHOLE_DIGITS);
}

static void open_member(GString *json, const char *key, char bracket) {
    json_key(json, key);
    json_open(json, bracket);
}

static void put_sources(GString *json, const Model *model, const YearTotals *totals, int digits) {
    g_autoptr(Arena) arena = arena_open();
    Names sources = {0};
    double *t_co2e = NEW(arena, double, ITEM_COUNT * model->year_count);
    for (int year = 1; year < model->year_count; year++)
        for (int sector = 0; sector < SECTOR_COUNT; sector++)
            for (int origin = 0; origin < ORIGIN_COUNT; origin++)
                for (Item item = 0; item < ITEM_COUNT; item++) {
                    double tonnes = totals[year].lines[sector][origin].tonnes[item];
                    if (tonnes != 0)
                        t_co2e[names_add(arena, &sources, ITEMS[item]->source) * model->year_count + year] +=
                            tonnes * item_gwp(model, item);
                }
    open_member(json, "sources", '{');
    EACH (source, sources.list) {
        open_member(json, *source, '[');
        for (int year = 0; year < model->year_count; year++)
            json_number(json, t_co2e[(source - sources.list.items) * model->year_count + year], digits);
        g_string_append_c(json, ']');
    }
    g_string_append_c(json, '}');
}

/* The flux of each category's converted land, in a row for each year. */
static void put_converted(GString *json, const Model *model, const YearTotals *totals, int digits) {
    open_member(json, "converted", '[');
    for (int year = 0; year < model->year_count; year++) {
        json_open(json, '[');
        for (int category = 0; year && category < CATEGORY_COUNT; category++) {
            Line line = totals_line(&totals[year], category, false, true);
            json_number(json, line_t_co2e(model, &line), digits);
        }
        g_string_append_c(json, ']');
    }
    g_string_append_c(json, ']');
}

/* `sectors` and `windows` have a row for each year. */
static void put_area(GString *json, const Model *model, const YearTotals *totals, int region) {
    int digits = region == WHOLE_AREA ? WHOLE_DIGITS : REGION_DIGITS;
    json_open(json, '{');
    put_number(json, "number", region);
    put_text(json, "name", region == WHOLE_AREA ? "" : model->ledger->strata[REGION].items[region]);
    for (int windows = 0; windows < 2; windows++) {
        open_member(json, windows ? "windows" : "sectors", '[');
        for (int year = 0; year < model->year_count; year++) {
            json_open(json, '[');
            for (int i = 0; year && i < (windows ? CATEGORY_COUNT * CATEGORY_COUNT : SECTOR_COUNT); i++)
                json_number(json,
                            windows ? totals[year].window_ha[i / CATEGORY_COUNT][i % CATEGORY_COUNT]
                                    : totals_sector_t_co2e(model, &totals[year], i),
                            digits);
            g_string_append_c(json, ']');
        }
        g_string_append_c(json, ']');
    }
    put_converted(json, model, totals, digits);
    put_sources(json, model, totals, digits);
    g_string_append_c(json, '}');
}

static void put_regions(GString *json, const Account *account) {
    const Model *model = account->model;
    Table *by_size = table_open(model->job->arena, "#less_area,#region");
    for (size_t region = 0; model_region_count(model) > 1 && region < model_region_count(model); region++) {
        double area_ha = 0;
        EACH (series, account->regions[region].list) area_ha += series->key.kind == SERIES_AREA ? series->years[0] : 0;
        ADD_ROW(by_size, NUMBER(-area_ha), NUMBER(region));
    }
    table_sort(by_size, 1);
    put_number(json, "region_count", (double)model_region_count(model));
    open_member(json, "regions", '[');
    for (size_t row = 0; row < MIN(by_size->row_count, (size_t)(MOST_REGION_YEARS / model->year_count)); row++) {
        g_autoptr(Arena) arena = arena_open();
        int region = (int)table_row(by_size, row)[1].number;
        put_area(json, model, account_totals(account, arena, region), region);
    }
    g_string_append_c(json, ']');
}

/* The rows whose `column` has this text or number, or all if `column` is NULL. */
static void put_table(GString *json, const char *key, const Table *table, const char *column, Cell wanted) {
    Table some = table ? *table : (Table){0};
    g_autoptr(Arena) arena = arena_open();
    size_t index = 0;
    while (table && column && !text_equal(table->names.items[index], column)) index++;
    some.arena = arena;
    some.row_count = some.cells.count = some.cells.capacity = 0;
    some.cells.items = NULL;
    for (size_t row = 0; table && row < table->row_count && some.row_count < MOST_TABLE_ROWS; row++) {
        const Cell *cells = table_row(table, row);
        if (!column ||
            (wanted.text ? text_equal(cells[index].text, wanted.text) : cells[index].number == wanted.number))
            table_add(&some, cells, table->names.count);
    }
    json_key(json, key);
    table_append_json(&some, json);
}

static void put_figures(GString *json, const Report *report) {
    open_member(json, "figures", '[');
    for (int year = 0; year < report->account->model->year_count; year++) {
        json_open(json, '[');
        for (const Figure *figure = report->uncertainty.figures[year];
             figure < report->uncertainty.figures[year] + FIGURE_COUNT; figure++) {
            json_open(json, '{');
            put_number(json, "mapped", figure->mapped);
            put_number(json, "estimate", figure->estimate);
            put_number(json, "ci95", figure->ci95);
            put_number(json, "low", figure->low);
            put_number(json, "high", figure->high);
            put_number(json, "withheld", figure->withheld);
            g_string_append_c(json, '}');
        }
        g_string_append_c(json, ']');
    }
    g_string_append_c(json, ']');
}

static void put_titles(GString *json) {
    open_member(json, "titles", '{');
    for (Item item = 0; item < ITEM_COUNT; item++) {
        if (!ITEMS[item]->title) continue;
        open_member(json, ITEMS[item]->source, '[');
        json_text(json, ITEMS[item]->title);
        json_text(json, catalogue_text(LANGUAGE_KOREAN, ITEMS[item]->title));
        g_string_append_c(json, ']');
    }
    g_string_append_c(json, '}');
}

static void put_sectors(GString *json, const Model *model) {
    put_number(json, "has_land", ledger_has_land(model->ledger));
    open_member(json, "sectors", '[');
    for (int sector = 0; sector < SECTOR_COUNT; sector++) {
        json_open(json, '{');
        put_text(json, "name", SECTORS[sector].name);
        put_number(json, "in_lulucf", SECTORS[sector].in_lulucf);
        open_member(json, "sources", '[');
        for (Item item = 0; item < ITEM_COUNT; item++)
            if (model->item_sectors[item] == sector && !sector_is_land(sector)) json_text(json, ITEMS[item]->source);
        g_string_append(json, "]}");
    }
    g_string_append_c(json, ']');
}

static void put_description(GString *json, const Model *model) {
    Arena *arena = model->job->arena;
    const Ledger *ledger = model->ledger;
    Texts sets = {0};
    EACH (set, model->method->tables[TABLES_FACTORS])
        PUSH(arena, sets, arena_take(arena, g_filename_display_basename(set->name)));
    for (const char *const *key = METHOD_KEYS; *key; key++)
        put_text(json, *key, method_get(arena, model->method, *key));
    put_text(json, "spoken_language", LANGUAGE_NAMES[spoken_language()]);
    put_titles(json);
    put_sectors(json, model);
    put_text(json, "version", toji_version());
    put_text(json, "factor_sets", text_join(arena, sets.items, sets.count, ", "));
    static const char *const SOIL_RULE_NAMES[] = {
        [SOIL_STEP_2006] = "2006", [SOIL_STEP_2019] = "2019", [SOIL_STEP_AGGREGATE] = "A"};
    put_text(json, "continent_used", *ledger->strata[CONTINENT].items[0] ? "by_layer" : model->basis.usual_continent);
    put_text(json, "soil_rule_used", SOIL_RULE_NAMES[model->rules.soil_rule]);
    const char *surface = ledger->plane_area ? "plane" : "ellipsoid";
    const char *without_maps = ledger->points ? "from_points" : "table";
    put_text(json, "area", ledger->approach == 3 ? surface : without_maps);
    put_number(json, "approach_used", model->net_areas ? 1 : ledger_ipcc_approach(ledger));
    open_member(json, "map_years", '[');
    EACH (year, ledger->years) json_number(json, *year, 4);
    g_string_append_c(json, ']');
    open_member(json, "colours", '[');
    for (Category category = 0; category < CATEGORY_COUNT; category++) json_text(json, category_colour(category));
    g_string_append_c(json, ']');
    Palette ramp = emission_ramp(arena);
    Table *steps = table_open(arena, "#limit,colour");
    EACH (swatch, ramp.swatches) ADD_ROW(steps, NUMBER(swatch->value), TEXT(swatch->colour));
    put_table(json, "ramp", steps, NULL, (Cell){0});
}

/* A row for each map: its accuracy, and the change since the one before. */
static Table *change_by_map(const Report *report) {
    const Model *model = report->account->model;
    Arena *arena = model->job->arena;
    const Interval *mapped = account_intervals(report->account, AS_MAPPED, arena);
    const Interval *corrected = account_intervals(report->account, AS_ACCOUNTED, arena);
    const MapError *map_error = model->correction->map_error;
    Table *table = table_open(arena, "#year,#mapped_ha,#corrected_ha,#accuracy");
    for (int epoch = 0; epoch < model->timeline.epoch_count; epoch++) {
        double accuracy = map_error ? map_error_accuracy(map_error, epoch) : NAN;
        ADD_ROW(table, NUMBER(model->ledger->years.items[epoch]),
                NUMBER(epoch ? interval_changed_ha(&mapped[epoch - 1]) : NAN),
                NUMBER(epoch ? interval_changed_ha(&corrected[epoch - 1]) : NAN), NUMBER(accuracy));
    }
    return table;
}

static Table *change_by_transition(const Report *report) {
    const Model *model = report->account->model;
    Arena *arena = model->job->arena;
    const Interval *mapped = account_intervals(report->account, AS_MAPPED, arena);
    const Interval *corrected = account_intervals(report->account, AS_ACCOUNTED, arena);
    Table *table = table_open(arena, "from,to,#mapped_ha,#corrected_ha");
    for (int i = 0; i + 1 < model->timeline.epoch_count; i++)
        for (int from = 0; from < CATEGORY_COUNT; from++)
            for (int to = 0; to < CATEGORY_COUNT; to++)
                if (from != to)
                    ADD_ROW(table, TEXT(CATEGORY_NAMES[from]), TEXT(CATEGORY_NAMES[to]),
                            NUMBER(mapped[i].area_ha[from][to]), NUMBER(corrected[i].area_ha[from][to]));
    table_group(table, 2);
    return table;
}

static void put_change_intervals(GString *json, const ChangeIntervals *change) {
    const LatestChange *latest = &change->latest;
    json_key(json, "change_intervals");
    table_append_json(change->table ? change->table : &(Table){0}, json);
    if (latest->basis == RESTS_ON_NOTHING) return;
    open_member(json, "latest_change", '{');
    put_text(json, "from_category", latest->is_forest_loss ? CATEGORY_NAMES[FOREST] : "any");
    put_number(json, "from_year", latest->from_year);
    put_number(json, "to_year", latest->to_year);
    put_number(json, "area_ha", latest->area.area_ha);
    put_number(json, "low_ha", latest->area.low_ha);
    put_number(json, "high_ha", latest->area.high_ha);
    put_number(json, "is_wide", latest->is_wide);
    put_number(json, "rests_on_points", latest->basis == RESTS_ON_POINTS);
    g_string_append_c(json, '}');
}

static bool put_corrections(GString *json, const Report *report) {
    const Model *model = report->account->model;
    bool corrected = correction_alters_matrices(model->correction) && !model->net_areas;
    const Table *alignment = NULL;
    if (ledger_has_table(model->ledger, "alignment")) {
        alignment = ledger_get_table(model->ledger, "alignment");
        TRY(alignment);
    }
    put_change_intervals(json, &report->change);
    put_number(json, "false_share", report->false_share);
    put_number(json, "reweighted", report->uncertainty.reweighted);
    put_number(json, "has_past", model->correction->has_past);
    put_table(json, "alignment", alignment, NULL, (Cell){0});
    put_table(json, "change_by_map", corrected ? change_by_map(report) : NULL, NULL, (Cell){0});
    put_table(json, "change_by_transition", corrected ? change_by_transition(report) : NULL, NULL, (Cell){0});
    return true;
}

static size_t count_left_out(const Table *receipt) {
    enum { OUTCOME_COLUMN = 3 };
    size_t count = 0;
    for (size_t row = 0; row < receipt->row_count; row++)
        count += text_equal(table_row(receipt, row)[OUTCOME_COLUMN].text, "left_out");
    return count;
}

/* What was left out has a list of its own, so that a long receipt does not crowd it out of the page. */
static void put_left_out(GString *json, const Table *receipt) {
    put_table(json, "left_out", receipt, "outcome", (Cell)TEXT("left_out"));
    put_number(json, "left_out_count", (double)count_left_out(receipt));
    put_number(json, "receipt_count", (double)receipt->row_count);
}

/* `told` holds those that the page has already. */
static void put_phrases(Arena *arena, GString *json, const Table *table, Names *told) {
    if (!table) return;
    EACH (cell, table->cells) {
        const char *korean = in_korean(cell->text);
        if (korean == cell->text || names_find(told, cell->text) >= 0) continue;
        names_add(arena, told, cell->text);
        put_text(json, cell->text, korean);
    }
}

static bool put_data(GString *json, const Report *report) {
    const Model *model = report->account->model;
    const Table *inputs = ledger_get_table(model->ledger, "inputs");
    const Table *layers = inputs ? ledger_get_table(model->ledger, "layers") : NULL;
    TRY(layers);
    json_open(json, '{');
    put_description(json, model);
    json_key(json, "whole");
    put_area(json, model, report->totals, WHOLE_AREA);
    put_regions(json, report->account);
    put_figures(json, report);
    TRY(put_corrections(json, report));
    if (report->maps) {
        json_key(json, "map");
        report_maps_append_json(report->maps, json);
    }
    const struct {
        const char *key;
        const Table *table;
    } WHOLE_TABLES[] = {{"checks", report->checks},
                        {"warnings", report->warnings},
                        {"factors", report->factors},
                        {"key_categories", report->key_categories},
                        {"ranking", report->uncertainty.ranking},
                        {"accuracy", report->accuracy},
                        {"receipt", report->receipt},
                        {"inputs", inputs},
                        {"layers", layers}};
    for (size_t i = 0; i < G_N_ELEMENTS(WHOLE_TABLES); i++)
        put_table(json, WHOLE_TABLES[i].key, WHOLE_TABLES[i].table, NULL, (Cell){0});
    put_left_out(json, report->receipt);
    put_table(json, "intensity", report->intensity, "level", (Cell)TEXT("interval"));
    put_table(json, "completeness", report->completeness, "year", (Cell)NUMBER(ledger_last_year(model->ledger)));
    Names told = {0};
    open_member(json, "korean", '{');
    for (size_t i = 0; i < G_N_ELEMENTS(WHOLE_TABLES); i++)
        put_phrases(model->job->arena, json, WHOLE_TABLES[i].table, &told);
    put_phrases(model->job->arena, json, report->completeness, &told);
    g_string_append(json, "}}");
    return true;
}

static const char *part_of_page(const char *name, const char *json) {
    if (text_equal(name, "data")) return json;
    if (text_equal(name, "language")) return LANGUAGE_NAMES[spoken_language()];
    return builtin_text("report", name);
}

bool report_write(const Report *report, const char *path) {
    const Model *model = report->account->model;
    g_autoptr(GString) page = g_string_new("");
    g_autoptr(GString) json = g_string_new("");
    TRY(put_data(json, report));
    /* The page names its parts as {{file}}. */
    for (const char *at = builtin_text("report", "page.html"); *at;) {
        const char *start = strstr(at, "{{");
        const char *end = start ? strstr(start, "}}") : NULL;
        g_string_append_len(page, at, end ? start - at : (gssize)strlen(at));
        if (!end) break;
        const char *name = arena_format(model->job->arena, "%.*s", (int)(end - start - 2), start + 2);
        g_string_append(page, part_of_page(name, json->str));
        at = end + 2;
    }
    return file_append(model->job, path, page->str, page->len, true);
}
