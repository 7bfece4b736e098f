#include "quality/false_change.h"

/* The epoch at which land that leaves its category at `epoch` is back in it; 0 if it is not soon. */
static int epoch_of_return(const Years *years, const uint8_t *categories, int epoch) {
    for (int later = epoch + 1; later < (int)years->count; later++) {
        if (later > epoch + 2 && years->items[later] - years->items[epoch] > REVERSAL_YEARS) break;
        if (categories[later] == categories[epoch - 1]) return later;
    }
    return 0;
}

static void add_history(Reversals *reversals, const uint8_t *categories, double area_ha) {
    const Years *years = &reversals->model->ledger->years;
    int last = (int)years->count - 1;
    int returns_at = 0;
    for (int epoch = 1; epoch <= last; epoch++) {
        if (categories[epoch] == categories[epoch - 1]) continue;
        bool undone = false;
        if (epoch > returns_at) {
            returns_at = epoch_of_return(years, categories, epoch);
            undone = returns_at > 0;
        }
        reversals->changed_ha += area_ha;
        if (epoch <= returns_at) reversals->within_returns_ha += area_ha;
        if (epoch < last) reversals->followed_ha += area_ha;
        if (undone) reversals->undone_ha += area_ha;
        if (2 * epoch > last) continue;
        reversals->early_ha += area_ha;
        if (undone) reversals->early_undone_ha += area_ha;
    }
    reversals->net_ha[categories[0]] -= area_ha;
    reversals->net_ha[categories[last]] += area_ha;
}

void reversals_visit(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    (void)lane_count;
    Reversals *reversals = state;
    const Model *model = reversals->model;
    if (lane) return;
    EACH (trajectory, *batch) {
        uint8_t categories[MAX_EPOCHS];
        double area_ha = 0;
        history_bridge(trajectory->units->history, model->timeline.epoch_count, categories);
        for (int i = 0; i < model->timeline.epoch_count; i++)
            categories[i] = (uint8_t)model_class(model, categories[i])->category;
        for (size_t i = 0; i < trajectory->unit_count; i++) area_ha += trajectory->units[i].area_ha;
        add_history(reversals, categories, area_ha);
    }
}

double false_change_share(const Reversals *reversals) {
    const Model *model = reversals->model;
    if (model->ledger->approach != 3 || model->net_areas || reversals->followed_ha <= 0) return NAN;
    double net_ha = 0;
    for (int category = 0; category < CATEGORY_COUNT; category++) net_ha += fmax(reversals->net_ha[category], 0);
    double early_share = reversals->early_ha > 0 ? 2 * reversals->early_undone_ha / reversals->early_ha : 0;
    /* Errors that come in bursts may miss the first half; and what lasts from the first map to the last is no error. */
    double share = fmax(early_share, reversals->within_returns_ha / reversals->changed_ha);
    return fmin(share, 1 - net_ha / reversals->changed_ha);
}
