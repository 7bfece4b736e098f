/* Drawing an interval's rates of change towards what is usual.
 *
 * Left alone, the fit can explain all the change of a calm interval by errors, and set its true rate to zero. So each
 * interval gets some imaginary land beside its own, which changes at the yearly rates of the intervals near it. With a
 * pull of 0.1, 1,000 ha of forest are fitted together with 100 such hectares. Where the maps show the rate plainly,
 * that moves it by a tenth of the difference. Where they cannot tell, it decides. */
#pragma once

#include "correct/error/counts.h"

/* Each weight is the imaginary land, as a share of the real. */
typedef struct {
    double to_neighbours; /* the intervals near in time */
    double to_all_kinds;  /* the same interval, over all kinds of cell */
    const int *years;     /* of the maps */
} RatePulls;

/* The transitions that a kind of cell is fitted to, laid out as those of its counts. */
double *pulled_transitions(Arena *arena, const RatePulls *pulls, const Counts *of_kinds, int kind_count, int kind);
