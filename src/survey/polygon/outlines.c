#include "survey/polygon/outlines.h"

#include "base/text.h"
#include "geo/field.h"
#include "geo/outline.h"
#include "io/gdal_use.h"
#include "ledger/ledger_file.h"

#include <gdal_alg.h>

/* More than these are parcels, whose union would take longer than the survey. */
enum { MOST_POLYGONS = 25000 };

static OGRGeometryH geometry_of(Arena *arena, Outline *outline) {
    if (!outline->geometry) outline->geometry = own_geometry(arena, OGR_G_CreateGeometry(wkbMultiPolygon));
    return outline->geometry;
}

static bool copy_polygons(Job *job, Arena *arena, const Grid *grid, const Layer *layer, const LayerFile *file,
                          const Texts *regions, Outlines *outlines) {
    g_autoptr(Arena) scratch = arena_open();
    g_autoptr(GString) code = g_string_new("");
    Field field;
    OGRLayerH features = layer_file_open_polygons(job, scratch, file);
    TRY(features);
    TRY(field_open(job, scratch, layer->spec, file, features, layer->spec->field, &field));
    Placer *placer = placer_open(scratch, file, grid);
    ShapeReader *shapes = shape_reader_open(scratch);
    Shape shape = {0};
    Shape polygon = {0};
    for (OGRFeatureH feature = NULL; (feature = OGR_L_GetNextFeature(features)); OGR_F_Destroy(feature)) {
        const char *text = field_text(job, &field, feature);
        const char *name = text ? layer->codebook
                                      ->slots[names_find(&layer->codebook->codes,
                                                         codebook_code_of(layer->codebook, text, false, code)) +
                                              1]
                                      .value
                                : NULL;
        int region = texts_find_sorted(regions, name);
        if (region < 0 || shape_read(shapes, OGR_F_GetGeometryRef(feature), &shape) > SHAPE_REPAIRED) continue;
        outline_add(scratch, placer, &shape, &polygon, geometry_of(arena, &outlines->items[region]));
    }
    return true;
}

static bool trace(Arena *arena, const Grid *grid, uint16_t *preview, Outlines *outlines) {
    g_autoptr(Arena) scratch = arena_open();
    int step = preview_step(grid);
    int width = preview_window(grid).width;
    int height = preview_window(grid).height;
    bool any = false;
    for (size_t i = 0; i < (size_t)width * (size_t)height; i++) {
        if (preview[i] && outlines->items[preview[i] - 1].geometry) preview[i] = 0;
        any |= preview[i] != 0;
    }
    if (!any) return true;
    GDALDatasetH raster =
        own_dataset(scratch, GDALCreate(GDALGetDriverByName("MEM"), "", width, height, 1, GDT_UInt16, NULL));
    OGRLayerH layer = memory_layer(scratch);
    TRY(raster);
    TRY(layer);
    TRY(add_field(layer, "region", OFTInteger));
    GDALSetGeoTransform(raster,
                        (double[]){grid->west, grid->cell_width * step, 0, grid->north, 0, -grid->cell_height * step});
    GDALRasterBandH band = GDALGetRasterBand(raster, 1);
    GDALSetRasterNoDataValue(band, 0);
    TRY(GDALRasterIO(band, GF_Write, 0, 0, width, height, preview, width, height, GDT_UInt16, 0, 0) == CE_None);
    TRY(GDALPolygonize(band, GDALGetMaskBand(band), layer, 0, NULL, NULL, NULL) == CE_None);
    for (OGRFeatureH feature = NULL; (feature = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(feature)) {
        Outline *outline = &outlines->items[OGR_F_GetFieldAsInteger(feature, 0) - 1];
        outline->traced = true;
        OGR_G_AddGeometry(geometry_of(arena, outline), OGR_F_GetGeometryRef(feature));
    }
    return true;
}

bool outlines_make(Job *job, Arena *arena, const Stack *stack, const Texts *regions, uint16_t *preview,
                   Outlines *outlines) {
    EACH (region, *regions) PUSH(arena, *outlines, (Outline){.region = *region});
    EACH (layer, stack->layers) {
        if (layer->spec->role != REGION || !layer->polygons || layer->polygon_count > MOST_POLYGONS) continue;
        EACH (file, layer->files) TRY(copy_polygons(job, arena, &stack->grid, layer, file, regions, outlines));
    }
    EACH (outline, *outlines) {
        OGRGeometryH joined = outline->geometry && OGR_G_GetGeometryCount(outline->geometry) > 1
                                  ? OGR_G_UnionCascaded(outline->geometry)
                                  : NULL;
        if (joined) outline->geometry = own_geometry(arena, OGR_G_ForceToMultiPolygon(joined));
    }
    if (trace(arena, &stack->grid, preview, outlines)) return true;
    return FAIL(job, "tracing_failed", "cannot trace the regions' outlines: %s", gdal_reason(arena));
}
