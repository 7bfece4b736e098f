/* Each kind of land that the table names has an excess: the official area less the mapped one. It is known in the
 * table's years, and carried to the years of the maps. Kinds may lie within one another, as paddy does in cropland, so
 * a class belongs to the smallest that holds it. What no kind holds is the rest, which takes up the balance. */
#include "correct/adjust/to_official.h"

#include "base/text.h"
#include "correct/adjust/official_areas.h"
#include "correct/adjust/relabel.h"
#include "factors/factors.h"

#include <stdlib.h>

/* Official totals that differ from the mapped land by more than this are of some other place, or in another unit. */
static const double MOST_RESIZED_SHARE = 0.25;
/* Published tables are rounded. */
static const double ROUNDING_SHARE = 1e-3;

typedef struct {
    const char *land;
    bool has_class[MAX_CLASSES + 1];
    int class_count;
    double excess_ha[MAX_EPOCHS];
} Kind;

typedef struct {
    const Ledger *ledger;
    Arena *arena;
    Timeline timeline;
    OfficialAreas rows;       /* of one region, or of the whole area */
    const double *counted_ha; /* [epoch][class], of the land that the rows are about */
    const double *movable_ha; /* the same, of the land that may be relabelled for them */
    VECTOR(Kind) kinds;       /* smallest first; each is the group of its number, and the rest is the last */
    Groups groups;
    bool is_given[MAX_EPOCHS];
} Adjuster;

static bool kind_holds(const Adjuster *adjuster, const char *land, size_t class_index) {
    const LandClasses *classes = &adjuster->ledger->classes;
    const LandClass *land_class = &classes->items[class_index];
    Lineage lineage = class_lineage(adjuster->arena, classes, land_class->name, land_class->category);
    return lineage_is_within(&lineage, land_class->category, land);
}

static int compare_kinds(const void *left, const void *right) {
    const Kind *a = left;
    const Kind *b = right;
    return a->class_count != b->class_count ? COMPARE(a->class_count, b->class_count) : g_strcmp0(a->land, b->land);
}

static void list_kinds(Adjuster *adjuster) {
    size_t class_count = adjuster->ledger->classes.count;
    Texts names = {0};
    EACH (row, adjuster->rows) {
        if (!row->land || texts_have(&names, row->land)) continue;
        Kind kind = {.land = row->land};
        for (size_t i = CLASS_UNCLASSIFIED; i < class_count; i++) {
            kind.has_class[i] = kind_holds(adjuster, row->land, i);
            kind.class_count += kind.has_class[i];
        }
        PUSH(adjuster->arena, names, row->land);
        PUSH(adjuster->arena, adjuster->kinds, kind);
    }
    SORT(adjuster->kinds, compare_kinds);
    Groups *groups = &adjuster->groups;
    *groups = (Groups){.count = (int)adjuster->kinds.count + 1};
    groups->names = NEW(adjuster->arena, const char *, groups->count);
    groups->names[groups->count - 1] = _("outside those that the table lists");
    for (int group = 0; group < groups->count - 1; group++) groups->names[group] = adjuster->kinds.items[group].land;
    for (size_t i = 0; i < class_count; i++)
        while (groups->of_class[i] < groups->count - 1 && !adjuster->kinds.items[groups->of_class[i]].has_class[i])
            groups->of_class[i]++;
}

/* `kind` is NULL for all land. */
static double area_of_kind(const Adjuster *adjuster, const double *class_ha, const Kind *kind, size_t epoch) {
    size_t class_count = adjuster->ledger->classes.count;
    double area_ha = 0;
    for (size_t i = 0; i < class_count; i++)
        if (!kind || kind->has_class[i]) area_ha += class_ha[epoch * class_count + i];
    return area_ha;
}

/* A year's areas are those of the map before it, but for this share, which are those of the next. */
typedef struct {
    size_t epoch;
    double later_share;
} Between;

static Between between_maps(const Adjuster *adjuster, int year) {
    const Years *years = &adjuster->ledger->years;
    const Timeline *timeline = &adjuster->timeline;
    Between between = {0};
    while (between.epoch + 2 < years->count && years->items[between.epoch + 1] <= year) between.epoch++;
    for (int cohort = 0; cohort < timeline->cohort_count; cohort++)
        if (timeline->change_year[(size_t)cohort * years->count + between.epoch] <= year - years->items[0])
            between.later_share += timeline->cohort_share[cohort];
    if (between.later_share > 1 - 1e-9) between.later_share = 1;
    return between;
}

/* The normal equations of a line through the epochs. */
typedef struct {
    double own[MAX_EPOCHS], with_next[MAX_EPOCHS], right[MAX_EPOCHS];
} Equations;

static void add_equation(Equations *equations, size_t epoch, double earlier, double later, double value,
                         double weight) {
    equations->own[epoch] += weight * earlier * earlier;
    equations->own[epoch + 1] += weight * later * later;
    equations->with_next[epoch] += weight * earlier * later;
    equations->right[epoch] += weight * earlier * value;
    equations->right[epoch + 1] += weight * later * value;
}

static void solve(Equations *equations, size_t count, double *values) {
    for (size_t i = 1; i < count; i++) {
        double factor = equations->with_next[i - 1] / equations->own[i - 1];
        equations->own[i] -= factor * equations->with_next[i - 1];
        equations->right[i] -= factor * equations->right[i - 1];
    }
    for (size_t i = count; i-- > 0;)
        values[i] =
            (equations->right[i] - (i + 1 < count ? equations->with_next[i] * values[i + 1] : 0)) / equations->own[i];
}

/* By least squares: a map's own year is met first, then the years between maps, and the excess otherwise changes as
 * little as it can. */
static void carry_excess_to_maps(Adjuster *adjuster, Kind *kind) {
    static const double OF_A_MAP = 1e5;
    static const double OF_ANOTHER_YEAR = 1;
    static const double OF_STEADINESS = 1e-7;
    const Years *years = &adjuster->ledger->years;
    Equations equations = {0};
    double exact_ha[MAX_EPOCHS];
    for (size_t epoch = 0; epoch < years->count; epoch++) {
        exact_ha[epoch] = NAN;
        if (epoch)
            add_equation(&equations, epoch - 1, 1, -1, 0,
                         OF_STEADINESS / (years->items[epoch] - years->items[epoch - 1]));
    }
    EACH (row, adjuster->rows) {
        if (!text_equal(row->land, kind->land)) continue;
        Between at = between_maps(adjuster, row->year);
        double excess_ha = row->area_ha -
                           (1 - at.later_share) * area_of_kind(adjuster, adjuster->counted_ha, kind, at.epoch) -
                           at.later_share * area_of_kind(adjuster, adjuster->counted_ha, kind, at.epoch + 1);
        size_t nearer = at.epoch + (at.later_share > 0.5);
        bool of_a_map = row->year == years->items[nearer];
        add_equation(&equations, at.epoch, 1 - at.later_share, at.later_share, excess_ha,
                     of_a_map ? OF_A_MAP : OF_ANOTHER_YEAR);
        if (of_a_map) exact_ha[nearer] = excess_ha;
        adjuster->is_given[at.epoch] |= at.later_share < 1;
        adjuster->is_given[at.epoch + 1] |= at.later_share > 0;
    }
    solve(&equations, years->count, kind->excess_ha);
    for (size_t epoch = 0; epoch < years->count; epoch++)
        if (!isnan(exact_ha[epoch])) kind->excess_ha[epoch] = exact_ha[epoch];
}

static bool lies_within(const Kind *inner, const Kind *outer) {
    for (size_t i = 0; i <= MAX_CLASSES; i++)
        if (inner->has_class[i] && !outer->has_class[i]) return false;
    return inner->class_count > 0;
}

/* The areas of the groups but the rest, which is left at 0. Returns their sum. */
static double named_areas(const Adjuster *adjuster, size_t epoch, double *wanted_ha) {
    const Kind *kinds = adjuster->kinds.items;
    double sum_ha = 0;
    for (size_t group = 0; group < adjuster->kinds.count; group++) {
        wanted_ha[group] =
            area_of_kind(adjuster, adjuster->movable_ha, &kinds[group], epoch) + kinds[group].excess_ha[epoch];
        for (size_t inner = 0; inner < group; inner++)
            if (lies_within(&kinds[inner], &kinds[group])) wanted_ha[group] -= wanted_ha[inner];
        wanted_ha[group] = fmax(wanted_ha[group], 0);
        sum_ha += wanted_ha[group];
    }
    wanted_ha[adjuster->kinds.count] = 0;
    return sum_ha;
}

static double area_of_group(const Adjuster *adjuster, size_t epoch, int group) {
    size_t class_count = adjuster->ledger->classes.count;
    double area_ha = 0;
    for (size_t i = 0; i < class_count; i++)
        if (adjuster->groups.of_class[i] == group) area_ha += adjuster->movable_ha[epoch * class_count + i];
    return area_ha;
}

static bool has_rest(const Adjuster *adjuster) {
    for (size_t epoch = 0; epoch < adjuster->ledger->years.count; epoch++)
        if (area_of_group(adjuster, epoch, adjuster->groups.count - 1) > 0) return true;
    return false;
}

/* One total holds for all years: the latest that is stated, or that the kinds add up to. */
static double wanted_total_ha(const Adjuster *adjuster, double *scratch_ha) {
    double movable_ha = area_of_kind(adjuster, adjuster->movable_ha, NULL, 0);
    const OfficialArea *stated = NULL;
    EACH (row, adjuster->rows)
        if (!row->land && (!stated || row->year > stated->year)) stated = row;
    if (stated) return stated->area_ha - area_of_kind(adjuster, adjuster->counted_ha, NULL, 0) + movable_ha;
    bool rest = has_rest(adjuster);
    double total_ha = movable_ha;
    for (size_t epoch = 0; epoch < adjuster->ledger->years.count; epoch++) {
        if (!adjuster->is_given[epoch]) continue;
        double named_ha = named_areas(adjuster, epoch, scratch_ha);
        total_ha = rest ? fmax(total_ha, named_ha) : named_ha;
    }
    return total_ha;
}

static void wanted_areas(const Adjuster *adjuster, size_t epoch, double total_ha, double *wanted_ha) {
    double named_ha = named_areas(adjuster, epoch, wanted_ha);
    if (named_ha <= 0 || (named_ha <= total_ha && has_rest(adjuster))) {
        wanted_ha[adjuster->kinds.count] = total_ha - named_ha;
        return;
    }
    for (size_t group = 0; group < adjuster->kinds.count; group++) wanted_ha[group] *= total_ha / named_ha;
    if (fabs(named_ha / total_ha - 1) > ROUNDING_SHARE)
        job_warn(adjuster->ledger->job, UNKNOWN_STAKE, "official_totals_differ",
                 "%s: the official areas do not add up to one total in all years. An inventory's land cannot grow, so "
                 "they were scaled to the latest",
                 adjuster->rows.items->place);
}

/* Land is added to the groups that lack some, or taken from those that have too much. */
static bool resize(const Adjuster *adjuster, const Relabelling *relabelling, size_t epoch, double total_ha,
                   const double *wanted_ha) {
    double mapped_ha = area_of_kind(adjuster, adjuster->movable_ha, NULL, 0);
    double added_ha = total_ha - mapped_ha;
    if (!(fabs(added_ha) <= MOST_RESIZED_SHARE * mapped_ha))
        return REFUSE(adjuster->ledger->job, "official_total_too_far",
                      "%s: the official areas need %s ha of land where the maps have %s ha, which is too far apart to "
                      "adjust. Check their unit and their region",
                      adjuster->rows.items->place, text_amount(adjuster->arena, total_ha),
                      text_amount(adjuster->arena, mapped_ha));
    if (fabs(added_ha) <= 1e-11 * mapped_ha) return true;
    double *weights = NEW(adjuster->arena, double, adjuster->groups.count);
    for (int group = 0; group < adjuster->groups.count; group++) {
        double has_ha = area_of_group(adjuster, epoch, group);
        /* A group with no land has none to model more on; a trace of the others' lets them stand in. */
        if (has_ha > 0) weights[group] = fmax(copysign(1, added_ha) * (wanted_ha[group] - has_ha), 0) + 1e-12 * has_ha;
    }
    double sum = row_sum(weights, adjuster->groups.count);
    for (int group = 0; group < adjuster->groups.count; group++)
        if (weights[group] > 1e-9 * sum)
            relabel_resize(relabelling, (int)epoch, group, added_ha * weights[group] / sum);
    return true;
}

static bool adjust_scope(LandSet *set, Timeline timeline, const OfficialAreas *all_rows, int region, Scope movable) {
    g_autoptr(Arena) arena = arena_open();
    Adjuster adjuster = {.ledger = set->ledger, .arena = arena, .timeline = timeline};
    EACH (row, *all_rows)
        if (row->region == region) PUSH(arena, adjuster.rows, *row);
    if (!adjuster.rows.count) return true;
    adjuster.movable_ha = land_set_class_areas(set, arena, movable);
    adjuster.counted_ha =
        region == NO_REGION ? land_set_class_areas(set, arena, scope_of_all(set)) : adjuster.movable_ha;
    list_kinds(&adjuster);
    EACH (kind, adjuster.kinds) carry_excess_to_maps(&adjuster, kind);
    adjuster.is_given[0] |= !adjuster.kinds.count;

    Relabelling relabelling = {set, movable, &adjuster.groups, adjuster.rows.items->place};
    double *wanted_ha = NEW(arena, double, adjuster.groups.count);
    double total_ha = wanted_total_ha(&adjuster, wanted_ha);
    int first_free = 0;
    for (size_t epoch = 0; epoch < set->ledger->years.count; epoch++) {
        if (!adjuster.is_given[epoch]) continue;
        wanted_areas(&adjuster, epoch, total_ha, wanted_ha);
        if (!first_free) TRY(resize(&adjuster, &relabelling, epoch, total_ha, wanted_ha));
        TRY(relabel_epoch(&relabelling, (int)epoch, first_free, wanted_ha));
        first_free = (int)epoch + 1;
    }
    return true;
}

bool adjust_to_official(LandSet *set, const Method *method) {
    const Ledger *ledger = set->ledger;
    const Documents *documents = &method->tables[TABLES_OFFICIAL_AREAS];
    OfficialAreas rows;
    TRY(official_areas_read(ledger->job, ledger, documents, &rows));
    if (!rows.count)
        return REFUSE(ledger->job, "official_years_missing",
                      "%s has no area in the years of the maps, %d to %d. Give some, or set `adjust: none`",
                      documents->items->name, ledger_first_year(ledger), ledger_last_year(ledger));
    Timeline timeline = timeline_make(set->arena, ledger->years.items, (int)ledger->years.count, method->timing);
    size_t region_count = ledger->strata[REGION].count;
    bool *without_rows = NEW(set->arena, bool, region_count);
    bool any_without = false;
    for (size_t region = 0; region < region_count; region++) {
        without_rows[region] = true;
        EACH (row, rows) without_rows[region] &= row->region != (int)region;
        any_without |= without_rows[region];
        TRY(adjust_scope(set, timeline, &rows, (int)region, (Scope){.region = region}));
    }
    if (!any_without) return true;
    return adjust_scope(set, timeline, &rows, NO_REGION, (Scope){.marked = without_rows});
}
