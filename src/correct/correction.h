/* What stands between the ledger, which keeps what the maps said, and the account: map error, adjusted areas and the
 * years before the first map. All of it is method, and can change without a new survey. */
#pragma once

#include "correct/change/map_error.h"

typedef struct {
    const MapError *map_error; /* NULL unless it is estimated */
    MapSamples samples;        /* empty unless a correction uses them */
    /* For Approach 1 on maps: histories of least change, which take the place of the ledger's. */
    Units net_units;
    /* Land added to some histories and, with negative areas, taken from others. It has no place on the map. */
    Units off_map;
    double added_ha;    /* their sum */
    Table *adjustments; /* NULL without `adjust` */
    bool has_past;      /* the years before the first map are given */
} Correction;

/* It lives in the job's arena. */
const Correction *correction_make(Job *job, const Ledger *opened, const Method *method);
/* The method's samples, whether or not the correction uses them. Approach 1 has none. */
bool correction_samples(const Ledger *ledger, const Method *method, const Correction *correction, MapSamples *samples);
/* What `off_map` would be with `adjust: samples`, for a method that corrects no matrix. */
bool correction_off_map_by_samples(const Ledger *ledger, const Method *method, const MapSamples *samples,
                                   Units *off_map);
/* Finds the faults that need no survey. */
bool correction_preflight(Job *job, const Project *project);

/* Whether the model of map error, or labels of every interval, have taken false change out. */
bool correction_removes_noise(const Correction *correction, const Ledger *ledger);

/* Whether the matrices between the maps' years are no longer those mapped. */
static inline bool correction_alters_matrices(const Correction *correction) {
    return correction->map_error || correction->adjustments;
}
