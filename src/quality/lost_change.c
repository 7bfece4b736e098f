#include "quality/lost_change.h"

#include "base/text.h"
#include "quality/intensity.h"

#include <stdlib.h>

/* A transition stands out if it keeps less than the first share of what it keeps in the other intervals, and what it
 * lacks is more than the second share of its interval's change. */
static const double LEAST_SHARE_OF_USUAL = 0.4, MATERIAL_SHARE = 0.05;
enum { MOST_WARNINGS = 4 };

typedef struct {
    size_t interval;
    Category from, to;
    double mapped_ha, kept_ha, usual_share, lacking_ha;
    bool is_recent; /* its land would still count as converted in the last year */
} Shortfall;

typedef VECTOR(Shortfall) Shortfalls;

/* The mapped and the corrected change of each interval. */
typedef struct {
    const Interval *mapped, *kept;
    size_t count;
} MappedAndKept;

/* The median share that a transition keeps in the other intervals in which it is not rare; NaN if there are none. */
static double usual_share(const MappedAndKept *change, Category from, Category to, size_t own_interval) {
    static const double RARE_SHARE = 0.01;
    double least_ha = RARE_SHARE * change->mapped[own_interval].area_ha[from][to];
    double shares[MAX_EPOCHS];
    size_t count = 0;
    for (size_t i = 0; i < change->count; i++) {
        double mapped_ha = change->mapped[i].area_ha[from][to];
        if (i != own_interval && mapped_ha > least_ha) shares[count++] = change->kept[i].area_ha[from][to] / mapped_ha;
    }
    if (!count) return NAN;
    qsort(shares, count, sizeof *shares, compare_doubles);
    return fmin((shares[(count - 1) / 2] + shares[count / 2]) / 2, 1);
}

static void find_shortfalls(const Account *account, Arena *arena, Shortfalls *shortfalls) {
    const Model *model = account->model;
    const Years *years = &model->ledger->years;
    MappedAndKept change = {account_intervals(account, AS_MAPPED, arena),
                            account_intervals(account, AS_ACCOUNTED, arena), years->count - 1};
    for (size_t i = 0; i < change.count; i++)
        for (int pair = 0; pair < CATEGORY_COUNT * CATEGORY_COUNT; pair++) {
            Shortfall each = {
                .interval = i, .from = (Category)(pair / CATEGORY_COUNT), .to = (Category)(pair % CATEGORY_COUNT)};
            if (each.from == each.to) continue;
            each.mapped_ha = change.mapped[i].area_ha[each.from][each.to];
            each.kept_ha = change.kept[i].area_ha[each.from][each.to];
            each.usual_share = usual_share(&change, each.from, each.to, i);
            each.lacking_ha = each.usual_share * each.mapped_ha - each.kept_ha;
            each.is_recent = ledger_last_year(model->ledger) - years->items[i + 1] < model->method->transition_years;
            bool stands_out = each.kept_ha < LEAST_SHARE_OF_USUAL * each.usual_share * each.mapped_ha;
            bool is_material = each.lacking_ha > MATERIAL_SHARE * interval_changed_ha(&change.kept[i]);
            if (stands_out && is_material) PUSH(arena, *shortfalls, each);
        }
}

static int compare_weightiest_first(const void *left, const void *right) {
    const Shortfall *a = left;
    const Shortfall *b = right;
    return a->is_recent != b->is_recent ? COMPARE(b->is_recent, a->is_recent) : COMPARE(b->lacking_ha, a->lacking_ha);
}

/* Labels have the last word on their period. */
static bool is_labelled(const Correction *correction, size_t interval) {
    EACH (sample, correction->samples)
        if (sample->strata.from_epoch == (int)interval && sample->strata.to_epoch == (int)interval + 1) return true;
    return false;
}

void warn_of_lost_change(const Account *account) {
    g_autoptr(Arena) arena = arena_open();
    const Model *model = account->model;
    if (!model->correction->map_error || model->net_areas) return;
    Shortfalls shortfalls = {0};
    find_shortfalls(account, arena, &shortfalls);
    SORT(shortfalls, compare_weightiest_first);
    int warnings = 0;
    EACH (each, shortfalls) {
        if (is_labelled(model->correction, each->interval) || warnings++ >= MOST_WARNINGS) continue;
        const int *years = model->ledger->years.items + each->interval;
        job_warn(model->job, each->is_recent ? CONVERTED_HA(each->lacking_ha) : CHANGED_HA(each->lacking_ha),
                 "correction_takes_most",
                 "in %d-%d the correction keeps %.0f %% of the %s ha mapped as %s > %s, against %.0f %% in the other "
                 "intervals. Real change may be lost. Look at those maps, or label points: `toji accuracy DIR --years "
                 "%d,%d -o points.gpkg`",
                 years[0], years[1], 100 * each->kept_ha / each->mapped_ha, text_amount(arena, round(each->mapped_ha)),
                 CATEGORY_NAMES[each->from], CATEGORY_NAMES[each->to], 100 * each->usual_share, years[0], years[1]);
    }
}
