#include "tables/regions/figures.h"

#include "base/text.h"
#include "land/places.h"
#include "tables/sums.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Figures figures_open(Job *job) {
    Figures figures = {.job = job};
    names_add(job->arena, &figures.paths, "");
    PUSH(job->arena, figures.nodes, (RegionNode){.path = "", .name = "", .parent = -1});
    return figures;
}

int figures_node(Figures *figures, const char *path) {
    Arena *arena = figures->job->arena;
    int node = names_find(&figures->paths, path);
    if (node >= 0) return node;
    node = WHOLE_NODE;
    for (const char *end = path; *end;) {
        end += 1 + strcspn(end + 1, PLACE_STEP);
        g_autofree char *outer = g_strndup(path, (size_t)(end - path));
        int inner = names_add(arena, &figures->paths, outer);
        const char *kept = figures->paths.list.items[inner];
        if ((size_t)inner == figures->nodes.count)
            PUSH(arena, figures->nodes, (RegionNode){.path = kept, .name = place_title(arena, kept), .parent = node});
        node = inner;
    }
    return node;
}

bool node_is_within(const Figures *figures, int node, int outer) {
    while (node >= 0 && node != outer) node = figures->nodes.items[node].parent;
    return node == outer;
}

const int *nodes_from_parts_up(const Figures *figures, Arena *arena) {
    size_t count = figures->nodes.count;
    size_t *waiting_for = NEW(arena, size_t, count);
    int *order = NEW(arena, int, count);
    size_t listed = 0;
    for (size_t node = 1; node < count; node++) waiting_for[figures->nodes.items[node].parent]++;
    for (size_t node = 0; node < count; node++)
        if (!waiting_for[node]) order[listed++] = (int)node;
    for (size_t i = 0; i < listed; i++) {
        int parent = figures->nodes.items[order[i]].parent;
        if (parent >= 0 && !--waiting_for[parent]) order[listed++] = parent;
    }
    return order;
}

static int compare_cells(const Figure *a, const Figure *b) {
    if (a->series != b->series) return COMPARE(a->series, b->series);
    return a->year != b->year ? COMPARE(a->year, b->year) : COMPARE(a->node, b->node);
}

static int compare_figures(const void *left, const void *right, void *unused) {
    (void)unused;
    const Figure *a = left;
    const Figure *b = right;
    int sign = compare_cells(a, b);
    if (!sign) sign = COMPARE(a->document, b->document);
    if (!sign) sign = g_ascii_strcasecmp(a->label, b->label);
    return sign ? sign : strcmp(a->period, b->period);
}

typedef struct {
    const Figures *figures;
    RefuseRepeat refuse;
    void *state;
} Merger;

/* One table's figures for a cell, from `*next` on. */
static bool add_up(const Merger *merger, const Figure **next, Figure *sum) {
    const Figure *end = merger->figures->list.items + merger->figures->list.count;
    const Figure *first = *next;
    Names periods = {0};
    g_autoptr(Arena) arena = *first->period ? arena_open() : NULL;
    *sum = *first;
    sum->amount = sum->rounding = 0;
    for (; *next < end && !compare_cells(first, *next) && (*next)->document == first->document; ++*next) {
        const Figure *figure = *next;
        if (figure > first && !compare_figures(figure - 1, figure, NULL)) {
            /* 세종특별자치시 is listed again as its own only district. */
            const RegionNode *node = &merger->figures->nodes.items[figure->node];
            bool is_own_district = text_equal(node->path, "세종특별자치시") && figure->amount == figure[-1].amount;
            if (!is_own_district) return merger->refuse(merger->state, figure, figure - 1);
            entry_settle(figure->entry, OUTCOME_TOTAL, NULL);
            continue;
        }
        if (figure > first) entry_add(sum->entry, figure->entry);
        if (arena) names_add(arena, &periods, figure->period);
        sum->amount += figure->amount;
        sum->rounding += figure->rounding;
        sum->uncertainty_pct = fmax(sum->uncertainty_pct, figure->uncertainty_pct);
    }
    sum->amount /= (double)MAX(periods.list.count, 1);
    return true;
}

bool figures_merge(Figures *figures, RefuseRepeat refuse, void *state) {
    Merger merger = {figures, refuse, state};
    if (!figures->list.count) return true;
    g_qsort_with_data(figures->list.items, (int)figures->list.count, sizeof(Figure), compare_figures, NULL);
    size_t kept = 0;
    for (const Figure *next = figures->list.items; next < figures->list.items + figures->list.count;) {
        Figure sum;
        TRY(add_up(&merger, &next, &sum));
        const Figure *earlier = kept ? &figures->list.items[kept - 1] : NULL;
        if (!earlier || compare_cells(earlier, &sum)) {
            figures->list.items[kept++] = sum;
            continue;
        }
        if (fabs(earlier->amount - sum.amount) > 1e-9 * fabs(sum.amount)) return refuse(state, &sum, earlier);
        entry_settle(sum.entry, OUTCOME_LEFT_OUT, _("another table gives the same figure"));
        job_warn(figures->job, NO_STAKE, "figures_repeated", "%s repeats figures of %s, which count once",
                 sum.document->name, earlier->document->name);
    }
    figures->list.count = kept;
    return true;
}

bool figures_close_receipts(const Figures *figures) {
    EACH (receipt, figures->receipts) TRY(table_receipt_check(*receipt));
    EACH (receipt, figures->receipts) table_receipt_publish(*receipt);
    return true;
}

Rollup rollup_open(const Figures *figures, Arena *arena) {
    size_t count = figures->nodes.count;
    return (Rollup){.first = figures->list.items,
                    .end = figures->list.items,
                    .own = NEW(arena, const Figure *, count),
                    .amount = NEW(arena, double, count),
                    .of_parts = NEW(arena, double, count),
                    .tolerance = NEW(arena, double, count),
                    .part_count = NEW(arena, size_t, count),
                    .order = nodes_from_parts_up(figures, arena)};
}

static void roll_up(const Figures *figures, const Rollup *rollup, int node) {
    const Figure *own = rollup->own[node];
    int parent = figures->nodes.items[node].parent;
    size_t parts = rollup->part_count[node];
    rollup->amount[node] = own ? own->amount : rollup->of_parts[node];
    rollup->tolerance[node] = own ? sum_tolerance(own->amount, own->rounding, parts) : 0;
    if (parent < 0 || isnan(rollup->amount[node])) return;
    rollup->of_parts[parent] = (rollup->part_count[parent] ? rollup->of_parts[parent] : 0) + rollup->amount[node];
    rollup->part_count[parent] += own ? 1 : parts;
}

bool rollup_next(const Figures *figures, Rollup *rollup) {
    if (!figures->list.count || rollup->end == figures->list.items + figures->list.count) return false;
    const Figure *end = figures->list.items + figures->list.count;
    for (size_t node = 0; node < figures->nodes.count; node++) {
        rollup->own[node] = NULL;
        rollup->of_parts[node] = NAN;
        rollup->part_count[node] = 0;
    }
    rollup->first = rollup->end;
    for (;
         rollup->end < end && rollup->end->series == rollup->first->series && rollup->end->year == rollup->first->year;
         rollup->end++)
        rollup->own[rollup->end->node] = rollup->end;
    for (size_t i = 0; i < figures->nodes.count; i++) roll_up(figures, rollup, rollup->order[i]);
    return true;
}

const Figure *rollup_exceeded_total(const Rollup *rollup) {
    for (const Figure *total = rollup->first; total < rollup->end; total++)
        if (rollup->of_parts[total->node] > total->amount + rollup->tolerance[total->node]) return total;
    return NULL;
}

void rollup_settle(const Figures *figures, const Rollup *rollup, const Figure *figure, bool rest_is_used) {
    if (!rollup->part_count[figure->node]) {
        entry_settle(figure->entry, OUTCOME_USED, NULL);
        return;
    }
    entry_settle(figure->entry, OUTCOME_TOTAL, NULL);
    double rest = figure->amount - rollup->of_parts[figure->node];
    if (fabs(rest) <= 1e-9 * fabs(figure->amount) || (!rest_is_used && fabs(rest) <= rollup->tolerance[figure->node]))
        return;
    entry_split(figures->job->arena, figure->entry, rest, rest_is_used ? OUTCOME_USED : OUTCOME_LEFT_OUT,
                _("this is what a total has beyond the regions that are listed"));
}
