/* The figures of some tables, on a tree of the regions that they name. */
#pragma once

#include "base/names.h"
#include "tables/table_receipt.h"

enum { WHOLE_NODE = 0 };

typedef struct {
    const char *path, *name;
    int parent;        /* -1 for the whole area */
    const char *where; /* it is first named; NULL if only its parts are */
    bool is_official;
    bool is_named_total; /* as "청주시(소계)" and 수도권 are */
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
    bool is_for_part_of_year; /* a month or a quarter, which its label tells from the others */
    bool is_national;         /* its region is written 전국 */
    bool is_published;        /* its table is not in toji's own form */
    ReceiptEntry *entry;      /* which whatever takes the figure must settle */
} Figure;

typedef struct {
    Job *job;
    Names paths;
    VECTOR(RegionNode) nodes;
    VECTOR(Figure) list;
    Names lower_case_paths;
    Texts spellings;                 /* the first of each of those */
    VECTOR(TableReceipt *) receipts; /* of the tables */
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

/* Once every figure has been taken or left out. */
bool figures_close_receipts(const Figures *figures);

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
/* Settles a figure as used or, if it has parts, as their total. What it has beyond those is used if `rest_is_used`. */
void rollup_settle(const Figures *figures, const Rollup *rollup, const Figure *figure, bool rest_is_used);
