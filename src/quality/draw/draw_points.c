/* Points are placed along each stratum's hectares, laid end to end in the order of the cells. So they are independent
 * and in proportion to true area, as the estimators assume, and the map is read once. */
#include "quality/draw/draw_points.h"

#include "base/random.h"
#include "io/gdal_use.h"
#include "ledger/units.h"

#include <stdlib.h>

typedef struct {
    double at_ha, order;
    CellPart place;
} SamplePoint;

/* The points of one stratum, and how far the walk has come among them. */
typedef struct {
    size_t next, end;
    double passed_ha;
} Placing;

typedef struct {
    const DrawStrata *strata;
    Placing *placings;
    VECTOR(SamplePoint) points;
} Draw;

static int compare_places(const void *left, const void *right) {
    const SamplePoint *a = left;
    const SamplePoint *b = right;
    int sign = COMPARE(a->place.stratum, b->place.stratum);
    return sign ? sign : COMPARE(a->at_ha, b->at_ha);
}

static int compare_orders(const void *a, const void *b) {
    return COMPARE(((const SamplePoint *)a)->order, ((const SamplePoint *)b)->order);
}

static void pass_over(void *state, const CellPart *part) {
    const Draw *draw = state;
    Placing *placing = &draw->placings[part->stratum];
    placing->passed_ha += part->area_ha;
    for (; placing->next < placing->end; placing->next++) {
        SamplePoint *point = &draw->points.items[placing->next];
        /* Also where rounding leaves the last one a little beyond the end. */
        point->place = *part;
        if (point->at_ha > placing->passed_ha) return;
    }
}

/* Whether the strata are other than the map's labels, so that the file must have them. */
static bool names_strata(const DrawStrata *strata) {
    return strata->periods.count > 1 || strata->near_change;
}

static bool add_year_fields(Arena *arena, OGRLayerH layer, int year) {
    TRY(add_field(layer, arena_format(arena, "map_%d", year), OFTString));
    return add_field(layer, arena_format(arena, "reference_%d", year), OFTString);
}

static bool add_fields(Arena *arena, const DrawStrata *strata, OGRLayerH layer) {
    const int *years = strata->ledger->years.items;
    if (strata->periods.count == 1) {
        TRY(add_field(layer, "from_year", OFTInteger));
        TRY(add_field(layer, "to_year", OFTInteger));
        TRY(add_field(layer, "map_class", OFTString));
        TRY(add_field(layer, "reference_class", OFTString));
    } else {
        TRY(add_year_fields(arena, layer, years[strata->periods.items->from_epoch]));
        EACH (period, strata->periods) TRY(add_year_fields(arena, layer, years[period->to_epoch]));
    }
    if (!names_strata(strata)) return true;
    TRY(add_field(layer, "stratum", OFTString));
    return add_field(layer, "stratum_area_ha", OFTReal);
}

static void set_fields(const DrawStrata *strata, const CellPart *place, const Unit *unit, OGRFeatureH feature) {
    g_autoptr(Arena) arena = arena_open();
    const Stratification *first = strata->periods.items;
    if (strata->periods.count == 1) {
        OGR_F_SetFieldInteger(feature, 0, strata->ledger->years.items[first->from_epoch]);
        OGR_F_SetFieldInteger(feature, 1, strata->ledger->years.items[first->to_epoch]);
        OGR_F_SetFieldString(feature, 2, stratum_label(arena, first, stratum_of_unit(first, unit)));
    } else {
        for (int i = 0; i < (int)strata->periods.count; i++) {
            StratumEnds ends = stratum_ends(first + i, stratum_of_unit(first + i, unit));
            OGR_F_SetFieldString(feature, 2 * i, stratum_kind_name(first, ends.from));
            OGR_F_SetFieldString(feature, 2 * i + 2, stratum_kind_name(first, ends.to));
        }
    }
    if (!names_strata(strata)) return;
    int field_count = OGR_F_GetFieldCount(feature);
    OGR_F_SetFieldString(feature, field_count - 2, draw_stratum_name(arena, strata, place->stratum));
    OGR_F_SetFieldDouble(feature, field_count - 1, strata->area_ha[place->stratum]);
}

/* `units` has that of each point. */
static bool write_points(Arena *arena, const Draw *draw, const Unit *units, const char *path) {
    const Grid *grid = &draw->strata->ledger->grid;
    GDALDatasetH dataset =
        own_dataset(arena, GDALCreate(GDALGetDriverByName("GPKG"), path, 0, 0, 0, GDT_Unknown, NULL));
    OGRLayerH layer =
        dataset ? GDALDatasetCreateLayer(dataset, "samples", crs_reference(arena, grid->crs), wkbPoint, NULL) : NULL;
    TRY(layer);
    TRY(add_fields(arena, draw->strata, layer));
    TRY(GDALDatasetStartTransaction(dataset, false) == OGRERR_NONE);
    for (size_t i = 0; i < draw->points.count; i++) {
        const CellPart *place = &draw->points.items[i].place;
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
        OGR_G_SetPoint_2D(point, 0, grid->west + (place->column + 0.5) * grid->cell_width,
                          grid->north - (place->row + 0.5) * grid->cell_height);
        OGR_F_SetGeometryDirectly(feature, point);
        set_fields(draw->strata, place, &units[i], feature);
        TRY(add_feature(layer, feature));
    }
    return GDALDatasetCommitTransaction(dataset) == OGRERR_NONE;
}

Table *sample_points_write(Job *job, const DrawStrata *strata, const size_t *point_counts, int seed, const char *path) {
    g_autoptr(Arena) arena = arena_open();
    Draw draw = {.strata = strata, .placings = NEW(arena, Placing, strata->count)};
    Table *drawn = table_open(job->arena, "class,#mapped_ha,#samples");
    for (size_t stratum = 0; stratum < strata->count; stratum++) {
        if (!point_counts[stratum]) continue;
        Random random = random_stream((uint64_t)seed, stratum);
        draw.placings[stratum] = (Placing){draw.points.count, draw.points.count + point_counts[stratum], 0};
        for (size_t i = 0; i < point_counts[stratum]; i++) {
            double at_ha = strata->area_ha[stratum] * random_uniform(&random);
            PUSH(arena, draw.points, (SamplePoint){at_ha, random_uniform(&random), {.stratum = stratum}});
        }
        ADD_ROW(drawn, TEXT(draw_stratum_name(job->arena, strata, stratum)), NUMBER(strata->area_ha[stratum]),
                NUMBER(point_counts[stratum]));
    }
    SORT(draw.points, compare_places);
    TRY(draw_strata_walk(job, strata, pass_over, &draw));
    /* In random order, so that a labeller's drift, or stopping early, does not follow the strata. */
    SORT(draw.points, compare_orders);
    Unit *units = NEW(arena, Unit, draw.points.count);
    for (size_t i = 0; i < draw.points.count; i++)
        TRY(ledger_get_unit(strata->ledger, draw.points.items[i].place.unit, &units[i]));
    table_group(drawn, 1);
    return write_points(arena, &draw, units, path) || gdal_write_failed(job, path) ? drawn : NULL;
}
