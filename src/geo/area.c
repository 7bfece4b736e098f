#include "geo/area.h"

#include "base/vectors.h"

#include <string.h>

static const double TOLERANCE = 1e-7;

struct AreaGauge {
    const AreaModel *model;
    Projector *projector;
    int x, y, band_top, band_bottom; /* the row in `sums`, and the lattice rows around it */
    double top_m2[BLOCK_SIDE], bottom_m2[BLOCK_SIDE];
    int64_t top_sums[BLOCK_SIDE + 1], sums_per_row[BLOCK_SIDE + 1], sums[BLOCK_SIDE + 1];
};

/* Ground area per unit of grid area at a place given in cells: the cross product of the two tangents on the
 * ellipsoid. Unlike a formula in longitude and latitude, it holds at the poles and across the antimeridian. */
static double cell_m2_at(const AreaGauge *gauge, double column, double row) {
    const Grid *grid = &gauge->model->grid;
    double reach = 100 / crs_unit_m(grid->crs);
    double a = grid->crs->semi_major_m;
    double b = grid->crs->semi_minor_m;
    double east = grid->west + column * grid->cell_width;
    double north = grid->north - row * grid->cell_height;
    double x[] = {east + reach, east - reach, east, east};
    double y[] = {north, north, north + reach, north - reach};
    projector_move(gauge->projector, true, x, y, 1, 4);
    double tangent[2][3] = {{0}};
    for (int i = 0; i < 4; i++) {
        double longitude = x[i] * gauge->model->radians_per_unit;
        double latitude = y[i] * gauge->model->radians_per_unit;
        double signed_radius = (i % 2 ? -a : a) * a / hypot(a * cos(latitude), b * sin(latitude));
        tangent[i / 2][0] += signed_radius * cos(latitude) * cos(longitude);
        tangent[i / 2][1] += signed_radius * cos(latitude) * sin(longitude);
        tangent[i / 2][2] += signed_radius * sin(latitude) * b * b / (a * a);
    }
    const double *u = tangent[0];
    const double *v = tangent[1];
    double area = hypot(hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2]), u[0] * v[1] - u[1] * v[0]);
    /* Only world projections have places off the globe, and those keep areas nearly equal. */
    return isfinite(area) ? area / (4 * reach * reach) * grid->cell_width * grid->cell_height
                          : grid_plane_cell_m2(grid);
}

double area_gauge_cell_m2(const AreaGauge *gauge, double column, double row) {
    static const double NODES[] = {0.1127016653792583, 0.5, 0.8872983346207417};
    static const double WEIGHTS[] = {5. / 18, 8. / 18, 5. / 18};
    const Grid *grid = &gauge->model->grid;
    if (gauge->model->plane) return grid_plane_cell_m2(grid);
    if (fmax(grid->cell_width, grid->cell_height) * crs_unit_m(grid->crs) <= 2000)
        return cell_m2_at(gauge, column + 0.5, row + 0.5);
    double area = 0; /* Gauss-Legendre, for cells over which the scale bends */
    for (int i = 0; i < 9; i++)
        area += WEIGHTS[i % 3] * WEIGHTS[i / 3] * cell_m2_at(gauge, column + NODES[i % 3], row + NODES[i / 3]);
    return area;
}

AreaGauge *area_gauge_open(Arena *arena, const AreaModel *model) {
    AreaGauge *gauge = NEW(arena, AreaGauge, 1);
    gauge->model = model;
    gauge->projector = projector_open(arena, &model->to_geographic);
    gauge->x = -1;
    return gauge;
}

/* The widest step along one axis at which interpolation holds at this cell. */
static int widest_step(const AreaGauge *gauge, int column, int row, bool along_x, int step) {
    int length = along_x ? gauge->model->grid.columns : gauge->model->grid.rows;
    for (; step > 1; step /= 2) {
        int half = MIN(step, length - 1) / 2;
        int middle = CLAMP(along_x ? column : row, half, length - 1 - half);
        double area[3];
        for (int i = 0; i < 3; i++)
            area[i] = along_x ? area_gauge_cell_m2(gauge, middle + (i - 1) * half, row)
                              : area_gauge_cell_m2(gauge, column, middle + (i - 1) * half);
        if (fabs((area[0] + area[2]) / 2 - area[1]) <= TOLERANCE * area[1]) break;
    }
    return step;
}

bool area_model_init(Job *job, const Grid *grid, bool plane, AreaModel *model) {
    enum { PROBES = 5 };
    *model = (AreaModel){.grid = *grid, .plane = plane, .step_x = BLOCK_SIDE, .step_y = BLOCK_SIDE};
    if (!plane) {
        const Crs *geographic = crs_geographic(job, grid->crs);
        if (!geographic) return REFUSE(job, "no_ellipsoid", "%s has no ellipsoid. Use `area: plane`", grid->crs->name);
        TRY(operation_choose(job, _("the grid"), grid->crs, geographic, EMPTY_BOX, &model->to_geographic));
        model->radians_per_unit = geographic->unit;
    }
    g_autoptr(Arena) arena = arena_open();
    const AreaGauge *gauge = area_gauge_open(arena, model);
    double largest_m2 = 0;
    for (int i = 0; i < PROBES * PROBES; i++) {
        int column = (grid->columns - 1) * (i % PROBES) / (PROBES - 1);
        int row = (grid->rows - 1) * (i / PROBES) / (PROBES - 1);
        largest_m2 = fmax(largest_m2, area_gauge_cell_m2(gauge, column, row));
        model->step_x = widest_step(gauge, column, row, true, model->step_x);
        model->step_y = widest_step(gauge, column, row, false, model->step_y);
    }
    /* The whole grid fits in 2^60 quanta, which leaves room for cells larger than those probed. */
    int exponent = 0;
    double most_m2 = largest_m2 * (double)window_cells(grid_window(grid));
    frexp(most_m2, &exponent);
    model->quantum_m2 = ldexp(1, exponent - 60);
    if (isnormal(most_m2) && isnormal(model->quantum_m2)) return true;
    return REFUSE(job, "cell_unmeasurable",
                  "the grid has cells of %g by %g, whose area cannot be measured. Check the cell size of the maps",
                  grid->cell_width, grid->cell_height);
}

static int gauge_width(const AreaGauge *gauge) {
    return MIN(BLOCK_SIDE, gauge->model->grid.columns - gauge->x);
}

static void measure_lattice_row(const AreaGauge *gauge, int row, double *cell_m2) {
    int width = gauge_width(gauge);
    double right_m2 = area_gauge_cell_m2(gauge, gauge->x, row);
    for (int left = 0; left < width; left += gauge->model->step_x) {
        int right = MIN(left + gauge->model->step_x, gauge->model->grid.columns - 1 - gauge->x);
        double left_m2 = right_m2;
        right_m2 = area_gauge_cell_m2(gauge, gauge->x + right, row);
        double rise_m2 = (right_m2 - left_m2) / MAX(right - left, 1);
        for (int i = left; i < MIN(left + gauge->model->step_x, width); i++)
            cell_m2[i] = left_m2 + rise_m2 * (i - left);
    }
}

static void enter_band(AreaGauge *gauge, int x, int top) {
    bool follows = x == gauge->x && top == gauge->band_bottom;
    gauge->x = x;
    gauge->band_top = top;
    gauge->band_bottom = MIN(top + gauge->model->step_y, gauge->model->grid.rows - 1);
    if (follows)
        memcpy(gauge->top_m2, gauge->bottom_m2, sizeof gauge->top_m2);
    else
        measure_lattice_row(gauge, top, gauge->top_m2);
    measure_lattice_row(gauge, gauge->band_bottom, gauge->bottom_m2);
    double per_m2 = 1 / gauge->model->quantum_m2;
    double rise = 0;
    double rows = MAX(gauge->band_bottom - top, 1);
    for (int i = 0, width = gauge_width(gauge); i < width; i++) {
        gauge->top_sums[i + 1] = gauge->top_sums[i] + llrint(gauge->top_m2[i] * per_m2);
        rise += (gauge->bottom_m2[i] - gauge->top_m2[i]) * per_m2 / rows;
        gauge->sums_per_row[i + 1] = llrint(rise); /* rounded as a sum, so that errors do not pile up along the row */
    }
    for (int i = gauge_width(gauge); i < BLOCK_SIDE; i++) gauge->top_sums[i + 1] = gauge->sums_per_row[i + 1] = 0;
}

WIDE_VECTORS const int64_t *area_gauge_row(AreaGauge *gauge, int x, int y) {
    int top = y - y % gauge->model->step_y;
    bool same_band = x == gauge->x && top == gauge->band_top;
    if (!same_band) enter_band(gauge, x, top);
    if (same_band && y == gauge->y + 1)
        for (int i = 0; i <= BLOCK_SIDE; i++) gauge->sums[i] += gauge->sums_per_row[i];
    else if (!same_band || y != gauge->y)
        for (int i = 0; i <= BLOCK_SIDE; i++) gauge->sums[i] = gauge->top_sums[i] + gauge->sums_per_row[i] * (y - top);
    gauge->y = y;
    return gauge->sums;
}

void area_gauge_slope(const AreaGauge *gauge, int column, double *east, double *south) {
    int left = MAX(column - 1, 0);
    int right = MIN(column + 1, gauge_width(gauge) - 1);
    *east = (gauge->top_m2[right] - gauge->top_m2[left]) / MAX(right - left, 1) / gauge->top_m2[column];
    *south = (gauge->bottom_m2[column] / gauge->top_m2[column] - 1) / MAX(gauge->band_bottom - gauge->band_top, 1);
}
