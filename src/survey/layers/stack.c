#include "survey/layers/stack.h"

const char *layer_path(Arena *arena, const Layer *layer) {
    const char *first = layer->files.items[0].path;
    return layer->files.count > 1 ? say(arena, "%s and %zu more files", first, layer->files.count - 1) : first;
}

const char *layer_kind(Arena *arena, const Layer *layer) {
    const LayerFile *file = layer->files.items;
    if (layer->polygons) return _("polygons");
    double cell_m = layer_file_cell(file) * crs_unit_m(file->crs);
    return cell_m < 100 ? say(arena, "raster, %.3g m", cell_m) : say(arena, "raster, %.0f m", cell_m);
}
