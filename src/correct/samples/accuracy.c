#include "correct/samples/accuracy.h"

/* From a value for each label to one for each group, by its reference label. */
static double *of_groups(Arena *arena, const ErrorMatrix *matrix, const double *of_labels) {
    double *values = NEW(arena, double, matrix->design.groups.count);
    for (size_t i = 0; i < matrix->design.groups.count; i++) values[i] = of_labels[matrix->reference_labels[i]];
    return values;
}

double adjusted_ha(const ErrorMatrix *matrix, size_t label) {
    double area_ha = 0;
    for (size_t i = 0; i < matrix->design.groups.count; i++)
        if (matrix->reference_labels[i] == label) area_ha += matrix->design.groups.items[i].area_ha;
    return area_ha;
}

double adjusted_variance(const ErrorMatrix *matrix, const double *weights) {
    g_autoptr(Arena) arena = arena_open();
    return design_variance(&matrix->design, of_groups(arena, matrix, weights));
}

void adjusted_draw(const ErrorMatrix *matrix, Random *random, double *area_ha) {
    g_autoptr(Arena) arena = arena_open();
    double *groups_ha = NEW(arena, double, matrix->design.groups.count);
    design_draw(&matrix->design, random, groups_ha);
    for (size_t label = 0; label < matrix->labels.list.count; label++) area_ha[label] = 0;
    for (size_t i = 0; i < matrix->design.groups.count; i++) area_ha[matrix->reference_labels[i]] += groups_ha[i];
}

AreaInterval adjusted_interval(const ErrorMatrix *matrix, const double *is_counted, double z) {
    g_autoptr(Arena) arena = arena_open();
    return design_interval(&matrix->design, of_groups(arena, matrix, is_counted), z);
}

typedef struct {
    double share, ci95;
} Accuracy;

/* The share that is mapped rightly, of the groups that have a 1. It is NaN if there are none. */
static Accuracy accuracy_among(const ErrorMatrix *matrix, const double *is_among) {
    const SampleDesign *design = &matrix->design;
    double among_ha = design_total(design, is_among);
    if (!matrix->has_map_labels || among_ha <= 0) return (Accuracy){NAN, NAN};
    g_autoptr(Arena) arena = arena_open();
    double *values = NEW(arena, double, design->groups.count);
    for (size_t i = 0; i < design->groups.count; i++)
        values[i] = matrix->map_labels[i] == matrix->reference_labels[i] ? is_among[i] : 0;
    double share = design_total(design, values) / among_ha;
    /* The variance of a ratio is that of its residuals. */
    for (size_t i = 0; i < design->groups.count; i++) values[i] -= share * is_among[i];
    return (Accuracy){share, Z_95 * sqrt(design_variance(design, values)) / among_ha};
}

static Cell year_cell(int year) {
    return (Cell)NUMBER(year ? (double)year : NAN);
}

static void add_label(Table *table, const ErrorMatrix *matrix, size_t label, Accuracy overall, double confidence_pct) {
    g_autoptr(Arena) arena = arena_open();
    const SampleDesign *design = &matrix->design;
    double *is_mapped = NEW(arena, double, design->groups.count);
    double *is_true = NEW(arena, double, design->groups.count);
    double points = 0;
    for (size_t i = 0; i < design->groups.count; i++) {
        is_mapped[i] = matrix->has_map_labels && matrix->map_labels[i] == label;
        is_true[i] = matrix->reference_labels[i] == label;
        points += design->groups.items[i].point_count * (matrix->has_map_labels ? is_mapped[i] : is_true[i]);
    }
    AreaInterval area = design_interval(design, is_true, z_of_confidence(confidence_pct));
    if (area.area_ha <= 0 && matrix->mapped_ha[label] <= 0) return;
    double error_ha = sqrt(design_variance(design, is_true));
    Accuracy users = accuracy_among(matrix, is_mapped);
    Accuracy producers = accuracy_among(matrix, is_true);
    ADD_ROW(table, TEXT(matrix->labels.list.items[label]), NUMBER(area.area_ha), NUMBER(Z_95 * error_ha),
            NUMBER(error_ha), NUMBER(matrix->mapped_ha[label]), NUMBER(points), NUMBER(users.share), NUMBER(users.ci95),
            NUMBER(producers.share), NUMBER(producers.ci95), NUMBER(overall.share), NUMBER(overall.ci95),
            year_cell(matrix->from_year), year_cell(matrix->to_year), NUMBER(area.low_ha), NUMBER(area.high_ha),
            NUMBER(confidence_pct));
}

Table *accuracy_table(Arena *arena, const ErrorMatrices *matrices, double confidence_pct) {
    static const char COLUMNS[] =
        "class,#area_ha,#ci95_ha,#se_ha,#mapped_ha,#samples,#users_accuracy,#users_ci95,#producers_accuracy,"
        "#producers_ci95,#overall_accuracy,#overall_ci95,#from_year,#to_year,#low_ha,#high_ha,#confidence_pct";
    Table *table = table_open(arena, COLUMNS);
    EACH (matrix, *matrices) {
        Table *of_period = table_open(arena, COLUMNS);
        double *all = NEW(arena, double, matrix->design.groups.count);
        for (size_t i = 0; i < matrix->design.groups.count; i++) all[i] = 1;
        Accuracy overall = accuracy_among(matrix, all);
        for (size_t label = 0; label < matrix->labels.list.count; label++)
            add_label(of_period, matrix, label, overall, confidence_pct);
        table_sort(of_period, 1);
        for (size_t row = 0; row < of_period->row_count; row++)
            table_add(table, table_row(of_period, row), table->names.count);
    }
    return table;
}

Table *error_matrix_table(Arena *arena, const ErrorMatrices *matrices) {
    Table *table = table_open(arena, "map_class,reference_class,#samples,#area_share,#area_ha,#from_year,#to_year");
    EACH (matrix, *matrices) {
        if (!matrix->has_map_labels) continue;
        const char *const *labels = matrix->labels.list.items;
        Table *pairs = table_open(arena, "map_class,reference_class,#samples,#area_ha");
        for (size_t i = 0; i < matrix->design.groups.count; i++) {
            const PointGroup *group = &matrix->design.groups.items[i];
            ADD_ROW(pairs, TEXT(labels[matrix->map_labels[i]]), TEXT(labels[matrix->reference_labels[i]]),
                    NUMBER(group->point_count), NUMBER(group->area_ha));
        }
        table_group(pairs, 2);
        for (size_t row = 0; row < pairs->row_count; row++) {
            const Cell *pair = table_row(pairs, row);
            ADD_ROW(table, pair[0], pair[1], pair[2], NUMBER(pair[3].number / matrix->design.area_ha), pair[3],
                    year_cell(matrix->from_year), year_cell(matrix->to_year));
        }
    }
    return table;
}
