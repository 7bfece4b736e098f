#include "publish/export/export_shapes.h"

#include "geo/patch_area.h"
#include "io/files.h"
#include "io/gdal_use.h"
#include "io/output/draft.h"
#include "publish/maps/carbon_map.h"
#include "publish/maps/land_map.h"
#include "publish/maps/paint.h"

#include <gdal_alg.h>

/* For each unit, its first class times 256 plus its last; by category, those of the categories' first classes. */
static UnitValues *class_pairs(const Model *model, Arena *arena, const ExportRequest *request) {
    UnitValues *pairs = land_codes(model, arena, MAP_CLASS_PAIR, request->from_year, request->to_year);
    int first_of[CATEGORY_COUNT] = {0};
    for (int i = (int)model->ledger->classes.count - 1; i > CLASS_NODATA; i--)
        first_of[model_class(model, i)->category] = i;
    for (size_t id = 1; pairs && !request->by_class && id <= pairs->unit_count; id++) {
        int pair = (int)*unit_values_of(pairs, id);
        *unit_values_of(pairs, id) = (float)(first_of[model_class(model, pair >> 8)->category] << 8 |
                                             first_of[model_class(model, pair & 0xff)->category]);
    }
    return pairs;
}

static const char *kind_name(const Model *model, const ExportRequest *request, int class_index) {
    return request->by_class ? model_class(model, class_index)->name
                             : CATEGORY_NAMES[model_class(model, class_index)->category];
}

static Palette land_palette(const Model *model, Arena *arena, bool by_class) {
    Palette palette = {0};
    const LandClasses *classes = &model->ledger->classes;
    for (size_t i = by_class ? CLASS_UNCLASSIFIED : 0; i < (by_class ? classes->count : CATEGORY_COUNT); i++)
        PUSH(arena, palette.swatches,
             (Swatch){0, by_class ? class_colour(arena, classes->items, i) : category_colour((Category)i),
                      by_class ? classes->items[i].name : CATEGORY_NAMES[i]});
    return palette;
}

static OGRLayerH trace_changes(const Model *model, Arena *arena, const ExportRequest *request, const char *scratch) {
    Job *job = model->job;
    UnitValues *pairs = class_pairs(model, arena, request);
    for (size_t id = 1; pairs && id <= pairs->unit_count; id++)
        if ((int)*unit_values_of(pairs, id) >> 8 == ((int)*unit_values_of(pairs, id) & 0xff))
            *unit_values_of(pairs, id) = NAN;
    Cog cog = {.type = GDT_UInt16, .band_count = 1, .band_names = {"change"}, .unit = "", .stage = N_("changes")};
    const char *raster_path = arena_format(arena, "%s/toji-scratch.tif", scratch);
    const char *polygons_path = arena_format(arena, "%s/toji-scratch.gpkg", scratch);
    TRY(pairs);
    TRY(paint_prepare(job, arena, model->ledger, pairs, &cog));
    cog.overviews = OVERVIEWS_NONE;
    TRY(cog_write(job, raster_path, &cog, NULL));
    GDALDatasetH raster = own_dataset(arena, GDALOpen(raster_path, GA_ReadOnly));
    GDALDatasetH polygons =
        own_dataset(arena, GDALCreate(GDALGetDriverByName("GPKG"), polygons_path, 0, 0, 0, GDT_Unknown, NULL));
    OGRLayerH layer = raster && polygons ? GDALDatasetCreateLayer(polygons, "changes", NULL, wkbPolygon,
                                                                  (char *[]){"SPATIAL_INDEX=NO", NULL})
                                         : NULL;
    GDALRasterBandH band = layer ? GDALGetRasterBand(raster, 1) : NULL;
    if (!band || !add_field(layer, "pair", OFTInteger) || GDALDatasetStartTransaction(polygons, false) != OGRERR_NONE ||
        GDALPolygonize(band, GDALGetMaskBand(band), layer, 0, NULL, NULL, NULL) != CE_None ||
        GDALDatasetCommitTransaction(polygons) != OGRERR_NONE) {
        gdal_write_failed(job, request->path);
        return NULL;
    }
    return layer;
}

bool export_changes(const Model *model, const ExportRequest *request, Destination *destination) {
    g_autoptr(Arena) arena = arena_open();
    const Grid *grid = &model->ledger->grid;
    const char *scratch = draft_open(model->job, arena, request->path);
    OGRLayerH traced = scratch ? trace_changes(model, arena, request, scratch) : NULL;
    AreaModel area;
    Table *row = table_open(arena, "#from_year,#to_year,from_use,to_use,#area_ha");
    Palette palette = land_palette(model, arena, request->by_class);
    TRY(traced);
    TRY(area_model_init(model->job, grid, model->ledger->plane_area, &area));
    TRY(destination_start(destination, "changes", row, "to_use", &palette));
    AreaGauge *gauge = area_gauge_open(arena, &area);
    bool ok = true;
    for (OGRFeatureH feature = NULL; ok && (feature = OGR_L_GetNextFeature(traced)); OGR_F_Destroy(feature)) {
        double area_ha = patch_area_m2(grid, gauge, OGR_F_GetGeometryRef(feature)) / 1e4;
        OGRGeometryH outline = OGR_G_ForceToMultiPolygon(OGR_F_StealGeometry(feature));
        int pair = OGR_F_GetFieldAsInteger(feature, 0);
        row->row_count = row->cells.count = 0;
        ADD_ROW(row, NUMBER(model->first_year + request->from_year), NUMBER(model->first_year + request->to_year),
                TEXT(kind_name(model, request, pair >> 8)), TEXT(kind_name(model, request, pair & 0xff)),
                NUMBER(area_ha));
        ok = destination_add(destination, row, &outline);
        OGR_G_DestroyGeometry(outline);
    }
    return ok;
}

typedef struct {
    const Model *model;
    const ExportRequest *request;
    Destination *destination;
    const UnitValues *pairs, *last_year, *period;
    Table *row;
} ParcelWriter;

static bool write_parcel(void *state, const Parcel *parcel) {
    const ParcelWriter *writer = state;
    double area_ha = 0;
    double changed_ha = 0;
    double largest_ha = 0;
    double t_co2e = NAN;
    double period_t_co2e = NAN;
    int pair = 0;
    EACH (part, parcel->parts) {
        int own = (int)*unit_values_of(writer->pairs, part->unit);
        double pair_ha = 0;
        double per_ha = unit_value_at(writer->last_year, part->unit, 0, part->means);
        double mean_per_ha = unit_value_at(writer->period, part->unit, 0, part->means);
        EACH (other, parcel->parts)
            pair_ha += (int)*unit_values_of(writer->pairs, other->unit) == own ? other->area_ha : 0;
        if (pair_ha > largest_ha) {
            largest_ha = pair_ha;
            pair = own;
        }
        area_ha += part->area_ha;
        changed_ha += own >> 8 != (own & 0xff) ? part->area_ha : 0;
        if (!isnan(per_ha)) t_co2e = (isnan(t_co2e) ? 0 : t_co2e) + per_ha * part->area_ha;
        if (!isnan(mean_per_ha))
            period_t_co2e = (isnan(period_t_co2e) ? 0 : period_t_co2e) +
                            mean_per_ha * part->area_ha * (writer->request->to_year - writer->request->from_year);
    }
    writer->row->row_count = writer->row->cells.count = 0;
    ADD_ROW(writer->row, TEXT(parcel->key), NUMBER(area_ha),
            TEXT(pair ? kind_name(writer->model, writer->request, pair >> 8) : ""),
            TEXT(pair ? kind_name(writer->model, writer->request, pair & 0xff) : ""), NUMBER(changed_ha),
            NUMBER(t_co2e), NUMBER(t_co2e / area_ha), NUMBER(period_t_co2e));
    return destination_add(writer->destination, writer->row, &parcel->outline);
}

static const UnitValues *net_emissions(const Account *account, Arena *arena, int first_year, int last_year) {
    CarbonMap *map = carbon_map_open(account->model, arena,
                                     (Quantity){.first_year = first_year,
                                                .last_year = last_year,
                                                .band_count = 1,
                                                .bands = {{.name = "net", .items = lulucf_items(account->model)}}});
    return map && carbon_map_finish(map, account, arena) ? map->values : NULL;
}

bool export_parcels(const Account *account, const ExportRequest *request, Destination *destination) {
    g_autoptr(Arena) arena = arena_open();
    ParcelWriter writer = {
        account->model, request, destination,
        .row = table_open(arena, "pnu,#area_ha,from_use,to_use,#changed_ha,#t_co2e,#t_per_ha,#period_t")};
    Palette palette = emission_ramp(arena);
    writer.pairs = class_pairs(account->model, arena, request);
    TRY(writer.pairs);
    writer.last_year = net_emissions(account, arena, request->to_year, request->to_year);
    TRY(writer.last_year);
    writer.period = net_emissions(account, arena, request->from_year + 1, request->to_year);
    TRY(writer.period);
    TRY(destination_start(destination, "parcels", writer.row, "t_per_ha", &palette));
    return parcels_visit(account->model->ledger, request->parcels, NULL, write_parcel, &writer);
}
