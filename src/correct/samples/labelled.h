/* Labelled samples, read into an error matrix for each year or period that they cover. */
#pragma once

#include "correct/samples/accuracy.h"
#include "correct/samples/strata.h"

/* `areas` has the area of each class, or of each stratum. It may be NULL if the samples give their strata's
 * areas. Labels are free text. */
bool labelled_read_with_areas(Job *job, const Document *samples, const Document *areas, ErrorMatrices *matrices);

/* Returns false. */
bool refuse_source_of_areas(Job *job);

typedef struct {
    ErrorMatrix matrix;
    Stratification strata; /* what its labels are of, which need not be how its points were drawn */
    VECTOR(size_t) stratum_of_label;
} MapSample;

/* In the order of their years. */
typedef VECTOR(MapSample) MapSamples;

/* The samples' years say which maps they judge; with none, the last map or, for transitions, the first and the last. */
bool labelled_read(Job *job, const Document *samples, const Ledger *ledger, MapSamples *read);
ErrorMatrices sample_matrices(Arena *arena, const MapSamples *samples);

static inline bool sample_is_of_change(const MapSample *sample) {
    return sample->strata.from_epoch != sample->strata.to_epoch;
}

static inline StratumEnds sample_label_ends(const MapSample *sample, size_t label) {
    return stratum_ends(&sample->strata, sample->stratum_of_label.items[label]);
}

void warn_of_unmapped_label(Job *job, const char *label, double area_ha);
/* The category of one end of a label. */
Category sample_category(const MapSample *sample, size_t end);
