#include "publish/maps/paint.h"

#include "base/vectors.h"
#include "geo/area.h"
#include "ledger/unit_map.h"
#include "ledger/units.h"

#include <string.h>

typedef struct {
    UnitMap map;
    AreaGauge *gauge;
    float *floats; /* for a map of another type */
} Brush;

typedef struct {
    Arena *arena;
    const Ledger *ledger;
    const UnitValues *values;
    const Cog *cog;
    AreaModel area;
    Brush *brushes;
} Painter;

static bool is_in_hand(const UnitValues *values, uint32_t unit, uint32_t first) {
    return unit >= first && unit - first < values->units_at_once;
}

__attribute__((always_inline)) static inline void paint_whole_cells(const UnitValues *values, const uint32_t *units,
                                                                    uint32_t first, size_t band_count, float *cells) {
    enum { AHEAD = 64 };
    for (size_t i = 0; i < BLOCK_CELLS; i++) {
        if (i + AHEAD < BLOCK_CELLS) __builtin_prefetch(unit_values_of(values, units[i + AHEAD]));
        if (is_in_hand(values, units[i], first))
            memcpy(cells + i * band_count, unit_values_of(values, units[i]), band_count * sizeof(float));
    }
}

static void add_slopes(const UnitValues *values, const UnitMap *map, uint32_t first, float *cells) {
    size_t width = (size_t)map->window.width;
    for (size_t y = 0; y < (size_t)map->window.height; y++)
        for (size_t i = 0; i < values->slopes.count; i++) {
            const Slope *slope = &values->slopes.list[i];
            const float *factors = unit_map_values(map, slope->raster) + y * width;
            const uint32_t *units = map->units + y * BLOCK_SIDE;
            float *row = cells + y * BLOCK_SIDE * values->band_count + slope->band;
            for (size_t x = 0; x < width; x++)
                if (factors[x] > 0 && is_in_hand(values, units[x], first))
                    row[x * values->band_count] +=
                        factors[x] * unit_values_of(values, units[x])[values->band_count + i];
        }
}

static void add_parts(const UnitValues *values, const UnitMap *map, uint32_t first, float *cells) {
    float factors[CELL_FACTOR_COUNT] = {0};
    EACH (part, map->parts) {
        if (!is_in_hand(values, part->unit, first)) continue;
        if (values->slopes.count) unit_map_cell_values(map, part->cell, factors);
        for (size_t band = 0; band < values->band_count; band++) {
            double value = unit_value_at(values, part->unit, band, factors);
            float *cell = &cells[part->cell * values->band_count + band];
            if (!isnan(value)) *cell = (isnan(*cell) ? 0 : *cell) + (float)(value * part->share);
        }
    }
}

static void paint_cells(const UnitValues *values, UnitMap *map, bool split, float *cells) {
    /* A split cell starts as no land, and its parts are added to it. */
    for (size_t i = 0; split && i < map->parts.count; i++) map->units[map->parts.items[i].cell] = 0;
    for (size_t first = 0; first <= values->unit_count; first += values->units_at_once) {
        /* Constant widths turn the copy into a move or two. */
        switch (values->band_count) {
        case 1:
            paint_whole_cells(values, map->units, (uint32_t)first, 1, cells);
            break;
        case 6:
            paint_whole_cells(values, map->units, (uint32_t)first, 6, cells);
            break;
        default:
            paint_whole_cells(values, map->units, (uint32_t)first, COG_MOST_BANDS, cells);
        }
        add_slopes(values, map, (uint32_t)first, cells);
        if (split) add_parts(values, map, (uint32_t)first, cells);
        unit_values_let_go(values, first, values->units_at_once);
    }
}

/* From the cells as they are written, so that the check of a map against its table tests all that came before. */
__attribute__((always_inline)) static inline void add_up(const Brush *brush, const float *cells, size_t width,
                                                         double hectares_per_quantum, double *sums) {
    Window window = brush->map.window;
    double totals[COG_MOST_BANDS] = {0};
    for (int y = 0; y < window.height; y++) {
        const int64_t *area_sums = area_gauge_row(brush->gauge, window.x, window.y + y);
        const float *cell = cells + (size_t)y * BLOCK_SIDE * width;
        for (int x = 0; x < window.width; x++, cell += width) {
            double quanta = (double)(area_sums[x + 1] - area_sums[x]);
            for (size_t band = 0; band < width; band++) totals[band] += (isnan(cell[band]) ? 0 : cell[band]) * quanta;
        }
    }
    for (size_t band = 0; band < width; band++) sums[band] = totals[band] * hectares_per_quantum;
}

WIDE_VECTORS static bool paint_block(void *state, int worker, size_t block, void *cells, bool *empty, double *sums) {
    const Painter *painter = state;
    const Cog *cog = painter->cog;
    Brush *brush = &painter->brushes[worker];
    if (!brush->gauge) {
        TRY(unit_map_open(painter->ledger, painter->arena, &brush->map));
        brush->gauge = area_gauge_open(painter->arena, &painter->area);
        brush->floats = NEW(painter->arena, float, BLOCK_CELLS);
    }
    TRY(unit_map_read(&brush->map, block));
    *empty = brush->map.empty;
    if (*empty) return true;
    bool continuous = cog->type == GDT_Float32;
    if (painter->values->slopes.count) TRY(unit_map_read_values(&brush->map));
    paint_cells(painter->values, &brush->map, continuous && !painter->values->is_intensive,
                continuous ? cells : brush->floats);
    if (!continuous) {
        for (size_t i = 0; i < BLOCK_CELLS; i++)
            brush->floats[i] = isnan(brush->floats[i]) ? (float)cog->nodata : brush->floats[i];
        GDALCopyWords(brush->floats, GDT_Float32, sizeof(float), cells, cog->type, GDALGetDataTypeSizeBytes(cog->type),
                      BLOCK_CELLS);
        return true;
    }
    switch (cog->band_count) {
    case 1:
        add_up(brush, cells, 1, area_hectares(&painter->area, 1), sums);
        break;
    case 6:
        add_up(brush, cells, 6, area_hectares(&painter->area, 1), sums);
        break;
    default:
        add_up(brush, cells, COG_MOST_BANDS, area_hectares(&painter->area, 1), sums);
    }
    return true;
}

bool paint_prepare(Job *job, Arena *arena, const Ledger *ledger, const UnitValues *values, Cog *cog) {
    g_assert(values->band_count == 1 || values->band_count == 6 || values->band_count == COG_MOST_BANDS);
    Painter *painter = NEW(arena, Painter, 1);
    *painter = (Painter){.arena = arena,
                         .ledger = ledger,
                         .values = values,
                         .cog = cog,
                         .brushes = NEW(arena, Brush, job->thread_count)};
    cog->grid = &ledger->grid;
    cog->state = painter;
    cog->render = paint_block;
    cog->overviews = cog->type == GDT_Float32 ? OVERVIEWS_MEAN : OVERVIEWS_NEAREST;
    return area_model_init(job, &ledger->grid, ledger->plane_area, &painter->area);
}
