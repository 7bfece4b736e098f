#include "quality/draw/allocation.h"

#include <math.h>

size_t *allocate_by_area(Arena *arena, const double *area_ha, size_t count, double shared_points, int least_points) {
    size_t *points = NEW(arena, size_t, count);
    double all_ha = 0;
    for (size_t i = 0; i < count; i++) all_ha += area_ha[i];
    for (size_t i = 0; i < count; i++)
        if (area_ha[i] > 0) points[i] = (size_t)fmax(round(shared_points * area_ha[i] / all_ha), least_points);
    return points;
}

/* Each further point goes where a point stands for the most land, as in Sainte-Laguë's method. */
size_t *allocate_total(Arena *arena, const double *area_ha, size_t count, size_t total_points, int least_points) {
    size_t *points = allocate_by_area(arena, area_ha, count, 0, least_points);
    VECTOR(size_t) with_land = {0};
    for (size_t i = 0; i < count; i++)
        if (points[i]) PUSH(arena, with_land, i);
    for (size_t given = with_land.count * (size_t)least_points; with_land.count && given < total_points; given++) {
        size_t neediest = with_land.items[0];
        EACH (stratum, with_land)
            if (area_ha[*stratum] / ((double)points[*stratum] + 0.5) >
                area_ha[neediest] / ((double)points[neediest] + 0.5))
                neediest = *stratum;
        points[neediest]++;
    }
    return points;
}

double points_for_precision(double land_share, double half_width_share, double z) {
    return ceil(pow(z / half_width_share, 2) * (1 - land_share) / land_share);
}

double precision_of_points(double land_share, double points, double z) {
    return z * sqrt((1 - land_share) / (land_share * points));
}
