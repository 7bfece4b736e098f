#include "geo/files/checked_raster.h"

#include "base/text.h"
#include "geo/files/deflate_blocks.h"
#include "io/gdal_use.h"

#include <cpl_conv.h>
#include <cpl_minixml.h>

enum { DEEPEST_SOURCE = 8 };

/* A part of a file that a band of a virtual raster shows. */
typedef struct {
    CheckedRaster *raster;
    int of_band, band; /* 0 for all */
    Box from, to;      /* empty where the parts are not told */
} Source;

struct CheckedRaster {
    Arena *arena;
    const char *path;
    GDALDatasetH dataset; /* NULL for a source */
    int depth;
    bool is_known, is_in_use, is_verified_whole;
    DeflateBlocks *blocks, *mask_blocks; /* NULL without such */
    VECTOR(Source) sources;
    VECTOR(CheckedRaster *) source_files;
};

/* A mosaic has more sources than a process may have open. */
static void rest(CheckedRaster *source) {
    if (!source->is_known) return;
    if (source->blocks) deflate_blocks_rest(source->blocks);
    if (source->mask_blocks) deflate_blocks_rest(source->mask_blocks);
    EACH (file, source->source_files) rest(*file);
}

static CheckedRaster *source_file(CheckedRaster *raster, const CPLXMLNode *name) {
    const char *path = CPLGetXMLValue(name, NULL, "");
    if (text_equal(CPLGetXMLValue(name, "relativeToVRT", "0"), "1"))
        path = CPLProjectRelativeFilename(CPLGetPath(raster->path), path);
    EACH (file, raster->source_files)
        if (text_equal((*file)->path, path)) return *file;
    CheckedRaster *file = NEW(raster->arena, CheckedRaster, 1);
    *file = (CheckedRaster){raster->arena, arena_text(raster->arena, path), .depth = raster->depth + 1};
    PUSH(raster->arena, raster->source_files, file);
    return file;
}

static double number_at(const CPLXMLNode *node, const char *name) {
    return CPLAtof(CPLGetXMLValue(node, name, "0"));
}

static Box rectangle_of(CPLXMLNode *source, const char *name) {
    const CPLXMLNode *node = CPLGetXMLNode(source, name);
    if (!node || !(number_at(node, "xSize") > 0 && number_at(node, "ySize") > 0)) return EMPTY_BOX;
    Box box = {0, 0, number_at(node, "xSize"), number_at(node, "ySize")};
    return box_shift(box, number_at(node, "xOff"), number_at(node, "yOff"));
}

static void list_sources(CheckedRaster *raster, CPLXMLNode *first, int of_band) {
    for (CPLXMLNode *node = first; node; node = node->psNext) {
        if (node->eType != CXT_Element || text_equal(node->pszValue, "Overview")) continue;
        const CPLXMLNode *name = CPLGetXMLNode(node, "SourceFilename");
        if (!name) name = CPLGetXMLNode(node, "SourceDataset");
        if (!name) {
            list_sources(raster, node->psChild, (int)number_at(node, "band"));
            continue;
        }
        Source source = {source_file(raster, name), of_band, (int)CLAMP(number_at(node, "SourceBand"), 0, G_MAXUINT16),
                         rectangle_of(node, "SrcRect"), rectangle_of(node, "DstRect")};
        PUSH(raster->arena, raster->sources, source);
    }
}

static void know_tiff(CheckedRaster *raster, GDALRasterBandH band) {
    raster->blocks = deflate_blocks_open(raster->arena, band, raster->path);
    GDALRasterBandH mask = GDALGetMaskFlags(band) == GMF_PER_DATASET ? GDALGetMaskBand(band) : NULL;
    GDALDatasetH masks = mask ? GDALGetBandDataset(mask) : NULL;
    if (!masks) return;
    /* A mask inside the file has no name of its own. */
    const char *mask_path = *GDALGetDescription(masks) ? GDALGetDescription(masks) : raster->path;
    raster->mask_blocks = deflate_blocks_open(raster->arena, mask, mask_path);
}

static void get_to_know(CheckedRaster *raster, GDALDatasetH dataset) {
    raster->is_known = true;
    if (!dataset || !GDALGetRasterCount(dataset)) return;
    const char *format = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    if (text_equal(format, "GTiff")) know_tiff(raster, GDALGetRasterBand(dataset, 1));
    if (!text_equal(format, "VRT") || raster->depth == DEEPEST_SOURCE) return;
    char **xml = GDALGetMetadata(dataset, "xml:VRT");
    CPLXMLNode *tree = xml && *xml ? CPLParseXMLString(*xml) : NULL;
    list_sources(raster, tree, 0);
    CPLDestroyXMLNode(tree);
}

CheckedRaster *checked_raster_open(Arena *arena, GDALDatasetH dataset) {
    CheckedRaster *raster = NEW(arena, CheckedRaster, 1);
    *raster = (CheckedRaster){arena, arena_text(arena, GDALGetDescription(dataset)), .dataset = dataset};
    get_to_know(raster, dataset);
    return raster;
}

bool checked_raster_read_block(CheckedRaster *raster, int band, int column, int row, void *cells) {
    if (raster->blocks && deflate_blocks_decode(raster->blocks, band, column, row, cells)) return true;
    GDALRasterBandH handle = GDALGetRasterBand(raster->dataset, band);
    TRY(GDALReadBlock(handle, column, row, cells) == CE_None);
    Window block = {0};
    GDALGetBlockSize(handle, &block.width, &block.height);
    block.x = column * block.width;
    block.y = row * block.height;
    return checked_raster_verify(raster, band, block);
}

/* The source's cells under some of the virtual raster's. */
static Box cells_in_source(const Source *source, Box cells) {
    if (box_is_empty(source->from) || box_is_empty(source->to)) return (Box){0, 0, INFINITY, INFINITY};
    if (!boxes_meet(cells, source->to)) return EMPTY_BOX;
    Box part = box_shift(box_meet(cells, source->to), -source->to.min_x, -source->to.min_y);
    double across = (source->from.max_x - source->from.min_x) / (source->to.max_x - source->to.min_x);
    double down = (source->from.max_y - source->from.min_y) / (source->to.max_y - source->to.min_y);
    Box scaled = {part.min_x * across, part.min_y * down, part.max_x * across, part.max_y * down};
    return box_shift(scaled, source->from.min_x, source->from.min_y);
}

static bool verify(CheckedRaster *raster, int band, Box cells);

static bool verify_source(const Source *source, Box cells) {
    CheckedRaster *file = source->raster;
    if (file->is_verified_whole) return true;
    if (!file->is_known) {
        g_autoptr(Arena) arena = arena_open();
        const char *const formats[] = {"GTiff", "VRT", NULL};
        get_to_know(file, own_dataset(arena, GDALOpenEx(file->path, GDAL_OF_RASTER, formats, NULL, NULL)));
    }
    file->is_in_use = true;
    TRY(verify(file, source->band, cells));
    file->is_verified_whole = !source->band && isinf(cells.max_x);
    return true;
}

static bool verify_sources(CheckedRaster *raster, int band, Box cells) {
    enum { MOST_KEPT_OPEN = 4 };
    bool is_sound = true;
    size_t used = 0;
    EACH (file, raster->source_files) (*file)->is_in_use = false;
    EACH (source, raster->sources) {
        if (band && source->of_band && source->of_band != band) continue;
        Box under = cells_in_source(source, cells);
        if (box_is_empty(under)) continue;
        is_sound = is_sound && verify_source(source, under);
        if (++used > MOST_KEPT_OPEN) rest(source->raster);
    }
    EACH (file, raster->source_files)
        if (!(*file)->is_in_use) rest(*file);
    return is_sound;
}

static bool verify(CheckedRaster *raster, int band, Box cells) {
    if (raster->blocks) TRY(deflate_blocks_verify(raster->blocks, band, cells));
    if (raster->mask_blocks) TRY(deflate_blocks_verify(raster->mask_blocks, 0, cells));
    return verify_sources(raster, band, cells);
}

bool checked_raster_verify(CheckedRaster *raster, int band, Window window) {
    return verify(raster, band, window_box(window));
}
