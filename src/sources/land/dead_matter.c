#include "sources/land/dead_matter.h"

static const Parameter P_DEAD_WOOD_STOCK = {"dead_wood_stock", "t C/ha", .most = 2000, MAPPED_AS(CELL_DEAD_WOOD)};
static const Parameter P_LITTER_STOCK = {"litter_stock", "t C/ha", .most = 2000, MAPPED_AS(CELL_LITTER)};

static double mature_t_c_per_ha(Ask ask, Item item, const Parameter *stock) {
    ask.purpose = item;
    if (!ask_knows_land(&ask)) return NAN;
    if (ask_class(&ask)->category == FOREST) return factor_needed(&ask, stock);
    /* At Tier 1 only forest has dead matter, so other land needs a row that names it. */
    return factor_choice(&ask, stock).depth < 0 ? 0 : factor_or_zero(&ask, stock);
}

DeadMatterFactors dead_matter_factors(Ask ask) {
    return (DeadMatterFactors){mature_t_c_per_ha(ask, DEAD_WOOD, &P_DEAD_WOOD_STOCK),
                               mature_t_c_per_ha(ask, LITTER, &P_LITTER_STOCK)};
}

static DeadStock start(double mature_t_c) {
    return (DeadStock){isnan(mature_t_c) ? 0 : mature_t_c, isnan(mature_t_c)};
}

DeadMatter dead_matter_start(const LandClock *clock, const DeadMatterFactors *factors, const double *unused) {
    (void)clock;
    (void)unused;
    return (DeadMatter){start(factors->wood_t_c_per_ha), start(factors->litter_t_c_per_ha)};
}

/* Equation 2.23: lost in the year of clearing, and built up over the transition. */
static StockChange step(DeadStock *stock, const LandClock *clock, double mature_t_c, int transition_years) {
    StockChange change = {0};
    if (clock->cleared) {
        change = (StockChange){.loss = stock->stock_t_c_per_ha, .not_estimated = stock->unknown};
        *stock = (DeadStock){0};
    }
    if (clock->old) return change;
    if (isnan(mature_t_c))
        change.not_estimated = stock->unknown = true;
    else
        change.gain = mature_t_c / transition_years;
    stock->stock_t_c_per_ha += change.gain;
    return change;
}

void dead_matter_step(DeadMatter *dead, const LandClock *clock, const HectareRules *rules,
                      const DeadMatterFactors *factors, const DeadMatterFactors *unchanged, HectareYear *year) {
    (void)unchanged;
    if (clock->dormant) return;
    year_emit_change(year, DEAD_WOOD, step(&dead->wood, clock, factors->wood_t_c_per_ha, rules->transition_years));
    year_emit_change(year, LITTER, step(&dead->litter, clock, factors->litter_t_c_per_ha, rules->transition_years));
}

void dead_matter_take_stock(const DeadMatter *dead, const DeadMatterFactors *factors, HectareYear *year) {
    (void)factors;
    year_note_stock(year, DEAD_WOOD, dead->wood.stock_t_c_per_ha, dead->wood.unknown);
    year_note_stock(year, LITTER, dead->litter.stock_t_c_per_ha, dead->litter.unknown);
}

static const char *tell(const Telling *telling) {
    return say(telling->arena, "%.6g %s x 44/12%s", fabs(telling->emitted_t) / CO2_PER_C,
               telling->emitted_t > 0 ? _("t C lost") : _("t C built up"), telling->partly);
}

const ItemInfo DEAD_WOOD_ITEM = {
    .source = "dead_wood",
    .title = N_("Dead wood"),
    .gas = CO2,
    .tell = tell,
    .told_factors = PARAMETER_LIST(&P_DEAD_WOOD_STOCK),
};

const ItemInfo LITTER_ITEM = {
    .source = "litter",
    .title = N_("Litter"),
    .gas = CO2,
    .tell = tell,
    .told_factors = PARAMETER_LIST(&P_LITTER_STOCK),
};

const Source dead_matter_source = {
    .parameters = PARAMETER_LIST(&P_DEAD_WOOD_STOCK, &P_LITTER_STOCK),
    .parameter_rank = 3,
};
