/* The parameters and activities that tables may name. */
#pragma once

#include "factors/parameters.h"

typedef struct {
    VECTOR(const Parameter *) parameters;
    VECTOR(const struct ActivityKind *) kinds;
    /* Of each of those. Both end with NULL. */
    const char *const *parameter_names, *const *kind_names;
} Catalogue;
