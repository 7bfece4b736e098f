#include "geo/continents.h"

#include "io/gdal_use.h"
#include "land/land.h"

/* Coarse outlines in longitude and latitude, drawn through the seas and along the usual borders: Panama, Sinai, the
 * Bosporus, the Caucasus, the Urals and New Guinea. The first that holds a place counts. */
static const struct {
    const char *continent, *outline;
} OUTLINES[] = {
    {"south_america", "POLYGON((-93 -60,-93 3,-79 6.5,-77.9 7.2,-77.3 8.7,-76 12.5,-71 13.2,-62 11.8,-58 11.5,-26 5,"
                      "-26 -60,-93 -60))"},
    {"africa", "POLYGON((-26 -60,-26 30,-12 35.5,-5.6 35.95,-2 36,8 37.9,11.3 37.7,12.2 35,20 34,32 32.5,34.2 31.3,"
               "34.9 29.5,34.5 27.9,39 20.5,43.35 12.6,45 12,52 12.5,65 0,65 -60,-26 -60))"},
    {"europe", "POLYGON((-32 30,28 30,28 35.5,26.5 38.5,26 40,26.7 40.4,29 41.05,29.2 41.4,37 44,40 43.4,47 41.9,"
               "49.5 41.5,51.8 47,51.4 51.2,58.6 51.2,60 56,59.5 64,66 68.5,70 77,70 90,-10 90,-10 70,-26 67,-32 60,"
               "-32 30))"},
    {"insular_asia", "POLYGON((94 6.5,98 5.8,100.3 3.4,101.5 2.3,103.4 1.2,104.5 1.2,106 5,114 10,119 20,123 21,"
                     "130 10,141 0,141 -9.5,132 -9.5,124 -11.3,94 -12,94 6.5))"},
    {"oceania", "MULTIPOLYGON(((105 -60,105 -11,128 -8,128 10,140 22,180 24,180 -60,105 -60)),"
                "((-180 -60,-180 30,-140 30,-100 0,-93 -5,-93 -60,-180 -60)))"},
    {"north_america", "POLYGON((-169 0,-169 90,-10 90,-10 0,-169 0))"},
    {"asia", "POLYGON((-180 -60,-180 90,180 90,180 -60,-180 -60))"},
};

enum { OUTLINE_COUNT = G_N_ELEMENTS(OUTLINES) };

static OGRGeometryH read_outline(Arena *arena, size_t number) {
    char *text = arena_text(arena, OUTLINES[number].outline);
    OGRGeometryH outline = NULL;
    OGR_G_CreateFromWkt(&text, NULL, &outline);
    return own_geometry(arena, outline);
}

static Whereabouts count_places(Arena *arena, const double *longitudes, const double *latitudes, size_t count) {
    OGRGeometryH outlines[OUTLINE_COUNT];
    size_t held[OUTLINE_COUNT] = {0};
    for (size_t i = 0; i < OUTLINE_COUNT; i++) outlines[i] = read_outline(arena, i);
    OGRGeometryH point = own_geometry(arena, OGR_G_CreateGeometry(wkbPoint));
    double latitude_sum = 0;
    double on_earth = 0;
    for (size_t place = 0; place < count; place++) {
        if (!isfinite(longitudes[place]) || !isfinite(latitudes[place])) continue;
        OGR_G_SetPoint_2D(point, 0, longitude_near(longitudes[place], 0, 360), latitudes[place]);
        size_t number = 0;
        while (number < OUTLINE_COUNT && !OGR_G_Intersects(outlines[number], point)) number++;
        if (number < OUTLINE_COUNT) held[number]++;
        latitude_sum += fabs(latitudes[place]);
        on_earth++;
    }
    size_t most = 0;
    for (size_t i = 1; i < OUTLINE_COUNT; i++)
        if (held[i] > held[most]) most = i;
    double share = (double)held[most] / on_earth;
    return (Whereabouts){share >= 0.5 ? OUTLINES[most].continent : UNKNOWN, share, latitude_sum / on_earth};
}

Whereabouts whereabouts_of(const Job *job, const Grid *grid, double *east, double *north, size_t count) {
    g_autoptr(Arena) arena = arena_open();
    Job *aside = job_aside(job, arena);
    const Crs *geographic = grid->crs ? crs_geographic(aside, grid->crs) : NULL;
    Operation operation;
    if (!geographic || !operation_choose(aside, _("the grid"), grid->crs, geographic, EMPTY_BOX, &operation))
        return (Whereabouts){UNKNOWN, NAN, NAN};
    projector_move(projector_open(arena, &operation), true, east, north, 1, count);
    double degrees_per_unit = geographic->unit * 180 / G_PI;
    for (size_t i = 0; i < count; i++) {
        east[i] = east[i] * degrees_per_unit + geographic->prime_meridian_degrees;
        north[i] *= degrees_per_unit;
    }
    return count_places(arena, east, north, count);
}
