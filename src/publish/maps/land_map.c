#include "publish/maps/land_map.h"

#include "ledger/units.h"
#include "publish/maps/paint.h"
#include "publish/maps/style.h"

#define UNCHANGED_COLOUR "#e8e8e4"

Chronicle chronicle_make(const Model *model, Arena *arena) {
    const Years *years = &model->ledger->years;
    Timing timing = model->method->timing == TIMING_SPREAD ? TIMING_MIDDLE : model->method->timing;
    return (Chronicle){model, timeline_make(arena, years->items, (int)years->count, timing),
                       history_lister_open(arena, model->posterior, years->count), NEW(arena, uint8_t, years->count),
                       NEW(arena, uint8_t, model->year_count)};
}

const uint8_t *chronicle_years(const Chronicle *chronicle, const Unit *unit) {
    history_bridge(most_typical_history(chronicle->lister, unit->history), chronicle->timeline.epoch_count,
                   chronicle->bridged);
    timeline_next_cohort(&chronicle->timeline, chronicle->bridged, &(int){0}, chronicle->yearly_class);
    timeline_date_clearing(&chronicle->timeline, chronicle->model->ledger->classes.items, chronicle->bridged,
                           &unit->traits, chronicle->yearly_class);
    return chronicle->yearly_class;
}

static int code_of(const Model *model, LandMapKind kind, const uint8_t *classes, int first_year, int last_year) {
    int from = (int)model_class(model, classes[first_year])->category + 1;
    int to = (int)model_class(model, classes[last_year])->category + 1;
    int changes = 0;
    int last_change = 0;
    for (int year = first_year + 1; year <= last_year; year++)
        if (model_class(model, classes[year])->category != model_class(model, classes[year - 1])->category) {
            changes++;
            last_change = model->first_year + year;
        }
    const int codes[] = {[MAP_CATEGORY] = to,
                         [MAP_CLASS] = classes[last_year],
                         [MAP_TRANSITION] = 10 * from + to,
                         [MAP_CONVERSION_YEAR] = last_change,
                         [MAP_CHANGES] = changes,
                         [MAP_CLASS_PAIR] = classes[first_year] << 8 | classes[last_year]};
    return codes[kind];
}

typedef struct {
    Chronicle chronicle;
    UnitValues *values;
    LandMapKind kind;
    int first_year, last_year;
} Coder;

static void code_unit(void *state, uint32_t id, const Unit *unit) {
    const Coder *coder = state;
    *unit_values_of(coder->values, id) =
        (float)code_of(coder->chronicle.model, coder->kind, chronicle_years(&coder->chronicle, unit), coder->first_year,
                       coder->last_year);
    if (id % 65536 == 0) unit_values_let_go(coder->values, 0, id);
}

UnitValues *land_codes(const Model *model, Arena *arena, LandMapKind kind, int first_year, int last_year) {
    Coder coder = {chronicle_make(model, arena),
                   unit_values_open(model->job, arena, model->ledger->unit_count, 1, NULL), kind, first_year,
                   last_year};
    return coder.values && ledger_each_unit(model->ledger, code_unit, &coder) ? coder.values : NULL;
}

static Palette palette_of(const Model *model, Arena *arena, LandMapKind kind, int first_year, int last_year) {
    Palette palette = {0};
    const LandClasses *classes = &model->ledger->classes;
    for (Category to = 0; kind == MAP_CATEGORY && to < CATEGORY_COUNT; to++)
        PUSH(arena, palette.swatches, (Swatch){to + 1, category_colour(to), localised(CATEGORY_NAMES[to])});
    for (size_t i = CLASS_UNCLASSIFIED; kind == MAP_CLASS && i < classes->count; i++)
        PUSH(arena, palette.swatches,
             (Swatch){(double)i, class_colour(arena, classes->items, i), classes->items[i].name});
    for (int pair = 0; kind == MAP_TRANSITION && pair < CATEGORY_COUNT * CATEGORY_COUNT; pair++) {
        /* Change takes the colour of what the land became, darker if it was forest; the rest is pale. */
        Category from = (Category)(pair / CATEGORY_COUNT);
        Category to = (Category)(pair % CATEGORY_COUNT);
        const char *colour = from == to ? colour_mix(arena, category_colour(to), "#ffffff", 0.82)
                                        : colour_mix(arena, category_colour(to), "#000000", 0.06 * (OTHER_LAND - from));
        PUSH(arena, palette.swatches,
             (Swatch){10 * (from + 1) + to + 1, colour,
                      arena_format(arena, from == to ? localised("%s remaining %s") : localised("%s to %s"),
                                   localised(CATEGORY_NAMES[from]), localised(CATEGORY_NAMES[to]))});
    }
    if (kind != MAP_CONVERSION_YEAR && kind != MAP_CHANGES) return palette;
    PUSH(arena, palette.swatches, (Swatch){0, UNCHANGED_COLOUR, localised("no change of category")});
    int steps = last_year - first_year;
    if (kind == MAP_CHANGES) steps = MIN(steps, model->timeline.epoch_count - 1);
    for (int step = 1; step <= steps; step++) {
        int code = kind == MAP_CHANGES ? step : model->first_year + first_year + step;
        double share = kind == MAP_CHANGES ? 1 - pow(0.6, step - 1) : (double)step / steps;
        PUSH(arena, palette.swatches,
             (Swatch){code, colour_mix(arena, "#f6c544", "#4a1070", share), arena_format(arena, "%d", code)});
    }
    return palette;
}

static void close_colours(void *colours) {
    GDALDestroyColorTable(colours);
}

/* Where 0 means no change, the largest value does instead. */
static double nodata_of(LandMapKind kind) {
    if (kind == MAP_CONVERSION_YEAR) return UINT16_MAX;
    return kind == MAP_CHANGES ? UINT8_MAX : 0;
}

bool land_map_write(const Model *model, const Folder *folder, const char *name, LandMapKind kind, int first_year,
                    int last_year) {
    static const char *const BANDS[] = {"category", "class", "transition", "year of the last conversion",
                                        "changes of category"};
    static const char *const UNITS[] = {"category code", "class number", "10 x from + to", "year", "changes"};
    g_autoptr(Arena) arena = arena_open();
    Job *job = model->job;
    const UnitValues *values = land_codes(model, arena, kind, first_year, last_year);
    TRY(values);
    Palette palette = palette_of(model, arena, kind, first_year, last_year);
    Cog cog = {.type = kind == MAP_CONVERSION_YEAR ? GDT_UInt16 : GDT_Byte,
               .nodata = nodata_of(kind),
               .band_count = 1,
               .band_names = {BANDS[kind]},
               .unit = UNITS[kind],
               .stage = N_("map"),
               .colours = arena_adopt(arena, GDALCreateColorTable(GPI_RGB), close_colours)};
    EACH (swatch, palette.swatches) {
        short colour[3];
        colour_parts(swatch->colour, colour);
        GDALSetColorEntry(cog.colours, (int)swatch->value, &(GDALColorEntry){colour[0], colour[1], colour[2], 255});
    }
    TRY(paint_prepare(job, arena, model->ledger, values, &cog));
    TRY(cog_write(job, folder_path(folder, arena_format(arena, "maps/%s.tif", name)), &cog, NULL));
    return style_write_raster(folder, name, palette);
}
