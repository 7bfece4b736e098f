/* A project's layers, opened and placed on one grid. */
#pragma once

#include "factors/parameters.h"
#include "geo/area.h"
#include "geo/layer_file.h"
#include "ledger/ledger.h"
#include "survey/layers/codebook.h"

typedef struct PolygonStore PolygonStore;
typedef struct OffsetField OffsetField;

typedef struct {
    const LayerSpec *spec;
    LayerFiles files;
    bool polygons;
    Codebook *codebook;
    const Parameter *parameter; /* of a factor's raster, whose slots are its levels */
    PolygonStore *store;
    size_t polygon_count;
    int sieved_from;                 /* the layer that this one is a cleaned copy of, or -1 */
    const OffsetField *const *moves; /* of each file, or NULL for one in place; NULL if all are */
} Layer;

typedef struct {
    const Project *project;
    VECTOR(Layer) layers;
    Grid grid;
    AreaModel area;
    TraitLayers trait_layers;
    Box mapped; /* what the raster epochs cover, in cells; without any, the grid */
} Stack;

/* Whether its values bear on forest alone. */
static inline bool layer_is_of_forest(const Layer *layer) {
    if (!layer->parameter) return role_is_of_stands(layer->spec->role);
    return layer->parameter->cell_factor != CELL_SOIL && layer->parameter->cell_factor != CELL_STOCK;
}

/* All zeros in a project whose epochs could not be read. */
MapSpan stack_span(const Stack *stack);
/* "parcels.shp", or "a.tif and 11 more files". */
const char *layer_path(Arena *arena, const Layer *layer);
/* "raster, 30 m" or "polygons". */
const char *layer_kind(Arena *arena, const Layer *layer);
