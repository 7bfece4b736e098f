#include "survey/layers/stack.h"

const char *layer_path(Pool *pool, const Layer *layer) {
    const char *first = layer->files.items[0].path;
    return layer->files.count > 1 ? pool_format(pool, "%s and %zu more files", first, layer->files.count - 1) : first;
}

const char *layer_kind(Pool *pool, const Layer *layer) {
    const LayerFile *file = layer->files.items;
    if (layer->polygons) return "polygons";
    double cell_m = layer_file_cell(file) * crs_unit_m(file->crs);
    return pool_format(pool, cell_m < 100 ? "raster, %.3g m" : "raster, %.0f m", cell_m);
}
