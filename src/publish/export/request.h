/* What an export is to hold. */
#pragma once

#include "publish/export/parcels.h"

typedef struct {
    const char *path;
    int from_year, to_year; /* counted from the first map */
    bool by_class, with_changes, with_parcels;
    ParcelChoice parcels;
} ExportRequest;
