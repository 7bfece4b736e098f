#include "land/sample_design.h"

static double normal_half_width(double confidence_pct) {
    enum { HALVINGS = 60 };
    double low = 0;
    double high = 10;
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (low + high) / 2;
        if (100 * erf(middle / M_SQRT2) < confidence_pct)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* Scaled by 2 parts in 100,000, so that 95 % gives the customary 1.96. */
double z_of_confidence(double confidence_pct) {
    return Z_95 * (normal_half_width(confidence_pct) / normal_half_width(95));
}

/* The groups of one stratum. */
typedef struct {
    size_t first, end;
    double point_count, area_ha;
} StratumGroups;

static StratumGroups stratum_from(const SampleDesign *design, size_t first) {
    const PointGroup *groups = design->groups.items;
    StratumGroups stratum = {.first = first, .end = first};
    for (; stratum.end < design->groups.count && groups[stratum.end].stratum == groups[first].stratum; stratum.end++) {
        stratum.point_count += groups[stratum.end].point_count;
        stratum.area_ha += groups[stratum.end].area_ha;
    }
    return stratum;
}

#define EACH_STRATUM(stratum, design)                                                                                  \
    for (StratumGroups stratum = stratum_from(design, 0); (stratum).first < (design)->groups.count;                    \
         (stratum) = stratum_from(design, (stratum).end))

double design_total(const SampleDesign *design, const double *per_ha) {
    double total = 0;
    for (size_t i = 0; i < design->groups.count; i++) total += design->groups.items[i].area_ha * per_ha[i];
    return total;
}

double design_variance(const SampleDesign *design, const double *per_ha) {
    const PointGroup *groups = design->groups.items;
    double variance = 0;
    EACH_STRATUM(stratum, design) {
        double total = 0;
        double squares = 0;
        for (size_t i = stratum.first; i < stratum.end; i++) total += groups[i].area_ha * per_ha[i];
        for (size_t i = stratum.first; i < stratum.end; i++)
            squares += groups[i].squares_ha2 * pow(per_ha[i] - total / stratum.area_ha, 2);
        variance += squares * stratum.point_count / (stratum.point_count - 1);
    }
    return variance;
}

/* The quantile of a gamma distribution that lies where a normal one has `z`, after Wilson and Hilferty. */
static double gamma_quantile(double mean, double variance, double z) {
    if (!(mean > 0)) return 0;
    double spread = variance / (9 * mean * mean);
    return mean * pow(fmax(1 - spread + z * sqrt(spread), 0), 3);
}

/* The interval of an area that is at most about half of the land. */
static AreaInterval interval_of_lesser(double area_ha, double variance, double largest_within_ha,
                                       double largest_outside_ha, double z) {
    double low_ha = gamma_quantile(area_ha, fmax(variance, pow(largest_within_ha, 2)), -z);
    double high_ha = gamma_quantile(area_ha + largest_outside_ha, variance + pow(largest_outside_ha, 2), z);
    return (AreaInterval){area_ha, low_ha, high_ha};
}

AreaInterval design_interval(const SampleDesign *design, const double *is_counted, double z) {
    double area_ha = design_total(design, is_counted);
    double variance = design_variance(design, is_counted);
    double largest_ha[2] = {0}; /* outside the area, and within it */
    for (size_t i = 0; i < design->groups.count; i++) {
        bool within = is_counted[i] > 0;
        largest_ha[within] = fmax(largest_ha[within], design->groups.items[i].largest_ha);
    }
    double all_ha = design->area_ha;
    if (area_ha <= all_ha / 2) {
        AreaInterval interval = interval_of_lesser(area_ha, variance, largest_ha[1], largest_ha[0], z);
        return (AreaInterval){area_ha, interval.low_ha, fmin(interval.high_ha, all_ha)};
    }
    AreaInterval rest = interval_of_lesser(all_ha - area_ha, variance, largest_ha[0], largest_ha[1], z);
    return (AreaInterval){area_ha, fmax(all_ha - rest.high_ha, 0), fmax(all_ha - rest.low_ha, area_ha)};
}

/* A stratum's shares come from a Dirichlet distribution. With n points of equal weight, its concentration of n - 2
 * gives the variance p(1-p)/(n-1). Unequal weights make the points count for fewer. */
void design_draw(const SampleDesign *design, Random *random, double *area_ha) {
    const PointGroup *groups = design->groups.items;
    EACH_STRATUM(stratum, design) {
        double squares_ha2 = 0;
        for (size_t i = stratum.first; i < stratum.end; i++) squares_ha2 += groups[i].squares_ha2;
        double concentration = fmax(pow(stratum.area_ha, 2) / squares_ha2 - 2, 0.2);
        double sum = 0;
        for (size_t i = stratum.first; i < stratum.end; i++) {
            area_ha[i] = random_gamma(random, concentration * groups[i].area_ha / stratum.area_ha);
            sum += area_ha[i];
        }
        for (size_t i = stratum.first; i < stratum.end; i++)
            area_ha[i] = sum > 0 ? stratum.area_ha * area_ha[i] / sum : groups[i].area_ha;
    }
}

/* From a Hadamard matrix, whose columns are orthogonal. Groups that must share a column get random signs. */
static double sign_in_replicate(size_t group, size_t replicate, size_t count) {
    int flips = __builtin_parityll(group % count & replicate) + (int)(random_mix(group + 1) & 1);
    return flips % 2 ? -1 : 1;
}

void design_replicate(const SampleDesign *design, size_t replicate, size_t count, double *change_ha) {
    const PointGroup *groups = design->groups.items;
    EACH_STRATUM(stratum, design) {
        double sum_ha = 0;
        for (size_t i = stratum.first; i < stratum.end; i++) {
            double size_ha = sqrt(groups[i].squares_ha2 * stratum.point_count / (stratum.point_count - 1));
            change_ha[i] = sign_in_replicate(i, replicate, count) * size_ha;
            sum_ha += change_ha[i];
        }
        for (size_t i = stratum.first; i < stratum.end; i++)
            change_ha[i] -= sum_ha * groups[i].area_ha / stratum.area_ha;
    }
}
