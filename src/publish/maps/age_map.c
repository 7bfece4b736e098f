#include "publish/maps/age_map.h"

#include "account/simulate/walk.h"
#include "account/stands/setup.h"
#include "publish/maps/paint.h"
#include "publish/maps/style.h"

/* Land of which less is forest of a known age has none. */
static const double LEAST_KNOWN_SHARE = 0.5 - 1e-9;

typedef struct {
    UnitValues *values;
    int year;
} Ager;

static float mean_age(const Details *details, int year) {
    double sums[AGE_TIMES_SHARE + 1] = {0};
    EACH (detail, *details)
        if (detail->key.kind == SERIES_AGE) sums[detail->key.item] += detail->weight * detail->years[year];
    return sums[AGE_KNOWN_SHARE] >= LEAST_KNOWN_SHARE ? (float)(sums[AGE_TIMES_SHARE] / sums[AGE_KNOWN_SHARE]) : NAN;
}

static void age_units(void *state, const Trajectories *batch, size_t lane, size_t lane_count) {
    const Ager *ager = state;
    for (size_t i = batch->count * lane / lane_count; i < batch->count * (lane + 1) / lane_count; i++) {
        const Trajectory *trajectory = &batch->items[i];
        detailer_enter_years(batch->detailers[lane], trajectory, ager->year, ager->year);
        for (size_t unit = 0; unit < trajectory->unit_count; unit++)
            *unit_values_of(ager->values, trajectory->first_id + unit) =
                mean_age(detailer_of_unit(batch->detailers[lane], &trajectory->units[unit]), ager->year);
    }
    if (!lane && batch->count) unit_values_let_go(ager->values, 0, batch->items[0].first_id);
}

bool age_map_write(const Model *model, const Folder *folder, const char *name, int year) {
    g_autoptr(Arena) arena = arena_open();
    /* With no layer of ages, the maps still tell that of new forest. */
    Model of_stands = *model;
    of_stands.has_details = true;
    basis_follow_forest(arena, &of_stands.basis);
    Ager ager = {unit_values_open(model->job, arena, model->ledger->unit_count, 1, NULL), year};
    TRY(ager.values);
    ager.values->is_intensive = true;
    TRY(walk_units(&of_stands, N_("ages"), age_units, &ager));
    Cog cog = {.type = GDT_Float32,
               .nodata = NAN,
               .band_count = 1,
               .band_names = {"stand age"},
               .unit = "years",
               .stage = N_("map")};
    double sums[COG_MOST_BANDS] = {0};
    TRY(paint_prepare(model->job, arena, model->ledger, ager.values, &cog));
    TRY(cog_write(model->job, folder_path(folder, arena_format(arena, "maps/%s.tif", name)), &cog, sums));
    return style_write_raster(folder, name, age_ramp(arena));
}
