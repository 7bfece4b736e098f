/* For a window of the grid:
 * 1. A few probes are projected into the file, and the cells around them are read.
 * 2. Each row of samples is located in the file. PROJ gives five points of a stretch. If a parabola through three of
 *    them meets the other two, it gives all the rest; otherwise the stretch is halved.
 * A sample in a part of the file that was not read widens that part, and the window is painted again.
 * The maps of a series mostly lie alike, so the samples of the last window are kept for the next file. */
#include "survey/raster/sampler.h"

#include "base/text.h"
#include "base/vectors.h"
#include "geo/shape.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SOURCE_CELLS = 1 << 21, MOST_SAMPLES_A_SIDE = 128, STRETCH_SAMPLES = 256, BAND_ROWS = 64, KNOWN = 5 };
enum { MOST_KEPT_SAMPLES = 1 << 20, LAY_NUMBERS = 22 };

/* Source cells by which an interpolated position may stray; and the nudge that settles a centre on an edge. */
static const double TOLERANCE = 1e-4, NUDGE = 1e-6;

typedef struct {
    const char *pipeline;
    Projector *projector;
} OpenProjector;

/* Positions in the file along a line of the grid, as the line runs from 0 to 1. */
typedef struct {
    Point start, rise, bend;
} Parabola;

/* Where a stretch's known samples lie, down BAND_ROWS rows. PROJ is then asked once for each band, not each row. */
typedef struct {
    double top;
    bool smooth;
    Parabola down[KNOWN];
} StretchBand;

/* All that the places of a window's samples depend on. */
typedef struct {
    const Projector *projector;
    double numbers[LAY_NUMBERS];
} Lay;

struct Sampler {
    Job *job;
    Arena *arena;
    const Grid *grid;
    const SamplePainter *painter;
    const LayerFile *file;
    VECTOR(OpenProjector) projectors;
    Projector *projector;
    double to_source[6], turn;
    Box missed;  /* samples that fell in the file, but outside the part that was read */
    int samples; /* along each side of a grid cell */
    VECTOR(int) places;
    Lay kept; /* of `places`, if they are those of a whole window; else zeros */
    VECTOR(StretchBand) bands;
};

Sampler *sampler_open(Job *job, Arena *arena) {
    Sampler *sampler = NEW(arena, Sampler, 1);
    *sampler = (Sampler){.job = job, .arena = arena};
    return sampler;
}

Window sampler_reach(const Grid *grid, const LayerFile *file) {
    /* A map of a continent has no meaningful box in a local projection. */
    Box own = file->box;
    Box cells = grid_to_cells(grid, box_near(file->grid_box, grid_box(grid), crs_turn(grid->crs)));
    if (file->to_grid.pipeline && fmax(own.max_x - own.min_x, own.max_y - own.min_y) * crs_unit_m(file->crs) > 1.5e6)
        return grid_window(grid);
    if (box_is_empty(cells)) return (Window){0};
    double margin =
        1 + (file->to_grid.pipeline ? 0.01 * fmax(cells.max_x - cells.min_x, cells.max_y - cells.min_y) : 0);
    if (grid_meets_a_turn_away(grid, cells)) {
        cells.min_x = 0;
        cells.max_x = grid->columns;
    }
    int left = (int)CLAMP(cells.min_x - margin, 0, grid->columns);
    int top = (int)CLAMP(cells.min_y - margin, 0, grid->rows);
    return (Window){left, top, (int)CLAMP(cells.max_x + margin + 1, 0, grid->columns) - left,
                    (int)CLAMP(cells.max_y + margin + 1, 0, grid->rows) - top};
}

/* From cells of the grid to the file's coordinates. */
static void move_back(const Grid *grid, Projector *projector, double column, double row, double *east, double *north) {
    *east = grid->west + column * grid->cell_width;
    *north = grid->north - row * grid->cell_height;
    projector_move(projector, false, east, north, 1, 1);
}

/* From cells of the grid to cells of the file. */
static Point locate(const Sampler *sampler, double column, double row) {
    double east = 0;
    double north = 0;
    move_back(sampler->grid, sampler->projector, column, row, &east, &north);
    /* Nudged, so that a centre on the seam of a world map falls inside its western edge. */
    east = longitude_near(east, box_middle_x(sampler->file->box) - 1e-12 * sampler->turn, sampler->turn);
    const double *to = sampler->to_source;
    return (Point){to[0] + to[1] * east + to[2] * north + NUDGE, to[3] + to[4] * east + to[5] * north + NUDGE};
}

static inline Point parabola_at(const Parabola *curve, double along) {
    return (Point){curve->start.x + (curve->rise.x + curve->bend.x * along) * along,
                   curve->start.y + (curve->rise.y + curve->bend.y * along) * along};
}

/* Through three of five evenly spaced points. False unless the other two lie on it. */
static bool parabola_fit(const Point *known, Parabola *curve) {
    Point bend = {2 * (known[0].x + known[4].x) - 4 * known[2].x, 2 * (known[0].y + known[4].y) - 4 * known[2].y};
    *curve = (Parabola){known[0], {known[4].x - known[0].x - bend.x, known[4].y - known[0].y - bend.y}, bend};
    double error = 0;
    for (int i = 1; i < KNOWN; i += 2) {
        Point point = parabola_at(curve, i / 4.0);
        error += fabs(point.x - known[i].x) + fabs(point.y - known[i].y);
    }
    return error <= TOLERANCE;
}

static double known_column(const Sampler *sampler, double column, int count, int i) {
    return column + (count - 1) * i / 4.0 / sampler->samples;
}

/* Bands start at fixed rows of the grid, so that positions do not depend on the height of the tiles. */
static void enter_band(const Sampler *sampler, double column, double row, int count, StretchBand *band) {
    double top = floor(row / BAND_ROWS) * BAND_ROWS;
    if (top == band->top) return;
    *band = (StretchBand){.top = top, .smooth = sampler->projector != NULL};
    for (int i = 0; band->smooth && i < KNOWN; i++) {
        Point known[KNOWN];
        for (int k = 0; k < KNOWN; k++)
            known[k] = locate(sampler, known_column(sampler, column, count, i), top + BAND_ROWS * k / 4.0);
        band->smooth = parabola_fit(known, &band->down[i]);
    }
}

/* Fills the positions of `count` samples along a row, halving the stretch until parabolas fit. `band` may be NULL. */
WIDE_VECTORS static void locate_stretch(const Sampler *sampler, const StretchBand *band, double column, double row,
                                        int count, double *restrict x, double *restrict y) {
    Point known[KNOWN];
    if (count <= KNOWN) {
        for (int i = 0; i < count; i++) {
            Point point = locate(sampler, column + (double)i / sampler->samples, row);
            x[i] = point.x;
            y[i] = point.y;
        }
        return;
    }
    for (int i = 0; i < KNOWN; i++)
        known[i] = band && band->smooth ? parabola_at(&band->down[i], (row - band->top) / BAND_ROWS)
                                        : locate(sampler, known_column(sampler, column, count, i), row);
    Parabola curve;
    if (!parabola_fit(known, &curve)) {
        int half = count / 2;
        locate_stretch(sampler, NULL, column, row, half, x, y);
        locate_stretch(sampler, NULL, column + (double)half / sampler->samples, row, count - half, x + half, y + half);
        return;
    }
    double per_sample = 1.0 / (count - 1);
    for (int i = 0; i < count; i++) {
        Point point = parabola_at(&curve, i * per_sample);
        x[i] = point.x;
        y[i] = point.y;
    }
}

static Window cells_within(const LayerFile *file, Box box) {
    if (box_is_empty(box)) return (Window){0};
    int left = (int)CLAMP(box.min_x, 0, file->width);
    int top = (int)CLAMP(box.min_y, 0, file->height);
    return (Window){left, top, (int)CLAMP(ceil(box.max_x), left, file->width) - left,
                    (int)CLAMP(ceil(box.max_y), top, file->height) - top};
}

/* The cells of the file that a window is likely to need. */
static Window source_window(const Sampler *sampler, Window window) {
    enum { STEPS = 8 };
    const LayerFile *file = sampler->file;
    Box box = EMPTY_BOX;
    for (int i = 0; i < (STEPS + 1) * (STEPS + 1); i++) {
        int across = i % (STEPS + 1);
        int down = i / (STEPS + 1);
        Point probe = locate(sampler, window.x + window.width * (double)across / STEPS,
                             window.y + window.height * (double)down / STEPS);
        if (isfinite(probe.x + probe.y)) box_add(&box, probe.x, probe.y);
    }
    if (box_is_empty(box)) return (Window){0};
    if (!sampler->projector)
        return cells_within(file, (Box){box.min_x, box.min_y, box.max_x - 2 * NUDGE, box.max_y - 2 * NUDGE});
    /* Round a pole, a cap may lie between the probes. Any one cell will do to start the sampling that finds it. */
    if (sampler->turn > 0 && (box.max_x - box.min_x) * fabs(file->geotransform[1]) > sampler->turn / 4)
        box_add(&box, CLAMP(box.min_x, 0, file->width), CLAMP(box.min_y, 0, file->height));
    return cells_within(file, box_grow(box, 2 + 0.01 * (box.max_x - box.min_x), 2 + 0.01 * (box.max_y - box.min_y)));
}

WIDE_VECTORS static void sample_row(Sampler *sampler, Window source, double column, double row, int count,
                                    int *row_places) {
    double x[STRETCH_SAMPLES];
    double y[STRETCH_SAMPLES];
    for (int done = 0; done < count; done += STRETCH_SAMPLES) {
        int length = MIN(STRETCH_SAMPLES, count - done);
        int *places = row_places + done;
        int outside = 0;
        double first = column + (double)done / sampler->samples;
        StretchBand *band = &sampler->bands.items[done / STRETCH_SAMPLES];
        enter_band(sampler, first, row, length, band);
        locate_stretch(sampler, band, first, row, length, x, y);
        for (int i = 0; i < length; i++) {
            double across = x[i] - source.x;
            double down = y[i] - source.y;
            bool inside = (across >= 0) & (across < source.width) & (down >= 0) & (down < source.height);
            places[i] = (int)(inside ? down : 0) * source.width + (int)(inside ? across : -1);
            outside |= !inside;
        }
        for (int i = 0; outside && i < length; i++) {
            if (places[i] < 0 && x[i] >= 0 && x[i] < sampler->file->width && y[i] >= 0 && y[i] < sampler->file->height)
                box_add(&sampler->missed, x[i], y[i]);
        }
    }
}

static Lay lay_of(const Sampler *sampler, Window window, Window source) {
    const Grid *grid = sampler->grid;
    const LayerFile *file = sampler->file;
    const double *to = sampler->to_source;
    return (Lay){sampler->projector,
                 {grid->west,
                  grid->north,
                  grid->cell_width,
                  grid->cell_height,
                  to[0],
                  to[1],
                  to[2],
                  to[3],
                  to[4],
                  to[5],
                  file->width,
                  file->height,
                  sampler->turn,
                  sampler->samples,
                  window.x,
                  window.y,
                  window.width,
                  window.height,
                  source.x,
                  source.y,
                  source.width,
                  source.height}};
}

static bool lie_alike(const Lay *a, const Lay *b) {
    for (size_t i = 0; i < LAY_NUMBERS; i++) TRY(a->numbers[i] == b->numbers[i]);
    return a->projector == b->projector;
}

/* Paints the window from the cells that were read, up to the first sample that misses them. */
static void paint_rows(Sampler *sampler, Window window, Window source) {
    size_t side = (size_t)sampler->samples;
    size_t across = (size_t)window.width * side;
    size_t sample_count = window_cells(window) * side * side;
    bool keeps = sample_count <= MOST_KEPT_SAMPLES;
    Lay lay = lay_of(sampler, window, source);
    bool is_known = lie_alike(&lay, &sampler->kept);
    RESERVE(sampler->arena, sampler->places, keeps ? sample_count : across * side);
    sampler->missed = EMPTY_BOX;
    sampler->bands.count = 0;
    for (size_t done = 0; done < across; done += STRETCH_SAMPLES)
        PUSH(sampler->arena, sampler->bands, (StretchBand){.top = NAN});
    for (int y = 0; y < window.height; y++) {
        int *places = sampler->places.items + (keeps ? (size_t)y * across * side : 0);
        for (size_t i = 0; !is_known && i < side; i++)
            sample_row(sampler, source, window.x + 0.5 / (double)side, window.y + y + ((double)i + 0.5) / (double)side,
                       (int)across, places + i * across);
        SampledRow row = {window.x, window.y + y, window.width, sampler->samples, places};
        if (box_is_empty(sampler->missed)) sampler->painter->paint(sampler->painter->state, &row);
    }
    sampler->kept = keeps && box_is_empty(sampler->missed) ? lay : (Lay){0};
}

static bool paint_window(Sampler *sampler, Window window, Window source) {
    if (!window_cells(source)) return true;
    if (window_cells(source) > MOST_SOURCE_CELLS && window_cells(window) > 1) {
        /* A file in strips is cut along them, so that each is decoded once. */
        bool wide =
            window.height == 1 || (window.width > window.height && sampler->file->block_width < sampler->file->width);
        Window first = window;
        Window second = window;
        if (wide) {
            first.width /= 2;
            second.x += first.width;
            second.width -= first.width;
        } else {
            first.height /= 2;
            second.y += first.height;
            second.height -= first.height;
        }
        TRY(paint_window(sampler, first, source_window(sampler, first)));
        return paint_window(sampler, second, source_window(sampler, second));
    }
    TRY(sampler->painter->read(sampler->painter->state, sampler->file, source));
    paint_rows(sampler, window, source);
    /* The probes fall short at a pole, or at the seam of a world map. */
    if (box_is_empty(sampler->missed)) return true;
    return paint_window(sampler, window,
                        cells_within(sampler->file, box_union(window_box(source), box_grow(sampler->missed, 1, 1))));
}

/* Source cells along one side of a grid cell, near the middle of what the file covers; 1 unless well over. */
static double fineness(const Grid *grid, const LayerFile *file, Projector *projector, Window reach) {
    double x[3];
    double y[3];
    for (int i = 0; i < 3; i++) {
        move_back(grid, projector, reach.x + reach.width / 2.0 + (i == 1), reach.y + reach.height / 2.0 + (i == 2),
                  &x[i], &y[i]);
        x[i] = longitude_near(x[i], x[0], crs_turn(file->crs));
    }
    double ratio = sqrt(fabs((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]))) / layer_file_cell(file);
    return ratio >= 1.4 && isfinite(ratio) ? ratio : 1;
}

static int samples_a_side(double ratio) {
    /* Where cells do not nest, twice the samples weigh each source cell by about its share. */
    return (int)fmin(fabs(ratio - round(ratio)) < 0.01 || ratio > 4 ? round(ratio) : ceil(2 * ratio),
                     MOST_SAMPLES_A_SIDE);
}

double sampler_fineness(const Grid *grid, const LayerFile *file) {
    g_autoptr(Arena) arena = arena_open();
    return fineness(grid, file, projector_open(arena, &file->to_grid), sampler_reach(grid, file));
}

static Projector *projector_for(Sampler *sampler, const Operation *operation) {
    EACH (open, sampler->projectors)
        if (text_equal(open->pipeline, operation->pipeline)) return open->projector;
    Projector *projector = projector_open(sampler->arena, operation);
    PUSH(sampler->arena, sampler->projectors, (OpenProjector){operation->pipeline, projector});
    return projector;
}

bool sampler_paint(Sampler *sampler, const Grid *grid, const LayerFile *file, Window window,
                   const SamplePainter *painter) {
    sampler->grid = grid;
    Window reach = sampler_reach(sampler->grid, file);
    Window part = window_meet(reach, window);
    if (!window_cells(part)) return true;
    sampler->projector = projector_for(sampler, &file->to_grid);
    sampler->turn = crs_turn(file->crs);
    sampler->file = file;
    sampler->painter = painter;
    double to_world[6];
    memcpy(to_world, file->geotransform, sizeof to_world);
    if (!GDALInvGeoTransform(to_world, sampler->to_source))
        return REFUSE(sampler->job, "cells_without_area", "%s has cells with no area. Georeference it again",
                      file->path);
    sampler->samples =
        painter->only_centres ? 1 : samples_a_side(fineness(sampler->grid, file, sampler->projector, reach));
    return paint_window(sampler, part, source_window(sampler, part));
}

bool raster_is_aligned(const Grid *grid, const LayerFile *file, Window *place) {
    const double *transform = file->geotransform;
    const double slack = 1e-3;
    if (file->to_grid.pipeline || transform[2] != 0 || transform[4] != 0 || transform[1] < 0 || transform[5] > 0)
        return false;
    Box cells = grid_to_cells(grid, file->box);
    if (grid_meets_a_turn_away(grid, cells)) return false;
    double left = round(cells.min_x);
    double top = round(cells.min_y);
    if (!(fabs(left) + file->width < 1e9 && fabs(top) + file->height < 1e9)) return false;
    *place = (Window){(int)left, (int)top, file->width, file->height};
    return fabs(cells.min_x - left) < slack && fabs(cells.min_y - top) < slack &&
           fabs(cells.max_x - left - file->width) < slack && fabs(cells.max_y - top - file->height) < slack;
}
