/* A file of labelled points, as text, parted into its periods.
 *
 * It has either a row for each point and period, with `map_class` and `reference_class`; or a row for each point, with
 * columns such as `map_2015` and `reference_2015`. In the second form, each two labelled years in a row are a period.
 */
#pragma once

#include "project/areas/point_strata.h"
#include "project/method.h"

typedef struct {
    size_t row;                  /* of the sheet */
    const char *map, *reference; /* "forest", "forest > cropland" or "" */
    const char *stratum;         /* "" where the map's label is the stratum */
} LabelledPoint;

typedef struct {
    int from_year, to_year; /* 0 where the file does not say */
    VECTOR(LabelledPoint) points;
    bool has_map_labels, has_own_strata;
} SamplePeriod;

typedef struct {
    Sheet sheet;
    VECTOR(SamplePeriod) periods;

} SampleFile;

/* With `map_years`, columns of other years are left out. `listed` are strata whose areas are known. Both may be NULL.
 */
bool sample_file_read(Job *job, const Document *document, const Years *map_years, const StratumAreas *listed,
                      SampleFile *file);
