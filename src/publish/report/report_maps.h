/* The report's maps: the ledger's preview, with a class and a flux for each of its cells in every year. */
#pragma once

#include "account/simulate/walk.h"

typedef struct ReportMaps ReportMaps;

ReportMaps *report_maps_open(const Model *model, Arena *arena);
/* A visitor for the account's walk. */
void report_maps_visit(void *state, const Trajectories *batch, size_t lane, size_t lane_count);
/* Appends an object with the sizes, the classes and the packed cells, which maps.js describes. */
void report_maps_append_json(const ReportMaps *maps, GString *json);
