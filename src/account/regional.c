#include "account/regional.h"

#include "account/losses.h"
#include "account/stands/burnt_land.h"
#include "account/statistic.h"
#include "account/yearbooks.h"
#include "base/text.h"

typedef struct {
    const Model *model;
    Arena *arena;
    RegionLand *lands;
    RegionLand *wholes; /* by factor region: all regions with those factors, as one */
    size_t region_count;
    RegionAmount *amounts; /* of the statistic and year in hand, by region */
    ItemSet *given;        /* [region][year]: what the statistics speak for */
    double *burnt_ha;      /* as `burnt_land_list` gives it */

} Spreader;

/* NULL unless the region's amount in hand is its part of the whole area's. */
static const RegionLand *whole_of(const Spreader *spreader, size_t region) {
    return spreader->amounts[region].shared ? &spreader->wholes[spreader->model->basis.factor_region[region]] : NULL;
}

static Entry entry_on(const Spreader *spreader, const Tract *tract, int year) {
    RegionLand *land = &spreader->lands[tract->site.strata[REGION]];
    return (Entry){.land = land, .tract = tract, .ask = {.lookup = land->lookup, .site = &tract->site, .year = year}};
}

static void start_trace(const Model *model, const ActivityKind *kind, const Entry *entry) {
    Tracer *tracer = model->tracer;
    const Ask *ask = &entry->ask;
    if (tracer->region != ask->site->strata[REGION] || tracer->year != ask->year) return;
    if (!activity_gives(kind, (int)tracer->item)) return;
    ask->lookup->trace = &tracer->factors;
    Arena *arena = tracer->amounts->arena;
    const char *what = arena_format(arena, "%s, %s", kind->name, ask->item);
    if (!text_empty(ask->system)) what = arena_format(arena, "%s, %s", what, ask->system);
    ADD_ROW(tracer->amounts, TEXT(what), TEXT(say(arena, "on %s", ask_class(ask)->name)),
            TEXT(measure_base_unit(kind->measure)), NUMBER(entry->amount));
}

static void apply(const Spreader *spreader, const Activity *series, const Tract *tract, int year, double amount) {
    Entry entry = entry_on(spreader, tract, year);
    const ActivityKind *kind = series->kind;
    entry.ask.lookup->phase = phase_of(kind);
    entry.ask.item = series->item;
    entry.ask.system = series->system;
    entry.amount = amount;
    entry.whole = whole_of(spreader, tract->site.strata[REGION]);
    if (spreader->model->tracer) start_trace(spreader->model, kind, &entry);
    kind->apply(&entry);
    entry.ask.lookup->trace = NULL;
}

static int stand_in_class(const Model *model, const char *land) {
    int category = text_choice(land, CATEGORY_NAMES);
    if (category >= 0) return builtin_stand_in(&model->basis, plain_class_name((Category)category));
    int named = classes_find(&model->ledger->classes, land);
    return named >= 0 ? named : builtin_stand_in(&model->basis, land);
}

/* With the commonest zone of the land that the figure is for, and a class that has the right factors. */
static Tract stand_in(const Spreader *spreader, const Statistic *statistic, size_t region) {
    const RegionLand *whole = whole_of(spreader, region);
    const RegionLand *land = whole ? whole : &spreader->lands[region];
    Tract chosen = {0};
    double largest_ha = 0;
    EACH (tract, land->tracts) {
        if (tract->area_ha[0] <= largest_ha) continue;
        largest_ha = tract->area_ha[0];
        chosen.site = tract->site;
    }
    chosen.site.strata[REGION] = (uint16_t)region;
    chosen.site.origin = REMAINING;
    chosen.site.class_index = stand_in_class(spreader->model, statistic->land ? statistic->land : "forest");
    return chosen;
}

static void spread(const Spreader *spreader, const Statistic *statistic, size_t region, int year, double amount) {
    const ActivityKind *kind = statistic->kind;
    const RegionLand *land = &spreader->lands[region];
    bool remaining_only = kind->prefers_remaining && statistic_region_ha(statistic, land, year, true) > 0;
    double area_ha = statistic_region_ha(statistic, land, year, remaining_only);
    if (area_ha <= 0) {
        Tract nowhere = stand_in(spreader, statistic, region);
        apply(spreader, statistic->first, &nowhere, year, amount);
        return;
    }
    if (kind->is_event && kind->measure == AREA && amount > area_ha)
        remark(&spreader->model->basis, UNKNOWN_STAKE, "event_exceeds_land",
               "%s: the %s of %d covers more than the %s that is there. Check its unit and its region",
               statistic->first->points.items[0].place, kind->name, spreader->model->first_year + year,
               statistic->land);
    EACH (tract, land->tracts) {
        double tract_ha = statistic_tract_ha(statistic, tract, year, remaining_only);
        if (tract_ha > 0) apply(spreader, statistic->first, tract, year, amount * tract_ha / area_ha);
    }
}

static void book_gaps(const Spreader *spreader, const Statistic *statistic, int year, Gaps *gaps) {
    const Model *model = spreader->model;
    if (!model->basis.remarks || model->tracer) return;
    for (size_t region = 0; region < spreader->region_count; region++) {
        if (!isnan(spreader->amounts[region].amount) || !statistic_is_due(statistic, region, year)) continue;
        if (statistic_region_ha(statistic, &spreader->lands[region], year, false) <= 0) continue;
        spread(spreader, statistic, region, year, NAN);
        gaps_add(spreader->arena, gaps, model, region, year);
    }
}

static ItemSet items_given_by(const ActivityKind *kind) {
    ItemSet items = {0};
    for (const int *item = kind->gives; *item != NO_ITEM; item++) items_add_if(&items, *item, true);
    return items;
}

static ItemSet *given_in(const Spreader *spreader, size_t region, int year) {
    return &spreader->given[region * (size_t)spreader->model->year_count + (size_t)year];
}

static bool is_of_forest(const Statistic *statistic) {
    return model_class(statistic->model, stand_in_class(statistic->model, statistic->land))->category == FOREST;
}

static void spread_year(const Spreader *spreader, const Statistic *statistic, int year, Gaps *gaps) {
    statistic_share_out(statistic, spreader->lands, year, spreader->amounts);
    if (spreader->burnt_ha && statistic->kind->overlaps_burnt_land && is_of_forest(statistic))
        burnt_land_leave_out(spreader->model, spreader->burnt_ha, year, spreader->amounts);
    book_gaps(spreader, statistic, year, gaps);
    for (size_t region = 0; region < spreader->region_count; region++) {
        double amount = spreader->amounts[region].amount;
        if (isnan(amount)) continue;
        ItemSet *given = given_in(spreader, region, year);
        *given = items_either(*given, items_given_by(statistic->kind));
        if (amount != 0) spread(spreader, statistic, region, year, amount);
    }
}

static void spread_years(const Spreader *spreader, const Statistic *statistic) {
    const Model *model = spreader->model;
    Gaps gaps = {0};
    for (int year = 1; year < model->year_count; year++) spread_year(spreader, statistic, year, &gaps);
    statistic_remark_on_gaps(model, model->basis.activities->draws.list.items[statistic->first->draw], &gaps);
}

/* Returns whether the maps gave any amount. */
static bool apply_mapped(const Spreader *spreader, const ActivityKind *kind, const char *item, size_t region,
                         int year) {
    if (items_any(items_both(*given_in(spreader, region, year), items_given_by(kind)))) return false;
    bool applied = false;
    EACH (tract, spreader->lands[region].tracts) {
        Ask ask = entry_on(spreader, tract, year).ask;
        if (tract->area_ha[year] <= 0 || !ask_class(&ask)->managed) continue;
        double amount = kind->mapped_amount(&ask, tract->area_ha[year]);
        if (isnan(amount)) continue;
        apply(spreader, &(Activity){.kind = kind, .item = item}, tract, year, amount);
        applied = true;
    }
    return applied;
}

static void let_maps_stand_in(const Spreader *spreader, const ActivityKind *kind) {
    const Basis *basis = &spreader->model->basis;
    if (spreader->model->phases_left_out & phase_of(kind)) return;
    spreader->lands->lookup->phase = phase_of(kind);
    const char *item = activity_first_item(spreader->arena, kind);
    bool stood_in = false;
    for (size_t region = 0; region < spreader->region_count; region++)
        for (int year = 1; year < spreader->model->year_count; year++)
            stood_in |= apply_mapped(spreader, kind, item, region, year);
    if (!stood_in || !kind->mapped_warning.id) return;
    EACH (series, basis->activities->series)
        if (series->kind == kind) remark_fixed(basis, &kind->mapped_warning);
}

static RegionLand *list_tracts(const Model *model, SeriesSet *regions, Arena *arena, Lookup *lookup) {
    RegionLand *lands = NEW(arena, RegionLand, model_region_count(model));
    for (size_t region = 0; region < model_region_count(model); region++) {
        lands[region] = (RegionLand){.arena = arena, .lookup = lookup, .series = &regions[region]};
        EACH (series, regions[region].list) {
            if (series->key.kind != SERIES_AREA) continue;
            Site site = {.class_index = series->key.class_index, .origin = series->key.origin};
            site.strata[REGION] = (uint16_t)region;
            zone_unpack(series->key.detail, site.strata);
            PUSH(arena, lands[region].tracts, (Tract){site, series->years});
        }
    }
    return lands;
}

/* The areas and the biomass of each factor region. */
static SeriesSet *join_by_factors(const Account *account, Arena *arena) {
    const Model *model = account->model;
    SeriesSet *joined = NEW(arena, SeriesSet, model_region_count(model));
    for (size_t region = 0; region < model_region_count(model); region++) {
        SeriesSet *set = &joined[model->basis.factor_region[region]];
        if (!set->year_count) series_set_init(set, arena, model->year_count);
        EACH (series, account->regions[region].list) {
            bool is_biomass = series->key.kind == SERIES_STOCK && series->key.item == BIOMASS;
            if (series->key.kind != SERIES_AREA && !is_biomass) continue;
            double *years = series_of(set, series->key);
            for (int year = 0; year < model->year_count; year++) years[year] += series->years[year];
        }
    }
    return joined;
}

bool account_add_regional_sources(Account *account) {
    g_autoptr(Arena) arena = arena_open();
    const Model *model = account->model;
    const Factors *factors = model->basis.factors;
    size_t region_count = model_region_count(model);
    Lookup lookup;
    lookup_init(&lookup, arena, &model->basis);
    Spreader spreader = {.model = model,
                         .arena = arena,
                         .lands = list_tracts(model, account->regions, arena, &lookup),
                         .region_count = region_count,
                         .burnt_ha = burnt_land_list(model, account->regions, arena),
                         .amounts = NEW(arena, RegionAmount, region_count),
                         .given = arena_alloc(arena, region_count * (size_t)model->year_count, sizeof(ItemSet))};
    Statistics statistics = statistics_of(model, arena);
    if (statistics.count) spreader.wholes = list_tracts(model, join_by_factors(account, arena), arena, &lookup);
    EACH (statistic, statistics)
        if (statistic->kind->apply) spread_years(&spreader, statistic);
    EACH (kind, factors->catalogue->kinds)
        if (activity_is_mapped(*kind, factors)) let_maps_stand_in(&spreader, *kind);
    TRY(reckon_yearbooks(model, spreader.lands, spreader.given));
    lookup.phase = PHASE_LAND_STATISTICS;
    settle_losses(model, spreader.lands);
    return true;
}
