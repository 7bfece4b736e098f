/* Which series each figure of a stand goes into. */
#pragma once

#include "sources/stand/stand.h"

/* The item of a SERIES_SPELL, whose `detail` is the spell's number: the share that is in it, or that leaves it. */
enum { IN_SPELL, LEAVING_SPELL };
/* The item of a SERIES_AGE. */
enum { AGE_KNOWN_SHARE, AGE_TIMES_SHARE };

typedef struct {
    StandFigure figure;
    int when; /* IN_SPELL or LEAVING_SPELL */
    int lag_years;
    SeriesKind kind;
    int item;
    uint32_t detail;
    double scale;
} Booking;

enum { BOOKING_COUNT = 22 };

extern const Booking BOOKINGS[];
