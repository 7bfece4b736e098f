#include "account/statistic.h"

#include "base/text.h"

static bool belongs_on(const Statistic *statistic, int class_index) {
    const Basis *basis = &statistic->model->basis;
    const ActivityKind *kind = statistic->kind;
    if (!statistic->land || class_index <= CLASS_UNCLASSIFIED || !basis->classes.items[class_index].managed)
        return false;
    if (*statistic->first->land) return class_is_within(basis, class_index, statistic->land);
    if (kind->on_organic_soil) return true;
    bool upland_crop = kind->items_on_paddy && !text_among(statistic->first->item, kind->items_on_paddy);
    if (upland_crop && class_is_like(basis, class_index, "paddy")) return false;
    if (kind->further_category && class_is_within(basis, class_index, kind->further_category)) return true;
    return class_is_within(basis, class_index, statistic->land);
}

Statistics statistics_of(const Model *model, Arena *arena) {
    Statistics statistics = {0};
    size_t class_count = model->ledger->classes.count;
    EACH (series, model->basis.activities->series) {
        if (!series->kind->gives || model->phases_left_out & phase_of(series->kind)) continue;
        Statistic *last = statistics.count ? &statistics.items[statistics.count - 1] : NULL;
        if (last && activities_are_one_statistic(last->first, series)) {
            last->end++;
            continue;
        }
        Statistic statistic = {model,      series->kind,          series,
                               series + 1, activity_land(series), NEW(arena, bool, class_count)};
        for (size_t i = 0; i < class_count; i++) statistic.on_class[i] = belongs_on(&statistic, (int)i);
        PUSH(arena, statistics, statistic);
    }
    return statistics;
}

double statistic_tract_ha(const Statistic *statistic, const Tract *tract, int year, bool remaining_only) {
    if (remaining_only && tract->site.origin != REMAINING) return 0;
    if (statistic->kind->on_organic_soil && !soil_is_organic(&statistic->model->basis, tract->site.strata)) return 0;
    return statistic->on_class[tract->site.class_index] ? tract->area_ha[year] : 0;
}

double statistic_region_ha(const Statistic *statistic, const RegionLand *land, int year, bool remaining_only) {
    double area_ha = 0;
    EACH (tract, land->tracts) area_ha += statistic_tract_ha(statistic, tract, year, remaining_only);
    return area_ha;
}

int statistic_region(const Model *model, const Activity *series) {
    return model->region_map ? model->region_map[series->region] : series->region;
}

double statistic_amount(const Model *model, const Activity *series, int year) {
    return series->amounts[year] * (model->activity_scales ? model->activity_scales[series->draw] : 1);
}

static void add_amount(RegionAmount *sum, double amount, bool shared) {
    if (isnan(sum->amount))
        *sum = (RegionAmount){amount, NAN, shared};
    else
        sum->amount += amount;
    if (shared) sum->of_rest = amount;
}

/* What the rest of a whole area's figure is shared by. Each serves where those before it find no land. */
typedef enum { PREFERRED_LAND_IN_OTHER_REGIONS, ITS_LAND_IN_OTHER_REGIONS, ITS_LAND, ALL_LAND, SHARING_COUNT } Sharing;

static double sharing_ha(const Statistic *statistic, const RegionLand *land, int year, Sharing sharing, double amount) {
    bool only_others = sharing == PREFERRED_LAND_IN_OTHER_REGIONS || sharing == ITS_LAND_IN_OTHER_REGIONS;
    if (only_others && !isnan(amount)) return 0;
    bool remaining_only = sharing == PREFERRED_LAND_IN_OTHER_REGIONS && statistic->kind->prefers_remaining;
    double area_ha = statistic_region_ha(statistic, land, year, remaining_only);
    if (sharing == ALL_LAND)
        EACH (tract, land->tracts) area_ha += tract->area_ha[year];
    return area_ha;
}

/* Returns their sum. Regions that have their own figure weigh nothing, unless all have. */
static double weigh_by_people(const Model *model, int year, const RegionAmount *amounts, double *weights) {
    const Activity *const *people = model->basis.activities->people;
    double total = 0;
    for (int turn = 0; turn < 2 && total <= 0; turn++)
        for (size_t i = 0; i < model_region_count(model); i++) {
            if (!people[i]) continue;
            int region = statistic_region(model, people[i]);
            if (!turn && !isnan(amounts[region].amount)) continue;
            double count = activity_nearest(people[i], model->first_year + year);
            weights[region] += count;
            total += count;
        }
    return total;
}

static double weigh_by_land(const Statistic *statistic, const RegionLand *lands, int year, const RegionAmount *amounts,
                            double *weights) {
    double total_ha = 0;
    for (Sharing sharing = 0; sharing < SHARING_COUNT && total_ha <= 0; sharing++) {
        total_ha = 0;
        for (size_t region = 0; region < model_region_count(statistic->model); region++) {
            weights[region] = sharing_ha(statistic, &lands[region], year, sharing, amounts[region].amount);
            total_ha += weights[region];
        }
    }
    return total_ha;
}

/* With neither people nor land to go by, the rest lies in no region. */
static double weigh_unassigned(const Model *model, double *weights) {
    int region = MAX(texts_find_sorted(&model->ledger->strata[REGION], UNASSIGNED), 0);
    weights[model->region_map ? model->region_map[region] : region] = 1;
    return 1;
}

static void share_rest(const Statistic *statistic, const RegionLand *lands, int year, double rest,
                       RegionAmount *amounts) {
    g_autoptr(Arena) arena = arena_open();
    const Model *model = statistic->model;
    int land_year = CLAMP(year, 0, model->year_count - 1);
    double *weights = NEW(arena, double, model_region_count(model));
    double total = 0;
    if (statistic->kind->goes_with_people && model->basis.activities->people)
        total = weigh_by_people(model, year, amounts, weights);
    if (total <= 0) total = weigh_by_land(statistic, lands, land_year, amounts, weights);
    if (total <= 0) total = weigh_unassigned(model, weights);
    for (size_t region = 0; region < model_region_count(model); region++) {
        if (weights[region] > 0)
            add_amount(&amounts[region], rest * weights[region] / total, true);
        else if (statistic_region_ha(statistic, &lands[region], land_year, false) > 0)
            add_amount(&amounts[region], 0, true);
    }
}

void statistic_share_out(const Statistic *statistic, const RegionLand *lands, int year, RegionAmount *amounts) {
    const Model *model = statistic->model;
    size_t region_count = model_region_count(model);
    for (size_t region = 0; region < region_count; region++) amounts[region] = (RegionAmount){NAN, NAN, false};
    double whole = NAN;
    double of_regions = 0;
    for (const Activity *series = statistic->first; series < statistic->end; series++) {
        double amount = statistic_amount(model, series, year);
        if (series->region == WHOLE_AREA) {
            whole = amount;
        } else if (!isnan(amount)) {
            add_amount(&amounts[statistic_region(model, series)], amount, false);
            of_regions += amount;
        }
    }
    double rest = whole - of_regions;
    if (isnan(rest)) return;
    bool used_up = of_regions != 0 && rest <= 0 && !statistic->kind->may_be_negative;
    if (!used_up) {
        share_rest(statistic, lands, year, rest, amounts);
        return;
    }
    for (size_t region = 0; region < region_count; region++) add_amount(&amounts[region], 0, true);
}

static bool needs_every_figure(const ActivityKind *kind, const Factors *factors) {
    EACH (other, factors->catalogue->kinds)
        if (activity_is_mapped(*other, factors) && activities_give_alike(kind, *other)) return false;
    return !kind->is_event && !kind->may_be_negative;
}

/* While the activity has figures, a region needs one from each series that reaches it, and from some series. */
bool statistic_is_due(const Statistic *statistic, size_t region, int year) {
    const Basis *basis = &statistic->model->basis;
    bool has_figures = false;
    bool reached = false;
    bool reached_by_this = false;
    EACH (series, basis->activities->series) {
        if (series->kind != statistic->kind) continue;
        bool reaches = series->region == WHOLE_AREA || series->region == (int)region;
        has_figures |= !isnan(series->amounts[year]);
        reached |= reaches;
        reached_by_this |= reaches && series->draw == statistic->first->draw;
    }
    return has_figures && (reached_by_this || !reached) && needs_every_figure(statistic->kind, basis->factors);
}

void gaps_add(Arena *arena, Gaps *gaps, const Model *model, size_t region, int year) {
    names_add(arena, &gaps->regions, model->ledger->strata[REGION].items[region]);
    names_add(arena, &gaps->years, arena_format(arena, "%d", model->first_year + year));
}

void statistic_remark_on_gaps(const Model *model, const char *title, const Gaps *gaps) {
    if (!gaps->years.list.count) return;
    g_autoptr(Arena) arena = arena_open();
    bool everywhere = gaps->regions.list.count == model_region_count(model);
    remark(&model->basis, UNKNOWN_STAKE, "statistic_has_gaps",
           "%s has no figure%s%s for %s, while the activity has others, so its sources are partly NE. Write 0 where "
           "there was none",
           title, everywhere ? "" : _(" in "), everywhere ? "" : text_some(arena, &gaps->regions.list, 4),
           text_some(arena, &gaps->years.list, 4));
}

Phase phase_of(const ActivityKind *kind) {
    int sector = ITEMS[kind->gives[0]]->sector;
    if (sector == SECTOR_WASTE) return PHASE_WASTE;
    return sector == SECTOR_AGRICULTURE ? PHASE_FARMING : PHASE_LAND_STATISTICS;
}
