#include "tables/regions/sizes.h"

#include "base/limits.h"
#include "base/text.h"
#include "land/places.h"
#include "tables/doubt.h"

#include <math.h>

static const double EARTH_HA = 5.1e10;
/* A wrong prefix makes a figure 1,000 times too large, on top of its real difference. */
static const double JUMP_TIMES = 400;

typedef struct {
    double own_ha, parts_ha;
    bool has_unofficial; /* some of the land is in no province of Korea */
    const Figure *figure;
} NodeLand;

static void weigh(LandExcess *worst, const NodeLand *land, double land_ha, const char *land_name) {
    double area_ha = fmax(land->own_ha, land->parts_ha);
    if (area_ha / land_ha > worst->times)
        *worst = (LandExcess){area_ha / land_ha, area_ha, land_ha, land_name, land->figure};
}

static void weigh_year(const Figures *figures, const int *order, NodeLand *lands, const char *whole_path,
                       LandExcess *worst) {
    for (size_t i = 0; i < figures->nodes.count; i++) {
        const RegionNode *node = &figures->nodes.items[order[i]];
        NodeLand *land = &lands[order[i]];
        if (!land->figure) continue;
        const char *path = order[i] == WHOLE_NODE && !(land->parts_ha > 0) ? whole_path : node->path;
        const char *province = NULL;
        double province_ha = place_province_ha(path, &province);
        if (province) weigh(worst, land, province_ha, province);
        land->has_unofficial |= !province && land->own_ha > 0 && (order[i] != WHOLE_NODE || !(land->parts_ha > 0));
        if (order[i] == WHOLE_NODE) break;
        NodeLand *above = &lands[node->parent];
        above->parts_ha += fmax(land->own_ha, land->parts_ha);
        above->has_unofficial |= land->has_unofficial;
        if (!above->figure) above->figure = land->figure;
    }
    const NodeLand *whole = &lands[WHOLE_NODE];
    /* A total with no name may be that of more than Korea. One named 전국 is not. */
    bool is_korea = whole->figure->is_national || (!whole->has_unofficial && !(whole->own_ha > 0));
    if (is_korea) weigh(worst, whole, KOREA_HA, _("South Korea"));
    weigh(worst, whole, EARTH_HA / MOST_TIMES_THE_LAND, _("the earth"));
}

LandExcess land_excess(const Figures *figures, const Figure *areas, size_t count, const char *region) {
    g_autoptr(Arena) arena = arena_open();
    const int *order = nodes_from_parts_up(figures, arena);
    const char *whole_path = region ? places_read(places_open(arena, &(Texts){&region, 1, 1}), region) : "";
    NodeLand *of_year[MAX_YEAR + 1] = {0};
    for (const Figure *area = areas; area < areas + count; area++) {
        if (!(area->amount > 0)) continue;
        if (!of_year[area->year]) of_year[area->year] = NEW(arena, NodeLand, figures->nodes.count);
        of_year[area->year][area->node].own_ha += area->amount;
        of_year[area->year][area->node].figure = area;
    }
    LandExcess worst = {0};
    for (int year = 0; year <= MAX_YEAR; year++)
        if (of_year[year]) weigh_year(figures, order, of_year[year], whole_path, &worst);
    if (worst.land_ha == EARTH_HA / MOST_TIMES_THE_LAND) worst.land_ha = EARTH_HA;
    return worst;
}

bool refuse_excess(Job *job, const LandExcess *excess) {
    const Figure *figure = excess->figure;
    return DOUBT(job, figure->document, "more_than_the_land",
                 "%s: the areas of %d add up to %s ha, and %s has about %s ha. Give their unit, as `{path: FILE, unit: "
                 "m2}`, or correct them",
                 figure->document->name, figure->year, text_amount(job->arena, round(excess->area_ha)),
                 excess->land_name, text_amount(job->arena, excess->land_ha));
}

typedef struct {
    const Figure *large, *small;
} Jump;

/* A small class may well grow a thousandfold, so the larger figure must matter in its table. */
static Jump jump_between_years(const Figure *first, const Figure *end, const Figure **latest, double least_amount) {
    for (const Figure *figure = first; figure < end; figure++) {
        const Figure *before = latest[figure->node];
        if (!(figure->amount > 0)) continue;
        latest[figure->node] = figure;
        if (!before || before < first) continue;
        Jump jump = figure->amount > before->amount ? (Jump){figure, before} : (Jump){before, figure};
        if (jump.large->amount >= JUMP_TIMES * jump.small->amount && jump.large->amount >= least_amount) return jump;
    }
    return (Jump){0};
}

/* Among the figures of one year, which lie together. Only regions within the same parent are alike. */
static Jump jump_between_regions(const Figures *figures, const Figure *first, const Figure *end) {
    enum { LEAST_OTHERS = 3 };
    Jump jump = {0};
    for (const Figure *figure = first; figure < end; figure++)
        if (figure->node != WHOLE_NODE && (!jump.large || figure->amount > jump.large->amount)) jump.large = figure;
    size_t other_count = 0;
    for (const Figure *figure = first; jump.large && figure < end; figure++) {
        bool is_alike = figures->nodes.items[figure->node].parent == figures->nodes.items[jump.large->node].parent;
        if (figure == jump.large || !is_alike || !(figure->amount > 0)) continue;
        other_count++;
        if (!jump.small || figure->amount > jump.small->amount) jump.small = figure;
    }
    bool jumps = other_count >= LEAST_OTHERS && jump.large->amount >= JUMP_TIMES * jump.small->amount;
    return jumps ? jump : (Jump){0};
}

static Jump jump_in_series(const Figures *figures, const Figure *first, const Figure *end, const Figure **latest) {
    double largest = 0;
    for (const Figure *figure = first; figure < end; figure++) largest = fmax(largest, figure->amount);
    Jump jump = jump_between_years(first, end, latest, largest / 100);
    for (const Figure *start = first, *stop = first; !jump.large && start < end; start = stop) {
        while (stop < end && stop->year == start->year) stop++;
        jump = jump_between_regions(figures, start, stop);
    }
    return jump;
}

void figures_warn_of_jumps(const Figures *figures, SeriesTitle title, const void *state) {
    if (!figures->list.count) return;
    g_autoptr(Arena) arena = arena_open();
    const Figure **latest = NEW(arena, const Figure *, figures->nodes.count);
    const Figure *last = figures->list.items + figures->list.count;
    for (const Figure *first = figures->list.items, *end = first; first < last; first = end) {
        while (end < last && end->series == first->series) end++;
        Jump jump = jump_in_series(figures, first, end, latest);
        const char *name = jump.large ? title(state, first->series) : NULL;
        if (!name) continue;
        job_warn(figures->job, UNKNOWN_STAKE, "figure_jumps",
                 "%s: %s in %d is %s times the figure of %d at %s. Check that both are in the same unit",
                 jump.large->where, name, jump.large->year,
                 text_amount(arena, round(jump.large->amount / jump.small->amount)), jump.small->year,
                 jump.small->where);
    }
}
