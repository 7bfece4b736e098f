#include "account/stands/sharing.h"

#include "account/sums.h"
#include "sources/stand/stand.h"

/* Beyond this, the statistic and the stands can hardly be of the same forest. */
static const double MOST_LIKELY_SCALE = 2;

bool model_shares_statistics(const Model *model) {
    if (!model->basis.stands.of_class) return false;
    EACH (list, model->basis.factors->lists)
        EACH (factor, *list)
            if (statistic_binds(&model->basis.stands, *factor)) return true;
    return false;
}

static bool add_measures(const Model *model, const char *stage, SeriesSet *measures) {
    g_autoptr(Arena) arena = arena_open();
    Model measuring = *model;
    measuring.measures_stands = true;
    measuring.units_are_mapped = false;
    const SeriesSet *regions = sum_by_region(&measuring, arena, stage, NULL, NULL);
    TRY(regions);
    for (size_t region = 0; region < model_region_count(model); region++)
        EACH (series, regions[region].list) {
            double *sums = series_of(measures, series->key);
            for (int year = 0; year < model->year_count; year++) sums[year] += series->years[year];
        }
    return true;
}

/* Beyond the years of a user's statistic, the stands go on by their own growth. */
static int deciding_year(const Model *model, const Factor *statistic, int year) {
    if (statistic->builtin) return year;
    int first = statistic->points.items[0].year - model->first_year;
    int last = statistic->points.items[statistic->points.count - 1].year - model->first_year;
    year = CLAMP(year, first, last);
    return CLAMP(year, 0, model->year_count - 1);
}

static void set_scales(const Model *model, const Series *held, const double *due, double *scales) {
    const Factor *statistic = statistic_factor(model->basis.factors, (int)held->key.detail);
    double furthest = 1;
    for (int year = 0; year < model->year_count; year++) {
        int decider = deciding_year(model, statistic, year);
        scales[year] = held->years[decider] > 0 ? due[decider] / held->years[decider] : 1;
        if (fabs(log(scales[year])) > fabs(log(furthest))) furthest = scales[year];
    }
    if (fabs(log(furthest)) > log(MOST_LIKELY_SCALE))
        remark(&model->basis, WHOLE_SECTOR(FOREST), "statistic_far_from_stands",
               "%s in %s is up to %.2g times what the stands hold by their ages or their raster, and they are scaled "
               "to it. Check its unit, and the ages",
               statistic->parameter->name, statistic->file_name, furthest);
}

const SeriesSet *scales_of_statistics(const Model *model, Arena *arena, const char *stage) {
    g_autoptr(Arena) scratch = arena_open();
    SeriesSet measures;
    SeriesSet *scales = NEW(arena, SeriesSet, 1);
    series_set_init(&measures, scratch, model->year_count);
    series_set_init(scales, arena, model->year_count);
    TRY(add_measures(model, stage, &measures));
    if (model->off_map.count) {
        Model off_map = model_of_units(model, model->off_map);
        TRY(add_measures(&off_map, NULL, &measures));
    }
    for (size_t i = 0, count = measures.list.count; i < count; i++) {
        Series held = measures.list.items[i];
        if (held.key.item != SHARED_HELD) continue;
        const double *due = series_of(&measures, series_key(SERIES_SHARED, 0, 0, SHARED_DUE, held.key.detail));
        set_scales(model, &held, due, series_of(scales, stand_scale_key((int)held.key.detail)));
    }
    return scales;
}
