/* The figures of some tables, on a tree of the regions that they name. */
#pragma once

#include "base/names.h"
#include "io/document.h"

enum { WHOLE_NODE = 0 };

typedef struct {
    const char *path, *name;
    int parent;        /* -1 for the whole area */
    const char *where; /* it is first named; NULL if only its parts are */
    bool is_official;
} RegionNode;

/* `all` is the project's whole area, while 전국 or 계 is the table's, which may be larger. */
typedef enum { REGION_NAMED, REGION_EMPTY, REGION_ALL } RegionCell;

typedef struct {
    int series, year, node; /* what a series is, the caller knows */
    double amount, rounding;
    double uncertainty_pct;
    const char *where;
    const Document *document;
    const char *label;  /* figures of a table that differ only in this add up, as the 지목 of one class do */
    const char *period; /* those that differ only in this are averaged; "" where they may not */
    RegionCell region_cell;
} Figure;

typedef struct {
    Job *job;
    Names paths;
    VECTOR(RegionNode) nodes;
    VECTOR(Figure) list;
} Figures;

Figures figures_open(Job *job);
/* Adds the node, with those above it, if it is new. */
int figures_node(Figures *figures, const char *path);
bool node_is_within(const Figures *figures, int node, int outer);
/* All nodes, each before its parent. */
const int *nodes_from_parts_up(const Figures *figures, Arena *arena);

/* Leaves one figure for each series, year and node, in that order. `refuse` says why two cannot both stand. */
typedef bool (*RefuseRepeat)(void *state, const Figure *figure, const Figure *earlier);
bool figures_merge(Figures *figures, RefuseRepeat refuse, void *state);

/* The figures of one series and year, by node. */
typedef struct {
    const Figure *first, *end;
    const Figure **own; /* NULL where the node has none */
    double *amount;     /* its own, or else its parts'; NaN if there is neither */
    double *of_parts;   /* NaN without parts */
    double *tolerance;  /* of the difference between the two */
    size_t *part_count;
    const int *order;
} Rollup;

Rollup rollup_open(const Figures *figures, Arena *arena);
/* Moves to the next series or year; false after the last. */
bool rollup_next(const Figures *figures, Rollup *rollup);
/* A total that is less than its parts, or NULL. */
const Figure *rollup_exceeded_total(const Rollup *rollup);
