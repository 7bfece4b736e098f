#include "correct/samples/accuracy.h"

static size_t size_of(const ErrorMatrix *matrix) {
    return matrix->labels.list.count;
}

double stratum_samples(const ErrorMatrix *matrix, size_t mapped) {
    double samples = 0;
    for (size_t label = 0; label < size_of(matrix); label++)
        samples += matrix->counts[mapped * size_of(matrix) + label];
    return samples;
}

static double share_of(const ErrorMatrix *matrix, size_t mapped, size_t label) {
    double count = matrix->counts[mapped * size_of(matrix) + label];
    return count > 0 ? count / stratum_samples(matrix, mapped) : 0;
}

/* The variance of the area that a stratum gives to a label. */
static double part_variance(const ErrorMatrix *matrix, size_t mapped, size_t label) {
    double share = share_of(matrix, mapped, label);
    return share > 0 ? pow(matrix->mapped_ha[mapped], 2) * share * (1 - share) / (stratum_samples(matrix, mapped) - 1)
                     : 0;
}

double adjusted_ha(const ErrorMatrix *matrix, size_t label) {
    double area_ha = 0;
    for (size_t mapped = 0; mapped < size_of(matrix); mapped++)
        area_ha += matrix->mapped_ha[mapped] * share_of(matrix, mapped, label);
    return area_ha;
}

double adjusted_variance(const ErrorMatrix *matrix, const double *weights) {
    double variance = 0;
    for (size_t mapped = 0; mapped < size_of(matrix); mapped++) {
        if (matrix->mapped_ha[mapped] <= 0) continue;
        double mean = 0;
        double spread = 0;
        for (size_t label = 0; label < size_of(matrix); label++)
            mean += share_of(matrix, mapped, label) * weights[label];
        for (size_t label = 0; label < size_of(matrix); label++)
            spread += share_of(matrix, mapped, label) * pow(weights[label] - mean, 2);
        variance += pow(matrix->mapped_ha[mapped], 2) * spread / (stratum_samples(matrix, mapped) - 1);
    }
    return variance;
}

/* A stratum's shares come from a Dirichlet distribution, whose concentration of n - 2 gives the variance p(1-p)/(n-1).
 */
void adjusted_draw(const ErrorMatrix *matrix, Random *random, double *area_ha) {
    g_autoptr(Arena) arena = arena_open();
    double *parts = NEW(arena, double, size_of(matrix));
    for (size_t label = 0; label < size_of(matrix); label++) area_ha[label] = 0;
    for (size_t mapped = 0; mapped < size_of(matrix); mapped++) {
        double concentration = fmax(stratum_samples(matrix, mapped) - 2, 0.2);
        double sum = 0;
        for (size_t label = 0; label < size_of(matrix); label++) {
            double share = share_of(matrix, mapped, label);
            sum += parts[label] = share > 0 ? random_gamma(random, share * concentration) : 0;
        }
        for (size_t label = 0; sum > 0 && label < size_of(matrix); label++)
            area_ha[label] += matrix->mapped_ha[mapped] * parts[label] / sum;
    }
}

Table *accuracy_table(Arena *arena, const ErrorMatrix *matrix) {
    Table *table = table_open(arena, "class,#area_ha,#ci95_ha,#se_ha,#mapped_ha,#samples,#users_accuracy,#users_ci95,#"
                                     "producers_accuracy,#producers_ci95,#overall_accuracy,#overall_ci95");
    double total_ha = 0;
    double right_ha = 0;
    double right_variance = 0;
    for (size_t label = 0; label < size_of(matrix); label++) {
        total_ha += matrix->mapped_ha[label];
        right_ha += matrix->mapped_ha[label] * share_of(matrix, label, label);
        right_variance += part_variance(matrix, label, label);
    }
    for (size_t label = 0; label < size_of(matrix); label++) {
        double area_ha = adjusted_ha(matrix, label);
        double mapped_ha = matrix->mapped_ha[label];
        double own_variance = part_variance(matrix, label, label);
        double other_variance = 0;
        for (size_t mapped = 0; mapped < size_of(matrix); mapped++)
            other_variance += mapped == label ? 0 : part_variance(matrix, mapped, label);
        if (area_ha <= 0 && mapped_ha <= 0) continue;
        /* A class that the map or the reference never shows has no accuracy of that kind. */
        double users = mapped_ha > 0 ? share_of(matrix, label, label) : NAN;
        double producers = area_ha > 0 ? mapped_ha * share_of(matrix, label, label) / area_ha : NAN;
        double error_ha = sqrt(own_variance + other_variance);
        double producers_error =
            sqrt(pow(1 - producers, 2) * own_variance + pow(producers, 2) * other_variance) / area_ha;
        ADD_ROW(table, TEXT(matrix->labels.list.items[label]), NUMBER(area_ha), NUMBER(Z_95 * error_ha),
                NUMBER(error_ha), NUMBER(mapped_ha), NUMBER(stratum_samples(matrix, label)), NUMBER(users),
                NUMBER(mapped_ha > 0 ? Z_95 * sqrt(own_variance) / mapped_ha : NAN), NUMBER(producers),
                NUMBER(Z_95 * producers_error), NUMBER(right_ha / total_ha),
                NUMBER(Z_95 * sqrt(right_variance) / total_ha));
    }
    table_group(table, 1);
    return table;
}

Table *error_matrix_table(Arena *arena, const ErrorMatrix *matrix) {
    Table *table = table_open(arena, "map_class,reference_class,#samples,#area_share,#area_ha");
    double total_ha = 0;
    for (size_t label = 0; label < size_of(matrix); label++) total_ha += matrix->mapped_ha[label];
    for (size_t mapped = 0; mapped < size_of(matrix); mapped++)
        for (size_t label = 0; label < size_of(matrix); label++) {
            double count = matrix->counts[mapped * size_of(matrix) + label];
            double area_ha = matrix->mapped_ha[mapped] * share_of(matrix, mapped, label);
            if (count > 0)
                ADD_ROW(table, TEXT(matrix->labels.list.items[mapped]), TEXT(matrix->labels.list.items[label]),
                        NUMBER(count), NUMBER(area_ha / total_ha), NUMBER(area_ha));
        }
    table_group(table, 2);
    return table;
}
