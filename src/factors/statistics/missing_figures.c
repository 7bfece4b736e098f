#include "factors/statistics/missing_figures.h"

#include "base/text.h"
#include "tables/doubt.h"
#include "tables/selection.h"

#include <string.h>

/* The figures around a missing one, in its series. */
typedef struct {
    bool has_earlier, has_later; /* for its region */
    /* The rest are of its year. */
    bool has_parts;      /* regions within its own have figures */
    bool has_neighbours; /* any other regions have */
    const Figure *total; /* of the region around it; or NULL */
    double of_siblings;  /* the sum of that region's other parts */
    size_t sibling_count;
} Surroundings;

/* The figures are in the order of their series. */
static const Figure *first_of_series(const Figures *figures, int series) {
    size_t low = 0;
    size_t high = figures->list.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (figures->list.items[middle].series < series)
            low = middle + 1;
        else
            high = middle;
    }
    return figures->list.items + low;
}

static Surroundings surroundings_of(const Figures *figures, const Figure *missing) {
    Surroundings around = {0};
    if (!figures->list.count) return around;
    const Figure *end = figures->list.items + figures->list.count;
    for (const Figure *other = first_of_series(figures, missing->series);
         other < end && other->series == missing->series; other++) {
        around.has_earlier |= other->node == missing->node && other->year < missing->year;
        around.has_later |= other->node == missing->node && other->year > missing->year;
        if (other->year != missing->year) continue;
        int parent = figures->nodes.items[missing->node].parent;
        if (other->node == parent) around.total = other;
        if (figures->nodes.items[other->node].parent == parent) {
            around.of_siblings += other->amount;
            around.sibling_count++;
        }
        around.has_parts |= node_is_within(figures, other->node, missing->node);
        around.has_neighbours = true;
    }
    return around;
}

static bool total_shows_zero(const Surroundings *around) {
    const Figure *total = around->total;
    return total && total->amount - around->of_siblings <=
                        total->rounding * (double)around->sibling_count + 1e-9 * total->amount;
}

static bool matters(const ActivityFigures *read, const ActivityScope *scope, const MissingFigure *missing) {
    const ActivityKind *kind = read->series.items[missing->figure.series].like.kind;
    int year = missing->figure.year;
    bool is_in_years = year >= scope->first_year && year < scope->first_year + scope->year_count;
    if (!kind || (!is_in_years && !kind->has_history)) return false;
    /* Events need no zeros, shares are checked by their sum, and land with no trees has no mean. */
    if (missing->is_gap_in_row && (kind->is_event || activity_is_share(kind))) return false;
    if (kind->factor && (missing->is_gap_in_row || numeral_is_dash(missing->text))) return false;
    Surroundings around = surroundings_of(&read->figures, &missing->figure);
    if (around.has_parts || total_shows_zero(&around)) return false;
    /* A series may start later or end sooner than those in the other rows. Its source is then NE, and says so. */
    return !missing->is_gap_in_row || around.has_neighbours || (around.has_earlier && around.has_later);
}

bool missing_figures_check(const ActivityFigures *read, const ActivityScope *scope) {
    EACH (missing, read->missing) {
        const Figure *figure = &missing->figure;
        if (matters(read, scope, missing))
            TRY(doubt_missing_figure(read->figures.job, figure->document, figure->where, figure->year, missing->text));
    }
    return true;
}

/* The figures of one series, region and year. */
typedef struct {
    const Figure *part; /* the first that is for a month or a quarter; or NULL */
    Names periods;
    bool has_whole;
} YearParts;

bool years_check_whole(const ActivityFigures *read, size_t first) {
    enum { QUARTERS = 4, MONTHS = 12 };
    const Figures *figures = &read->figures;
    bool has_parts = false;
    for (size_t i = first; i < figures->list.count; i++) has_parts |= figures->list.items[i].is_for_part_of_year;
    if (!has_parts) return true;
    g_autoptr(Arena) arena = arena_open();
    Names keys = {0};
    YearParts *years = NEW(arena, YearParts, figures->list.count - first);
    for (size_t i = first; i < figures->list.count; i++) {
        const Figure *figure = &figures->list.items[i];
        size_t number = (size_t)names_add(arena, &keys,
                                          arena_format(arena, "%d %d %d", figure->series, figure->node, figure->year));
        YearParts *year = &years[number];
        year->has_whole |= !figure->is_for_part_of_year;
        if (!figure->is_for_part_of_year) continue;
        if (!year->part) year->part = figure;
        names_add(arena, &year->periods, strrchr(figure->label, '\n'));
    }
    for (const YearParts *year = years; year < years + keys.list.count; year++) {
        const Figure *part = year->part;
        if (!part) continue;
        const ActivityKind *kind = read->series.items[part->series].like.kind;
        size_t count = year->periods.list.count;
        bool are_months = !text_matches("[/q]|분기", strrchr(part->label, '\n'));
        bool is_complete =
            kind->is_event || count == (are_months ? MONTHS : QUARTERS) || missing_is_zero(part->document);
        if (is_complete && !year->has_whole) continue;
        TRY(DOUBT(
            figures->job, part->document, "part_of_a_year",
            "%s: %s is given for %zu of the months or quarters of %d. Give all of them or only the year's sum, or "
            "give `{path: FILE, missing: zero}` if the rest had none",
            part->where, kind->name, count, part->year));
    }
    return true;
}
