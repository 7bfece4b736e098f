/* Coordinate systems. Coordinates are always east, then north. */
#pragma once

#include "base/job.h"
#include "geo/box.h"

#include <ogr_srs_api.h>

typedef struct {
    const char *wkt, *name;
    bool geographic;
    double unit; /* metres, or radians, in one unit of the coordinates */
    double semi_major_m, semi_minor_m, prime_meridian_degrees;
    Box used_in_degrees; /* where it is meant for; empty if unknown */
} Crs;

/* NULL if there is no reference, or it is not tied to the earth. `source` names its file in a warning. */
const Crs *crs_from_reference(Job *job, const char *source, OGRSpatialReferenceH reference);
/* From "EPSG:5179", WKT or a PROJ string. */
const Crs *crs_parse(Job *job, const char *place, const char *text);
const Crs *crs_geographic(Job *job, const Crs *crs);
OGRSpatialReferenceH crs_reference(Arena *arena, const Crs *crs);
/* Two absent systems are the same. */
bool crs_same(const Crs *a, const Crs *b);
/* The rough length of one unit on the ground. */
double crs_unit_m(const Crs *crs);
/* The length of one unit eastwards and northwards, where the northward coordinate is `north`. */
double crs_east_unit_m(const Crs *crs, double north);
double crs_north_unit_m(const Crs *crs, double north);
/* Once round the earth, in the system's unit; 0 unless it is geographic. */
double crs_turn(const Crs *crs);

/* The same meridian, written within half a turn of `near`. A turn of 0 changes nothing. */
static inline double longitude_near(double longitude, double near, double turn) {
    return turn > 0 && fabs(longitude - near) > turn / 2 && isfinite(longitude)
               ? longitude + turn * rint((near - longitude) / turn)
               : longitude;
}

/* Moves a box by whole turns, so that its middle is within half a turn of the other's. */
static inline Box box_near(Box box, Box near, double turn) {
    if (turn <= 0 || box_is_empty(box) || box_is_empty(near)) return box;
    return box_shift(box, turn * rint((box_middle_x(near) - box_middle_x(box)) / turn), 0);
}
