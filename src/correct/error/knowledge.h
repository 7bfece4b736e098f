/* What the user knows of the maps' errors, read from the method's settings. */
#pragma once

#include "base/limits.h"
#include "project/project.h"

typedef struct {
    int a, b; /* classes */
} ClassPair;

typedef VECTOR(ClassPair) ClassPairs;

typedef struct {
    double accuracy[MAX_EPOCHS]; /* NaN where none is stated */
    double persistence;          /* likewise */
    bool names_sources;
    bool starts_source[MAX_EPOCHS];
    ClassPairs forbidden;   /* from, to */
    ClassPairs alternating; /* in both orders */
} Knowledge;

/* `place` names the project or the ledger. */
bool knowledge_read(Job *job, const char *place, const ErrorSettings *settings, const Years *years,
                    const LandClasses *classes, Knowledge *knowledge);
