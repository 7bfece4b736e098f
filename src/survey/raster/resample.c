/* For a window of the grid:
 * 1. A few probes are projected into the file, and the cells around them are read.
 * 2. Each row of samples is located in the file. PROJ gives five points of a stretch. If a parabola through three of
 *    them meets the other two, it gives all the rest; otherwise the stretch is halved.
 * 3. A cell takes the code under its one sample or, where the file is finer, the majority of a square of samples.
 * A sample in a part of the file that was not read widens that part, and the window is painted again. */
#include "survey/raster/resample.h"

#include "base/limits.h"
#include "base/text.h"
#include "base/vectors.h"
#include "geo/shape.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SOURCE_CELLS = 1 << 21, MOST_SAMPLES_A_SIDE = 128, STRETCH_SAMPLES = 256, BAND_ROWS = 64, KNOWN = 5 };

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

struct Resampler {
    Arena *arena;
    const Grid *grid;
    RasterCells *cells;
    const Codebook *codebook;
    const LayerFile *file;
    VECTOR(OpenProjector) projectors;
    Projector *projector;
    double to_source[6], turn;
    Box missed;  /* samples that fell in the file, but outside the part that was read */
    int samples; /* along each side of a grid cell */
    VECTOR(uint16_t) source;
    VECTOR(uint16_t) sampled;
    VECTOR(StretchBand) bands;
    uint32_t *votes;
};

Resampler *resampler_open(Arena *arena, const Grid *grid, RasterCells *cells, const Codebook *codebook) {
    Resampler *resampler = NEW(arena, Resampler, 1);
    *resampler = (Resampler){.arena = arena, .grid = grid, .cells = cells, .codebook = codebook};
    return resampler;
}

Window resampler_reach(const Grid *grid, const LayerFile *file) {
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
static Point locate(const Resampler *resampler, double column, double row) {
    double east = 0;
    double north = 0;
    move_back(resampler->grid, resampler->projector, column, row, &east, &north);
    /* Nudged, so that a centre on the seam of a world map falls inside its western edge. */
    east = longitude_near(east, box_middle_x(resampler->file->box) - 1e-12 * resampler->turn, resampler->turn);
    const double *to = resampler->to_source;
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

static double known_column(const Resampler *resampler, double column, int count, int i) {
    return column + (count - 1) * i / 4.0 / resampler->samples;
}

/* Bands start at fixed rows of the grid, so that positions do not depend on the height of the tiles. */
static void enter_band(const Resampler *resampler, double column, double row, int count, StretchBand *band) {
    double top = floor(row / BAND_ROWS) * BAND_ROWS;
    if (top == band->top) return;
    *band = (StretchBand){.top = top, .smooth = resampler->projector != NULL};
    for (int i = 0; band->smooth && i < KNOWN; i++) {
        Point known[KNOWN];
        for (int k = 0; k < KNOWN; k++)
            known[k] = locate(resampler, known_column(resampler, column, count, i), top + BAND_ROWS * k / 4.0);
        band->smooth = parabola_fit(known, &band->down[i]);
    }
}

/* Fills the positions of `count` samples along a row, halving the stretch until parabolas fit. `band` may be NULL. */
WIDE_VECTORS static void locate_stretch(const Resampler *resampler, const StretchBand *band, double column, double row,
                                        int count, double *restrict x, double *restrict y) {
    Point known[KNOWN];
    if (count <= KNOWN) {
        for (int i = 0; i < count; i++) {
            Point point = locate(resampler, column + (double)i / resampler->samples, row);
            x[i] = point.x;
            y[i] = point.y;
        }
        return;
    }
    for (int i = 0; i < KNOWN; i++)
        known[i] = band && band->smooth ? parabola_at(&band->down[i], (row - band->top) / BAND_ROWS)
                                        : locate(resampler, known_column(resampler, column, count, i), row);
    Parabola curve;
    if (!parabola_fit(known, &curve)) {
        int half = count / 2;
        locate_stretch(resampler, NULL, column, row, half, x, y);
        locate_stretch(resampler, NULL, column + (double)half / resampler->samples, row, count - half, x + half,
                       y + half);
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
static Window source_window(const Resampler *resampler, Window window) {
    enum { STEPS = 8 };
    const LayerFile *file = resampler->file;
    Box box = EMPTY_BOX;
    for (int i = 0; i < (STEPS + 1) * (STEPS + 1); i++) {
        int across = i % (STEPS + 1);
        int down = i / (STEPS + 1);
        Point probe = locate(resampler, window.x + window.width * (double)across / STEPS,
                             window.y + window.height * (double)down / STEPS);
        if (isfinite(probe.x + probe.y)) box_add(&box, probe.x, probe.y);
    }
    if (box_is_empty(box)) return (Window){0};
    if (!resampler->projector)
        return cells_within(file, (Box){box.min_x, box.min_y, box.max_x - 2 * NUDGE, box.max_y - 2 * NUDGE});
    /* Round a pole, a cap may lie between the probes. Any one cell will do to start the sampling that finds it. */
    if (resampler->turn > 0 && (box.max_x - box.min_x) * fabs(file->geotransform[1]) > resampler->turn / 4)
        box_add(&box, CLAMP(box.min_x, 0, file->width), CLAMP(box.min_y, 0, file->height));
    return cells_within(file, box_grow(box, 2 + 0.01 * (box.max_x - box.min_x), 2 + 0.01 * (box.max_y - box.min_y)));
}

WIDE_VECTORS static void sample_row(Resampler *resampler, Window source, double column, double row, int count,
                                    uint16_t *sampled) {
    double x[STRETCH_SAMPLES];
    double y[STRETCH_SAMPLES];
    int places[STRETCH_SAMPLES];
    for (int done = 0; done < count; done += STRETCH_SAMPLES) {
        int length = MIN(STRETCH_SAMPLES, count - done);
        double first = column + (double)done / resampler->samples;
        StretchBand *band = &resampler->bands.items[done / STRETCH_SAMPLES];
        enter_band(resampler, first, row, length, band);
        locate_stretch(resampler, band, first, row, length, x, y);
        for (int i = 0; i < length; i++) {
            double across = x[i] - source.x;
            double down = y[i] - source.y;
            bool inside = (across >= 0) & (across < source.width) & (down >= 0) & (down < source.height);
            places[i] = (int)(inside ? down : 0) * source.width + (int)(inside ? across : -1);
        }
        for (int i = 0; i < length; i++) {
            sampled[done + i] = places[i] < 0 ? NO_SLOT : resampler->source.items[places[i]];
            if (places[i] < 0 && x[i] >= 0 && x[i] < resampler->file->width && y[i] >= 0 &&
                y[i] < resampler->file->height)
                box_add(&resampler->missed, x[i], y[i]);
        }
    }
}

/* Codes vote as their class. No data wins only if it is more than half. A tie, with no data too, goes to what is met
 * first from the cell's middle on, so coasts neither grow nor shrink. An unlisted code wins, so that it is not
 * overlooked. */
static uint16_t majority(Resampler *resampler, const uint16_t *samples, size_t stride) {
    const CodeSlot *slots = resampler->codebook->slots;
    size_t side = (size_t)resampler->samples;
    size_t best_votes = 0;
    size_t empty = 0;
    uint16_t best = NO_SLOT;
    uint16_t stray = NO_SLOT;
    for (size_t row = 0; row < side; row++)
        for (const uint16_t *at = samples + row * stride, *end = at + side; at < end; at++)
            resampler->votes[slots[*at].first_alike]++;
    for (size_t row = side / 2, column = side / 2, counted = 0; counted < side * side;) {
        uint16_t slot = samples[row * stride + column];
        uint16_t alike = slots[slot].first_alike;
        size_t votes = resampler->votes[alike];
        resampler->votes[alike] = 0;
        counted += votes;
        if (slots[slot].unlisted && !resampler->codebook->spec->unlisted_is_nodata) stray = slot;
        if (!slots[slot].value)
            empty += votes;
        else if (votes > best_votes) {
            best = slot;
            best_votes = votes;
        }
        if (++column == side) {
            column = 0;
            row = (row + 1) % side;
        }
    }
    bool empty_first = !slots[samples[side / 2 * stride + side / 2]].value;
    if (stray) return stray;
    return 2 * empty + empty_first > side * side ? NO_SLOT : best;
}

static bool paint_window(Resampler *resampler, Window window, Window source, uint16_t *slots, size_t stride) {
    if (!window_cells(source)) return true;
    if (window_cells(source) > MOST_SOURCE_CELLS && window_cells(window) > 1) {
        /* A file in strips is cut along them, so that each is decoded once. */
        bool wide = window.height == 1 ||
                    (window.width > window.height && resampler->file->block_width < resampler->file->width);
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
        TRY(paint_window(resampler, first, source_window(resampler, first), slots, stride));
        return paint_window(resampler, second, source_window(resampler, second),
                            slots + (wide ? (size_t)first.width : (size_t)first.height * stride), stride);
    }
    size_t side = (size_t)resampler->samples;
    size_t across = (size_t)window.width * side;
    RESERVE(resampler->arena, resampler->source, window_cells(source));
    RESERVE(resampler->arena, resampler->sampled, across * side);
    TRY(raster_cells_read_slots(resampler->cells, resampler->file, source, resampler->source.items,
                                (size_t)source.width));
    const uint16_t *sampled = resampler->sampled.items;
    resampler->missed = EMPTY_BOX;
    resampler->bands.count = 0;
    for (size_t done = 0; done < across; done += STRETCH_SAMPLES)
        PUSH(resampler->arena, resampler->bands, (StretchBand){.top = NAN});
    for (int y = 0; y < window.height; y++) {
        uint16_t *row = slots + (size_t)y * stride;
        for (size_t i = 0; i < side; i++)
            sample_row(resampler, source, window.x + 0.5 / (double)side,
                       window.y + y + ((double)i + 0.5) / (double)side, (int)across,
                       resampler->sampled.items + i * across);
        if (!box_is_empty(resampler->missed)) continue;
        uint16_t painted = 0;
        for (size_t x = 0; x < (size_t)window.width; x++) painted |= row[x];
        if (side == 1 && !painted) {
            memcpy(row, sampled, across * sizeof *row);
            continue;
        }
        for (size_t x = 0; x < (size_t)window.width; x++) {
            uint16_t slot = side == 1 ? sampled[x] : majority(resampler, sampled + x * side, across);
            if (codebook_covers(resampler->codebook, slot, row[x])) row[x] = slot;
        }
    }
    /* The probes fall short at a pole, or at the seam of a world map. */
    if (box_is_empty(resampler->missed)) return true;
    return paint_window(resampler, window,
                        cells_within(resampler->file, box_union(window_box(source), box_grow(resampler->missed, 1, 1))),
                        slots, stride);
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

double resampler_fineness(const Grid *grid, const LayerFile *file) {
    g_autoptr(Arena) arena = arena_open();
    return fineness(grid, file, projector_open(arena, &file->to_grid), resampler_reach(grid, file));
}

static Projector *projector_for(Resampler *resampler, const Operation *operation) {
    EACH (open, resampler->projectors)
        if (text_equal(open->pipeline, operation->pipeline)) return open->projector;
    Projector *projector = projector_open(resampler->arena, operation);
    PUSH(resampler->arena, resampler->projectors, (OpenProjector){operation->pipeline, projector});
    return projector;
}

bool resampler_paint(Resampler *resampler, const LayerFile *file, Window window, uint16_t *slots, size_t stride) {
    Window reach = resampler_reach(resampler->grid, file);
    Window part = window_meet(reach, window);
    if (!window_cells(part)) return true;
    resampler->projector = projector_for(resampler, &file->to_grid);
    resampler->turn = crs_turn(file->crs);
    resampler->file = file;
    if (!resampler->votes) resampler->votes = NEW(resampler->arena, uint32_t, MAX_CODES + 1);
    double to_world[6];
    memcpy(to_world, file->geotransform, sizeof to_world);
    if (!GDALInvGeoTransform(to_world, resampler->to_source))
        return REFUSE(resampler->codebook->job, "cells_without_area",
                      "%s has cells with no area. Georeference it again", file->path);
    resampler->samples = samples_a_side(fineness(resampler->grid, file, resampler->projector, reach));
    return paint_window(resampler, part, source_window(resampler, part),
                        slots + (size_t)(part.y - window.y) * stride + (size_t)(part.x - window.x), stride);
}
