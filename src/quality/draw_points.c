#include "quality/draw_points.h"

#include "base/random.h"
#include "geo/area.h"
#include "io/gdal_use.h"
#include "ledger/unit_map.h"
#include "ledger/units.h"

#include <stdlib.h>

/* Points are placed along each stratum's hectares, laid end to end in the order of the cells. So they are independent
 * and in proportion to true area, as the estimators assume, and the map is read once. */
typedef struct {
    double at_ha, order;
    size_t stratum;
    int column, row;
} SamplePoint;

typedef struct {
    const Stratification *strata;
    size_t per_stratum;
    uint16_t *stratum_of_unit;
    double *passed_ha;
    size_t *first_point, *placed;
    VECTOR(SamplePoint) points;
} Draw;

static int compare_places(const void *left, const void *right) {
    const SamplePoint *a = left;
    const SamplePoint *b = right;
    return a->stratum != b->stratum ? COMPARE(a->stratum, b->stratum) : COMPARE(a->at_ha, b->at_ha);
}

static int compare_orders(const void *a, const void *b) {
    return COMPARE(((const SamplePoint *)a)->order, ((const SamplePoint *)b)->order);
}

static void note_stratum(void *state, uint32_t id, const Unit *unit) {
    const Draw *draw = state;
    draw->stratum_of_unit[id] = (uint16_t)stratum_of_unit(draw->strata, unit);
}

static void pass_over(Draw *draw, uint32_t unit, double area_ha, int column, int row) {
    size_t stratum = draw->stratum_of_unit[unit];
    draw->passed_ha[stratum] += area_ha;
    for (; draw->placed[stratum] < draw->per_stratum; draw->placed[stratum]++) {
        SamplePoint *point = &draw->points.items[draw->first_point[stratum] + draw->placed[stratum]];
        /* Also where rounding leaves the last one a little beyond the end. */
        point->column = column;
        point->row = row;
        if (point->at_ha > draw->passed_ha[stratum]) return;
    }
}

static bool place_points(Job *job, Arena *arena, Draw *draw) {
    const Ledger *ledger = draw->strata->ledger;
    UnitMap map;
    AreaModel area;
    TRY(unit_map_open(ledger, arena, &map));
    TRY(area_model_init(job, &ledger->grid, ledger->plane_area, &area));
    AreaGauge *gauge = area_gauge_open(arena, &area);
    for (size_t block = 0, blocks = grid_block_count(&ledger->grid); block < blocks; block++) {
        TRY(unit_map_read(&map, block));
        TRY(job_progress(job, N_("sample"), (double)(block + 1) / (double)blocks));
        size_t part = 0;
        for (int y = 0; !map.empty && y < map.window.height; y++) {
            const int64_t *sums = area_gauge_row(gauge, map.window.x, map.window.y + y);
            for (int x = 0; x < map.window.width; x++) {
                uint32_t cell = (uint32_t)(y * BLOCK_SIDE + x);
                uint32_t whole = map.units[cell];
                double area_ha = area_hectares(&area, sums[x + 1] - sums[x]);
                for (; part < map.parts.count && map.parts.items[part].cell == cell; part++, whole = 0)
                    pass_over(draw, map.parts.items[part].unit, area_ha * map.parts.items[part].share, map.window.x + x,
                              map.window.y + y);
                if (whole) pass_over(draw, whole, area_ha, map.window.x + x, map.window.y + y);
            }
        }
    }
    return true;
}

static bool write_points(Arena *arena, const Draw *draw, const char *path) {
    const Ledger *ledger = draw->strata->ledger;
    const Grid *grid = &ledger->grid;
    GDALDatasetH dataset =
        own_dataset(arena, GDALCreate(GDALGetDriverByName("GPKG"), path, 0, 0, 0, GDT_Unknown, NULL));
    OGRLayerH layer =
        dataset ? GDALDatasetCreateLayer(dataset, "samples", crs_reference(arena, grid->crs), wkbPoint, NULL) : NULL;
    TRY(layer);
    TRY(add_field(layer, "from_year", OFTInteger));
    TRY(add_field(layer, "to_year", OFTInteger));
    TRY(add_field(layer, "map_class", OFTString));
    TRY(add_field(layer, "reference_class", OFTString));
    TRY(GDALDatasetStartTransaction(dataset, false) == OGRERR_NONE);
    EACH (point, draw->points) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGRGeometryH place = OGR_G_CreateGeometry(wkbPoint);
        OGR_G_SetPoint_2D(place, 0, grid->west + (point->column + 0.5) * grid->cell_width,
                          grid->north - (point->row + 0.5) * grid->cell_height);
        OGR_F_SetGeometryDirectly(feature, place);
        OGR_F_SetFieldInteger(feature, 0, ledger->years.items[draw->strata->from_epoch]);
        OGR_F_SetFieldInteger(feature, 1, ledger->years.items[draw->strata->to_epoch]);
        OGR_F_SetFieldString(feature, 2, stratum_label(arena, draw->strata, point->stratum));
        TRY(add_feature(layer, feature));
    }
    return GDALDatasetCommitTransaction(dataset) == OGRERR_NONE;
}

Table *sample_points_write(Job *job, const Stratification *strata, int per_stratum, int seed, const char *path) {
    g_autoptr(Arena) arena = arena_open();
    size_t count = stratum_count(strata);
    Draw draw = {.strata = strata,
                 .per_stratum = (size_t)per_stratum,
                 .passed_ha = NEW(arena, double, count),
                 .first_point = NEW(arena, size_t, count),
                 .placed = NEW(arena, size_t, count)};
    const double *area_ha = stratum_areas_ha(arena, strata);
    draw.stratum_of_unit = NEW(arena, uint16_t, strata->ledger->unit_count + 1);
    TRY(area_ha);
    TRY(ledger_each_unit(strata->ledger, note_stratum, &draw));
    Table *drawn = table_open(job->arena, "class,#mapped_ha,#samples");
    for (size_t stratum = 0; stratum < count; stratum++) {
        if (area_ha[stratum] <= 0) continue;
        Random random = random_stream((uint64_t)seed, stratum);
        draw.first_point[stratum] = draw.points.count;
        for (int i = 0; i < per_stratum; i++) {
            double at_ha = area_ha[stratum] * random_uniform(&random);
            PUSH(arena, draw.points, (SamplePoint){at_ha, random_uniform(&random), stratum, 0, 0});
        }
        ADD_ROW(drawn, TEXT(stratum_label(job->arena, strata, stratum)), NUMBER(area_ha[stratum]), NUMBER(per_stratum));
    }
    SORT(draw.points, compare_places);
    TRY(place_points(job, arena, &draw));
    /* In random order, so that a labeller's drift, or stopping early, does not follow the strata. */
    SORT(draw.points, compare_orders);
    table_group(drawn, 1);
    return write_points(arena, &draw, path) || gdal_write_failed(job, path) ? drawn : NULL;
}
