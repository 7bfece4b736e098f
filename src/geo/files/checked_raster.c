#include "geo/files/checked_raster.h"

#include "base/job.h"
#include "base/text.h"
#include "geo/files/deflate_blocks.h"
#include "io/gdal_use.h"

#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <string.h>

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
    GDALDatasetH cells;   /* the caller's dataset; NULL for a source */
    GDALDatasetH dataset; /* tells where the blocks lie. A source's is open only while windows meet it */
    int depth;
    bool is_known, is_in_use, is_verified_whole;
    DeflateBlocks *blocks, *mask_blocks; /* NULL without such */
    VECTOR(Source) sources;
    VECTOR(CheckedRaster *) source_files;
};

static void rest(CheckedRaster *source) {
    if (!source->dataset) return;
    GDALClose(source->dataset);
    source->dataset = NULL;
    if (source->blocks) deflate_blocks_rest(source->blocks);
    if (source->mask_blocks) deflate_blocks_rest(source->mask_blocks);
    EACH (file, source->source_files) rest(*file);
}

static void close_source(void *state) {
    CheckedRaster *source = state;
    if (source->dataset) GDALClose(source->dataset);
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
    return arena_adopt(raster->arena, file, close_source);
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

static const char *format_of(GDALDatasetH dataset) {
    return GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
}

static GDALRasterBandH stored_mask(GDALDatasetH dataset) {
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    return GDALGetMaskFlags(band) == GMF_PER_DATASET ? GDALGetMaskBand(band) : NULL;
}

static void get_to_know(CheckedRaster *raster) {
    GDALDatasetH dataset = raster->dataset;
    const char *format = format_of(dataset);
    raster->is_known = true;
    char **xml =
        text_equal(format, "VRT") && raster->depth < DEEPEST_SOURCE ? GDALGetMetadata(dataset, "xml:VRT") : NULL;
    CPLXMLNode *tree = xml && *xml ? CPLParseXMLString(*xml) : NULL;
    list_sources(raster, tree, 0);
    CPLDestroyXMLNode(tree);
    if (!text_equal(format, "GTiff")) return;
    raster->blocks = deflate_blocks_open(raster->arena, dataset, raster->path);
    GDALRasterBandH mask = stored_mask(dataset);
    GDALDatasetH masks = mask ? GDALGetBandDataset(mask) : NULL;
    if (!masks) return;
    /* A mask inside the file has no name of its own. */
    const char *mask_path = *GDALGetDescription(masks) ? GDALGetDescription(masks) : raster->path;
    raster->mask_blocks = deflate_blocks_open(raster->arena, masks, mask_path);
}

/* GDAL shows a tall single strip as a block for each row, and can no longer read it once asked where those lie. */
static bool may_be_split(GDALDatasetH dataset) {
    int width = 0;
    int height = 0;
    GDALGetBlockSize(GDALGetRasterBand(dataset, 1), &width, &height);
    return text_equal(format_of(dataset), "GTiff") && (height == 1 || stored_mask(dataset));
}

CheckedRaster *checked_raster_open(Arena *arena, GDALDatasetH dataset) {
    CheckedRaster *raster = NEW(arena, CheckedRaster, 1);
    *raster =
        (CheckedRaster){arena, arena_text(arena, GDALGetDescription(dataset)), .cells = dataset, .dataset = dataset};
    if (may_be_split(dataset)) raster->dataset = own_dataset(arena, GDALOpen(raster->path, GA_ReadOnly));
    if (raster->dataset) get_to_know(raster);
    return raster;
}

bool checked_raster_read_block(CheckedRaster *raster, int band, int column, int row, void *cells) {
    if (raster->blocks &&
        deflate_blocks_decode(raster->blocks, GDALGetRasterBand(raster->dataset, band), column, row, cells))
        return true;
    GDALRasterBandH handle = GDALGetRasterBand(raster->cells, band);
    TRY(GDALReadBlock(handle, column, row, cells) == CE_None);
    Window block = {0};
    GDALGetBlockSize(handle, &block.width, &block.height);
    block.x = column * block.width;
    block.y = row * block.height;
    return checked_raster_verify(raster, band, block);
}

static bool verify_blocks(DeflateBlocks *blocks, GDALRasterBandH band, Box cells) {
    int width = 0;
    int height = 0;
    if (!band || box_is_empty(cells)) return true;
    GDALGetBlockSize(band, &width, &height);
    for (int row = (int)cells.min_y / height; (double)row * height < cells.max_y; row++)
        for (int column = (int)cells.min_x / width; (double)column * width < cells.max_x; column++)
            TRY(deflate_blocks_verify(blocks, band, column, row));
    return true;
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
    bool has_checksums = !file->is_known || file->blocks || file->mask_blocks || file->sources.count;
    if (box_is_empty(cells) || !has_checksums || file->is_verified_whole) return true;
    file->is_in_use = true;
    if (!file->dataset)
        file->dataset = GDALOpenEx(file->path, GDAL_OF_RASTER, (const char *const[]){"GTiff", "VRT", NULL}, NULL, NULL);
    if (file->dataset && !file->is_known) get_to_know(file);
    file->is_known = true;
    file->is_verified_whole = !source->band && isinf(cells.max_x);
    return !file->dataset || verify(file, source->band, cells);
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

/* Band 0 stands for all. */
static bool verify(CheckedRaster *raster, int band, Box cells) {
    GDALDatasetH dataset = raster->dataset;
    cells = box_meet(cells, (Box){0, 0, GDALGetRasterXSize(dataset), GDALGetRasterYSize(dataset)});
    for (int i = 1; raster->blocks && i <= GDALGetRasterCount(dataset); i++)
        if (!band || i == band) TRY(verify_blocks(raster->blocks, GDALGetRasterBand(dataset, i), cells));
    if (raster->mask_blocks) TRY(verify_blocks(raster->mask_blocks, stored_mask(dataset), cells));
    return verify_sources(raster, band, cells);
}

bool checked_raster_verify(CheckedRaster *raster, int band, Window window) {
    return raster->dataset && verify(raster, band, window_box(window));
}
