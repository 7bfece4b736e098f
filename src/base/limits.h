/* The limits that docs/project.md states. */
#pragma once

enum {
    MAX_EPOCHS = 200,
    MAX_CLASSES = 255,
    MAX_ERROR_CLASSES = 64, /* on maps whose error is estimated */
    MAX_ADJUSTED_UNITS = 6000000,
    MAX_CODES = 65000, /* distinct codes in a layer, and regions in a project */
    MIN_YEAR = 1800,
    MAX_YEAR = 2300,
    MAX_TRANSITION_YEARS = 200,
    MAX_STAND_AGE = 2000,
    MAX_SITE_INDEX_M = 100,
    MAX_SPECIES = 1000,
    MAX_GRID_SIDE = 4000000,
    MAX_SHIFT_M = 100000,
    MAX_LAND_TABLES = 1000,
    MAX_TABLE_MB = 32,
    MAX_TABLE_CELLS = 5000000,
    MAX_FACTOR_SERIES = 10000, /* of one parameter */
    MAX_PROJECT_KB = 1024,
    MAX_YAML_DEPTH = 16,
    MAX_YAML_NODES = 20000,
    MAX_THREADS = 1024,
    MIN_DRAWS = 40, /* fewer leave no draw outside a 95 % interval */
    MAX_DRAWS = 100000,
    MAX_FAULTS = 100, /* that `toji check` lists */
};

#define MAX_GRID_CELLS 1e12
