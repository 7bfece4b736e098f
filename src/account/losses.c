#include "account/losses.h"

#include "base/limits.h"
#include "sources/land/biomass.h"
#include "sources/stand/curve.h"

typedef struct {
    double t_c, regrowth_t_c;
} Debt;

/* What the maps and layers show lost, which statistics count too. */
typedef enum { MAPPED_CLEARING, MAPPED_FELLING, MAPPED_LOSS_COUNT } MappedLoss;

/* A region's part of a stand. All forest is one stand, since its classes pass their stock on. Any other class is its
 * own. */
typedef struct {
    RegionLand *land;
    VECTOR(Series) stocks;
    VECTOR(Series) clearings;
    VECTOR(Series) stand_losses;             /* t CO2 that layers show felled or burnt */
    VECTOR(Loss *) losses;                   /* of the year in hand */
    double unclaimed_t_c[MAPPED_LOSS_COUNT]; /* of that year's mapped losses, what no figure has been set against */
    double own_t_c;                          /* its debt from the region's own figures */
    double shared_t_c;                       /* and from the whole area's */
    bool has_own, has_shared;                /* in any year */
} Part;

/* Parts that settle one kind of loss together: one alone for its own figures, or many for the whole area's. */
typedef struct {
    const Model *model;
    Arena *arena;
    int stand;
    bool shared;
    VECTOR(Part *) parts;
    VECTOR(Debt) debts;
} Group;

enum { FOREST_STAND = -1 };

static int stand_of(const Model *model, int class_index) {
    return model_class(model, class_index)->category == FOREST ? FOREST_STAND : class_index;
}

static double part_stock_t_c(const Part *part, int year) {
    double sum = 0;
    EACH (stock, part->stocks) sum += stock->years[year];
    return sum;
}

static double group_stock_t_c(const Group *group, int year) {
    double sum = 0;
    EACH (part, group->parts) sum += part_stock_t_c(*part, year);
    return sum;
}

static double debt_t_c(const Group *group) {
    double sum = 0;
    EACH (debt, group->debts) sum += debt->t_c;
    return sum;
}

static double *debt_of_part(const Group *group, Part *part) {
    return group->shared ? &part->shared_t_c : &part->own_t_c;
}

/* Biomass that the histories count as lost, or do not count as grown, is a removal. */
static void pay_back(const Group *group, Part *part, SeriesKey place, int year, double t_c) {
    if (t_c == 0) return;
    SeriesKey key = series_key(SERIES_ALLOCATED, place.class_index, place.origin, BIOMASS, 0);
    series_of(part->land->series, key)[year] -= t_c * CO2_PER_C;
    *debt_of_part(group, part) -= t_c;
}

/* The share of last year's stock that the group's losses have taken. */
static double owed_share(const Group *group, int year) {
    double before_t_c = group_stock_t_c(group, year - 1);
    return before_t_c > 0 ? debt_t_c(group) / before_t_c : 0;
}

/* Cleared, felled or burnt land takes its share of the debt with it. */
static void forgive_cleared(Group *group, int year) {
    double share = owed_share(group, year);
    double before_t_c = group_stock_t_c(group, year - 1);
    double cleared_t_c = 0;
    EACH (part, group->parts) {
        EACH (clearing, (*part)->clearings) {
            cleared_t_c += clearing->years[year];
            pay_back(group, *part, clearing->key, year, clearing->years[year] * share);
        }
        EACH (loss, (*part)->stand_losses) {
            cleared_t_c += loss->years[year] / CO2_PER_C;
            pay_back(group, *part, loss->key, year, loss->years[year] / CO2_PER_C * share);
        }
    }
    double kept = before_t_c > 0 ? fmax(1 - cleared_t_c / before_t_c, 0) : 1;
    EACH (debt, group->debts) {
        debt->t_c *= kept;
        debt->regrowth_t_c *= kept;
    }
}

/* Leaves what clearing really took. */
static void reduce_clearing(Part *part, int year, double owed) {
    part->unclaimed_t_c[MAPPED_CLEARING] = part->unclaimed_t_c[MAPPED_FELLING] = 0;
    EACH (clearing, part->clearings) {
        clearing->years[year] *= fmax(1 - owed, 0);
        part->unclaimed_t_c[MAPPED_CLEARING] += clearing->years[year];
    }
    EACH (loss, part->stand_losses)
        if (ITEMS[loss->key.item]->is_felling) part->unclaimed_t_c[MAPPED_FELLING] += loss->years[year] / CO2_PER_C;
}

static void regrow(Group *group, int year) {
    double grown_t_c = 0;
    double total_t_c = group_stock_t_c(group, year);
    if (total_t_c <= 0) return;
    EACH (debt, group->debts) {
        double step = fmin(debt->t_c, debt->regrowth_t_c);
        debt->t_c -= step;
        grown_t_c += step;
    }
    EACH (part, group->parts)
        EACH (stock, (*part)->stocks)
            pay_back(group, *part, stock->key, year, grown_t_c * stock->years[year] / total_t_c);
}

/* Statistics of wood include what came from cleared land. A layer of fellings shows stands that were lost to any cause.
 */
static double overlap_with(const Loss *loss, MappedLoss mapped) {
    return mapped == MAPPED_CLEARING ? loss->clearing_overlap : 1;
}

static void leave_out_mapped(const Group *group, int year, MappedLoss mapped) {
    double overlap_t_c = 0;
    double cleared_t_c = 0;
    EACH (part, group->parts) {
        cleared_t_c += (*part)->unclaimed_t_c[mapped];
        EACH (loss, (*part)->losses)
            if ((*loss)->shared == group->shared) overlap_t_c += (*loss)->t_c * overlap_with(*loss, mapped);
    }
    if (overlap_t_c <= 0 || cleared_t_c <= 0) return;
    EACH (part, group->parts) {
        (*part)->unclaimed_t_c[mapped] *= fmax(1 - overlap_t_c / cleared_t_c, 0);
        EACH (each, (*part)->losses) {
            Loss *loss = *each;
            if (loss->shared != group->shared) continue;
            double included_t_c = loss->t_c * overlap_with(loss, mapped) * fmin(cleared_t_c / overlap_t_c, 1);
            SeriesKey key = series_key(SERIES_INCLUDED, 0, 0, (int)loss->item, mapped);
            series_of((*part)->land->series, key)[year] += included_t_c * CO2_PER_C;
            loss->t_c -= included_t_c;
        }
    }
}

static void remark_on_excess(const Group *group) {
    const Model *model = group->model;
    const RegionLand *land = group->parts.items[0]->land;
    const char *place = _("the whole area");
    if (!group->shared) place = model->ledger->strata[REGION].items[land->tracts.items[0].site.strata[REGION]];
    remark(&model->basis, UNKNOWN_STAKE, "losses_exceed_biomass",
           "losses from %s in %s are more than its biomass in some years, and were cut to it. Check their amounts "
           "and units",
           group->stand == FOREST_STAND ? "forest" : model_class(model, group->stand)->name, place);
}

/* The share of the year's losses that the stock can bear. */
static double bearable_share(const Group *group, int year) {
    double wanted_t_c = 0;
    double available_t_c = group_stock_t_c(group, year);
    EACH (part, group->parts) {
        available_t_c -= (*part)->own_t_c + (*part)->shared_t_c;
        EACH (loss, (*part)->losses)
            if ((*loss)->shared == group->shared) wanted_t_c += (*loss)->t_c;
    }
    available_t_c = fmax(available_t_c, 0);
    if (wanted_t_c > available_t_c * (1 + 1e-9)) remark_on_excess(group);
    return wanted_t_c > available_t_c ? available_t_c / wanted_t_c : 1;
}

/* With no statistic of the user's to say what it holds. */
static bool follows_curves_alone(const Ask *ask) {
    if (!stands_follow_curves(&ask_basis(ask)->stands) || !curve_applies(ask)) return false;
    const Factor *stock = factor_choice(ask, biomass_stock_parameter(ask)).factor;
    return !stock || stock->builtin || stock->points.count == 1;
}

/* Returns the debt that it leaves. */
static Debt book_loss(RegionLand *land, const Loss *loss, double t_c) {
    Ask ask = {.lookup = land->lookup, .site = &loss->tract->site, .year = loss->year};
    tract_book(land, loss->tract, loss->item, loss->year, t_c * CO2_PER_C);
    if (follows_curves_alone(&ask)) return (Debt){t_c, 0};
    BiomassFactors factors = biomass_of_class(ask);
    /* A stock difference is already net of losses, so the gain is reported gross. */
    if (loss->tract->site.origin == REMAINING && !isnan(factors.series_step_t_c_per_ha)) {
        tract_book(land, loss->tract, BIOMASS, loss->year, -t_c * CO2_PER_C);
        return (Debt){0};
    }
    bool is_at_cap = factors.max_t_c_per_ha > 0 && factors.max_t_c_per_ha <= factors.stock_t_c_per_ha;
    bool grows_back = is_at_cap && factors.growth_t_c_per_ha > 0;
    return (Debt){t_c, grows_back ? t_c * factors.growth_t_c_per_ha / factors.max_t_c_per_ha : 0};
}

static void take(Group *group, int year) {
    regrow(group, year);
    leave_out_mapped(group, year, MAPPED_CLEARING);
    leave_out_mapped(group, year, MAPPED_FELLING);
    double share = bearable_share(group, year);
    Debt sum = {0};
    EACH (part, group->parts)
        EACH (loss, (*part)->losses) {
            if ((*loss)->shared != group->shared || (*loss)->t_c <= 0) continue;
            Debt debt = book_loss((*part)->land, *loss, (*loss)->t_c * share);
            *debt_of_part(group, *part) += debt.t_c;
            sum.t_c += debt.t_c;
            sum.regrowth_t_c += debt.regrowth_t_c;
        }
    if (sum.t_c > 0) PUSH(group->arena, group->debts, sum);
}

static double most_shared_t_c(const Part *part, int year) {
    return fmax(part_stock_t_c(part, year) - part->own_t_c, 0);
}

/* The region may have none of the stand left, so this is booked on no land. */
static void move_debt(const Group *group, Part *part, int year, double t_c) {
    if (t_c == 0) return;
    Category category = group->stand == FOREST_STAND ? FOREST : model_class(group->model, group->stand)->category;
    SeriesKey key = series_key(SERIES_ALLOCATED, CLASS_NODATA, REMAINING, BIOMASS, category);
    series_of(part->land->series, key)[year] += t_c * CO2_PER_C;
    part->shared_t_c += t_c;
}

/* A region cannot owe more than its stock, as it might once nearly all of that is cleared. The others take it over. */
static void spread_excess_debt(const Group *group, int year) {
    double excess_t_c = 0;
    double room_t_c = 0;
    EACH (part, group->parts) {
        double most_t_c = most_shared_t_c(*part, year);
        /* Less than nothing is owed where clearing took less than the mean, which only needs some stock to stand on. */
        double over_t_c = most_t_c > 0 ? fmax((*part)->shared_t_c - most_t_c, 0) : (*part)->shared_t_c;
        if (fabs(over_t_c) <= 1e-12 * part_stock_t_c(*part, year - 1)) over_t_c = 0;
        move_debt(group, *part, year, -over_t_c);
        excess_t_c += over_t_c;
        if (most_t_c > 0) room_t_c += fmax(most_t_c - (*part)->shared_t_c, 0);
    }
    EACH (part, group->parts) {
        double most_t_c = most_shared_t_c(*part, year);
        if (most_t_c <= 0 || room_t_c <= 0) continue;
        move_debt(group, *part, year, excess_t_c * fmax(most_t_c - (*part)->shared_t_c, 0) / room_t_c);
    }
}

static void note_stock_taken(const Part *part, int year) {
    double owed_t_c = part->own_t_c + part->shared_t_c;
    double total_t_c = part_stock_t_c(part, year);
    if (owed_t_c == 0 || total_t_c <= 0) return;
    EACH (stock, part->stocks) {
        SeriesKey key = series_key(SERIES_STOCK_TAKEN, stock->key.class_index, stock->key.origin, BIOMASS, 0);
        series_of(part->land->series, key)[year] = owed_t_c * stock->years[year] / total_t_c;
    }
}

static bool falls_on(const Group *group, const Loss *loss) {
    return stand_of(group->model, loss->tract->site.class_index) == group->stand;
}

static Part part_of(const Group *whole, RegionLand *land) {
    Part part = {.land = land};
    EACH (series, land->series->list) {
        SeriesKey key = series->key;
        if (key.kind == SERIES_STOCK && key.item == BIOMASS && stand_of(whole->model, key.class_index) == whole->stand)
            PUSH(whole->arena, part.stocks, *series);
        if (key.kind == SERIES_CLEARED && stand_of(whole->model, (int)key.detail) == whole->stand)
            PUSH(whole->arena, part.clearings, *series);
        if (key.kind == SERIES_FLUX && ITEMS[key.item]->takes_biomass && whole->stand == FOREST_STAND)
            PUSH(whole->arena, part.stand_losses, *series);
    }
    EACH (loss, land->losses) {
        part.has_own |= falls_on(whole, loss) && !loss->shared;
        part.has_shared |= falls_on(whole, loss) && loss->shared;
    }
    return part;
}

static bool is_in_whole(const Part *part) {
    return part->has_shared || !part->has_own;
}

/* `whole_owed` is the whole area's `owed_share`. */
static void settle_own(Group *own, int year, double whole_owed) {
    Part *part = own->parts.items[0];
    part->losses.count = 0;
    EACH (loss, part->land->losses)
        if (loss->year == year && falls_on(own, loss)) PUSH(own->arena, part->losses, loss);
    double owed = owed_share(own, year) + (is_in_whole(part) ? whole_owed : 0);
    forgive_cleared(own, year);
    reduce_clearing(part, year, owed);
    take(own, year);
}

static void settle_stand(const Model *model, RegionLand *lands, int stand) {
    g_autoptr(Arena) arena = arena_open();
    size_t region_count = model_region_count(model);
    Group whole = {.model = model, .arena = arena, .stand = stand, .shared = true};
    Part *parts = NEW(arena, Part, region_count);
    Group *owns = NEW(arena, Group, region_count);
    for (size_t region = 0; region < region_count; region++) {
        parts[region] = part_of(&whole, &lands[region]);
        owns[region] = (Group){.model = model, .arena = arena, .stand = stand};
        PUSH(arena, owns[region].parts, &parts[region]);
        if (is_in_whole(&parts[region])) PUSH(arena, whole.parts, &parts[region]);
    }
    for (int year = 1; year < model->year_count; year++) {
        double whole_owed = owed_share(&whole, year);
        forgive_cleared(&whole, year);
        for (size_t region = 0; region < region_count; region++) settle_own(&owns[region], year, whole_owed);
        take(&whole, year);
        spread_excess_debt(&whole, year);
        for (size_t region = 0; region < region_count; region++) note_stock_taken(&parts[region], year);
    }
}

void settle_losses(const Model *model, RegionLand *lands) {
    bool settled[MAX_CLASSES + 2] = {0};
    for (size_t region = 0; region < model_region_count(model); region++)
        EACH (loss, lands[region].losses) {
            int stand = stand_of(model, loss->tract->site.class_index);
            if (!settled[stand + 1]) settle_stand(model, lands, stand);
            settled[stand + 1] = true;
        }
}
