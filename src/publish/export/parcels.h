/* Parcels laid over a finished ledger: which land units each one holds. */
#pragma once

#include "ledger/ledger.h"

typedef struct {
    const char *path, *key_field, *crs; /* each may be NULL */
} ParcelChoice;

/* Some of a unit's land. */
typedef struct {
    uint32_t unit;
    double area_ha;
    float means[CELL_FACTOR_COUNT]; /* of the mapped factors, on that land */
} Holding;

typedef struct {
    const char *key;
    OGRGeometryH outline; /* a multipolygon in the grid's system */
    VECTOR(Holding) parts;
} Parcel;

typedef bool (*ParcelVisitor)(void *state, const Parcel *parcel);

/* Streams the file chosen or else the project's latest polygon epoch; only the parcels with the key, if there is one.
 */
bool parcels_visit(const Ledger *ledger, ParcelChoice choice, const char *only_key, ParcelVisitor visitor, void *state);
