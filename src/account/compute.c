#include "account/compute.h"

#include "account/net_areas.h"
#include "account/off_map.h"
#include "account/regional.h"
#include "account/stands/sharing.h"
#include "account/sums.h"

#include <string.h>

bool account_follow_histories(const Model *model, Arena *arena, const char *stage, BatchVisitor also, void *also_state,
                              Account *account) {
    if (model_shares_statistics(model)) {
        Model *scaled = NEW(arena, Model, 1);
        *scaled = *model;
        scaled->basis.stands.scales = scales_of_statistics(model, arena, stage ? N_("stands") : NULL);
        TRY(scaled->basis.stands.scales);
        model = scaled;
    }
    *account = (Account){.model = model, .regions = sum_by_region(model, arena, stage, also, also_state)};
    TRY(account->regions);
    for (size_t region = 0; model->net_areas && region < model_region_count(model); region++)
        net_area_settle(model, &account->regions[region]);
    if (model->off_map.count) TRY(account_add_off_map(account, arena));
    return true;
}

static SeriesSet *copy_regions(const Model *model, Arena *arena, const SeriesSet *regions) {
    SeriesSet *copies = NEW(arena, SeriesSet, model_region_count(model));
    for (size_t region = 0; region < model_region_count(model); region++) {
        series_set_init(&copies[region], arena, model->year_count);
        EACH (series, regions[region].list)
            memcpy(series_of(&copies[region], series->key), series->years, (size_t)model->year_count * sizeof(double));
    }
    return copies;
}

bool account_compute(const Model *model, Arena *arena, const char *stage, BatchVisitor also, void *also_state,
                     Account *account) {
    if (model->phases_left_out & PHASE_HISTORIES)
        *account = (Account){.model = model, .regions = copy_regions(model, arena, model->histories)};
    else
        TRY(account_follow_histories(model, arena, stage, also, also_state, account));
    TRY(account_add_regional_sources(account));
    if (account->off_map) account_share_with_off_map(account);
    return true;
}
