#include "tables/regions/allotment.h"

#include "base/text.h"
#include "land/land.h"
#include "tables/reading.h"
#include "tables/regions/region_sums.h"
#include "tables/regions/table_regions.h"

#include <math.h>
#include <string.h>

typedef enum { OUTSIDE, AROUND_REGIONS, IS_REGION, IN_REGION } Standing;

typedef struct {
    const Document *document;
    bool is_used;
    Names outside;
    const Figure *first_outside;
} Use;

struct Allotment {
    Job *job;
    Arena *arena;
    Figures *figures;
    const RegionIndex *regions;
    size_t region_count; /* 0 if the project is not divided */
    int *node_of;        /* by region; -1 for one that no table can name */
    int *region_of;      /* by node, or NO_REGION */
    Standing *standings;
    Rollup rollup;
    bool *has_outside;     /* by node, in the series in hand */
    double *amounts;       /* by region, in the rollup in hand */
    bool *is_taken;        /* by node, in that rollup: its amount went to some region, or to the whole area */
    const Figure **before; /* by node: its figure in the year before, in the series in hand */
    VECTOR(Use) uses;
};

/* Several of the table's regions may be the project's one of that name. */
static bool refuse_ambiguous_in_project(const Allotment *allotment, const RegionNode *node, int region) {
    return REFUSE(allotment->job, "project_region_ambiguous",
                  "%s: it is not clear whether '%s' is the project's region '%s', since the table has another of that "
                  "name. Under `regions:`, give a `field:` of codes or of full names, or leave the other rows out",
                  node->where ? node->where : "statistics", node->name, allotment->regions->names.items[region]);
}

static bool refuse_ambiguous(const Allotment *allotment, const RegionNode *node) {
    return REFUSE(
        allotment->job, "region_ambiguous",
        "%s: it is not clear which region '%s' is. Name the region with its parent, as in 부산광역시 중구, or by "
        "its exact code, in both the table and the project",
        node->where ? node->where : "statistics", node->name);
}

static bool match_nodes(const Allotment *allotment, bool exact) {
    const Figures *figures = allotment->figures;
    bool *was_matched = NEW(allotment->arena, bool, allotment->region_count);
    for (size_t region = 0; region < allotment->region_count; region++)
        was_matched[region] = allotment->node_of[region] >= 0;
    for (int node = 1; node < (int)figures->nodes.count; node++) {
        const RegionNode *each = &figures->nodes.items[node];
        RegionMatch match = region_index_match(allotment->regions, each->name, each->path);
        if (match.region == NO_REGION || match.is_exact != exact) continue;
        if (match.region == SEVERAL_REGIONS) return refuse_ambiguous(allotment, each);
        if (was_matched[match.region]) continue;
        if (allotment->node_of[match.region] >= 0) return refuse_ambiguous_in_project(allotment, each, match.region);
        allotment->node_of[match.region] = node;
    }
    return true;
}

static bool graft_regions(Allotment *allotment) {
    const RegionIndex *regions = allotment->regions;
    allotment->node_of = NEW(allotment->arena, int, allotment->region_count);
    for (size_t region = 0; region < allotment->region_count; region++) allotment->node_of[region] = -1;
    if (!allotment->region_count) return true;
    TRY(match_nodes(allotment, true));
    TRY(match_nodes(allotment, false));
    for (size_t region = 0; region < allotment->region_count; region++) {
        bool is_nameable = *regions->paths[region] && !text_equal(regions->names.items[region], UNASSIGNED);
        if (allotment->node_of[region] < 0 && is_nameable)
            allotment->node_of[region] = figures_node(allotment->figures, regions->paths[region]);
    }
    return true;
}

static void find_standings(const Allotment *allotment) {
    const Figures *figures = allotment->figures;
    const int *order = nodes_from_parts_up(figures, allotment->arena);
    for (size_t node = 0; node < figures->nodes.count; node++) allotment->standings[node] = OUTSIDE;
    allotment->standings[WHOLE_NODE] = allotment->region_count ? AROUND_REGIONS : IS_REGION;
    for (size_t region = 0; region < allotment->region_count; region++)
        for (int node = allotment->node_of[region]; node > WHOLE_NODE; node = figures->nodes.items[node].parent)
            allotment->standings[node] = allotment->region_of[node] == NO_REGION ? AROUND_REGIONS : IS_REGION;
    for (size_t i = figures->nodes.count - 1; i--;) {
        Standing above = allotment->standings[figures->nodes.items[order[i]].parent];
        if (allotment->standings[order[i]] == OUTSIDE && above >= IS_REGION) allotment->standings[order[i]] = IN_REGION;
    }
}

/* Regions that the project's own tables lacked in some years became the rest of the nearest region around them. */
static void put_strays_in_rests(const Allotment *allotment) {
    Figures *figures = allotment->figures;
    int *rest_under = NEW(allotment->arena, int, figures->nodes.count);
    for (int node = 1; node < (int)figures->nodes.count; node++)
        if (allotment->standings[node] == IS_REGION &&
            text_equal(place_last_step(figures->nodes.items[node].path), PLACE_REST))
            rest_under[figures->nodes.items[node].parent] = node;
    for (size_t node = 1; node < figures->nodes.count; node++) {
        RegionNode *each = &figures->nodes.items[node];
        if (allotment->standings[node] == OUTSIDE && rest_under[each->parent]) each->parent = rest_under[each->parent];
    }
}

Allotment *allotment_open(Arena *arena, Figures *figures, const RegionIndex *regions) {
    Allotment *allotment = NEW(arena, Allotment, 1);
    bool is_divided = regions && (regions->names.count > 1 || *regions->paths[0]);
    *allotment = (Allotment){.job = figures->job,
                             .arena = arena,
                             .figures = figures,
                             .regions = regions,
                             .region_count = is_divided ? regions->names.count : 0};
    TRY(graft_regions(allotment));
    size_t node_count = figures->nodes.count;
    bool *is_region = NEW(arena, bool, node_count);
    allotment->region_of = NEW(arena, int, node_count);
    allotment->standings = NEW(arena, Standing, node_count);
    allotment->has_outside = NEW(arena, bool, node_count);
    allotment->is_taken = NEW(arena, bool, node_count);
    allotment->before = NEW(arena, const Figure *, node_count);
    allotment->amounts = NEW(arena, double, allotment->region_count);
    for (size_t node = 0; node < node_count; node++) allotment->region_of[node] = NO_REGION;
    for (size_t region = 0; region < allotment->region_count; region++) {
        if (allotment->node_of[region] < 0) continue;
        allotment->region_of[allotment->node_of[region]] = (int)region;
        is_region[allotment->node_of[region]] = true;
    }
    TRY(table_regions_find_totals(figures, is_divided ? is_region : NULL));
    find_standings(allotment);
    put_strays_in_rests(allotment);
    find_standings(allotment);
    allotment->rollup = rollup_open(figures, arena);
    return allotment;
}

const Figure *allotment_peek(const Allotment *allotment) {
    const Figures *figures = allotment->figures;
    return figures->list.count && allotment->rollup.end < figures->list.items + figures->list.count
               ? allotment->rollup.end
               : NULL;
}

static Use *use_of(Allotment *allotment, const Document *document) {
    EACH (use, allotment->uses)
        if (use->document == document) return use;
    PUSH(allotment->arena, allotment->uses, (Use){.document = document});
    return &allotment->uses.items[allotment->uses.count - 1];
}

static bool refuse_unknown_region(const Allotment *allotment, const Figure *figure) {
    Arena *arena = allotment->arena;
    const char *name = allotment->figures->nodes.items[figure->node].name;
    Texts choices = {0};
    EACH (each, allotment->regions->names) PUSH(arena, choices, *each);
    PUSH(arena, choices, NULL);
    return REFUSE(allotment->job, "region_unknown", "%s: the project has no region '%s'. %s", figure->where, name,
                  text_advice(arena, name, choices.items));
}

/* Whether every region has figures in the document, or lies in a region that has. */
static bool names_every_region(const Allotment *allotment, const Document *document) {
    g_autoptr(Arena) arena = arena_open();
    const Figures *figures = allotment->figures;
    bool *has_own = NEW(arena, bool, figures->nodes.count);
    bool *has_within = NEW(arena, bool, figures->nodes.count);
    EACH (figure, figures->list) {
        if (figure->document != document) continue;
        has_own[figure->node] = true;
        for (int node = figure->node; node >= 0; node = figures->nodes.items[node].parent) has_within[node] = true;
    }
    for (size_t region = 0; region < allotment->region_count; region++) {
        int node = allotment->node_of[region];
        if (node < 0 || has_within[node]) continue;
        while (node > WHOLE_NODE && !has_own[node]) node = figures->nodes.items[node].parent;
        if (node == WHOLE_NODE) return false;
    }
    return true;
}

/* A name that is no known place may be a slip for one of the project's regions, unless those are all there. */
static bool mark_outside(Allotment *allotment, const Figure *first) {
    const Figures *figures = allotment->figures;
    memset(allotment->has_outside, 0, figures->nodes.count * sizeof(bool));
    const Document *complete = NULL;
    for (const Figure *figure = first;
         figure < figures->list.items + figures->list.count && figure->series == first->series; figure++) {
        const RegionNode *each = &figures->nodes.items[figure->node];
        if (allotment->standings[figure->node] != OUTSIDE) continue;
        if (!each->is_official && figure->document != complete) {
            if (!names_every_region(allotment, figure->document)) return refuse_unknown_region(allotment, figure);
            complete = figure->document;
        }
        Use *use = use_of(allotment, figure->document);
        names_add(allotment->arena, &use->outside, each->name);
        if (!use->first_outside) use->first_outside = figure;
        for (int node = figure->node; node >= 0; node = figures->nodes.items[node].parent)
            allotment->has_outside[node] = true;
    }
    return true;
}

/* The figure that stands for a node's amount in messages: its own, or one of its parts'. */
static const Figure *figure_for(const Allotment *allotment, int node) {
    const Rollup *rollup = &allotment->rollup;
    const Figure *figure = rollup->own[node] ? rollup->own[node] : rollup->first;
    while (!node_is_within(allotment->figures, figure->node, node)) figure++;
    return figure;
}

static void give(Allotment *allotment, const SeriesRule *rule, int region, const Figure *from, double amount) {
    use_of(allotment, from->document)->is_used = true;
    allotment->is_taken[from->node] = true;
    if (region != NO_REGION) allotment->amounts[region] = amount;
    rule->take(rule->state, region, from, amount);
}

static bool is_member(const Allotment *allotment, size_t region, int group) {
    return group == WHOLE_NODE || node_is_within(allotment->figures, allotment->node_of[region], group);
}

static void warn_if_districts_lack(const Allotment *allotment, const Figure *total) {
    const Figures *figures = allotment->figures;
    const RegionNode *province = &figures->nodes.items[total->node];
    size_t district_count = place_district_count(allotment->regions->places, province->path);
    size_t present = 0;
    for (size_t node = 0; node < figures->nodes.count; node++) {
        if (figures->nodes.items[node].parent != total->node || allotment->standings[node] == OUTSIDE) continue;
        present += text_equal(place_last_step(figures->nodes.items[node].path), PLACE_REST) ? district_count : 1;
    }
    if (present < district_count)
        job_warn(allotment->job, UNKNOWN_STAKE, "province_partly_covered",
                 "%s: the figures of %s all go to the %zu of its %zu districts that the project has. Give figures by "
                 "district",
                 total->document->name, province->name, present, district_count);
}

static void share_among_unlisted(Allotment *allotment, const SeriesRule *rule, const Figure *total, double rest) {
    g_autoptr(Arena) arena = arena_open();
    double *weights = NEW(arena, double, allotment->region_count);
    double sum = 0;
    size_t count = 0;
    for (size_t region = 0; region < allotment->region_count; region++) {
        bool takes = isnan(allotment->amounts[region]) && is_member(allotment, region, total->node);
        weights[region] = takes ? rule->weight(rule->state, region, total->year) : NAN;
        sum += takes ? weights[region] : 0;
        count += takes;
    }
    for (size_t region = 0; region < allotment->region_count; region++)
        if (!isnan(weights[region]))
            give(allotment, rule, (int)region, total, rest * (sum > 0 ? weights[region] / sum : 1.0 / (double)count));
    if (count) warn_if_districts_lack(allotment, total);
}

static void settle_group(Allotment *allotment, const SeriesRule *rule, const Figure *total) {
    double listed = 0;
    bool has_unlisted = false;
    bool has_listed = false;
    for (size_t region = 0; region < allotment->region_count; region++) {
        if (!is_member(allotment, region, total->node)) continue;
        bool is_listed = !isnan(allotment->amounts[region]);
        listed += is_listed ? allotment->amounts[region] : 0;
        has_listed |= is_listed;
        has_unlisted |= !is_listed && allotment->node_of[region] >= 0;
    }
    if (allotment->has_outside[total->node]) {
        reading_note(allotment->job, total->document, "total, skipped: %s",
                     total->node ? allotment->figures->nodes.items[total->node].name : _("the whole table"));
        return;
    }
    double rest = rule->may_be_negative ? total->amount - listed : fmax(total->amount - listed, 0);
    bool is_beyond = has_listed && !has_unlisted && total->region_cell == REGION_NAMED;
    if (is_beyond && rest > allotment->rollup.tolerance[total->node])
        job_warn(
            allotment->job, UNKNOWN_STAKE, "total_beyond_project",
            "%s: a total is more than all the project's regions have, and the rest is left out. For one that is the "
            "project's own, write its region as `all`",
            total->document->name);
    else if (total->node == WHOLE_NODE)
        give(allotment, rule, NO_REGION, total, total->amount);
    if (!is_beyond && rule->weight && (total->node != WHOLE_NODE || rule->shares_whole))
        share_among_unlisted(allotment, rule, total, rest);
}

/* A rest has all that its parent's total has beyond the other regions, which is more than the parts listed in it. */
static bool waits_for_total(const Allotment *allotment, int node) {
    const RegionNode *each = &allotment->figures->nodes.items[node];
    return text_equal(place_last_step(each->path), PLACE_REST) && !allotment->rollup.own[node] &&
           allotment->rollup.own[each->parent];
}

static bool check_parts(const Allotment *allotment, const SeriesRule *rule, int node) {
    if (!allotment->regions || rule->may_lack_parts) return true;
    RegionSum sum = {allotment->figures, &allotment->rollup, allotment->before, allotment->regions->places, rule->what};
    return region_sum_check(&sum, node, figure_for(allotment, node));
}

static bool allot_amounts(Allotment *allotment, const SeriesRule *rule) {
    const Rollup *rollup = &allotment->rollup;
    const Figure *total = rule->may_be_negative ? NULL : rollup_exceeded_total(rollup);
    if (total)
        return REFUSE(allotment->job, "regions_exceed_total",
                      "%s: the regions' %s in %d adds up to %.8g, more than this total of %.8g. Correct one, or "
                      "leave the total out",
                      total->where, rule->what, total->year, rollup->of_parts[total->node], total->amount);
    for (size_t i = 0; i < allotment->figures->nodes.count; i++) {
        int node = rollup->order[i];
        Standing standing = allotment->standings[node];
        if (standing == IS_REGION && !isnan(rollup->amount[node]) && !waits_for_total(allotment, node)) {
            TRY(check_parts(allotment, rule, node));
            give(allotment, rule, allotment->region_of[node], figure_for(allotment, node), rollup->amount[node]);
        }
        if (standing == AROUND_REGIONS && rollup->own[node]) settle_group(allotment, rule, rollup->own[node]);
    }
    return true;
}

static bool allot_mean(Allotment *allotment, const SeriesRule *rule, int region, int node) {
    const Rollup *rollup = &allotment->rollup;
    if (!rollup->own[node] && rollup->part_count[node] > 1 && allotment->regions)
        return REFUSE(
            allotment->job, "parts_do_not_add",
            "%s: %s is given only for parts of a region, and does not add up. Give it for the region as a whole, "
            "or pick one part with `{path: FILE, region: NAME}`",
            figure_for(allotment, node)->where, rule->what);
    if (!rollup->own[node] && rollup->part_count[node] > 1) return true;
    while (node > WHOLE_NODE && isnan(rollup->amount[node])) {
        do node = allotment->figures->nodes.items[node].parent;
        while (node > WHOLE_NODE && !rollup->own[node]);
    }
    if (node > WHOLE_NODE || region == NO_REGION)
        give(allotment, rule, region, figure_for(allotment, node), rollup->amount[node]);
    return true;
}

static bool allot_means(Allotment *allotment, const SeriesRule *rule) {
    const Rollup *rollup = &allotment->rollup;
    if (rollup->own[WHOLE_NODE] || !allotment->region_count) TRY(allot_mean(allotment, rule, NO_REGION, WHOLE_NODE));
    for (size_t region = 0; region < allotment->region_count; region++)
        if (allotment->node_of[region] >= 0) TRY(allot_mean(allotment, rule, (int)region, allotment->node_of[region]));
    return true;
}

void allotment_tell_of_total(Job *job, const char *file_name) {
    job_warn(job, UNKNOWN_STAKE, "table_total_taken",
             "the project has no regions, so it takes the total of %s. If its land is only one of the table's regions, "
             "name that under `regions:`",
             file_name);
}

static void settle_figure(const Allotment *allotment, const SeriesRule *rule, const Figure *figure) {
    Standing standing = allotment->standings[figure->node];
    bool is_taken = allotment->is_taken[figure->node];
    if (standing == OUTSIDE)
        entry_settle(figure->entry, OUTCOME_LEFT_OUT, _("its region lies outside the project"));
    else if (!rule->adds_up && !is_taken)
        entry_settle(figure->entry, OUTCOME_LEFT_OUT, _("the project's regions have figures of their own"));
    else if (!rule->adds_up)
        entry_settle(figure->entry, OUTCOME_USED, NULL);
    else if (standing == AROUND_REGIONS && !is_taken && !allotment->rollup.part_count[figure->node])
        entry_settle(figure->entry, OUTCOME_LEFT_OUT, _("it is a total that the project's regions cannot share"));
    else
        rollup_settle(allotment->figures, &allotment->rollup, figure, is_taken || standing != AROUND_REGIONS);
}

bool allotment_next_series(Allotment *allotment, const SeriesRule *rule) {
    const Figure *first = allotment_peek(allotment);
    size_t node_count = allotment->figures->nodes.count;
    TRY(mark_outside(allotment, first));
    memset((void *)allotment->before, 0, node_count * sizeof *allotment->before);
    while (allotment_peek(allotment) && allotment_peek(allotment)->series == first->series) {
        rollup_next(allotment->figures, &allotment->rollup);
        for (size_t region = 0; region < allotment->region_count; region++) allotment->amounts[region] = NAN;
        memset(allotment->is_taken, 0, node_count * sizeof *allotment->is_taken);
        TRY(rule->adds_up ? allot_amounts(allotment, rule) : allot_means(allotment, rule));
        for (const Figure *figure = allotment->rollup.first; figure < allotment->rollup.end; figure++)
            settle_figure(allotment, rule, figure);
        memcpy((void *)allotment->before, (const void *)allotment->rollup.own, node_count * sizeof *allotment->before);
        const Figure *last = allotment->rollup.end - 1;
        if (allotment->regions && !allotment->region_count && last->node != WHOLE_NODE)
            allotment_tell_of_total(allotment->job, last->document->name);
    }
    return true;
}

bool allotment_close(Allotment *allotment) {
    EACH (use, allotment->uses) {
        if (!use->first_outside) continue;
        if (!use->is_used) return refuse_unknown_region(allotment, use->first_outside);
        const char *names = text_some(allotment->arena, &use->outside.list, 4);
        reading_note(allotment->job, use->document, "outside the project: %s", names);
        job_warn(allotment->job, NO_STAKE, "regions_outside",
                 "%s: %s lie outside the project. They are left out, as are totals that include them",
                 use->document->name, names);
    }
    return true;
}
