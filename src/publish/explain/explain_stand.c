#include "publish/explain/explain_stand.h"

#include "account/simulate/trajectory.h"
#include "account/stands/details.h"
#include "base/text.h"

static void add_trait(Table *steps, const char *section, int year, const char *what, double value, const char *unit,
                      const char *detail) {
    const char *when = year ? arena_format(steps->arena, "%d", year) : "";
    ADD_ROW(steps, TEXT(section), TEXT(when), TEXT(what), NUMBER(value), TEXT(unit), TEXT(detail));
}

void explain_traits(const Model *model, const Unit *unit, const char *section, Table *steps) {
    Arena *arena = steps->arena;
    const TraitLayers *layers = &model->ledger->trait_layers;
    const uint16_t *of = unit->traits.of;
    const char *species =
        of[SPECIES] ? model->ledger->strata[SPECIES_NAMES].items[of[SPECIES]] : model->method->species;
    int site_index_dm = of[SITE_INDEX_DM] ? of[SITE_INDEX_DM] : model->method->site_index_dm;
    int most_age = of[LEAST_AGE] + of[AGE_COUNT] - 1;
    if (*species) add_trait(steps, section, 0, "species", NAN, "", text_split(arena, species, "|").items[0]);
    if (of[AGE_COUNT])
        add_trait(steps, section, layers->ages_year, "stand_age", (of[LEAST_AGE] + most_age) / 2.0, "years",
                  of[AGE_COUNT] > 1 ? say(arena, "spread evenly from %d to %d", of[LEAST_AGE], most_age) : "");
    if (site_index_dm) add_trait(steps, section, 0, "site_index", site_index_dm / 10.0, "m", "");
    if (of[FELLING_YEAR]) add_trait(steps, section, of[FELLING_YEAR], "felling", NAN, "", _("by its layer"));
    if (of[FIRE_YEAR]) add_trait(steps, section, of[FIRE_YEAR], "fire", NAN, "", _("by its layer"));
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++) {
        const Parameter *parameter = model->basis.stands.mapped[factor];
        const FactorMap *map = &layers->maps[factor];
        if (!parameter || !of[level_trait(factor)]) continue;
        add_trait(steps, section, map->year, parameter->name, unit->traits.means[factor], parameter->unit,
                  say(arena, "this land's cells of %s", map->file_name));
    }
}

static double detail_in(const Details *details, SeriesKind kind, int item, int year) {
    double sum = 0;
    EACH (detail, *details)
        if (detail->key.kind == kind && detail->key.item == item) sum += detail->weight * detail->years[year];
    return sum;
}

static const char *year_text(Arena *arena, const Details *details, int year) {
    Texts parts = {0};
    double aged_share = detail_in(details, SERIES_AGE, AGE_KNOWN_SHARE, year);
    double cleared_t_c = detail_in(details, SERIES_CLEARED, 0, year);
    double grown_t_c = cleared_t_c - detail_in(details, SERIES_FLUX, BIOMASS, year) / CO2_PER_C;
    if (aged_share > 0) {
        const char *part = aged_share < 1 - 1e-9 ? say(arena, " on %.3g %% of it", 100 * aged_share) : "";
        PUSH(arena, parts,
             say(arena, "age %.4g%s", detail_in(details, SERIES_AGE, AGE_TIMES_SHARE, year) / aged_share, part));
    }
    if (fabs(grown_t_c) > 1e-9) PUSH(arena, parts, say(arena, "%.5g grown", grown_t_c));
    if (cleared_t_c > 0) PUSH(arena, parts, say(arena, "%.5g cleared", cleared_t_c));
    for (int item = 0; item < ITEM_COUNT; item++) {
        double lost_t_c = ITEMS[item]->takes_biomass ? detail_in(details, SERIES_FLUX, item, year) / CO2_PER_C : 0;
        if (lost_t_c > 0) PUSH(arena, parts, say(arena, "%.5g lost to %s", lost_t_c, ITEMS[item]->source));
    }
    if (detail_in(details, SERIES_MISSING, 0, year) > 0) PUSH(arena, parts, _("partly NE"));
    return say_list(arena, parts.items, parts.count, "; ");
}

static const Details *stands_of(Arena *arena, const Model *model, const Unit *unit, FactorTrace *trace) {
    SpellTable *spells = spell_table_open(arena, model);
    Columns columns = {0};
    simulator_run(simulator_open(arena, model, spells), unit, &columns);
    Trajectory *trajectory = NEW(arena, Trajectory, 1);
    *trajectory = (Trajectory){.units = unit,
                               .unit_count = 1,
                               .columns = columns.columns.items,
                               .column_count = columns.columns.count,
                               .values = columns.values.items};
    Detailer *detailer = detailer_open(arena, model, spells, trace);
    detailer_enter_years(detailer, trajectory, 0, model->year_count - 1);
    return detailer_of_unit(detailer, unit);
}

void explain_stands(const Model *model, const Unit *unit, const char *title, FactorTrace *trace, Table *steps) {
    if (!model->basis.stands.of_class) return;
    Arena *arena = steps->arena;
    const char *section = say(arena, "%s: biomass of the stand, over all its shares and ages", title);
    const Details *details = stands_of(arena, model, unit, trace);
    Model unscaled = *model;
    unscaled.basis.stands.scales = NULL;
    const Details *own = model->basis.stands.scales ? stands_of(arena, &unscaled, unit, NULL) : NULL;
    for (int year = 0; year < model->year_count; year++) {
        double stock_t_c = detail_in(details, SERIES_STOCK, BIOMASS, year);
        double own_t_c = own ? detail_in(own, SERIES_STOCK, BIOMASS, year) : 0;
        const char *text = year_text(arena, details, year);
        if (own_t_c > 0 && own_t_c != stock_t_c)
            text = say(arena, "%s%s%.5g x %.5g to meet the statistic", text, *text ? "; " : "", own_t_c,
                       stock_t_c / own_t_c);
        if (stock_t_c != 0 || *text)
            add_trait(steps, section, model->first_year + year, _("stock"), stock_t_c, "t C/ha", text);
    }
}
