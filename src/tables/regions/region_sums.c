#include "tables/regions/region_sums.h"

#include "base/text.h"
#include "tables/doubt.h"
#include "tables/selection.h"

#include <math.h>

/* A part that only one of two years has. It is NULL if there is none, or if other parts take its place, as after a
 * merger. */
static const Figure *part_of_one_year(const RegionSum *sum, int whole) {
    const Figures *figures = sum->figures;
    const Figure *lost = NULL;
    const Figure *gained = NULL;
    bool had_parts = false;
    for (int node = 0; node < (int)figures->nodes.count; node++) {
        const Figure *before = sum->before[node];
        const Figure *now = sum->rollup->own[node];
        if ((!before && !now) || !node_is_within(figures, node, whole)) continue;
        if (node == whole) return NULL;
        had_parts |= before != NULL;
        bool has_total_above = false;
        for (int above = figures->nodes.items[node].parent; above != whole; above = figures->nodes.items[above].parent)
            has_total_above |= (before ? sum->rollup->own[above] : sum->before[above]) != NULL;
        if (has_total_above) continue;
        if (!now && before->amount != 0 && !sum->rollup->part_count[node]) lost = before;
        if (!before && now->amount != 0) gained = now;
    }
    if (!had_parts || (lost && gained)) return NULL;
    return lost ? lost : gained;
}

bool region_sum_check(const RegionSum *sum, int whole, const Figure *some) {
    const Figures *figures = sum->figures;
    if (sum->rollup->own[whole]) return true;
    if (missing_is_zero(some->document) || text_equal(place_last_step(figures->nodes.items[whole].path), PLACE_REST))
        return true;
    const Figure *odd = part_of_one_year(sum, whole);
    if (odd)
        return DOUBT(figures->job, odd->document, "part_lacks_year",
                     "%s: %s has %s in %d, but not in every year, so the sum of the regions would jump. Give it every "
                     "year, or give `{path: FILE, missing: zero}` if it had none",
                     odd->where, figures->nodes.items[odd->node].name, sum->what, odd->year);
    size_t district_count = place_district_count(sum->places, figures->nodes.items[whole].path);
    size_t present = 0;
    for (size_t node = 0; district_count && node < figures->nodes.count; node++)
        present += figures->nodes.items[node].parent == whole && !isnan(sum->rollup->amount[node]);
    if (present >= district_count || !some->is_published) return true;
    return DOUBT(figures->job, some->document, "districts_lacking",
                 "%s: %s of %s would be the sum of %zu of its %zu districts. Add its total or the other districts, or "
                 "give `{path: FILE, missing: zero}` if they have none",
                 some->document->name, sum->what, figures->nodes.items[whole].name, present, district_count);
}
