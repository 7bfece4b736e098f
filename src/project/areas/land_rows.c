#include "project/areas/land_rows.h"

#include "base/limits.h"
#include "base/text.h"
#include "project/areas/area_figures.h"
#include "tables/reading.h"
#include "tables/regions/sizes.h"
#include "tables/regions/table_regions.h"

#include <math.h>

/* Regions that were merged or split cover the same land, give or take reclamation and new surveys. */
static const double SAME_LAND = 0.05;

typedef enum {
    PART_NONE,   /* its land, if any, is in that of a region above it */
    PART_WHOLE,  /* it has every year */
    PART_POOLED, /* it lacks years, but has them together with its neighbours */
    PART_HELD,   /* it lacks years, and keeps its areas through them */
} Role;

typedef struct {
    Job *job;
    Arena *arena;
    const Project *project;
    const LandClasses *classes;
    LandFigures land;
    Years years;
    double *area_ha;  /* [node][year], with that of its parts */
    double *own_ha;   /* the same, less the regions within it */
    double *slack_ha; /* how much of that may be rounding */
    Role *roles;
    bool *holds_regions;
    LandRows *rows;
} Reader;

static size_t cell_of(const Reader *reader, int node, int year) {
    size_t epoch = 0;
    while (reader->years.items[epoch] != year) epoch++;
    return (size_t)node * reader->years.count + epoch;
}

static bool list_years(Reader *reader) {
    bool present[MAX_YEAR + 1] = {0};
    EACH (figure, reader->land.figures.list) present[figure->year] = true;
    for (int year = MIN_YEAR; year <= MAX_YEAR; year++)
        if (present[year]) PUSH(reader->arena, reader->years, year);
    if (reader->land.figures.nodes.count <= MAX_CODES) return true;
    return REFUSE(reader->job, "too_many_regions", "%s has more than the limit of %d regions. Sum some",
                  reader->project->land_tables.items->document.name, MAX_CODES);
}

/* A table of cropland and one of forest make a series only in the years that both have. */
static bool check_tables_fit(const Reader *reader) {
    typedef struct {
        unsigned categories;
        size_t year_count;
        bool has_year[MAX_YEAR + 1];
    } Cover;
    const LandTables *tables = &reader->project->land_tables;
    Cover *covers = NEW(reader->arena, Cover, tables->count);
    EACH (figure, reader->land.figures.list) {
        Cover *cover = &covers[(const LandTable *)figure->document - tables->items];
        cover->categories |= IN(reader->classes->items[reader->land.series.items[figure->series].from].category);
        cover->year_count += !cover->has_year[figure->year];
        cover->has_year[figure->year] = true;
    }
    for (const Cover *a = covers; a < covers + tables->count; a++)
        for (const Cover *b = covers; b < covers + tables->count; b++) {
            if (a->categories & b->categories || a->year_count < 2) continue;
            EACH (year, reader->years) {
                unsigned given = 0;
                for (size_t i = 0; i < tables->count; i++)
                    given |= covers[i].has_year[*year] ? covers[i].categories : 0;
                if (b->has_year[*year] && !(given & a->categories))
                    return REFUSE(
                        reader->job, "tables_years_differ",
                        "%s has no %d, which %s has for other land, so its own land would vanish. Pick the years "
                        "that both have, as `{path: FILE, year: [2010, 2020]}`",
                        tables->items[a - covers].document.name, *year, tables->items[b - covers].document.name);
            }
        }
    return true;
}

static bool add_up_areas(const Reader *reader) {
    const Figures *figures = &reader->land.figures;
    Rollup rollup = rollup_open(figures, reader->arena);
    while (rollup_next(figures, &rollup)) {
        const Figure *total = rollup_exceeded_total(&rollup);
        if (total)
            return REFUSE(reader->job, "parts_exceed_area",
                          "%s: in %d, the regions within this total have %.8g ha of %s, more than its %.8g ha. Correct "
                          "one, or take the parts alone",
                          total->where, total->year, rollup.of_parts[total->node],
                          reader->classes->items[reader->land.series.items[total->series].from].name, total->amount);
        for (int node = 0; node < (int)figures->nodes.count; node++) {
            if (isnan(rollup.amount[node])) continue;
            size_t cell = cell_of(reader, node, rollup.first->year);
            const Figure *own = rollup.own[node];
            reader->area_ha[cell] += rollup.amount[node];
            reader->slack_ha[cell] += own ? own->rounding * (double)(rollup.part_count[node] + 1) : 0;
        }
    }
    return true;
}

static bool has_every_year(const Reader *reader, const double *by_year) {
    for (size_t i = 0; i < reader->years.count; i++)
        if (by_year[i] <= 0) return false;
    return true;
}

static const double *years_of(const Reader *reader, const double *areas, int node) {
    return areas + (size_t)node * reader->years.count;
}

/* The nearest node above that is a region; -1 if there is none. */
static int region_around(const Reader *reader, int node) {
    do node = reader->land.figures.nodes.items[node].parent;
    while (node >= 0 && reader->roles[node] == PART_NONE);
    return node;
}

static void choose_regions(const Reader *reader) {
    const Figures *figures = &reader->land.figures;
    const int *order = nodes_from_parts_up(figures, reader->arena);
    bool *has_figures = NEW(reader->arena, bool, figures->nodes.count);
    /* These tables need not follow the same regions through the years. */
    bool takes_any = reader->project->land_tables_have_matrices || reader->project->land_tables_need_areas;
    EACH (figure, figures->list) has_figures[figure->node] = true;
    for (size_t i = figures->nodes.count; i--;) {
        int node = order[i];
        if (!has_figures[node]) continue;
        bool is_whole = takes_any || has_every_year(reader, years_of(reader, reader->area_ha, node));
        int around = region_around(reader, node);
        if (is_whole || around < 0) reader->roles[node] = is_whole ? PART_WHOLE : PART_HELD;
        if (reader->roles[node] == PART_NONE) continue;
        if (around >= 0) reader->holds_regions[around] = true;
        for (size_t epoch = 0; epoch < reader->years.count; epoch++) {
            double area_ha = years_of(reader, reader->area_ha, node)[epoch];
            reader->own_ha[(size_t)node * reader->years.count + epoch] += area_ha;
            if (around >= 0) reader->own_ha[(size_t)around * reader->years.count + epoch] -= area_ha;
        }
    }
}

static void pool_neighbours(const Reader *reader) {
    const Figures *figures = &reader->land.figures;
    size_t year_count = reader->years.count;
    double *pooled_ha = NEW(reader->arena, double, figures->nodes.count *year_count);
    for (size_t cell = year_count; cell < figures->nodes.count * year_count; cell++)
        if (reader->roles[cell / year_count] == PART_HELD)
            pooled_ha[(size_t)figures->nodes.items[cell / year_count].parent * year_count + cell % year_count] +=
                reader->own_ha[cell];
    for (size_t node = 1; node < figures->nodes.count; node++) {
        const double *by_year = years_of(reader, pooled_ha, figures->nodes.items[node].parent);
        bool is_same_land = reader->roles[node] == PART_HELD;
        for (size_t i = 0; i < year_count; i++) is_same_land &= fabs(by_year[i] - by_year[0]) < SAME_LAND * by_year[0];
        if (is_same_land) reader->roles[node] = PART_POOLED;
    }
}

/* False for a total that its parts use up, but for rounding. */
static bool has_own_land(const Reader *reader, int node) {
    for (size_t i = 0; i < reader->years.count; i++) {
        double slack_ha =
            fmin(years_of(reader, reader->slack_ha, node)[i], 0.002 * years_of(reader, reader->area_ha, node)[i]);
        if (years_of(reader, reader->own_ha, node)[i] > (reader->holds_regions[node] ? slack_ha * (1 + 1e-9) : 0))
            return true;
    }
    return false;
}

static const char *rest_of(const Reader *reader, int node) {
    const char *name = reader->land.figures.nodes.items[node].name;
    return *name ? arena_format(reader->job->arena, "%s " PLACE_REST, name) : PLACE_REST;
}

/* NULL for a node that is no region. */
static const char *region_name(const Reader *reader, int node) {
    const RegionNode *each = &reader->land.figures.nodes.items[node];
    if (reader->roles[node] == PART_NONE || !has_own_land(reader, node)) return NULL;
    if (reader->roles[node] == PART_POOLED) return rest_of(reader, each->parent);
    if (reader->holds_regions[node]) return rest_of(reader, node);
    return node == WHOLE_NODE ? stratum_fallback(reader->project, REGION) : each->name;
}

/* The year whose areas a held region has in another: the last before it, or else the first. */
static int year_held_in(const Reader *reader, int node, size_t epoch) {
    const double *by_year = years_of(reader, reader->area_ha, node);
    size_t from = epoch;
    while (from && by_year[from] <= 0) from--;
    while (by_year[from] <= 0) from++;
    return reader->years.items[from];
}

static void add_row(const Reader *reader, const Rollup *rollup, int node, const char *region, double area_ha) {
    const LandSeries *series = &reader->land.series.items[rollup->first->series];
    LandRow row = {.place = rollup->own[node] ? rollup->own[node]->where : rollup->first->where,
                   .move = {series->from, series->to, area_ha}};
    for (int i = 0; i < STRATUM_COUNT; i++) row.strata[i] = i == REGION ? region : series->strata[i];
    for (size_t epoch = 0; epoch < reader->years.count; epoch++) {
        row.year = reader->years.items[epoch];
        row.to_year = series->to_year ? series->to_year : row.year;
        int from_year = reader->roles[node] == PART_HELD ? year_held_in(reader, node, epoch) : row.year;
        if (from_year == rollup->first->year) PUSH(reader->job->arena, *reader->rows, row);
    }
}

static void add_rows(const Reader *reader, const char *const *names) {
    const Figures *figures = &reader->land.figures;
    Rollup rollup = rollup_open(figures, reader->arena);
    double *within_ha = NEW(reader->arena, double, figures->nodes.count);
    while (rollup_next(figures, &rollup)) {
        for (const Figure *figure = rollup.first; figure < rollup.end; figure++)
            rollup_settle(figures, &rollup, figure, names[figure->node] || reader->roles[figure->node] == PART_NONE);
        for (size_t i = 0; i < figures->nodes.count; i++) {
            int node = rollup.order[i];
            int around = region_around(reader, node);
            double own_ha = rollup.amount[node] - within_ha[node];
            within_ha[node] = 0;
            if (reader->roles[node] == PART_NONE || isnan(own_ha)) continue;
            if (around >= 0) within_ha[around] += rollup.amount[node];
            if (names[node]) add_row(reader, &rollup, node, names[node], fmax(own_ha, 0));
        }
    }
}

static void tell_of_regions(const Reader *reader, const char *const *names) {
    const Figures *figures = &reader->land.figures;
    const Document *first = &reader->project->land_tables.items->document;
    Texts rests = {0};
    Texts joined = {0};
    Texts held = {0};
    for (int node = 0; node < (int)figures->nodes.count; node++) {
        const RegionNode *each = &figures->nodes.items[node];
        const double *by_year = years_of(reader, reader->area_ha, node);
        bool has_land = false;
        for (size_t i = 0; i < reader->years.count; i++) has_land |= by_year[i] > 0;
        if (reader->holds_regions[node])
            reading_note(reader->job, first, "total, not counted beside its parts: %s",
                         node ? each->name : _("the whole area"));
        if (names[node] && reader->holds_regions[node]) PUSH(reader->arena, rests, names[node]);
        if (names[node] && reader->roles[node] == PART_HELD) PUSH(reader->arena, held, names[node]);
        if (each->where && has_land && (reader->roles[node] == PART_NONE || reader->roles[node] == PART_POOLED))
            PUSH(reader->arena, joined, each->name);
    }
    if (rests.count)
        job_warn(reader->job, NO_STAKE, "regions_rest",
                 "%s: what totals have beyond their listed parts is kept as the region %s", first->name,
                 text_some(reader->arena, &rests, 4));
    if (joined.count)
        job_warn(reader->job, NO_STAKE, "regions_joined",
                 "%s: some years lack %s, whose land is counted with the rest of the region around it", first->name,
                 text_some(reader->arena, &joined, 4));
    if (held.count)
        job_warn(reader->job, UNKNOWN_STAKE, "regions_held",
                 "%s: some years lack %s, and no total has that land. It keeps its areas through those years, so its "
                 "change is not estimated",
                 first->name, text_some(reader->arena, &held, 4));
}

/* An empty cell among named regions may be a total, or a region that was not filled in. */
static bool check_blank_regions(const Reader *reader) {
    const Figures *figures = &reader->land.figures;
    const Figure *blank = NULL;
    EACH (figure, figures->list)
        if (figure->region_cell == REGION_EMPTY) blank = figure;
    EACH (figure, figures->list)
        if (blank && figure->document == blank->document && figure->node != WHOLE_NODE)
            return REFUSE(reader->job, "region_empty",
                          "%s: the region is empty, while other rows have one. Name it, or write `total`",
                          blank->where);
    return true;
}

static const char *class_of_series(const void *state, int series) {
    const Reader *reader = state;
    return reader->classes->items[reader->land.series.items[series].from].name;
}

bool land_rows_read(Job *job, const Project *project, LandClasses *classes, LandRows *rows) {
    g_autoptr(Arena) arena = arena_open();
    Reader reader = {.job = job, .arena = arena, .project = project, .classes = classes, .rows = rows};
    *rows = (LandRows){0};
    TRY(land_figures_read(job, project, classes, &reader.land));
    TRY(list_years(&reader));
    TRY(check_blank_regions(&reader));
    TRY(check_tables_fit(&reader));
    table_regions_drop_false_totals(&reader.land.figures);
    TRY(table_regions_find_totals(&reader.land.figures, NULL));
    if (!project->land_tables_have_matrices) figures_warn_of_jumps(&reader.land.figures, class_of_series, &reader);
    size_t node_count = reader.land.figures.nodes.count;
    reader.area_ha = NEW(arena, double, node_count *reader.years.count);
    reader.own_ha = NEW(arena, double, node_count *reader.years.count);
    reader.slack_ha = NEW(arena, double, node_count *reader.years.count);
    reader.roles = NEW(arena, Role, node_count);
    reader.holds_regions = NEW(arena, bool, node_count);
    TRY(add_up_areas(&reader));
    choose_regions(&reader);
    pool_neighbours(&reader);
    const char **names = NEW(arena, const char *, node_count);
    for (size_t node = 0; node < node_count; node++) names[node] = region_name(&reader, (int)node);
    add_rows(&reader, names);
    tell_of_regions(&reader, names);
    return figures_close_receipts(&reader.land.figures);
}
