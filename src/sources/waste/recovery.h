/* Methane that is captured, and so comes off what is generated. */
#pragma once

#include "sources/yearbook.h"

typedef struct {
    Record record;
    double *ch4_t; /* by year of the account; NaN for want of a factor */
} Emitter;

typedef VECTOR(Emitter) Emitters;

/* What the descriptors of all recoveries have in common. */
#define AS_RECOVERY                                                                                                    \
    .measure = MASS, .substance = "ch4|메탄", .has_facilities = true, .stays_whole = true,                             \
    .usual_land = "settlements", .goes_with_people = true

/* Adds an emitter that generates nothing, and returns its years. */
double *emitters_add(const Yearbook *book, Emitters *emitters, const Record *record);
/* Takes the activity's amounts of this item off the emitters. Refuses more than they generate. */
bool recovery_take(const Yearbook *book, const ActivityKind *recovery, const char *item, const Emitters *emitters);
