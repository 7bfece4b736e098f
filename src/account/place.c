#include "account/place.h"

#include "geo/continents.h"
#include "ledger/units.h"

enum { MOST_PLACES = 100 };
static const double SUBTROPICAL_DEGREES = 33, LEAST_QUIET_SHARE = 0.9;

static Whereabouts whereabouts_of_land(const Job *job, const Grid *grid, const uint32_t *preview) {
    Window window = preview_window(grid);
    size_t land_count = 0;
    for (size_t cell = 0; cell < window_cells(window); cell++) land_count += preview[cell] != 0;
    /* Land too scattered for the preview to meet is placed by the grid. */
    bool any_cell = !land_count;
    size_t stride = (any_cell ? window_cells(window) : land_count) / MOST_PLACES + 1;
    double east[MOST_PLACES];
    double north[MOST_PLACES];
    size_t count = 0;
    size_t met = 0;
    for (size_t cell = 0; cell < window_cells(window); cell++) {
        if ((!any_cell && !preview[cell]) || met++ % stride) continue;
        size_t column = cell % (size_t)window.width;
        size_t row = cell / (size_t)window.width;
        east[count] = grid->west + ((double)column * preview_step(grid) + 0.5) * grid->cell_width;
        north[count++] = grid->north - ((double)row * preview_step(grid) + 0.5) * grid->cell_height;
    }
    return whereabouts_of(job, grid, east, north, count);
}

bool basis_set_place(Job *job, const Ledger *ledger, const Method *method, Basis *basis) {
    Whereabouts found = {method_uses_set(method, "korea") ? "asia" : UNKNOWN, NAN, NAN};
    if (ledger->approach == 3 && ledger->grid.crs) {
        const uint32_t *preview = ledger_get_preview(ledger);
        TRY(preview);
        found = whereabouts_of_land(job, &ledger->grid, preview);
    }
    basis->subtropical_latitude = found.latitude < SUBTROPICAL_DEGREES;
    basis->usual_continent = *method->continent ? method->continent : found.continent;
    basis->usual_forest_condition = method->forest_condition;
    basis->livestock_region = method->livestock_region;
    if (!*basis->livestock_region && method_uses_set(method, "korea")) basis->livestock_region = "asia";
    bool is_used = !*method->continent && !*ledger->strata[CONTINENT].items[0];
    if (is_used && found.share < LEAST_QUIET_SHARE)
        remark(basis, DEFAULT_FOREST, "several_continents",
               "the maps lie in several continents, and all their forest takes the factors for the continent %s. Give "
               "`continent:` a layer",
               found.continent);
    return true;
}
