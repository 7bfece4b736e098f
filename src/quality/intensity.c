#include "quality/intensity.h"

Interval *account_intervals(const Account *account, Reading reading, Arena *arena) {
    const Model *model = account->model;
    SeriesKind kind =
        reading == AS_ACCOUNTED && correction_alters_matrices(model->correction) ? SERIES_CORRECTED : SERIES_MAPS;
    const Years *years = &model->ledger->years;
    Interval *intervals = NEW(arena, Interval, years->count - 1);
    for (size_t i = 1; i < years->count; i++) intervals[i - 1].years = years->items[i] - years->items[i - 1];
    for (size_t region = 0; region < model_region_count(model); region++)
        EACH (series, account->regions[region].list)
            for (size_t i = 1; series->key.kind == kind &&
                               MIN(series->key.class_index, series->key.item) > CLASS_UNCLASSIFIED && i < years->count;
                 i++)
                intervals[i - 1].area_ha[model_class(model, series->key.class_index)->category]
                                        [model_class(model, series->key.item)->category] += series->years[i];
    return intervals;
}

typedef struct {
    double before_ha[CATEGORY_COUNT], after_ha[CATEGORY_COUNT], total_ha, changed_ha;
} Margins;

static Margins margins_of(const Interval *interval) {
    Margins margins = {0};
    for (int from = 0; from < CATEGORY_COUNT; from++)
        for (int to = 0; to < CATEGORY_COUNT; to++) {
            double area_ha = interval->area_ha[from][to];
            margins.before_ha[from] += area_ha;
            margins.after_ha[to] += area_ha;
            margins.total_ha += area_ha;
            if (from != to) margins.changed_ha += area_ha;
        }
    return margins;
}

double interval_changed_ha(const Interval *interval) {
    return margins_of(interval).changed_ha;
}

double interval_intensity(const Interval *interval) {
    Margins margins = margins_of(interval);
    return margins.total_ha > 0 ? margins.changed_ha / margins.total_ha / interval->years : 0;
}

static void add_level(Table *table, const int *years, const char *level, const char *from, const char *to,
                      double area_ha, double of_ha, double uniform, const char *above, const char *below) {
    if (of_ha <= 0) return;
    double intensity = area_ha / of_ha / (years[1] - years[0]);
    const char *behaviour = intensity > uniform ? above : below;
    if (fabs(intensity - uniform) <= 1e-12 * uniform) behaviour = "uniform";
    ADD_ROW(table, NUMBER(years[0]), NUMBER(years[1]), TEXT(level), TEXT(from), TEXT(to), NUMBER(area_ha),
            NUMBER(intensity), NUMBER(uniform), TEXT(behaviour));
}

Table *intensity_table(const Model *model, const Interval *intervals, Arena *arena) {
    Table *table = table_open(
        arena, "#from_year,#to_year,level,from_category,to_category,#area_ha,#intensity,#uniform_intensity,behaviour");
    size_t count = model->ledger->years.count - 1;
    double overall = 0;
    for (size_t i = 0; i < count; i++)
        overall += interval_intensity(&intervals[i]) * intervals[i].years / (model->year_count - 1);
    for (size_t i = 0; i < count; i++) {
        const int *years = model->ledger->years.items + i;
        Margins margins = margins_of(&intervals[i]);
        double uniform = interval_intensity(&intervals[i]);
        add_level(table, years, "interval", "", "", margins.changed_ha, margins.total_ha, overall, "fast", "slow");
        for (int to = 0; to < CATEGORY_COUNT; to++) {
            double kept_ha = intervals[i].area_ha[to][to];
            double gain_ha = margins.after_ha[to] - kept_ha;
            double others_ha = margins.total_ha - margins.before_ha[to];
            add_level(table, years, "loss", CATEGORY_NAMES[to], "", margins.before_ha[to] - kept_ha,
                      margins.before_ha[to], uniform, "active", "dormant");
            add_level(table, years, "gain", "", CATEGORY_NAMES[to], gain_ha, margins.after_ha[to], uniform, "active",
                      "dormant");
            for (int from = 0; gain_ha > 0 && from < CATEGORY_COUNT; from++)
                if (from != to)
                    add_level(table, years, "transition", CATEGORY_NAMES[from], CATEGORY_NAMES[to],
                              intervals[i].area_ha[from][to], margins.before_ha[from],
                              gain_ha / others_ha / intervals[i].years, "targeted", "avoided");
        }
    }
    table_sort(table, 5);
    return table;
}
