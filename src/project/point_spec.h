/* Reading `points:` in a project file. */
#pragma once

#include "project/areas/point_strata.h"
#include "project/layer_spec.h"

/* What `points:` says beside its table, which is the project's one table of land. */
typedef struct PointSpec {
    double area_ha;       /* NaN if only the strata give it */
    StratumAreas strata;  /* may be empty */
    Document strata_file; /* with no name if there is none */
    const char *prefix;   /* of the titles of the columns of labels; NULL for any */
} PointSpec;

bool point_spec_read(const ProjectReader *reader, const Member *member);
