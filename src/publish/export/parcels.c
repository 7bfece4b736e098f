#include "publish/export/parcels.h"

#include "base/text.h"
#include "geo/field.h"
#include "geo/files/layer_files.h"
#include "geo/outline.h"
#include "io/gdal_use.h"
#include "ledger/tables.h"
#include "ledger/unit_map.h"
#include "ledger/units.h"
#include "survey/polygon/overlay.h"

#include <string.h>

enum { CACHED_BLOCKS = 16 };

typedef struct {
    Job *job;
    Arena *arena;
    const Ledger *ledger;
    LayerSpec spec;
    const char *key_field;
    /* Where the parcels made the epoch, a split cell's parts of a parcel's own class are that parcel's. */
    Codebook *codebook;
    uint8_t *class_of_unit;
    AreaModel area;
    AreaGauge *gauge;
    Overlay *overlay;
    UnitMap maps[CACHED_BLOCKS];
    size_t cached[CACHED_BLOCKS], next_cached;
    Parcel parcel;
    int parcel_class;
    Bytes record;
} Reader;

static UnitMap *block_of(Reader *reader, size_t block) {
    for (size_t i = 0; i < CACHED_BLOCKS; i++)
        if (reader->cached[i] == block + 1) return &reader->maps[i];
    size_t place = reader->next_cached++ % CACHED_BLOCKS;
    UnitMap *map = &reader->maps[place];
    reader->cached[place] = block + 1;
    TRY(map->raster || unit_map_open(reader->ledger, reader->arena, map));
    TRY(unit_map_read(map, block));
    TRY(map->empty || unit_map_read_values(map));
    return map;
}

static Holding *holding_of(Reader *reader, uint32_t unit) {
    EACH (part, reader->parcel.parts)
        if (part->unit == unit) return part;
    PUSH(reader->arena, reader->parcel.parts, (Holding){.unit = unit});
    return &reader->parcel.parts.items[reader->parcel.parts.count - 1];
}

static void add_area(Reader *reader, uint32_t unit, double area_ha, const float *factors) {
    if (!unit) return;
    Holding *part = holding_of(reader, unit);
    part->area_ha += area_ha;
    for (CellFactor factor = 0; factor < CELL_FACTOR_COUNT; factor++)
        if (factors[factor] != part->means[factor])
            part->means[factor] += (float)((factors[factor] - part->means[factor]) * area_ha / part->area_ha);
}

static void add_cell(Reader *reader, const UnitMap *map, uint32_t cell, double area_ha) {
    size_t count = 0;
    const UnitShare *parts = unit_map_parts(map, cell, &count);
    float factors[CELL_FACTOR_COUNT] = {0};
    if (!map->empty) unit_map_cell_values(map, cell, factors);
    double own = 0;
    double all = 0;
    for (size_t i = 0; i < count; i++) {
        all += parts[i].share;
        own +=
            reader->class_of_unit && reader->class_of_unit[parts[i].unit] == reader->parcel_class ? parts[i].share : 0;
    }
    for (size_t i = 0; i < count; i++)
        if (own <= 0 || !reader->class_of_unit || reader->class_of_unit[parts[i].unit] == reader->parcel_class)
            add_area(reader, parts[i].unit, area_ha * parts[i].share / (own > 0 ? own : all), factors);
    if (!count) add_area(reader, map->units[cell], area_ha, factors);
}

static bool measure_window(Reader *reader, Window window) {
    uint16_t inside[BLOCK_SIDE];
    double shares[BLOCK_SIDE];
    const UnitMap *map = block_of(reader, grid_block_at(&reader->ledger->grid, window.x, window.y));
    TRY(map);
    overlay_start(reader->overlay, (const Bytes *[]){&reader->record}, window);
    for (int y = 0; y < window.height; y++) {
        const OverlayRow *row = overlay_row(reader->overlay, y, (uint16_t *[]){inside});
        const int64_t *sums = area_gauge_row(reader->gauge, map->window.x, window.y + y) + (window.x - map->window.x);
        for (int x = 0; x < window.width; x++) shares[x] = inside[x];
        EACH (part, row->parts)
            if (row->slots.items[part->slots]) shares[part->x] = part->share;
        for (int x = 0; x < window.width; x++)
            if (shares[x] > 0)
                add_cell(reader, map,
                         (uint32_t)((window.y + y - map->window.y) * BLOCK_SIDE + window.x + x - map->window.x),
                         shares[x] * area_hectares(&reader->area, sums[x + 1] - sums[x]));
    }
    return true;
}

static bool measure(Reader *reader, Shape *shape) {
    const Grid *grid = &reader->ledger->grid;
    Box box = shape_to_cells(shape, grid);
    if (!boxes_meet(box, window_box(grid_window(grid)))) return true;
    int left = (int)fmax(box.min_x, 0);
    int top = (int)fmax(box.min_y, 0);
    Window cells = {left, top, (int)ceil(fmin(box.max_x, grid->columns)) - left,
                    (int)ceil(fmin(box.max_y, grid->rows)) - top};
    reader->record.count = 0;
    stored_append(reader->arena, &reader->record, shape, box, 1);
    for (int y = top - top % BLOCK_SIDE; y < top + cells.height; y += BLOCK_SIDE)
        for (int x = left - left % BLOCK_SIDE; x < left + cells.width; x += BLOCK_SIDE)
            TRY(measure_window(reader, window_meet(cells, (Window){x, y, BLOCK_SIDE, BLOCK_SIDE})));
    return true;
}

typedef struct {
    const LayerFile *file;
    Field key, code;
    Arena *arena;
    Placer *placer;
    ShapeReader *shapes;
    Shape shape, polygon;
    GString *scratch;
} OpenFile;

static bool visit_feature(Reader *reader, OpenFile *open, OGRFeatureH feature, ParcelVisitor visitor, void *state) {
    if (shape_read(open->shapes, OGR_F_GetGeometryRef(feature), &open->shape) > SHAPE_REPAIRED) return true;
    uint16_t slot = 0;
    const char *code = reader->codebook ? field_text(reader->job, &open->code, feature) : "";
    TRY(code);
    if (reader->codebook)
        TRY(codebook_slot(reader->codebook, open->file->path,
                          codebook_code_of(reader->codebook, code, open->code.lot_numbers, open->scratch), &slot));
    reader->parcel_class = reader->codebook ? reader->codebook->slots[slot].class_index : -1;
    reader->parcel.parts.count = 0;
    reader->parcel.outline = OGR_G_CreateGeometry(wkbMultiPolygon);
    outline_add(open->arena, open->placer, &open->shape, &open->polygon, reader->parcel.outline);
    bool ok =
        (placer_move(open->placer, &open->shape) != NOT_PLACED || placer_refuse(open->placer, reader->job, feature)) &&
        measure(reader, &open->shape) && visitor(state, &reader->parcel);
    OGR_G_DestroyGeometry(reader->parcel.outline);
    return ok;
}

static bool visit_file(Reader *reader, LayerFile *file, const char *only_key, ParcelVisitor visitor, void *state) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) scratch = g_string_new("");
    Job *job = reader->job;
    if (!file->polygons || !file->crs != !reader->ledger->grid.crs)
        return REFUSE(job, "parcels_unusable",
                      "%s is not a polygon layer with a coordinate system. Check --parcels and --parcel-crs",
                      file->path);
    TRY(operation_choose(job, file->path, file->crs, reader->ledger->grid.crs, file->box, &file->to_grid));
    OpenFile open = {.file = file,
                     .arena = arena,
                     .placer = placer_open(arena, file, &reader->ledger->grid),
                     .shapes = shape_reader_open(arena),
                     .scratch = scratch};
    OGRLayerH layer = layer_file_open_polygons(job, arena, file);
    TRY(layer);
    TRY(field_open(job, arena, &reader->spec, file, layer, reader->key_field, &open.key));
    if (reader->codebook) TRY(field_open(job, arena, &reader->spec, file, layer, reader->spec.field, &open.code));
    OGR_L_SetIgnoredFields(layer, NULL);
    bool ok = true;
    CPLErrorReset();
    for (OGRFeatureH feature = NULL; ok && (feature = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(feature)) {
        reader->parcel.key = field_text(job, &open.key, feature);
        ok = reader->parcel.key;
        if (ok && (!only_key || text_equal(only_key, reader->parcel.key)))
            ok = visit_feature(reader, &open, feature, visitor, state);
        if (ok && OGR_F_GetFID(feature) % 4096 == 0) ok = job_progress(job, N_("parcels"), 0);
        if (ok) CPLErrorReset();
    }
    TRY(ok);
    if (!gdal_failed()) return true;
    return REFUSE(job, "parcels_damaged", "%s is damaged or cut short (%s). Copy it again", file->path,
                  gdal_reason(arena));
}

static void note_class(void *state, uint32_t id, const Unit *unit) {
    const Reader *reader = state;
    reader->class_of_unit[id] = unit->history[reader->spec.epoch];
}

static bool match_by_class(Reader *reader, const char *legend_name) {
    Documents legends;
    LandClasses *classes = NEW(reader->arena, LandClasses, 1);
    EACH (each, reader->ledger->classes) PUSH(reader->job->arena, *classes, *each);
    TRY(ledger_get_documents(reader->ledger, "legends", &legends));
    EACH (document, legends)
        if (!reader->spec.legend &&
            text_equal(arena_take(reader->arena, g_filename_display_basename(document->name)), legend_name)) {
            reader->spec.legend = legend_read(reader->job, document, ROLE_EPOCH, classes);
            TRY(reader->spec.legend);
        }
    reader->codebook = codebook_open(reader->job, &reader->spec, classes);
    reader->codebook->polygons = true;
    reader->class_of_unit = NEW(reader->arena, uint8_t, reader->ledger->unit_count + 1);
    return ledger_each_unit(reader->ledger, note_class, reader);
}

static bool use_project_shift(Reader *reader, const char *title) {
    if (!ledger_has_table(reader->ledger, "alignment")) return true;
    const Table *alignment = ledger_get_table_like(reader->ledger, "alignment", ALIGNMENT_COLUMNS);
    TRY(alignment);
    for (size_t row = 0; row < alignment->row_count; row++) {
        const Cell *cells = table_row(alignment, row);
        if (!text_equal(cells[ALIGNMENT_LAYER].text, title)) continue;
        if (!text_equal(cells[ALIGNMENT_OUTCOME].text, ALIGNMENT_SHIFTED)) continue;
        reader->spec.shift_east_m = cells[ALIGNMENT_EAST_M].number;
        reader->spec.shift_north_m = cells[ALIGNMENT_NORTH_M].number;
    }
    return true;
}

static bool use_project_parcels(Reader *reader) {
    const Ledger *ledger = reader->ledger;
    const Table *layers = ledger_get_table_like(ledger, "layers", LAYER_COLUMNS);
    const Cell *last = NULL;
    TRY(layers);
    for (size_t row = 0; row < layers->row_count; row++) {
        const Cell *cells = table_row(layers, row);
        if (isnan(cells[LAYER_YEAR].number) || !text_equal(cells[LAYER_KIND].text, "polygons")) continue;
        if (last && !text_equal(last[LAYER_TITLE].text, cells[LAYER_TITLE].text)) reader->spec.patterns.count = 0;
        if (!texts_have(&reader->spec.patterns, cells[LAYER_PATH].text))
            PUSH(reader->arena, reader->spec.patterns, cells[LAYER_PATH].text);
        last = cells;
    }
    if (!last)
        return REFUSE(reader->job, "no_cadastre",
                      "%s: the project has no cadastre among its epochs. Name one with --parcels", ledger->path);
    TRY(use_project_shift(reader, last[LAYER_TITLE].text));
    const char **given[] = {&reader->spec.crs, &reader->spec.encoding, &reader->spec.layer};
    for (size_t i = 0; i < G_N_ELEMENTS(given); i++)
        if (!*given[i] && *last[LAYER_GIVEN_CRS + i].text) *given[i] = last[LAYER_GIVEN_CRS + i].text;
    reader->spec.field = *last[LAYER_FIELD].text ? last[LAYER_FIELD].text : NULL;
    while (reader->spec.epoch + 1 < (int)ledger->years.count &&
           ledger->years.items[reader->spec.epoch] != last[LAYER_YEAR].number)
        reader->spec.epoch++;
    if (!ledger->exact_overlay || strstr(last[LAYER_TITLE].text, "source")) return true;
    return match_by_class(reader, last[LAYER_LEGEND].text);
}

bool parcels_visit(const Ledger *ledger, ParcelChoice choice, const char *only_key, ParcelVisitor visitor,
                   void *state) {
    g_autoptr(Arena) arena = arena_open();
    Reader *reader = NEW(arena, Reader, 1);
    *reader = (Reader){.job = ledger->job,
                       .arena = arena,
                       .ledger = ledger,
                       .key_field = choice.key_field ? choice.key_field : "PNU",
                       .spec = {.place = "parcels",
                                .title = _("the parcels"),
                                .role = ROLE_EPOCH,
                                .crs = choice.crs,
                                .reads_keys = true},
                       .overlay = overlay_open(arena, 1, 1e-12)};
    if (choice.path) PUSH(arena, reader->spec.patterns, choice.path);
    LayerFiles files = {0};
    TRY(unit_map_open(ledger, arena, reader->maps));
    if (!choice.path) TRY(use_project_parcels(reader));
    TRY(layer_files_open(ledger->job, &reader->spec, &files, NULL));
    TRY(area_model_init(ledger->job, &ledger->grid, ledger->plane_area, &reader->area));
    reader->gauge = area_gauge_open(arena, &reader->area);
    layer_files_shift(&reader->spec, &files);
    EACH (file, files) TRY(visit_file(reader, file, only_key, visitor, state));
    return true;
}
