#include "account/compute.h"

#include "account/net_areas.h"
#include "account/off_map.h"
#include "account/regional.h"
#include "account/sums.h"

typedef struct {
    Sums *sums;
    BatchVisitor also;
    void *also_state;
} Adder;

static void add_batch(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    const Adder *adder = state;
    sums_visit(adder->sums, batch, lane, lane_count);
    if (adder->also) adder->also(adder->also_state, batch, lane, lane_count);
}

bool account_compute(const Model *model, Arena *arena, const char *stage, BatchVisitor also, void *also_state,
                     Account *account) {
    *account = (Account){.model = model, .regions = NEW(arena, SeriesSet, model_region_count(model))};
    for (size_t region = 0; region < model_region_count(model); region++)
        series_set_init(&account->regions[region], arena, model->year_count);
    Adder adder = {sums_open(model, arena), also, also_state};
    TRY(walk_units(model, stage, add_batch, &adder));
    sums_hand_over(adder.sums, account->regions);
    for (size_t region = 0; model->net_areas && region < model_region_count(model); region++)
        net_area_settle(model, &account->regions[region]);
    if (model->off_map.count) TRY(account_add_off_map(account, arena));
    account_add_regional_sources(account);
    if (account->off_map) account_share_with_off_map(account);
    return true;
}
