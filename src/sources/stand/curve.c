#include "sources/stand/curve.h"

#include "sources/land/biomass.h"

/* As `bamboo` with a stock of its own does not follow a curve that the same file gives for `forest`. */
static bool gives_way_to_table(const Ask *ask, FactorChoice curve) {
    FactorChoice table = factor_choice(ask, biomass_stock_parameter(ask));
    return table.factor && choice_is_nearer(table, curve) && table.factor->file >= curve.factor->file &&
           !table.factor->points.items[0].year;
}

/* NULL if there is none, or if it is NE. */
static Factor *choose_curve(const Ask *ask) {
    const Parameter *const forms[] = {&P_GROWING_STOCK, &P_AGB_STOCK, &P_BIOMASS_STOCK};
    FactorChoice best = {NULL, -1};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        FactorChoice choice = lookup_choose_curve(ask->lookup, forms[i], ask->site);
        if (choice_beats(choice, best)) best = choice;
    }
    if (!best.factor || gives_way_to_table(ask, best)) return NULL;
    EACH (point, best.factor->points)
        if (isnan(point->value)) return NULL;
    return best.factor;
}

bool curve_applies(const Ask *ask) {
    return ask_basis(ask)->stands.has_curves && choose_curve(ask);
}

/* The curves that differ from one only in their site index. */
typedef struct {
    Factor *for_any_site;
    Factor *lowest, *highest;
    Factor *below, *above; /* the nearest on either side of a site index */
} Siblings;

static Siblings siblings_of(const Factors *factors, const Factor *curve, double site_index_m) {
    Siblings found = {0};
    const FactorList *rows = factors_of(factors, curve->parameter);
    EACH (each, *rows) {
        Factor *other = *each;
        double own_m = other->site_index_m;
        if (!factors_select_alike(curve, other)) continue;
        if (own_m == 0) {
            found.for_any_site = other;
            continue;
        }
        if (!found.lowest || own_m < found.lowest->site_index_m) found.lowest = other;
        if (!found.highest || own_m > found.highest->site_index_m) found.highest = other;
        if (own_m <= site_index_m && (!found.below || own_m > found.below->site_index_m)) found.below = other;
        if (own_m >= site_index_m && (!found.above || own_m < found.above->site_index_m)) found.above = other;
    }
    return found;
}

static double usual_site_index_m(const Ask *ask, Siblings all) {
    double given_m = factor_if_given(ask, &P_SITE_INDEX);
    if (!isnan(given_m)) return given_m;
    double middle_m = (all.lowest->site_index_m + all.highest->site_index_m) / 2;
    if (all.lowest != all.highest)
        remark(ask_basis(ask), WHOLE_SECTOR(FOREST), "site_index_assumed",
               "no site index is given for %s, so it takes %g, the middle of its curves. Set `site_index:`",
               ask_class(ask)->name, middle_m);
    return middle_m;
}

static int last_age_of(const Factor *curve) {
    return curve->points.items[curve->points.count - 1].age;
}

static YieldCurve blend(Lookup *lookup, Arena *arena, Factor *below, Factor *above, double site_index_m) {
    YieldCurve curve = {.parameter = below->parameter,
                        .last_age = MAX(last_age_of(below), last_age_of(above)),
                        .site_index_m = below->site_index_m};
    double upper_share = 0;
    if (below != above) {
        upper_share = (site_index_m - below->site_index_m) / (above->site_index_m - below->site_index_m);
        curve.site_index_m = site_index_m;
    }
    double lower_weight = (1 - upper_share) * lookup_use(lookup, below);
    double upper_weight = upper_share * lookup_use(lookup, above);
    double *stock = NEW(arena, double, curve.last_age + 1);
    for (int age = 0; age <= curve.last_age; age++)
        stock[age] = lower_weight * curve_value(below, age) + upper_weight * curve_value(above, age);
    curve.stock = stock;
    return curve;
}

YieldCurve curve_find(const Ask *ask, Arena *arena, double site_index_m) {
    const Basis *basis = ask_basis(ask);
    const Factor *chosen = basis->stands.has_curves ? choose_curve(ask) : NULL;
    if (!chosen) return (YieldCurve){0};
    Siblings near = siblings_of(basis->factors, chosen, site_index_m);
    if (!near.lowest || (near.for_any_site && site_index_m == 0))
        return blend(ask->lookup, arena, near.for_any_site, near.for_any_site, 0);
    if (site_index_m == 0) {
        site_index_m = usual_site_index_m(ask, near);
        near = siblings_of(basis->factors, chosen, site_index_m);
    }
    if (!near.below || !near.above)
        remark(basis, UNKNOWN_STAKE, "site_index_beyond_curves",
               "the curves of %s cover site indices from %g to %g; land beyond them takes the nearest",
               ask_class(ask)->name, near.lowest->site_index_m, near.highest->site_index_m);
    return blend(ask->lookup, arena, near.below ? near.below : near.lowest, near.above ? near.above : near.highest,
                 site_index_m);
}
