#include "account/completeness.h"

#include "base/text.h"

static Notation own_reason(const ItemInfo *info, const Blank *blank) {
    return info->why_blank ? info->why_blank(blank) : (Notation){0};
}

static Notation mapped_notation(const ItemInfo *info, const Blank *blank, bool converted) {
    const Line *line = blank->line;
    Notation own = own_reason(info, blank);
    if (own.key) return own;
    if (info->needs_mineral_soil && line->organic_ha >= line->area_ha) return (Notation){"NO", N_("no mineral soil")};
    if (line->unmanaged_ha >= line->area_ha) return (Notation){"NA", N_("the land is unmanaged")};
    if (info->when_zero.key) return info->when_zero;
    if (converted) return (Notation){"NO", N_("the stock did not change in this year")};
    return (Notation){"NA", N_("the method takes the stock as constant")};
}

static Notation regional_notation(const Model *model, Item item, const Blank *blank, int year) {
    const ItemInfo *info = ITEMS[item];
    Notation own = own_reason(info, blank);
    if (own.key) return own;
    if (blank->whole_sector->tonnes[item] != 0) return (Notation){"IE", N_("with the other land of the category")};
    bool covered = !sector_is_land(blank->sector) || info->statistics_cover & IN(blank->sector);
    if (covered && activities_give(model->basis.activities, (int)item, info->of_item, year))
        return (Notation){"NO", N_("the statistics give none")};
    if (blank->sector == FOREST && info->is_felling && model_maps_felling(model, year))
        return (Notation){"NO", N_("the layer of fellings shows none")};
    if (blank->sector == FOREST && info->takes_biomass && model->basis.remarks->forest_series)
        return (Notation){"IE", N_("in the stock difference of biomass")};
    return (Notation){"NE", N_("no activity data")};
}

Notation notation_of(const Model *model, const YearTotals *totals, int year, int sector, bool converted,
                     const Line *line, Item item) {
    const ItemInfo *info = ITEMS[item];
    bool wetlands_soil = sector == WETLANDS && converted && info->needs_mineral_soil;
    const char *lack =
        info->why_missing ? info->why_missing : N_("a factor, a statistic or the land's class is not known");
    if (wetlands_soil) lack = N_("the IPCC has no method");
    if (line->tonnes[item] != 0) return (Notation){NULL, line->missing_ha[item] > 0 ? lack : ""};
    if (info->not_in & IN(sector)) return (Notation){"NA", info->why_not};
    if (line->missing_ha[item] > 0) return (Notation){"NE", lack};
    if (sector_is_land(sector) && line->area_ha <= 0) return (Notation){"NO", N_("no such land")};
    if (totals[year].included_t_co2[item] > 0) return (Notation){"IE", N_("in the biomass lost by clearing")};
    Line whole_sector = totals_line(&totals[year], sector, true, true);
    Blank blank = {sector, line, &whole_sector, totals[year].paddy_ha};
    return item_is_mapped((int)item) ? mapped_notation(info, &blank, converted)
                                     : regional_notation(model, item, &blank, year);
}

static bool is_due_in(const Model *model, int sector, Item item) {
    if (item_is_moved(model, item)) return sector == CROPLAND;
    return item_arises_in(model, item, sector);
}

/* One row's place in the table. */
typedef struct {
    Table *table;
    int year, sector;
    bool converted;
} Place;

static void add_row(const Place *place, Item item, const char *gas, Notation notation, double t_co2e,
                    double missing_ha) {
    const char *reason = _(notation.reason);
    if (!notation.key && *reason) reason = say(place->table->arena, "partly NE: %s", reason);
    ADD_ROW(place->table, NUMBER(place->year), TEXT(SECTORS[place->sector].name),
            TEXT(sector_land_name(place->sector, place->converted)), TEXT(ITEMS[item]->source), TEXT(gas),
            TEXT(notation.key), TEXT(reason), NUMBER(notation.key ? NAN : t_co2e),
            NUMBER(missing_ha > 0 && item_has_land(item) ? missing_ha : NAN));
}

static void join_parts(Line *line) {
    for (Item item = 0; item < ITEM_COUNT; item++) {
        if (!ITEMS[item]->part_of) continue;
        Item whole = item_reported_as(item);
        line->tonnes[whole] += line->tonnes[item];
        line->missing_ha[whole] += line->missing_ha[item];
    }
}

static void add_rows(const Model *model, const YearTotals *totals, const Place *place) {
    int year = place->year - model->first_year;
    Line line = totals_line(&totals[year], place->sector, !place->converted, place->converted);
    join_parts(&line);
    for (Item item = 0; item < ITEM_COUNT; item++) {
        const ItemInfo *info = ITEMS[item];
        if (info->part_of || (line.tonnes[item] == 0 && !is_due_in(model, place->sector, item))) continue;
        Notation notation = notation_of(model, totals, year, place->sector, place->converted, &line, item);
        add_row(place, item, GAS_NAMES[info->gas], notation, line.tonnes[item] * item_gwp(model, item),
                line.missing_ha[item]);
    }
}

Table *completeness_table(const Model *model, const YearTotals *totals, Arena *arena) {
    Table *table = table_open(arena, "#year,category,land,source,gas,key,reason,#t_co2e,#not_estimated_ha");
    for (int year = model->first_year + 1; year < model->first_year + model->year_count; year++)
        for (int sector = 0; sector < SECTOR_COUNT; sector++) {
            if (!model->has_sector[sector]) continue;
            add_rows(model, totals, &(Place){table, year, sector, .converted = false});
            if (sector_is_land(sector)) add_rows(model, totals, &(Place){table, year, sector, .converted = true});
        }
    table_group(table, 5);
    return table;
}
