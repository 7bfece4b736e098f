#include "publish/tables/csv_files.h"

#include "account/totals.h"
#include "base/parallel.h"
#include "io/files.h"

#include <stdlib.h>
#include <string.h>

const char *const REGION_TABLE_NAMES[] = {"matrices", "annual_matrices", "window_matrices", "land_areas",
                                          "stocks",   "emissions",       "unmapped",        "corrected_matrices"};

#define EMISSION_COLUMNS "region,#year,category,converted_from,source,gas,#tonnes,#t_co2e"
#define MATRIX_COLUMNS "region,#from_year,#to_year,from_class,to_class,#area_ha"

static const char *const COLUMNS[] = {
    MATRIX_COLUMNS,
    "region,#year,from_category,to_category,#area_ha",
    "region,#from_year,#to_year,from_category,to_category,#area_ha",
    "region,#year,category,converted_from,class,soil,climate,#area_ha",
    "region,#year,pool,#t_c",
    EMISSION_COLUMNS,
    EMISSION_COLUMNS,
    MATRIX_COLUMNS,
};

static bool is_between_maps(SeriesKey key) {
    return key.kind == SERIES_MAPS || key.kind == SERIES_CORRECTED;
}

static bool feeds(RegionTable kind, SeriesKey key) {
    switch (key.kind) {
    case SERIES_MAPS:
        return kind == TABLE_MATRICES;
    case SERIES_CORRECTED:
        return kind == TABLE_CORRECTED;
    case SERIES_ANNUAL:
        return kind == TABLE_ANNUAL;
    case SERIES_WINDOW:
        return kind == TABLE_WINDOW;
    case SERIES_AREA:
        return kind == TABLE_LAND_AREAS;
    case SERIES_STOCK:
    case SERIES_STOCK_TAKEN:
        return kind == TABLE_STOCKS;
    case SERIES_FLUX:
    case SERIES_ALLOCATED:
        return kind == TABLE_EMISSIONS || (kind == TABLE_UNMAPPED && key.class_index == CLASS_NODATA);
    default:
        return false;
    }
}

enum { MOST_LABELS = 5 };

/* The series' texts for every column between the years and the numbers. */
static size_t labels_of(const Model *model, SeriesKey key, Cell *cells) {
    uint16_t strata[STRATUM_COUNT];
    int sector = 0;
    int origin = 0;
    const char *labels[MOST_LABELS];
    const char **next = labels;
    if (is_between_maps(key)) {
        *next++ = model_class(model, key.class_index)->name;
        *next++ = model_class(model, key.item)->name;
    } else if (key.kind == SERIES_ANNUAL || key.kind == SERIES_WINDOW) {
        *next++ = CATEGORY_NAMES[key.origin];
        *next++ = CATEGORY_NAMES[key.item];
    } else if (key.kind == SERIES_AREA) {
        zone_unpack(key.detail, strata);
        *next++ = CATEGORY_NAMES[model_class(model, key.class_index)->category];
        *next++ = origin_name(key.origin);
        *next++ = model_class(model, key.class_index)->name;
        *next++ = model->basis.keys[SOIL][strata[SOIL]];
        *next++ = model->basis.keys[CLIMATE][strata[CLIMATE]];
    } else if (key.kind == SERIES_STOCK || key.kind == SERIES_STOCK_TAKEN) {
        *next++ = ITEMS[key.item]->source;
    } else {
        series_reporting(model, key, &sector, &origin);
        *next++ = SECTORS[sector].name;
        *next++ = origin_name(origin);
        *next++ = ITEMS[key.item]->source;
        *next++ = GAS_NAMES[ITEMS[key.item]->gas];
    }
    for (const char **label = labels; label < next; label++) *cells++ = (Cell)TEXT(*label);
    return (size_t)(next - labels);
}

typedef struct {
    const Series *series;
    size_t place; /* among the series, to keep the order of a sum */
    Cell labels[MOST_LABELS];
    size_t label_count;
} Labelled;

typedef VECTOR(Labelled) LabelledSeries;

static void label_series(const Model *model, Arena *arena, const SeriesSet *set, RegionTable kind,
                         LabelledSeries *all) {
    EACH (series, set->list) {
        if (!feeds(kind, series->key)) continue;
        Labelled labelled = {.series = series, .place = all->count};
        labelled.label_count = labels_of(model, series->key, labelled.labels);
        PUSH(arena, *all, labelled);
    }
}

static int compare_labelled(const void *left, const void *right) {
    const Labelled *a = left;
    const Labelled *b = right;
    for (size_t i = 0; i < a->label_count; i++)
        if (a->labels[i].text != b->labels[i].text && strcmp(a->labels[i].text, b->labels[i].text) != 0)
            return strcmp(a->labels[i].text, b->labels[i].text);
    return COMPARE(a->place, b->place);
}

static void add_row(const Model *model, Table *table, const char *region, int index, const Labelled *labelled,
                    double value) {
    SeriesKey key = labelled->series->key;
    Cell row[9] = {TEXT(region)};
    Cell *next = row + 1;
    const int *map_years = model->ledger->years.items;
    const int year = model->first_year + index;
    if (is_between_maps(key) || key.kind == SERIES_WINDOW)
        *next++ = (Cell)NUMBER(is_between_maps(key) ? map_years[index - 1] : year - model->rules.transition_years);
    *next++ = (Cell)NUMBER(is_between_maps(key) ? map_years[index] : year);
    for (size_t i = 0; i < labelled->label_count; i++) *next++ = labelled->labels[i];
    *next++ = (Cell)NUMBER(value);
    if (key.kind == SERIES_FLUX || key.kind == SERIES_ALLOCATED)
        *next++ = (Cell)NUMBER(value * item_gwp(model, key.item));
    table_add(table, row, (size_t)(next - row));
}

/* Series are sorted once by their labels, and rows then come in order year by year. */
Table *region_table(const Account *account, Arena *arena, RegionTable kind, size_t region) {
    const Model *model = account->model;
    LabelledSeries all = {0};
    label_series(model, arena, &account->regions[region], kind, &all);
    if (kind == TABLE_UNMAPPED && account->off_map)
        label_series(model, arena, &account->off_map[region], TABLE_EMISSIONS, &all);
    SORT(all, compare_labelled);
    bool *ends_row = NEW(arena, bool, all.count);
    for (size_t i = 0; i < all.count; i++) {
        Labelled next = all.items[MIN(i + 1, all.count - 1)];
        next.place = all.items[i].place;
        ends_row[i] = i + 1 == all.count || compare_labelled(&all.items[i], &next);
    }
    Table *table = table_open(arena, COLUMNS[kind]);
    bool needs_whole_window = kind == TABLE_WINDOW && !model->correction->has_past;
    for (int year = needs_whole_window ? model->rules.transition_years : 0; year < model->year_count; year++) {
        double sum = 0;
        double size = 0;
        for (size_t i = 0; i < all.count; i++) {
            const Series *series = all.items[i].series;
            sum += series->key.kind == SERIES_STOCK_TAKEN ? -series->years[year] : series->years[year];
            size += fabs(series->years[year]);
            if (!ends_row[i]) continue;
            /* Gains and losses that cancel leave only rounding. */
            if (fabs(sum) > 1e-13 * size)
                add_row(model, table, model->ledger->strata[REGION].items[region], year, &all.items[i], sum);
            sum = size = 0;
        }
    }
    return table;
}

typedef struct {
    const Account *account;
    Arena *arena;
    const char *paths[REGION_TABLE_COUNT];
    GString *(*texts)[REGION_TABLE_COUNT]; /* by worker */
} Formatter;

static void free_text(void *text) {
    g_string_free(text, true);
}

static bool format_region(void *state, int worker, size_t region) {
    const Formatter *formatter = state;
    for (int kind = 0; kind < region_table_count(formatter->account->model); kind++) {
        g_autoptr(Arena) arena = arena_open();
        GString **csv = &formatter->texts[worker][kind];
        *csv = *csv ? g_string_truncate(*csv, 0) : arena_adopt(formatter->arena, g_string_new(""), free_text);
        const Table *table = region_table(formatter->account, arena, (RegionTable)kind, region);
        if (!region) table_append_csv_header(table, *csv);
        table_append_csv_rows(table, *csv);
    }
    return true;
}

static bool append_region(void *state, int worker, size_t region) {
    const Formatter *formatter = state;
    for (int kind = 0; kind < region_table_count(formatter->account->model); kind++) {
        const GString *csv = formatter->texts[worker][kind];
        TRY(file_append(formatter->account->model->job, formatter->paths[kind], csv->str, csv->len, !region));
    }
    return true;
}

const char *table_path(const Folder *folder, const char *name) {
    return folder_path(folder, arena_format(folder->job->arena, "%s.csv", name));
}

bool write_region_tables(const Account *account, const Folder *folder) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = account->model->job;
    Formatter formatter = {.account = account, .arena = arena};
    formatter.texts = arena_alloc(arena, (size_t)job->thread_count, sizeof *formatter.texts);
    for (int kind = 0; kind < REGION_TABLE_COUNT; kind++)
        formatter.paths[kind] = table_path(folder, REGION_TABLE_NAMES[kind]);
    return parallel_then_in_order(job, N_("tables"), model_region_count(account->model), format_region, append_region,
                                  &formatter);
}

bool write_table(const Folder *folder, const char *name, const Table *table) {
    g_autoptr(GString) csv = g_string_new("");
    table_append_csv_header(table, csv);
    table_append_csv_rows(table, csv);
    return file_append(folder->job, table_path(folder, name), csv->str, csv->len, true);
}
