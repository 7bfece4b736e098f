#include "survey/layers/stack.h"

MapSpan stack_span(const Stack *stack) {
    const Years *years = &stack->project->years;
    if (!years->count) return (MapSpan){0};
    return (MapSpan){years->items[0], years->items[years->count - 1]};
}

const char *layer_path(Arena *arena, const Layer *layer) {
    const char *first = layer->files.items[0].path;
    size_t more = 0;
    for (size_t i = 1; i < layer->files.count; i++) {
        const LayerFile *file = &layer->files.items[i];
        more += !file->is_one_band_of_all || file->band == 1;
    }
    return more ? say(arena, "%s and %zu more files", first, more) : first;
}

const char *layer_kind(Arena *arena, const Layer *layer) {
    const LayerFile *file = layer->files.items;
    if (layer->polygons) return _("polygons");
    double cell_m = layer_file_cell(file) * crs_unit_m(file->crs);
    return cell_m < 100 ? say(arena, "raster, %.3g m", cell_m) : say(arena, "raster, %.0f m", cell_m);
}
