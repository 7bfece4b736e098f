#include "sources/land/biomass_loss.h"

#include "sources/registry.h"

const Parameter P_CLEARING_OVERLAP = {"clearing_overlap", "-", .most = 1};

double entry_biomass_t_c_per_ha(const Entry *entry) {
    if (!entry->tract->area_ha) return NAN;
    const Site *site = &entry->tract->site;
    const RegionLand *land = entry->whole ? entry->whole : entry->land;
    int year = entry->ask.year;
    const double *stock_t_c =
        series_find(land->series, series_key(SERIES_STOCK, site->class_index, site->origin, BIOMASS, 0));
    if (!stock_t_c) return isnan(biomass_of_class(entry->ask).stock_t_c_per_ha) ? NAN : 0;
    double before_ha = 0;
    double now_ha = 0;
    EACH (other, land->tracts) {
        if (other->site.class_index != site->class_index || other->site.origin != site->origin) continue;
        before_ha += other->area_ha[year - 1];
        now_ha += other->area_ha[year];
    }
    return before_ha > 0 ? stock_t_c[year - 1] / before_ha : stock_t_c[year] / now_ha;
}

void entry_take_biomass(const Entry *entry, Item item, double t_c) {
    if (!entry->tract->area_ha)
        remark(ask_basis(&entry->ask), UNKNOWN_STAKE, "loss_without_land",
               "%s is given for land that is not there, so it is NE in those regions and years", ITEMS[item]->source);
    if (isnan(t_c) || !entry->tract->area_ha) {
        entry_book(entry, item, NAN);
        return;
    }
    Loss loss = {.tract = entry->tract,
                 .item = item,
                 .year = entry->ask.year,
                 .t_c = t_c,
                 .clearing_overlap = factor_or_zero(&entry->ask, &P_CLEARING_OVERLAP),
                 .shared = entry->whole != NULL};
    PUSH(entry->land->arena, entry->land->losses, loss);
}
