#include "quality/draw/draw_strata.h"

#include "geo/area.h"
#include "ledger/unit_map.h"

enum { WORD_BITS = 64 };

static size_t buffer_stratum(const DrawStrata *strata) {
    return strata->count - 1;
}

static size_t stratum_of(const DrawStrata *strata, const Unit *unit) {
    const Stratification *first = strata->periods.items;
    if (strata->periods.count == 1) return stratum_of_unit(first, unit);
    StratumEnds ends = {0};
    for (size_t period = strata->periods.count; period--;) {
        ends = stratum_ends(first + period, stratum_of_unit(first + period, unit));
        if (ends.from != ends.to) return stratum_kind_count(first) + period;
    }
    return ends.to;
}

bool draw_stratum_changes(const DrawStrata *strata, size_t stratum) {
    if (stratum == buffer_stratum(strata)) return false;
    if (strata->periods.count > 1) return stratum >= stratum_kind_count(strata->periods.items);
    StratumEnds ends = stratum_ends(strata->periods.items, stratum);
    return ends.from != ends.to;
}

const char *draw_stratum_name(Arena *arena, const DrawStrata *strata, size_t stratum) {
    const Stratification *first = strata->periods.items;
    if (stratum == buffer_stratum(strata)) return "near change";
    if (strata->periods.count == 1) return stratum_label(arena, first, stratum);
    if (stratum < stratum_kind_count(first)) return arena_format(arena, "always %s", stratum_kind_name(first, stratum));
    const Stratification *period = first + (stratum - stratum_kind_count(first));
    const int *years = strata->ledger->years.items;
    return arena_format(arena, "last changed %d-%d", years[period->from_epoch], years[period->to_epoch]);
}

static size_t words_a_row(const DrawStrata *strata) {
    return (size_t)blocks_in(strata->ledger->grid.columns, WORD_BITS);
}

static size_t word_of(const DrawStrata *strata, const CellPart *part) {
    return (size_t)part->row * words_a_row(strata) + (size_t)(part->column / WORD_BITS);
}

typedef struct {
    const DrawStrata *strata;
    void (*visit)(void *state, const CellPart *part);
    void *state;
} Walk;

static void visit_part(const Walk *walk, CellPart part) {
    const DrawStrata *strata = walk->strata;
    part.stratum = strata->stratum_of_unit[part.unit];
    bool is_near = strata->near_change && strata->near_change[word_of(strata, &part)] >> part.column % WORD_BITS & 1;
    if (is_near && !draw_stratum_changes(strata, part.stratum)) part.stratum = buffer_stratum(strata);
    walk->visit(walk->state, &part);
}

static void walk_block(const Walk *walk, const UnitMap *map, const AreaModel *area, AreaGauge *gauge) {
    const UnitShare *share = map->parts.items;
    size_t shares_left = map->parts.count;
    for (int y = 0; y < map->window.height; y++) {
        const int64_t *sums = area_gauge_row(gauge, map->window.x, map->window.y + y);
        for (int x = 0; x < map->window.width; x++) {
            uint32_t cell = (uint32_t)(y * BLOCK_SIDE + x);
            CellPart whole = {map->window.x + x, map->window.y + y, map->units[cell], 0,
                              area_hectares(area, sums[x + 1] - sums[x])};
            bool is_split = shares_left && share->cell == cell;
            if (whole.unit && !is_split) visit_part(walk, whole);
            for (; shares_left && share->cell == cell; share++, shares_left--)
                visit_part(walk, (CellPart){whole.column, whole.row, share->unit, 0, whole.area_ha * share->share});
        }
    }
}

bool draw_strata_walk(Job *job, const DrawStrata *strata, void (*visit)(void *state, const CellPart *part),
                      void *state) {
    g_autoptr(Arena) arena = arena_open();
    const Ledger *ledger = strata->ledger;
    UnitMap map;
    AreaModel area;
    TRY(unit_map_open(ledger, arena, &map));
    TRY(area_model_init(job, &ledger->grid, ledger->plane_area, &area));
    AreaGauge *gauge = area_gauge_open(arena, &area);
    for (size_t block = 0, blocks = grid_block_count(&ledger->grid); block < blocks; block++) {
        TRY(unit_map_read(&map, block));
        TRY(job_progress(job, N_("sample"), (double)(block + 1) / (double)blocks));
        if (!map.empty) walk_block(&(Walk){strata, visit, state}, &map, &area, gauge);
    }
    return true;
}

static void note_unit(void *state, uint32_t id, const Unit *unit) {
    const DrawStrata *strata = state;
    size_t stratum = stratum_of(strata, unit);
    strata->stratum_of_unit[id] = (uint32_t)stratum;
    strata->area_ha[stratum] += unit->area_ha;
}

static void mark_change(void *state, const CellPart *part) {
    const DrawStrata *strata = state;
    if (draw_stratum_changes(strata, part->stratum))
        strata->near_change[word_of(strata, part)] |= (uint64_t)1 << part->column % WORD_BITS;
}

/* Spreads the marks to the eight neighbouring cells. */
static void widen_marks(const DrawStrata *strata) {
    size_t words = words_a_row(strata);
    size_t rows = (size_t)strata->ledger->grid.rows;
    g_autoptr(Arena) arena = arena_open();
    uint64_t *above = NEW(arena, uint64_t, words);
    for (uint64_t *row = strata->near_change; row < strata->near_change + rows * words; row += words) {
        bool is_last = row + words == strata->near_change + rows * words;
        for (size_t i = 0; i < words; i++) {
            uint64_t own = row[i];
            row[i] |= above[i] | (is_last ? 0 : row[i + words]);
            above[i] = own;
        }
        uint64_t before = 0;
        for (size_t i = 0; i < words; i++) {
            uint64_t own = row[i];
            uint64_t after = i + 1 < words ? row[i + 1] : 0;
            row[i] |= own << 1 | own >> 1 | before >> (WORD_BITS - 1) | after << (WORD_BITS - 1);
            before = own;
        }
    }
}

static void add_area(void *state, const CellPart *part) {
    const DrawStrata *strata = state;
    strata->area_ha[part->stratum] += part->area_ha;
}

static bool add_buffer(Job *job, Arena *arena, const char *place, int buffer_cells, DrawStrata *strata) {
    TRY(unit_map_open(strata->ledger, arena, &(UnitMap){0}));
    size_t words = words_a_row(strata) * (size_t)strata->ledger->grid.rows;
    if (words > job_memory_share(job, sizeof(uint64_t)))
        return REFUSE(job, "buffer_needs_memory", "%s: a buffer on these maps needs %zu MB. Raise --memory", place,
                      (words * sizeof(uint64_t) >> 20) + 1);
    strata->near_change = NEW(arena, uint64_t, words);
    TRY(draw_strata_walk(job, strata, mark_change, strata));
    for (int i = 0; i < buffer_cells; i++) widen_marks(strata);
    strata->area_ha = NEW(arena, double, strata->count);
    return draw_strata_walk(job, strata, add_area, strata);
}

bool draw_strata_make(Job *job, Arena *arena, const char *place, const Ledger *ledger, const Years *years,
                      bool by_class, int buffer_cells, DrawStrata *strata) {
    *strata = (DrawStrata){.ledger = ledger};
    for (size_t i = 0; i < MAX(years->count - 1, 1); i++) {
        Stratification period;
        int to_year = years->items[MIN(i + 1, years->count - 1)];
        TRY(stratification_make(job, place, ledger, years->items[i], to_year, by_class, &period));
        PUSH(arena, strata->periods, period);
    }
    const Stratification *first = strata->periods.items;
    size_t of_maps =
        strata->periods.count == 1 ? stratum_count(first) : stratum_kind_count(first) + strata->periods.count;
    strata->count = of_maps + 1;
    strata->area_ha = NEW(arena, double, strata->count);
    strata->stratum_of_unit = NEW(arena, uint32_t, ledger->unit_count + 1);
    TRY(ledger_each_unit(ledger, note_unit, strata));
    return !buffer_cells || add_buffer(job, arena, place, buffer_cells, strata);
}
