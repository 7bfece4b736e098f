#include "account/stands/burnt_land.h"

static void keep_memo(const Model *model, SeriesSet *region, Series series, Item item, Memo memo) {
    Category category = model_class(model, series.key.class_index)->category;
    double *years = series_of(region, memo_key((int)category, series.key.origin, item, WILDFIRE, memo));
    for (int year = 0; year < model->year_count; year++) years[year] += series.years[year];
}

double *burnt_land_list(const Model *model, SeriesSet *regions, Arena *arena) {
    if (!model->basis.stands.has_losses) return NULL;
    size_t year_count = (size_t)model->year_count;
    double *burnt_ha = NEW(arena, double, model_region_count(model) * year_count);
    for (size_t region = 0; region < model_region_count(model); region++)
        for (size_t i = 0, count = regions[region].list.count; i < count; i++) {
            Series series = regions[region].list.items[i];
            SeriesKey key = series.key;
            if (key.kind == SERIES_FLUX && ITEMS[key.item]->from_stands && ITEMS[key.item]->gas != CO2)
                keep_memo(model, &regions[region], series, key.item, MEMO_TONNES);
            if (key.kind != SERIES_BURNT) continue;
            keep_memo(model, &regions[region], series, key.item, MEMO_ACTIVITY);
            for (size_t year = 0; year < year_count; year++) burnt_ha[region * year_count + year] += series.years[year];
        }
    return burnt_ha;
}

void burnt_land_leave_out(const Model *model, double *burnt_ha, int year, RegionAmount *amounts) {
    size_t region_count = model_region_count(model);
    size_t apart = (size_t)model->year_count;
    double shared_ha = 0;
    double shared_burnt_ha = 0;
    double left_out_ha = 0;
    burnt_ha += year;
    for (size_t region = 0; region < region_count; region++) {
        if (isnan(amounts[region].amount)) continue;
        double overlap_ha = amounts[region].shared ? 0 : fmin(amounts[region].amount, burnt_ha[region * apart]);
        amounts[region].amount -= overlap_ha;
        burnt_ha[region * apart] -= overlap_ha;
        left_out_ha += overlap_ha;
        if (!amounts[region].shared) continue;
        shared_ha += amounts[region].amount;
        shared_burnt_ha += burnt_ha[region * apart];
    }
    double overlap_ha = fmin(shared_ha, shared_burnt_ha);
    for (size_t region = 0; overlap_ha > 0 && region < region_count; region++) {
        if (isnan(amounts[region].amount) || !amounts[region].shared) continue;
        amounts[region].amount *= 1 - overlap_ha / shared_ha;
        burnt_ha[region * apart] *= 1 - overlap_ha / shared_burnt_ha;
    }
    if (left_out_ha + overlap_ha > 0)
        remark(&model->basis, NO_STAKE, "fire_overlaps_layer",
               "the statistics of forest fire count only for the area beyond what `fire:` shows in the same year");
}
