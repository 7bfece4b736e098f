/* Giving land another class on a map, with the least change to its history.
 *
 * A class that a map shows too much of is mostly shown too much on every map. So land that never changes is relabelled
 * first, whole, which invents no conversion. Only where that cannot serve are conversions redirected, then undone, and
 * last of all added. */
#pragma once

#include "correct/land_set.h"

/* Classes, in groups whose areas are to be met. */
typedef struct {
    int count;
    int of_class[MAX_CLASSES + 1];
    const char **names;
} Groups;

typedef struct {
    LandSet *set;
    Scope scope;
    const Groups *groups;
    const char *place; /* the file that asks for it */
} Relabelling;

/* Makes the groups' areas at an epoch these, which must add up to the land. Epochs before `first_free` stay as they
 * are. */
bool relabel_epoch(const Relabelling *relabelling, int epoch, int first_free, const double *wanted_ha);
/* Adds land that never changes to a group or, if the area is negative, takes it away. */
void relabel_resize(const Relabelling *relabelling, int epoch, int group, double area_ha);
/* The land as it now is: [earlier group][later group]. */
double *relabel_transition_areas(const Relabelling *relabelling, Arena *arena, int from_epoch, int to_epoch);
/* The same as `relabel_epoch`, for the transitions between two epochs: `wanted_ha[from][to]`. */
bool relabel_transitions(const Relabelling *relabelling, int from_epoch, int to_epoch, const double *wanted_ha);
