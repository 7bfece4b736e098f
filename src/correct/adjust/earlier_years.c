#include "correct/adjust/earlier_years.h"

#include "base/text.h"
#include "land/slices.h"
#include "project/areas/area_figures.h"
#include "project/areas/land_rows.h"
#include "tables/regions/allotment.h"
#include "tables/sheet.h"

#include <stdlib.h>
#include <string.h>

/* A shortfall below this share of the earlier conversions is rounding. */
static const double ROUNDING_SHARE = 1e-3;

typedef struct {
    LandSet *set;
    const Ledger *ledger;
    const Method *method;
    const RegionIndex *regions;
    Arena *arena;
    const char *name;
    double wanted_ha, lacking_ha;
} Historian;

/* One earlier conversion, from a class into any of some. */
typedef struct {
    LandSet *set;
    Past past;
    const bool *into;
} Conversion;

static int rank_by_stay(const void *state, const Unit *unit) {
    const Conversion *conversion = state;
    const LandClass *classes = conversion->set->ledger->classes.items;
    int from = conversion->past.from_class;
    int now = unit->history[0];
    if (unit->past.from_class != CLASS_NODATA || !conversion->into[now] || now == from) return UNFIT;
    /* The same trees under another label are no conversion. */
    if (classes[from].category == FOREST && classes[now].category == FOREST) return UNFIT;
    int epoch_count = (int)conversion->set->ledger->years.count;
    int stay = 1;
    while (stay < epoch_count && unit->history[stay] == now) stay++;
    return stay >= epoch_count ? 0 : RANK_COUNT - 1 - (RANK_COUNT - 1) * stay / epoch_count;
}

static void receive_with_past(const void *state, const Unit *taken) {
    const Conversion *conversion = state;
    Unit converted = *taken;
    converted.past = conversion->past;
    land_set_add(conversion->set, &converted);
}

static void convert(Historian *historian, Scope scope, Past past, const bool *into, double area_ha) {
    Conversion conversion = {historian->set, past, into};
    historian->wanted_ha += area_ha;
    historian->lacking_ha +=
        land_set_take(historian->set, scope, area_ha, &(Taker){rank_by_stay, receive_with_past, &conversion});
}

static bool is_relabelling(const LandClass *from, const LandClass *to) {
    return from->category == FOREST && to->category == FOREST;
}

/* A class cannot have gained more than it has, so a young one gains for fewer years. */
static void add_first_rates(Historian *historian, size_t region) {
    g_autoptr(Arena) arena = arena_open();
    const LandClasses *classes = &historian->ledger->classes;
    const int *years = historian->ledger->years.items;
    size_t count = classes->count;
    double *yearly_ha = NEW(arena, double, count *count); /* [to][from] */
    double *first_ha = NEW(arena, double, count);
    for (size_t i = 0; i < historian->set->regions[region].areas.count; i++) {
        Unit unit = land_set_unit(historian->set, region, i);
        size_t from = unit.history[0];
        size_t to = unit.history[1];
        first_ha[from] += unit.area_ha;
        if (from != to && !is_relabelling(&classes->items[from], &classes->items[to]))
            yearly_ha[to * count + from] += unit.area_ha / (years[1] - years[0]);
    }
    for (size_t to = 0; to < count; to++) {
        double gain_ha = row_sum(yearly_ha + to * count, (int)count);
        if (gain_ha <= 0 || first_ha[to] <= 0) continue;
        double gaining_years = fmin(first_ha[to] / gain_ha, historian->method->transition_years);
        bool into[MAX_CLASSES + 1] = {0};
        into[to] = true;
        for (size_t from = 0; from < count; from++) {
            Past past = {(uint8_t)from, 0, (uint8_t)(ceil(gaining_years) - 1)};
            double area_ha = yearly_ha[to * count + from] * gaining_years;
            if (area_ha > 0) convert(historian, (Scope){.region = region}, past, into, area_ha);
        }
    }
}

/* The rows of one region, or of the whole area, beside what the first map shows there. */
typedef struct {
    Historian *historian;
    Arena *arena;
    Scope scope;
    const LandClasses *classes; /* the ledger's, and any more that the table names */
    LandRows rows;
    const double *first_ha; /* by class */
} EarlierTable;

static double area_of(const EarlierTable *earlier, const bool *marks) {
    double area_ha = 0;
    for (size_t i = 0; i < earlier->historian->ledger->classes.count; i++)
        area_ha += marks[i] ? earlier->first_ha[i] : 0;
    return area_ha;
}

/* The maps' classes for one of the table's: those of its name or, if the first map has none, all of its category. */
static const bool *classes_meant(const EarlierTable *earlier, int table_class) {
    const LandClasses *own = &earlier->historian->ledger->classes;
    const LandClass *named = &earlier->classes->items[table_class];
    bool *by_name = NEW(earlier->arena, bool, MAX_CLASSES + 1);
    bool *by_category = NEW(earlier->arena, bool, MAX_CLASSES + 1);
    for (size_t i = CLASS_UNCLASSIFIED + 1; i < own->count; i++) {
        by_name[i] = class_matches(&own->items[i], named->name);
        by_category[i] = own->items[i].category == named->category;
    }
    return area_of(earlier, by_name) > 0 ? by_name : by_category;
}

/* What the land was: the class itself if the legends have it, and else its category's, as the first map shares them. */
static bool source_shares(const EarlierTable *earlier, int table_class, double *shares) {
    const Ledger *ledger = earlier->historian->ledger;
    const LandClass *named = &earlier->classes->items[table_class];
    const bool *meant = classes_meant(earlier, table_class);
    bool in_legends = table_class < (int)ledger->classes.count;
    double meant_ha = area_of(earlier, meant);
    if (in_legends && (meant_ha <= 0 || category_parse(named->name) < 0)) {
        shares[table_class] = 1;
        return true;
    }
    for (size_t i = 0; i < ledger->classes.count; i++) {
        if (!meant[i]) continue;
        shares[i] = meant_ha > 0 ? earlier->first_ha[i] / meant_ha : 1;
        if (meant_ha <= 0) return true;
    }
    if (meant_ha > 0) return true;
    return REFUSE(ledger->job, "earlier_class_unknown",
                  "%s: land was %s, and no class of the legends is. Add one to a legend", earlier->historian->name,
                  named->name);
}

static bool is_known_land(const EarlierTable *earlier, int table_class) {
    return table_class > CLASS_UNCLASSIFIED && !text_equal(earlier->classes->items[table_class].name, NOT_REPORTED);
}

/* Keeps the part of a move that falls in the transition period which ends with the first map. */
static bool add_move(const EarlierTable *earlier, int from_year, int to_year, Move move) {
    Historian *historian = earlier->historian;
    const LandClass *classes = earlier->classes->items;
    if (move.from == move.to || !is_known_land(earlier, move.from) || !is_known_land(earlier, move.to)) return true;
    if (is_relabelling(&classes[move.from], &classes[move.to])) return true;
    Timeline timeline = timeline_make(earlier->arena, (const int[]){from_year, to_year}, 2, historian->method->timing);
    int earliest = from_year + timeline.change_year[0];
    int latest = earliest + timeline.cohort_count - 1;
    int first_map = ledger_first_year(historian->ledger);
    int most_years_ago = MIN(first_map - earliest, historian->method->transition_years - 1);
    int least_years_ago = MAX(first_map - latest, 0);
    if (most_years_ago < least_years_ago) return true;
    double area_ha = move.area_ha * (most_years_ago - least_years_ago + 1) / timeline.cohort_count;
    double shares[MAX_CLASSES + 1] = {0};
    const bool *into = classes_meant(earlier, move.to);
    TRY(source_shares(earlier, move.from, shares));
    for (int from = 0; from <= MAX_CLASSES; from++) {
        Past past = {(uint8_t)from, (uint8_t)least_years_ago, (uint8_t)most_years_ago};
        if (area_ha * shares[from] > 0) convert(historian, earlier->scope, past, into, area_ha * shares[from]);
    }
    return true;
}

static const double *table_areas(const EarlierTable *earlier, int year) {
    double *area_ha = NEW(earlier->arena, double, earlier->classes->count);
    EACH (row, earlier->rows)
        if (row->year == year) area_ha[row->move.from] += row->move.area_ha;
    return area_ha;
}

/* The first map's areas, under the classes that the table has in its last year. A class that it lacks is its own. */
static const double *first_map_areas(const EarlierTable *earlier, const double *last_ha) {
    size_t own_count = earlier->historian->ledger->classes.count;
    double *area_ha = NEW(earlier->arena, double, earlier->classes->count);
    for (size_t own = CLASS_UNCLASSIFIED + 1; own < own_count; own++) {
        double *claims = NEW(earlier->arena, double, earlier->classes->count);
        for (int i = CLASS_UNCLASSIFIED + 1; last_ha[own] <= 0 && i < (int)earlier->classes->count; i++)
            if (last_ha[i] > 0 && is_known_land(earlier, i) && classes_meant(earlier, i)[own]) claims[i] = last_ha[i];
        if (row_sum(claims, (int)earlier->classes->count) <= 0) claims[own] = 1;
        double sum = row_sum(claims, (int)earlier->classes->count);
        for (size_t i = 0; i < earlier->classes->count; i++) area_ha[i] += earlier->first_ha[own] * claims[i] / sum;
    }
    return area_ha;
}

static bool add_net_moves(const EarlierTable *earlier, int from_year, const double *before_ha, int to_year,
                          const double *after_ha) {
    Moves moves = net_moves(earlier->arena, earlier->classes->items, earlier->classes->count, before_ha, after_ha);
    EACH (move, moves) TRY(add_move(earlier, from_year, to_year, *move));
    return true;
}

/* The rows are sorted with the latest first. A table that ends before the first map is joined to that. */
static bool add_areas(const EarlierTable *earlier) {
    int later_year = earlier->rows.items->year;
    int first_map = ledger_first_year(earlier->historian->ledger);
    const double *later_ha = table_areas(earlier, later_year);
    if (later_year < first_map)
        TRY(add_net_moves(earlier, later_year, later_ha, first_map, first_map_areas(earlier, later_ha)));
    EACH (row, earlier->rows) {
        if (row->year == later_year) continue;
        const double *area_ha = table_areas(earlier, row->year);
        TRY(add_net_moves(earlier, row->year, area_ha, later_year, later_ha));
        later_year = row->year;
        later_ha = area_ha;
    }
    return true;
}

static bool add_matrices(const EarlierTable *earlier) {
    EACH (row, earlier->rows) TRY(add_move(earlier, row->year, row->to_year, row->move));
    return true;
}

static int compare_latest_first(const void *left, const void *right) {
    const LandRow *a = left;
    const LandRow *b = right;
    int sign = strcmp(a->strata[REGION], b->strata[REGION]);
    if (!sign) sign = COMPARE(b->year, a->year);
    if (!sign) sign = COMPARE(a->move.from, b->move.from);
    if (!sign) sign = COMPARE(a->move.to, b->move.to);
    return sign ? sign : COMPARE(a->move.area_ha, b->move.area_ha);
}

static bool scope_of_row(const Historian *historian, const LandRow *row, Scope *scope) {
    const Ledger *ledger = historian->ledger;
    int region = region_index_find(historian->regions, row->strata[REGION]);
    if (means_whole_area(row->strata[REGION])) {
        *scope = scope_of_all(historian->set);
        return true;
    }
    *scope = (Scope){.region = (size_t)region};
    if (region >= 0) return true;
    return REFUSE(ledger->job, "region_not_listed", "%s: the project has no region '%s'. Use one of: %s", row->place,
                  row->strata[REGION], text_some(historian->arena, &ledger->strata[REGION], 20));
}

static bool check_years(const Historian *historian, const LandRows *rows, bool matrices) {
    int first_map = ledger_first_year(historian->ledger);
    int earliest = first_map;
    int latest = matrices ? 0 : first_map;
    EACH (row, *rows) {
        earliest = MIN(earliest, row->year);
        latest = MAX(latest, row->to_year);
    }
    int start = first_map - historian->method->transition_years;
    if (earliest == first_map || latest <= start)
        return REFUSE(historian->ledger->job, "earlier_years_missing",
                      "%s has none of the years from %d to the first map, of %d. Give those", historian->name, start,
                      first_map);
    if (earliest > start || latest < first_map)
        job_warn(
            historian->ledger->job, UNKNOWN_STAKE, "earlier_years_partial",
            "%s covers only %d-%d of the years %d-%d, so conversions are still understated. Give the other years too",
            historian->name, MAX(earliest, start), MIN(latest, first_map), start, first_map);
    return true;
}

/* A project with no regions takes all the table's land, and one with regions none of what lies beyond them. */
static void fit_to_regions(const Historian *historian, LandRows *rows) {
    bool is_divided = historian->regions->names.count > 1 || *historian->regions->paths[0];
    bool has_parts = false;
    EACH (row, *rows) has_parts |= !text_equal(row->strata[REGION], rows->items->strata[REGION]);
    size_t kept = 0;
    EACH (row, *rows) {
        const char *region = row->strata[REGION];
        bool is_beyond = g_str_has_suffix(region, PLACE_REST) && region_index_find(historian->regions, region) < 0;
        if (!is_divided && has_parts) {
            allotment_tell_of_total(historian->ledger->job, historian->name);
            row->strata[REGION] = "all";
        }
        if (!is_divided || !is_beyond) rows->items[kept++] = *row;
    }
    rows->count = kept;
}

static bool add_table(Historian *historian, const Document *table) {
    Job *job = historian->ledger->job;
    LandClasses classes = {0};
    LandRows rows;
    bool matrices = table_has_matrices(job, table);
    EACH (each, historian->ledger->classes) PUSH(job->arena, classes, *each);
    Project of_table = {.file = *table,
                        .land_tables = {&(LandTable){*table, NULL}, 1, 1},
                        .land_tables_have_matrices = matrices,
                        .land_tables_need_areas = true};
    TRY(land_rows_read(job, &of_table, &classes, &rows));
    TRY(check_years(historian, &rows, matrices));
    historian->regions = region_index_open(historian->arena, &historian->ledger->strata[REGION]);
    fit_to_regions(historian, &rows);
    SORT(rows, compare_latest_first);

    for (size_t first = 0, end = 0; first < rows.count; first = end) {
        g_autoptr(Arena) arena = arena_open();
        while (end < rows.count && text_equal(rows.items[end].strata[REGION], rows.items[first].strata[REGION])) end++;
        EarlierTable earlier = {historian, arena, .classes = &classes, .rows = {rows.items + first, end - first, 0}};
        TRY(scope_of_row(historian, earlier.rows.items, &earlier.scope));
        earlier.first_ha = land_set_class_areas(historian->set, arena, earlier.scope);
        if (matrices)
            TRY(add_matrices(&earlier));
        else
            TRY(add_areas(&earlier));
    }
    return true;
}

bool add_earlier_years(LandSet *set, const Method *method) {
    g_autoptr(Arena) arena = arena_open();
    const Document *table = method->tables[TABLES_BEFORE_FIRST_MAP].items;
    Historian historian = {.set = set, .ledger = set->ledger, .method = method, .arena = arena, .name = table->name};
    if (table->builtin)
        for (size_t region = 0; region < set->ledger->strata[REGION].count; region++)
            add_first_rates(&historian, region);
    else
        TRY(add_table(&historian, table));
    if (historian.lacking_ha > ROUNDING_SHARE * historian.wanted_ha)
        job_warn(set->ledger->job, CHANGED_HA(historian.lacking_ha), "earlier_land_lacking",
                 "%s: %s ha of its %s ha of conversions lead to land that the first map does not have, and were left "
                 "out. Check its classes and regions",
                 table->name, text_amount(arena, historian.lacking_ha), text_amount(arena, historian.wanted_ha));
    return true;
}
