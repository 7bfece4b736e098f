/* Where an export's layers go: one GeoPackage or workbook, or a file for each layer. */
#pragma once

#include "geo/crs.h"
#include "io/workbook.h"
#include "publish/maps/style.h"

#include <gdal.h>

typedef enum { FORMAT_GPKG, FORMAT_XLSX, FORMAT_FGB, FORMAT_GEOJSON, FORMAT_SHAPEFILE } ExportFormat;

typedef struct {
    Job *job;
    Arena *arena;
    ExportFormat format;
    const char *path, *draft;
    const Crs *crs;
    GDALDatasetH dataset;
    OGRLayerH layer;
    Workbook *book;
    Table *written, *styles;
} Destination;

/* The path's ending names the format. */
bool destination_open(Job *job, Arena *arena, const char *path, const Crs *crs, Destination *destination);
/* `like` gives the columns. With a palette the layer has polygons, coloured by `styled_column`. */
bool destination_start(Destination *destination, const char *name, const Table *like, const char *styled_column,
                       const Palette *palette);
/* `outlines` has one for each row, or is NULL. */
bool destination_add(Destination *destination, const Table *rows, const OGRGeometryH *outlines);
bool destination_commit(Destination *destination);

/* Whether tables without polygons belong in the format. */
static inline bool destination_takes_tables(const Destination *destination) {
    return destination->format == FORMAT_GPKG || destination->format == FORMAT_XLSX;
}
