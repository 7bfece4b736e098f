#include "survey/polygon/stretch.h"

#include "geo/field.h"
#include "geo/placer.h"
#include "io/gdal_use.h"

typedef struct {
    Job *job;
    const Stack *stack;
    Stretch *stretch;
    const LayerFile *file;
    Field field;
    Placer *placer;
    ShapeReader *shapes;
    PolygonFiler *filer;
    Shape shape;
    GString *scratch;
} FileReader;

/* The grid was made to cover the extent that each epoch's file states, which an editor may have left out of date. */
static bool passes_stated_extent(const FileReader *reader) {
    double rounding = 0.001 / crs_unit_m(reader->file->crs);
    Box stated = box_shift(reader->file->box, -reader->file->shift_x, -reader->file->shift_y);
    return reader->stretch->layer->spec->role == ROLE_EPOCH &&
           !box_holds(box_grow(stated, rounding, rounding), shape_box(&reader->shape));
}

static bool slot_of_feature(FileReader *reader, OGRFeatureH feature, uint16_t *slot) {
    Codebook *codebook = reader->stretch->layer->codebook;
    const char *text = field_text(reader->job, &reader->field, feature);
    TRY(text);
    const char *code = codebook_code_of(codebook, text, reader->field.lot_numbers, reader->scratch);
    return codebook_slot(codebook, reader->file->path, code, slot);
}

static bool take_feature(FileReader *reader, OGRFeatureH feature) {
    const Grid *grid = &reader->stack->grid;
    PolygonCounts *counts = &reader->stretch->counts;
    const Codebook *codebook = reader->stretch->layer->codebook;
    ShapeQuality quality = shape_read(reader->shapes, OGR_F_GetGeometryRef(feature), &reader->shape);
    if (quality == SHAPE_BROKEN)
        return REFUSE(reader->job, "polygon_beyond_repair",
                      "%s, feature %lld: its outline is beyond repair. Redraw or remove it", reader->file->path,
                      OGR_F_GetFID(feature));
    counts->read++;
    counts->repaired += quality == SHAPE_REPAIRED;
    counts->without_area += quality == SHAPE_NO_AREA;
    if (quality == SHAPE_NO_AREA) return true;

    const Crs *crs = reader->file->crs;
    counts->leaping += crs && crs->geographic && shape_leaps_antimeridian(&reader->shape, crs_turn(crs));
    bool unforeseen = passes_stated_extent(reader);
    if (placer_move(reader->placer, &reader->shape) == NOT_PLACED)
        TRY(placer_refuse(reader->placer, reader->job, feature));
    Box box = shape_to_cells(&reader->shape, grid);
    Box cells = window_box(grid_window(grid));
    if (unforeseen && (box_is_empty(box) || !box_holds(cells, box)))
        return REFUSE(reader->job, "polygon_beyond_extent",
                      "%s, feature %lld: it lies beyond the extent that the file states, and would be cut off. Use a "
                      "copy made with ogr2ogr, which states it afresh",
                      reader->file->path, OGR_F_GetFID(feature));
    uint16_t slot = NO_SLOT;
    if (!boxes_meet(box, cells)) {
        counts->off_grid++;
        /* What a boundary leaves out is checked against all its values. */
        return reader->stretch->layer->spec->role != ROLE_BOUNDARY || slot_of_feature(reader, feature, &slot);
    }
    counts->off_maps += !boxes_meet(box, reader->stack->mapped);
    counts->below_a_cell += shape_ring_area(&reader->shape) < 1 - 1e-9;

    TRY(slot_of_feature(reader, feature, &slot));
    counts->classified += codebook->slots[slot].class_index != CLASS_UNCLASSIFIED;
    return polygon_filer_add(reader->filer, &reader->shape, box, slot);
}

static bool refuse_damaged(const FileReader *reader, Arena *arena) {
    return REFUSE(reader->job, "polygons_damaged", "%s is damaged or cut short after feature %zu (%s). Copy it again",
                  reader->file->path, (size_t)reader->stretch->first_id + reader->stretch->counts.read,
                  gdal_reason(arena));
}

bool stretch_read(Job *job, const Stack *stack, Stretch *stretch, PolygonFiler *filer) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) scratch = g_string_new("");
    const LayerFile *file = &stretch->layer->files.items[stretch->file_index];
    FileReader reader = {.job = job,
                         .stack = stack,
                         .stretch = stretch,
                         .file = file,
                         .scratch = scratch,
                         .placer = placer_open(arena, file, &stack->grid),
                         .shapes = shape_reader_open(arena),
                         .filer = filer};
    OGRLayerH layer = layer_file_open_polygons(job, arena, file);
    TRY(layer);
    TRY(field_open(job, arena, stretch->layer->spec, file, layer, stretch->layer->spec->field, &reader.field));
    if (stretch->first_id && !layer_seek_feature(layer, stretch->first_id)) return refuse_damaged(&reader, arena);
    for (;;) {
        CPLErrorReset();
        OGRFeatureH feature = OGR_L_GetNextFeature(layer);
        if (feature && stretch->end_id && OGR_F_GetFID(feature) >= stretch->end_id)
            g_clear_pointer(&feature, OGR_F_Destroy);
        bool ok = gdal_failed() ? refuse_damaged(&reader, arena) : !feature || take_feature(&reader, feature);
        if (!feature) {
            TRY(ok);
            return polygon_filer_flush(reader.filer);
        }
        OGR_F_Destroy(feature);
        TRY(ok);
        TRY(stretch->counts.read % 65536 || job_progress(job, N_("polygons"), 0));
    }
}
