#include "publish/report/report_maps.h"

#include "base/pack.h"
#include "geo/area.h"
#include "io/json.h"
#include "ledger/units.h"
#include "publish/maps/land_map.h"

#include <string.h>

/* The rest of a page is about 1 MB, and Base64 adds a third. */
enum { MOST_PACKED_BYTES = 5 << 20, STORY_BYTES_A_YEAR = 3 };

struct ReportMaps {
    const Model *model;
    const uint32_t *preview;
    VECTOR(uint32_t) units; /* those in the preview, sorted */
    uint16_t *regions;
    uint64_t *stories; /* for each of them, as maps.js describes */
    size_t story_words;
};

ReportMaps *report_maps_open(const Model *model, Arena *arena) {
    g_autoptr(Arena) scratch = arena_open();
    ReportMaps *maps = NEW(arena, ReportMaps, 1);
    *maps = (ReportMaps){.model = model,
                         .preview = ledger_get_preview(model->ledger),
                         .story_words = WORDS_FOR(STORY_BYTES_A_YEAR * model->year_count)};
    TRY(maps->preview);
    uint8_t *seen = NEW(scratch, uint8_t, model->ledger->unit_count / 8 + 1);
    for (size_t i = 0; i < window_cells(preview_window(&model->ledger->grid)); i++)
        seen[maps->preview[i] / 8] |= (uint8_t)(1 << maps->preview[i] % 8);
    for (uint32_t id = 1; id <= model->ledger->unit_count; id++)
        if (seen[id / 8] >> id % 8 & 1) PUSH(arena, maps->units, id);
    maps->regions = NEW(arena, uint16_t, maps->units.count);
    maps->stories = NEW(arena, uint64_t, maps->units.count * maps->story_words);
    return maps;
}

static size_t first_from(const ReportMaps *maps, size_t id) {
    size_t low = 0;
    size_t high = maps->units.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (maps->units.items[middle] < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* One lane's work. */
typedef struct {
    const ReportMaps *maps;
    Chronicle chronicle;
    Detailer *detailer; /* or NULL */
    const uint8_t *classes;
    double *of_history, *t_co2e;
} Teller;

static double weight_of(const Model *model, SeriesKey key) {
    return key.kind == SERIES_FLUX && item_in_lulucf(model, key.item) ? item_gwp(model, key.item) : 0;
}

static void enter_trajectory(Teller *teller, const Trajectory *trajectory) {
    const Model *model = teller->maps->model;
    teller->classes = chronicle_years(&teller->chronicle, trajectory->units);
    memset(teller->of_history, 0, (size_t)model->year_count * sizeof(double));
    for (const Column *column = trajectory->columns; column < trajectory->columns + trajectory->column_count;
         column++) {
        double weight = weight_of(model, column->key);
        for (size_t i = 0; weight != 0 && i < column->year_count; i++)
            teller->of_history[column->first_year + i] += trajectory->values[column->first_value + i] * weight;
    }
    if (teller->detailer) detailer_enter_years(teller->detailer, trajectory, 0, model->year_count - 1);
}

/* Three digits and a power of ten, with the sign in the top bit. */
static unsigned flux_code(double t_co2e_per_ha) {
    enum { MANTISSAS = 900, LEAST_POWER = -6, MOST_POWER = 20, SIGN_BIT = 1 << 15 };
    double size = fabs(t_co2e_per_ha);
    double power = floor(log10(size)) - 2;
    if (!(power >= LEAST_POWER && power <= MOST_POWER)) return 0;
    double code = 1 + (power - LEAST_POWER) * MANTISSAS + round(size / exp10(power)) - 100;
    return (unsigned)code | (t_co2e_per_ha < 0 ? SIGN_BIT : 0);
}

static void tell_story(const Teller *teller, const Unit *unit, uint8_t *story) {
    const Model *model = teller->maps->model;
    double *t_co2e = memcpy(teller->t_co2e, teller->of_history, (size_t)model->year_count * sizeof(double));
    const Details *details = teller->detailer ? detailer_of_unit(teller->detailer, unit) : &(Details){0};
    EACH (detail, *details) {
        double weight = weight_of(model, detail->key) * detail->weight;
        for (int year = 0; weight != 0 && year < model->year_count; year++)
            t_co2e[year] += detail->years[year] * weight;
    }
    int years = model->year_count;
    unsigned code = 0;
    for (int year = 0; year < years; year++) {
        if (!year || t_co2e[year] != t_co2e[year - 1]) code = flux_code(t_co2e[year]);
        story[year] = teller->classes[year];
        story[years + year] = (uint8_t)code;
        story[2 * years + year] = (uint8_t)(code >> 8);
    }
}

void report_maps_visit(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    ReportMaps *maps = state;
    size_t first = batch->count * lane / lane_count;
    size_t end = batch->count * (lane + 1) / lane_count;
    if (first == end) return;
    g_autoptr(Arena) arena = arena_open();
    Teller teller = {.maps = maps,
                     .chronicle = chronicle_make(maps->model, arena),
                     .detailer = batch->detailers ? batch->detailers[lane] : NULL,
                     .of_history = NEW(arena, double, maps->model->year_count),
                     .t_co2e = NEW(arena, double, maps->model->year_count)};
    size_t next = first_from(maps, batch->items[first].first_id);
    for (const Trajectory *trajectory = batch->items + first; trajectory < batch->items + end; trajectory++)
        for (size_t told = next;
             next < maps->units.count && maps->units.items[next] < trajectory->first_id + trajectory->unit_count;
             next++) {
            const Unit *unit = &trajectory->units[maps->units.items[next] - trajectory->first_id];
            uint64_t *story = maps->stories + next * maps->story_words;
            maps->regions[next] = unit->strata[REGION];
            if (next == told) enter_trajectory(&teller, trajectory);
            if (next == told || teller.detailer)
                tell_story(&teller, unit, (uint8_t *)story);
            else
                memcpy(story, maps->stories + told * maps->story_words, maps->story_words * sizeof *story);
        }
}

/* Takes every `step`th cell of the preview. */
static Bytes pack_cells(const ReportMaps *maps, Arena *arena, size_t step, Window *window) {
    Window preview = preview_window(&maps->model->ledger->grid);
    *window = (Window){0, 0, blocks_in(preview.width, (int)step), blocks_in(preview.height, (int)step)};
    size_t count = window_cells(*window);
    uint8_t *planes = NEW(arena, uint8_t, 5 * count);
    KeySet stories;
    keyset_init(&stories, arena, maps->story_words);
    for (size_t i = 0; i < count; i++) {
        uint32_t id =
            maps->preview[i / (size_t)window->width * step * (size_t)preview.width + i % (size_t)window->width * step];
        if (!id) continue;
        size_t index = first_from(maps, id);
        uint64_t numbers = (uint64_t)maps->regions[index] << 24 |
                           (keyset_add(&stories, maps->stories + index * maps->story_words) + 1);
        for (size_t plane = 0; plane < 5; plane++) planes[plane * count + i] = (uint8_t)(numbers >> 8 * plane);
    }
    Bytes raw = {0};
    Bytes packed = {0};
    bytes_append(arena, &raw, planes, 5 * count);
    for (size_t i = 0; i < stories.count; i++)
        bytes_append(arena, &raw, keyset_key(&stories, i), STORY_BYTES_A_YEAR * (size_t)maps->model->year_count);
    deflate_bytes(deflater_open(arena), raw.items, raw.count, arena, &packed);
    return packed;
}

/* On the ground, at the middle of the grid. */
static void measure_cell(const Model *model, Arena *arena, double *width_m, double *height_m) {
    const Grid *grid = &model->ledger->grid;
    double middle = grid->north - grid->rows * grid->cell_height / 2;
    *width_m = grid->cell_width * crs_east_unit_m(grid->crs, middle);
    *height_m = grid->cell_height * crs_north_unit_m(grid->crs, middle);
    AreaModel area;
    if (!grid->crs || !area_model_init(job_aside(model->job, arena), grid, false, &area)) return;
    double true_m2 = area_gauge_cell_m2(area_gauge_open(arena, &area), grid->columns / 2.0, grid->rows / 2.0);
    double scale = sqrt(true_m2 / (*width_m * *height_m));
    if (!isnormal(scale)) return;
    *width_m *= scale;
    *height_m *= scale;
}

static void append_classes(const Model *model, GString *json) {
    json_open(json, '[');
    EACH (land_class, model->ledger->classes) {
        bool is_unclassified = land_class - model->ledger->classes.items <= CLASS_UNCLASSIFIED;
        json_open(json, '{');
        json_key(json, "name");
        json_text(json, land_class->name);
        json_key(json, "category");
        json_number(json, land_class->category, 1);
        json_key(json, "is_estimated");
        json_number(json, !is_unclassified, 1);
        g_string_append_c(json, '}');
    }
    g_string_append_c(json, ']');
}

void report_maps_append_json(const ReportMaps *maps, GString *json) {
    g_autoptr(Arena) arena = arena_open();
    const Grid *grid = &maps->model->ledger->grid;
    Window window;
    size_t step = 1;
    Bytes packed = pack_cells(maps, arena, step, &window);
    while (packed.count > MOST_PACKED_BYTES) packed = pack_cells(maps, arena, ++step, &window);
    json_open(json, '{');
    json_key(json, "width");
    json_number(json, window.width, 9);
    json_key(json, "height");
    json_number(json, window.height, 9);
    double width_m = 0;
    double height_m = 0;
    measure_cell(maps->model, arena, &width_m, &height_m);
    json_key(json, "cell_width_m");
    json_number(json, width_m * preview_step(grid) * (double)step, 6);
    json_key(json, "cell_height_m");
    json_number(json, height_m * preview_step(grid) * (double)step, 6);
    json_key(json, "classes");
    append_classes(maps->model, json);
    json_key(json, "cells");
    json_text(json, arena_take(arena, g_base64_encode(packed.items, packed.count)));
    g_string_append_c(json, '}');
}
